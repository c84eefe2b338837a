"""Turns a row for each stock, with a column for each year, into a row for each stock and year."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from escgoal.data.cells import values
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.cells.values import Year
from escgoal.data.layouts import goal_headers, headers, multipliers
from escgoal.data.layouts.age_headers import header_text
from escgoal.data.layouts.header_rows import Header
from escgoal.data.layouts.listing import Listing
from escgoal.data.layouts.table import Row, Table
from escgoal.data.layouts.year_headers import years_across

_BOARD_GOAL = re.compile(r"\bOEG\b|optimal|in-?\s?river|\bIRG\b", re.IGNORECASE)
_REPEATED = Entry(Fate.CHECKED, "the same as in the stock's other row")
_NO_VALUE = Entry(Fate.PASSED_OVER, "no value, where the stock's other row has one")


@dataclass
class Melting:
    """`series_column` is a column whose words say what each row counts. `series` gives each its new column."""

    listing: Listing
    header: Header
    year_row: int
    series_column: int | None
    series: dict[str, int] = field(default_factory=dict)
    side_series: dict[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.lines = self.listing.table
        self.sheet = self.lines.sheet
        header_rows = {section.header_row for section in self.listing.sections.values()}
        self.years = {
            row: years_across(self.sheet.rows[self.year_row if row == self.header.bottom else row], prefixed=True)
            for row in header_rows
        }
        yearly = {column for years in self.years.values() for column in years}
        self.kept = [i for i in range(len(self.lines.headers)) if i not in yearly]
        self.lines.described = frozenset(yearly)
        self.since_columns = goal_headers.goal_columns(self.lines.headers, "since")
        self.usual = _usual_quantity(self.header, self.lines)

    def table(self) -> Table:
        stocks: dict[Hashable, list[Row]] = {}
        dated = (i for i in self.kept if values.is_date(self.lines.rows[len(self.lines.rows) // 2].cells[i]))
        telling = [*self.lines.labels.values(), *self.lines.named("date"), *dated]
        for line in self.lines.rows:
            stocks.setdefault(tuple(self.lines.identity(line, i) for i in telling), []).append(line)
        self._record_cells_under_no_year()
        rows = [row for lines in stocks.values() for row in self._rows(lines)]
        width = len(self.kept) + 1 + len(self.series)
        for row in rows:
            row.cells += ("",) * (width - len(row.cells))
        blank = ("",) * (width - len(self.kept))
        kept_names = [self.lines.headers[i] for i in self.kept]
        return Table(
            self.sheet,
            (*("" if headers.is_named(name, "year") else name for name in kept_names), "year", *self.series),
            rows,
            len(self.kept),
            (*(self.lines.sheet_columns[i] for i in self.kept), None, *[None] * len(self.series)),
            title=self.lines.title,
            header_row=self.header.bottom,
            spans=("",) * width,
            passed=self.lines.passed,
            faults=[
                (line and Row(line.index, (*self._described(line), *blank)), each) for line, each in self.lines.faults
            ],
            listing=self.lines,
            described=frozenset(range(len(self.kept))),
            side_series=self.side_series,
        )

    def _record_cells_under_no_year(self) -> None:
        """Where one header has fewer years than another, cells may lie past its last."""
        stray = [
            (line.index, column)
            for line in self.lines.rows
            for column in self.lines.described - self.years[self.listing.sections[line.index].header_row].keys()
            if line.cells[column] != ""
        ]
        self.sheet.record(stray, Entry(Fate.UNEXPLAINED, "under no year"))

    def _described(self, line: Row) -> tuple[Cell, ...]:
        return tuple(line.cells[i] for i in self.kept)

    def _cells(self, line: Row) -> Iterator[tuple[int, Year, str]]:
        """Each of a row's yearly cells: its column, its year and the series that it belongs to."""
        section = self.listing.sections[line.index]
        own = header_text(line.cells[self.series_column]) if self.series_column is not None else ""
        for column, year in self.years[section.header_row].items():
            span = self.header.spans[column] if column < len(self.header.spans) else ""
            yield column, year, own or _quantity(year.remark or section.heading or span, self.usual)

    def _rows(self, lines: list[Row]) -> list[Row]:
        """One stock's rows by year. Two counts that disagree make two rows of one year, which is refused later."""
        main = max(lines, key=self._precedence) if len(lines) > 1 else lines[0]
        described = self._described(main)
        rows: dict[int, list[Row]] = {}
        for line in sorted(lines, key=lambda line: line is not main):
            side = self._side_series(line, main)
            for column, year, series in self._cells(line):
                position = self.series.setdefault(side or series, len(self.kept) + 1 + len(self.series))
                if side:
                    self.side_series[line.index] = position
                same_year = rows.setdefault(year.value, [])
                if not same_year or not self._merged(same_year[0], position, line, column):
                    cells = (*described, float(year.value))
                    same_year.append(Row(main.index, cells, year.value, year.marks, moved={}, lines=lines))
                    if len(same_year) > 1:
                        same_year[-1].index = line.index
                    self._merged(same_year[-1], position, line, column)
        return [row for same_year in rows.values() for row in same_year]

    def _merged(self, row: Row, position: int, line: Row, column: int) -> bool:
        """Puts a listed cell in a year's row, unless that holds another count."""
        cells = [*row.cells, *[""] * (position + 1 - len(row.cells))]
        held, new, address = cells[position], line.cells[column], (line.index, column)
        if position in (row.moved or {}) and values.is_missing(new) and (held != "" or new == ""):
            self.sheet.record([address], _NO_VALUE)
        elif values.is_missing(held):
            self.sheet.record((row.moved or {}).get(position, ()), _NO_VALUE)
            cells[position] = new
            row.cells, row.moved = tuple(cells), {**(row.moved or {}), position: (address,)}
        elif _same_count(held, new):
            self.sheet.record([address], _REPEATED)
        else:
            return False
        return True

    def _counts(self, line: Row) -> dict[tuple[int, str], Cell]:
        cells = ((year.value, series, line.cells[column]) for column, year, series in self._cells(line))
        return {(year, series): cell for year, series, cell in cells if not values.is_missing(cell)}

    def _precedence(self, line: Row) -> tuple[bool, bool, int]:
        """A stock's main row has counts, and the department's latest goal."""
        begun = [year for i in self.since_columns if (year := values.year_of(line.cells[i]))]
        return bool(self._counts(line)), not self._board_goal(line), max(begun, default=0)

    def _board_goal(self, line: Row) -> str | None:
        columns = goal_headers.goal_columns(self.lines.headers, "type", "range")
        match = _BOARD_GOAL.search(" ".join(values.text_of(line.cells[i]) for i in columns))
        return match[0] if match else None

    def _side_series(self, line: Row, main: Row) -> str | None:
        """The name of a second row's own series, if it counts something other than the main row does."""
        if line is main or self.series_column is not None:
            return None
        own, mains = self._counts(line), self._counts(main)
        shared = own.keys() & mains.keys()
        agree = all(_same_count(own[key], mains[key]) for key in shared)
        other_quantity = own and not {series for _, series in own} & {series for _, series in mains}
        if (shared and agree) or other_quantity:
            return None
        columns = [
            i
            for role in ("method", "units", "label")
            for i in self.lines.named(role)
            if self.lines.sheet_columns[i] is not None
        ]
        ways = [(self.lines.text(line, i), self.lines.text(main, i)) for i in columns]
        differing = [way for way, usual in ways if way and usual and way.casefold() != usual.casefold()]
        heading, main_heading = (self.listing.sections[row.index].heading for row in (line, main))
        if headers.ways_of_counting(heading) - headers.ways_of_counting(main_heading or self.header.title):
            differing.append(heading)
        board = self._board_goal(line)
        if differing and (own or not board):
            return " ".join(differing) + multipliers.units_of(self.usual)
        return f"{board} count{multipliers.units_of(self.usual)}" if board and not agree else None


