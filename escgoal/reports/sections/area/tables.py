"""The table of changes, the summary table and the ten-year table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.update import standing_listing
from escgoal.analyses.review.changes import Step, changes_units, steps
from escgoal.analyses.review.review import Review
from escgoal.data.review.goals import finding_of, restated_in
from escgoal.reports.sections.area.lines import (
    Count,
    Line,
    Mark,
    Row,
    grouped,
    lines_of,
    listed,
    method_of,
    shaded_by_current_goal,
    table_notes,
)
from escgoal.reports.sections.names import species_name
from escgoal.reports.sections.view import AreaView, Context
from escgoal.spec.goals import Listing
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, SPAWNERS, Goal

# A table with more rows than this fills most of a page, and can have a landscape one to itself.
MOST_UPRIGHT_ROWS = 16
# With more stocks than this, each area has its own ten-year table, so that its notes are near its rows.
_MOST_IN_ONE_TABLE = 60
_ALL_SPAWNERS = "total escapement"
_CODES = ("NA", "NC", "NS")


def types_of(goals: Iterable[Goal | None]) -> list[str]:
    """The abbreviations that a table of these goals uses."""
    used = {"LB SEG" if goal.type == "SEG" and goal.upper is None else goal.type for goal in goals if goal}
    used |= {"SEG"} if "LB SEG" in used else set()
    return [name for name in ("BEG", "SEG", "LB SEG", "OEG", "inriver") if name in used]


def needs_units(stock: Stock, goal: Goal | None) -> bool:
    """Whether a reader would be wrong to take the numbers for all the spawners."""
    return bool(stock.spec.label or (goal and goal.measure) or (goal.units if goal else stock.units) != SPAWNERS)


def is_an_index(stock: Stock) -> bool:
    """Whether the counts that were read as its escapement are an index, since a finding expands them to a total."""
    goal = stock.finding
    return bool(goal and goal.units != SPAWNERS and (goal.measure or "").casefold() == _ALL_SPAWNERS)


@dataclass(frozen=True)
class Change:
    """One goal's change; or with `replaces`, a first goal that takes the place of that stock's."""

    stock: Stock
    steps: list[Step]
    replaces: Stock | None = None

    @property
    def current(self) -> Goal | None:
        return (self.replaces or self.stock).goals.current

    @property
    def reason(self) -> str | None:
        reasons = (finding.reason for stock in (self.stock, self.replaces) if stock and (finding := finding_of(stock)))
        return " ".join(dict.fromkeys(map(as_sentence, filter(None, reasons)))) or None

    @property
    def goal(self) -> Goal | None:
        return self.stock.finding

    @property
    def method(self) -> str | None:
        return method_of(self.stock, self.goal) if self.goal else None

    @property
    def new_units(self) -> bool:
        return self.goal is not None and changes_units(self.stock, self.goal)

    @property
    def old_units_named(self) -> bool:
        return self.new_units and (needs_units(self.stock, self.current) or is_an_index(self.stock))

    @property
    def expands(self) -> bool:
        """Whether the new units are all the spawners, where the old were an index of them."""
        goal, current = self.goal, self.current
        if not (self.new_units and goal and current):
            return (restated_in(self.stock) or "").casefold() == _ALL_SPAWNERS
        from_index = goal.units == SPAWNERS and current.units not in (SPAWNERS, FEMALES)
        return from_index or (goal.measure or "").casefold() == _ALL_SPAWNERS

    @property
    def has_units(self) -> bool:
        return not self.new_units and needs_units(self.stock, self.goal or self.current)


def change_of(review: Review, stock: Stock) -> Change:
    return Change(stock, steps(stock), review.replaced.get(stock.id))


def changes_of(review: Review) -> list[Change]:
    return [change_of(review, a.stock) for a in review.changed if a.stock.id not in review.ended]


def replaced_by(context: Context, a: Assessment) -> Stock | None:
    """The stock whose goal would end in favour of this one's."""
    return context.review.replaced.get(a.stock.id)


def reason_of(review: Review, stock: Stock) -> str | None:
    return change_of(review, stock).reason


def as_sentence(text: str) -> str:
    return text[0].upper() + text[1:] + ("" if text.rstrip("”\"')").endswith((".", "?", "!")) else ".")


