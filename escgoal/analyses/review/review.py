"""The review of an area's goals. One stock alone is a review of one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import recommendation, status
from escgoal.analyses.goals.update import StockUpdate, Update, annual_update, stock_update
from escgoal.analyses.history import history
from escgoal.analyses.review.changes import steps
from escgoal.data.review.goals import finding_of
from escgoal.data.review.joining import is_row
from escgoal.data.review.replacing import replaced_goals
from escgoal.spec.analyses import Analyses
from escgoal.spec.settings import Status
from escgoal.stock import Stock
from escgoal.stock.goals import INRIVER
from escgoal.stock.prose import Prose

# Up to this many stocks are each discussed, whatever the findings. With more, a table speaks for those with no news.
FEW_STOCKS = 3


@dataclass(frozen=True)
class Review:
    """`assessments` are in the department's order. `failed` holds the ids of stocks whose analysis failed."""

    assessments: list[Assessment]
    update: Update
    failed: frozenset[str] = frozenset()

    @cached_property
    def has_findings(self) -> bool:
        return any(finding_of(each.stock) for each in self.update.stocks)

    @property
    def is_area(self) -> bool:
        return len(self.update.stocks) > FEW_STOCKS

    @property
    def is_screening(self) -> bool:
        return self.is_area and not self.has_findings

    @cached_property
    def changed(self) -> list[Assessment]:
        return [a for a in self.assessments if steps(a.stock)]

    @cached_property
    def replaced(self) -> dict[str, Stock]:
        return replaced_goals([a.stock for a in self.assessments])

    @cached_property
    def ended(self) -> set[str]:
        """The ids of the stocks whose goals are replaced."""
        return {stock.id for stock in self.replaced.values()}

    @property
    def number_of_changes(self) -> int:
        """One goal replaced by another is one change."""
        return len(self.changed) - len(self.replaced)

    def is_reviewed(self, a: Assessment) -> bool:
        """Whether there is more to say of the stock than its row in a table."""
        stock = a.stock
        return bool(not self.is_area or steps(stock) or is_reanalysed(stock) or stock.id in self.failed)

    @cached_property
    def reviewed(self) -> list[Assessment]:
        return [a for a in self.assessments if self.is_reviewed(a)]

    @cached_property
    def others(self) -> list[Assessment]:
        return [a for a in self.assessments if not self.is_reviewed(a)]

    def record(self, stock: Stock) -> StockUpdate:
        """A row of the area's table is followed to the review's last year, and any other stock to its own."""
        year = self.update.year if is_row(stock) else min(status.judged_years(stock)[-1], self.update.year)
        return stock_update(stock, year, self.update.screens)


def is_reanalysed(stock: Stock) -> bool:
    """Whether staff gave more than counts and a goal: a model's data, harvests beside the row, or prose."""
    spec = stock.spec
    asked = spec.rule.name or spec.analysis != Analyses()
    has_prose = stock.prose.passages or stock.prose.edits
    return bool(stock.kind != "none" or asked or (spec.reported and not stock.is_only_counts) or has_prose)


def needs_analysis(stock: Stock) -> bool:
    """A bare row with a finding is not analysed: a candidate from its few counts would stand beside that finding.

    Nor is one with only an inriver goal, whose counts may hold fish that never spawned.
    """
    if is_reanalysed(stock):
        return stock.has_counts
    if is_row(stock) or stock.spec.where:
        is_inriver = stock.goals.current is not None and stock.goals.current.type == INRIVER
        return finding_of(stock) is None and not is_inriver and bool(stock.counts(stock.units).values)
    return stock.has_counts


def counts_alone(stock: Stock) -> Assessment:
    """The stock's years against its goals and its finding, with no model and no rule."""
    stock = replace(stock, kind="none", scenarios=())
    result = Assessment(stock, None, history(stock, None), status.in_force(stock), status.beside(stock))
    result.recommended = recommendation.recommend(stock, [], None)
    current, goal = stock.goals.current, result.recommended.goal
    result.against_current = status.against(stock, current) if current else None
    result.against_recommended = status.against(stock, goal) if goal else None
    return result


def review_of(stocks: Sequence[Stock], analysed: Sequence[Assessment], screens: Status) -> Review:
    """A stock whose analysis failed stays if it is a row or its goal changes, so that the area's tables are whole."""
    by_id = {a.stock.id: a for a in analysed}
    failed = frozenset(stock.id for stock in stocks if needs_analysis(stock) and stock.id not in by_id)
    for stock in stocks:
        if stock.id not in failed:
            by_id[stock.id] = by_id.get(stock.id) or counts_alone(stock)
        elif (is_row(stock) and stock.goals.goals) or steps(stock):
            # The authors' prose may quote results that there now are none of.
            by_id[stock.id] = counts_alone(replace(stock, prose=Prose()))
    kept = [by_id[stock.id].stock for stock in stocks if stock.id in by_id]
    update = annual_update(kept or stocks, None, screens)
    return Review([by_id[each.stock.id] for each in update.stocks if each.stock.id in by_id], update, failed)
