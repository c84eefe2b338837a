"""The posterior that every Bayesian fit ends in, whichever model made it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.curves import CURVES, Curve, Ricker, corrected
from escgoal.analyses.diagnostics.health import Health
from escgoal.analyses.model.productivity_shifts import regimes
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, SPAWNERS

Draws = dict[str, Floats]


@dataclass(frozen=True)
class Posterior:
    """Draws as (chain, draw, ...). Those with no further axis are the parameters that tables show."""

    draws: Draws
    years: list[int]
    brood_years: list[int]
    health: Health

    def __getitem__(self, name: str) -> Floats:
        """One quantity with its chains pooled."""
        values = self.draws[name]
        return values.reshape(-1, *values.shape[2:]).astype(float, copy=False)

    def __contains__(self, name: str) -> bool:
        return name in self.draws

    def get(self, name: str) -> Floats | None:
        return self[name] if name in self.draws else None

    @property
    def parameters(self) -> list[str]:
        return [name for name, values in self.draws.items() if values.ndim == 2]


def curve_of(stock: Stock, draws: Mapping[str, Floats] | Posterior, *, correct: bool | None = None) -> Curve:
    model = stock.spec.model
    ln_alpha = draws["ln_alpha"]
    if model.bias_correction if correct is None else correct:
        ln_alpha = corrected_ln_alpha(draws)
    return CURVES[model.curve](ln_alpha, draws["beta"], spawner_share(stock))


def corrected_ln_alpha(draws: Mapping[str, Floats] | Posterior) -> Floats:
    """For the average return over the errors, and over any covariates that go on varying."""
    varying = draws.get("covariate_correction")
    return corrected(draws["ln_alpha"], draws["sigma"], draws["phi"]) + (0.0 if varying is None else varying)


def spawner_share(stock: Stock) -> float:
    return stock.mean_female_share if stock.model_units == FEMALES else 1.0


def hatchery_shares(stock: Stock, years: list[int]) -> Floats:
    return np.array([stock.hatchery.share_in(year) if stock.hatchery else 0.0 for year in years])


def harvest_rates(stock: Stock, run: Floats, spawners: Floats, years: list[int]) -> Floats:
    """Of the natural-origin run. Hatchery fish are in the run and among the spawners, but in no harvest."""
    return (run - spawners) / (run - spawners * hatchery_shares(stock, years))


def detectability_name(stock: Stock, index: str, period: int | None = None) -> str:
    """The parameter for an index in one period, by default its last."""
    number, found = next((k, other) for k, other in enumerate(stock.indices, 1) if other.name == index)
    periods = len(found.spec.periods)
    return f"detectability_{number}" + (f"_{(periods if period is None else period) + 1}" if periods else "")


def units_per_spawner(stock: Stock, draws: Mapping[str, Floats] | Posterior | None, units: str) -> Floats | float:
    """From the model's spawners to a goal's units. Each draw takes its own detectability, never the median."""
    if units == stock.model_units:
        return 1.0
    total = 1 / spawner_share(stock)
    if units in (SPAWNERS, FEMALES):
        return total * (stock.mean_female_share if units == FEMALES else 1.0)
    if draws is not None and (name := detectability_name(stock, units)) in draws:
        return draws[name]
    index = stock.index(units)
    return total / index.expansions[len(index.spec.periods)].factor


def convertible(stock: Stock, posterior: Posterior, units: str) -> bool:
    if units in (SPAWNERS, FEMALES):
        return units == SPAWNERS or bool(stock.female_share)
    if units not in (index.name for index in stock.indices):
        return False
    index = stock.index(units)
    return detectability_name(stock, units) in posterior or len(index.spec.periods) in index.expansions


def reference_points(stock: Stock, draws: Draws) -> Draws:
    curve = curve_of(stock, draws)
    points = {"S_max": curve.S_max} if curve.S_max is not None else {}
    points |= {"S_eq": curve.S_eq, "S_msy": curve.S_msy, "U_msy": curve.U_msy, "MSY": curve.MSY, "S_gen": curve.S_gen}
    for suffix, correct in (("corrected", True), ("uncorrected", False)):
        other = curve if correct == stock.spec.model.bias_correction else curve_of(stock, draws, correct=correct)
        points |= {f"{name}_{suffix}": getattr(other, name) for name in ("S_eq", "S_msy", "U_msy", "MSY")}
    if isinstance(curve, Ricker):
        points["S_msy_hilborn"] = curve.S_msy_hilborn
    for k, index in enumerate(stock.indices, 1):
        if (name := detectability_name(stock, index.name)) in draws:
            points[f"S_msy_index_{k}"] = curve.S_msy * draws[name]
    for k in range(1, len(regimes(stock))):
        earlier = curve_of(stock, draws | {"ln_alpha": draws[f"ln_alpha_regime_{k}"]})
        points |= {f"{name}_regime_{k}": getattr(earlier, name) for name in ("S_eq", "S_msy", "U_msy", "MSY")}
    if "ln_alpha_long_term" in draws:
        lasting = curve_of(stock, draws | {"ln_alpha": draws["ln_alpha_long_term"]})
        points |= {f"{name}_long_term": getattr(lasting, name) for name in ("S_eq", "S_msy", "U_msy", "MSY")}
    return points


def checked(stock: Stock, draws: Draws) -> Draws:
    """The parameters that the health check covers: all in the tables but those that cannot vary.

    Phi is fixed at 0 unless errors are AR(1). A reference point is exactly 0 in every draw with no surplus, so
    where most draws have none its ranks say nothing, and the parameters that it comes from stand for it.
    """
    return {
        name: values
        for name, values in draws.items()
        if values.ndim == 2
        and (name != "phi" or stock.spec.model.errors == "ar1")
        and not (name.startswith(("S_", "U_", "MSY")) and np.mean(values == 0) >= 0.5)
    }
