"""The optional analyses."""

from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.classical.forms import Comparison
from escgoal.analyses.classical.yields import Interval
from escgoal.analyses.goals.rules import Candidate
from escgoal.analyses.sensitivity.last_review import Shift
from escgoal.reports.sections.stock.model_parts import ModelParts
from escgoal.reports.sections.stock.scenarios import Scenarios
from escgoal.reports.sections.stock.status import unlogged
from escgoal.reports.sections.view import StockView

_SIGNIFICANT = 0.05
# A retrospective estimate that departs by less has not moved.
_MOVED = 0.05
_FEWEST_FOR_A_PATTERN = 3
_FEWEST_STEADY_PERCENTILES = 10
_GOALS_DESCRIBED = 3


@dataclass(frozen=True)
class Spread:
    """The least and greatest of several estimates."""

    least: float
    most: float
    several: bool

    @classmethod
    def of(cls, values: list[float]) -> "Spread | None":
        return cls(min(values), max(values), len(values) > 1) if values else None


class OptionalAnalyses(StockView):
    @property
    def shown(self) -> list[str]:
        """The templates in further/ for the analyses that this stock asked for."""
        a = self.a
        made = {
            "since-review": a.since_review,
            "outlook": a.future,
            "scenarios": a.scenarios,
            "methods-compared": a.classical or a.equilibrium or a.watershed,
            "comparison": a.comparison,
            "markov": a.markov,
            "yield-risk": a.yield_risk,
            "prediction": a.forecasts,
            "retrospective": a.retrospective,
        }
        return [name for name, found in made.items() if found]

    @property
    def scenarios(self) -> Spread | None:
        """S_MSY in the goal's units, over the scenarios that converged and leave a surplus."""
        if not self.trusted_yields:
            return None
        return Spread.of([each.median for each in Scenarios(self.a).optima])

    @property
    def scenarios_without_surplus(self) -> int:
        return Scenarios(self.a).without_surplus if self.trusted_yields else 0

    @property
    def scenarios_set_aside(self) -> int:
        return len(self.a.unfitted_scenarios) + sum(not each.converged for each in self.a.scenarios[1:])

    @property
    def best_interval(self) -> Interval | None:
        """Of the Markov table."""
        return max(self.a.markov, key=lambda interval: interval.mean_yield, default=None)


@dataclass(frozen=True)
class Jackknife:
    form: str
    significant: int
    fits: int


class Forms(StockView):
    @property
    def found(self) -> Comparison:
        assert self.a.comparison
        return self.a.comparison

    @property
    def rivals(self) -> int:
        return len(self.found.contenders) - 1

    @property
    def optima(self) -> Spread | None:
        return Spread.of([fit.S_msy for fit in self.found.fits.values() if fit.S_msy])

    @property
    def jackknives(self) -> list[Jackknife]:
        return [
            Jackknife(form, sum(fit.p is not None and fit.p <= _SIGNIFICANT for fit in fits.values()), len(fits))
            for form, fits in self.found.jackknife.items()
        ]

    @property
    def in_thousands(self) -> bool:
        return self.found.unit > 1


class OtherMethods(StockView):
    @property
    def equilibria(self) -> Spread | None:
        return (
            Spread.of([case.S_msy for case in self.a.equilibrium.cases if case.S_msy]) if self.a.equilibrium else None
        )

    @property
    def inside_watershed_interval(self) -> bool:
        assert self.a.watershed
        expected = self.a.watershed.S_msy
        return expected.low <= self.a.parameters["S_msy"].median <= expected.high


class Outlook(StockView):
    @property
    def described(self) -> list[object]:
        return list(self.a.future.outcomes[:_GOALS_DESCRIBED]) if self.a.future else []

    @property
    def several(self) -> bool:
        return len(self.described) > 1


