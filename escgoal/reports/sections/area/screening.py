"""The committee's screening table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.model.requirements import FEWEST_COUNTS
from escgoal.analyses.review import screening
from escgoal.analyses.review.screening import Screening
from escgoal.reports.sections.area.findings import Names
from escgoal.reports.sections.area.lines import Row, grouped
from escgoal.reports.sections.area.tables import MOST_UPRIGHT_ROWS, needs_units, types_of
from escgoal.reports.sections.view import AreaView
from escgoal.stock.goals import Goal

# The lists of names are what a committee takes from the first page, so they may be longer than a Board's.
_MOST_NAMES = 12


@dataclass(frozen=True)
class Screened:
    a: Assessment
    found: Screening
    failed: bool

    @property
    def goal(self) -> Goal | None:
        return self.a.stock.goals.current

    @property
    def counts(self) -> int:
        """The years behind the rule's range."""
        if self.a.recommended.rule == "risk-analysis" and self.a.risk_analysis:
            return len(self.a.risk_analysis.years)
        if self.by_percentiles and self.a.percentile:
            return len(self.a.percentile.years)
        if self.a.fit:
            return len(self.a.fit.posterior.brood_years)
        return len(status.judged_counts(self.a.stock, self.a.stock.units).values)

    @property
    def by_percentiles(self) -> bool:
        return self.a.recommended.rule in ("percentile", "older-percentile")

    @property
    def not_advised(self) -> bool:
        return bool(
            self.found.candidate and self.by_percentiles and self.a.percentile and not self.a.percentile.advised
        )

    @property
    def why_none(self) -> Literal["failed", "unconverged", "few counts", "no rule"]:
        if self.failed:
            return "failed"
        if self.a.fit and not self.a.fit.converged:
            return "unconverged"
        return "few counts" if self.counts < FEWEST_COUNTS else "no rule"

    @property
    def has_units(self) -> bool:
        return needs_units(self.a.stock, self.goal)


class ScreeningTable(AreaView):
    old_age, large_move, recent_runs = screening.OLD_AGE, screening.LARGE_MOVE, screening.RECENT_RUNS
    fewest_counts = FEWEST_COUNTS

    @cached_property
    def _screened(self) -> list[Screened]:
        review = self.review
        return [
            Screened(a, screening.screening(a, review.record(a.stock)), a.stock.id in review.failed)
            for a in review.assessments
        ]

    @property
    def rows(self) -> list[Row[Screened]]:
        return grouped([(each.a.stock, each) for each in self._screened], headed=True, with_notes=False)

    @property
    def is_long(self) -> bool:
        return sum(1 + len(row.headings) for row in self.rows) > MOST_UPRIGHT_ROWS

    @property
    def old(self) -> Names:
        return Names.of((each.a.stock for each in self._screened if each.found.is_old), _MOST_NAMES)

    @property
    def undated(self) -> list[Screened]:
        return [each for each in self._screened if each.goal and each.found.age is None]

    @property
    def compared(self) -> list[Screened]:
        """The goals that a rule's range can be set beside."""
        return [each for each in self._screened if each.goal and each.found.candidate]

    @property
    def uncompared(self) -> list[Screened]:
        return [each for each in self._screened if each.goal and not each.found.candidate]

    @property
    def moved(self) -> Names:
        return Names.of((each.a.stock for each in self._screened if each.found.moves_far), _MOST_NAMES)

    @property
    def moved_unadvised(self) -> list[Screened]:
        """Those of `moved` for which the rule is not advised."""
        return [each for each in self._screened if each.found.moves_far and each.not_advised]

    @property
    def rules(self) -> set[str | None]:
        return {each.a.recommended.rule for each in self._screened if each.found.candidate}

    @property
    def types(self) -> list[str]:
        return types_of(each.goal for each in self._screened)
