"""Yield at each escapement: as it was observed (the Markov table), and under a fitted form with its errors."""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.special import ndtr

from escgoal.analyses.classical.forms import Broods
from escgoal.analyses.model.posterior import spawner_share
from escgoal.problems import InputError
from escgoal.spec.analyses import Simulation
from escgoal.stock import Stock

_FEWEST_IN_TOP_INTERVAL = 3
_MOST_STEPS = 200


@dataclass(frozen=True)
class Interval:
    lower: float
    upper: float | None
    n: int
    spawners: float
    returns: float
    returns_per_spawner: float
    mean_yield: float
    yield_range: tuple[float, float]


def round_step(size: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that is at least this size."""
    power = 10.0 ** math.floor(math.log10(max(size, 1)))
    return next(multiple * power for multiple in (1, 2, 5, 10) if multiple * power >= size)


def _checked_step(stock: Stock, step: float | None, largest: float, wanted: int) -> float:
    if step and not 1 < largest / step <= _MOST_STEPS:
        raise InputError(
            f"{stock.origin}: a width or step of {step:,.0f} does not suit escapements of up to {largest:,.0f}. "
            f"Try {round_step(largest / wanted):,.0f}."
        )
    return step or round_step(largest / wanted)


def markov_table(stock: Stock, width: float | None) -> list[Interval]:
    """Intervals overlap by half. The top one is open, and starts where it still holds three broods."""
    pairs = sorted((brood.spawners or 0, brood.recruits or 0) for brood in stock.pairs)
    half, share = _checked_step(stock, width, pairs[-1][0], 7) / 2, spawner_share(stock)
    top = int(pairs[-_FEWEST_IN_TOP_INTERVAL][0] // half)
    intervals = []
    for start in range(top + 1):
        lower, upper = start * half, None if start == top else (start + 2) * half
        if inside := [(s, r) for s, r in pairs if lower <= s < (upper or math.inf)]:
            yields = [r - s / share for s, r in inside]
            spawners, returns, ratio = (
                fmean(values) for values in zip(*((s, r, r / s) for s, r in inside), strict=True)
            )
            intervals.append(
                Interval(lower, upper, len(inside), spawners, returns, ratio, fmean(yields), (min(yields), max(yields)))
            )
    return intervals


@dataclass(frozen=True)
class Policy:
    """Escapement held at `spawners`, or alternating between that and `other`. Yields are for each brood."""

    spawners: float
    other: float
    mean_yield: float
    cv: float | None
    risk: float


@dataclass(frozen=True)
class YieldRisk:
    form: str
    yield_floor: float
    accepted_risk: float
    constant: list[Policy]
    alternating: list[Policy]

    @property
    def peak(self) -> Policy:
        return max(self.constant, key=lambda policy: policy.mean_yield)

    @property
    def safest(self) -> Policy:
        return min(self.constant, key=lambda policy: policy.risk)

    @property
    def best_alternating(self) -> Policy:
        return max(self.alternating, key=lambda policy: policy.mean_yield)

    @property
    def range(self) -> tuple[float, float] | None:
        safe = [policy.spawners for policy in self.constant if policy.risk < self.accepted_risk]
        return (min(safe), max(safe)) if safe else None


def yield_risk(stock: Stock, keys: Simulation) -> YieldRisk:
    """With escapement fixed, each return is lognormal, so the figures of an endless simulation have a closed form."""
    broods = Broods(stock)
    fit, share = broods.fit(keys.form), spawner_share(stock)
    largest = broods.unit * float(broods.spawners.max())
    step = _checked_step(stock, keys.step, largest, 28)
    levels = step * np.arange(1, math.ceil(largest / step) + 1)

    def policy(one: float, other: float) -> Policy:
        spawners = np.array([one, other])
        returns = broods.mean_return(fit, spawners, spawners[::-1])
        yields = returns - spawners / share
        variance = np.mean(returns**2 * np.expm1(fit.sigma**2)) + yields.var()
        risk = ndtr((np.log((keys.yield_floor + spawners / share) / returns) + fit.sigma**2 / 2) / fit.sigma)
        mean = float(yields.mean())
        return Policy(one, other, mean, float(np.sqrt(variance)) / mean if mean > 0 else None, float(risk.mean()))

    every = math.ceil(len(levels) / 14)
    coarse = levels[every - 1 :: every].tolist()
    return YieldRisk(
        keys.form,
        keys.yield_floor,
        keys.risk,
        [policy(level, level) for level in levels.tolist()],
        [policy(one, other) for one in coarse for other in coarse if other <= one],
    )
