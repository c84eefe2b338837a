"""A table with a row for each year: its rows of data, told from the totals, notes and working among them."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from statistics import mode

from escgoal.data.cells import ledger, values
from escgoal.data.cells.addresses import Area, cell_name, letter
from escgoal.data.layouts import headers, totals
from escgoal.data.layouts.age_headers import age_of, header_text
from escgoal.data.layouts.header_rows import Header, keys_of, read_header
from escgoal.data.layouts.notes import PAGE_BREAK, is_footnote, line_of
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.subheadings import read_subheadings
from escgoal.data.layouts.table import Row, Table, with_names_filled_down
from escgoal.problems import InputError, at

_NOT_OBSERVED = re.compile(r"\b(forecast|project|predict|preseason|expect|outlook|goal|present$)", re.IGNORECASE)
_LONGEST_REMARK = 4  # Words after a year. More, in a row with no numbers, are a footnote that begins with a year.
_BENEATH = ledger.Entry(ledger.Fate.NOT_CHOSEN, "under the table")
_RECENT_ROWS = 50
_FEWEST_SHORT_YEARS = 3
_LONGEST_MISTYPED_YEAR = 7


def read_by_year(sheet: Sheet, header_row: int | None, year_column: int) -> Table:
    """`header_row` is None for a table with no header, whose columns are known by their letters."""
    if header_row is None:
        header = Header(0, -1, (), (), (), "")
    else:
        header = read_header(sheet, header_row, year_column, lambda row: _continues_header(sheet, row, year_column))
    body = _Body(sheet, header, year_column)
    body.read()
    if not body.rows:
        where = sheet.place(header_row)
        first = [fault for _, fault in body.faults[:5]]
        raise InputError(*first or [at(where, "there are no years under this header. Add them.")])
    padding = ("",) * (body.width - len(header.names))
    table = Table(
        sheet,
        header.names + padding,
        body.rows,
        year_column,
        range(body.width),
        title="\n".join([header.title, *body.words]),
        header_row=None if header_row is None else header.bottom,
        aliases=header.own,
        spans=header.spans + padding,
        passed=body.summaries,
        faults=body.faults,
    )
    return with_names_filled_down(read_subheadings(table, body.headings))


def _continues_header(sheet: Sheet, row: int, year_column: int) -> bool:
    """Another header row, of units or of ages under a spanning title. A name alone at the left is a sub-heading."""
    first, filled = sheet.cell(row, year_column), sheet.filled(row)
    if not filled or values.looks_numeric(first) or values.remarked_year(first) or values.is_date(first):
        return False
    texts = [header_text(sheet.cell(*address)) for address in filled]
    if filled[-1][1] <= year_column:
        return headers.is_named(texts[-1], "year")
    return all(age_of(text) or not values.is_numeric(text) for text in texts)


def _has_short_years(sheet: Sheet, start: int, column: int) -> bool:
    """Years such as 98, 99, 00. Plain counting from 1 could be the years of a study, and is not taken for them."""
    texts = [values.text_of(sheet.cell(row, column)) for row in islice(sheet.filled_rows(start), _RECENT_ROWS)]
    short = [text for text in texts if text.isdecimal()]
    if len(short) < _FEWEST_SHORT_YEARS or any(len(text) > 2 for text in short) or short[0] in ("0", "1"):
        return False
    return all((int(later) - int(earlier)) % 100 in (1, 2, 98, 99) for earlier, later in pairwise(short))


@dataclass
class _Body:
    """Reads down the sheet. Rows with no year wait in `_between` until it is known whether more data follow them."""

    sheet: Sheet
    header: Header
    year_column: int
    rows: list[Row] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    faults: list[tuple[Row | None, str]] = field(default_factory=list)
    _between: list[int] = field(default_factory=list)
    _summed_through: int = 0

    def __post_init__(self) -> None:
        sheet, names = self.sheet, self.header.names
        self._has_short_years = _has_short_years(sheet, self.header.bottom + 1, self.year_column)
        dated = (row for row in sheet.filled_rows(self.header.bottom + 1) if self._year(row))
        self.width = max(len(names) or len(sheet.rows[next(dated, 0)]), self.year_column + 1)
        self._names_stocks = any(headers.is_named(name, "stock") for name in names)
        roles = ("age", "ocean_age", "date")
        self._within_year = [i for i, name in enumerate(names) if any(headers.is_named(name, r) for r in roles)]

    def read(self) -> None:
        for index in self.sheet.filled_rows(self.header.bottom + 1):
            if not (year := self._year(index) or self._year_written_above(index)):
                self._between.append(index)
            elif self._between and (second := self._second_header()) is not None:
                self._refuse_second_table(second)
                break
            else:
                self._read_between()
                self._add(index, year)
        self._read_beneath()
        seasons = [row for row, _ in self.faults if row and values.season_of(row.cells[self.year_column])]
        if seasons and not self.rows:
            self._refuse_seasons(seasons[0])

    def _year(self, index: int) -> values.Year | None:
        cell = self.sheet.cell(index, self.year_column)
        if self.sheet.keys.season and (first := values.season_of(cell)):
            return values.Year(first + 1 if self.sheet.keys.season == "second" else first)
        if self._has_short_years and (text := values.text_of(cell).lstrip("'")).isdecimal() and len(text) <= 2:
            return values.Year(int(text) + (2000 if int(text) <= datetime.date.today().year % 100 + 1 else 1900))
        year = values.remarked_year(cell)
        if year and year.remark:
            is_a_note = len(year.remark.split()) > _LONGEST_REMARK and not any(
                map(values.is_numeric, self.sheet.rows[index])
            )
            if is_a_note or totals.SUMS_UP.search(year.remark) or _NOT_OBSERVED.search(year.remark):
                return None
        return year

    def _year_written_above(self, index: int) -> values.Year | None:
        """A table with a row for each age or day may give each year once."""
        if self._between or not self.rows or self.sheet.cell(index, self.year_column) != "":
            return None
        cells = (self.sheet.cell(index, column) for column in self._within_year)
        last = self.rows[-1]
        is_next_part = any(values.is_date(cell) or age_of(header_text(cell)) for cell in cells)
        return values.Year(last.year) if last.year and is_next_part else None

    def _row(self, index: int) -> Row:
        cells = self.sheet.rows[index]
        return Row(index, cells if len(cells) == self.width else (*cells, *[""] * self.width)[: self.width])

    def _add(self, index: int, year: values.Year) -> None:
        row = self._row(index)
        row.year, row.marks, row.remark = year
        self.rows.append(row)
        if len(self.sheet.rows[index]) > self.width:
            beyond = [address for address in self.sheet.filled(index) if address[1] >= self.width]
            if fault := self.sheet.beyond_the_header(beyond):
                self.faults.append((row, fault))

    def _numbers(self, index: int) -> list[int]:
        """The columns, besides the year's, in which a row has what was meant for a number."""
        return [
            column
            for column, cell in enumerate(self.sheet.rows[index])
            if column != self.year_column
            and values.looks_numeric(cell)
            and (values.is_numeric(cell) or column < self.width)
        ]

    def _holds_numbers(self, index: int) -> bool:
        """A figure that leads a line of words, as in "1 Weir washed out", is that note's mark."""
        cells = [cell for cell in self.sheet.rows[index] if cell != ""]
        is_numbered_note = len(cells) == 2 and not values.looks_numeric(cells[1]) and is_footnote(line_of(cells))
        return not is_numbered_note and (any(map(values.is_numeric, cells)) or bool(self._numbers(index)))

    def _repeats_header(self, index: int) -> bool:
        return self.header.is_repeated_in(self.sheet.rows[index])

    def _second_header(self) -> int | None:
        """The header may come again at a page break. With other columns, or a new title, it begins a new table."""
        title = ""
        if not self.rows:
            return None
        for index in self._between:
            cells = self.sheet.rows[index]
            names_year = any(headers.is_named(header_text(cell), "year") for cell in cells)
            if len(self.sheet.filled(index)) > 1 and names_year:
                continued = title in self.header.title or PAGE_BREAK.search(title) or is_footnote(title)
                if not self._repeats_header(index) or not (continued or self._names_stocks):
                    return index
            elif not self._repeats_header(index) and not self._numbers(index):
                title = line_of(cells)
        return None

    def _refuse_second_table(self, second: int) -> None:
        sheet = self.sheet
        later = list(sheet.filled_rows(second))
        end = next((i for i in later[1:] if keys_of(sheet.rows[i]) == keys_of(sheet.rows[second])), len(sheet.rows))
        dated = [i for i in later if i < end and any(map(values.year_of, sheet.rows[i]))]
        left = sheet.area.left if sheet.area else 0
        first = Area(self.header.top, left, self.rows[-1].index, self.width - 1)
        other = Area(second, left, max(dated, default=second), len(sheet.rows[second]) - 1)
        self.faults.append((None, sheet.second_table(first, other)))
        self._between = [index for index in self._between if index < second]

    def _read_between(self) -> None:
        """Data follow these rows, so one with numbers and no summary's label has lost its year."""
        for index in self._between:
            if self._is_accounted_for(index):
                continue
            if self._numbers(index) and self._has_remarked_year(index):
                self.sheet.record_unexplained([index], "beside a year that was not observed")
            elif not self._numbers(index) and values.is_numeric(self.sheet.cell(index, self.year_column)):
                self.sheet.record_unexplained([index], "in a row with no year")
            elif self._numbers(index):
                self._refuse_stray(index)
            else:
                self.headings.append(index)
        self._between = []

    def _read_beneath(self) -> None:
        """Under the last year are notes and working, and perhaps rows of data with a slip in the year."""
        working: list[int] = []
        next_to_data = self.rows[-1].index + 1 if self.rows else None
        for index in self._between:
            if not working and self._is_accounted_for(index):
                continue
            if not working and self._is_like_data(index, adjoins=next_to_data in (index, None)):
                self._refuse_stray(index)
                next_to_data = index + 1 if self.rows else None
            elif self._holds_numbers(index):
                working.append(index)
            else:
                self._note(index)
        # A row with a year in it may be data that have slipped. Other working is plainly no part of the table.
        dated = [index for index in working if any(map(values.remarked_year, self.sheet.rows[index]))]
        self.sheet.record_unexplained([] if self.summaries else dated, "under the table")
        for index in (index for index in working if self.summaries or index not in dated):
            self.sheet.record_row(index, _BENEATH)

    def _is_accounted_for(self, index: int) -> bool:
        """Records a repeated header, a summary or a footnote."""
        line = line_of(self.sheet.rows[index])
        if self._repeats_header(index):
            self.sheet.record_row(index, ledger.HEADER)
        elif self._is_summary(index):
            totals.record_summary(self.sheet, index, self.rows[self._summed_through :], self.rows)
            self.summaries.append(index + 1)
            self._summed_through = len(self.rows)
        elif not self._holds_numbers(index) and (
            is_footnote(line) or PAGE_BREAK.search(line) or line in self.header.title
        ):
            self._note(index)
        else:
            return False
        return True

    def _note(self, index: int) -> None:
        self.sheet.record_row(index, ledger.NOTE)
        self.words.append(line_of(self.sheet.rows[index]))

    def _has_remarked_year(self, index: int) -> bool:
        return values.remarked_year(self.sheet.cell(index, self.year_column)) is not None

    def _is_summary(self, index: int) -> bool:
        numbers, cells = self._numbers(index), self.sheet.rows[index]
        year = self.sheet.cell(index, self.year_column)
        if not numbers or values.is_numeric(year) or values.season_of(year):
            return False
        if any(map(totals.labels_a_summary, self._labels(index))):
            return True
        return year == "" and len(self.rows) > 2 and all(totals.adds_up(cells[i], i, self.rows) for i in numbers)

    def _labels(self, index: int) -> Iterator[str]:
        """The words that lead a row, except those that rows of data also have there, such as "weir count"."""
        for column, cell in enumerate(self.sheet.rows[index]):
            if values.is_numeric(cell) and column > self.year_column:
                return
            is_usual = column < self.width and any(row.cells[column] == cell for row in self.rows[-_RECENT_ROWS:])
            if isinstance(cell, str) and cell and not is_usual:
                yield cell

    def _is_like_data(self, index: int, *, adjoins: bool) -> bool:
        year, numbers = self.sheet.cell(index, self.year_column), self._numbers(index)
        if not numbers or self._has_remarked_year(index):
            return False
        if not self.rows or values.season_of(year):
            return True
        usual = self._numbers(self.rows[-1].index)
        same_columns = 2 * len(set(numbers) & set(usual)) >= len(usual)
        could_be_a_year = year == "" or (
            any(map(str.isdecimal, values.text_of(year))) and len(values.text_of(year)) <= _LONGEST_MISTYPED_YEAR
        )
        return adjoins and same_columns and could_be_a_year

    def _refuse_stray(self, index: int) -> None:
        sheet, row = self.sheet, self._row(index)
        cell, name = row.cells[self.year_column], cell_name((index, self.year_column))
        fault = f'"{values.text_of(cell)}" is not a possible year' if cell != "" else "the year is empty"
        likely = values.season_of(cell) or self._likely_year(index)
        choices = {f"If it is {likely}": sheet.cures.read_as(name, likely) if likely else None}
        choices["To leave the row out"] = sheet.cures.on_table("skip", str(index + 1))
        header = "".join(self.header.names[self.year_column :][:1]) or letter(self.year_column)
        place = sheet.place(index, self.year_column, header)
        self.faults.append((row, at(place, f"{fault}. Write the year in four digits.", choices)))

    def _likely_year(self, index: int) -> int | None:
        """The year that the rows above lead up to, unless the next row has it."""
        years = [row.year for row in self.rows[-_RECENT_ROWS:] if row.year]
        if not years:
            return None
        step = mode([later - earlier for earlier, later in pairwise(years) if 0 < abs(later - earlier) <= 2] or [1])
        likely = years[-1] + step * (index - self.rows[-1].index)
        following = self._year(index + 1) if index + 1 < len(self.sheet.rows) else None
        return None if following and following.value == likely else likely

    def _refuse_seasons(self, row: Row) -> None:
        text, column = values.text_of(row.cells[self.year_column]), self.year_column
        year = values.season_of(text) or 0
        first, second = (self.sheet.cures.on_table("season", which) for which in ("first", "second"))
        place = self.sheet.place(row.index, column, self.header.names[column])
        choices = {f"If its fish spawned in {year}": first, f"If in {year + 1}": second}
        self.faults = [(None, at(place, f'"{text}" is a season of two years.', choices))]
