"""Run reconstruction (Fleischman and Evenson 2010), for a river of any shape.

Total run is lognormal among years. The share of fish that turn into each branch of a fork is AR(1) on the logit
scale, and each reach's harvest rate is the same for all fish in it. The free variables are the log
escapement of each sub-stock and the log harvest of each reach, which the data see directly; the map from them to
total run, logit shares and logit rates has a Jacobian of 1.
"""

from typing import Self

import jax.numpy as jnp
import numpy as np
import numpyro
from jax.nn import log_sigmoid, sigmoid

from escgoal.analyses.bayes.building_blocks import (
    Array,
    Parameter,
    Seen,
    factor,
    laid_out,
    latent,
    log_normal,
    padded_length,
    part,
    static,
)
from escgoal.analyses.bayes.rates import RatePrior, rate_prior
from escgoal.analyses.model.observed_series import count_sigma_name, unscaled_indices
from escgoal.analyses.model.priors import Belief, river_beliefs
from escgoal.stock import Stock
from escgoal.stock.river import River

_LEAST_SHARE_LEFT = 1e-6


@part
class Fork:
    sigma: Parameter
    phi: Parameter

    def begin(self, name: str) -> tuple[Array, Array, Array]:
        mean = latent(f"{name} mean free")
        numpyro.factor(f"{name} mean prior", log_sigmoid(mean) + log_sigmoid(-mean))
        return mean, self.sigma(f"fork_sigma_{name}"), self.phi(f"fork_phi_{name}")

    @staticmethod
    def follow(name: str, logits: Array, mean: Array, sigma: Array, phi: Array, used: Array) -> None:
        carried = jnp.where(jnp.arange(len(used)) > 0, phi, 0.0)
        expected = mean + carried * jnp.pad(logits[:-1] - mean, (1, 0))
        factor(f"{name} shares", log_normal(logits, expected, sigma * jnp.sqrt((1 - carried**2) / (1 - phi**2))), used)


@part
class Project:
    seen: Seen
    less: Array
    reach: int = static()
    entrance: bool = static()
    share: str | None = static()
    sigma: str | None = static()


