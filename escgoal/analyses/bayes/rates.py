"""The prior on a fishery's yearly harvest rates."""

from typing import Self

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import logsumexp

from escgoal.analyses.bayes.building_blocks import Array, Parameter, factor, part
from escgoal.analyses.model.priors import RATE_LEVEL_MEAN, RATE_LEVEL_SD, RATE_SHIFT_CHANCE, Belief

# No level lasts longer than this, which keeps a gradient's cost in step with the years.
_LONGEST_PERIOD = 56


@part
class SharedRates:
    """What a fishery holds steady is normal about a level, with an estimated SD. In any year the level may shift.

    That is (1 + b) ln H - (1 - b) ln S, where H is the harvest, S the fish that pass, and b the estimated steadiness
    of the catch. At 0 it is the logit rate, at 1 the catch, and at -1 the escapement. H and S are taken relative to
    the typical run, so this prior says nothing of how many fish there are.

    The levels and the years of the shifts are summed out, as in a product partition model (Barry and Hartigan 1992).
    A closed year takes no part.
    """

    sigma: Parameter
    steadiness: Parameter
    fished_first: Array
    fished_years: Array

    @classmethod
    def of(cls, sigma: Belief, steadiness: Belief, fished: Array) -> Self:
        order = np.argsort(~fished, kind="stable")
        return cls(Parameter.of(sigma, 0.5), Parameter.of(steadiness, 0.0), order, np.int64(fished.sum()))

    def __call__(self, number: int, log_rate: Array, log_survival: Array, log_fish: Array) -> None:
        """Adds the log density of the logits, given the fish that reach the fishery."""
        name, counted = f"rates {number}", jnp.arange(len(log_rate)) < self.fished_years
        sigma, b = self.sigma(f"rate_sigma_{number}"), self.steadiness(f"catch_steadiness_{number}")
        log_rate, log_survival, sizes = (each[self.fished_first] for each in (log_rate, log_survival, log_fish))
        sizes -= jnp.sum(jnp.where(counted, sizes, 0.0)) / jnp.maximum(self.fished_years, 1)
        held = (1 + b) * (log_rate + sizes) - (1 - b) * (log_survival + sizes)
        factor(f"{name} to logit", jnp.log1p(b * (1 - 2 * jnp.exp(log_rate))), counted)
        departures = jnp.where(counted, held - RATE_LEVEL_MEAN, 0.0) / sigma
        factor(f"{name} scatter", -0.5 * departures**2 - jnp.log(sigma), counted)
        factor(f"{name} levels", _log_partitions(departures, sigma), jnp.arange(len(counted)) == self.fished_years - 1)


@part
class IndependentRates:
    """One beta prior for every year."""

    a: Array
    b: Array
    fished: Array

    def __call__(self, number: int, log_rate: Array, log_survival: Array, log_fish: Array) -> None:
        factor(f"rates {number} prior", self.a * log_rate + self.b * log_survival, self.fished)


RatePrior = SharedRates | IndependentRates


def rate_prior(beliefs: dict[str, Belief], number: int, fished: Array) -> RatePrior:
    """With neither belief the rates came from a reconstruction, whose prior they already bear, and this one is flat."""
    if sigma := beliefs.get(f"rate_sigma_{number}"):
        return SharedRates.of(sigma, beliefs[f"catch_steadiness_{number}"], fished)
    stated = beliefs.get("harvest_rate")
    return IndependentRates(*map(np.float64, (stated.first, stated.second) if stated else (0, 0)), fished)  # type: ignore[call-arg]


def _log_partitions(departures: Array, sigma: Array) -> Array:
    """For each year, the log of the sum over all ways of cutting the years so far into periods.

    A period of n years whose departures sum to s, with its level integrated out, multiplies the density by
    exp(s^2 / 2(n + r)) sqrt(r / (n + r)), where r is the ratio of the yearly variance to that of levels.
    """
    lengths = jnp.arange(1, min(len(departures), _LONGEST_PERIOD) + 1)
    ratio = (sigma / RATE_LEVEL_SD) ** 2
    gain = 0.5 / (lengths + ratio)
    cost = np.log(RATE_SHIFT_CHANCE / (1 - RATE_SHIFT_CHANCE)) - 0.5 * jnp.log1p(lengths / ratio)

    def year(state: tuple[Array, Array], departure: Array) -> tuple[tuple[Array, Array], Array]:
        """Entry k of each array is for the period that began k years ago."""
        before, sums = state
        sums = jnp.pad(sums[:-1], (1, 0)) + departure
        total = logsumexp(before + gain * sums**2 + cost)
        return (jnp.concatenate([total[None], before[:-1]]), sums), total

    start = (jnp.where(lengths == 1, 0.0, -1e300), jnp.zeros(len(lengths)))
    return jax.lax.scan(year, start, departures)[1]
