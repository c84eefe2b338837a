"""Small facts about a series of years, which several sections state."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.goals import status
from escgoal.analyses.goals.status import Tally
from escgoal.stock import Stock


class InYear(NamedTuple):
    year: int
    value: float


@dataclass(frozen=True)
class Extremes:
    least: InYear
    most: InYear

    @classmethod
    def of(cls, values: Mapping[int, Estimate]) -> "Extremes":
        ranked = sorted((InYear(year, each.median) for year, each in values.items()), key=lambda each: each.value)
        return cls(ranked[0], ranked[-1])

    @property
    def one_year(self) -> bool:
        return self.least.year == self.most.year


@dataclass(frozen=True)
class Record:
    """How a stock did against its goals in some `years`."""

    stock: Stock
    years: list[int]
    tally: Tally

    @classmethod
    def in_years(cls, stock: Stock, years: list[int]) -> "Record":
        """Against the current goal and those that it replaced, and not against a goal of the Board's beside it."""
        current = stock.goals.current
        tally = status.of_series(stock, current.series, years[-1]) if current else status.in_force(stock, years[-1])
        return cls(stock, years, tally.only(years))

    @property
    def units(self) -> str:
        current = self.stock.goals.current
        return current.units if current else self.stock.units

    @property
    def any_count(self) -> bool:
        counted = status.judged_counts(self.stock, self.units)
        return bool(self.tally.judged or set(self.years) & set(counted.years))

    @property
    def data_end_earlier(self) -> bool:
        """Whether the data stop short of the last of these years, and so cannot show that there was no count."""
        return status.judged_years(self.stock)[-1] + self.stock.step <= self.years[-1]

    @property
    def one_year(self) -> bool:
        return len(self.tally.judged) == 1

    @property
    def has_gaps(self) -> bool:
        judged = self.tally.judged
        return len(judged) < 1 + (judged[-1] - judged[0]) // self.stock.step

    @property
    def under_earlier_goals(self) -> bool:
        return any(self.tally.years[year].goal != self.stock.goals.current for year in self.tally.judged)
