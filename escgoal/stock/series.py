"""The observations of a stock, as plain values by year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean, stdev
from typing import Literal

from escgoal.spec import stock as spec
from escgoal.spec.goals import Reported
from escgoal.spec.stock import AssumedRate

ASSUMED_CV = 0.1
SMALLEST_CV = 0.01

ByYear = dict[int, float]
FisheryKind = Literal["yearly", "effort", "assumed", "borrowed"]
# As shares: of a total that rounding can explain, of the years that make a rule, and of a total that only a slip can.
_ROUNDING, _MOST_YEARS, _FAR_OFF = 0.005, 0.8, 0.25


@dataclass(frozen=True)
class Series:
    """`values` holds complete counts, and `minimums` the incomplete ones. `cv` holds only errors that were given."""

    values: ByYear = field(default_factory=dict)
    cv: ByYear = field(default_factory=dict)
    minimums: ByYear = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.values or self.minimums)

    @property
    def years(self) -> list[int]:
        return sorted({*self.values, *self.minimums})

    @property
    def positive(self) -> ByYear:
        return {year: value for year, value in self.values.items() if value > 0}

    @property
    def assumed_cv(self) -> float:
        """The CV of a year that has none: the series' largest, to be safe."""
        return max(self.cv.values(), default=ASSUMED_CV)

    def cv_in(self, year: int) -> float:
        return max(self.cv.get(year, self.assumed_cv), SMALLEST_CV)

    def under(self, reported: Reported) -> "Series":
        """These counts, but for the years of which a row in the area's table speaks."""
        spoken = {*reported.counts, *reported.missing}
        values = {year: count for year, count in self.values.items() if year not in spoken}
        minimums = {year: count for year, count in self.minimums.items() if year not in spoken}
        for year, count in reported.counts.items():
            (minimums if year in reported.incomplete else values)[year] = count
        cv = {year: cv for year, cv in self.cv.items() if year in values}
        return Series(dict(sorted(values.items())), cv, minimums)

    def times(self, factors: ByYear) -> "Series":
        values, minimums = (
            {year: value * factors[year] for year, value in counts.items() if year in factors}
            for counts in (self.values, self.minimums)
        )
        return Series(values, {year: cv for year, cv in self.cv.items() if year in values}, minimums)


@dataclass(frozen=True)
class Expansion:
    """Spawners for each fish counted: given, or the mean ratio in years with both."""

    factor: float
    ratios: ByYear

    @classmethod
    def of(cls, ratios: ByYear) -> "Expansion":
        return cls(fmean(ratios.values()), ratios)

    @property
    def sd(self) -> float | None:
        return stdev(self.ratios.values()) if len(self.ratios) > 1 else None


@dataclass(frozen=True)
class Index:
    spec: spec.Index
    series: Series
    expansions: dict[int, Expansion]

    @property
    def name(self) -> str:
        return self.spec.name

    def period(self, year: int) -> int:
        return sum(year >= start for start in self.spec.periods)

    @property
    def expanded(self) -> Series:
        factors = {y: self.expansions[p].factor for y in self.series.years if (p := self.period(y)) in self.expansions}
        return self.series.times(factors)


@dataclass(frozen=True, order=True)
class Age:
    """An age class: its total age, and its European label (1.3) or its total age again as a label."""

    total: int
    label: str


@dataclass(frozen=True)
class Ages:
    """Age composition by calendar year. Each row of `shares` sums to 1 over `ages`, which are total ages."""

    ages: tuple[int, ...]
    shares: dict[int, tuple[float, ...]]
    sizes: ByYear
    average: tuple[float, ...] | None
    modelled: tuple[int, int]
    assumed: bool = False

    def pooled(self, year: int) -> list[float]:
        """Shares over the modelled ages, with younger and older fish in the ends."""
        youngest, oldest = self.modelled
        pooled = [0.0] * (oldest - youngest + 1)
        for age, share in zip(self.ages, self.shares[year], strict=True):
            pooled[min(max(age, youngest), oldest) - youngest] += share
        return pooled


@dataclass(frozen=True)
class Fishery:
    """`harvest` is this stock's share of the catch. A borrowed `rate` is by brood year, any other by calendar year."""

    spec: spec.Harvest
    harvest: Series = field(default_factory=Series)
    rate: Series = field(default_factory=Series)
    effort: ByYear = field(default_factory=dict)
    ages: Ages | None = None
    share: float = 1.0
    mainstem_shares: ByYear = field(default_factory=dict)
    by_difference: bool = False

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def kind(self) -> FisheryKind:
        if self.spec.borrowed_from:
            return "borrowed"
        if self.spec.assumed_rate:
            return "assumed"
        return "effort" if self.spec.effort else "yearly"

    def assumed(self, year: int) -> AssumedRate:
        periods = sorted(self.spec.assumed_rate or [], key=lambda period: period.since or 0)
        return next((period for period in reversed(periods) if (period.since or 0) <= year), periods[0])

    def borrowed(self, brood_year: int) -> float:
        """This stock's exploitation of a brood, at the prior's central mortality ratio."""
        first, last = self.spec.average_years or (0, 9999)
        usual = [rate for year, rate in self.rate.values.items() if first <= year <= last]
        ratio = 1.0
        if prior := self.spec.mortality_ratio:
            ratio = prior.median or prior.mean or ((prior.lower or 0) + (prior.upper or 2)) / 2
        return 1 - (1 - self.rate.values.get(brood_year, fmean(usual or self.rate.values.values()))) ** ratio


@dataclass(frozen=True)
class Inriver:
    """A count of the fish that have come through the first `passed` fisheries."""

    spec: spec.Inriver
    series: Series
    passed: int

    @property
    def name(self) -> str:
        return self.spec.name


@dataclass(frozen=True)
class Covariate:
    """`values` are by brood year. They and `reference` are logs if the covariate is; no reference means their mean."""

    spec: spec.Covariate
    values: ByYear
    reference: float | None

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def varies(self) -> bool:
        """Whether reference points take it to go on varying. Only a stated reference holds it still."""
        return self.spec.reference is None

    @property
    def as_given(self) -> ByYear:
        """By the year of its own row, and in its own units."""
        return {
            year + self.spec.lag: math.exp(value) if self.spec.log else value for year, value in self.values.items()
        }


@dataclass(frozen=True)
class Hatchery:
    """The share of each year's spawners that came from a hatchery, in the years with a record."""

    shares: ByYear

    def share_in(self, year: int) -> float:
        """A year with no record lies on the line between its neighbours, or takes the nearest record's share."""
        before = max((known for known in self.shares if known <= year), default=min(self.shares))
        after = min((known for known in self.shares if known >= year), default=max(self.shares))
        weight = (year - before) / (after - before) if after != before else 0.0
        return self.shares[before] + weight * (self.shares[after] - self.shares[before])


def odd_totals(totals: ByYear, sums: ByYear) -> list[int]:
    """The years in which a total is far from the sum of its parts, where it equals that sum in most."""
    gaps = {year: abs(totals[year] / parts - 1) for year, parts in sorted(sums.items()) if parts and totals.get(year)}
    agreed = sum(gap < _ROUNDING for gap in gaps.values()) >= _MOST_YEARS * len(gaps)
    return [year for year, gap in gaps.items() if agreed and gap > _FAR_OFF]


def extreme_years(by_year: Mapping[int, float]) -> tuple[int, int, int, int]:
    """The years of the first, last, smallest and largest values, which are enough to know a series by."""
    return min(by_year), max(by_year), min(by_year, key=by_year.__getitem__), max(by_year, key=by_year.__getitem__)