def _same_count(first: Cell, second: Cell) -> bool:
    one, other = values.number_of(first), values.number_of(second)
    return first == second or bool(one and other and one.value == other.value)


@lru_cache(maxsize=256)
def _quantity(text: str, usual: str) -> str:
    """The header for the numbers under these words. Any way of counting spawners gives an escapement."""
    units = multipliers.units_of(text) or multipliers.units_of(usual)
    quantity = _not_escapement(text)
    if quantity:
        return quantity + units
    if headers.quantity_in_title(text):
        return "escapement" + units
    return usual.partition(" (")[0] + units


def _not_escapement(text: str) -> str | None:
    said = " ".join(headers.words(text))
    if re.match(r"cumulative\b", said):
        return "cumulative count"
    if re.search(r"\b(escapements?|spawners)\b", said):
        return None
    if re.search(r"\b(harvests?|catch|catches)\b", said):
        fishery = sorted(headers.fisheries(text))
        return " ".join([*fishery, "harvest"])
    if re.search(r"\btotal runs?\b|\brun sizes?\b|^runs?$", said):
        return "run"
    return "recruits" if "recruits" in said else None


def _usual_quantity(header: Header, lines: Table) -> str:
    """Escapement, unless the title or the corner speaks only of something else. The corner may also give the units."""
    corner = header.names[lines.labels["stock"]] if "stock" in lines.labels else ""
    return (_not_escapement(f"{header.title} {corner}") or "escapement") + multipliers.units_of(corner)
