"""A river system for run reconstruction: a tree of reaches, with their harvests and counting projects."""

from dataclasses import dataclass

from escgoal.spec import stock as spec
from escgoal.stock.series import ByYear, Series


@dataclass(frozen=True)
class Reach:
    name: str
    parent: int | None
    harvest: Series | None


@dataclass(frozen=True)
class Count:
    spec: spec.Count
    reach: int
    series: Series
    less: ByYear


@dataclass(frozen=True)
class River:
    """Reaches come after the reach that they lie above. A reach with none above it is a sub-stock."""

    spec: spec.Reconstruction
    reaches: tuple[Reach, ...]
    counts: tuple[Count, ...]
    feeds: int

    def above(self, reach: int) -> list[int]:
        return [i for i, other in enumerate(self.reaches) if other.parent == reach]

    @property
    def substocks(self) -> list[int]:
        return [i for i in range(len(self.reaches)) if not self.above(i)]

    def substocks_of(self, reach: int) -> list[int]:
        """Those whose fish pass through this reach."""
        return [i for branch in self.above(reach) for i in self.substocks_of(branch)] or [reach]

    @property
    def indices(self) -> list[str]:
        return list(dict.fromkeys(count.spec.index for count in self.counts if count.spec.index))

    @property
    def has_own_counts(self) -> bool:
        """Whether the sub-stock that is fitted was itself counted, and not only surveyed, in two years of five."""
        direct = (count for count in self.counts if count.reach == self.feeds and not count.spec.index)
        return 5 * len({year for count in direct for year in count.series.positive}) >= 2 * len(self.counted.years)

    @property
    def counted(self) -> Series:
        """The largest count of each year, which marks the years that can be reconstructed."""
        years = sorted({year for count in self.counts for year in count.series.positive})
        return Series({year: max(count.series.values.get(year, 0) for count in self.counts) for year in years})
