"""A table with a row for each stock or goal, under sub-headings of species and area."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from escgoal.data.blocks import headers, totals
from escgoal.data.blocks.header_rows import Header, keys_of
from escgoal.data.blocks.notes import PAGE_BREAK, is_footnote, is_sentence, line_of
from escgoal.data.blocks.sheet import Sheet
from escgoal.data.blocks.subheadings import SUBHEADING, is_species_heading, species_label
from escgoal.data.blocks.table import Row, Table, with_names_filled_down
from escgoal.data.cells import ledger, values
from escgoal.data.cells.addresses import Area
from escgoal.data.cells.grid import Cell
from escgoal.data.stock.names import without_line

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-?)?total|average|sum)s?\b.*|(?:mean|median|min|max|minimum|maximum)s?|(?:number|percent|%) .*",
    re.IGNORECASE,
)
_GOAL_ROW = re.compile(r"(?:(?:lower|upper|escapement) )?(?:goals?|bounds?)(?: (?:lower|upper|range))?", re.IGNORECASE)
_ONLY_A_TYPE = re.compile(
    r"\W*(?:[BSO]EG|optimal.*|in-?river(?: run)?(?: goal)?|(?:odd|even)(?:[- ]years?)?)\W*", re.IGNORECASE
)
_AREA_WORDS = frozenset({"area", "region", "management", "sound", "peninsula", "southeast", "westward", "drainage"})
_NEVER_AREAS = frozenset({"creek", "cr", "lake", "slough", "fork"})


@dataclass(frozen=True)
class Section:
    """What holds for a listed row: the header row that it lies under, and any heading that says what is counted."""

    header_row: int
    heading: str = ""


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
    headings: dict[str, str] = field(default_factory=dict)
    group_start: int = 0

    def __post_init__(self) -> None:
        sheet, header = self.sheet, self.header
        self.width = len(header.names)
        self.section = Section(header.bottom)
        self.body = list(sheet.filled_rows(header.bottom + 1))
        self.header_keys = [keys_of(sheet.rows[row]) for row in range(header.top, header.bottom + 1)]
        self.goal_columns = [
            i
            for i, name in enumerate(header.names)
            if (part := headers.goal_part(name)) and part.part in ("lower", "range")
        ]
        full = [index for index in self.body if len(sheet.filled(index)) > 1 and not self._is_note(index)]
        self.last_full = max(full, default=-1)
        names = [values.text_of(self._name(index)) for index in full]
        self.name_endings = {headers.words(without_line(name)[0])[-1:] for name in names}
        self.names_are_capitals = any(name.isupper() for name in names)

    def listing(self) -> Listing:
        for index in self.body:
            if keys_of(self.sheet.rows[index]) in self.header_keys or self.has_other_years(index):
                self._read_header_again(index)
            elif self._begins_another_table(index):
                self._refuse_second_table(index)
                break
            elif self._is_note(index):
                self._note(index)
            elif len(self.sheet.filled(index)) == 1:
                self._read_lone_cell(index)
            else:
                self._read_row(index)
        self.sheet.record_unexplained(self.working, "working beside the stocks")
        return Listing(with_names_filled_down(self._table()), self.sections)

    def _table(self) -> Table:
        names = list(self.header.names)
        for role, position in (("species", self.width), ("area", self.width + 1)):
            own = next(
                (i for i, name in enumerate(names) if headers.is_named(name, role) and i != self.name_column), None
            )
            names.append(role if own is None and any(row.cells[position] for row in self.rows) else "")
            for row in self.rows if own is not None else ():
                row.cells = tuple(row.cells[position] if i == own and c == "" else c for i, c in enumerate(row.cells))
        if self.name_column is not None and not any(
            headers.is_named(names[self.name_column], r) for r in ("stock", "species")
        ):
            names[self.name_column] = "stock"
        return Table(
            self.sheet,
            tuple(names),
            self.rows,
            None,
            (*range(self.width), None, None),
            title="\n".join([self.header.title, *self.words]),
            header_row=self.header.bottom,
            aliases=self.header.own,
            spans=(*self.header.spans, "", ""),
            passed=self.summaries,
            faults=self.faults,
        )

    def _name(self, index: int) -> Cell:
        return "" if self.name_column is None else self.sheet.cell(index, self.name_column)

    def _is_note(self, index: int) -> bool:
        cells = [self.sheet.cell(*address) for address in self.sheet.filled(index)]
        if len(cells) > 2 or any(map(values.is_numeric, cells[-1:])):
            return False
        line = line_of(cells)
        is_title_again = len(cells) == 1 and (PAGE_BREAK.search(line) or re.match(r"Table \d", line))
        return (
            is_footnote(line)
            or bool(is_title_again)
            or (len(cells) == 1 and is_sentence(line) and not headers.quantity(line))
        )

    def _note(self, index: int) -> None:
        self.sheet.record_row(index, ledger.NOTE)
        self.words.append(line_of(self.sheet.rows[index]))

    def _read_header_again(self, index: int) -> None:
        self.sheet.record_row(index, ledger.HEADER)
        if self.has_other_years(index):
            self.section = Section(index, self.section.heading)

    def _begins_another_table(self, index: int) -> bool:
        texts = [values.text_of(cell) for cell in self.sheet.rows[index] if cell != ""]
        is_header = any(headers.is_named(text, role) for text in texts for role in ("stock", "year"))
        known = sum(bool(headers.is_known(text) or headers.goal_part(text) or values.year_of(text)) for text in texts)
        return is_header and len(texts) > 1 and known == len(texts) and bool(self.rows)

    def _refuse_second_table(self, index: int) -> None:
        sheet = self.sheet
        first = Area(self.header.top, 0, self.rows[-1].index, self.width - 1)
        other = Area(index, 0, self.body[-1], len(sheet.rows[index]) - 1)
        self.faults.append((None, sheet.second_table(first, other)))

    def _read_lone_cell(self, index: int) -> None:
        """A species, an area, what the numbers beneath are, or a stock that has no counts."""
        ((_, column),) = self.sheet.filled(index)
        text = values.text_of(self.sheet.cell(index, column))
        leads_rows = index < self.last_full
        if values.looks_numeric(text):
            self.working.append(index)
        elif leads_rows and self._read_heading(index, text, is_a_name=column == self.name_column):
            self.sheet.record_row(index, SUBHEADING)
            self.group_start = len(self.rows)
        elif column == self.name_column and self._could_be_a_stock(index, text):
            self._add(index)
        else:
            self._note(index)

    def _read_heading(self, index: int, text: str, *, is_a_name: bool) -> bool:
        names_quantity = headers.quantity(text) and not re.search(r"(?i)\b(early|late|fall|summer|spring)\b", text)
        species = headers.species_in(text)
        if is_species_heading(text):
            self._set_heading("species", species_label(text))
        elif names_quantity and (not headers.names_water(text) or headers.quantity(text) == "harvest"):
            self.section = Section(self.section.header_row, text)
            self.words.append(text)
            if species:
                self._set_heading("species", species)
        elif not is_a_name or self._is_area(index, text):
            if species:
                self._set_heading("species", species)
            self._set_heading(
                "area",
                re.sub(rf"(?i)[\W_]*\b{species}( salmon)?\b[\W_]*", " ", text).strip() if species else text.rstrip(":"),
            )
        else:
            return False
        return True

    def _set_heading(self, role: str, text: str) -> None:
        """The kind of heading that came first is the outer one, and a new one of those ends the inner."""
        if role == next(iter(self.headings), None):
            self.headings.clear()
        self.headings[role] = text

    def _is_area(self, index: int, text: str) -> bool:
        """An area's name and that of a stock with no counts look alike, and only the rest of the table tells them."""
        words = headers.words(self.sheet.notes.parted(text)[0])
        like_a_stock = words[-1:] in self.name_endings and headers.names_water(text)
        if _AREA_WORDS.intersection(words) or text.endswith(":") or (text.isupper() and not self.names_are_capitals):
            return True
        if _ONLY_A_TYPE.fullmatch(values.text_of(self._name(index + 1))):
            return True
        if _NEVER_AREAS.intersection(words[-1:]):
            return False
        opens_a_group = len(self.rows) == self.group_start
        if self.goal_columns:
            return opens_a_group or "area" in self.headings or not like_a_stock
        stocks_name_waters = any(headers.names_water(f"a {' '.join(ending)}") for ending in self.name_endings)
        return (opens_a_group or "area" in self.headings) and stocks_name_waters and not like_a_stock

    def _could_be_a_stock(self, index: int, text: str) -> bool:
        adjoins = index < self.last_full or (bool(self.rows) and self.rows[-1].index == index - 1)
        return adjoins and not is_sentence(text) and not _SUMMARY.fullmatch(text) and not is_species_heading(text)

    def _read_row(self, index: int) -> None:
        cells = self.sheet.rows[index]
        name = values.text_of(self._name(index))
        first = name or next(values.text_of(cell) for cell in cells if cell != "")
        has_goal = any(not values.is_missing(self.sheet.cell(index, i)) for i in self.goal_columns)
        group = self.rows[self.group_start :]
        is_labelled_summary = (
            _SUMMARY.fullmatch(first)
            and not headers.names_water(first)
            and headers.quantity(first) not in ("harvest", "run", "recruits")
        )
        is_unnamed = self.name_column is not None and not name
        if not has_goal and ((is_labelled_summary and self.rows) or (is_unnamed and self._adds_up(index, group))):
            totals.record_summary(self.sheet, index, group, self.rows)
            self.summaries.append(index + 1)
            self.group_start = len(self.rows)
        elif _GOAL_ROW.fullmatch(name) or (
            is_unnamed and not has_goal and not (self.rows and self.rows[-1].index == index - 1)
        ):
            self.working.append(index)
        else:
            self._add(index)

    def _adds_up(self, index: int, group: list[Row]) -> bool:
        numbers = [(i, cell) for i, cell in enumerate(self.sheet.rows[index]) if values.is_numeric(cell)]
        return (
            len(group) > 1
            and bool(numbers)
            and any(all(totals.adds_up(cell, i, rows) for i, cell in numbers) for rows in (group, self.rows))
        )

    def _add(self, index: int) -> None:
        cells = [*self.sheet.rows[index], *[""] * self.width][: self.width]
        name = values.text_of(self._name(index))
        if self.name_column is not None and _ONLY_A_TYPE.fullmatch(name):
            cells[self.name_column] = self._name_above(index, name)
        row = Row(index, (*cells, self.headings.get("species", ""), self.headings.get("area", "")))
        self.rows.append(row)
        self.sections[index] = self.section
        beyond = [address for address in self.sheet.filled(index) if address[1] >= self.width]
        if fault := self.sheet.beyond_the_header(beyond):
            self.faults.append((row, fault))

    def _name_above(self, index: int, name: str) -> str:
        """A row named only OEG or "odd years" belongs to the row or the heading above it."""
        follows_a_row = bool(self.rows) and self.rows[-1].index == index - 1
        above = values.text_of(self.rows[-1].cells[self.name_column or 0] if follows_a_row else self._name(index - 1))
        line = without_line(f"A {name}")[1]
        if not follows_a_row and self.headings.get("area") == above:
            del self.headings["area"]
        return f"{without_line(above)[0]} ({line})" if line else above if follows_a_row else above or name
