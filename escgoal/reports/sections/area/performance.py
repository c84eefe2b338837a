"""How the area's goals have been met, and the stocks to watch."""

from dataclasses import dataclass
from functools import cached_property

from escgoal.analyses.goals import status
from escgoal.analyses.goals.update import Counts, StockUpdate, Update
from escgoal.data.review.notes import is_noted_as_not_comparable
from escgoal.reports.sections.area import lines
from escgoal.reports.sections.area.findings import Names
from escgoal.reports.sections.area.lines import Row
from escgoal.reports.sections.names import full_name, species_name
from escgoal.reports.sections.view import AreaView
from escgoal.spec.settings import Screen

_FEWEST_TO_STAND_OUT, _MOST = 3, 0.5


@dataclass(frozen=True)
class SpeciesCounts:
    name: str
    counts: Counts

    @property
    def share(self) -> float:
        return self.counts.below / self.counts.judged


class Performance(AreaView):
    """The latest year, and the one before."""

    @property
    def update(self) -> Update:
        return self.review.update

    @property
    def now(self) -> Counts:
        return self.update.counts()

    @property
    def worst(self) -> SpeciesCounts | None:
        """Among several species, the one that missed the greatest share of its goals, if that is most of them."""
        every = [SpeciesCounts(species_name(name), counts) for name, counts in self.update.by_species.items() if name]
        many = [each for each in every if each.counts.below >= _FEWEST_TO_STAND_OUT and each.share > _MOST]
        return max(many, key=lambda each: each.share, default=None) if len(every) > 1 else None

    @property
    def year_before(self) -> int:
        return self.update.year - 1

    @property
    def before(self) -> Counts:
        return self.update.counts(self.year_before)

    def _with_outcome(self, outcome: str) -> list[StockUpdate]:
        return [each for each in self.update.stocks if each.now and each.now.outcome == outcome]

    @property
    def uncounted(self) -> list[StockUpdate]:
        return [each for each in self._with_outcome("missing") if not self._ends_earlier(each)]

    @property
    def ended(self) -> list[StockUpdate]:
        """Stocks whose data stop short of the year, and so do not say whether there was a count."""
        return [each for each in self._with_outcome("missing") if self._ends_earlier(each)]

    def _ends_earlier(self, record: StockUpdate) -> bool:
        return status.judged_years(record.stock)[-1] < self.update.year

    @property
    def undetermined(self) -> list[StockUpdate]:
        return self._with_outcome("undetermined")

    @property
    def resting(self) -> list[StockUpdate]:
        """Lines of pink salmon that have no run this year."""
        return [each for each in self.update.stocks if each.goal and not each.runs_this_year]

    @property
    def not_comparable(self) -> list[StockUpdate]:
        return [each for each in self.update.stocks if each.goal and each.runs_this_year and not each.now]

    @property
    def without_goal(self) -> list[StockUpdate]:
        return [each for each in self.update.stocks if not each.goal]

    @property
    def preliminary(self) -> list[StockUpdate]:
        year = self.update.year
        return [
            each for each in self.update.stocks if each.now and each.now.judged and year in each.stock.spec.preliminary
        ]

    @property
    def all_preliminary(self) -> bool:
        return len(self.preliminary) == self.now.judged

    @property
    def any_with_two_goals(self) -> bool:
        return any(self.update.year in each.beside.years for each in self.update.stocks)


@dataclass(frozen=True)
class Screened:
    """One stock under one screen."""

    below: int
    judged: int
    meets: bool


@dataclass(frozen=True)
class Watched:
    record: StockUpdate
    screens: list[Screened]


class Watch(AreaView):
    @cached_property
    def _records(self) -> list[StockUpdate]:
        return self.review.update.stocks

    @property
    def screens(self) -> list[Screen]:
        return self.review.update.screens

    @property
    def picked(self) -> Names:
        return Names.of(each.stock for each in self._records if each.watch)

    @property
    def picked_in_doubt(self) -> Names:
        return Names.of(each.stock for each in self._records if each.watch and is_noted_as_not_comparable(each.stock))

    @property
    def listed(self) -> list[StockUpdate]:
        return [each for each in self._records if each.listing]

    @property
    def few_listed(self) -> bool:
        return Names.of(each.stock for each in self.listed).few

    @property
    def picked_not_listed(self) -> Names:
        return Names.of(each.stock for each in self._records if each.watch and not each.listing)

    @property
    def listed_not_picked(self) -> Names:
        return Names.of(each.stock for each in self.listed if not each.watch)

    @property
    def too_short(self) -> list[StockUpdate]:
        """Stocks with a goal that no screen could have picked out, for want of years that can be judged."""
        return [
            each
            for each in self._records
            if each.goal and all(len(each.screened(screen).judged) < screen.misses for screen in self.screens)
        ]

    @property
    def any_lines(self) -> bool:
        return any(each.stock.line for each in self._records)

    @cached_property
    def rows(self) -> list[Row[Watched]]:
        """Those picked out or listed, and those taken off the list within the ten years."""
        first = self.review.update.years[0]
        shown = [
            each
            for each in self._records
            if each.watch or any(listing.until is None or listing.until >= first for listing in each.stock.spec.listing)
        ]
        items = [
            (each.stock, Watched(each, [self._screened(each, screen) for screen in self.screens])) for each in shown
        ]
        return lines.listed(items, self.context.stocks)

    @staticmethod
    def _screened(record: StockUpdate, screen: Screen) -> Screened:
        tally = record.screened(screen)
        return Screened(len(tally.below), len(tally.judged), record.meets(screen))

    @property
    def any_listings(self) -> bool:
        return any(row.item.record.stock.spec.listing for row in self.rows)

    @staticmethod
    def name(record: StockUpdate) -> str:
        return full_name(record.stock)
