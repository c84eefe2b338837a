"""What was counted. Each part compares its data with the fish at some stage of the run."""

from typing import Protocol, Self

import jax.numpy as jnp
import numpy as np

from escgoal.analyses.bayes.building_blocks import Array, Parameter, Seen, factor, part, static
from escgoal.analyses.bayes.fisheries import Fish
from escgoal.analyses.bayes.timeline import Timeline
from escgoal.analyses.model.posterior import detectability_name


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
    sigma: Parameter | None
    names: tuple[str, ...] = static()
    number: int = static()

    @classmethod
    def of(cls, timeline: Timeline) -> list[Self]:
        parts = []
        for k, index in enumerate(timeline.stock.indices, 1):
            seen, period = timeline.seen(index.series), np.array([index.period(year) for year in timeline.years])
            periods = sorted(set(period[seen.present].tolist()))
            if not periods:
                continue
            ratios = seen.log - np.log(timeline.spawners)
            guesses = [np.exp(ratios[seen.present & (period == p)].mean()) for p in periods]
            sigma = timeline.beliefs.get(f"index_sigma_{k}")
            parts.append(
                cls(
                    seen,
                    [Parameter.of(timeline.beliefs[f"detectability_{k}"], guess) for guess in guesses],
                    np.array([period == p for p in periods], dtype=float),
                    Parameter.of(sigma, 0.4) if sigma else None,
                    tuple(detectability_name(timeline.stock, index.name, p) for p in periods),
                    k,
                )
            )
        return parts

    def __call__(self, stages: list[Fish]) -> None:
        shares = [parameter(name) for parameter, name in zip(self.detectability, self.names, strict=True)]
        log_share = sum(jnp.log(share) * years for share, years in zip(shares, self.in_period, strict=True))
        sigma = self.sigma(f"index_sigma_{self.number}") if self.sigma else None
        self.seen(f"index {self.number} seen", stages[-1].total + log_share, sigma)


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
    IndexCount,
    AgeSample,
)
