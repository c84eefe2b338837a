"""A table with a column for each year, turned into one with a row for each stock and year."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from escgoal.data.blocks import headers
from escgoal.data.blocks.age_headers import age_of, header_text
from escgoal.data.blocks.header_rows import Header, read_header
from escgoal.data.blocks.listing import Listing, read_listing
from escgoal.data.blocks.sheet import Sheet
from escgoal.data.blocks.table import Row, Table
from escgoal.data.cells import values
from escgoal.data.cells.addresses import cell_name, cell_names, letter
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.cells.values import Year
from escgoal.data.problems import MAX_STOCKS, InputError, at

_PREFIXED_YEAR = re.compile(r"([A-Za-z]+)[ _.]?(\d{4})")
_BOARD_GOAL = re.compile(r"\bOEG\b|optimal|in-?\s?river|\bIRG\b", re.IGNORECASE)
_REPEATED = Entry(Fate.CHECKED, "the same as in the stock's other row")
_NO_VALUE = Entry(Fate.PASSED_OVER, "no value, where the stock's other row has one")
_MOST_ROWS_A_STOCK = 10
_YEARS_TO_A_SLIP = 3  # A header of years may hold one mistyped number for every three.


def years_across(cells: Sequence[Cell], *, prefixed: bool = False) -> dict[int, Year]:
    """The years of a header row, by column. A year's `remark` is any quantity named with it, as in "2019 harvest"."""
    found, others = {}, 0
    for column, cell in enumerate(cells):
        year = None if isinstance(cell, str) and values.is_date(cell) else values.remarked_year(cell)
        if year and (year.marks or not year.remark or headers.quantity(year.remark)):
            found[column] = year._replace(remark="") if year.marks else year
        elif prefixed and (match := _PREFIXED_YEAR.fullmatch(values.text_of(cell))) and values.year_of(match[2]):
            if headers.quantity(match[1]) or match[1].casefold() in ("x", "y", "yr", "year"):
                found[column] = Year(int(match[2]), remark=match[1] if headers.quantity(match[1]) else "")
        elif values.is_numeric(cell):
            others += 1
    return found if len(found) >= _YEARS_TO_A_SLIP * others else {}


def run_in_order(years: dict[int, Year]) -> bool:
    """Whether these are surely years, and not counts that happen to be near 2,000."""
    steps = [b.value - a.value for a, b in pairwise(years.values())]
    return len(steps) > 1 and 2 * sum(0 < abs(step) <= 2 for step in steps) > len(steps)


def read_by_stock(sheet: Sheet, year_row: int) -> Table:
    years = years_across(sheet.rows[year_row], prefixed=True)
    header = read_header(
        sheet, year_row, _first_label(sheet, year_row, years), lambda row: _continues(sheet, row, years)
    )
    name_column, series_column = _label_columns(sheet, header, years)

    def has_other_years(row: int) -> bool:
        found = years_across(sheet.rows[row], prefixed=True)
        labels = [(i, headers.key(header_text(c))) for i, c in enumerate(sheet.rows[row]) if c != "" and i not in found]
        same_labels = all(i < len(header.own) and key == headers.key(header.own[i]) for i, key in labels)
        beside_the_labels = all(i in years or i >= len(header.names) or not header.names[i] for i in found)
        return bool(found) and same_labels and beside_the_labels and (bool(labels) or run_in_order(found))

    width = max(len(sheet.rows[row]) for row in sheet.filled_rows(year_row) if row == year_row or has_other_years(row))
    listing = read_listing(sheet, header.widened(width), name_column, has_other_years)
    if len(listing.table.rows) > MAX_STOCKS * _MOST_ROWS_A_STOCK:
        raise InputError(
            f"{sheet.label}: there are {len(listing.table.rows):,} rows of stocks, and the limit is {MAX_STOCKS:,} "
            "stocks a run. Split them up."
        )
    if not listing.table.rows:
        raise InputError(at(sheet.place(year_row), "there are no counts under these years. Add a row for each stock."))
    listing.table.faults = [*listing.table.faults, *((None, slip) for slip in _mistyped_years(sheet, year_row, years))]
    return _Melting(listing, header, year_row, series_column).table()


def _mistyped_years(sheet: Sheet, row: int, years: dict[int, Year]) -> Iterator[str]:
    for _, column in sheet.filled(row):
        text = values.text_of(sheet.cell(row, column))
        neighbours = [(i, year.value) for i, year in years.items() if abs(i - column) <= 2]
        if column not in years and column > min(years) and re.fullmatch(r"\d\w{2,4}", text) and len(neighbours) > 1:
            (first, year), (second, later) = neighbours[:2]
            likely = round(year + (later - year) / (second - first) * (column - first))
            cure = sheet.cures.on_table(f"read_as.{cell_name((row, column))}", str(likely))
            skip = sheet.cures.on_table("skip", letter(column))
            words = f'"{text}" is not a possible year. If it is {likely}, {cure}; to leave the column out, {skip}.'
            yield at(sheet.place(row, column, letter(column)), words)


