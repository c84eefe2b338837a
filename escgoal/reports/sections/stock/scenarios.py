"""What a stock's sensitivity runs found."""

from dataclasses import dataclass

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.sensitivity.refits import ScenarioResult


@dataclass(frozen=True)
class Scenarios:
    a: Assessment

    @property
    def main(self) -> ScenarioResult:
        return self.a.scenarios[0]

    @property
    def others(self) -> list[ScenarioResult]:
        return self.a.scenarios[1:]

    @property
    def optima(self) -> list[Estimate]:
        """Those of the scenarios that converged, leave a surplus and are in the goal's units, the least first."""
        found = [each.S_msy_goal_units for each in self.others if each.S_msy_goal_units and each.converged]
        return sorted((value for value in found if value.median > 0), key=lambda value: value.median)

    @property
    def without_surplus(self) -> int:
        found = [each.S_msy_goal_units for each in self.others if each.S_msy_goal_units and each.converged]
        return len(found) - len(self.optima)

    @property
    def any_left_out(self) -> bool:
        return any(not each.converged for each in self.others)