def codes_of(methods: Iterable[tuple[Stock, str | None]]) -> dict[str, str]:
    """The meaning of each code in these ways of counting, where it is known."""
    codes = ((stock, code) for stock, method in methods for code in re.findall(r"\b[A-Z]{2,3}\b", method or ""))
    return dict(sorted({code: words for s, code in codes if (words := s.annotations.spelt_out(code)) != code}.items()))


class ChangesTable(AreaView):
    @cached_property
    def rows(self) -> list[Row[Change]]:
        return listed([(change.stock, change) for change in changes_of(self.review)], self.context.stocks)

    @property
    def abbreviations(self) -> dict[str, str]:
        return codes_of((row.item.stock, row.item.method) for row in self.rows)

    @property
    def has_methods(self) -> bool:
        return any(row.item.method for row in self.rows)

    @property
    def has_years(self) -> bool:
        return any(row.item.current and row.item.current.since for row in self.rows)

    @property
    def types(self) -> list[str]:
        return types_of(goal for row in self.rows for goal in (row.item.current, row.item.goal))


@dataclass(frozen=True)
class Year:
    """A column of counts. A note that is on every count of the year is put on the year instead."""

    year: int
    marks: tuple[Mark, ...] = ()


class CountsTable:
    """Lines of goals and counts, and what their notes must explain."""

    def __init__(self, context: Context, lines: list[Line], *, headed: bool) -> None:
        self.shades_by_current = context.settings.keys.review.shade == "current"
        lines = list(map(shaded_by_current_goal, lines)) if self.shades_by_current else lines
        self.context, self.stocks = context, [line.stock for line in lines if line.role == "main"]
        runs = {tuple(count.year for count in line.counts) for line in lines if line.counts}
        self.own_years = len(runs) > 1
        self.columns = list(range(len(next(iter(runs)))))
        self.years = [] if self.own_years else [self._year(lines, year) for year in runs.pop()]
        self.rows = grouped([(line.stock, self._without_shared_marks(line)) for line in lines], headed=headed)
        self.notes, self._meanings = table_notes(self.stocks)

    @staticmethod
    def _year(lines: list[Line], year: int) -> Year:
        marks = [c.marks for line in lines for c in line.counts if c.year == year and c.value is not None]
        return Year(year, tuple(m for m in marks[0] if all(m in each for each in marks)) if len(marks) > 1 else ())

    def _without_shared_marks(self, line: Line) -> Line:
        shared = {each.year: each.marks for each in self.years}
        counts = [replace(c, marks=tuple(m for m in c.marks if m not in shared.get(c.year, ()))) for c in line.counts]
        return replace(line, counts=counts)

    @cached_property
    def _counts(self) -> list[Count]:
        return [count for row in self.rows for count in row.item.counts if not count.off_year]

    @property
    def span(self) -> list[int]:
        return [each.year for each in self.years]

    @property
    def any_below(self) -> bool:
        return any(count.below for count in self._counts)

    @property
    def any_below_in_new_units(self) -> bool:
        return any(count.below for row in self.rows if row.item.role == "new units" for count in row.item.counts)

    @property
    def any_unjudged(self) -> bool:
        return any(count.unjudged for count in self._counts)

    @property
    def any_incomplete(self) -> bool:
        return any(count.incomplete for count in self._counts)

    @property
    def any_revised(self) -> bool:
        return any(count.revised for count in self._counts)

    @property
    def any_dash(self) -> bool:
        return any(count.value is None and not count.code for count in self._counts)

    @property
    def codes(self) -> dict[str, str | None]:
        """The codes used for a missing count, each with the meaning that staff's table gave it, if any."""
        used = {count.code for count in self._counts}
        return {code: self._meanings.get(code) for code in _CODES if code in used}

    @property
    def abbreviations(self) -> dict[str, str]:
        return {}

    @property
    def types(self) -> list[str]:
        return types_of(goal for row in self.rows for goal in (row.item.goal, *row.item.earlier))

    @property
    def is_long(self) -> bool:
        return sum(1 + len(row.headings) for row in self.rows) > MOST_UPRIGHT_ROWS

    @staticmethod
    def has_units(line: Line) -> bool:
        return line.role == "new units" or needs_units(line.stock, line.goal) or is_an_index(line.stock)

    @staticmethod
    def listing(line: Line) -> Listing | None:
        return standing_listing(line.stock) if line.role == "main" else None


