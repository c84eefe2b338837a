"""A review's whole package, from one reading and one fit of each stock."""

from collections.abc import Callable, Sequence
from functools import partial

from escgoal.analyses.goals.update import Update, annual_update
from escgoal.analyses.review.review import Review
from escgoal.analyses.running.batch import cores
from escgoal.api.editions import Fitting, Inputs, chosen_formats, concern_warnings, fitted_review, keep_edition
from escgoal.api.requests import Overrides, PathLike
from escgoal.api.steps import DEFAULT_OUT, Outcome, accepted, finished, inputs_of
from escgoal.data.folder import editions
from escgoal.data.load import load
from escgoal.data.settings import Settings
from escgoal.problems import InputError, Problems
from escgoal.reports import publish
from escgoal.reports.check.changes import as_built, changes
from escgoal.reports.check.page import check_page
from escgoal.reports.exports import stock_folder
from escgoal.reports.files.destination import Destination
from escgoal.reports.files.writing import write_output
from escgoal.reports.package import Package, index_page, usual_formats
from escgoal.reports.progress import Progress
from escgoal.reports.sections.area.concern import has_concerns
from escgoal.reports.sections.view import Context
from escgoal.spec.settings import DEFAULT_NAME


def build(
    folder: PathLike = ".",
    *,
    out: PathLike | None = None,
    formats: Sequence[str] | None = None,
    overrides: Overrides = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool | Progress = False,
) -> Outcome:
    """Writes the memo, report, review copy, status update and slides of the review in a folder, and an index.html."""
    inputs, outcome, problems = Inputs(folder, overrides, templates=templates, seed=seed), Outcome(), Problems()
    if not (home := inputs.request.review_folder):
        raise InputError(f"{folder}: no {DEFAULT_NAME} here lists a review's files. Start one with escgoal new FILE.")
    settings, chosen = inputs.read_settings(), chosen_formats(usual_formats() if formats is None else formats)
    destination, last = (
        Destination(out or home / DEFAULT_OUT),
        editions.read(home / editions.FOLDER / editions.LAST_BUILD),
    )
    with Progress.of(progress) as display:
        display.working("reading")
        loaded = load(inputs.for_review(settings))
        stocks = accepted(loaded, outcome, is_review=True)
        update, is_whole = annual_update(stocks, None, settings.keys.status), not outcome.problems
        review, left_out = fitted_review(stocks, settings, Fitting(jobs, cache, display), outcome)
        documents = _documents(inputs, settings, review, update, outcome, left_out=left_out)
        package = Package(destination.folder, inputs_of(outcome, settings), cache)
        package.write(documents, chosen, min(jobs or cores(), cores()), display)
    outcome.written, outcome.up_to_date = sorted(package.files), sorted(package.up_to_date)
    outcome.problems += package.problems
    outcome.warnings = list(dict.fromkeys([*outcome.warnings, *package.warnings]))
    outcome.changes = changes(last, as_built(update)) if last and is_whole else []
    for a in (a for a in review.assessments if a.stock.id not in review.failed):
        with problems.gathered():
            outcome.written += stock_folder.write_results(a, package.folder, package.inputs)
    with problems.gathered():
        if is_whole:
            keep_edition(home, update, is_a_build=True)
    faults = [*outcome.problems, *problems.found, *outcome.unsound]
    since = outcome.changes if last and is_whole else None
    pages = {
        "check.html": check_page(loaded),
        "index.html": index_page(documents, package.files, settings.keys.review.area, since, faults, outcome.warnings),
    }
    for name, page in pages.items():
        with problems.gathered():
            outcome.written += write_output({package.folder / name: page.encode()}, package.inputs)
    return finished(outcome, problems, destination)


def _documents(
    inputs: Inputs, settings: Settings, review: Review, update: Update, outcome: Outcome, *, left_out: bool
) -> dict[str, Callable[[], publish.Edition]]:
    """The longest come first, so that they are printed while the others are drawn."""
    revised, request = inputs.read_revisions(settings, update, outcome), inputs.for_review(settings)
    brief, full = Context(review, settings, True), Context(review, settings, False, revised)
    assessed = partial(publish.assessed, command="escgoal build", request=request, left_out=left_out)
    status = Context(Review([], update), settings, revisions=revised)
    outcome.warnings += concern_warnings(review)
    return {
        "report-review": partial(assessed, "review", full),
        "report": partial(assessed, "report", full),
        "memo": partial(assessed, "memo", brief),
        **({"concern": partial(assessed, "concern", brief)} if has_concerns(brief.stocks) else {}),
        "status": partial(publish.status_update, status, left_out=left_out),
        "slides": partial(assessed, "slides", brief),
    }
