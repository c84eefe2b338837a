"""Fits a stock's model and turns what it recorded into a Posterior."""

from collections.abc import Callable

import numpy as np

from escgoal.analyses.bayes.brood_table import BroodTableModel
from escgoal.analyses.bayes.kernel import Model
from escgoal.analyses.bayes.reconstruction import ReconstructionModel
from escgoal.analyses.bayes.sampler import Finished, sample
from escgoal.analyses.bayes.state_space import StateSpaceModel
from escgoal.analyses.bayes.timeline import Timeline
from escgoal.analyses.model import productivity
from escgoal.analyses.model.posterior import Draws, Posterior, checked, harvest_rates, reference_points
from escgoal.analyses.model.productivity_shifts import covariate_correction, fitted_broods
from escgoal.analyses.model.reconstructed_runs import RiverEvidence
from escgoal.stock import Stock


def model_of(stock: Stock, reconstructed: RiverEvidence | None = None) -> Model:
    return (
        BroodTableModel.of(stock) if stock.kind == "brood-table" else StateSpaceModel.of(Timeline(stock, reconstructed))
    )


def fit(
    stock: Stock, threads: int, progress: Callable[[str], None], reconstructed: RiverEvidence | None = None
) -> Posterior:
    brood_years = fitted_broods(stock)
    years = brood_years if stock.kind == "brood-table" else stock.model_years

    def finish(recorded: Draws) -> Finished:
        draws = dict(recorded)
        for name in ("maturity", "maturity_first"):
            if stock.ages and (shares := draws.pop(name, None)) is not None:
                draws |= {f"{name}_{stock.ages.modelled[0] + a}": shares[..., a] for a in range(shares.shape[-1])}
        draws = _unpadded(draws, len(years))
        draws |= {name: draws[name][..., : len(brood_years)] for name in ("recruits", "shift") if name in draws}
        rng = np.random.default_rng(stock.spec.sampler.seed)
        if "walk_sigma" in draws:
            draws |= productivity.walk(stock, draws, brood_years, rng)
        if any(covariate.varies for covariate in stock.covariates):
            draws["covariate_correction"] = covariate_correction(stock, draws, rng)
        draws |= reference_points(stock, draws)
        return Finished(draws, checked(stock, draws), _yearly_estimates(stock, draws, years, brood_years))

    draws, health = sample(model_of(stock, reconstructed), stock.spec.sampler, finish, threads, progress)
    return Posterior(_compact(draws), years, brood_years, health)


def reconstruct(stock: Stock, threads: int, progress: Callable[[str], None]) -> Posterior:
    years = stock.model_years

    def finish(recorded: Draws) -> Finished:
        draws = _unpadded(recorded, len(years))
        parameters = {name: values for name, values in draws.items() if values.ndim == 2}
        return Finished(draws, parameters, _by_year({n: v for n, v in draws.items() if n not in parameters}, years))

    model = ReconstructionModel.of(stock)
    draws, health = sample(
        model, stock.spec.sampler, finish, threads, lambda stage: progress(f"reconstruction: {stage}")
    )
    return Posterior(_compact(draws), years, [], health)


def _yearly_estimates(stock: Stock, draws: Draws, years: list[int], brood_years: list[int]) -> Draws:
    """Those that documents print."""
    by_year: Draws = {name: draws[name] for name in ("spawners", "run") if name in draws}
    if "run" in draws:
        run, spawners = draws["run"], draws["spawners"]
        by_year |= {"harvest": run - spawners, "harvest_rate": harvest_rates(stock, run, spawners, years)}
    by_brood: Draws = {name: draws[name] for name in ("recruits", "productivity") if name in draws}
    if "recruits" in draws:
        by_brood["residual"] = productivity.residuals(stock, draws)
    return _by_year(by_year, years) | _by_year(by_brood, brood_years)


def _by_year(series: Draws, years: list[int]) -> Draws:
    """Each year on its own, but for one that cannot vary, such as the harvest of a closed fishery."""
    return {
        f"{name}_{year}": values[..., t]
        for name, values in series.items()
        for t, year in enumerate(years)
        if np.ptp(values[..., t]) != 0
    }


def _unpadded(draws: Draws, years: int) -> Draws:
    return {name: values if values.ndim == 2 else values[..., :years] for name, values in draws.items()}


def _compact(draws: Draws) -> Draws:
    """Yearly draws are most of a posterior's size, and seven digits are ample for them."""
    return {name: values if values.ndim == 2 else values.astype(np.float32) for name, values in draws.items()}