@part
class ReconstructionModel:
    guesses: dict[int, Array]
    precisions: dict[int, Array]
    harvests: dict[int, Seen]
    fished: dict[int, Array]
    rate_priors: dict[int, RatePrior]
    harvest_guesses: dict[int, Array]
    projects: list[Project]
    parameters: dict[str, Parameter]
    fork: Fork
    used: Array
    branches: tuple[tuple[int, ...], ...] = static()
    run_follows_shares: bool = static()

    @classmethod
    def of(cls, stock: Stock) -> Self:
        river = stock.river
        assert river
        real = len(stock.model_years)
        years = [stock.model_years[0] + stock.step * t for t in range(padded_length(real))]
        used, beliefs = np.arange(len(years)) < real, river_beliefs(stock)
        projects = []
        for count in river.counts:
            seen, less = Seen.of(count.series, years, real), laid_out(count.less, years) * used
            share = f"detectability_{river.indices.index(count.spec.index) + 1}" if count.spec.index else None
            sigma = count_sigma_name(river, count)
            projects.append(Project(seen, less, count.reach, count.spec.at == "entrance", share, sigma))
        harvests = {i: reach.harvest for i, reach in enumerate(river.reaches) if reach.harvest is not None}
        seen_harvests = {i: Seen.of(series, years, real) for i, series in harvests.items()}
        guesses = _guesses(river, projects, beliefs)
        fished = {i: used & (laid_out(series.values, years, 1.0) > 0) for i, series in harvests.items()}
        return cls(
            guesses,
            {i: sum((_precision(p) for p in projects if p.reach == i), np.zeros(len(years))) for i in guesses},
            seen_harvests,
            fished,
            {i: rate_prior(beliefs, i + 1, fished[i]) for i in harvests},
            {i: _interpolated(seen, float(np.mean(list(guesses.values()))) - 1) for i, seen in seen_harvests.items()},
            projects,
            {
                name: Parameter.of(belief, belief.typical or 0.5)
                for name, belief in beliefs.items()
                if not name.startswith(("fork_sigma", "rate_sigma", "catch_steadiness", "harvest_rate"))
            },
            Fork(Parameter.of(beliefs["fork_sigma"], 0.4), Parameter.of(Belief("uniform", lower=-1, upper=1), 0.3)),
            used,
            tuple(tuple(river.above(i)) for i in range(len(river.reaches))),
            bool(unscaled_indices(river)),
        )

    def __call__(self) -> None:
        values = {name: parameter(name) for name, parameter in self.parameters.items()}
        forks = {i: self.fork.begin(str(i + 1)) for branches in self.branches for i in branches[:-1]}
        passing = self._escapements(forks)
        entering: dict[int, Array] = {}
        logits: dict[int, Array] = {}
        for i, branches in reversed(list(enumerate(self.branches))):
            if branches:
                # A fork of several branches is a chain of two-way choices: this branch, or one of those after it.
                passing[i] = entering[branches[-1]]
                for branch in reversed(branches[:-1]):
                    logits[branch] = entering[branch] - passing[i]
                    self.fork.follow(str(branch + 1), logits[branch], *forks[branch], self.used)
                    passing[i] = jnp.logaddexp(entering[branch], passing[i])
            entering[i] = self._before_harvest(i, passing[i])
        self._total_run(entering[0], logits, values["run_sigma"])
        for k, project in enumerate(self.projects):
            arriving = jnp.exp((entering if project.entrance else passing)[project.reach])
            fish = jnp.maximum(arriving - project.less, _LEAST_SHARE_LEFT * arriving)
            expected = jnp.log(fish * (values[project.share] if project.share else 1.0))
            project.seen(f"count {k}", expected, values[project.sigma] if project.sigma else None)
        self._record(0, entering, passing, forks, 0.0, 1.0)
        numpyro.deterministic("total_run", jnp.exp(entering[0]))

    def _total_run(self, log_run: Array, logits: dict[int, Array], sigma: Array) -> None:
        """Taken as unrelated to the shares, the run would favour whichever size of a sub-stock made it steadiest.

        Where only a prior gives a sub-stock its size, that would overrule the prior, so the run has a slope on each.
        """

        def centred(values: Array) -> Array:
            return values - jnp.sum(jnp.where(self.used, values, 0.0)) / jnp.sum(self.used)

        expected = latent("mean run free")
        if self.run_follows_shares:
            for branch, shares in logits.items():
                slope = numpyro.deterministic(f"run_slope_{branch + 1}", latent(f"run slope {branch} free"))
                numpyro.factor(f"run slope {branch} prior", log_normal(slope, 0.0, 1.0))
                expected += slope * centred(shares)
        factor("total run", log_normal(centred(log_run), expected, sigma), self.used)

    def _escapements(self, forks: dict[int, tuple[Array, Array, Array]]) -> dict[int, Array]:
        free = {i: latent(f"escapement {i} free", self.used.shape, self.used) for i in self.guesses}
        logs = {i: self.guesses[i] + free[i] for i in free}
        # Of two sub-stocks that meet at a fork, one is known mostly through the other. Writing it relative to the
        # other, on the scale of the fork's sigma, removes a funnel.
        for first, second in (branches[-2:] for branches in self.branches if len(branches) > 1):
            if first in logs and second in logs and not {first, second} & set(self.harvests):
                mean, sigma, phi = forks[first]
                pull = (1 + phi**2) / sigma**2
                scale = (pull + jnp.minimum(self.precisions[first], self.precisions[second]) + 1) ** -0.5
                swap = jnp.sum(self.precisions[first]) < jnp.sum(self.precisions[second])
                anchor = jnp.where(swap, logs[second], logs[first])
                other = anchor + jnp.where(swap, mean, -mean) + scale * jnp.where(swap, free[first], free[second])
                logs[first], logs[second] = jnp.where(swap, other, anchor), jnp.where(swap, anchor, other)
                factor(f"escapement {first} scaling", jnp.log(scale), self.used)
        return logs

    def _before_harvest(self, reach: int, passing: Array) -> Array:
        if reach not in self.harvests:
            return passing
        fished = self.fished[reach]
        harvest = self.harvest_guesses[reach] + latent(f"harvest {reach} free", fished.shape, fished)
        self.harvests[reach](f"harvest {reach} seen", harvest)
        entering = jnp.logaddexp(harvest, passing)
        self.rate_priors[reach](reach + 1, harvest - entering, passing - entering, entering)
        return jnp.where(fished, entering, passing)

    def _record(
        self,
        reach: int,
        entering: dict[int, Array],
        passing: dict[int, Array],
        forks: dict[int, tuple[Array, Array, Array]],
        log_survival: Array,
        share: Array,
    ) -> None:
        """Each sub-stock's run to the river's mouth, its harvest rate, and its long-term share of the total."""
        log_survival += passing[reach] - entering[reach]
        if not self.branches[reach]:
            numpyro.deterministic(f"run_{reach + 1}", jnp.exp(passing[reach] - log_survival))
            numpyro.deterministic(f"rate_{reach + 1}", -jnp.expm1(log_survival))
            if forks:
                numpyro.deterministic(f"share_{reach + 1}", share)
        for branch in self.branches[reach]:
            taken = sigmoid(forks[branch][0]) if branch in forks else 1.0
            self._record(branch, entering, passing, forks, log_survival, share * taken)
            share *= 1 - taken


def _precision(project: Project) -> Array:
    return project.seen.present / 0.4**2 if project.sigma else project.seen.precision


def _interpolated(seen: Seen, otherwise: float) -> Array:
    known = np.flatnonzero(seen.present)
    return (
        np.interp(np.arange(len(seen.log)), known, seen.log[known]) if len(known) else np.full(len(seen.log), otherwise)
    )


def _guesses(river: River, projects: list[Project], beliefs: dict[str, Belief]) -> dict[int, Array]:
    """Each sub-stock's own best count, or else a part of the largest count anywhere."""

    def fish(project: Project) -> Array:
        share = beliefs[project.share].typical if project.share else None
        return _interpolated(project.seen, 0.0) - np.log(share or 1.0)

    counted = [project for project in projects if project.seen.present.any()]
    largest = max(map(fish, counted), key=np.mean)
    guesses = {}
    for i in river.substocks:
        own = min((p for p in counted if p.reach == i), key=lambda p: p.share is not None, default=None)
        guesses[i] = fish(own) if own else largest - np.log(len(river.substocks))
    return guesses
