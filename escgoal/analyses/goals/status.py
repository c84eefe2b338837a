"""Which years were below, within or above a goal."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Literal

from escgoal.stock import Stock
from escgoal.stock.goals import INRIVER, SPAWNERS, Goal
from escgoal.stock.series import Series

Outcome = Literal["below", "within", "above", "missing", "undetermined"]


_FEWEST_WHOLE = 100


@dataclass(frozen=True)
class Chances:
    below: float
    within: float
    above: float


@dataclass(frozen=True)
class YearStatus:
    year: int
    goal: Goal
    count: float | None
    incomplete: bool
    outcome: Outcome
    chances: Chances | None

    @property
    def judged(self) -> bool:
        return self.outcome in ("below", "within", "above")


@dataclass(frozen=True)
class Tally:
    years: dict[int, YearStatus]

    def _with(self, *outcomes: Outcome) -> list[int]:
        return [year for year, status in self.years.items() if status.outcome in outcomes]

    @property
    def below(self) -> list[int]:
        return self._with("below")

    @property
    def within(self) -> list[int]:
        return self._with("within")

    @property
    def above(self) -> list[int]:
        return self._with("above")

    @property
    def missing(self) -> list[int]:
        """Years that cannot be judged: no count, or an incomplete one under the lower bound."""
        return self._with("missing", "undetermined")

    @property
    def undetermined(self) -> list[int]:
        return self._with("undetermined")

    @property
    def met(self) -> list[int]:
        return self._with("within", "above")

    @property
    def judged(self) -> list[int]:
        return self._with("below", "within", "above")

    def in_units(self, units: str) -> "Tally":
        return Tally({year: status for year, status in self.years.items() if status.goal.units == units})

    def only(self, years: Iterable[int]) -> "Tally":
        return Tally({year: self.years[year] for year in years if year in self.years})


def judge(year: int, goal: Goal, counts: Series) -> YearStatus:
    """A count on a bound is within the goal, and so is any count that meets a goal with no upper bound.

    It is judged as it is printed, so that a table never shows 1,000 as a miss of 1,000.
    """
    incomplete = year in counts.minimums
    count = counts.minimums[year] if incomplete else counts.values.get(year)
    outcome: Outcome
    if count is None:
        outcome = "missing"
    elif as_printed(count) < as_printed(goal.lower):
        outcome = "undetermined" if incomplete else "below"
    else:
        outcome = "above" if goal.upper is not None and as_printed(count) > as_printed(goal.upper) else "within"
    cv = counts.cv.get(year)
    return YearStatus(year, goal, count, incomplete, outcome, _chances(count, cv, goal) if count and cv else None)


def as_printed(count: float) -> float:
    return round(count, 0 if count >= _FEWEST_WHOLE else 2)


def _chances(count: float, cv: float, goal: Goal) -> Chances:
    """With lognormal error about the count, and no other information."""
    error = NormalDist(math.log(count), math.sqrt(math.log1p(cv**2)))
    below = error.cdf(math.log(goal.lower)) if goal.lower else 0.0
    above = 1 - error.cdf(math.log(goal.upper)) if goal.upper else 0.0
    return Chances(below, max(1 - below - above, 0.0), above)


def judged_counts(stock: Stock, units: str) -> Series:
    """The stock's own counts, but for the years of which its row in the area's table speaks."""
    own, reported = stock.counts(units), stock.spec.reported
    if units == SPAWNERS and stock.filling:
        own = replace(own, cv={year: math.hypot(cv, stock.filling.cv.get(year, 0)) for year, cv in own.cv.items()})
    return own.under(reported) if reported and reported.units == units else own


def filled_shares(stock: Stock, units: str) -> dict[int, float]:
    """The share of each judged count that was filled in, where there is one."""
    judged, own = judged_counts(stock, units).values, stock.escapement.values
    if units != SPAWNERS:
        return {}
    return {year: share for year, share in stock.filling.share.items() if judged.get(year) == own.get(year)}


def unfilled_shares(stock: Stock, units: str) -> dict[int, float]:
    """The share of the usual fish that each judged count missed, where that left it incomplete."""
    judged, own = judged_counts(stock, units).minimums, stock.escapement.minimums
    missed = stock.filling.unfilled if units == SPAWNERS else {}
    return {year: share for year, share in missed.items() if year in judged and judged[year] == own.get(year)}


def judged_years(stock: Stock) -> list[int]:
    """Every run from the first that the stock or its row lists to the last."""
    reported = stock.spec.reported
    years = stock.judged_years
    listed = [*reported.counts, *reported.missing] if reported else []
    known = [*years, *(year for year in listed if (year - years[0]) % stock.step == 0)]
    return list(range(min(known), max(known) + 1, stock.step))


def last_counted(stock: Stock) -> int | None:
    own = [stock.years[-1]] if stock.has_counts else []
    return max([*own, *(stock.spec.reported.counts if stock.spec.reported else ())], default=None)


def _tally(stock: Stock, goal_in: Callable[[int], Goal | None], through: int | None) -> Tally:
    known = judged_years(stock)
    years = range(known[0], (through or known[-1]) + 1, stock.step)
    goals = {year: goal for year in years if year not in stock.spec.not_comparable and (goal := goal_in(year))}
    counts = {units: judged_counts(stock, units) for units in {goal.units for goal in goals.values()}}
    return Tally({year: judge(year, goal, counts[goal.units]) for year, goal in goals.items()})


def judging_goal(stock: Stock, year: int) -> Goal | None:
    """The goal in force, unless it is an inriver goal and the only counts are those of an escapement goal."""
    goal = stock.goals.in_force(year)
    counts_escapement = goal and any(each.type != INRIVER and each.units == goal.units for each in stock.goals.goals)
    uncounted = goal and goal.type == INRIVER and counts_escapement and goal != stock.goals.current
    return None if uncounted else goal


def in_force(stock: Stock, through: int | None = None) -> Tally:
    """Each year against the goal then in force. Years with no goal, or marked not comparable, are left out."""
    return _tally(stock, lambda year: judging_goal(stock, year), through)


def beside(stock: Stock, through: int | None = None) -> Tally:
    """Each year that had two goals against the one that did not judge it."""
    return _tally(stock, stock.goals.beside, through)


def of_series(stock: Stock, series: str, through: int | None = None) -> Tally:
    """Each year against the goal of one series: the department's, the Board's OEG, or its inriver goal."""
    return _tally(stock, lambda year: stock.goals.of_series(series, year), through)


def against(stock: Stock, goal: Goal) -> Tally:
    """Every year against one goal, as if it had always held, but for years counted in another measure."""
    if stock.goals.is_new_measure(goal):
        return Tally({})
    measure = goal.measure or (stock.goals.current.measure if stock.goals.current else None)

    def comparable(year: int) -> Goal | None:
        then = stock.goals.in_force(year)
        return None if measure and then and then.measure not in (None, measure) else goal

    return _tally(stock, comparable, None)
