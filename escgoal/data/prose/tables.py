"""A table that prose prints as it was typed."""

from collections.abc import Iterator
from pathlib import Path

from escgoal import files
from escgoal.data.cells.addresses import Area, cell_names
from escgoal.data.cells.grid import Grid
from escgoal.data.cells.ledger import Ledger
from escgoal.data.cells.values import text_of
from escgoal.data.layouts.sheet import Sheet
from escgoal.problems import InputError, at
from escgoal.spec.cures import Cures
from escgoal.spec.keys import SheetKeys

# More than a landscape page holds across, or than anyone reads down.
_MOST_COLUMNS, _MOST_ROWS = 30, 2_000
_MOST_PROBLEMS = 10


def read_table(path: Path, keys: SheetKeys, cures: Cures) -> list[list[str]]:
    """The cells under one row of headers."""
    sheet = _sheet(path, keys, cures)
    rows = list(sheet.filled_rows())
    if len(rows) < 2:
        raise InputError(f"{path}: there is no table here. It needs a row of headers, and rows under it.")
    left = sheet.area.left if sheet.area else 0
    right = sheet.filled(rows[0])[-1][1]
    if problems := [*sheet.damage(), *_longer_rows(sheet, rows, right), *_too_large(sheet, rows, left, right)]:
        raise InputError(*problems[:_MOST_PROBLEMS])
    return [[text_of(sheet.cell(row, column)) for column in range(left, right + 1)] for row in rows]


def _sheet(path: Path, keys: SheetKeys, cures: Cures) -> Sheet:
    sheet = Sheet.opened(path, keys, cures)
    if sheet.grid.sheet is not None:
        if keys.sheet is None:
            words = "a table in prose is printed as it was typed. Save its sheet as CSV, and name that."
            cure = cures.on_table("sheet", sheet.grid.sheet)
            raise InputError(at(path, words, {"To print its values without their number formats": cure}))
        return sheet
    text = files.decode(files.read_bytes(path, sheet.limits.file_bytes), keys.encoding)
    if any(delimiter in text for delimiter in ",;\t|") or sheet.grid.damaged:
        return sheet
    # With no other delimiter, spaces would be taken for one.
    lines = Grid(path, None, [(files.clean(line),) for line in text.split("\n")])
    return Sheet(Ledger(lines), sheet.keys, cures)


def _longer_rows(sheet: Sheet, rows: list[int], right: int) -> Iterator[str]:
    beyond = {row: cells for row in rows if (cells := [each for each in sheet.filled(row) if each[1] > right])}
    for row, cells in beyond.items():
        words = f"this row has {cells[-1][1] + 1} cells under {right + 1} headers."
        if row == rows[1] and 2 * len(beyond) > len(rows) - 1 and len(rows) > 2:
            cure = sheet.cures.on_table("skip", str(rows[0] + 1))
            yield at(sheet.place(row), words, {f"If row {rows[0] + 1} is a title": cure})
            return
        skip = sheet.cures.on_table("skip", cell_names(cells))
        choices = {"If a comma cut its last cell": sheet.rejoined(cells), "To leave the rest out": skip}
        yield at(sheet.place(row), words, choices)


def _too_large(sheet: Sheet, rows: list[int], left: int, right: int) -> Iterator[str]:
    if right - left >= _MOST_COLUMNS or len(rows) > _MOST_ROWS:
        part = Area(rows[0], left, rows[:_MOST_ROWS][-1], min(right, left + _MOST_COLUMNS - 1))
        words = f"a printed table holds {_MOST_COLUMNS} columns and {_MOST_ROWS:,} rows. Split it up."
        yield at(sheet.place(), words, {"For a part": sheet.cures.on_table("range", str(part))})
