"""What became of each cell of a sheet."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate

from escgoal.data.cells.addresses import Address, Area
from escgoal.data.cells.grid import Grid
from escgoal.problems import Cure, Place
from escgoal.spec.cures import Cures
from escgoal.spec.keys import SheetKeys


class Fate(IntEnum):
    """A sheet may be read several times, for several stocks or ranges. A cell keeps the highest fate it is given."""

    UNREAD = 1
    NOT_CHOSEN = 2
    UNEXPLAINED = 3
    PASSED_OVER = 4
    NOTE = 5
    CHECKED = 6
    HEADER = 7
    USED = 8


@dataclass(frozen=True)
class Entry:
    """`detail` is what the cell was used as, or why it was not. A `cure` would have it read."""

    fate: Fate
    detail: str
    cure: Cure | None = None


UNREAD = Entry(Fate.UNREAD, "not reached")
HEADER = Entry(Fate.HEADER, "a header")
TITLE = Entry(Fate.NOTE, "a title")
NOTE = Entry(Fate.NOTE, "a note")
YEAR = Entry(Fate.USED, "the year")
NAME = Entry(Fate.USED, "a name")
GOAL = Entry(Fate.USED, "a goal")
NOT_USED = Entry(Fate.PASSED_OVER, "not used")
ON_A_SHEET_NOT_READ = "on a sheet that was not read"
SKIPPED = Entry(Fate.PASSED_OVER, "named in skip")
IGNORED = Entry(Fate.PASSED_OVER, "named in ignore")


class Ledger:
    """One small integer for each cell, so that a sheet of millions costs little.

    `accepted` holds the cells that the user has vouched for, and `replaced` those given another value.
    `quiet` names the checks that are silenced for this sheet.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.cures = Cures()
        self.accepted: list[Area] = []
        self.quiet: set[str] = set()
        self.replaced: dict[Address, str] = {}
        self._starts = array("q", accumulate(map(len, grid.rows), initial=0))
        self._codes = array("I", bytes(4 * self._starts[-1]))
        self._entries = [UNREAD]
        self._code_of = {UNREAD: 0}

    def record(self, addresses: Iterable[Address], entry: Entry) -> None:
        if entry not in self._code_of:
            self._code_of[entry] = len(self._entries)
            self._entries.append(entry)
        code, rows = self._code_of[entry], self.grid.rows
        for row, column in addresses:
            if row < len(rows) and column < len(rows[row]) and rows[row][column] != "":
                position = self._starts[row] + column
                if entry.fate > self._entries[self._codes[position]].fate:
                    self._codes[position] = code

    def entry(self, address: Address) -> Entry | None:
        """None for an empty cell."""
        if self.grid.cell(address) == "":
            return None
        return self._entries[self._codes[self._starts[address[0]] + address[1]]]

    @property
    def size(self) -> int:
        return self._starts[-1]

    def has(self, fate: Fate) -> bool:
        """Whether some step of reading gave cells this fate."""
        return any(entry.fate is fate for entry in self._entries)

    def note_keys(self, keys: SheetKeys) -> None:
        """Takes in what the user vouches for."""
        self.accepted += [area for area in map(Area.named, keys.accept or ()) if area not in self.accepted]
        self.quiet.update(keys.quiet or ())

    def is_accepted(self, address: Address) -> bool:
        return any(address in area for area in self.accepted)

    def filled(self) -> Iterator[Address]:
        for row, cells in enumerate(self.grid.rows):
            yield from ((row, column) for column, cell in enumerate(cells) if cell != "")

    def tally(self) -> dict[Entry, int]:
        """How many cells have each entry."""
        counts = Counter(self._codes)
        counts[0] -= sum(row.count("") for row in self.grid.rows)
        return {self._entries[code]: count for code, count in sorted(counts.items()) if count}

    def place(self, row: int | None = None, column: int | None = None, words: str = "") -> Place:
        """The sheet, a row or a cell. `words` follow the sheet's name, as in "row 7, column harvest"."""
        words = words or (f"row {row + 1}" if row is not None else "")
        return Place.on(self.grid.label, row, column, words)
