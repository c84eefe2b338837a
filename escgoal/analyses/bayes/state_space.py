"""The age-structured state-space model, put together from its parts."""

from typing import Self

import jax.numpy as jnp
import numpyro

from escgoal.analyses.bayes.building_blocks import Array, part
from escgoal.analyses.bayes.fisheries import FISHERIES, Fish, FisheryPart
from escgoal.analyses.bayes.observations import OBSERVATIONS, Observation
from escgoal.analyses.bayes.recruitment import Recruitment
from escgoal.analyses.bayes.returns import Returns, by_year, log_total
from escgoal.analyses.bayes.timeline import Timeline


@part
class HatcheryFish:
    """A known share of each year's spawners. They are in every count, but in no harvest and no brood's return."""

    for_each_natural_spawner: Array

    def __call__(self, stages: list[Fish]) -> list[Fish]:
        fish = self.for_each_natural_spawner * jnp.exp(stages[-1].total)
        gains = [jnp.log1p(fish * jnp.exp(-stage.total)) for stage in stages]
        return [Fish(stage.total + gain, stage.at_age + gain) for stage, gain in zip(stages, gains, strict=True)]


@part
class StateSpaceModel:
    recruitment: Recruitment
    returns: Returns
    fisheries: list[FisheryPart]
    hatchery: HatcheryFish | None
    observations: list[Observation]

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        share = timeline.hatchery_share
        return cls(
            Recruitment.of(
                timeline.stock,
                timeline.beliefs,
                timeline.spawners[: timeline.real],
                timeline.brood_years[timeline.oldest :],
            ),
            Returns.of(timeline),
            [
                FISHERIES[fishery.kind].of(timeline, fishery, k)
                for k, fishery in enumerate(timeline.observed.fisheries, 1)
            ],
            HatcheryFish(share / (1 - share)) if share.any() else None,
            [observation for kind in OBSERVATIONS for observation in kind.of(timeline)],
        )

    def __call__(self) -> None:
        sigma = self.recruitment.sigma("sigma")
        returning = self.returns(sigma)
        at_age = by_year(returning)
        stages = [Fish(log_total(at_age), at_age)]
        for k, fishery in enumerate(self.fisheries, 1):
            stages.append(fishery(stages[-1]))
            numpyro.deterministic(f"harvest_{k}", jnp.exp(stages[-2].total) - jnp.exp(stages[-1].total))
        if self.hatchery:
            stages = self.hatchery(stages)
        for observation in self.observations:
            observation(stages)

        run, spawners, early = stages[0], stages[-1], self.returns.early
        log_recruits, used = log_total(returning)[early:], self.returns.used[early:]
        parents = spawners.total[: len(log_recruits)]
        crowding = self.recruitment.crowding(parents, jnp.pad(parents[:-1], (1, 0), mode="edge"), used)
        self.recruitment(sigma, log_recruits - parents + crowding, used, None)

        numpyro.deterministic("recruits", jnp.exp(log_recruits))
        numpyro.deterministic("run", jnp.exp(run.total))
        numpyro.deterministic("spawners", jnp.exp(spawners.total))
        numpyro.deterministic("composition", jnp.exp(run.at_age - run.total))
