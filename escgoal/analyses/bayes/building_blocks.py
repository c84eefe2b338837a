"""What the models' parts are made of.

A part is a frozen dataclass of arrays, built from a Stock in NumPy and called inside the model. Its arrays reach
JAX as arguments, so new data reuse a compiled program. Every latent site is unconstrained and starts at zero: each
part writes its quantities around a guess from the data and adds the Jacobian itself. Guesses and scales change how
fast the sampler moves, never the posterior.
"""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeVar, dataclass_transform

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from jax.nn import log_sigmoid, sigmoid, softplus

from escgoal.analyses.arrays import Floats, log_sd
from escgoal.analyses.model.priors import Belief
from escgoal.stock.series import Series

Array = Any
T = TypeVar("T")


def static() -> Any:
    """A field that shapes the program. Changing it compiles a new one."""
    return dataclasses.field(metadata={"static": True})


@dataclass_transform(frozen_default=True)
def part(cls: type[T]) -> type[T]:
    return jax.tree_util.register_dataclass(dataclasses.dataclass(frozen=True)(cls))


def padded_length(years: int, lengths: Sequence[int] = (40, 56, 80, 112, 160, 224, 304)) -> int:
    """Years are padded to a few lengths, so that another year or another stock seldom needs a new program."""
    return next(length for length in lengths if length >= years)


def laid_out(values: Mapping[int, float], years: Sequence[int], fill: float = 0.0) -> Floats:
    return np.array([values.get(year, fill) for year in years], dtype=float)


def factor(name: str, log_density: Array, where: Array = True) -> None:
    numpyro.factor(name, jnp.sum(jnp.where(where, log_density, 0.0)))


def latent(name: str, shape: tuple[int, ...] = (), used: Array | None = None) -> Array:
    """A free variable. Entries that only pad it are standard normal, and the model sees them as zero."""
    value = numpyro.sample(name, dist.ImproperUniform(dist.constraints.real, (), shape))
    if used is None:
        return value
    factor(f"{name} padding", -0.5 * value**2, ~used)
    return jnp.where(used, value, 0.0)


def log_normal(value: Array, mean: Array, sd: Array) -> Array:
    return dist.Normal(mean, sd, validate_args=False).log_prob(value)


@part
class Parameter:
    """One number with a prior."""

    first: Array
    second: Array
    lower: Array
    upper: Array
    offset: Array
    unit: Array
    family: str = static()
    bounded: tuple[bool, bool] = static()
    linear: bool = static()

    @classmethod
    def of(cls, belief: Belief, guess: float, unit: float | None = None) -> Self:
        """`unit` makes the map from the free variable linear beyond about that far from a bound, not exponential.

        With no bound it is the size of one step of the free variable.
        """
        lower, upper = belief.lower, belief.upper
        bounded = (math.isfinite(lower), math.isfinite(upper))
        second = float(log_sd(belief.second)) if belief.family == "lognormal" else belief.second
        if belief.family == "lognormal" and second < 1:
            guess = belief.first
        if all(bounded):
            share = min(max((guess - lower) / (upper - lower), 1e-3), 0.9)
            offset = math.log(share / (1 - share))
        elif any(bounded):
            room = guess - lower if bounded[0] else upper - guess
            room = room if room > 0 else 0.1 * abs(lower if bounded[0] else upper) or 0.1
            offset = room / unit + math.log(-math.expm1(-room / unit)) if unit else math.log(room)
        else:
            offset = guess / (unit or 1.0)
        numbers = (belief.first, second, lower, upper, offset, unit or 1.0)
        return cls(*map(np.float64, numbers), belief.family, bounded, unit is not None)  # type: ignore[call-arg,arg-type]

    def __call__(self, name: str) -> Array:
        return numpyro.deterministic(name, self.unrecorded(name))

    def unrecorded(self, name: str) -> Array:
        free = self.offset + latent(f"{name} free")
        jacobian: Array
        if all(self.bounded):
            value, jacobian = (
                self.lower + (self.upper - self.lower) * sigmoid(free),
                log_sigmoid(free) + log_sigmoid(-free),
            )
        elif any(self.bounded):
            room, jacobian = (self.unit * softplus(free), log_sigmoid(free)) if self.linear else (jnp.exp(free), free)
            value = self.lower + room if self.bounded[0] else self.upper - room
        else:
            value, jacobian = self.unit * free, 0.0
        return self._with_prior(name, value, jacobian)

    def around(self, name: str, mean: Array, precision: Array) -> Array:
        """The same parameter, written relative to a normal likelihood with this mean and precision."""
        if self.bounded[1]:
            return self(name)
        own = (self.first, self.second**-2) if self.family == "normal" else (1.0, 0.25)
        sd = jax.lax.rsqrt(precision + own[1])
        centre, free = (mean * precision + own[0] * own[1]) * sd**2, latent(f"{name} free")
        value, jacobian = centre + sd * free, jnp.log(sd)
        if self.bounded[0]:
            free += (centre - self.lower) / sd
            value, jacobian = self.lower + sd * softplus(2 * free) / 2, jacobian + log_sigmoid(2 * free)
        return numpyro.deterministic(name, self._with_prior(name, value, jacobian))

    def _with_prior(self, name: str, value: Array, jacobian: Array) -> Array:
        numpyro.factor(f"{name} prior", self._log_density(value) + jacobian)
        return value

    def _log_density(self, x: Array) -> Array:
        """Up to a constant."""
        a, b = self.first, self.second
        match self.family:
            case "normal":
                return -0.5 * ((x - a) / b) ** 2
            case "lognormal":
                return -0.5 * (jnp.log(x / a) / b) ** 2 - jnp.log(x)
            case "precision":
                return -(2 * a + 1) * jnp.log(x) - b / x**2
            case "beta":
                return (a - 1) * jnp.log(x) + (b - 1) * jnp.log1p(-x)
            case "concentration":
                return -1.5 * jnp.log(x)
        return 0.0


@part
class Seen:
    """A series observed with lognormal error. Zeros and incomplete counts have no logarithm to give."""

    log: Array
    sd: Array
    present: Array

    @classmethod
    def of(cls, series: Series, years: Sequence[int], real: int) -> Self:
        values = {year: series.positive[year] for year in set(years[:real]) & set(series.positive)}
        sds = log_sd(laid_out({year: series.cv_in(year) for year in values}, years, 1.0))
        return cls(np.log(laid_out(values, years, 1.0)), sds, np.isin(years, list(values)))

    @property
    def precision(self) -> Array:
        return self.present / self.sd**2

    def __call__(self, name: str, log_true: Array, sd: Array | None = None) -> None:
        if sd is None:
            factor(name, -0.5 * ((self.log - log_true) / self.sd) ** 2, self.present)
        else:
            factor(name, log_normal(self.log, log_true, sd), self.present)


def computable(concentration: Array) -> Array:
    """Levels a concentration off at a billion, which no data can tell from infinity.

    Far beyond that, rounding error in its log-gamma terms makes false peaks of density that trap a chain.
    """
    return concentration / (1 + concentration / 1e9)
