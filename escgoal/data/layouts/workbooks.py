"""The files of one run. Each is opened once, however many stocks and series come from it."""

from collections.abc import Hashable, Iterable
from pathlib import Path

from escgoal.data.cells.ledger import Entry, Fate, Ledger
from escgoal.data.cells.opening import Grids, sheets_named
from escgoal.data.layouts import goal_headers, layout
from escgoal.data.layouts.layout import Layout
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Table
from escgoal.problems import InputError, Problems, at, quoted
from escgoal.spec.cures import Cures
from escgoal.spec.keys import OPENING_KEYS, Source

_SHAPING_KEYS = (
    "sheet",
    "year",
    "range",
    "skip",
    "read_as",
    "accept",
    "headers",
    "season",
    "missing",
    "combine",
    *OPENING_KEYS,
)
_OTHER_SHEET = Entry(Fate.NOT_CHOSEN, "on another sheet")


class Workbooks:
    """`opened` holds every path that was asked for, and `tables` every table that was read."""

    def __init__(self, grids: Grids) -> None:
        self.grids = grids
        self._set_aside: set[Ledger] = set()
        self.opened: set[Path] = set()
        self.tables: list[Table] = []
        self._ledgers: dict[tuple[Path, str | None], list[Ledger]] = {}
        self._only_looked_at: set[tuple[Path, str | None]] = set()
        self._read: dict[Hashable, Table | InputError] = {}

    @property
    def ledgers(self) -> list[Ledger]:
        return [ledger for ledgers in self._ledgers.values() for ledger in ledgers]

    def _open(self, path: Path, keys: Source, cures: Cures, *, to_look: bool = False) -> list[Ledger]:
        self.opened.add(path)
        known = (path.resolve() if path.is_file() else path, keys.encoding)
        if known not in self._ledgers:
            # A look in another encoding is no reading, and its ledger would warn of every cell.
            for other in [each for each in self._only_looked_at if each[0] == known[0]]:
                self._only_looked_at.remove(other)
                del self._ledgers[other]
            self._ledgers[known] = list(map(Ledger, self.grids.of(path, keys, cures)))
            self._only_looked_at.add(known)
        if not to_look:
            self._only_looked_at.discard(known)
        return self._ledgers[known]

    def ledgers_of(self, path: Path, keys: Source, cures: Cures) -> list[Ledger]:
        """Of every sheet, to be looked at."""
        return self._open(path, keys, cures, to_look=True)

    def close(self) -> None:
        """Accounts for the other sheets of each workbook that a table was read from."""
        read = {table.sheet.ledger for table in self.tables}
        for ledgers in (own for own in self._ledgers.values() if not read.isdisjoint(own)):
            for ledger in (each for each in ledgers if each not in read | self._set_aside):
                ledger.record(ledger.filled(), _OTHER_SHEET)

    def set_aside(self, ledgers: Iterable[Ledger]) -> None:
        """For the sheets of findings and listings, on which no stock is looked for."""
        self._set_aside.update(ledgers)

    def table(self, path: Path, keys: Source, cures: Cures, read: Layout = layout.yearly_table) -> Table:
        identity = (path, read, cures, *(repr(getattr(keys, key)) for key in _SHAPING_KEYS))
        if identity not in self._read:
            try:
                self._read[identity] = self._committed(path, keys, cures, read)
            except InputError as error:
                self._read[identity] = error
        if isinstance(table := self._read[identity], InputError):
            raise InputError(*table.problems)
        table.sheet.ledger.note_keys(keys)
        for name in keys.ignore or ():
            (table.listing or table).ignored_columns.add((table.listing or table).column(name))
        return table

    def sheets(self, path: Path, keys: Source, cures: Cures, *, to_look: bool = True) -> list[Sheet]:
        """The one that the keys name, or else those that are neither hidden nor the review's."""
        ledgers = self._open(path, keys, cures, to_look=to_look)
        named = sheets_named([ledger.grid for ledger in ledgers], keys.sheet)
        ledgers = [ledger for ledger in ledgers if ledger.grid in named]
        visible = [ledger for ledger in ledgers if not ledger.grid.hidden and ledger not in self._set_aside]
        return [Sheet(ledger, keys, cures) for ledger in visible or ledgers]

    def _committed(self, path: Path, keys: Source, cures: Cures, read: Layout) -> Table:
        sheets = self.sheets(path, keys, cures, to_look=False)
        try:
            table = _chosen(sheets, read)
        except InputError as error:
            if len(sheets) > 1:
                raise
            sheets[0].commit()
            raise type(error)(*sheets[0].damage(), *error.problems) from None
        table.faults = [*((None, problem) for problem in table.sheet.damage()), *table.faults]
        table.sheet.commit()
        self.tables.append(table)
        return table


def _chosen(sheets: list[Sheet], read: Layout) -> Table:
    """The one table among the sheets; or among an area's table and its stocks' own, the area's.

    One whose years had to be guessed at counts only if there is no other.
    """
    tables, faults, absences = [], Problems(), Problems()
    for sheet in sheets:
        try:
            tables.append(read(sheet))
        except InputError as error:
            (absences if isinstance(error, layout.NoTableError) else faults).found += error.problems
    tables = [table for table in tables if not table.is_guessed] or tables
    of_an_area = [table for table in tables if has_goals_of_many_stocks(table)]
    tables = of_an_area if len(of_an_area) == 1 else tables
    if len(tables) > 1:
        names = [table.sheet.grid.sheet or "" for table in tables]
        choices = {f'To read "{name}"': tables[0].cures.on_table("sheet", name) for name in names}
        words = f"the sheets {quoted(names)} each hold a table. Say which to read."
        raise InputError(at(sheets[0].grid.path, words, choices))
    if not tables:
        faults.raise_any()
        raise layout.NoTableError(*absences.found)
    return tables[0]


def has_goals_of_many_stocks(table: Table) -> bool:
    stock = table.labels.get("stock")
    has_goals = goal_headers.goal_columns((table.listing or table).headers, "lower", "range")
    return stock is not None and bool(has_goals) and len(table.groups(stock)) > 1
