"""What moves a brood's productivity besides its spawners: its regime, and covariates."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean, pstdev

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.stock import Stock
from escgoal.stock.series import Covariate

# A covariate that only trends would count as no sample at all, and its long-run variance would have no bound.
_SMALLEST_SAMPLE = 8


def fitted_broods(stock: Stock) -> list[int]:
    """The brood years that the model gives a return."""
    if stock.kind == "brood-table":
        return [brood.year for brood in stock.fitted_pairs]
    assert stock.ages
    return stock.model_years[: -(stock.ages.modelled[0] // stock.step)]


def regimes(stock: Stock) -> list[list[int]]:
    """The fitted broods of each regime, the present one last. One with none, as in a shorter refit, is left out."""
    starts, found = sorted(stock.spec.model.regimes), dict[int, list[int]]()
    for year in fitted_broods(stock):
        found.setdefault(bisect_right(starts, year), []).append(year)
    return list(found.values())


@dataclass(frozen=True)
class CovariateScale:
    """Of the values for the fitted broods, in logs if the covariate is."""

    mean: float
    sd: float
    reference: float


def covariate_scale(stock: Stock, covariate: Covariate) -> CovariateScale:
    values = [covariate.values[year] for year in fitted_broods(stock) if year in covariate.values] or [0.0]
    reference = fmean(values) if covariate.reference is None else covariate.reference
    return CovariateScale(fmean(values), pstdev(values) or 1.0, reference)


def covariate_variance(stock: Stock, draws: Mapping[str, Floats]) -> Floats:
    """Over the fitted broods, of what the covariates that go on varying together add to ln R."""
    effects, departures, sds = _varying(stock, draws)
    covariance = departures @ departures.T / departures.shape[1]
    # A missing value varies as the others do, and on its own.
    np.fill_diagonal(covariance, sds**2)
    return np.sum(effects @ covariance * effects, axis=-1)


def covariate_correction(stock: Stock, draws: Mapping[str, Floats], rng: np.random.Generator) -> Floats:
    """What they add to the lognormal correction: half their variance, as the errors do.

    The broods are only a sample of the long run, so each draw takes a mean and a variance that the sample allows.
    Serial correlation makes it a smaller sample.
    """
    effects, departures, _ = _varying(stock, draws)
    added = np.median(effects.reshape(-1, len(departures)), axis=0) @ departures
    carried = max(float(added[1:] @ added[:-1] / (added @ added or 1.0)), 0.0)
    size = max(np.count_nonzero(added) * (1 - carried) / (1 + carried), _SMALLEST_SAMPLE)
    variance = covariate_variance(stock, draws)
    variance = variance * size / rng.chisquare(size - 1, variance.shape)
    return variance / 2 + np.sqrt(variance / size) * rng.standard_normal(variance.shape)


def _varying(stock: Stock, draws: Mapping[str, Floats]) -> tuple[Floats, Floats, Floats]:
    """Their coefficients on a last axis, their departures from the mean as (covariate, brood), and their SDs."""
    varying = {k: each for k, each in enumerate(stock.covariates, 1) if each.varies}
    scales, broods = [covariate_scale(stock, each) for each in varying.values()], fitted_broods(stock)
    departures = [
        [covariate.values.get(year, scale.mean) - scale.mean for year in broods]
        for covariate, scale in zip(varying.values(), scales, strict=True)
    ]
    effects = np.stack([draws[f"covariate_{k}"] for k in varying], axis=-1)
    return effects, np.array(departures), np.array([scale.sd for scale in scales])
