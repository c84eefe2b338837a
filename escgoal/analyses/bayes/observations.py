"""What was counted. Each part compares its data with the run or the spawners."""

from typing import Protocol, Self

import jax.numpy as jnp
import numpy as np

from escgoal.analyses.bayes.fisheries import Fish
from escgoal.analyses.bayes.frame import Frame
from escgoal.analyses.bayes.sites import Array, Parameter, Seen, factor, part, static
from escgoal.analyses.posterior import detectability_name


class Observation(Protocol):
    @classmethod
    def of(cls, frame: Frame) -> list[Self]:
        """As many of this kind as the stock has."""

    def __call__(self, run: Fish, spawners: Fish) -> None: ...


@part
class DirectEscapement:
    seen: Seen

    @classmethod
    def of(cls, frame: Frame) -> list[Self]:
        return [cls(frame.seen(frame.observed.escapement))] if frame.observed.escapement.positive else []

    def __call__(self, run: Fish, spawners: Fish) -> None:
        self.seen("escapement seen", spawners.total)


@part
class RunSize:
    seen: Seen

    @classmethod
    def of(cls, frame: Frame) -> list[Self]:
        return [cls(frame.seen(frame.observed.run))] if frame.observed.run.positive else []

    def __call__(self, run: Fish, spawners: Fish) -> None:
        self.seen("run seen", run.total)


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
    def of(cls, frame: Frame) -> list[Self]:
        parts = []
        for k, index in enumerate(frame.stock.indices, 1):
            seen, period = frame.seen(index.series), np.array([index.period(year) for year in frame.years])
            periods = sorted(set(period[seen.present].tolist()))
            if not periods:
                continue
            ratios = seen.log - np.log(frame.spawners)
            guesses = [np.exp(ratios[seen.present & (period == p)].mean()) for p in periods]
            sigma = frame.beliefs.get(f"index_sigma_{k}")
            parts.append(
                cls(
                    seen,
                    [Parameter.of(frame.beliefs[f"detectability_{k}"], guess) for guess in guesses],
                    np.array([period == p for p in periods], dtype=float),
                    Parameter.of(sigma, 0.4) if sigma else None,
                    tuple(detectability_name(frame.stock, index.name, p) for p in periods),
                    k,
                )
            )
        return parts

    def __call__(self, run: Fish, spawners: Fish) -> None:
        shares = [parameter(name) for parameter, name in zip(self.detectability, self.names, strict=True)]
        log_share = sum(jnp.log(share) * years for share, years in zip(shares, self.in_period, strict=True))
        sigma = self.sigma(f"index_sigma_{self.number}") if self.sigma else None
        self.seen(f"index {self.number} seen", spawners.total + log_share, sigma)


@part
class AgeSample:
    """Multinomial counts from the run, which need not be whole numbers."""

    counts: Array

    @classmethod
    def of(cls, frame: Frame) -> list[Self]:
        return [cls(frame.aged)] if frame.ages > 1 else []

    def __call__(self, run: Fish, spawners: Fish) -> None:
        factor("ages seen", self.counts * (run.at_age - run.total))


OBSERVATIONS: tuple[type[Observation], ...] = (DirectEscapement, RunSize, IndexCount, AgeSample)
