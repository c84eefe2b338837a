"""The same stock fitted again: under each scenario, and with its last years peeled off."""

from dataclasses import dataclass
from statistics import fmean

from escgoal.analyses.arrays import Estimate, estimate
from escgoal.analyses.classical.ricker import Regression, regression
from escgoal.analyses.goals.profiles import Chances, Profiler
from escgoal.analyses.goals.rules import Candidate, from_posterior
from escgoal.analyses.model.posterior import convertible, curve_of, units_per_spawner
from escgoal.analyses.model.requirements import model_obstacles, unmet_by_scenario
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.problems import InputError
from escgoal.stock import Stock
from escgoal.stock.goals import Goal


def profiler_of(fit: Fit, units: str) -> Profiler | None:
    """Profiles in these units, if the fit can be put in them."""
    if not convertible(fit.stock, fit.posterior, units):
        return None
    return Profiler(curve_of(fit.stock, fit.posterior), units_per_spawner(fit.stock, fit.posterior, units))


@dataclass(frozen=True)
class ScenarioResult:
    """`S_msy` is in the scenario's own spawners, and `S_msy_goal_units` in the units of the stock's goal."""

    name: str
    changes: dict[str, object]
    spawners: str
    broods: int
    ln_alpha: Estimate
    beta: Estimate
    S_msy: Estimate
    S_msy_goal_units: Estimate | None
    at_lower_bound: Chances | None
    regression: Regression | None
    converged: bool


def scenario_result(name: str, changes: dict[str, object], fit: Fit, units: str, goal: Goal | None) -> ScenarioResult:
    posterior, profiler = fit.posterior, profiler_of(fit, units)
    return ScenarioResult(
        name,
        changes,
        fit.stock.model_units,
        len(posterior.brood_years),
        estimate(posterior["ln_alpha"]),
        estimate(posterior["beta"]),
        estimate(posterior["S_msy"]),
        estimate(profiler.S_msy) if profiler else None,
        profiler.at([goal.lower])[0] if profiler and goal else None,
        regression(fit.stock),
        fit.converged,
    )


@dataclass(frozen=True)
class UnfittedScenario:
    """`problems` are for the author, and name keys."""

    name: str
    changes: dict[str, object]
    problems: list[str]


def scenarios(
    stock: Stock, fit: Fit, fitter: Fitter, goal: Goal | None
) -> tuple[list[ScenarioResult], list[UnfittedScenario]]:
    """The main analysis and each scenario that can be fitted; and those that cannot."""
    fitted, unfitted = [scenario_result("", {}, fit, stock.units, goal)], []
    for each in stock.scenarios:
        problems = unmet_by_scenario(each)
        try:
            if not problems:
                fitted.append(scenario_result(each.name, each.changes, fitter.fit(each.stock), stock.units, goal))
        except InputError as error:
            problems = list(error.problems)
        except (ArithmeticError, ValueError) as error:
            problems = [f"the analysis failed ({error})."]
        if problems:
            unfitted.append(UnfittedScenario(each.name, each.changes, problems))
    return fitted, unfitted


@dataclass(frozen=True)
class Peel:
    last_year: int
    S_msy: Estimate
    candidate: Candidate
    converged: bool


@dataclass(frozen=True)
class Retrospective:
    """The whole series first. S_MSY is in the goal's units."""

    peels: list[Peel]

    @property
    def departures(self) -> list[float]:
        whole = self.peels[0].S_msy.median
        return [peel.S_msy.median / whole - 1 for peel in self.peels[1:]] if whole else []

    @property
    def mean_departure(self) -> float | None:
        return fmean(self.departures) if self.departures else None


def peeled(stock: Stock) -> list[Stock]:
    """As many shorter stocks as were asked for and can still be fitted."""
    if not (keys := stock.spec.analysis.retrospective):
        return []
    years = [brood.year for brood in stock.fitted_pairs] if stock.kind == "brood-table" else stock.model_years
    shorter = [stock.through(year) for year in reversed(years[-1 - keys.years : -1])]
    return [other for other in shorter if not any(model_obstacles(other))]


def retrospective(stock: Stock, fit: Fit, fitter: Fitter) -> Retrospective:
    peels = []
    for each in (fit, *map(fitter.fit, peeled(stock))):
        if profiler := profiler_of(each, stock.units):
            candidates = from_posterior(profiler, stock.spec.rule)
            chosen = next((c for c in candidates if c.rule == stock.spec.rule.name), candidates[0])
            peels.append(Peel(each.posterior.years[-1], estimate(profiler.S_msy), chosen, each.converged))
    return Retrospective(peels)
