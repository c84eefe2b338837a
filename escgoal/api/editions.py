"""From the files that are named to a document that is ready to be written or shown."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.status import judged_years
from escgoal.analyses.goals.update import Update, annual_update
from escgoal.analyses.review.review import Review
from escgoal.analyses.review.revisions import Revisions, revisions
from escgoal.api.requests import Overrides, PathLike, Paths, request_for
from escgoal.api.review import (
    analysed_review,
    require_every_stock_file,
    revisions_since,
)
from escgoal.api.steps import Outcome, loaded_stocks
from escgoal.data.folder import editions
from escgoal.data.review.concerns import concern_of, standing_listing
from escgoal.data.review.naming import described
from escgoal.data.settings import Settings, load_settings
from escgoal.problems import InputError, quoted, suggestion
from escgoal.reports import publish
from escgoal.reports.check.changes import as_built
from escgoal.reports.files.writing import replace_all
from escgoal.reports.progress import Progress
from escgoal.reports.sections.view import Context
from escgoal.spec.file_names import PREVIOUS, SETTINGS, naming, not_naming
from escgoal.spec.request import Request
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

    @property
    def request(self) -> Request:
        return request_for(self.paths, self.overrides, self.goals, self.findings, self.seed, self.settings)

    def read_settings(self) -> Settings:
        path, templates = (Path(each) if each else None for each in (self.settings, self.templates))
        of_review = request.review_file if (request := self.request).review_folder else None
        return load_settings(path or of_review, templates, naming(self.overrides or {}, [SETTINGS]))

    def for_review(self, settings: Settings) -> Request:
        """Without the overrides that are for other files."""
        request, has_previous = self.request, self.previous or settings.previous
        others = [*([] if request.listed else [SETTINGS]), *([PREVIOUS] if has_previous else [])]
        return replace(
            request, overrides=not_naming(request.overrides, others), review=settings.keys.review, wants_reasons=True
        )

    def read_stocks(self, settings: Settings, outcome: Outcome, *, kind: str = "memo") -> list[Stock]:
        request = replace(self.for_review(settings), is_status=kind == "status", wants_reasons=kind != "concern")
        return loaded_stocks(request, outcome)

    def read_revisions(self, settings: Settings, update: Update, outcome: Outcome) -> Revisions | None:
        folder = self.request.review_folder
        if folder and not (self.previous or settings.previous) and (kept := editions.earlier(folder, update.year)):
            return revisions(update.stocks, update.years, kept)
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
    """`kind` is memo, report, review, slides or concern."""
    review, left_out = fitted_review(inputs.read_stocks(settings, outcome, kind=kind), settings, fitting, outcome)
    revised = None if kind in ("memo", "slides", "concern") else inputs.read_revisions(settings, review.update, outcome)
    outcome.warnings += concern_warnings(review) if kind == "concern" else []
    try:
        context = Context(review, settings, brief, revised)
        return publish.assessed(kind, context, command, inputs.for_review(settings), left_out=left_out), review
    except InputError as error:
        # A stock that failed is the likeliest reason that prose cannot quote it.
        raise InputError(*outcome.problems, *error.problems) from None


def concern_warnings(review: Review) -> list[str]:
    """What the Board would find missing, once staff have stated any stock-of-concern finding."""
    stocks = [each.stock for each in review.update.stocks]
    stated = [(stock, concern) for stock in stocks if (concern := concern_of(stock))]
    silent = [described(stock) for stock in stocks if stated and standing_listing(stock) and not stock.spec.concern]
    bare = [described(stock) for stock, concern in stated if concern.level and not stock.spec.measures]
    lacks = {"no recommendation for the listing of": silent, "no account of the measures taken for": bare}
    return [f"The stock-of-concern memo has {what} {quoted(names)}." for what, names in lacks.items() if names]


def fitted_review(stocks: list[Stock], settings: Settings, fitting: Fitting, outcome: Outcome) -> tuple[Review, bool]:
    """With whether some stock is left out of it."""
    require_every_stock_file(stocks, outcome)
    unread = bool(outcome.problems)
    review = analysed_review(stocks, settings, fitting.jobs, fitting.cache, fitting.progress, outcome, fitting.earlier)
    outcome.unconverged = [each.stock.name for each in review.assessments if not each.converged]
    return review, unread or len(review.assessments) < len(stocks)


def status_edition(
    inputs: Inputs, settings: Settings, year: int | None, screens: Status, outcome: Outcome
) -> tuple[publish.Edition, Update]:
    stocks = inputs.read_stocks(settings, outcome, kind="status")
    first, last = min(stock.years[0] for stock in stocks), max(judged_years(stock)[-1] for stock in stocks)
    if year is not None and not first <= year <= last + 1:
        raise InputError(f"--year {year}: the counts run from {first} to {last}. Choose one of those years.")
    update = annual_update(stocks, year, screens)
    revisions = inputs.read_revisions(settings, update, outcome)
    context = Context(Review([], update), settings, revisions=revisions)
    return publish.status_update(context, left_out=bool(outcome.problems)), update


def chosen_formats(formats: Sequence[str]) -> list[str]:
    names = re.findall(r"[^,\s]+", (formats if isinstance(formats, str) else ",".join(formats)).casefold())
    for name in names or [""]:
        if name not in publish.FORMATS:
            raise InputError(f'--format "{name}" is not known. {suggestion(name, publish.FORMATS)}')
    return list(dict.fromkeys(names))


def keep_edition(folder: Path, update: Update, *, is_a_build: bool) -> None:
    """For next year's update to be set against, and for the next build to say what changed."""
    paths = [editions.of_year(folder, update.year), *([folder / editions.FOLDER / editions.LAST_BUILD] * is_a_build)]
    for path in paths:
        editions.read(path)  # Only a file of our own is replaced.
    replace_all(dict.fromkeys(paths, as_built(update).model_dump_json(indent=1).encode()))