class Percentiles(StockView):
    @property
    def rate_is(self) -> Literal["given", "measured", "implied"]:
        keys = self.stock.spec.analysis.percentile
        if keys and keys.harvest_rate is not None:
            return "given"
        return "measured" if self.stock.kind == "state-space" or self.stock.calendar.harvest_rate else "implied"

    @property
    def rounded(self) -> Candidate | None:
        return next((each for each in self.a.candidates if each.rule == "percentile" and each.lower), None)

    @property
    def rough(self) -> bool:
        return self.a.percentile is not None and len(self.a.percentile.years) < _FEWEST_STEADY_PERCENTILES


class Prediction(StockView):
    @property
    def worse(self) -> int:
        return sum(model.clearly_worse for model in self.a.forecasts.models) if self.a.forecasts else 0

    @property
    def close(self) -> list[float]:
        """S_MSY of each model that cannot be ruled out."""
        models = self.a.forecasts.models if self.a.forecasts else []
        return [model.S_msy.median for model in models if not model.clearly_worse]

    @property
    def optima(self) -> Spread | None:
        return Spread.of(self.close)


class Retrospective(StockView):
    @property
    def departures(self) -> list[float]:
        return list(self.a.retrospective.departures) if self.a.retrospective else []

    @property
    def refitted(self) -> bool:
        return self.a.retrospective is not None and len(self.a.retrospective.peels) > 1

    @property
    def earlier(self) -> Spread | None:
        return (
            Spread.of([peel.S_msy.median for peel in self.a.retrospective.peels[1:]]) if self.a.retrospective else None
        )

    @property
    def drift(self) -> Literal["down", "up"] | None:
        """The way in which new data have moved the estimate, if every earlier one lies to one side."""
        if len(self.departures) < _FEWEST_FOR_A_PATTERN:
            return None
        if min(self.departures) > _MOVED:
            return "down"
        return "up" if max(self.departures) < -_MOVED else None


class Risk(StockView):
    @property
    def above_typical(self) -> bool:
        found = self.a.risk_analysis
        return found is not None and found.threshold > unlogged(found.mean_log)


@dataclass(frozen=True)
class Shifted:
    name: str
    shift: Shift

    @property
    def difference(self) -> float:
        return self.shift.new.median - self.shift.old.median

    @property
    def points(self) -> float:
        return 100 * self.difference


class SinceReview(StockView):
    @property
    def shifts(self) -> dict[str, Shift]:
        assert self.a.since_review
        return self.a.since_review.shifts

    @property
    def rows(self) -> list[Shifted]:
        return [Shifted(name, shift) for name, shift in self.shifts.items() if name != "beta"]

    @property
    def differs_in_method(self) -> bool:
        """Published estimates and draws are of one productivity, with no covariate."""
        found, model = self.a.since_review, self.stock.spec.model
        assert found
        simpler = found.kind in ("estimates", "draws") and ModelParts(self.context, self.a).pools_broods
        return simpler or (found.bias_correction, found.curve) != (model.bias_correction, model.curve)

    @property
    def old_inside_new(self) -> bool:
        optimum = self.shifts["S_msy"]
        return optimum.new.low <= optimum.old.median <= optimum.new.high

    @property
    def per_spawner(self) -> tuple[float, float]:
        """Then and now."""
        return unlogged(self.shifts["ln_alpha"].old.median), unlogged(self.shifts["ln_alpha"].new.median)


class YieldRisk(StockView):
    @property
    def alternating_gains(self) -> bool:
        assert self.a.yield_risk
        swing = self.a.yield_risk.best_alternating
        return swing.spawners != swing.other and swing.mean_yield > self.a.yield_risk.peak.mean_yield

    @property
    def one_safe_escapement(self) -> bool:
        safe = self.a.yield_risk.range if self.a.yield_risk else None
        return safe is not None and safe[0] == safe[1]

    @property
    def unit(self) -> int:
        """The fish that each number in the figure stands for."""
        assert self.a.yield_risk
        largest = self.a.yield_risk.best_alternating.mean_yield
        return next((unit for unit in (1_000_000, 1000) if largest >= unit / 2), 1)
