"""The stock-of-concern memo: who is listed, what the screens say, and what staff recommend."""

from dataclasses import dataclass
from functools import cached_property

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.forecasts.outlook import NextRuns, next_runs
from escgoal.analyses.goals import status
from escgoal.analyses.goals.status import Tally
from escgoal.analyses.goals.update import StockUpdate
from escgoal.analyses.history import Average
from escgoal.data.review.concerns import Concern, concern_of
from escgoal.reports.sections.area.lines import Row, listed
from escgoal.reports.sections.area.tables import as_sentence, types_of
from escgoal.reports.sections.view import AreaView, StockView
from escgoal.spec.goals import Listing
from escgoal.spec.settings import Screen
from escgoal.stock import Stock
from escgoal.stock.goals import INRIVER, SPAWNERS, Goal


@dataclass(frozen=True)
class Against:
    """A stock's last runs against the department's goal, or the Board's. `goal` is the one that now stands."""

    goal: Goal
    tally: Tally
    picks_out: bool
    is_mostly_met: bool

    @property
    def had_other_bounds(self) -> bool:
        return any(each.goal.lower != self.goal.lower for each in self.tally.years.values())


@dataclass(frozen=True)
class Account(StockView):
    record: StockUpdate

    @property
    def listing(self) -> Listing | None:
        return self.record.listing

    @property
    def earlier_listings(self) -> list[Listing]:
        return sorted((each for each in self.stock.spec.listing if each != self.listing), key=lambda e: e.since or 0)

    @property
    def concern(self) -> Concern | None:
        return concern_of(self.stock)

    @property
    def measures(self) -> str | None:
        return as_sentence(self.stock.spec.measures) if self.stock.spec.measures else None

    @property
    def remark(self) -> str | None:
        """What staff wrote after their recommendation."""
        return as_sentence(self.concern.more) if self.concern and self.concern.more else None

    @property
    def years(self) -> list[int]:
        return self.record.runs(self.record.screens[0].window)

    @cached_property
    def against(self) -> list[Against]:
        """An inriver goal counts only where there is no other."""
        record, found = self.record, []
        goals = self.stock.goals.standing(record.year)
        for goal in [each for each in goals if each.type != INRIVER] or goals:
            tally = status.of_series(self.stock, goal.series, record.year)
            picks_out = any(len(tally.only(record.runs(s.window)).below) >= s.misses for s in record.screens)
            recent = tally.only(self.years)
            found.append(Against(goal, recent, picks_out, len(recent.met) >= record.screens[0].misses))
        return found

    @property
    def is_picked_out(self) -> bool:
        return any(each.picks_out for each in self.against)

    @property
    def verdict(self) -> str | None:
        """What the screen says. It cannot speak to a listing for yield, or to one from after the counts."""
        counted = [year for each in self.against for year in each.tally.judged]
        if not counted:
            return None
        if not self.listing:
            return "picked out" if self.is_picked_out else "not picked out"
        if self.listing.level == "yield":
            return "of yield"
        if max(counted) < (self.listing.since or 0):
            return "too early"
        return "recovered" if all(each.is_mostly_met for each in self.against) else "not recovered"

    @property
    def _main(self) -> Against | None:
        """The goal that was missed most."""
        return max(self.against, key=lambda each: len(each.tally.below), default=None)

    @property
    def missed_goal(self) -> Goal | None:
        return self._main.goal if self._main else None

    def _misses(self, *, was_enough: bool) -> list[int]:
        harvest, tally = self.stock.calendar.harvest, self._main.tally if self._main else Tally({})
        known = (each for each in tally.only(tally.below).in_units(SPAWNERS).years.values() if each.year in harvest)
        return [
            each.year for each in known if ((each.count or 0) + harvest[each.year] >= each.goal.lower) == was_enough
        ]

    @property
    def short_anyway(self) -> list[int]:
        return self._misses(was_enough=False)

    @property
    def enough_before_fishing(self) -> list[int]:
        return self._misses(was_enough=True)

    @property
    def misses_of_unknown_harvest(self) -> list[int]:
        parted = {*self.short_anyway, *self.enough_before_fishing}
        return [year for year in self._main.tally.below if year not in parted] if self._main and parted else []

    @property
    def is_about_yield(self) -> bool:
        return "yield" in (each.level for each in (self.listing, self.concern) if each)

    @property
    def yields(self) -> Average | None:
        """Of the harvests as given, and only if they are many enough for the recent ones to differ."""
        average = Average.of(self.stock.calendar.harvest)
        return average if average and average.change is not None else None

    @property
    def recent_rate(self) -> Average | None:
        return Average.of(self.stock.calendar.harvest_rate) or self.a.history.average("harvest_rate")

    @cached_property
    def outlook(self) -> tuple[NextRuns, NextRuns] | None:
        """With fishing as it is, and with none."""
        fit, goal, rate = self.a.fit, self.missed_goal, self.recent_rate
        if not (fit and fit.converged and goal and self.a.at(goal)):
            return None
        return next_runs(fit, goal, self.record.year, rate.recent if rate else None)


class ConcernMemo(AreaView):
    @cached_property
    def _every(self) -> list[Account]:
        return [Account(self.context, a, self.review.record(a.stock)) for a in self.review.assessments]

    @cached_property
    def accounts(self) -> list[Account]:
        return [each for each in self._every if each.concern or each.listing or each.is_picked_out]

    @property
    def screen(self) -> Screen:
        return self.review.update.screen

    @property
    def is_screening(self) -> bool:
        return not any(each.concern for each in self.accounts)

    @property
    def knows_listings(self) -> bool:
        """With none at all, it may only be that no list was given."""
        return any(stock.spec.listing for stock in self.context.stocks)

    @property
    def to_list(self) -> list[Account]:
        return [each for each in self.accounts if each.concern and each.concern.action == "list"]

    @property
    def listed(self) -> list[Account]:
        return [each for each in self.accounts if each.listing]

    @property
    def others(self) -> list[Account]:
        """Neither listed nor recommended for it."""
        return [each for each in self.accounts if not each.listing and (not each.concern or not each.concern.level)]

    @property
    def with_goals(self) -> list[Account]:
        return [each for each in self._every if each.against]

    @property
    def too_short(self) -> list[Account]:
        """No screen could pick these out, whatever their counts."""
        fewest = min(screen.misses for screen in self.review.update.screens)
        short = (each for each in self.with_goals if all(len(own.tally.judged) < fewest for own in each.against))
        return [each for each in short if not each.is_picked_out]

    @property
    def rows(self) -> list[Row[Account]]:
        return listed([(each.stock, each) for each in self.accounts], self.context.stocks)

    @property
    def types(self) -> list[str]:
        return types_of(own.goal for each in self.accounts for own in each.against)

    @property
    def assessments(self) -> list[Assessment]:
        return [each.a for each in self.accounts]


def has_concerns(stocks: list[Stock]) -> bool:
    return any(stock.spec.listing or stock.spec.concern for stock in stocks)
