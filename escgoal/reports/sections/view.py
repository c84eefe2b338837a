"""What every view is given."""

from dataclasses import dataclass
from functools import cached_property

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.review.review import Review, needs_analysis
from escgoal.analyses.review.revisions import Revisions
from escgoal.data.review.joining import is_row
from escgoal.data.settings import Settings
from escgoal.stock import Stock
from escgoal.stock.goals import Goal

# Stock files that end this close together can share one set of years in a table.
_YEARS_APART = 2


@dataclass(frozen=True)
class Context:
    """One document's review, and the choices that were made for it."""

    review: Review
    settings: Settings
    brief: bool = False
    revisions: Revisions | None = None

    @cached_property
    def stocks(self) -> list[Stock]:
        return [each.stock for each in self.review.update.stocks]

    @cached_property
    def table_years(self) -> list[int] | None:
        """The summary table's years. None where the stocks end too far apart, so that each shows its own."""
        last = self.review.update.year
        end_together = all(last - status.judged_years(stock)[-1] <= _YEARS_APART for stock in self.stocks)
        if self.review.is_area:
            shared = end_together or any(map(is_row, self.stocks))
        else:
            shared = end_together and not any(stock.line for stock in self.stocks)
        if shared:
            return list(range(last - self.settings.keys.review.years + 1, last + 1))
        return None

    def recent_years(self, stock: Stock) -> list[int]:
        """The years that "recent" means: the summary table's, unless the stock's own record ends before them."""
        years = self.table_years
        if years and (is_row(stock) or (status.last_counted(stock) or years[0]) >= years[0]):
            return years
        return self.review.record(stock).runs(self.settings.keys.review.years)


@dataclass(frozen=True)
class AreaView:
    context: Context

    @property
    def review(self) -> Review:
        return self.context.review


@dataclass(frozen=True)
class StockView:
    context: Context
    a: Assessment

    @property
    def stock(self) -> Stock:
        return self.a.stock

    @property
    def current(self) -> Goal | None:
        return self.stock.goals.current

    @property
    def goal(self) -> Goal | None:
        """The goal put forward, by staff or by a rule."""
        return self.a.recommended.goal

    @property
    def stated(self) -> bool:
        return self.a.recommended.source == "staff"

    @property
    def same_range(self) -> bool:
        goal, current = self.goal, self.current
        return bool(goal and current and goal.same_range(current) and goal.measure in (None, current.measure))

    @property
    def failed(self) -> bool:
        return self.stock.id in self.context.review.failed

    @property
    def analysed(self) -> bool:
        return needs_analysis(self.stock) and not self.failed

    @property
    def unconverged(self) -> bool:
        return self.a.fit is not None and not self.a.fit.converged

    @property
    def no_surplus(self) -> bool:
        return self.a.support is not None and self.a.support.position == "no surplus"

    @property
    def extrapolated(self) -> bool:
        return self.a.support is not None and self.a.support.position == "above"

    @property
    def trusted_yields(self) -> bool:
        return self.a.support is not None and not self.unconverged and not self.no_surplus
