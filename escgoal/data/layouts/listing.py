"""A table with a row for each stock or goal, told from the headings, totals and notes among those rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from escgoal.data.cells import ledger, values
from escgoal.data.cells.addresses import Area
from escgoal.data.layouts import goal_headers, headers, totals
from escgoal.data.layouts.groups import Groups
from escgoal.data.layouts.header_rows import Header
from escgoal.data.layouts.notes import PAGE_BREAK, is_footnote, is_sentence, line_of
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.subheadings import SUBHEADING, is_species_heading
from escgoal.data.layouts.table import Row, Table, with_names_filled_down
from escgoal.stock.names import without_line

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-?)?total|average|sum)s?\b.*|(?:mean|median|min|max|minimum|maximum)s?|(?:number|percent|%) .*"
    r"|[\d–-]+(?:[- ]?y\w+)? (?:average|avg|mean|median)\b.*",
    re.IGNORECASE,
)
_GOAL_ROW = re.compile(r"(?:(?:lower|upper|escapement) )?(?:goals?|bounds?)(?: (?:lower|upper|range))?", re.IGNORECASE)
_A_TYPE = re.compile(r"\b[BSO]EG\b|in-?river", re.IGNORECASE)
# A row with only such a name belongs to the river named above it.
_ONLY_A_TYPE = re.compile(r"\W*(?:[BSO]EG|optimal.*|in-?river(?: run)?(?: goal)?)\W*", re.IGNORECASE)
_ONLY_A_RUN = re.compile(
    r"\W*(?:(?:odd|even)(?:[- ]years?)?|(?:early|late|fall|summer|spring)[- ]run)\W*", re.IGNORECASE
)
_ONLY_IN_BRACKETS = re.compile(r"\([^()]+\)")
_FROM_HEADINGS = ("species", "area", "units", "timing")


@dataclass(frozen=True)
class Section:
    """What holds for a listed row: the header row that it lies under, and any heading that says what is counted."""

    header_row: int
    heading: str


@dataclass
class Listing:
    table: Table
    sections: dict[int, Section]


def read_listing(
    sheet: Sheet, header: Header, name_column: int | None, has_other_years: Callable[[int], bool] = lambda _: False
) -> Listing:
    """`has_other_years` says whether a row is the header again over other years."""
    return _Reading(sheet, header, name_column, has_other_years).listing()


@dataclass
class _Reading:
    sheet: Sheet
    header: Header
    name_column: int | None
    has_other_years: Callable[[int], bool]
    rows: list[Row] = field(default_factory=list)
    sections: dict[int, Section] = field(default_factory=dict)
    summaries: list[int] = field(default_factory=list)
    working: list[int] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    faults: list[tuple[Row | None, str]] = field(default_factory=list)
    group_start: int = 0
    is_past_notes: bool = False
    river_above: str = ""

    def __post_init__(self) -> None:
        sheet, header = self.sheet, self.header
        self.width, self.header_row = len(header.names), header.bottom
        self.body = list(sheet.filled_rows(header.bottom + 1))
        self.goal_columns = goal_headers.goal_columns(header.names, "lower", "range")
        self.remarks = {i for i, name in enumerate(header.names) if self._holds_remarks(name)}
        self.second_name = self._second_name_column()
        full = [index for index in self.body if self._is_full(index) and not self._is_note(index)]
        self.last_full = max(full, default=-1)
        self.groups = Groups(list(map(self._name, full)), lists_goals=bool(self.goal_columns))

    def listing(self) -> Listing:
        for index in self.body:
            if self.header.is_repeated_in(self.sheet.rows[index]) or self.has_other_years(index):
                self._read_header_again(index)
            elif self._begins_another_table(index):
                self._refuse_second_table(index)
                break
            elif self._is_note(index):
                self._note(index)
            elif not self._is_full(index):
                self._read_lone_cell(index)
            else:
                self._read_row(index)
        self.sheet.record_unexplained(self.working, "in a row that is no stock's")
        return Listing(with_names_filled_down(self._table()), self.sections)

    def _table(self) -> Table:
        """What the headings say goes in the table's own column for it, or else in a new one."""
        names = list(self.header.names)
        if (name := self.name_column) is not None and not any(
            headers.is_named(names[name], r) for r in ("stock", "species")
        ):
            names[name] = "stock"
        for position, role in enumerate(_FROM_HEADINGS, self.width):
            own = next((i for i, header in enumerate(names) if headers.is_named(header, role)), None)
            names.append(role if own is None and any(row.cells[position] for row in self.rows) else "")
            for row in (row for row in self.rows if own is not None and row.cells[own] == ""):
                row.cells = tuple(row.cells[position] if i == own else cell for i, cell in enumerate(row.cells))
        return Table(
            self.sheet,
            tuple(names),
            self.rows,
            None,
            (*range(self.width), *(None for _ in _FROM_HEADINGS)),
            title="\n".join([self.header.title, *self.words]),
            header_row=None if self.sheet.keys.headers else self.header.bottom,
            aliases=self.header.own,
            spans=(*self.header.spans, *("" for _ in _FROM_HEADINGS)),
            passed=self.summaries,
            faults=self.faults,
        )

    def _holds_remarks(self, header: str) -> bool:
        """Beside goals, so does any column whose header is not understood."""
        is_understood = headers.is_known(header) or goal_headers.goal_part(header) or re.search(r"\d{4}", header)
        return headers.is_named(header, "remarks") or bool(self.goal_columns and header and not is_understood)

    def _second_name_column(self) -> int | None:
        """A column of words under the names' header, or under none, names the streams of a group."""
        column = -1 if self.name_column is None else self.name_column + 1
        if not 0 < column < self.width or self.header.names[column] not in ("", self.header.names[column - 1]):
            return None
        texts = [values.text_of(cell) for index in self.body if (cell := self.sheet.cell(index, column)) != ""]
        are_names = all(headers.names_water(text) or _ONLY_A_RUN.fullmatch(text) for text in texts)
        return column if texts and are_names else None

    def _is_full(self, index: int) -> bool:
        """A name with only a remark beside it may still be a heading."""
        first, *others = (column for _, column in self.sheet.filled(index))
        return bool(others) and not (first == self.name_column and self.remarks.issuperset(others))

    def _name(self, index: int) -> str:
        columns = [i for i in (self.second_name, self.name_column) if i is not None and index < len(self.sheet.rows)]
        return next(filter(None, (values.text_of(self.sheet.cell(index, i)) for i in columns)), "")

    def _follows_a_row(self, index: int) -> bool:
        return bool(self.rows) and self.rows[-1].index == index - 1

    def _is_note(self, index: int) -> bool:
        cells = [cell for cell in self.sheet.rows[index] if cell != ""]
        if len(cells) > 2 or values.is_numeric(cells[-1]):
            return False
        line = line_of(cells)
        if is_footnote(line) or len(cells) > 1:
            return is_footnote(line)
        is_title = bool(re.match(r"Table \d", line))
        says_what_follows = headers.quantity_in_title(line) and (is_title or not is_sentence(line))
        return bool(PAGE_BREAK.search(line)) or ((is_title or is_sentence(line)) and not says_what_follows)

    def _note(self, index: int) -> None:
        self.is_past_notes = True
        self.sheet.record_row(index, ledger.NOTE)
        self.words.append(line_of(self.sheet.rows[index]))

    def _read_header_again(self, index: int) -> None:
        self.is_past_notes = False
        self.sheet.record_row(index, ledger.HEADER)
        if self.has_other_years(index):
            self.header_row = index

    def _begins_another_table(self, index: int) -> bool:
        cells = [cell for cell in self.sheet.rows[index] if cell != ""]
        if not self.rows or len(cells) < 2 or any(values.is_numeric(c) and not values.year_of(c) for c in cells):
            return False
        texts = list(map(values.text_of, cells))
        is_header = any(headers.is_named(text, role) for text in texts for role in ("stock", "year"))
        return is_header and all(values.year_of(t) or headers.is_known(t) or goal_headers.goal_part(t) for t in texts)

    def _refuse_second_table(self, index: int) -> None:
        first = Area(max(self.header.top, 0), 0, self.rows[-1].index, self.width - 1)
        other = Area(index, 0, self.body[-1], len(self.sheet.rows[index]) - 1)
        self.faults.append((None, self.sheet.second_table(first, other)))

    def _read_lone_cell(self, index: int) -> None:
        """A heading, a river whose runs follow, a stock with no counts, a year with no goal, or a stray."""
        (_, column), *remarks = self.sheet.filled(index)
        self.sheet.record(remarks, ledger.NOTE)
        text, leads_rows = values.text_of(self.sheet.cell(index, column)), index < self.last_full
        is_a_name, opens_a_group = column == self.name_column, len(self.rows) == self.group_start
        if column in goal_headers.goal_columns(self.header.names, "since") and values.year_of(text):
            self._add(index)
        elif values.looks_numeric(text):
            self.working.append(index)
        elif is_a_name and self._is_part_of_river(index + 1) and not is_species_heading(text):
            self.river_above = text
            self.sheet.record_row(index, SUBHEADING)
        elif leads_rows and self.groups.read(text, may_be_a_stock=is_a_name, opens_a_group=opens_a_group):
            self.sheet.record_row(index, SUBHEADING)
            self.group_start = len(self.rows)
        elif is_a_name and (leads_rows or self._follows_a_row(index)) and _could_be_a_stock(text):
            self._add(index)
        else:
            self._note(index)

    def _is_part_of_river(self, index: int) -> bool:
        return any(part.fullmatch(self._name(index)) for part in (_ONLY_A_RUN, _ONLY_A_TYPE, _ONLY_IN_BRACKETS))

    def _read_row(self, index: int) -> None:
        name, group = self._name(index), self.rows[self.group_start :]
        if self.rows and not self._has_goal(index) and self._is_summary(index, name, group):
            totals.record_summary(self.sheet, index, group, self.rows)
            self.summaries.append(index + 1)
            self.group_start = len(self.rows)
        elif _GOAL_ROW.fullmatch(name) or (not self._has_type(index) and self._is_working(index, name)):
            self.working.append(index)
        else:
            self._add(index)

    def _has_type(self, index: int) -> bool:
        return any(isinstance(cell, str) and _A_TYPE.search(cell) for cell in self.sheet.rows[index])

    def _has_goal(self, index: int) -> bool:
        """A total row may add up the bounds too, but it gives them no type."""
        has_bounds = any(not values.is_missing(self.sheet.cell(index, i)) for i in self.goal_columns)
        return has_bounds and (self._has_type(index) or not self._has_type(self.rows[-1].index))

    def _is_summary(self, index: int, name: str, group: list[Row]) -> bool:
        label = name or next(values.text_of(cell) for cell in self.sheet.rows[index] if cell != "")
        if headers.quantity(label) in ("harvest", "run", "recruits"):
            return False
        if _SUMMARY.fullmatch(label) and not headers.names_water(label):
            return True
        is_unnamed = self.name_column is not None and not name
        if len(group) < 2 or not (is_unnamed or totals.SUMS_UP.search(name)):
            return False
        numbers = [(i, cell) for i, cell in enumerate(self.sheet.rows[index]) if values.is_numeric(cell)]
        return any(numbers and all(totals.adds_up(c, i, rows) for i, c in numbers) for rows in (group, self.rows))

    def _is_working(self, index: int, name: str) -> bool:
        """Whether a row that is parted from the stocks above it is unlike them."""
        if is_footnote(name) and is_sentence(name):
            return True
        if self.name_column is None or self._follows_a_row(index):
            return False
        if not name:
            return True
        numbers = self._numbers(index)
        if not self.rows or not numbers or headers.names_water(name):
            return False
        usual = self._numbers(self.rows[-1].index)
        is_sparse = 2 * len(numbers) <= len(usual) or len(numbers) == 1
        has_only_fractions = not any(map(float.is_integer, numbers)) and all(map(float.is_integer, usual))
        return has_only_fractions or (is_sparse and (self.is_past_notes or index - 1 in self.working[-1:]))

    def _numbers(self, index: int) -> list[float]:
        return [number.value for cell in self.sheet.rows[index] if (number := values.number_of(cell))]

    def _add(self, index: int) -> None:
        cells = [*self.sheet.rows[index], *[""] * self.width][: self.width]
        if self.name_column is not None:
            cells[self.name_column] = self._full_name(index)
        row = Row(index, (*cells, self.groups.species, self.groups.area, self.groups.units, self.groups.timing))
        self.rows.append(row)
        self.is_past_notes = False
        self.sections[index] = Section(self.header_row, self.groups.counted)
        beyond = [address for address in self.sheet.filled(index) if address[1] >= self.width]
        if fault := self.sheet.beyond_the_header(beyond):
            self.faults.append((row, fault))

    def _full_name(self, index: int) -> str:
        name = self._name(index)
        if self.second_name and self.sheet.cell(index, self.second_name) != "":
            self.sheet.record([(index, self.second_name)], ledger.NAME)
            self.river_above = values.text_of(self.sheet.cell(index, self.second_name - 1)) or self.river_above
        if not self._is_part_of_river(index) or not self.river_above:
            self.river_above = without_line(name)[0] if name and not self._is_part_of_river(index) else self.river_above
            return name
        if _ONLY_A_TYPE.fullmatch(name):
            return "" if self._follows_a_row(index) else self.river_above
        line = without_line(f"{self.river_above} {name}")[1]
        if line:
            return f"{self.river_above} ({line})"
        return f"{self.river_above} {name.casefold() if _ONLY_A_RUN.fullmatch(name) else name}"


def _could_be_a_stock(text: str) -> bool:
    return bool(headers.words(text)) and not (is_sentence(text) or _SUMMARY.fullmatch(text) or is_species_heading(text))
