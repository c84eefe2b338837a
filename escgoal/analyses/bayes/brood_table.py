"""The brood-table model: spawners and recruits taken as known."""

from typing import Self

import numpy as np

from escgoal.analyses.bayes.recruitment import Recruitment
from escgoal.analyses.bayes.sites import Array, padded_length, part
from escgoal.analyses.priors import beliefs
from escgoal.data.stock import Stock


@part
class BroodTableModel:
    recruitment: Recruitment
    log_spawners: Array
    log_recruits: Array
    gaps: Array
    used: Array

    @classmethod
    def of(cls, stock: Stock) -> Self:
        years, spawners, recruits = np.array([(b.year, b.spawners, b.recruits) for b in stock.pairs], dtype=float).T
        padding = (0, padded_length(len(years), (96, 304)) - len(years))
        gaps = np.diff(years, prepend=years[0] - stock.step).astype(np.int32) // stock.step
        return cls(
            Recruitment.of(stock, beliefs(stock), spawners),
            np.pad(np.log(spawners), padding, mode="edge"),
            np.pad(np.log(recruits), padding, mode="edge"),
            np.pad(gaps, padding, constant_values=1),
            np.pad(np.ones(len(years), dtype=bool), padding),
        )

    def __call__(self) -> None:
        sigma = self.recruitment.sigma("sigma")
        self.recruitment(sigma, self.log_spawners, self.log_recruits, self.used, self.gaps)
