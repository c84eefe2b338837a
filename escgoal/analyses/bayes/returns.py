"""Each brood's recruits and the ages at which they return."""

from typing import Self

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax.scipy.special import gammaln

from escgoal.analyses.bayes.building_blocks import (
    Array,
    Parameter,
    computable,
    factor,
    latent,
    log_normal,
    part,
    static,
)
from escgoal.analyses.bayes.timeline import Timeline
from escgoal.analyses.model.priors import maturity_weights
from escgoal.analyses.model.productivity_shifts import fitted_broods


def log_total(by_age: Array) -> Array:
    """The log of the sum over ages. Numbers of fish cannot overflow, so nothing is subtracted first."""
    return jnp.log(sum(jnp.exp(row) for row in by_age))


def by_year(by_brood: Array) -> Array:
    """From (age, brood) to (age, year)."""
    ages, broods = by_brood.shape
    return jnp.stack([by_brood[a, ages - 1 - a : broods - a] for a in range(ages)])


@part
class MaturityTrend:
    """Each age's mean share changes steadily among broods, on the log scale. `decades` is 0 at the middle brood."""

    slope_sd: Array
    decades: Array
    span: Array

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        first, *_, last = fitted_broods(timeline.stock)
        decades = (np.minimum(timeline.brood_years, last) - (first + last) / 2) / 10
        return cls(np.float64(timeline.beliefs["maturity_slope"].second), decades, np.float64((last - first) / 10))

    def __call__(self, weights: Array) -> Array:
        """Log mean shares as (age, brood), from their log weights at the middle brood."""
        slopes = latent("maturity slopes", weights.shape)
        factor("maturity slopes prior", -0.5 * (slopes / self.slope_sd) ** 2)
        first, last = (jax.nn.softmax(weights + slopes * end * self.span) for end in (-0.5, 0.5))
        numpyro.deterministic("maturity_first", first)
        numpyro.deterministic("mean_age_trend", jnp.sum((last - first) * jnp.arange(len(weights))) / self.span)
        drifted = weights[:, None] + slopes[:, None] * self.decades
        return drifted - log_total(drifted)


@part
class Maturity:
    """Dirichlet ages at return, with mean `maturity` and concentration D."""

    concentration: Parameter
    trend: MaturityTrend | None
    prior: Array
    guess: Array
    aged: Array
    composition: Array
    run_precision: Array

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        return cls(
            Parameter.of(timeline.beliefs["D"], 30.0),
            MaturityTrend.of(timeline) if timeline.stock.spec.model.maturity == "trend" else None,
            np.array(maturity_weights(timeline.stock)),
            timeline.maturity,
            timeline.by_brood(timeline.aged),
            timeline.composition,
            timeline.run_precision,
        )

    def __call__(self, log_size: Array, used: Array) -> Array:
        """Log fish as (age, brood), for broods of about this size."""
        ages, broods = self.aged.shape
        D = computable(self.concentration("D"))
        weights = jnp.log(self.guess) + jnp.pad(latent("maturity free", (ages - 1,)), (1, 0))
        log_mean = (weights - log_total(weights))[:, None]
        factor("maturity prior", self.prior[:, None] * log_mean)
        if self.trend:
            log_mean = self.trend(weights)
        mean = jnp.exp(log_mean)
        numpyro.deterministic("maturity", mean[:, -1])

        # Each cell moves on the scale that its prior and its age count leave it, so there is no funnel in D.
        # The weighted mean over ages drops out of the model and is given a normal density of its own.
        scale = jax.lax.rsqrt(D * mean + self.aged / 2 + 0.25)
        shift = scale * latent("brood maturity free", (ages, broods), used)
        common = sum(row for row in mean * shift)
        spread = jnp.sqrt(sum(row**2 for row in mean * scale))
        factor("maturity scaling", sum(row for row in jnp.log(scale)) + log_normal(common, 0.0, spread), used)
        cells = self._straightened(log_size + log_mean + shift - common, D)

        gamma = D * mean
        log_shares = cells - log_total(cells)
        constant = gammaln(D) + jnp.sum(gamma * log_mean - gammaln(gamma), axis=0)
        factor("brood maturity", sum(row for row in gamma * (log_shares - log_mean)) + constant, used)
        return cells

    def _straightened(self, cells: Array, D: Array) -> Array:
        """Makes a well-counted year's log run linear in the free variables, by moving all its ages together.

        A tight count of a sum of exponentials is otherwise a thin curved ridge. The move depends only on the
        year's age composition, which it leaves alone, so its Jacobian is 1.
        """
        ages = len(cells)
        run = by_year(cells)
        bend = sum(row for row in self.composition * (run - jnp.log(self.composition))) - log_total(run)
        move = bend * self.run_precision / (self.run_precision + 0.6 * D)
        return cells + jnp.stack([jnp.pad(move, (ages - 1 - a, a)) for a in range(ages)])


@part
class Returns:
    maturity: Maturity | None
    guess: Array
    precision: Array
    used: Array
    early_shape: Array
    early_rate: Array
    early: int = static()

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        guess = np.log(timeline.by_brood(timeline.run * timeline.composition, beyond="edge").sum(axis=0))
        share, counted, aged = timeline.maturity[:, None], timeline.run_precision, timeline.aged.sum(axis=0)
        precision = timeline.by_brood(share**2 * counted + share * counted * aged / (counted + aged + 1)).sum(axis=0)
        early = timeline.beliefs["early_sigma"]
        maturity = Maturity.of(timeline) if timeline.ages > 1 else None
        return cls(
            maturity,
            guess,
            precision,
            timeline.real_broods,
            np.float64(early.first),
            np.float64(early.second),
            timeline.oldest,
        )

    def __call__(self, sigma: Array) -> Array:
        """Log fish as (age, brood). The Ricker curve gives them their density later, once spawners are known."""
        log_size = self._log_size(sigma)
        cells = self.maturity(log_size, self.used) if self.maturity else log_size[None]
        # Broods whose parents came before the first year share a lognormal distribution. Its mean (flat) and
        # precision (gamma) integrate out.
        early = log_total(cells)[: self.early]
        squares = jnp.sum((early - jnp.mean(early)) ** 2)
        numpyro.factor(
            "early broods", -(self.early_shape + (self.early - 1) / 2) * jnp.log(self.early_rate + squares / 2)
        )
        return cells

    def _log_size(self, sigma: Array) -> Array:
        """Poorly observed broods are drawn toward a common level as sigma shrinks, which removes its funnel."""
        linked = jnp.arange(len(self.used)) >= self.early
        pull = jnp.where(linked, sigma**-2, 2.0)
        scale = jax.lax.rsqrt(pull + self.precision)
        weight = jnp.where(self.used & linked, 1 / (4 + self.precision), 0.0)
        weight /= jnp.sum(weight)
        level = jnp.sum(weight * self.guess) + latent("level free")
        centre = (pull * level + self.precision * self.guess) * scale**2
        log_size = centre + scale * latent("recruits free", self.used.shape, self.used)
        factor("recruit scaling", jnp.log(scale), self.used)
        # The level is no part of the model. Any proper density for it, given the broods, leaves the model as it is.
        spread = jnp.sqrt(jnp.sum((weight * scale) ** 2))
        numpyro.factor("level", log_normal(level, jnp.sum(weight * log_size), spread))
        return log_size
