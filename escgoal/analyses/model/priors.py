"""The priors of a fit: the stock file's where it gives them, and defaults that suit a stock of any size."""

import math
from dataclasses import dataclass
from statistics import geometric_mean, median

import numpy as np

from escgoal.analyses.arrays import Floats, log_sd
from escgoal.analyses.curves import CURVES
from escgoal.analyses.model.observed_series import count_sigma_name, index_sigma_name, pair_series
from escgoal.analyses.model.productivity_shifts import covariate_scale
from escgoal.problems import InputError
from escgoal.spec.keys import FAMILIES, Prior
from escgoal.stock import Stock
from escgoal.stock.series import Fishery, Index, Series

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

    @property
    def typical(self) -> float | None:
        """A positive value near the middle, where the family has an obvious one."""
        middles = {"normal": self.first, "lognormal": self.first, "uniform": (self.lower + self.upper) / 2}
        middle = self.first / (self.first + self.second) if self.family == "beta" else middles.get(self.family, 0.0)
        return middle if 0 < middle < INF else None

    def density(self, x: Floats) -> Floats:
        from scipy import stats

        a, b = self.first, self.second
        if self.family in ("precision", "concentration", "uniform"):
            unscaled = {
                "precision": lambda: stats.gamma(a, scale=1 / b).pdf(x**-2.0) * 2 * x**-3.0,
                "concentration": lambda: 0.5 * (self.lower or 1) ** 0.5 * x**-1.5,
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


# By parameter: the stock file's prior, if it gives one, and the default.
Wanted = dict[str, tuple[Prior | None, Belief]]

# The level about which logit harvest rates scatter: 90% of levels lie between rates of 0.01 and 0.91.
RATE_LEVEL_MEAN, RATE_LEVEL_SD = -1.0, 2.0
# About one lasting shift in a long series.
RATE_SHIFT_CHANCE = 0.02
# Far beyond any real fishery's, so that it bounds catchability in any units and never binds.
_GREATEST_MORTALITY = 100

_COUNT_SIGMA = Belief("precision", 0.1, 0.1, lower=0)
_PROCESS_SIGMA = Belief("precision", 0.01, 0.01, lower=0)
# An SD among years, in logs or logits: 90% of this prior lies between 0.18 and 1.4.
_SPREAD = Belief("precision", 1, 0.1, lower=0)
# From a fishery that holds the escapement steady, through a steady rate at 0, to a steady catch.
_STEADINESS = Belief("uniform", lower=-1, upper=1)
# With no age samples nothing in the data bounds D, so it is held near the values of sampled stocks.
_ASSUMED_AGES_D = Belief("lognormal", 30, 0.5, 0)
_ASSUMED_AGES_WEIGHT = 100
_WHOLE_BETA = Belief("beta", 1, 1, 0, 1)


def typical_spawners(stock: Stock) -> float:
    """A crude figure in the data's own units, which the default prior on beta is scaled by."""
    if stock.kind == "brood-table":
        return median(brood.spawners or 0 for brood in stock.fitted_pairs)
    known = _typical_of_first(stock, stock.calendar.spawners, *stock.direct_counts)
    indexed = (size / rough_detectability(stock, i) for i in stock.indices if (size := _typical(stock, i.series)))
    return known or next(indexed, None) or (stock.river and _typical(stock, stock.river.counted)) or 1.0


def rough_detectability(stock: Stock, index: Index) -> float:
    """The index's usual count over that of spawners, or failing that the middle of its prior."""
    direct = _typical_of_first(stock, stock.calendar.counted, *stock.direct_counts)
    if direct and (counted := _typical(stock, index.series)):
        return counted / direct
    if index.spec.detectability:
        return _chosen(stock, "detectability", index.spec.detectability, _vague_detectability(1)).typical or 0.5
    return 1 / (index.spec.expansion or 1)


def greatest_catchability(stock: Stock, fishery: Fishery) -> float:
    return _GREATEST_MORTALITY / (_typical(stock, Series(fishery.effort)) or 1.0)


def _typical(stock: Stock, series: Series) -> float | None:
    values = [value for year, value in series.positive.items() if stock.modelled(year)]
    return geometric_mean(values) if values else None


def _typical_of_first(stock: Stock, *choices: Series) -> float | None:
    return next(filter(None, (_typical(stock, series) for series in choices)), None)


def _vague_detectability(centre: float) -> Belief:
    """Centred on the data's own ratio, since an index may be in any units. Its log SD is 4."""
    return Belief("lognormal", centre, math.sqrt(math.expm1(4**2)), lower=0)


def _concentration(lower: float = 1.0) -> Belief:
    return Belief("concentration", lower=lower)


def beliefs(stock: Stock) -> dict[str, Belief]:
    """The priors of the spawner-recruit model, by parameter."""
    given, model = stock.spec.priors, stock.spec.model
    wanted = {
        "ln_alpha": (given.ln_alpha, Belief("normal", 1, 2)),
        "beta": (given.beta, _default_beta(model.curve, typical_spawners(stock))),
        "sigma": (given.sigma, _PROCESS_SIGMA),
    }
    if model.errors == "ar1":
        wanted["phi"] = (given.phi, Belief("uniform", lower=-1, upper=1))
    if model.errors == "random-walk":
        wanted["walk_sigma"] = (given.walk_sigma, Belief("normal", 0, 0.3, 0))
    for k, covariate in enumerate(stock.covariates, 1):
        wanted[f"covariate_{k}"] = (covariate.spec.prior, Belief("normal", 0, 1 / covariate_scale(stock, covariate).sd))
    if stock.kind == "state-space":
        wanted |= _state_space(stock)
    elif pair_series(stock)["escapement"].cv:
        wanted["spawner_sigma"] = (None, _SPREAD)
    return {name: _chosen(stock, name, *pair) for name, pair in wanted.items()}


def _default_beta(curve: str, typical: float) -> Belief:
    match curve:
        case "beverton-holt":
            # A flat prior would favour ever larger alpha, because only their ratio is well known.
            return Belief("lognormal", 1 / typical, 20, 0)
        case "hockey-stick":
            # This is half-normal on the bend, 1 / beta, with an SD of twice the typical escapement. It is flat where
            # the bend lies under every escapement, and so does not draw a goal toward zero.
            return Belief("precision", 0.5, 1 / (8 * typical**2), 0)
    return Belief("normal", 0, 10 / typical ** CURVES[curve].power, 0)


def unused_priors(stock: Stock) -> list[str]:
    """The priors that the stock file gives for parameters that its model does not have."""
    used = [*beliefs(stock)] if stock.kind != "none" else []
    used += [*river_beliefs(stock)] if stock.river and stock.kind == "state-space" else []
    if "D" in used:
        used.append("maturity")
    return [name for name, prior in stock.spec.priors if prior and not any(each.startswith(name) for each in used)]


def _state_space(stock: Stock) -> Wanted:
    given = stock.spec.priors
    wanted = {"early_sigma": (given.early_sigma, Belief("precision", 2, 0.5, 0))}
    if stock.ages and len(set(stock.ages.modelled)) > 1:
        wanted["D"] = (given.D, _ASSUMED_AGES_D if stock.ages.assumed else _concentration())
    if stock.spec.model.maturity == "trend":
        wanted["maturity_slope"] = (None, Belief("normal", 0, 0.5))
    if given.harvest_rate and (stock.river or any(fishery.kind == "yearly" for fishery in stock.fisheries)):
        wanted["harvest_rate"] = (given.harvest_rate, _WHOLE_BETA)
    if stock.spec.reconstruction:
        return wanted
    for k, fishery in enumerate(stock.fisheries, 1):
        if fishery.kind == "yearly" and not given.harvest_rate:
            wanted |= _shared_rates(stock, k)
        if fishery.kind in ("effort", "borrowed"):
            ceiling = greatest_catchability(stock, fishery) if fishery.kind == "effort" else 1.0
            wanted[f"rate_mean_{k}"] = (given.rate_mean, Belief("uniform", lower=0, upper=ceiling))
            wanted[f"rate_concentration_{k}"] = (given.rate_concentration, _concentration(1 / ceiling))
        if fishery.kind == "borrowed":
            wanted[f"mortality_ratio_{k}"] = (fishery.spec.mortality_ratio, Belief("lognormal", 1, 0.2, 0))
    for k, index in enumerate(stock.indices, 1):
        known = _vague_detectability(rough_detectability(stock, index))
        if index.spec.expansion:
            known = Belief("lognormal", 1 / index.spec.expansion, 0.1, 0)
        wanted[f"detectability_{k}"] = (index.spec.detectability, known)
        _add_count_sigma(wanted, index_sigma_name(stock, index), index.spec.sigma)
    return wanted


def _add_count_sigma(wanted: Wanted, name: str | None, stated: Prior | None) -> None:
    """Of the counts that share an error, the first to state a prior gives it."""
    if name and not wanted.get(name, (None,))[0]:
        wanted[name] = (stated, _COUNT_SIGMA)


def _shared_rates(stock: Stock, number: int) -> Wanted:
    given = stock.spec.priors
    return {
        f"rate_sigma_{number}": (given.rate_sigma, _SPREAD),
        f"catch_steadiness_{number}": (given.catch_steadiness, _STEADINESS),
    }


def maturity_weights(stock: Stock) -> list[float]:
    """The Dirichlet prior on the mean shares by age. Assumed shares count as a sample of 100 fish."""
    ages = stock.ages
    assert ages
    if stock.spec.priors.maturity:
        return stock.spec.priors.maturity
    if ages.assumed:
        return [max(_ASSUMED_AGES_WEIGHT * share, 1.0) for share in ages.pooled(next(iter(ages.shares)))]
    return [1.0] * (ages.modelled[1] - ages.modelled[0] + 1)


def river_beliefs(stock: Stock) -> dict[str, Belief]:
    """The priors of the run reconstruction. Counts with the same index share one detectability."""
    river = stock.river
    assert river
    wanted = {
        "run_sigma": (river.spec.run_sigma, _COUNT_SIGMA),
        "fork_sigma": (river.spec.fork_sigma, _COUNT_SIGMA),
    }
    if river.spec.harvest_rate:
        wanted["harvest_rate"] = (river.spec.harvest_rate, _WHOLE_BETA)
    else:
        for k in (k for k, reach in enumerate(river.reaches, 1) if reach.harvest is not None):
            wanted |= _shared_rates(stock, k)

    def size(index: str | None) -> float:
        sizes = [each for c in river.counts if c.spec.index == index and (each := _typical(stock, c.series))]
        return geometric_mean(sizes or [1.0])

    for k, name in enumerate(river.indices, 1):
        members = [count.spec for count in river.counts if count.spec.index == name]
        stated = next((c.detectability for c in members if c.detectability), None)
        wanted[f"detectability_{k}"] = (stated, _vague_detectability(size(name) / size(None)))
    for count in river.counts:
        _add_count_sigma(wanted, count_sigma_name(river, count), count.spec.sigma)
    return {name: _chosen(stock, name, *pair) for name, pair in wanted.items()}


def _chosen(stock: Stock, name: str, prior: Prior | None, default: Belief) -> Belief:
    if prior is None:
        return default
    family = prior.family or "uniform"
    floor = 0 if default.family == "concentration" or family in ("lognormal", "precision", "beta") else default.lower
    lower = max(floor, -INF if prior.lower is None else prior.lower)
    upper = min(1 if family == "beta" else default.upper, INF if prior.upper is None else prior.upper)
    if lower >= upper:
        raise InputError(f"{stock.origin}: the prior on {name} leaves it no possible value. Widen lower and upper.")
    first, second = [getattr(prior, key) for key in FAMILIES.get(family, ())] or (0.0, 1.0)
    return Belief(family, first, second, lower, upper, default=False)
