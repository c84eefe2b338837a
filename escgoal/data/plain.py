"""A small table of words and numbers, such as a review's findings, with the place of every cell."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from escgoal.data.blocks import headers, layout, multipliers
from escgoal.data.blocks.table import Row, Table
from escgoal.data.blocks.workbooks import Located, Workbooks
from escgoal.data.cells.values import number_of
from escgoal.data.problems import InputError
from escgoal.data.spec.keys import Source
from escgoal.data.stock.annotations import Note

# A whole review's workbook is far less than this, and a larger file is not worth reading twice.
_LARGEST_BYTES = 5_000_000
_HOLDS_COUNTS = re.compile(r"(?:.* )?\d{4}(?: \w)?|year|brood year|escapement|count|spawners")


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


def plain_table(path: Path, sheet: str | None = None) -> PlainTable:
    """The table whose header names a stock or system. Titles and notes are passed over."""
    if path.is_file() and path.stat().st_size > _LARGEST_BYTES:
        raise InputError(f"{path}: this is too large for a table with a row for each stock. Copy that table out.")
    table = Workbooks().peek(path, Source(sheet=sheet), layout.table_of_words)
    table.sheet.grid.undamaged()
    return _plain(table)


def small_tables(path: Path) -> tuple[dict[Located, PlainTable], bool]:
    """Each sheet that has a row for each stock and no counts; and whether another sheet has a table by year.

    Nothing is raised, since loading the file as a table of counts says what is wrong with it.
    """
    if not path.is_file() or path.suffix.casefold() == ".toml" or path.stat().st_size > _LARGEST_BYTES:
        return {}, False
    workbooks, found, has_counts = Workbooks(), {}, False
    with suppress(InputError):
        sheets = workbooks.sheet_names(path)
        for sheet in sheets:
            with suppress(InputError):
                table = _plain(workbooks.peek(path, Source(sheet=sheet), layout.table_of_words))
                if not any(_HOLDS_COUNTS.fullmatch(plain_words(header)) for header in table.headers):
                    found[Located(path, sheet)] = table
        others = (sheet for sheet in sheets if found and Located(path, sheet) not in found)
        has_counts = any(_has_table_by_year(workbooks, path, sheet) for sheet in others)
    return found, has_counts


def _has_table_by_year(workbooks: Workbooks, path: Path, sheet: str | None) -> bool:
    try:
        workbooks.peek(path, Source(sheet=sheet), layout.yearly_table)
    except InputError as error:
        return not isinstance(error, layout.NoTableError)
    return True


def plain_words(header: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", header.casefold()))


def _plain(table: Table) -> PlainTable:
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
    scale = multipliers.stated_multiplier(table.headers[column]) if number and not number.in_words else None
    value = number.value * (scale or 1) if number else None
    return PlainCell(text, table.place(row, column), value, notes.explained(marks))
