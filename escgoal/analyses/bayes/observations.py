"""What was counted. Each part compares its data with the fish at some stage of the run."""

from typing import Protocol, Self

import jax.numpy as jnp
import numpy as np

from escgoal.analyses.bayes.building_blocks import Array, Parameter, Seen, factor, part, static
from escgoal.analyses.bayes.fisheries import Fish
from escgoal.analyses.bayes.timeline import Timeline
from escgoal.analyses.model.observed_series import index_sigma_name
from escgoal.analyses.model.posterior import detectability_name
from escgoal.stock.series import Index


class Observation(Protocol):
    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        """As many of this kind as the stock has."""

    def __call__(self, stages: list[Fish]) -> None:
        """`stages` begins with the run, goes on with the fish that pass each fishery, and so ends with spawners."""


@part
class DirectEscapement:
    seen: Seen

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        return [cls(timeline.seen(timeline.observed.escapement))] if timeline.observed.escapement.positive else []

    def __call__(self, stages: list[Fish]) -> None:
        self.seen("escapement seen", stages[-1].total)


@part
class RunSize:
    seen: Seen

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        return (
            [cls(timeline.seen(timeline.observed.run))]
            if timeline.observed.run.positive and not timeline.reconstructed
            else []
        )

    def __call__(self, stages: list[Fish]) -> None:
        self.seen("run seen", stages[0].total)


@part
class InriverCount:
    seen: Seen
    stage: int = static()
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        return [cls(timeline.seen(each.series), each.passed, k) for k, each in enumerate(timeline.observed.inriver, 1)]

    def __call__(self, stages: list[Fish]) -> None:
        self.seen(f"inriver {self.number} seen", stages[self.stage].total)


@part
class Reconstructed:
    """A reconstruction's log escapements and logit harvest rates, as one multivariate normal observation.

    Taken year by year, an error that all years share, such as that of a detectability, would average away.
    """

    mean: Array
    whitening: Array
    fished: Array

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        if not timeline.reconstructed:
            return []
        found, length = timeline.reconstructed, len(timeline.years)
        places = np.r_[np.arange(timeline.real), length + np.flatnonzero(found.fished)]
        mean, whitening = np.zeros(2 * length), np.zeros((2 * length, 2 * length))
        mean[places], whitening[np.ix_(places, places)] = found.mean, found.whitening
        return [cls(mean, whitening, np.pad(found.fished, (0, length - timeline.real)))]

    def __call__(self, stages: list[Fish]) -> None:
        run, spawners = stages[0], stages[-1]
        logits = jnp.log(jnp.expm1(jnp.where(self.fished, run.total - spawners.total, 1.0)))
        factor(
            "reconstruction seen",
            -0.5 * (self.whitening @ (jnp.concatenate([spawners.total, logits]) - self.mean)) ** 2,
        )


@part
class IndexCount:
    """A count proportional to spawners, with a detectability for each period that has counts."""

    seen: Seen
    detectability: list[Parameter]
    in_period: Array
    names: tuple[str, ...] = static()
    sigma: str | None = static()
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline, index: Index, number: int) -> Self | None:
        seen, period = timeline.seen(index.series), np.array([index.period(year) for year in timeline.years])
        if not (periods := sorted(set(period[seen.present].tolist()))):
            return None
        ratios = seen.log - np.log(timeline.spawners)
        guesses = [np.exp(ratios[seen.present & (period == p)].mean()) for p in periods]
        return cls(
            seen,
            [Parameter.of(timeline.beliefs[f"detectability_{number}"], guess) for guess in guesses],
            np.array([period == p for p in periods], dtype=float),
            tuple(detectability_name(timeline.stock, index.name, p) for p in periods),
            index_sigma_name(timeline.stock, index),
            number,
        )

    def __call__(self, spawners: Array, sigmas: dict[str, Array]) -> None:
        shares = [parameter(name) for parameter, name in zip(self.detectability, self.names, strict=True)]
        log_share = sum(jnp.log(share) * years for share, years in zip(shares, self.in_period, strict=True))
        self.seen(f"index {self.number} seen", spawners + log_share, sigmas[self.sigma] if self.sigma else None)


@part
class Indices:
    """Every index, with the errors that are estimated. Several may share one."""

    counts: list[IndexCount]
    sigmas: dict[str, Parameter]

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        every = (IndexCount.of(timeline, index, k) for k, index in enumerate(timeline.stock.indices, 1))
        counts = [count for count in every if count]
        sigmas = {each.sigma: Parameter.of(timeline.beliefs[each.sigma], 0.4) for each in counts if each.sigma}
        return [cls(counts, sigmas)] if counts else []

    def __call__(self, stages: list[Fish]) -> None:
        sigmas = {name: parameter(name) for name, parameter in self.sigmas.items()}
        for count in self.counts:
            count(stages[-1].total, sigmas)


@part
class AgeSample:
    """Multinomial counts from the run, which need not be whole numbers."""

    counts: Array

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        return [cls(timeline.aged)] if timeline.ages > 1 else []

    def __call__(self, stages: list[Fish]) -> None:
        factor("ages seen", self.counts * (stages[0].at_age - stages[0].total))


OBSERVATIONS: tuple[type[Observation], ...] = (
    DirectEscapement,
    RunSize,
    InriverCount,
    Reconstructed,
    Indices,
    AgeSample,
)
