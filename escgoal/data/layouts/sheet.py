"""A grid as the user asks for it to be read, and the record of one reading of it."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from escgoal.data.cells.addresses import Address, Area, cell_name, cell_names
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import SKIPPED, Entry, Fate, Ledger
from escgoal.data.cells.limits import Limits
from escgoal.data.cells.opening import read_grids, sheets_named
from escgoal.data.cells.values import looks_numeric, number_of, text_of
from escgoal.data.layouts.notes import Notes
from escgoal.files import clean
from escgoal.problems import Cure, Place, at, listed
from escgoal.spec.cures import CellCures, Cures, can_be_quoted
from escgoal.spec.keys import SheetKeys, Source

_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_OUTSIDE = Entry(Fate.NOT_CHOSEN, "outside the range")
_BEYOND = Entry(Fate.NOT_CHOSEN, "beyond the last header")
_SECOND_TABLE = Entry(Fate.NOT_CHOSEN, "in a second table")


class Sheet:
    """`rows` are the grid's, after `read_as` and `missing`, with the cells in `skip` or outside `range` emptied.

    What is recorded reaches the ledger only on `commit`, so a sheet can be tried and then set aside.
    """

    def __init__(self, ledger: Ledger, keys: Source, cures: Cures) -> None:
        self.ledger, self.grid, self.keys, self.cures = ledger, ledger.grid, keys, cures
        self.area = Area.named(keys.range) if keys.range else None
        self.replaced = {
            (Area.named(name).top, Area.named(name).left): clean(text) for name, text in (keys.read_as or {}).items()
        }
        self._skipped = list(map(Area.named, keys.skip or ()))
        self._skipped += [Area(*address, *address) for address, text in self.replaced.items() if not text]
        self._pending: list[tuple[Iterable[Address], Entry]] = []
        self.rows = self._as_asked()

    @classmethod
    def opened(cls, path: Path, keys: SheetKeys, cures: Cures) -> "Sheet":
        """The sheet that the keys name, or else the first that shows, for a reader that keeps no ledger."""
        grids = sheets_named(read_grids(path, keys, cures), keys.sheet)
        return cls(Ledger(min(grids, key=lambda grid: grid.hidden)), keys.as_source(), cures)

    @property
    def label(self) -> str:
        return self.grid.label

    @property
    def limits(self) -> Limits:
        return Limits(self.grid.path, self.keys.size_limit, self.cures)

    @cached_property
    def notes(self) -> Notes:
        return Notes.among(self.grid.rows)

    def _as_asked(self) -> list[tuple[Cell, ...]]:
        rows = list(self.grid.rows)
        for (row, column), text in self.replaced.items():
            if row < len(rows):
                rows[row] = (*rows[row][:column], *[""] * (column - len(rows[row])), text, *rows[row][column + 1 :])
        if codes := set(self.keys.missing or ()):
            codes |= {text_of(number.value) for code in codes if (number := number_of(code))}
            rows = [tuple("NA" if _is_among(cell, codes) else cell for cell in cells) for cells in rows]
        if area := self.area:
            blank: tuple[Cell, ...] = ("",) * area.left
            rows = [
                blank + cells[area.left : area.right + 1] if area.top <= row <= area.bottom else ()
                for row, cells in enumerate(rows)
            ]
        for area in self._skipped:
            for row in range(area.top, min(area.bottom + 1, len(rows))):
                rows[row] = tuple("" if (row, column) in area else cell for column, cell in enumerate(rows[row]))
        return rows

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def skipped_rows(self, above: int, below: int) -> list[int]:
        """The rows between two others that held several cells, and were skipped whole."""
        between = range(above + 1, below) if self._skipped else ()
        return [row for row in between if not self.filled(row) and len(set(self.grid.rows[row]) - {""}) > 1]

    def filled(self, row: int) -> list[Address]:
        return [(row, column) for column, cell in enumerate(self.rows[row]) if cell != ""]

    def filled_rows(self, start: int = 0) -> Iterator[int]:
        return (row for row in range(start, len(self.rows)) if self.rows[row].count("") < len(self.rows[row]))

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> Place:
        return self.ledger.place(row, column, f"row {(row or 0) + 1}, column {header}" if header else "")

    def record(self, addresses: Iterable[Address], entry: Entry) -> None:
        self._pending.append((addresses, entry))

    def record_row(self, row: int, entry: Entry) -> None:
        self.record(self.filled(row), entry)

    def record_unexplained(self, rows: list[int], where: str, cure: Cure | None = None) -> None:
        """For rows whose numbers belong to no table. Their words are only notes."""
        addresses = [address for row in rows for address in self.filled(row)]
        numbers = [address for address in addresses if looks_numeric(self.cell(*address))]
        self.record(set(addresses) - set(numbers), Entry(Fate.NOT_CHOSEN, f"words {where}"))
        self.record(numbers, Entry(Fate.UNEXPLAINED, where, cure))

    def second_table(self, first: Area, second: Area) -> str:
        """The problem of a sheet with two tables, one under the other."""
        later = self.filled_rows(second.top)
        self.record((address for row in later for address in self.filled(row)), _SECOND_TABLE)
        one, other = (self.cures.on_table("range", str(area)) for area in (first, second))
        words = "a second table begins here. Say which to read."
        return at(self.place(second.top), words, {"For the first": one, "For the second": other})

    def beyond_the_header(self, addresses: list[Address]) -> str | None:
        """The problem, if there is one, of a row's cells that lie past the last header."""
        self.record(addresses, _BEYOND)
        if not any(looks_numeric(self.cell(*address)) for address in addresses):
            return None
        skip, joined = self.cures.on_table("skip", cell_names(addresses)), self.rejoined(addresses)
        is_cut = joined and all(_THOUSANDS.match(text_of(self.cell(*address))) for address in addresses)
        return at(
            self.place(addresses[0][0]),
            "there are more values than headers. A number with commas in it needs quotation marks.",
            {"If commas cut a number": joined if is_cut else None, "If the last are no part of the table": skip},
        )

    def rejoined(self, addresses: list[Address]) -> Cure | None:
        """The cure that puts a row's last cells back into the one before them, where commas may have cut it."""
        row, column = addresses[0]
        pieces = [text_of(cell) for cell in self.rows[row][column - 1 : addresses[-1][1] + 1]]
        text = "".join(f",{piece}" if piece[:1].isdecimal() else f", {piece}" for piece in pieces).lstrip(", ")
        if self.grid.sheet is not None or not all(pieces) or not can_be_quoted(text):
            return None
        return CellCures(self.cures, (cell_name((row, column - 1)), cell_names(addresses))).read_as(text)

    def damage(self) -> list[str]:
        """A problem for each kind of damage to cells that the user has not yet dealt with."""
        dealt_with = [*self._skipped, *map(Area.named, self.keys.accept or ())]
        by_kind: dict[str, list[Address]] = {}
        for address, kind in self.grid.damaged.items():
            is_wanted = address not in self.replaced and (not self.area or address in self.area)
            if is_wanted and not any(address in area for area in dealt_with):
                by_kind.setdefault(kind, []).append(address)
        problems: list[str] = []
        for kind, addresses in by_kind.items():
            rows = {row + 1 for row, _ in addresses}
            others = f" (row {listed(rows)})" if len(addresses) > 1 else ""
            accept = self.cures.on_table("accept", cell_names(addresses))
            skip = self.cures.skip_rows(rows)
            choices = {"If the rest of the row is right": accept, "To leave the row out": skip}
            problems.append(at(self.place(*addresses[0]), f"{kind}{others}.", choices))
        return problems

    def commit(self) -> None:
        ledger = self.ledger
        ledger.cures = self.cures
        ledger.replaced |= self.replaced
        for addresses, entry in self._pending:
            ledger.record(addresses, entry)
        if area := self.area:
            ledger.record((address for address in ledger.filled() if address not in area), _OUTSIDE)
        if self._skipped:
            ledger.record((each for each in ledger.filled() if any(each in area for area in self._skipped)), SKIPPED)
        self._pending = []


def _is_among(cell: Cell, codes: set[str]) -> bool:
    return text_of(cell) in codes or bool((number := number_of(cell)) and text_of(number.value) in codes)
