"""What has changed since the analysis behind the last review."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from escgoal.analyses.arrays import Estimate, Floats, estimate
from escgoal.analyses.curves import CURVES, Curve
from escgoal.analyses.goals.profiles import Chances, Profiler
from escgoal.analyses.model.posterior import corrected_ln_alpha, curve_of, spawner_share
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.stock import Stock


@dataclass(frozen=True)
class Shift:
    old: Estimate
    new: Estimate

    @property
    def change(self) -> float | None:
        return self.new.median / self.old.median - 1 if self.old.median > 0 else None


@dataclass(frozen=True)
class SinceReview:
    """Both analyses are in the model's spawners. Published point estimates have no profile."""

    kind: Literal["results", "draws", "estimates", "hindcast"]
    last_year: int | None
    new_years: list[int]
    curve: str
    bias_correction: bool
    shifts: dict[str, Shift]
    old_profile: list[Chances]
    new_profile: list[Chances]
    converged: bool


def hindcast(stock: Stock) -> list[Stock]:
    keys = stock.spec.previous
    return [stock.through(keys.refit_through)] if keys and keys.refit_through else []


def since_review(stock: Stock, fit: Fit, fitter: Fitter, largest: float) -> SinceReview:
    keys, model = stock.spec.previous, stock.spec.model
    assert keys
    kind: Literal["results", "draws", "estimates", "hindcast"]
    if stored := stock.previous:
        kind = "results" if keys.results else "draws" if keys.draws else "estimates"
        draws, name, last, converged = stored.draws, stored.curve, keys.last_year or stored.last_year, True
        stated = next((flag for flag in (stored.bias_correction, keys.bias_correction) if flag is not None), None)
        correct = model.bias_correction if stated is None else stated
        correct = correct and bool(draws["sigma"].any())
    else:
        old_fit = fitter.fit(hindcast(stock)[0])
        kind, name, last, correct, converged = (
            "hindcast",
            model.curve,
            keys.refit_through,
            model.bias_correction,
            old_fit.converged,
        )
        draws = {key: old_fit.posterior[key] for key in old_fit.posterior.parameters}
    ln_alpha = corrected_ln_alpha(draws) if correct else draws["ln_alpha"]
    old, new = CURVES[name](ln_alpha, draws["beta"], spawner_share(stock)), curve_of(fit.stock, fit.posterior)
    before, after = _points(old, draws["ln_alpha"]), _points(new, fit.posterior["ln_alpha"])
    if keys.S_msy:
        before["S_msy"] = Estimate(keys.S_msy)
    grid = Profiler(new).grid([before["S_msy"].median], largest)
    return SinceReview(
        kind,
        last,
        [year for year in fit.posterior.years if last and year > last],
        name,
        correct,
        {key: Shift(before[key], after[key]) for key in after},
        [] if kind == "estimates" else Profiler(old).at(grid),
        Profiler(new).at(grid),
        converged,
    )


def _points(curve: Curve, ln_alpha: Floats) -> dict[str, Estimate]:
    draws = {
        "ln_alpha": ln_alpha,
        "beta": curve.beta,
        "S_eq": curve.S_eq,
        "S_msy": curve.S_msy,
        "U_msy": curve.U_msy,
        "MSY": curve.MSY,
    }
    return {
        name: estimate(values) if np.size(values) > 1 else Estimate(values.item()) for name, values in draws.items()
    }
