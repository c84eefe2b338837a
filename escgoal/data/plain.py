"""A small table of words and numbers, such as a review's findings, with the place of every cell."""

from dataclasses import dataclass
from pathlib import Path

from escgoal.data.blocks import headers, layout
from escgoal.data.blocks.table import Row, Table
from escgoal.data.blocks.workbooks import Workbooks
from escgoal.data.cells.values import number_of
from escgoal.data.problems import InputError
from escgoal.data.spec.keys import Source
from escgoal.data.stock.annotations import Note

_LARGEST_BYTES = 1_000_000


@dataclass(frozen=True)
class PlainCell:
    """`text` is without its note marks. `number` is None unless the whole cell is one number."""

    text: str
    place: str
    number: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class PlainRow:
    """`species` and `area` come from sub-heading rows above, if there are any."""

    place: str
    cells: tuple[PlainCell, ...]
    species: str | None = None
    area: str | None = None


@dataclass(frozen=True)
class PlainTable:
    """Several header rows are joined, so "Recommended" over "Type" is the header "Recommended Type"."""

    label: str
    headers: tuple[str, ...]
    rows: tuple[PlainRow, ...]
    notes: tuple[Note, ...] = ()

    def named(self, role: str) -> list[int]:
        """The columns whose headers name a role, such as "stock", "species", "area", "method" or "line"."""
        return [i for i, header in enumerate(self.headers) if headers.is_named(header, role)]


def plain_table(path: Path, sheet: str | None = None, *, despite_damage: bool = False) -> PlainTable:
    """The table whose header names a stock or system. Titles and notes are passed over."""
    if path.is_file() and path.stat().st_size > _LARGEST_BYTES:
        raise InputError(f"{path}: this is too large for a table with a row for each stock. Copy that table out.")
    table = Workbooks().peek(path, Source(sheet=sheet), layout.table_of_words)
    if not despite_damage:
        table.sheet.grid.undamaged()
    if table.faults:
        raise InputError(*(fault for _, fault in table.faults))
    own = [i for i, column in enumerate(table.sheet_columns) if column is not None]
    species, area = (next((i for i in table.named(role) if i not in own), None) for role in ("species", "area"))
    rows = (
        PlainRow(
            table.sheet.place(row.index),
            tuple(_cell(table, row, i) for i in own),
            table.text(row, species),
            table.text(row, area),
        )
        for row in table.rows
    )
    notes = tuple(Note("", text) for text in table.sheet.notes.general)
    return PlainTable(table.label, tuple(table.headers[i] for i in own), tuple(rows), notes)


def _cell(table: Table, row: Row, column: int) -> PlainCell:
    notes = table.sheet.notes
    text, marks = notes.parted(row.cells[column])
    number = number_of(text, table.decimal or ".")
    scale = headers.stated_multiplier(table.headers[column]) if number and not number.in_words else None
    value = number.value * (scale or 1) if number else None
    return PlainCell(text, table.place(row, column), value, notes.explained(marks))
