"""The health check that every fit gets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.diagnostics.mixing import Mixing, mixing_of

LARGEST_RHAT = 1.01
SMALLEST_ESS = 400
LARGEST_DIVERGENT_SHARE = 0.001

_BATCHES = 10
_SUSPECTS = 8


@dataclass(frozen=True)
class Fault:
    check: Literal["rhat", "ess", "divergences", "mode"]
    parameter: str | None
    value: float


@dataclass(frozen=True)
class Health:
    """`yearly` holds the least well mixed of the yearly estimates, under names such as spawners_2017.

    `second_mode` names a parameter in which a restarted chain had found a plausible region that no other reached.
    """

    mixing: dict[str, Mixing]
    divergences: int
    chains: int
    draws: int
    attempts: int = 1
    yearly: dict[str, Mixing] = field(default_factory=dict)
    restarted_chains: int = 0
    second_mode: str | None = None
    stopped_early: bool = False

    @property
    def worst_rhat(self) -> tuple[float, str]:
        return max((_or(mixing.rhat, math.inf), name) for name, mixing in (self.mixing | self.yearly).items())

    @property
    def worst_ess(self) -> tuple[float, str]:
        return min((min(_or(m.ess, 0), _or(m.tail_ess, 0)), name) for name, m in (self.mixing | self.yearly).items())

    @property
    def faults(self) -> list[Fault]:
        (rhat, unmixed), (ess, scarce) = self.worst_rhat, self.worst_ess
        failed = [
            (rhat > LARGEST_RHAT, Fault("rhat", unmixed, rhat)),
            (ess < SMALLEST_ESS, Fault("ess", scarce, ess)),
            (self.divergences > LARGEST_DIVERGENT_SHARE * self.draws, Fault("divergences", None, self.divergences)),
            (self.second_mode is not None, Fault("mode", self.second_mode, 0)),
        ]
        return [fault for fails, fault in failed if fails]

    @property
    def converged(self) -> bool:
        return not self.faults


def _or(value: float, if_nan: float) -> float:
    return if_nan if math.isnan(value) else value


def check(
    parameters: Mapping[str, Floats], divergences: int, attempts: int = 1, yearly: Mapping[str, Floats] | None = None
) -> Health:
    """Rank-normalised R-hat, and bulk and tail ESS, of each (chain, draw) array."""
    chains, draws = next(iter(parameters.values())).shape
    mixing = {name: mixing_of(values) for name, values in parameters.items()}
    suspects = {name: mixing_of(yearly[name]) for name in _least_mixed(yearly)} if yearly else {}
    return Health(mixing, divergences, chains, chains * draws, attempts, suspects)


def _least_mixed(quantities: Mapping[str, Floats]) -> list[str]:
    """The few of hundreds that are worth the full check, which would otherwise take longer than the fit.

    They are those whose centre, spread or tails differ most between half chains, which is what R-hat sees, or
    between short batches, which is what the ESS sees.
    """
    names, values = list(quantities), np.stack(list(quantities.values()))
    length = values.shape[2] // _BATCHES
    values = values[..., : length * _BATCHES]
    if not length or not np.isfinite(values).all():
        return names
    ordered = np.sort(values.reshape(len(names), -1), axis=1)
    cuts = [ordered[:, int(share * ordered.shape[1]), None, None] for share in (0.05, 0.25, 0.5, 0.75, 0.95)]
    under = [(values <= cut).reshape(len(names), -1, length).mean(axis=2) for cut in cuts]
    # Each is the share of a batch in some region, over the SD of one draw's being there.
    tail, half = math.sqrt(0.05 * 0.95), 0.5
    shares = np.stack([under[0] / tail, under[2] / half, (under[3] - under[1]) / half, under[4] / tail])
    halves = shares.reshape(*shares.shape[:2], -1, _BATCHES // 2).mean(axis=3)
    scores = [each.var(axis=2).max(axis=0) for each in (shares, halves)]
    return [names[i] for i in sorted({int(i) for score in scores for i in np.argsort(-score)[:_SUSPECTS]})]