def _first_label(sheet: Sheet, year_row: int, years: dict[int, Year]) -> int:
    return next((column for _, column in sheet.filled(year_row) if column not in years), 0)


def _continues(sheet: Sheet, row: int, years: dict[int, Year]) -> bool:
    """A row under the years that goes on with the other columns' headers, as Lower and Upper do under Goal."""
    texts = {column: header_text(sheet.cell(row, column)) for _, column in sheet.filled(row)}
    are_headers = all(headers.goal_part(text) or headers.is_known(text) for text in texts.values())
    return (
        len(texts) > 1
        and are_headers
        and not set(texts) & set(years)
        and not any(map(values.looks_numeric, texts.values()))
    )


def _label_columns(sheet: Sheet, header: Header, years: dict[int, Year]) -> tuple[int | None, int | None]:
    """The column that names each row's stock, and the one that says what it counts. Either may be absent."""
    body = [
        row for row in sheet.filled_rows(header.bottom + 1) if any(values.is_numeric(sheet.cell(row, i)) for i in years)
    ]
    labels = {
        column: texts
        for column in range(len(header.names))
        if column not in years and (texts := {header_text(sheet.cell(row, column)) for row in body[:500]} - {""})
    }
    named = [i for i, name in enumerate(header.names) if headers.is_named(name, "stock")]
    named.sort(
        key=lambda i: ("stock" not in headers.key(header.names[i]), all(map(values.is_numeric, labels.get(i, ()))))
    )
    series = next(
        (i for i, texts in labels.items() if i not in named and _name_series(header.names[i], texts, bool(named))), None
    )
    others = [
        i
        for i, texts in labels.items()
        if i != series
        and not any(map(values.is_date, texts))
        and not headers.goal_part(header.names[i])
        and (
            not headers.is_known(header.names[i])
            or any(headers.is_named(header.names[i], r) for r in ("area", "species", "year"))
        )
        and i < min(years)
    ]
    others.sort(key=lambda i: (headers.is_named(header.names[i], "species"), -len(labels[i])))
    return next(iter(named or others), None), series


def _name_series(header: str, texts: set[str], names_stocks: bool) -> bool:
    if any(
        headers.is_named(header, role) for role in ("method", "units", "remarks", "timing", "line", *headers.ENTRIES)
    ):
        return False
    may_be_ages = headers.is_named(header, "age") or (
        not names_stocks and (not header or headers.is_named(header, "year"))
    )
    series = [
        text
        for text in texts
        if (may_be_ages and age_of(text))
        or (headers.quantity(text) in headers.QUANTITIES and not headers.names_water(text))
    ]
    return 2 * len(series) > len(texts) if names_stocks else bool(series)


@dataclass
class _Melting:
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
        self.since_columns = headers.goal_columns(self.lines.headers, "since")
        self.usual = _usual_quantity(self.header, self.lines)

    def table(self) -> Table:
        stocks: dict[Hashable, list[Row]] = {}
        telling = [*self.lines.labels.values(), *self.lines.named("date")]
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
        if stray:
            names = cell_names(stray)
            words = f"there is no year over {names}. To leave that out, {self.sheet.cures.on_table('skip', names)}."
            self.sheet.record(stray, Entry(Fate.UNEXPLAINED, "under no year", at(self.sheet.place(*stray[0]), words)))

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
        main = max(lines, key=self._precedence)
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
        columns = headers.goal_columns(self.lines.headers, "type", "range")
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
            return " ".join(differing) + headers.units_of(self.usual)
        return f"{board} count{headers.units_of(self.usual)}" if board and not agree else None


def _same_count(first: Cell, second: Cell) -> bool:
    one, other = values.number_of(first), values.number_of(second)
    return first == second or bool(one and other and one.value == other.value)


def _quantity(text: str, usual: str) -> str:
    """The header for the numbers under these words. Any way of counting spawners gives an escapement."""
    units = headers.units_of(text) or headers.units_of(usual)
    quantity = _not_escapement(text)
    if quantity:
        return quantity + units
    if headers.quantity_in_title(text):
        return "escapement" + units
    return usual.partition(" (")[0] + units


def _not_escapement(text: str) -> str | None:
    said = " ".join(headers.words(text))
    if re.search(r"\b(escapements?|spawners)\b", said):
        return None
    if re.search(r"\b(harvests?|catch|catches)\b", said):
        fishery = sorted(headers.fisheries(text))
        return " ".join([*fishery, "harvest"])
    return (
        "run"
        if re.search(r"\btotal runs?\b|\brun sizes?\b|^runs?$", said)
        else "recruits"
        if "recruits" in said
        else None
    )


def _usual_quantity(header: Header, lines: Table) -> str:
    """Escapement, unless the title or the corner speaks only of something else. The corner may also give the units."""
    corner = header.names[lines.labels["stock"]] if "stock" in lines.labels else ""
    return (_not_escapement(f"{header.title} {corner}") or "escapement") + headers.units_of(corner)
