"""A region's goals in one year: what was met, what changed, and what to watch. Nothing is fitted."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

from escgoal.analyses.goals import status
from escgoal.analyses.goals.status import Tally, YearStatus
from escgoal.data.review.concerns import standing_listing
from escgoal.data.review.joining import is_row
from escgoal.spec.goals import Listing
from escgoal.spec.settings import Screen, Status
from escgoal.stock import Stock
from escgoal.stock.goals import Goal
from escgoal.stock.series import Series

YEARS_SHOWN = 10
K = TypeVar("K")


@dataclass(frozen=True)
class Counts:
    below: int
    within: int
    above: int
    unjudged: int

    @classmethod
    def of(cls, stocks: Iterable["StockUpdate"], year: int) -> "Counts":
        n = Counter(stock.outcome(year) for stock in stocks)
        return cls(n["below"], n["within"], n["above"], n["missing"] + n["undetermined"] + n["not judged"])

    @property
    def judged(self) -> int:
        return self.below + self.within + self.above


@dataclass(frozen=True)
class StockUpdate:
    stock: Stock
    year: int
    tally: Tally
    beside: Tally
    counts: Series
    screens: list[Screen]

    def runs(self, number: int) -> list[int]:
        """The years of the last runs: for a line of pink salmon, every other year."""
        step = self.stock.step
        last = self.year - (self.year - self.stock.years[0]) % step
        return [last - step * back for back in reversed(range(number))]

    @property
    def window(self) -> list[int]:
        return self.runs(max(screen.window for screen in self.screens))

    def screened(self, screen: Screen) -> Tally:
        return self.tally.only(self.runs(screen.window))

    def meets(self, screen: Screen) -> bool:
        return self.goal is not None and len(self.screened(screen).below) >= screen.misses

    @property
    def watch(self) -> bool:
        return any(map(self.meets, self.screens))

    @property
    def listing(self) -> Listing | None:
        return standing_listing(self.stock)

    @property
    def runs_this_year(self) -> bool:
        return self.window[-1] == self.year

    @property
    def now(self) -> YearStatus | None:
        return self.tally.years.get(self.year)

    @property
    def before(self) -> YearStatus | None:
        """The run before this one: last year's, or for a line of pink salmon the one two years ago."""
        return self.tally.years.get(self.year - self.stock.step)

    @property
    def goal(self) -> Goal | None:
        return status.judging_goal(self.stock, self.year)

    @property
    def goal_before(self) -> Goal | None:
        return status.judging_goal(self.stock, self.year - self.stock.step)

    @property
    def goal_changed(self) -> bool:
        old, new = self.goal_before, self.goal
        same = old and new and old.same_range(new) and (old.type, old.measure) == (new.type, new.measure)
        # A line's new goal belongs to the year in which it took effect, which may be one with no run.
        this_year = new.since == self.year if self.stock.line and new and new.since else self.runs_this_year
        return this_year and bool(old or new) and not same

    @property
    def misses(self) -> list[int]:
        return self.tally.only(self.window).below

    def outcome(self, year: int) -> str | None:
        """A count from before the stock's goal, or one that is not comparable with it, is "not judged"."""
        if year in self.tally.years:
            return self.tally.years[year].outcome
        return "not judged" if self.stock.goals.goals and self.count(year) is not None else None

    def goals_in(self, years: list[int]) -> list[Goal]:
        return list(dict.fromkeys(status.goal for status in self.tally.only(years).years.values()))

    def last_year_of(self, goal: Goal) -> int:
        return max(year for year, status in self.tally.years.items() if status.goal == goal)

    def count(self, year: int) -> float | None:
        """In the units of that year's goal, or of the latest goal where the year had none."""
        if year in self.tally.years:
            return self.tally.years[year].count
        return self.counts.values.get(year, self.counts.minimums.get(year))


@dataclass(frozen=True)
class Update:
    year: int
    screens: list[Screen]
    stocks: list[StockUpdate]

    @property
    def screen(self) -> Screen:
        return self.screens[0]

    @property
    def years(self) -> list[int]:
        return list(range(self.year - YEARS_SHOWN + 1, self.year + 1))

    def counts(self, year: int | None = None) -> Counts:
        return Counts.of(self.stocks, year or self.year)

    def _grouped(self, key: Callable[[Stock], K]) -> dict[K, list[StockUpdate]]:
        groups: dict[K, list[StockUpdate]] = {}
        for update in self.stocks:
            groups.setdefault(key(update.stock), []).append(update)
        return dict(sorted(groups.items(), key=lambda group: (group[0] is None, str(group[0]).casefold())))

    @property
    def areas(self) -> dict[str | None, list[StockUpdate]]:
        return self._grouped(lambda stock: stock.spec.area)

    @property
    def by_area(self) -> dict[str | None, Counts]:
        return {area: Counts.of(group, self.year) for area, group in self.areas.items()}

    @property
    def by_species(self) -> dict[str | None, Counts]:
        groups = groupby(self.stocks, key=lambda each: each.stock.species)
        return {species: Counts.of(group, self.year) for species, group in groups}

    @property
    def by_year(self) -> dict[int, Counts]:
        return {year: self.counts(year) for year in self.years}

    @property
    def fell_below(self) -> list[StockUpdate]:
        return [
            s for s in self.stocks if s.now and s.before and s.now.outcome == "below" and s.before.year in s.tally.met
        ]

    @property
    def recovered(self) -> list[StockUpdate]:
        return [s for s in self.stocks if s.before and s.before.outcome == "below" and self.year in s.tally.met]

    @property
    def changed_goals(self) -> list[StockUpdate]:
        return [stock for stock in self.stocks if stock.goal_changed]

    @property
    def to_watch(self) -> list[StockUpdate]:
        return [stock for stock in self.stocks if stock.watch]


def in_order(stocks: Sequence[Stock]) -> list[Stock]:
    """By species and then by area, each in the order of staff's table. With no table, species go by the alphabet."""
    species = list(dict.fromkeys(stock.species for stock in stocks if is_row(stock)))
    species += sorted({stock.species for stock in stocks} - set(species), key=str)
    areas = {area: position for position, area in enumerate(dict.fromkeys(stock.spec.area for stock in stocks))}
    return sorted(
        stocks, key=lambda s: (s.species is None, species.index(s.species), s.spec.area is not None, areas[s.spec.area])
    )


def latest_year(stocks: Sequence[Stock]) -> int:
    """Where there is an area's table, its own: one stock file with later counts must not empty every other row."""
    tabled = [stock for stock in stocks if is_row(stock)]
    for some in (tabled, stocks):
        if counted := [year for stock in some if (year := _last_reported(stock))]:
            return max(counted)
    return max(stock.years[-1] for stock in stocks)


def _last_reported(stock: Stock) -> int | None:
    reported = stock.spec.reported
    return max(reported.counts) if reported and reported.counts else status.last_counted(stock)


def annual_update(stocks: Sequence[Stock], year: int | None, screen: Status) -> Update:
    year, screens = year or latest_year(stocks), screen.every_screen
    return Update(year, screens, [stock_update(stock, year, screens) for stock in in_order(stocks)])


def stock_update(stock: Stock, year: int, screens: list[Screen]) -> StockUpdate:
    goal = status.judging_goal(stock, year)
    counts = status.judged_counts(stock, goal.units if goal else stock.units)
    return StockUpdate(stock, year, status.in_force(stock, year), status.beside(stock, year), counts, screens)
