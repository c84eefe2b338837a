"""A small table of words and numbers, such as a review's findings, with the place and the cures of every cell."""

import re
from dataclasses import dataclass
from functools import cached_property

from escgoal.data.cells.grid import Grid
from escgoal.data.cells.ledger import Ledger
from escgoal.data.cells.values import number_of
from escgoal.data.layouts import headers, layout, multipliers
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import Cure, Place
from escgoal.spec.cures import CellCures, Cures
from escgoal.spec.keys import Source
from escgoal.stock.annotations import Note


@dataclass(frozen=True)
class PlainCell:
    """`text` is without its note marks. `number` is None unless the whole cell is one number."""

    text: str
    place: str
    cures: CellCures
    number: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class PlainRow:
    """`species` and `area` come from sub-heading rows above, if there are any. `skip` leaves the row out."""

    place: Place
    cells: tuple[PlainCell, ...]
    skip: Cure
    species: str | None = None
    area: str | None = None


@dataclass(frozen=True)
class PlainTable:
    """Several header rows are joined, so "Recommended" over "Type" is the header "Recommended Type".

    Its columns have the numbers that they have in `source`.
    """

    source: Table
    headers: tuple[str, ...]
    problems: tuple[str, ...]

    @property
    def sound_rows(self) -> list[Row]:
        """Those of `source` that have no problem of their own."""
        faulty = {id(row) for row, _ in self.source.faults}
        return [row for row in self.source.rows if id(row) not in faulty]

    @cached_property
    def rows(self) -> tuple[PlainRow, ...]:
        """Made only when asked for, since a table of counts is known by its headers alone."""
        table, own = self.source, range(len(self.headers))
        species, area = (next((i for i in table.named(role) if i not in own), None) for role in ("species", "area"))
        return tuple(
            PlainRow(
                table.sheet.place(row.index),
                tuple(_cell(table, row, i) for i in own),
                table.cures.on_table("skip", str(row.number)),
                table.text(row, species),
                table.text(row, area),
            )
            for row in self.sound_rows
        )

    @property
    def label(self) -> str:
        return self.source.label

    def named(self, role: str) -> list[int]:
        """The columns whose headers name a role, such as "stock", "species", "area", "method" or "line"."""
        return [i for i, header in enumerate(self.headers) if headers.is_named(header, role)]

    @property
    def naming(self) -> set[int]:
        """The columns that say which stock a row is about."""
        return {i for role in ("stock", "species", "area", "line") for i in self.named(role)}

    def given_header(self, column: int) -> str:
        """What the user has asked its lowest header cell to be read as, if anything."""
        return self.source.sheet.replaced.get((self.source.first_row - 1, column), "")

    def texts(self, column: int) -> list[str]:
        return [row.cells[column].text for row in self.rows if row.cells[column].text]


def plain_sheet(grid: Grid, keys: Source, cures: Cures) -> Sheet:
    """With a ledger of its own."""
    ledger = Ledger(grid)
    ledger.note_keys(keys)
    return Sheet(ledger, keys, cures)


def plain_table(sheet: Sheet) -> PlainTable:
    """The table whose header names a stock or system. Titles and notes are passed over."""
    table = layout.table_of_words(sheet)
    table.ignored_columns.update(map(table.column, sheet.keys.ignore or ()))
    own = (i for i, column in enumerate(table.sheet_columns) if column is not None)
    names = tuple("" if i in table.ignored_columns else table.headers[i] for i in own)
    return PlainTable(table, names, (*sheet.damage(), *(fault for _, fault in table.faults)))


def plain_words(header: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", header.casefold()))


def _cell(table: Table, row: Row, column: int) -> PlainCell:
    notes, keys = table.sheet.notes, table.sheet.keys
    text, marks = notes.parted(row.cells[column])
    decimal = (keys.decimal or table.decimal) if isinstance(row.cells[column], str) else None
    number = number_of(text, decimal or ".")
    scale = multipliers.stated_multiplier(table.headers[column]) or keys.multiplier or 1
    value = number.value * (1 if number.in_words else scale) if number else None
    return PlainCell(text, table.place(row, column), table.cell_cures([row], column), value, notes.explained(marks))
