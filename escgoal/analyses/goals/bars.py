"""What a chart of a stock's counts against its goals shows, for the chart and for its caption alike."""

from dataclasses import dataclass
from statistics import median

from escgoal.analyses.goals import status
from escgoal.stock import Stock
from escgoal.stock.goals import SPAWNERS, Goal
from escgoal.stock.series import ByYear

# The axis ends at this many times the goal, unless that would cut the usual count too.
_TIMES_THE_GOAL, _TIMES_THE_USUAL = 4, 2


@dataclass(frozen=True)
class Bars:
    """`runs` are the counts with the harvest on top, where that is known. Nothing is drawn above the `ceiling`."""

    counts: ByYear
    runs: ByYear
    ceiling: float

    @classmethod
    def of(cls, stock: Stock, units: str, proposed: Goal | None) -> "Bars":
        series = status.judged_counts(stock, units)
        counts, harvest = series.values | series.minimums, stock.calendar.harvest if units == SPAWNERS else {}
        runs = {year: count + harvest[year] for year, count in series.values.items() if harvest.get(year, 0) > 0}
        goals = [goal for goal in (*stock.goals.goals, proposed) if goal and goal.units == units]
        tallest = max((counts | runs).values(), default=0)
        if not goals or not counts:
            return cls(counts, runs, tallest)
        highest = max(goal.upper or 2 * goal.lower for goal in goals)
        return cls(
            counts, runs, min(tallest, max(_TIMES_THE_GOAL * highest, _TIMES_THE_USUAL * median(counts.values())))
        )

    @property
    def cut(self) -> list[int]:
        return sorted(year for year, top in (self.counts | self.runs).items() if top > self.ceiling)
