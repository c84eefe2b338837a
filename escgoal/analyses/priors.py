"""The priors of a fit: the stock file's where it gives them, and defaults that suit a stock of any size."""

import math
from dataclasses import dataclass
from statistics import median

import numpy as np

from escgoal.analyses.arrays import Floats, log_sd
from escgoal.data.problems import InputError
from escgoal.data.spec.keys import FAMILIES, Prior
from escgoal.data.stock import Stock

INF = math.inf


@dataclass(frozen=True)
class Belief:
    """A prior cut to its parameter's range. `first` and `second` are the family's numbers, in the stock file's order.

    The family "concentration" is uniform on one over the square root, as the department's models have for D.
    """

    family: str
    first: float = 0.0
    second: float = 1.0
    lower: float = -INF
    upper: float = INF
    default: bool = True

    def density(self, x: Floats) -> Floats:
        from scipy import stats

        a, b = self.first, self.second
        if self.family in ("precision", "concentration", "uniform"):
            unscaled = {
                "precision": lambda: stats.gamma(a, scale=1 / b).pdf(x**-2.0) * 2 * x**-3.0,
                "concentration": lambda: 0.5 * x**-1.5,
                "uniform": lambda: np.full_like(x, 1 / (self.upper - self.lower)),
            }[self.family]()
        else:
            whole = {
                "normal": lambda: stats.norm(a, b),
                "lognormal": lambda: stats.lognorm(log_sd(b), scale=a),
                "beta": lambda: stats.beta(a, b),
            }[self.family]()
            unscaled = whole.pdf(x) / (whole.cdf(self.upper) - whole.cdf(self.lower))
        return np.where((x >= self.lower) & (x <= self.upper), unscaled, 0.0)


_CONCENTRATION = Belief("concentration", lower=1)
_DETECTABILITY = Belief("lognormal", 1, math.sqrt(math.expm1(4**2)), lower=0)
_COUNT_SIGMA = Belief("precision", 0.1, 0.1, lower=0)
_PROCESS_SIGMA = Belief("precision", 0.01, 0.01, lower=0)


def typical_spawners(stock: Stock) -> float:
    if stock.kind == "brood-table":
        return median(brood.spawners or 0 for brood in stock.pairs)
    for series in (stock.calendar.spawners, stock.run, *(index.series for index in stock.indices)):
        if values := [value for year, value in series.positive.items() if stock.modelled(year)]:
            return median(values)
    return median(stock.river.counted.values.values()) if stock.river else 1.0


def beliefs(stock: Stock) -> dict[str, Belief]:
    """The priors of the spawner-recruit model, by parameter."""
    given, model, scale = stock.spec.priors, stock.spec.model, typical_spawners(stock)
    # A flat prior on a Beverton-Holt beta would favour ever larger alpha, because only their ratio is well known.
    beta = Belief("normal", 0, 10 / scale, 0) if model.curve == "ricker" else Belief("lognormal", 1 / scale, 20, 0)
    wanted = {
        "ln_alpha": (given.ln_alpha, Belief("normal", 1, 2)),
        "beta": (given.beta, beta),
        "sigma": (given.sigma, _PROCESS_SIGMA),
    }
    if model.errors == "ar1":
        wanted["phi"] = (given.phi, Belief("uniform", lower=-1, upper=1))
    if model.errors == "random-walk":
        wanted["walk_sigma"] = (given.walk_sigma, Belief("normal", 0, 0.3, 0))
    if stock.kind == "state-space":
        wanted |= _state_space(stock)
    return {name: _chosen(stock, name, *pair) for name, pair in wanted.items()}


def unused_priors(stock: Stock) -> list[str]:
    """The priors that the stock file gives for parameters that its model does not have."""
    used = [*beliefs(stock)] if stock.kind != "none" else []
    used += ["maturity"] * ("D" in used)
    return [name for name, prior in stock.spec.priors if prior and not any(each.startswith(name) for each in used)]


def _state_space(stock: Stock) -> dict[str, tuple[Prior | None, Belief]]:
    given = stock.spec.priors
    wanted = {"early_sigma": (given.early_sigma, Belief("precision", 2, 0.5, 0))}
    if stock.ages and len(set(stock.ages.modelled)) > 1:
        wanted["D"] = (given.D, _CONCENTRATION)
    if stock.river or any(fishery.kind == "yearly" for fishery in stock.fisheries):
        wanted["harvest_rate"] = (given.harvest_rate, Belief("beta", 0.1, 0.1, 0, 1))
    if stock.river:
        return wanted
    for k, fishery in enumerate(stock.fisheries, 1):
        if fishery.kind in ("effort", "borrowed"):
            wanted[f"rate_mean_{k}"] = (given.rate_mean, Belief("uniform", lower=0, upper=1))
            wanted[f"rate_concentration_{k}"] = (given.rate_concentration, _CONCENTRATION)
        if fishery.kind == "borrowed":
            wanted[f"mortality_ratio_{k}"] = (fishery.spec.mortality_ratio, Belief("lognormal", 1, 0.2, 0))
    for k, index in enumerate(stock.indices, 1):
        known = Belief("lognormal", 1 / index.spec.expansion, 0.1, 0) if index.spec.expansion else _DETECTABILITY
        wanted[f"detectability_{k}"] = (index.spec.detectability, known)
        if index.spec.sigma or not index.series.cv:
            wanted[f"index_sigma_{k}"] = (index.spec.sigma, _COUNT_SIGMA)
    return wanted


def river_beliefs(stock: Stock) -> dict[str, Belief]:
    """The priors of the run reconstruction. Counts with the same index share one detectability and one error."""
    river = stock.river
    assert river
    wanted = {
        "run_sigma": (river.spec.run_sigma, _COUNT_SIGMA),
        "fork_sigma": (river.spec.fork_sigma, _COUNT_SIGMA),
    }
    for k, name in enumerate(river.indices, 1):
        members = [count.spec for count in river.counts if count.spec.index == name]
        wanted[f"detectability_{k}"] = (
            next((c.detectability for c in members if c.detectability), None),
            _DETECTABILITY,
        )
        wanted[f"index_sigma_{k}"] = (next((c.sigma for c in members if c.sigma), None), _COUNT_SIGMA)
    for k, count in enumerate(river.counts, 1):
        if not count.spec.index and not count.series.cv:
            wanted[f"count_sigma_{k}"] = (count.spec.sigma, _COUNT_SIGMA)
    return {name: _chosen(stock, name, *pair) for name, pair in wanted.items()}


def _chosen(stock: Stock, name: str, prior: Prior | None, default: Belief) -> Belief:
    if prior is None:
        return default
    family = prior.family or "uniform"
    floor = 0 if default is _CONCENTRATION or family in ("lognormal", "precision", "beta") else default.lower
    lower = max(floor, -INF if prior.lower is None else prior.lower)
    upper = min(1 if family == "beta" else default.upper, INF if prior.upper is None else prior.upper)
    if lower >= upper:
        raise InputError(f"{stock.origin}: the prior on {name} leaves it no possible value. Widen lower and upper.")
    first, second = [getattr(prior, key) for key in FAMILIES.get(family, ())] or (0.0, 1.0)
    return Belief(family, first, second, lower, upper, default=False)
