"""Two estimates of S_MSY that need no spawner-recruit series."""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from escgoal.analyses.arrays import Estimate, estimate
from escgoal.analyses.curves import Ricker, corrected
from escgoal.spec import analyses as keys
from escgoal.stock import Stock

# Liermann et al. (2010), stream-type Chinook salmon: centre, scale and degrees of freedom of each Student's t.
_INTERCEPT = (9.06814, 0.11478, 19.6)
_SLOPE = (0.67462, 0.04819, 15.3)
_NEW_RIVER = (0.0, 0.29662, 8.8)
_LN_ALPHA = (1.45468, 0.19769, 5.6)
_CENTRAL_AREA_KM2 = 1502.6
_DRAWS = 200_000


@dataclass(frozen=True)
class AssumedProductivity:
    """No reference points exist where this productivity could not sustain the average harvest."""

    ln_alpha: float
    S_msy: float | None = None
    S_eq: float | None = None
    range_90: tuple[float, float] | None = None


@dataclass(frozen=True)
class Equilibrium:
    years: list[int]
    escapement: float
    harvest: float
    cases: list[AssumedProductivity]


def equilibrium(stock: Stock, asked: keys.Equilibrium) -> Equilibrium:
    """The Ricker curve of each assumed productivity that passes through the average escapement and run."""
    first, last = asked.years or (0, 9999)
    harvests = {year: harvest for year, harvest in stock.calendar.harvest.items() if first <= year <= last}
    escapement = asked.escapement or fmean(stock.calendar.spawners.values[year] for year in harvests)
    harvest = fmean(harvests.values()) if asked.harvest is None else asked.harvest
    stray_share = fmean(map(stock.hatchery.share_in, harvests or stock.years)) if stock.hatchery else 0.0
    cases = []
    for ln_alpha in asked.ln_alpha:
        beta = (ln_alpha - math.log1p(harvest / escapement - stray_share)) / escapement
        if beta <= 0:
            cases.append(AssumedProductivity(ln_alpha))
            continue
        curve = Ricker.single(ln_alpha, beta)
        low, high = curve.yield_range(0.9)
        cases.append(AssumedProductivity(ln_alpha, float(curve.S_msy), float(curve.S_eq), (float(low), float(high))))
    given = asked.escapement is not None and asked.harvest is not None
    return Equilibrium([] if given else sorted(harvests), escapement, harvest, cases)


@dataclass(frozen=True)
class Watershed:
    area_km2: float
    small_fish_share: float
    sigma: float
    S_eq: Estimate
    S_msy: Estimate


def watershed(asked: keys.Watershed, sigma: float, seed: int) -> Watershed:
    """`sigma` is the total process SD, for the lognormal correction."""
    rng = np.random.default_rng(seed)
    intercept, slope, river, ln_alpha = (
        centre + scale * rng.standard_t(degrees, _DRAWS)
        for centre, scale, degrees in (_INTERCEPT, _SLOPE, _NEW_RIVER, _LN_ALPHA)
    )
    capacity = (1 - asked.small_fish_share) * np.exp(
        intercept + slope * np.log(asked.area_km2 / _CENTRAL_AREA_KM2) + river
    )
    productivity = np.maximum(corrected(ln_alpha, sigma), 1e-6)
    optimum = Ricker(productivity, productivity / capacity).S_msy
    return Watershed(asked.area_km2, asked.small_fish_share, sigma, estimate(capacity), estimate(optimum))
