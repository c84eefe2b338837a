"""Goals from the percentiles of past escapements."""

import re
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from escgoal.analyses.model.requirements import FEWEST_COUNTS
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, SPAWNERS

HEAVY_HARVEST = 0.4
# Clark et al. (2014), Bue and Hasbrouck, and the Chinook Technical Committee (1999) all part contrast here.
LOW_CONTRAST, HIGH_CONTRAST = 4, 8

Tier = Literal["1", "2", "3", "heavily fished"]


@dataclass(frozen=True)
class Percentiles:
    """Clark et al. (2014), and the older tiers of Bue and Hasbrouck."""

    years: list[int]
    contrast: float
    zeros: bool
    measurement_error: Literal["high", "low"]
    error_assumed: bool
    harvest_rate: float | None
    tier: Tier
    tier_percents: tuple[int, int]
    percents: tuple[int, int]
    range: tuple[float, float]
    exploited: bool
    older_percents: tuple[int, int]
    older_range: tuple[float, float]

    @property
    def too_little_contrast(self) -> bool:
        return self.contrast < LOW_CONTRAST and self.measurement_error == "high"

    @property
    def advised(self) -> bool:
        return self.tier != "heavily fished" and not self.too_little_contrast


def percentiles(stock: Stock, modelled_rate: float | None = None) -> Percentiles | None:
    counts = {year: count for year, count in stock.counts(stock.units).values.items() if stock.modelled(year)}
    values = np.array(list(counts.values()))
    if np.count_nonzero(values) < FEWEST_COUNTS:
        return None
    keys = stock.spec.analysis.percentile
    contrast = float(values.max() / values[values > 0].min())
    stated = (keys and keys.measurement_error) or _error_of(stock)
    error = stated or "high"
    rate = keys.harvest_rate if keys and keys.harvest_rate is not None else modelled_rate or _harvest_rate(stock)
    heavy = rate is not None and rate >= HEAVY_HARVEST
    tier: Tier = "heavily fished" if heavy else _tier(contrast, error)
    usual = {"1": (20, 60), "2": (15, 65), "3": (5, 65), "heavily fished": (25, 75)}[tier]
    percents = keys.percentiles if keys and keys.percentiles else usual
    exploited = keys.exploited if keys and keys.exploited is not None else heavy
    older = _older_percents(contrast, exploited=exploited)
    low, high, older_low, older_high = np.percentile(values, [*percents, *older]).tolist()
    zeros = bool(values.min() == 0)
    return Percentiles(
        sorted(counts),
        contrast,
        zeros,
        error,
        not stated,
        rate,
        tier,
        usual,
        percents,
        (low, high),
        exploited,
        older,
        (older_low, older_high),
    )


def _tier(contrast: float, error: str) -> Tier:
    if contrast <= HIGH_CONTRAST:
        return "3"
    return "1" if error == "high" else "2"


def _older_percents(contrast: float, *, exploited: bool) -> tuple[int, int]:
    if contrast < LOW_CONTRAST:
        return 15, 100
    if contrast <= HIGH_CONTRAST:
        return 15, 85
    return (25, 75) if exploited else (15, 75)


def _error_of(stock: Stock) -> Literal["high", "low"] | None:
    method = stock.units
    if method in (SPAWNERS, FEMALES):
        method = (stock.spec.escapement.method if stock.spec.escapement else None) or ""
    if re.search(r"aerial|foot|survey|helicopter|peak", method, re.IGNORECASE):
        return "high"
    return "low" if re.search(r"weir|tower|sonar", method, re.IGNORECASE) else None


def _harvest_rate(stock: Stock) -> float | None:
    """From calendar years if there are harvests; else from the broods, whose surplus was what could be caught."""
    if rates := [rate for year, rate in stock.calendar.harvest_rate.items() if stock.modelled(year)]:
        return fmean(rates)
    if stock.pairs and stock.model_units == SPAWNERS:
        returned = sum(brood.recruits or 0 for brood in stock.pairs)
        escaped = sum((brood.spawners or 0) - stock.calendar.strays.get(brood.year, 0) for brood in stock.pairs)
        return max(1 - escaped / returned, 0.0)
    return None
