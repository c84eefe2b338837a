"""The yield and overfishing curves, and what they say at each goal's bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.profiles import Chances
from escgoal.analyses.sensitivity.overlays import Overlay
from escgoal.reports.sections.stock.status import NOTABLE_CHANCE
from escgoal.reports.sections.view import StockView
from escgoal.stock.goals import Goal

Role = Literal["current", "recommended", "candidate", "board"]
_POINTS_IN_RANGE = 101


@dataclass(frozen=True)
class AtGoal:
    """The averages are over a range, taking every escapement in it as equally likely.

    `under` names the scenario, where the chances are not those of the main analysis.
    """

    role: Role
    goal: Goal
    lower: Chances
    upper: Chances | None
    mean_chance: float | None
    mean_yield: float | None
    under: str | None = None

    @property
    def bounds(self) -> list[Chances]:
        return [self.lower, self.upper] if self.upper else [self.lower]


def at_goal(a: Assessment, role: Role, goal: Goal | None) -> AtGoal | None:
    if not goal or not (chances := a.at(goal)):
        return None
    return _summed_up(role, goal, chances, a.profile if goal.units == a.stock.units else [])


def _summed_up(
    role: Role, goal: Goal, chances: list[Chances], profile: list[Chances], under: str | None = None
) -> AtGoal:
    def mean(value: Callable[[Chances], float]) -> float | None:
        if goal.upper is None or not profile:
            return None
        points = sorted([*profile, *chances], key=lambda point: point.escapement)
        inside = np.linspace(goal.lower, goal.upper, _POINTS_IN_RANGE)
        return float(np.interp(inside, [point.escapement for point in points], list(map(value, points))).mean())

    upper = chances[1] if len(chances) > 1 else None
    means = mean(lambda point: point.optimal_yield[90]), mean(lambda point: point.expected_yield.median)
    return AtGoal(role, goal, chances[0], upper, *means, under)


@dataclass(frozen=True)
class Overlaid:
    """Another analysis at the goal put forward, or else at the current one."""

    overlay: Overlay
    at: AtGoal | None
    extrapolated: bool

    @property
    def no_surplus(self) -> bool:
        return self.overlay.S_msy.median <= 0


class Yields(StockView):
    @cached_property
    def now(self) -> AtGoal | None:
        return at_goal(self.a, "current", self.current)

    @cached_property
    def proposed(self) -> AtGoal | None:
        """None where it has the current goal's range."""
        return None if self.same_range else at_goal(self.a, "recommended" if self.stated else "candidate", self.goal)

    @property
    def goals(self) -> list[AtGoal]:
        board = at_goal(self.a, "board", self.stock.goals.current_oeg)
        return [each for each in (self.now, self.proposed, board) if each]

    @property
    def overlaid(self) -> list[Overlaid]:
        sound = (each for each in self.a.overlays if each.converged)
        return [Overlaid(each, next(iter(self._under(each)), None), self._is_beyond_data(each)) for each in sound]

    @property
    def not_overlaid(self) -> list[str]:
        """The scenarios that were to be overlaid, but gave no sound answer in the goal's units."""
        drawn = {each.name for each in self.a.overlays if each.converged}
        return [each.name for each in self.stock.scenarios if each.overlay and each.name not in drawn]

    def _is_beyond_data(self, overlay: Overlay) -> bool:
        a, own = self.a, self.a.parameters["S_msy"].median
        return bool(a.support and own and overlay.S_msy.median > a.support.largest * a.S_msy_in_goal_units.median / own)

    @property
    def rows(self) -> list[AtGoal]:
        """Of the table: each goal under the main analysis, and then under each that is overlaid."""
        return [*self.goals, *(row for each in self.overlaid for row in reversed(self._under(each.overlay)))]

    def _under(self, overlay: Overlay) -> list[AtGoal]:
        chances = {each.escapement: each.other for each in overlay.at_bounds}
        return [
            _summed_up(each.role, each.goal, [chances[b] for b in each.goal.bounds], overlay.profile, overlay.name)
            for each in self.discussed
            if each.goal.units == self.stock.units
        ]

    @property
    def discussed(self) -> list[AtGoal]:
        return [each for each in (self.proposed, self.now) if each]

    @property
    def same_lower_bound(self) -> bool:
        return len({(each.goal.lower, each.goal.units) for each in self.discussed}) == 1

    @property
    def undrawn(self) -> list[AtGoal]:
        return [each for each in self.goals if each.goal.units != self.stock.units]

    @property
    def any_range(self) -> bool:
        return any(each.upper for each in self.goals)

    @property
    def any_mean(self) -> bool:
        return any(each.mean_yield is not None for each in self.goals)

    @property
    def peak(self) -> Chances:
        return max(self.a.profile, key=lambda point: point.optimal_yield[90])

    @property
    def may_lack_surplus(self) -> bool:
        return self.a.support is not None and self.a.support.no_surplus >= NOTABLE_CHANCE
