"""How fish are removed. Each kind of fishery takes the fish that reach it and returns those that pass."""

from typing import NamedTuple, Protocol, Self

import jax
import jax.numpy as jnp
import numpy as np
from jax.nn import log_sigmoid
from jax.scipy.special import gammaln
from scipy.special import logit

from escgoal.analyses.bayes.building_blocks import (
    Array,
    Parameter,
    Seen,
    computable,
    factor,
    laid_out,
    latent,
    part,
    static,
)
from escgoal.analyses.bayes.rates import RatePrior, rate_prior
from escgoal.analyses.bayes.returns import by_year, log_total
from escgoal.analyses.bayes.timeline import Timeline
from escgoal.analyses.model.observed_series import closed_years
from escgoal.analyses.model.priors import greatest_catchability
from escgoal.stock.series import Fishery


class Fish(NamedTuple):
    """Log numbers by year, and by (age, year) up to a factor that is the same for all ages of a year."""

    total: Array
    at_age: Array

    def surviving(self, log_survival: Array) -> "Fish":
        return Fish(self.total + log_survival, self.at_age)


class FisheryPart(Protocol):
    @classmethod
    def of(cls, timeline: Timeline, fishery: Fishery, number: int) -> Self: ...

    def __call__(self, fish: Fish) -> Fish: ...


@part
class YearlyRate:
    """A harvest rate for each year, informed by the harvest or the rate observed."""

    harvest: Seen | None
    rate: Seen | None
    open: Array
    prior: RatePrior
    guess: Array
    follows_run: Array
    log_run: Array
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline, fishery: Fishery, number: int) -> Self:
        harvest, rate = timeline.seen(fishery.harvest), timeline.seen(fishery.rate)
        zeros, blanks = closed_years(timeline.stock, fishery)
        fished = timeline.real_years & ~np.isin(timeline.years, [*zeros, *blanks])
        earlier = [laid_out(other.harvest.values, timeline.years) for other in timeline.stock.fisheries[: number - 1]]
        reaching = np.maximum(timeline.run - sum(earlier), timeline.spawners)
        crude = np.where(rate.present, np.exp(rate.log), np.exp(harvest.log) / reaching)
        known = harvest.present | rate.present
        if fishery.by_difference:
            crude, known = (
                timeline.rate,
                np.isin(timeline.years, list(timeline.stock.calendar.harvest)) & timeline.real_years,
            )
        crude = np.clip(crude, 1e-6, 0.97)
        crude = timeline.filled(dict(zip(np.array(timeline.years)[known].tolist(), crude[known], strict=True)), 0.3)
        follows = harvest.precision > 4 * np.maximum(
            timeline.spawner_precision, timeline.seen(timeline.observed.run).precision
        )
        power = np.where(follows, 4.0, 1.0)
        return cls(
            harvest if fishery.harvest.positive else None,
            rate if fishery.rate.positive and not timeline.reconstructed else None,
            fished,
            rate_prior(timeline.beliefs, number, fished),
            logit(crude**power) / power,
            follows,
            np.log(reaching),
            number,
        )

    def __call__(self, fish: Fish) -> Fish:
        # Where the harvest is known far better than the run, the free variable is close to the log harvest;
        # elsewhere it is the logit of the rate. Either way the data fix one variable, not a curve through two.
        power = jnp.where(self.follows_run, 4.0, 1.0)
        free = self.guess + latent(f"rate {self.number} free", self.open.shape, self.open)
        free -= jnp.where(self.follows_run, fish.total - self.log_run, 0.0)
        log_rate = log_sigmoid(power * free) / power
        log_survival = jnp.log(-jnp.expm1(log_rate))
        factor(f"rate {self.number} to logit", power * (log_rate - free) - log_survival, self.open)
        self.prior(self.number, log_rate, log_survival, fish.total)
        if self.harvest:
            self.harvest(f"harvest {self.number}", fish.total + log_rate)
        if self.rate:
            self.rate(f"rate {self.number}", log_rate)
        return fish.surviving(jnp.where(self.open, log_survival, 0.0))


@part
class AssumedRate:
    """An unobserved fishery, with a beta prior on each year's rate."""

    a: Array
    b: Array
    used: Array
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline, fishery: Fishery, number: int) -> Self:
        mean, sd = np.array([(rate.mean, rate.sd) for rate in map(fishery.assumed, timeline.years)]).T
        size = mean * (1 - mean) / sd**2 - 1
        return cls(mean * size, (1 - mean) * size, timeline.real_years, number)

    def __call__(self, fish: Fish) -> Fish:
        free = jnp.log(self.a / self.b) + latent(f"rate {self.number} free", self.used.shape, self.used)
        log_survival = log_sigmoid(-free)
        factor(f"rate {self.number} prior", self.a * free + (self.a + self.b) * log_survival, self.used)
        return fish.surviving(log_survival)


