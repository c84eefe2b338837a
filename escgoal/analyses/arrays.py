"""Array conventions.

Draws are stored as (chain, draw, ...) and used pooled as (draw, ...). A trailing axis is `years` (calendar years,
in which fish return and are counted) or `brood_years` (in which their parents spawned), never both. Inside the
models, fish by age are (age, year) or (age, brood), youngest age first.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

PERCENTS = (2.5, 5, 10, 25, 75, 90, 95, 97.5)


@dataclass(frozen=True)
class Estimate:
    """A posterior's median and percentiles. Tails are too heavy for a mean or an SD.

    A value taken as known has no percentiles.
    """

    median: float
    quantiles: dict[str, float] = field(default_factory=dict)

    @property
    def low(self) -> float:
        return self.quantiles.get("5", self.median)

    @property
    def high(self) -> float:
        return self.quantiles.get("95", self.median)

    @property
    def cv(self) -> float | None:
        """The 95% interval's width over 3.92 medians, which is the usual CV for a normal distribution."""
        width = self.quantiles["97.5"] - self.quantiles["2.5"]
        return width / 3.92 / abs(self.median) if self.median else None

    @property
    def ru80(self) -> float | None:
        """Relative uncertainty (Szarzi et al. 2007)."""
        return (self.quantiles["90"] - self.quantiles["10"]) / abs(self.median) if self.median else None


def estimates(draws: ArrayLike) -> list[Estimate]:
    """One estimate for each column of (draw, column)."""
    ordered = np.sort(np.asarray(draws, dtype=float).T, axis=1)
    position = np.array([50, *PERCENTS]) / 100 * (ordered.shape[1] - 1)
    below, above = ordered[:, np.floor(position).astype(int)], ordered[:, np.ceil(position).astype(int)]
    rows = (below + (above - below) * (position % 1)).tolist()
    return [
        Estimate(row[0], {f"{percent:g}": value for percent, value in zip(PERCENTS, row[1:], strict=True)})
        for row in rows
    ]


def estimate(draws: ArrayLike) -> Estimate:
    return estimates(np.reshape(draws, (-1, 1)))[0]


def log_sd(cv: ArrayLike) -> Floats:
    """The SD of the logarithm of a lognormal variable with this CV."""
    return np.sqrt(np.log1p(np.square(cv)))
