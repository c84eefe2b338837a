"""What is said of the stocks that a review reanalysed or changed. The form of each account follows the event."""

import re
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Literal

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.review import is_reanalysed
from escgoal.reports.sections.area.front import Memo
from escgoal.reports.sections.area.tables import Change, change_of
from escgoal.reports.sections.names import full_name, species_name, system_name, timing_of
from escgoal.reports.sections.records import Record
from escgoal.reports.sections.view import AreaView, StockView
from escgoal.stock import Stock

Kind = Literal["analysed", "new units", "eliminate", "revise"]

# A record of this many counts says more than the summary table does.
_LONG_RECORD = 10
# Counts that were expanded by one factor differ from it only by their rounding.
_ONE_FACTOR = 0.01
# A bound that is this near its product was rounded from it.
_ROUNDED = 0.03


@dataclass(frozen=True)
class Expansion:
    """How the counts in a goal's new units stand to the old. `least` and `most` are the yearly factors' extremes."""

    factor: float
    least: float
    most: float
    product: tuple[float, ...]
    is_rounded: bool
    is_exact: bool

    @property
    def is_steady(self) -> bool:
        return self.most - self.least <= _ONE_FACTOR * self.factor


@dataclass(frozen=True)
class Event(StockView):
    change: Change

    @property
    def recent(self) -> Record:
        """Of the goal that ends, where one is replaced."""
        stock = self.change.replaces or self.stock
        return Record.in_years(stock, self.context.recent_years(stock))

    @cached_property
    def expansion(self) -> Expansion | None:
        goal, current = self.goal, self.current
        if not (goal and current) or goal.units == current.units:
            return None
        old, new = (self.stock.counts(each.units).positive for each in (current, goal))
        if not (ratios := [new[year] / old[year] for year in new if year in old]):
            return None
        factor = float(f"{fmean(ratios):.3g}")
        product = tuple(factor * bound for bound in current.bounds)
        gaps = [abs(bound / exact - 1) for bound, exact in zip(goal.bounds, product, strict=False) if exact]
        return Expansion(
            factor,
            min(ratios),
            max(ratios),
            product,
            len(goal.bounds) == len(product) and max(gaps, default=1) <= _ROUNDED,
            tuple(map(round, product)) == tuple(goal.bounds),
        )

    @property
    def judges_alike(self) -> bool:
        """Whether the old goal and the new put each recent year in the same place, and there are no other years."""
        recent, new = self.recent.tally, self.a.against_recommended
        if self.same_range or self.change.replaces or not (new and len(new.judged) > 1):
            return False
        return (recent.below, recent.within, recent.above) == (new.below, new.within, new.above)

    @property
    def wants_chart(self) -> bool:
        """Whether it would show what the table does not: a long record, or years that the change judges otherwise."""
        if self.change.new_units:
            return False
        old, new = self.a.against_current, self.a.against_recommended
        judges_otherwise = bool(old and new and new.judged and (old.below, old.above) != (new.below, new.above))
        counts = self.stock.counts(self.current.units if self.current else self.stock.units)
        return judges_otherwise or (len(counts.years) >= _LONG_RECORD and not self.stock.remove_goal)


@dataclass(frozen=True)
class Group:
    """Changes of one kind that were given the same reason, or none."""

    reason: str | None
    events: list[Event]

    @property
    def names(self) -> list[str]:
        return names_of([event.stock for event in self.events])

    @property
    def all_expand(self) -> bool:
        return all(event.change.expands for event in self.events)

    @property
    def all_bounded(self) -> bool:
        return all(event.goal for event in self.events)

    @property
    def in_a_line(self) -> str | None:
        return first_sentence(self.reason)


@dataclass(frozen=True)
class Account:
    kind: Kind
    events: list[Event]

    @property
    def a(self) -> Assessment:
        return self.events[0].a

    @property
    def names(self) -> list[str]:
        return names_of([event.stock for event in self.events])

    @property
    def groups(self) -> list[Group]:
        reasons = dict.fromkeys(event.change.reason for event in self.events)
        return [Group(each, [event for event in self.events if event.change.reason == each]) for each in reasons]


class Accounts(AreaView):
    @cached_property
    def every(self) -> list[Account]:
        """In the table's order. Like changes stand together, where the first of them would."""
        found: dict[object, Account] = {}
        for a in (a for a in self._with_an_account if a.stock.id not in self.review.ended or is_reanalysed(a.stock)):
            event = Event(self.context, a, change_of(self.review, a.stock))
            kind = _kind(event)
            alike = (event.change.reason, a.stock.species) if kind == "revise" and event.change.reason else a.stock.id
            found.setdefault(kind if kind in ("new units", "eliminate") else alike, Account(kind, [])).events.append(
                event
            )
        return list(found.values())

    @property
    def _with_an_account(self) -> list[Assessment]:
        return self.review.reviewed

    @property
    def analysed(self) -> list[Assessment]:
        return [each.a for each in self.every if each.kind == "analysed" and each.a.history.escapement]

    @cached_property
    def changes(self) -> list[Group]:
        """Every change once, with those together that one line can tell of."""
        ended = self.review.ended
        groups = (group for account in self.every for group in account.groups)
        return [group for group in groups if group.events[0].change.steps and group.events[0].stock.id not in ended]


class MemoAccounts(Accounts):
    @property
    def _with_an_account(self) -> list[Assessment]:
        return Memo(self.context).sections


def _kind(event: Event) -> Kind:
    stock = event.stock
    if not event.change.steps or event.failed or is_reanalysed(stock) or (event.analysed and not stock.remove_goal):
        return "analysed"
    if stock.remove_goal:
        return "eliminate"
    return "new units" if "change units" in event.change.steps else "revise"


def names_of(stocks: list[Stock]) -> list[str]:
    """To be joined into a phrase. Stocks of one species and run name it once, at the end."""
    kinds = {(stock.species, timing_of(stock), stock.line) for stock in stocks}
    names = list(map(full_name, stocks))
    ending = names[-1].removeprefix(system_name(stocks[-1]))
    if (
        len(kinds) > 1
        or not stocks[0].species
        or not all(name.endswith(species_name(stocks[0].species)) for name in names)
    ):
        return names
    return [*(name.removesuffix(ending) for name in names[:-1]), names[-1]]


def first_sentence(text: str | None) -> str | None:
    """The point in "St. Paul" or "et al. (2014)" ends none."""
    return text and re.split(r"(?:(?<=[a-z]{3}[.?!])|(?<=[\d)%][.?!])) (?=[A-Z])", text)[0]
