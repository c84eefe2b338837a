"""A CSV file or a worksheet as rows of cells, with no meaning given to them yet."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

from escgoal.data.cells.addresses import Address, Area

Cell = str | float | datetime.date

_RAISED = str.maketrans("abcdefghijklmnoprstuvwxyzP0123456789", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴾ⁰¹²³⁴⁵⁶⁷⁸⁹", ",()/ ")


class Percent(float):
    """A number that the workbook shows as a percent: 0.45 for 45%."""


class Uncalculated(str):
    """A formula that was saved without its result."""


@dataclass(frozen=True)
class Run:
    """A stretch of a cell's text in one style."""

    text: str
    struck: bool = False
    raised: bool = False


@dataclass(eq=False)
class Grid:
    """An empty cell is the empty string, and raised text is in Unicode's raised letters.

    `struck` cells keep their value. Where only a part was struck, that part is left out and kept in `deleted`.
    `damaged` says what is wrong with each cell of a text file that could not be read as it stands.
    `formatting_known` is false for a kind of workbook in which none of this can be seen.
    `opening` tells this grid from one of the same file that is opened later.
    """

    path: Path
    sheet: str | None
    rows: list[tuple[Cell, ...]]
    hidden: bool = False
    struck: set[Address] = field(default_factory=set)
    deleted: dict[Address, str] = field(default_factory=dict)
    damaged: dict[Address, str] = field(default_factory=dict)
    comments: dict[Address, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    formatting_known: bool = True
    opening: str = field(default_factory=lambda: uuid4().hex, repr=False)

    @property
    def label(self) -> str:
        return f'{self.path}, sheet "{self.sheet}"' if self.sheet else str(self.path)

    def cell(self, address: Address) -> Cell:
        row, column = address
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def seen_text(self, address: Address, runs: list[Run]) -> str:
        """The text of a cell in several styles, noting what is struck out of it."""
        standing = [run for run in runs if not run.struck]
        if not any(run.text.strip() and not run.raised for run in standing) and len(standing) < len(runs):
            self.struck.add(address)
            standing = runs
        elif deleted := "".join(run.text for run in runs if run.struck).strip():
            self.deleted[address] = deleted
        return "".join(raised(run.text) + " " * run.text.endswith(" ") if run.raised else run.text for run in standing)


def raised(text: str) -> str:
    """Any character with no raised form becomes an asterisk, so that it is still a mark and never a digit."""
    return "".join(character if not character.isascii() else "*" for character in text.translate(_RAISED))
