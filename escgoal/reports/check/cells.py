"""A sheet's cells as a page shows them, each with what it was taken for."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

from escgoal.data.cells.addresses import Address, cell_name
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import GOAL, SKIPPED, YEAR, Entry, Fate, Ledger
from escgoal.data.cells.values import is_numeric, text_of, year_of

_LONGEST_SHOWN = 8


@dataclass(frozen=True)
class CellView:
    text: str
    classes: str
    title: str
    columns: int = 1
    deleted: str = ""
    read_as: str | None = None


def class_of(fate: Fate) -> str:
    return fate.name.casefold().replace("_", "-")


def role_of(ledger: Ledger, rows: Sequence[int], column: int) -> str:
    """What most of a column's cells were taken for, headers and notes aside."""
    entries = (entry for row in rows if (entry := ledger.entry((row, column))))
    details = [
        entry.detail for entry in entries if entry.fate not in (Fate.HEADER, Fate.NOTE, Fate.UNREAD, Fate.NOT_CHOSEN)
    ]
    return max(dict.fromkeys(details), key=details.count, default="")


def cells_of(
    ledger: Ledger,
    row: int,
    width: int,
    spans: dict[Address, int],
    flagged: dict[Address, bool],
    proposed: Container[int] = (),
) -> list[CellView]:
    """`flagged` is true for a problem and false for a warning. `proposed` are columns that wait on an answer."""
    grid, cells, column = ledger.grid, [], 0
    while column < width:
        address, entry = (row, column), ledger.entry((row, column))
        cell = grid.cell(address)
        # A line of words runs on over the empty cells to its right, as it does in a spreadsheet.
        runs_on = entry is not None and entry.fate is Fate.NOTE and not any(grid.rows[row][column + 1 :])
        span = width - column if runs_on else min(spans.get(address, 1), width - column)
        looks = {
            "number": is_numeric(cell),
            "proposed": column in proposed and cell != "",
            "skipped": entry == SKIPPED,
            "struck": address in grid.struck,
            "hidden": row in grid.hidden_rows or column in grid.hidden_columns,
            "has-comment": address in grid.comments,
            "has-problem": flagged.get(address) is True,
            "has-warning": flagged.get(address) is False,
        }
        classes = [class_of(entry.fate)] if entry else []
        classes += [name for name, holds in looks.items() if holds]
        is_cut = len(text_of(cell)) > _LONGEST_SHOWN or (isinstance(cell, float) and not cell.is_integer())
        title = f"{cell_name(address)}: {entry.detail}" if entry else ""
        title += f"\n{text_of(cell)}" if is_cut and not runs_on else ""
        title += f"\n{grid.comments[address]}" if address in grid.comments else ""
        cells.append(
            CellView(
                as_shown(cell, entry),
                " ".join(classes),
                title,
                span,
                grid.deleted.get(address, ""),
                ledger.replaced.get(address),
            )
        )
        column += span
    return cells


def as_shown(cell: Cell, entry: Entry | None = None) -> str:
    """With commas in what is no year, and without a formula's long run of decimals, which the cell's title has."""
    is_a_count = entry is not None and entry.fate is Fate.USED and entry not in (YEAR, GOAL)
    if type(cell) is float and abs(cell) >= 1000 and (is_a_count or not year_of(cell)):
        return f"{cell:,.0f}" if cell.is_integer() else f"{cell:,.1f}"
    text = text_of(cell)
    return f"{float(text):.7g}" if re.fullmatch(r"-?\d{1,7}\.\d{5,}", text) else text
