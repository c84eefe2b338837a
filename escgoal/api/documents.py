"""The memo, the report and the status update."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from escgoal.analyses.goals.update import annual_update
from escgoal.api.steps import (
    DEFAULT_OUT,
    Outcome,
    Overrides,
    PathLike,
    Paths,
    assessed,
    finished,
    inputs_of,
    loaded_stocks,
)
from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.spec.settings import Settings, load_settings
from escgoal.reports import exports, publish
from escgoal.reports.destination import Destination
from escgoal.reports.progress import Progress

DEFAULT_FORMATS = ("html", "pdf")


def memo(paths: Paths, **options: Any) -> Outcome:
    """Writes the Board memo. The options are those of `report`, but for `review`."""
    return _document("memo", paths, **options)


def report(
    paths: Paths,
    *,
    review: bool = False,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
) -> Outcome:
    """Writes the full report, or with `review` the reviewers' copy, which records `command` as how it was made."""
    return _document(
        "review" if review else "report", paths, out=out, formats=formats, overrides=overrides, goals=goals,
        settings=settings, templates=templates, seed=seed, jobs=jobs, cache=cache, progress=progress, command=command,
    )  # fmt: skip


def status(
    paths: Paths,
    *,
    year: int | None = None,
    screen: tuple[int, int] | None = None,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
) -> Outcome:
    """Writes the annual update and its workbook. `screen` is (misses, years), by default four of five."""
    outcome, chosen, style = Outcome(), _formats(formats), _settings(settings, templates)
    stocks = loaded_stocks(paths, overrides, goals, None, outcome)
    first, last = min(stock.years[0] for stock in stocks), max(stock.judged_years[-1] for stock in stocks)
    if year is not None and not first <= year <= last + 1:
        raise InputError(f"--year {year}: the counts run from {first} to {last}. Choose one of those years.")
    if screen and not 1 <= screen[0] <= screen[1] <= 30:
        raise InputError(f"--screen {screen[0]}/{screen[1]}: give the misses and then the years, such as 4/5.")
    keys = style.keys.status.model_copy(update=dict(zip(("misses", "window"), screen or (), strict=False)))
    update, destination = annual_update(stocks, year, keys), Destination(out)
    inputs, problems = inputs_of(outcome, style), Problems()
    edition = publish.status_update(update, style, left_out=bool(outcome.problems))
    outcome.written += edition.write(destination.folder, chosen, inputs, problems)
    for stock in update.stocks:
        with problems.gathered():
            outcome.written += exports.write_status(stock, destination.folder, inputs)
    return finished(outcome, problems, destination)


def _document(
    kind: str,
    paths: Paths,
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
) -> Outcome:
    outcome, chosen, style = Outcome(), _formats(formats), _settings(settings, templates)
    destination = Destination(out)
    stocks = loaded_stocks(paths, overrides, goals, seed, outcome)
    assessments = assessed(stocks, publish.with_sound_prose, jobs, cache, progress, outcome)
    inputs, problems = inputs_of(outcome, style), Problems()
    with Progress(progress) as display:
        display.working(f"writing the {kind}")
        edition = publish.assessed(kind, assessments, style, command, left_out=bool(outcome.problems))
        outcome.written += edition.write(destination.folder, chosen, inputs, problems)
    for each in assessments:
        with problems.gathered():
            outcome.written += exports.write_results(each, destination.folder, inputs)
    outcome.unconverged = [each.stock.name for each in assessments if not each.converged]
    return finished(outcome, problems, destination)


def _formats(formats: Sequence[str]) -> list[str]:
    names = re.findall(r"[^,\s]+", (formats if isinstance(formats, str) else ",".join(formats)).casefold())
    for name in names or [""]:
        if name not in publish.FORMATS:
            raise InputError(f'--format "{name}" is not known. {suggestion(name, publish.FORMATS)}')
    return list(dict.fromkeys(names))


def _settings(path: PathLike | None, templates: PathLike | None) -> Settings:
    return load_settings(Path(path) if path else None, Path(templates) if templates else None)
