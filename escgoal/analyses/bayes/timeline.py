"""The years and ages of a state-space model, with rough guesses from the data for its parts to start from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.bayes.building_blocks import Seen, laid_out, padded_length
from escgoal.analyses.model.observed_series import aged_shares, as_fitted, index_sigma_name
from escgoal.analyses.model.posterior import hatchery_shares
from escgoal.analyses.model.priors import Belief, beliefs, maturity_weights, rough_detectability
from escgoal.analyses.model.reconstructed_runs import RiverEvidence
from escgoal.stock import Stock
from escgoal.stock.series import Series

_ROUGH_SD = 0.4


@dataclass
class Timeline:
    stock: Stock
    reconstructed: RiverEvidence | None = None

    def __post_init__(self) -> None:
        stock = self.stock
        assert stock.ages
        self.youngest, self.oldest = (age // stock.step for age in stock.ages.modelled)
        self.ages = self.oldest - self.youngest + 1
        first, self.real = stock.model_years[0], len(stock.model_years)
        length = padded_length(self.real)
        self.years = [first + stock.step * t for t in range(length)]
        self.brood_years = [first + stock.step * (b - self.oldest) for b in range(length + self.ages - 1)]
        self.real_years = np.arange(length) < self.real
        self.real_broods = np.arange(len(self.brood_years)) < self.real + self.ages - 1

    @cached_property
    def beliefs(self) -> dict[str, Belief]:
        return beliefs(self.stock)

    def seen(self, series: Series) -> Seen:
        return Seen.of(series, self.years, self.real)

    @cached_property
    def observed(self) -> Stock:
        return as_fitted(self.stock)

    def filled(self, values: dict[int, float], otherwise: float) -> Floats:
        """Positive values for every year, interpolated in logs."""
        known = sorted((year, value) for year, value in values.items() if value > 0 and year in self.years[: self.real])
        if not known:
            return np.full(len(self.years), otherwise)
        return np.exp(np.interp(self.years, [year for year, _ in known], np.log([value for _, value in known])))

    @cached_property
    def rate(self) -> Floats:
        return np.clip(self.filled(self.stock.calendar.harvest_rate, 0.3), 0.001, 0.97)

    @cached_property
    def spawners(self) -> Floats:
        stock = self.stock
        values: dict[int, float] = {}
        for index in stock.indices:
            share = rough_detectability(stock, index)
            values |= {} if index.expansions else {year: count / share for year, count in index.series.positive.items()}
        rates = dict(zip(self.years, self.rate, strict=True))
        for series in (*(each.series for each in stock.inriver), stock.run):
            values |= {year: fish * (1 - rates[year]) for year, fish in series.positive.items() if year in rates}
        return self.filled(values | stock.calendar.spawners.positive, 1.0)

    @cached_property
    def run(self) -> Floats:
        """Without hatchery fish."""
        known = laid_out(self.stock.calendar.run, self.years) * self.real_years
        strays = self.spawners * self.hatchery_share
        natural = known - np.minimum(strays, known * self.hatchery_share)
        return np.where(known > 0, natural, (self.spawners - strays) / (1 - self.rate))

    @cached_property
    def hatchery_share(self) -> Floats:
        return hatchery_shares(self.stock, self.years)

    @cached_property
    def spawner_precision(self) -> Floats:
        """How tightly the data fix log spawners in each year."""
        precision = self.seen(self.observed.escapement).precision
        for each in self.observed.inriver:
            seen = self.seen(each.series)
            precision = precision + seen.precision * np.minimum(self.spawners / np.exp(seen.log), 1) ** 2
        for index in self.stock.indices:
            seen, estimated = self.seen(index.series), index_sigma_name(self.stock, index)
            precision = precision + (replace(seen, sd=_ROUGH_SD) if estimated else seen).precision
        return precision

    @cached_property
    def run_precision(self) -> Floats:
        through_spawners = self.spawner_precision / (
            (1 - self.rate) ** 2 + self.spawner_precision * (0.1 * self.rate) ** 2
        )
        return self.seen(self.observed.run).precision + through_spawners

    @cached_property
    def aged(self) -> Floats:
        """Effective numbers of fish aged, as (age, year)."""
        ages = self.stock.ages
        assert ages
        counts = np.zeros((self.ages, len(self.years)))
        for t, year in enumerate(self.years[: self.real]):
            if ages.sizes.get(year):
                counts[:, t] = ages.sizes[year] * aged_shares(self.stock, year)
        return counts

    @cached_property
    def maturity(self) -> Floats:
        pooled = self.aged.sum(axis=1) + maturity_weights(self.stock)
        return pooled / pooled.sum()

    @cached_property
    def composition(self) -> Floats:
        weighted = self.aged + 5 * self.maturity[:, None]
        return weighted / weighted.sum(axis=0)

    def by_brood(self, by_year: Floats, *, beyond: str = "constant") -> Floats:
        """From (age, year) to (age, brood)."""
        rows = [np.pad(row, (self.ages - 1 - a, a), mode=beyond) for a, row in enumerate(by_year)]  # type: ignore[call-overload]
        return np.stack(rows)
