"""The brood-table model. Spawners and recruits are taken as known, unless their errors are stated."""

from typing import Self

import jax
import jax.numpy as jnp
import numpy as np
import numpyro

from escgoal.analyses.arrays import log_sd
from escgoal.analyses.bayes.building_blocks import Array, Parameter, factor, latent, log_normal, padded_length, part
from escgoal.analyses.bayes.recruitment import Recruitment
from escgoal.analyses.model.observed_series import pair_series
from escgoal.analyses.model.priors import beliefs
from escgoal.analyses.model.productivity import counted_before
from escgoal.stock import Stock


@part
class SpawnerError:
    """True log spawners share a normal distribution, and are counted with a known error.

    Without that distribution, error would pass for contrast and the curve would be as biased as if it were ignored.
    """

    sd: Array
    spread: Parameter

    def __call__(self, log_counts: Array, used: Array) -> Array:
        spread = self.spread("spawner_sigma")
        mean = jnp.sum(jnp.where(used, log_counts, 0.0)) / jnp.sum(used) + latent("mean spawners free")
        factor("spawners counted", log_normal(log_counts, mean, jnp.hypot(spread, self.sd)), used)
        free = latent("spawners free", used.shape, used)
        factor("spawners given counts", -0.5 * free**2)
        scale = jax.lax.rsqrt(spread**-2 + self.sd**-2)
        return (mean / spread**2 + log_counts / self.sd**2) * scale**2 + scale * free


@part
class RecruitError:
    sd: Array

    def __call__(self, seen: Array, sigma: Array, used: Array) -> Array:
        """The true productivities. They are drawn toward their mean as sigma shrinks, which removes its funnel."""
        scale = jax.lax.rsqrt(sigma**-2 + self.sd**-2)
        mean = jnp.sum(jnp.where(used, seen, 0.0)) / jnp.sum(used)
        true = (mean / sigma**2 + seen / self.sd**2) * scale**2 + scale * latent("recruits free", used.shape, used)
        factor("recruits counted", jnp.log(scale) - 0.5 * ((seen - true) / self.sd) ** 2, used)
        return true


@part
class BroodTableModel:
    recruitment: Recruitment
    log_spawners: Array
    log_before: Array
    log_recruits: Array
    spawner_error: SpawnerError | None
    recruit_error: RecruitError | None
    gaps: Array
    used: Array

    @classmethod
    def of(cls, stock: Stock) -> Self:
        years, stated = [brood.year for brood in stock.fitted_pairs], beliefs(stock)
        spawners, recruits = pair_series(stock).values()
        lengths = (40, 96, 304) if spawners.cv or recruits.cv else (96, 304)
        padding = (0, padded_length(len(years), lengths) - len(years))

        def padded(values: Array) -> Array:
            return np.pad(values, padding, mode="edge")

        spawner_sd, recruit_sd = (padded(log_sd([each.cv_in(year) for year in years])) for each in (spawners, recruits))
        counts = np.array(list(spawners.values.values()))
        gaps = np.diff(years, prepend=years[0] - stock.step).astype(np.int32) // stock.step
        return cls(
            Recruitment.of(stock, stated, counts, padded(years).tolist()),
            padded(np.log(counts)),
            padded(np.log(counted_before(stock))),
            padded(np.log(list(recruits.values.values()))),
            SpawnerError(spawner_sd, Parameter.of(stated["spawner_sigma"], 0.5)) if spawners.cv else None,
            RecruitError(recruit_sd) if recruits.cv else None,
            np.pad(gaps, padding, constant_values=1),
            np.pad(np.ones(len(years), dtype=bool), padding),
        )

    def __call__(self) -> None:
        sigma = self.recruitment.sigma("sigma")
        log_spawners = self.spawner_error(self.log_spawners, self.used) if self.spawner_error else self.log_spawners
        follows_on = (self.gaps == 1) & (jnp.arange(len(self.gaps)) > 0)
        log_before = jnp.where(follows_on, jnp.roll(log_spawners, 1), self.log_before)
        seen = self.log_recruits - log_spawners + self.recruitment.crowding(log_spawners, log_before, self.used)
        productivity = self.recruit_error(seen, sigma, self.used) if self.recruit_error else seen
        self.recruitment(sigma, productivity, self.used, self.gaps)
        if self.spawner_error or self.recruit_error:
            numpyro.deterministic("spawners", jnp.exp(log_spawners))
            numpyro.deterministic("recruits", jnp.exp(self.log_recruits + productivity - seen))
