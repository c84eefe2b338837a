"""From the files named for a document to the review that it shows."""

import copy
from collections.abc import Mapping
from pathlib import Path

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.update import Update
from escgoal.analyses.review.review import Review, needs_analysis, review_of
from escgoal.analyses.review.revisions import Revisions, revisions
from escgoal.api.requests import Overrides, PathLike
from escgoal.api.steps import Outcome, assessed
from escgoal.data.cells.opening import Grids
from escgoal.data.load import load
from escgoal.data.review.edition import edition_in_workbook, edition_of
from escgoal.data.review.joining import is_row
from escgoal.data.settings import Settings
from escgoal.problems import InputError, as_message
from escgoal.reports import publish
from escgoal.reports.progress import Progress
from escgoal.reports.rendering import released
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import PREVIOUS, naming
from escgoal.spec.keys import Source, opening_keys
from escgoal.spec.request import Request
from escgoal.spec.toml import validated
from escgoal.stock import Stock


def require_every_stock_file(stocks: list[Stock], outcome: Outcome) -> None:
    """A stock file that could not be read may hold a finding, without which its row would be called unchanged."""
    unread = [problem for problem in outcome.problems if ".toml" in problem]
    if unread and any(is_row(stock) and stock.spec.finding for stock in stocks):
        raise InputError(*outcome.problems, "Nothing was written, since a finding may be in a file that was not read.")


def analysed_review(
    stocks: list[Stock],
    settings: Settings,
    jobs: int | None,
    cache: bool,
    progress: bool | Progress,
    outcome: Outcome,
    earlier: Mapping[str, Assessment] | None = None,
) -> Review:
    every_rule, earlier = released.expects_every_rule(settings.templates), earlier or {}
    wanted = [stock for stock in stocks if needs_analysis(stock) or (every_rule and stock.counts(stock.units).values)]
    kept = [_with_stock(earlier[stock.id], stock) for stock in wanted if stock.id in earlier]
    wanted = [stock for stock in wanted if stock.id not in earlier]
    try:
        done = assessed(wanted, publish.with_sound_prose, jobs, cache, progress, outcome) if wanted else []
    except InputError:
        # Every analysis failed, and `outcome` has the reasons. The other goals can still be reported.
        if len(wanted) == len(stocks):
            raise
        done = []
    return review_of(stocks, [*kept, *done], settings.keys.status)


def _with_stock(a: Assessment, stock: Stock) -> Assessment:
    """For the same stock with other prose."""
    renewed = copy.copy(a)
    renewed.stock = stock
    return renewed


def revisions_since(
    previous: PathLike | None, overrides: Overrides, settings: Settings, update: Update, outcome: Outcome
) -> Revisions | None:
    """Against the earlier edition that an option or the settings name, if either does."""
    path = Path(previous) if previous else settings.previous
    if path is None:
        return None
    name = settings.keys.status.previous_name or ""
    outcome.read.add(path)
    own, grids = naming(overrides or {}, [PREVIOUS]), Grids()
    opening = validated(Source, opening_keys(own), path)
    sheets = grids.of(path, opening, Cures(PREVIOUS)) if path.suffix.casefold() == ".xlsx" else []
    if not (edition := edition_in_workbook(name, sheets)):
        loaded = load(Request([path], own, name=PREVIOUS), grids)
        if loaded.problems:
            raise InputError(*loaded.problems)
        outcome.read |= loaded.files
        # What was amiss with its stocks and goals has no bearing now, but how its cells were read has.
        outcome.warnings += [warning for warning in loaded.warnings if as_message(warning).place]
        edition = edition_of(name, loaded.stocks)
    found = revisions(update.stocks, update.years, edition)
    if len(found.unmatched) == len(update.stocks):
        raise InputError(f"{path}: it has none of these stocks. Name an earlier edition of the same table.")
    return found
