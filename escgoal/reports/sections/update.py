"""The sections that only the status update has."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from escgoal.analyses.goals.update import Counts, StockUpdate
from escgoal.analyses.review.revisions import Revision
from escgoal.reports.sections.area.findings import Names
from escgoal.reports.sections.area.lines import Row, listed
from escgoal.reports.sections.area.tables import types_of
from escgoal.reports.sections.names import species_name
from escgoal.reports.sections.view import AreaView
from escgoal.stock.goals import Goal

_SPARK_HEIGHT, _SPARK_STEP, _THINNEST_BAR = 22, 8, 0.7
# Years are compared without remark if each judged at least this share of the most goals that any did.
_TELLING_SHARE = 0.2
_LIKE_SHARE = 0.75


@dataclass(frozen=True)
class Shares:
    """One row of a table of tallies. `label` is None for the stocks that state no species or area."""

    label: object
    counts: Counts

    @property
    def outcomes(self) -> list[tuple[int, float | None]]:
        """The number and share below, within and above."""
        counts = self.counts
        return [(n, n / counts.judged if counts.judged else None) for n in (counts.below, counts.within, counts.above)]

    @property
    def share_below(self) -> float | None:
        return self.outcomes[0][1]


class Tallies(AreaView):
    @cached_property
    def by_year(self) -> list[Shares]:
        """From the first of the ten years that had a goal."""
        rows = [Shares(year, counts) for year, counts in self.review.update.by_year.items()]
        first = next((i for i, row in enumerate(rows) if row.counts.judged or row.counts.unjudged), len(rows) - 1)
        return rows[first:]

    @property
    def years(self) -> list[object]:
        return [row.label for row in self.by_year]

    @property
    def charted(self) -> dict[int, Counts]:
        """Empty unless there are two years to compare. Those that only a few long records reach are left out."""
        by_year = self.review.update.by_year
        least = max((counts.judged for counts in by_year.values()), default=0) * _TELLING_SHARE
        first = min((year for year, counts in by_year.items() if counts.judged > least), default=0)
        judged = {year: counts for year, counts in by_year.items() if counts.judged and year >= first}
        return judged if len(judged) > 1 else {}

    @property
    def worst(self) -> Shares:
        return max((row for row in self.by_year if row.counts.judged), key=lambda row: row.share_below or 0)

    @property
    def fewest_judged(self) -> int:
        return min(counts.judged for counts in self.charted.values())

    @property
    def most_judged(self) -> int:
        return max(counts.judged for counts in self.charted.values())

    @property
    def uneven(self) -> bool:
        """Whether some year's shares rest on under three quarters as many goals as another's."""
        return bool(self.charted) and self.fewest_judged < _LIKE_SHARE * self.most_judged

    @property
    def groupings(self) -> dict[Literal["year", "area", "species"], list[Shares]]:
        update = self.review.update
        found: dict[Literal["year", "area", "species"], list[Shares]] = {"year": self.by_year}
        if len(update.by_area) > 1:
            found["area"] = [Shares(area, counts) for area, counts in update.by_area.items()]
        if len(update.by_species) > 1:
            found["species"] = [Shares(name and species_name(name), n) for name, n in update.by_species.items()]
        return found

    @property
    def total(self) -> Shares:
        return Shares(None, self.review.update.counts())


@dataclass(frozen=True)
class Revised:
    record: StockUpdate
    revision: Revision


class Changes(AreaView):
    def _rows(self, records: list[StockUpdate]) -> list[Row[StockUpdate]]:
        ids = {each.stock.id for each in records}
        items = [(each.stock, each) for each in self.review.update.stocks if each.stock.id in ids]
        return listed(items, self.context.stocks)

    @property
    def crossed(self) -> list[Row[StockUpdate]]:
        return self._rows([*self.review.update.fell_below, *self.review.update.recovered])

    @property
    def changed(self) -> list[Row[StockUpdate]]:
        return self._rows(self.review.update.changed_goals)

    @property
    def types(self) -> list[str]:
        return types_of(goal for row in self.changed for goal in (row.item.goal_before, row.item.goal))

    @property
    def revised(self) -> list[Row[Revised]]:
        found = self.context.revisions.by_stock if self.context.revisions else {}
        items = [
            (each.stock, Revised(each, revision))
            for each in self.review.update.stocks
            for revision in found.get(each.stock.id, {}).values()
        ]
        return listed(items, self.context.stocks)

    @property
    def unmatched(self) -> Names:
        return Names.of(each.stock for each in (self.context.revisions.unmatched if self.context.revisions else ()))

    @property
    def with_error(self) -> list[Row[StockUpdate]]:
        """The stocks whose latest count has a known error."""
        return self._rows([each for each in self.review.update.stocks if each.now and each.now.chances])


@dataclass(frozen=True)
class Sparkline:
    """SVG paths for a stock's ten years. They are drawn here, since Altair would take half a minute for 300 stocks."""

    below: str
    other: str
    bounds: str


def sparkline(each: StockUpdate, years: list[int]) -> Sparkline:
    goals: dict[int, Goal] = {year: judged.goal for year, judged in each.tally.only(years).years.items()}
    sizes = [*(each.count(year) or 0 for year in years), *(bound for goal in goals.values() for bound in goal.bounds)]
    scale = (_SPARK_HEIGHT - 1) / (max(sizes) or 1)
    below, other, bounds = "", "", ""
    for position, year in enumerate(years):
        x = position * _SPARK_STEP
        if count := each.count(year):
            bar = f"M{x + 1} {_SPARK_HEIGHT}v-{max(count * scale, _THINNEST_BAR):.1f}h6V{_SPARK_HEIGHT}z"
            if year in each.tally.below:
                below += bar
            else:
                other += bar
        if year in goals:
            for bound in goals[year].bounds:
                bounds += f"M{x} {_SPARK_HEIGHT - bound * scale:.1f}h{_SPARK_STEP}"
    return Sparkline(below, other, bounds)
