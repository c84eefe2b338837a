"""The age-structured state-space model, put together from its parts."""

from typing import Self

import jax.numpy as jnp
import numpyro

from escgoal.analyses.bayes.fisheries import FISHERIES, Fish, FisheryPart
from escgoal.analyses.bayes.frame import Frame
from escgoal.analyses.bayes.observations import OBSERVATIONS, Observation
from escgoal.analyses.bayes.recruitment import Recruitment
from escgoal.analyses.bayes.returns import Returns, by_year, log_total
from escgoal.analyses.bayes.sites import part


@part
class StateSpaceModel:
    recruitment: Recruitment
    returns: Returns
    fisheries: list[FisheryPart]
    observations: list[Observation]

    @classmethod
    def of(cls, frame: Frame) -> Self:
        return cls(
            Recruitment.of(frame.stock, frame.beliefs, frame.spawners[: frame.real]),
            Returns.of(frame),
            [FISHERIES[fishery.kind].of(frame, fishery, k) for k, fishery in enumerate(frame.observed.fisheries, 1)],
            [observation for kind in OBSERVATIONS for observation in kind.of(frame)],
        )

    def __call__(self) -> None:
        sigma = self.recruitment.sigma("sigma")
        returning = self.returns(sigma)
        at_age = by_year(returning)
        run = spawners = Fish(log_total(at_age), at_age)
        for k, fishery in enumerate(self.fisheries, 1):
            passing = fishery(spawners)
            numpyro.deterministic(f"harvest_{k}", jnp.exp(spawners.total) - jnp.exp(passing.total))
            spawners = passing
        for observation in self.observations:
            observation(run, spawners)
        early = self.returns.early
        log_recruits = log_total(returning)[early:]
        parents, used = spawners.total[: len(log_recruits)], self.returns.used[early:]
        self.recruitment(sigma, log_recruits - parents + self.recruitment.crowding(parents, used), used, None)

        numpyro.deterministic("recruits", jnp.exp(log_recruits))
        numpyro.deterministic("run", jnp.exp(run.total))
        numpyro.deterministic("spawners", jnp.exp(spawners.total))
        numpyro.deterministic("composition", jnp.exp(at_age - run.total))