@part
class Hierarchy:
    """Values drawn from one beta distribution between 0 and `ceiling`, whose mean and concentration are estimated."""

    mean: Parameter
    concentration: Parameter
    ceiling: Array
    guess: Array
    precision: Array
    used: Array

    @classmethod
    def of(
        cls, timeline: Timeline, number: int, crude: Array, precision: Array, used: Array, ceiling: float = 1.0
    ) -> Self:
        known = precision > 0
        mean = float(np.mean(crude[known])) if known.any() else 0.2 * ceiling
        return cls(
            Parameter.of(timeline.beliefs[f"rate_mean_{number}"], mean),
            Parameter.of(timeline.beliefs[f"rate_concentration_{number}"], 10 / mean),
            np.float64(ceiling),
            logit(np.clip(np.where(known, crude, mean) / ceiling, 1e-9, 0.97)),
            precision,
            used,
        )

    def __call__(self, number: int) -> tuple[Array, Array]:
        """The log of each value's share of the ceiling, and the log of the rest."""
        mean = self.mean(f"rate_mean_{number}") / self.ceiling
        size = computable(self.concentration(f"rate_concentration_{number}") * self.ceiling)
        a, b, pull = mean * size, (1 - mean) * size, mean * (1 - mean) * size + 0.25
        scale = jax.lax.rsqrt(pull + self.precision)
        centre = (pull * jnp.log(mean / (1 - mean)) + self.precision * self.guess) * scale**2
        free = centre + scale * latent(f"rate {number} free", self.used.shape, self.used)
        log_rest = log_sigmoid(-free)
        constant = gammaln(size) - gammaln(a) - gammaln(b)
        factor(f"rate {number} hierarchy", a * free + size * log_rest + constant + jnp.log(scale), self.used)
        return free + log_rest, log_rest


@part
class Effort:
    """Fishing mortality is effort times a catchability that varies by year."""

    catchability: Hierarchy
    effort: Array
    harvest: Seen
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline, fishery: Fishery, number: int) -> Self:
        effort, harvest = laid_out(fishery.effort, timeline.years) * timeline.real_years, timeline.seen(fishery.harvest)
        crude = np.log1p(np.exp(harvest.log) / timeline.spawners) / np.where(effort > 0, effort, 1)
        precision = harvest.present / (harvest.sd**2 + 1 / (timeline.spawner_precision + 25))
        ceiling = greatest_catchability(timeline.stock, fishery)
        return cls(Hierarchy.of(timeline, number, crude, precision, effort > 0, ceiling), effort, harvest, number)

    def __call__(self, fish: Fish) -> Fish:
        fished = self.effort > 0
        catchability = self.catchability.ceiling * jnp.exp(self.catchability(self.number)[0])
        mortality = catchability * jnp.where(fished, self.effort, 1.0)
        self.harvest(f"harvest {self.number}", fish.total + jnp.log(-jnp.expm1(-mortality)))
        return fish.surviving(jnp.where(fished, -mortality, 0.0))


@part
class BorrowedRate:
    """Each brood's fishing mortality is an uncertain multiple of a neighbouring stock's."""

    neighbour: Hierarchy
    seen: Seen
    ratio: Parameter
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline, fishery: Fishery, number: int) -> Self:
        seen = Seen.of(fishery.rate, timeline.brood_years, int(timeline.real_broods.sum()))
        crude = np.exp(seen.log)
        hierarchy = Hierarchy.of(timeline, number, crude, seen.precision * (1 - crude) ** 2, timeline.real_broods)
        return cls(hierarchy, seen, Parameter.of(timeline.beliefs[f"mortality_ratio_{number}"], 1.0), number)

    def __call__(self, fish: Fish) -> Fish:
        log_rate, log_survival = self.neighbour(self.number)
        self.seen(f"neighbour's rate {self.number}", log_rate)
        log_survival *= self.ratio(f"mortality_ratio_{self.number}")
        at_age = fish.at_age + by_year(jnp.broadcast_to(log_survival, (len(fish.at_age), len(log_survival))))
        return Fish(fish.total + log_total(at_age) - log_total(fish.at_age), at_age)


FISHERIES: dict[str, type[FisheryPart]] = {
    "yearly": YearlyRate,
    "assumed": AssumedRate,
    "effort": Effort,
    "borrowed": BorrowedRate,
}