class SummaryTable(CountsTable):
    """Of every stock, or of `some`, which are then the `number`th species."""

    def __init__(self, context: Context, some: Sequence[Assessment] = (), number: int = 1) -> None:
        self._assessments = {a.stock.id: a for a in some or context.review.assessments}
        self.key = "summary" if number == 1 else f"summary-{number}"
        self.species = species_name(some[0].stock.species) if some and some[0].stock.species else None
        lines = [
            line
            for a in self._assessments.values()
            for line in lines_of(a.stock, context.table_years or context.recent_years(a.stock))
        ]
        super().__init__(context, lines, headed=context.review.is_area)

    @property
    def abbreviations(self) -> dict[str, str]:
        return codes_of((row.item.stock, self.method(row.item)) for row in self.rows)

    @staticmethod
    def expands(line: Line) -> bool:
        return Change(line.stock, steps(line.stock)).expands

    def has_second_line(self, line: Line) -> bool:
        return any(row.item.stock is line.stock and row.item.role == "new units" for row in self.rows)

    def replacement(self, line: Line) -> Stock | None:
        """The stock whose first goal takes the place of this one's."""
        review = self.context.review
        return next((a.stock for a in review.changed if review.replaced.get(a.stock.id) is line.stock), None)

    def assessment(self, line: Line) -> Assessment:
        return self._assessments[line.stock.id]

    @staticmethod
    def method(line: Line) -> str | None:
        return method_of(line.stock, line.goal)

    @staticmethod
    def steps(line: Line) -> list[Step]:
        return steps(line.stock)

    @staticmethod
    def new_units(line: Line) -> bool:
        return "change units" in steps(line.stock)

    def unconverged(self, line: Line) -> bool:
        fit = self.assessment(line).fit
        return fit is not None and not fit.converged

    @property
    def has_methods(self) -> bool:
        return any(self.method(row.item) for row in self.rows)

    @property
    def has_years(self) -> bool:
        return any(row.item.goal and row.item.goal.since for row in self.rows)

    @property
    def has_outcomes(self) -> bool:
        """The screening table has the candidates, so they are not given twice."""
        return not self.context.review.is_screening

    @property
    def types(self) -> list[str]:
        proposed = [a.recommended.goal for a in self._assessments.values() if self.has_outcomes]
        return types_of([*proposed, *(goal for row in self.rows for goal in (row.item.goal, *row.item.earlier))])


def summary_tables(context: Context) -> list[SummaryTable]:
    if context.settings.keys.review.tables == "one":
        return [SummaryTable(context)]
    groups = groupby(context.review.assessments, key=lambda a: a.stock.species)
    return [SummaryTable(context, list(some), number) for number, (_, some) in enumerate(groups, 1)]


class TenYearTable(CountsTable):
    def __init__(self, context: Context, stocks: list[Stock], area: str | None = None, number: int = 1) -> None:
        update, revisions = context.review.update, context.revisions
        revised = revisions.by_stock if revisions else {}
        lines = [line for s in stocks for line in lines_of(s, update.years, revised.get(s.id, ()), update.year)]
        self.area, self.number = area, number
        super().__init__(context, lines, headed=True)

    @staticmethod
    def next_goal(line: Line) -> Goal | None:
        """A goal that was set after the table's last year."""
        current = line.stock.goals.current
        return current if line.role == "main" and current != line.goal else None

    def steps(self, line: Line) -> list[Step]:
        """Those of a finding on this line's goal."""
        return steps(line.stock) if line.role == "main" and not self.next_goal(line) else []


class TenYears(AreaView):
    @cached_property
    def tables(self) -> list[TenYearTable]:
        stocks, areas = self.context.stocks, self.review.update.areas
        if len(stocks) <= _MOST_IN_ONE_TABLE or len(areas) == 1:
            return [TenYearTable(self.context, stocks)]
        return [
            TenYearTable(self.context, [each.stock for each in members], area, number)
            for number, (area, members) in enumerate(areas.items(), 1)
        ]

    @property
    def add_to_summary(self) -> bool:
        """Whether most stocks have counts from before the summary table's years, or some count has been revised."""
        first, years = (self.context.table_years or [0])[0], self.review.update.years
        longer = sum(
            any(each.count(year) is not None for year in years if year < first) for each in self.review.update.stocks
        )
        return not first or 2 * longer > len(self.context.stocks) or self.context.revisions is not None

    @property
    def by_area(self) -> bool:
        return len(self.tables) > 1

    @property
    def any_derived(self) -> bool:
        return any(stock.run and not stock.escapement and not stock.indices for stock in self.context.stocks)
