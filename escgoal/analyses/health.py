"""The health check that every fit gets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from escgoal.analyses.arrays import Floats

LARGEST_RHAT = 1.01
SMALLEST_ESS = 400
LARGEST_DIVERGENT_SHARE = 0.001


@dataclass(frozen=True)
class Mixing:
    rhat: float
    ess: float
    tail_ess: float


@dataclass(frozen=True)
class Fault:
    check: Literal["rhat", "ess", "divergences"]
    parameter: str | None
    value: float


@dataclass(frozen=True)
class Health:
    mixing: dict[str, Mixing]
    divergences: int
    chains: int
    draws: int
    attempts: int = 1

    @property
    def worst_rhat(self) -> tuple[float, str]:
        return max((_or(mixing.rhat, math.inf), name) for name, mixing in self.mixing.items())

    @property
    def worst_ess(self) -> tuple[float, str]:
        return min((min(_or(m.ess, 0), _or(m.tail_ess, 0)), name) for name, m in self.mixing.items())

    @property
    def faults(self) -> list[Fault]:
        (rhat, unmixed), (ess, scarce) = self.worst_rhat, self.worst_ess
        failed = [
            (rhat > LARGEST_RHAT, Fault("rhat", unmixed, rhat)),
            (ess < SMALLEST_ESS, Fault("ess", scarce, ess)),
            (self.divergences > LARGEST_DIVERGENT_SHARE * self.draws, Fault("divergences", None, self.divergences)),
        ]
        return [fault for fails, fault in failed if fails]

    @property
    def converged(self) -> bool:
        return not self.faults


def _or(value: float, if_nan: float) -> float:
    return if_nan if math.isnan(value) else value


def check(parameters: Mapping[str, Floats], divergences: int, attempts: int = 1) -> Health:
    """Rank-normalised R-hat, and bulk and tail ESS, of each (chain, draw) array."""
    chains, draws = next(iter(parameters.values())).shape
    mixing = {name: _mixing(values) for name, values in parameters.items()}
    return Health(mixing, divergences, chains, chains * draws, attempts)


def _mixing(values: Floats) -> Mixing:
    from arviz_stats.base import array_stats

    if not np.isfinite(values).all() or np.ptp(values) == 0:
        return Mixing(math.nan, math.nan, math.nan)
    with np.errstate(all="ignore"):
        return Mixing(
            float(array_stats.rhat(values, method="rank")),
            float(array_stats.ess(values, method="bulk")),
            float(array_stats.ess(values, method="tail", prob=(0.05, 0.95))),
        )
