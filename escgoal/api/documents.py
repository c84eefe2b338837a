"""The memo, the report, the slides, the stock-of-concern memo and the status update."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypedDict, Unpack

from escgoal.api.editions import Fitting, Inputs, chosen_formats, is_brief, keep_edition, review_edition, status_edition
from escgoal.api.requests import Overrides, PathLike, Paths
from escgoal.api.steps import DEFAULT_OUT, Outcome, finished, inputs_of
from escgoal.data.settings import Settings
from escgoal.problems import InputError, Problems
from escgoal.reports import publish
from escgoal.reports.exports import stock_folder
from escgoal.reports.files.destination import Destination
from escgoal.reports.progress import Progress
from escgoal.spec.settings import Status, read_screen

DEFAULT_FORMATS = ("html", "pdf")

# Writes one stock's results into a folder, and over none of some inputs.
Export = Callable[[Path, set[Path]], list[Path]]
Screens = tuple[int, int] | Sequence[tuple[int, int]]


class Options(TypedDict, total=False):
    """Those of every document that fits models. Each is as its command's option of the same name."""

    out: PathLike
    formats: Sequence[str]
    overrides: Overrides
    goals: PathLike | None
    findings: PathLike | None
    previous: PathLike | None
    settings: PathLike | None
    templates: PathLike | None
    seed: int | None
    jobs: int | None
    cache: bool
    progress: bool
    command: str | None
    figures: bool


def memo(paths: Paths = None, *, detail: str = "brief", **options: Unpack[Options]) -> Outcome:
    """Writes the Board memo, `brief` or `full`."""
    return _document("memo", paths, brief=is_brief(detail), **options)


def report(paths: Paths = None, *, review: bool = False, **options: Unpack[Options]) -> Outcome:
    """Writes the full report, or with `review` the reviewers' copy, which records `command` as how it was made."""
    return _document("review" if review else "report", paths, brief=False, **options)


def slides(paths: Paths = None, **options: Unpack[Options]) -> Outcome:
    """Writes the oral report as PowerPoint."""
    return _document("slides", paths, brief=True, **options)


def concern(paths: Paths = None, **options: Unpack[Options]) -> Outcome:
    """Writes the stock-of-concern memo."""
    return _document("concern", paths, brief=True, **options)


def status(
    paths: Paths = None,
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
    outcome, chosen = Outcome(), chosen_formats(formats)
    inputs = Inputs(paths, overrides, goals, findings, previous, settings, templates)
    style, destination = inputs.read_settings(), Destination(out)
    edition, update = status_edition(inputs, style, year, _screens(style.keys.status, screen), outcome)
    results = [partial(stock_folder.write_status, stock) for stock in update.stocks]
    if (folder := inputs.request.review_folder) and year is None and not outcome.problems:
        keep_edition(folder, update, is_a_build=False)
    return _published(edition, results, destination, chosen, style, outcome, figures=figures)


def _document(kind: str, paths: Paths, *, brief: bool, **options: Unpack[Options]) -> Outcome:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {unknown.pop()!r}")
    outcome, progress = Outcome(), options.get("progress", False)
    chosen = ["pptx"] if kind == "slides" else chosen_formats(options.get("formats", DEFAULT_FORMATS))
    named: dict[str, Any] = {name: value for name, value in options.items() if name in Inputs.__annotations__}
    inputs, fitting = Inputs(paths, **named), Fitting(options.get("jobs"), options.get("cache", True), progress)
    style, destination = inputs.read_settings(), Destination(options.get("out", DEFAULT_OUT))
    edition, review = review_edition(kind, inputs, style, fitting, outcome, brief=brief, command=options.get("command"))
    results = [partial(stock_folder.write_results, a) for a in review.assessments if a.stock.id not in review.failed]
    with Progress(progress) as display:
        display.working(f"writing the {kind}")
        return _published(edition, results, destination, chosen, style, outcome, figures=options.get("figures", False))


def _published(
    edition: publish.Edition,
    results: Sequence[Export],
    destination: Destination,
    formats: list[str],
    settings: Settings,
    outcome: Outcome,
    *,
    figures: bool,
) -> Outcome:
    """The results are written while another process prints the PDF."""
    folder, inputs, pages = destination.folder, inputs_of(outcome, settings), edition.pages(formats)
    problems = Problems()
    with ThreadPoolExecutor(1) as pool:
        exported = [pool.submit(export, folder, inputs) for export in results]
        try:
            outcome.written += edition.write(folder, pages, inputs, problems)
            for each in exported:
                with problems.gathered():
                    outcome.written += each.result()
        finally:
            pool.shutdown(cancel_futures=True)
    if figures:
        with problems.gathered():
            outcome.written += edition.write_figures(folder, inputs)
    outcome.warnings += edition.warnings
    return finished(outcome, problems, destination)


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
