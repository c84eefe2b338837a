"""The years below, within or above a stock's goals."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from escgoal.analyses.goals import status
from escgoal.analyses.goals.bars import Bars
from escgoal.analyses.goals.status import Tally, YearStatus
from escgoal.reports.sections.records import Record
from escgoal.reports.sections.view import StockView
from escgoal.stock.goals import FEMALES, SPAWNERS, Goal


@dataclass(frozen=True)
class Against:
    """The years against one goal, or (with none) against whichever goal each had."""

    role: Literal["in force", "beside", "current", "proposed"]
    goal: Goal | None
    tally: Tally

    @property
    def outcomes(self) -> dict[str, list[int]]:
        """Those that occurred."""
        every = {"below": self.tally.below, "within": self.tally.within, "above": self.tally.above}
        return {outcome: years for outcome, years in every.items() if years}

    @property
    def commonest(self) -> int:
        """The number of years with the commonest outcome."""
        return max(map(len, self.outcomes.values()), default=0)

    @property
    def lower_bound_only(self) -> bool:
        return all(each.goal.upper is None for each in self.tally.years.values())

    @property
    def uncounted(self) -> list[int]:
        return [year for year in self.tally.missing if year not in self.tally.undetermined]


class Years(StockView):
    @property
    def in_force(self) -> Against:
        return Against("in force", None, self.a.in_force)

    @property
    def record(self) -> Record:
        return Record(self.stock, list(self.a.in_force.years), self.a.in_force)

    @property
    def now(self) -> Against | None:
        return Against("current", self.current, self.a.against_current) if self.a.against_current else None

    @property
    def proposed(self) -> Against | None:
        tally = self.a.against_recommended
        return Against("proposed", self.goal, tally) if tally and tally.years and not self.same_range else None

    @property
    def current_adds_to_record(self) -> bool:
        """Whether the current goal, applied to every year, says anything that the goals in force did not."""
        now = self.now
        return bool(now and now.tally.judged and now.outcomes != self.in_force.outcomes)

    @property
    def tallies(self) -> list[Against]:
        a = self.a
        only_goal = self.now and len(self.stock.goals.goals) == 1 and len(a.in_force.years) >= len(self.now.tally.years)
        found = [self.in_force] if a.in_force.years and not only_goal else []
        found += [Against("beside", None, a.beside)] if a.beside.years else []
        return [*found, *filter(None, (self.now, self.proposed))]

    @property
    def units(self) -> str:
        """Of the figure."""
        return self.current.units if self.current else self.stock.units

    @cached_property
    def charted(self) -> list[int]:
        return status.judged_counts(self.stock, self.units).years

    @property
    def bars(self) -> Bars:
        return Bars.of(self.stock, self.units, self.goal)

    @property
    def any_unjudged(self) -> bool:
        return len(self.charted_below) + len(self.charted_met) < len(self.charted)

    @property
    def _in_figure(self) -> Tally:
        return self.a.in_force.in_units(self.units).only(self.charted)

    @property
    def as_charted(self) -> Against:
        return Against("in force", None, self._in_figure)

    @property
    def all_unjudged_lack_goal(self) -> bool:
        """Whether every bar that is not judged is from a year with no goal at all."""
        unjudged = set(self.charted) - set(self._in_figure.judged)
        return not any(self.stock.goals.in_force(year) for year in unjudged)

    @property
    def charted_below(self) -> list[int]:
        return self._in_figure.below

    @property
    def charted_met(self) -> list[int]:
        return self._in_figure.met

    @property
    def any_incomplete(self) -> bool:
        return bool(status.judged_counts(self.stock, self.units).minimums)

    @property
    def filled(self) -> dict[int, float]:
        return status.filled_shares(self.stock, self.units)

    @property
    def unfilled(self) -> list[int]:
        return list(status.unfilled_shares(self.stock, self.units))

    @property
    def most_filled(self) -> int:
        return max(self.filled, key=self.filled.__getitem__)

    @property
    def inriver(self) -> Against | None:
        """The Board's inriver goal, where it stands beside an escapement goal and has a count of its own."""
        tally = self.a.against_inriver
        return Against("beside", None, tally) if tally and tally.judged and tally != self.a.in_force else None

    @property
    def in_other_units(self) -> dict[str, list[int]]:
        """The years whose goal was in counts that the figure does not show."""
        found: dict[str, list[int]] = {}
        for year, each in self.a.in_force.years.items():
            if each.judged and each.goal.units != self.units:
                found.setdefault(each.goal.units, []).append(year)
        return found

    @property
    def in_other_measure(self) -> list[int]:
        measure = self.current.measure if self.current else None
        judged = self.a.in_force.only(self.charted).years.values()
        return [each.year for each in judged if measure and each.goal.measure not in (None, measure)]

    @property
    def preliminary(self) -> list[int]:
        return [year for year in self.charted if year in self.stock.spec.preliminary]

    @property
    def not_comparable(self) -> list[int]:
        return [year for year in self.charted if year in self.stock.spec.not_comparable]

    @property
    def latest_with_error(self) -> YearStatus | None:
        """The last year judged against the goal put forward, if its count's error is known."""
        against = self.proposed or self.now
        last = against.tally.years[against.tally.judged[-1]] if against and against.tally.judged else None
        return last if last and last.chances else None

    @property
    def derived(self) -> list[int]:
        """Years whose escapement comes from the run and harvest, or from an index."""
        if self.units not in (SPAWNERS, FEMALES):
            return []
        return [year for year in self.stock.counts(SPAWNERS).values if year not in self.stock.escapement.values]

    @property
    def explorer_start(self) -> Goal | None:
        goal = self.goal
        return goal if goal and not self.stock.goals.is_new_measure(goal) else self.current
