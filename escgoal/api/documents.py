"""The memo, the report, the slides and the status update."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from escgoal.analyses.goals.status import judged_years
from escgoal.analyses.goals.update import annual_update
from escgoal.analyses.review.review import Review
from escgoal.api.review import (
    analysed_review,
    require_every_stock_file,
    revisions_since,
    sources_of,
    stocks_under_review,
)
from escgoal.api.steps import DEFAULT_OUT, Outcome, Overrides, PathLike, Paths, finished, inputs_of
from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.settings import Settings, load_settings
from escgoal.data.spec.settings import Status, read_screen
from escgoal.reports import exports, publish
from escgoal.reports.destination import Destination
from escgoal.reports.progress import Progress
from escgoal.reports.sections.view import Context

DEFAULT_FORMATS = ("html", "pdf")
_DETAILS = ("brief", "full")

Screens = tuple[int, int] | Sequence[tuple[int, int]]


def memo(paths: Paths, *, detail: str = "brief", **options: Any) -> Outcome:
    """Writes the Board memo, `brief` or `full`. The other options are `report`'s, but for `review` and `previous`."""
    if detail.casefold() not in _DETAILS:
        raise InputError(f'--detail "{detail}" is not known. {suggestion(detail, _DETAILS)}')
    return _document("memo", paths, brief=detail.casefold() == "brief", **options)


def report(
    paths: Paths,
    *,
    review: bool = False,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    findings: PathLike | None = None,
    previous: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
    figures: bool = False,
) -> Outcome:
    """Writes the full report, or with `review` the reviewers' copy, which records `command` as how it was made."""
    return _document(
        "review" if review else "report", paths, out=out, formats=formats, overrides=overrides, goals=goals,
        findings=findings, previous=previous, settings=settings, templates=templates, seed=seed, jobs=jobs,
        cache=cache, progress=progress, command=command, figures=figures,
    )  # fmt: skip


def slides(paths: Paths, **options: Any) -> Outcome:
    """Writes the oral report as PowerPoint. The options are `memo`'s, but for `detail` and `formats`."""
    return _document("slides", paths, brief=True, **options)


def status(
    paths: Paths,
    *,
    year: int | None = None,
    screen: Screens | None = None,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    findings: PathLike | None = None,
    previous: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    figures: bool = False,
) -> Outcome:
    """Writes the annual update and its workbook. `screen` is (misses, years), or a list of such pairs."""
    outcome, chosen, style = Outcome(), _formats(formats), _settings(settings, templates)
    stocks = stocks_under_review(sources_of(paths, goals, findings), overrides, goals, None, style, outcome)
    first, last = min(stock.years[0] for stock in stocks), max(judged_years(stock)[-1] for stock in stocks)
    if year is not None and not first <= year <= last + 1:
        raise InputError(f"--year {year}: the counts run from {first} to {last}. Choose one of those years.")
    update, destination = annual_update(stocks, year, _screens(style.keys.status, screen)), Destination(out)
    context = Context(Review([], update), style, revisions=revisions_since(previous, style, update, outcome))
    inputs, problems = inputs_of(outcome, style), Problems()
    edition = publish.status_update(context, left_out=bool(outcome.problems))
    _publish(edition, destination, chosen, figures, inputs, outcome, problems)
    for stock in update.stocks:
        with problems.gathered():
            outcome.written += exports.write_status(stock, destination.folder, inputs)
    return finished(outcome, problems, destination)


def _document(
    kind: str,
    paths: Paths,
    *,
    brief: bool = False,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    findings: PathLike | None = None,
    previous: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
    figures: bool = False,
) -> Outcome:
    outcome, chosen, style = Outcome(), _formats(formats), _settings(settings, templates)
    destination = Destination(out)
    stocks = stocks_under_review(sources_of(paths, goals, findings), overrides, goals, seed, style, outcome)
    require_every_stock_file(stocks, outcome)
    unread = bool(outcome.problems)
    review = analysed_review(stocks, style, jobs, cache, progress, outcome)
    left_out = unread or len(review.assessments) < len(stocks)
    revised = None if kind in ("memo", "slides") else revisions_since(previous, style, review.update, outcome)
    inputs, problems = inputs_of(outcome, style), Problems()
    with Progress(progress) as display:
        display.working(f"writing the {kind}")
        edition = publish.assessed(kind, Context(review, style, brief, revised), command, left_out=left_out)
        _publish(edition, destination, ["pptx"] if kind == "slides" else chosen, figures, inputs, outcome, problems)
    for each in (each for each in review.assessments if each.stock.id not in review.failed):
        with problems.gathered():
            outcome.written += exports.write_results(each, destination.folder, inputs)
    outcome.unconverged = [each.stock.name for each in review.assessments if not each.converged]
    return finished(outcome, problems, destination)


def _publish(
    edition: publish.Edition,
    destination: Destination,
    formats: list[str],
    figures: bool,
    inputs: set[Path],
    outcome: Outcome,
    problems: Problems,
) -> None:
    outcome.written += edition.write(destination.folder, formats, inputs, problems)
    outcome.warnings += edition.warnings
    if figures:
        with problems.gathered():
            outcome.written += edition.write_figures(destination.folder, inputs)


def _screens(keys: Status, screen: Screens | None) -> Status:
    if not screen:
        return keys
    pairs: Any = [screen] if isinstance(screen[0], int) else screen
    written = [f"{misses}/{years}" for misses, years in pairs]
    for text in written:
        try:
            read_screen(text)
        except ValueError as error:
            raise InputError(f"--screen {text}: {error}.") from None
    return keys.model_copy(update={"screens": written})


def _formats(formats: Sequence[str]) -> list[str]:
    names = re.findall(r"[^,\s]+", (formats if isinstance(formats, str) else ",".join(formats)).casefold())
    for name in names or [""]:
        if name not in publish.FORMATS:
            raise InputError(f'--format "{name}" is not known. {suggestion(name, publish.FORMATS)}')
    return list(dict.fromkeys(names))


def _settings(path: PathLike | None, templates: PathLike | None) -> Settings:
    return load_settings(Path(path) if path else None, Path(templates) if templates else None)
