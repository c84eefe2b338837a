"""From the files that are named to a document that is ready to be written or shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.status import judged_years
from escgoal.analyses.goals.update import Update, annual_update
from escgoal.analyses.review.review import Review
from escgoal.analyses.review.revisions import Revisions
from escgoal.api.review import (
    analysed_review,
    require_every_stock_file,
    revisions_since,
)
from escgoal.api.steps import Outcome, Overrides, PathLike, Paths, loaded_stocks, request_for
from escgoal.data.settings import Settings, load_settings
from escgoal.problems import InputError, suggestion
from escgoal.reports import publish
from escgoal.reports.progress import Progress
from escgoal.reports.sections.view import Context
from escgoal.spec.file_names import PREVIOUS, SETTINGS, naming, not_naming
from escgoal.spec.settings import Status
from escgoal.stock import Stock

_DETAILS = ("brief", "full")


@dataclass(frozen=True)
class Inputs:
    paths: Paths
    overrides: Overrides = None
    goals: PathLike | None = None
    findings: PathLike | None = None
    previous: PathLike | None = None
    settings: PathLike | None = None
    templates: PathLike | None = None
    seed: int | None = None

    def read_settings(self) -> Settings:
        path, templates = (Path(each) if each else None for each in (self.settings, self.templates))
        return load_settings(path, templates, naming(self.overrides or {}, [SETTINGS]))

    def read_stocks(self, settings: Settings, outcome: Outcome, *, is_status: bool = False) -> list[Stock]:
        has_previous = self.previous or settings.previous
        overrides = not_naming(self.overrides or {}, [SETTINGS, PREVIOUS] if has_previous else [SETTINGS])
        request = request_for(self.paths, overrides, self.goals, self.findings, self.seed)
        return loaded_stocks(replace(request, review=settings.keys.review, is_status=is_status), outcome)

    def read_revisions(self, settings: Settings, update: Update, outcome: Outcome) -> Revisions | None:
        return revisions_since(self.previous, self.overrides, settings, update, outcome)


@dataclass(frozen=True)
class Fitting:
    """`earlier` holds assessments that still stand, by their stocks' ids."""

    jobs: int | None = None
    cache: bool = True
    progress: bool | Progress = False
    earlier: Mapping[str, Assessment] = field(default_factory=dict)


def is_brief(detail: str) -> bool:
    if detail.casefold() not in _DETAILS:
        raise InputError(f'--detail "{detail}" is not known. {suggestion(detail, _DETAILS)}')
    return detail.casefold() == "brief"


def review_edition(
    kind: str,
    inputs: Inputs,
    settings: Settings,
    fitting: Fitting,
    outcome: Outcome,
    *,
    brief: bool,
    command: str | None = None,
) -> tuple[publish.Edition, Review]:
    """`kind` is memo, report, review or slides."""
    stocks = inputs.read_stocks(settings, outcome)
    require_every_stock_file(stocks, outcome)
    unread = bool(outcome.problems)
    review = analysed_review(stocks, settings, fitting.jobs, fitting.cache, fitting.progress, outcome, fitting.earlier)
    left_out = unread or len(review.assessments) < len(stocks)
    revised = None if kind in ("memo", "slides") else inputs.read_revisions(settings, review.update, outcome)
    outcome.unconverged = [each.stock.name for each in review.assessments if not each.converged]
    try:
        return publish.assessed(kind, Context(review, settings, brief, revised), command, left_out=left_out), review
    except InputError as error:
        # A stock that failed is the likeliest reason that prose cannot quote it.
        raise InputError(*outcome.problems, *error.problems) from None


def status_edition(
    inputs: Inputs, settings: Settings, year: int | None, screens: Status, outcome: Outcome
) -> tuple[publish.Edition, Update]:
    stocks = inputs.read_stocks(settings, outcome, is_status=True)
    first, last = min(stock.years[0] for stock in stocks), max(judged_years(stock)[-1] for stock in stocks)
    if year is not None and not first <= year <= last + 1:
        raise InputError(f"--year {year}: the counts run from {first} to {last}. Choose one of those years.")
    update = annual_update(stocks, year, screens)
    revisions = inputs.read_revisions(settings, update, outcome)
    context = Context(Review([], update), settings, revisions=revisions)
    return publish.status_update(context, left_out=bool(outcome.problems)), update
