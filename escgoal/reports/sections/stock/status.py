"""Stock status: escapement, harvest and productivity, and the reference points."""

import math
from dataclasses import dataclass
from functools import cached_property

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.diagnostics.health import Fault
from escgoal.analyses.goals import status
from escgoal.analyses.history import RECENT, Average, History, Yearly
from escgoal.reports.sections.records import Extremes
from escgoal.reports.sections.view import StockView
from escgoal.stock.goals import SPAWNERS

# A smaller chance would be printed as "<1%".
NOTABLE_CHANCE = 0.005
_REFERENCE_POINTS = ("S_msy", "S_msy_index", "S_msy_goal_units", "MSY", "U_msy", "S_eq", "S_max", "S_gen")
_LARGEST_EXPONENT = 700


def unlogged(value: float) -> float:
    return math.exp(min(value, _LARGEST_EXPONENT))


@dataclass(frozen=True)
class PerSpawner:
    """Returns for each spawner when spawners are few."""

    median: float
    low: float
    high: float

    @classmethod
    def of(cls, ln_alpha: Estimate) -> "PerSpawner":
        return cls(unlogged(ln_alpha.median), unlogged(ln_alpha.low), unlogged(ln_alpha.high))


@dataclass(frozen=True)
class RecentBroods:
    """`departure` is their returns over those typical for their spawners, less one."""

    years: list[int]
    departure: float


def recent_broods(history: History) -> RecentBroods | None:
    """None where the broods are too few for the last five to stand apart from the rest."""
    residuals = history.average("residuals")
    if not residuals or len(residuals.years) < 2 * RECENT:
        return None
    return RecentBroods(residuals.recent_years, unlogged(residuals.recent) - 1)


@dataclass(frozen=True)
class ReferencePoint:
    name: str
    value: Estimate
    long_term: Estimate | None
    otherwise_corrected: Estimate | None

    @property
    def in_goal_units(self) -> bool:
        return self.name.startswith("S_msy_")


class StockStatus(StockView):
    @property
    def modelled(self) -> bool:
        """Whether the escapements are a model's estimates."""
        return self.stock.kind == "state-space"

    @property
    def from_record(self) -> bool:
        """Whether to speak of the counts that judge the goal, there being no figure of the series that was analysed."""
        return not self.modelled and (self.context.brief or not self.analysed)

    @property
    def units(self) -> str:
        if self.from_record and self.current:
            return self.current.units
        return SPAWNERS if self.modelled or self.stock.calendar.spawners else self.stock.units

    @cached_property
    def _escapements(self) -> Yearly:
        if not self.from_record:
            return self.a.history.escapement
        comparable = self.a.against_current.years if self.a.against_current else status.judged_years(self.stock)
        counts = status.judged_counts(self.stock, self.units).values
        return {year: Estimate(count) for year, count in counts.items() if year in comparable}

    @property
    def escapement(self) -> Average | None:
        return History(self._escapements, {}, {}, {}).average("escapement")

    @property
    def extremes(self) -> Extremes:
        return Extremes.of(self._escapements)

    def size(self, value: float) -> float:
        """A count in spawners may come of an expansion, and is given in whole fish."""
        return round(value) if self.units == SPAWNERS else value

    @property
    def harvest(self) -> Average | None:
        return self.a.history.average("harvest") if self.a.history.harvest_rate else None

    @property
    def run(self) -> Average | None:
        return self.a.history.average("run")

    @property
    def rate(self) -> Average | None:
        return self.a.history.average("harvest_rate")

    @property
    def rates(self) -> Extremes:
        return Extremes.of(self.a.history.harvest_rate)

    @property
    def returns(self) -> Extremes:
        return Extremes.of(self.a.history.recruits)

    @property
    def faults(self) -> list[Fault]:
        fit = self.a.fit
        return [fault for each in (fit.river, fit.posterior) if each for fault in each.health.faults] if fit else []

    @property
    def broods(self) -> list[int]:
        return self.a.fit.posterior.brood_years if self.a.fit else []

    @property
    def broods_estimated(self) -> bool:
        """Whether each brood's spawners are the model's estimate, and not a count."""
        return any(value.quantiles for value in self.a.history.spawners.values())

    @property
    def returns_estimated(self) -> bool:
        return any(value.quantiles for value in self.a.history.recruits.values())

    @property
    def per_spawner(self) -> PerSpawner:
        return PerSpawner.of(self.a.parameters["ln_alpha"])

    @property
    def long_term_per_spawner(self) -> PerSpawner:
        return PerSpawner.of(self.a.parameters["ln_alpha_long_term"])

    @property
    def recent_broods(self) -> RecentBroods | None:
        return recent_broods(self.a.history)

    @property
    def in_two_units(self) -> bool:
        return self.stock.units != self.stock.model_units

    @property
    def may_lack_surplus(self) -> bool:
        return self.a.support is not None and self.a.support.no_surplus >= NOTABLE_CHANCE

    def broods_left_out(self, every: bool) -> dict[str, list[int]]:
        """By reason. Unless `every` is asked for, broods that have yet to return are not worth a mention."""
        table = self.stock.brood_table
        if self.stock.kind != "brood-table" or not table:
            return {}
        inside = range(self.broods[0], self.broods[-1])
        found = {
            str(reason): [year for year in years if every or reason != "no return" or year in inside]
            for reason, years in table.left_out.items()
        }
        return {reason: years for reason, years in found.items() if years}

    @property
    def broods_completed(self) -> list[int]:
        table = self.stock.brood_table if self.stock.kind == "brood-table" else None
        return [year for year in table.completed if year in self.broods] if table else []

    @property
    def reference_points(self) -> list[ReferencePoint]:
        found = self.a.parameters
        other = "uncorrected" if self.stock.spec.model.bias_correction else "corrected"
        return [
            ReferencePoint(name, found[name], found.get(f"{name}_long_term"), found.get(f"{name}_{other}"))
            for name in _REFERENCE_POINTS
            if name in found
        ]
