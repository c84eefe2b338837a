"""Yield, overfishing and recruitment profiles: the chance of each outcome at each escapement."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from escgoal.analyses.arrays import Estimate, Floats, estimates
from escgoal.analyses.curves import Curve

SHARES = (90, 80, 70)


@dataclass(frozen=True)
class Chances:
    """At one escapement. The keys are percents of MSY, or of the greatest recruitment."""

    escapement: float
    optimal_yield: dict[int, float]
    overfishing: dict[int, float]
    optimal_recruitment: dict[int, float]
    expected_yield: Estimate


class Profiler:
    """Profiles in a goal's own units. `factor` is those units for each spawner, draw by draw.

    A draw with no surplus never reaches a share of MSY, and counts as overfished at every escapement.
    """

    def __init__(self, curve: Curve, factor: Floats | float = 1.0) -> None:
        self.curve, self.factor = curve, factor
        self._ranges: dict[float, tuple[Floats, Floats]] = {}

    @property
    def S_msy(self) -> Floats:
        return self.curve.S_msy * self.factor

    def yield_range(self, fraction: float) -> tuple[Floats, Floats]:
        """Every draw's least and greatest escapement for this share of MSY, each sorted on its own."""
        if fraction not in self._ranges:
            low, high = (
                np.sort(np.where(self.curve.surplus, end * self.factor, np.inf))
                for end in self.curve.yield_range(fraction)
            )
            self._ranges[fraction] = low, high
        return self._ranges[fraction]

    def optimal_yield(self, fraction: float, escapements: ArrayLike) -> Floats:
        return _between(*self.yield_range(fraction), escapements)

    def overfishing(self, fraction: float, escapements: ArrayLike) -> Floats:
        """The chance that yield is under this share of MSY because escapement is under S_MSY."""
        low, _ = self.yield_range(fraction)
        return 1 - np.searchsorted(low, np.asarray(escapements), side="right") / len(low)

    def optimal_recruitment(self, fraction: float, escapements: ArrayLike) -> Floats | None:
        ends = self.curve.recruitment_range(fraction)
        return _between(np.sort(ends[0] * self.factor), np.sort(ends[1] * self.factor), escapements) if ends else None

    def at(self, escapements: ArrayLike) -> list[Chances]:
        grid = np.asarray(escapements, dtype=float)
        if not grid.size:
            return []
        profiles = [
            {share: values.tolist() for share in SHARES if (values := profile(share / 100, grid)) is not None}
            for profile in (self.optimal_yield, self.overfishing, self.optimal_recruitment)
        ]
        yields = estimates(np.maximum(self.curve.sustained_yield(grid[:, None] / self.factor), 0).T)
        rows = [
            [{share: values[i] for share, values in profile.items()} for profile in profiles] for i in range(len(grid))
        ]
        return [
            Chances(escapement, a, b, c, expected)
            for escapement, (a, b, c), expected in zip(grid.tolist(), rows, yields, strict=True)
        ]

    def grid(self, bounds: list[float], largest_seen: float) -> Floats:
        """Escapements that show the profiles' fall and every goal bound."""
        _, high = self.yield_range(0.7)
        high = high[np.isfinite(high)]
        reach = (
            min(1.2 * float(np.quantile(high, 0.8)), 2.5 * largest_seen)
            if 2 * len(high) > len(self.S_msy)
            else largest_seen
        )
        return np.linspace(0, max([reach, *(1.2 * bound for bound in bounds)]), 81)


def _between(low: Floats, high: Floats, escapements: ArrayLike) -> Floats:
    grid = np.asarray(escapements)
    return (np.searchsorted(low, grid, side="right") - np.searchsorted(high, grid, side="left")) / len(low)
