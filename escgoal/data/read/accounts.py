"""Closes the ledgers once every stock is built: each cell that is still open is given its fate."""

from collections.abc import Iterable

from escgoal.data.cells import values
from escgoal.data.cells.addresses import Address
from escgoal.data.cells.ledger import IGNORED, NAME, NOT_USED, Entry, Fate
from escgoal.data.columns.arithmetic import Sum, arithmetic
from escgoal.data.layouts.table import Row, Table

_OTHER_ROWS = Entry(Fate.NOT_CHOSEN, "in a row that was not read")
_WORDS = Entry(Fate.NOTE, "words")
_NO_VALUE = Entry(Fate.PASSED_OVER, "no value")
_METHOD = Entry(Fate.USED, "how the fish were counted")


def close_ledger(table: Table) -> dict[Table, list[int]]:
    """Returns the columns of numbers that are not used, of the table and of any listing that it was made from."""
    if table.listing:
        for line in (line for row in table.rows if row.is_chosen for line in row.lines):
            line.is_chosen = True
    return {each: _settle(each) for each in filter(None, (table.listing, table))}


def _settle(table: Table) -> list[int]:
    """A listing and the table by year that it was turned into each leave their `described` columns to the other."""
    chosen, unused = [row for row in table.rows if row.is_chosen], []
    strays = [] if table.listing else [row for row, _ in table.faults if row and not row.year]
    others = [row for row in (*table.rows, *strays) if not row.is_chosen]
    for column in (i for i in range(len(table.headers)) if i not in table.described):
        table.record(others, column, _OTHER_ROWS)
        rows = _open_rows(table, chosen, column)
        if column in table.labels.values() or column in table.named("method"):
            table.record(rows, column, NAME if column in table.labels.values() else _METHOD)
            continue
        table.record((row for row in rows if values.is_missing(row.cells[column])), column, _NO_VALUE)
        table.record((row for row in rows if _is_words(table, row, column)), column, _WORDS)
        if not (rows := _open_rows(table, rows, column)):
            continue
        if column in table.ignored_columns:
            table.record(rows, column, IGNORED)
        elif found := sum_with_read_columns(table, column):
            what = "a total of other columns" if column == found.total else f"a part of {table.listed([found.total])}"
            adding_up = (row for row in rows if arithmetic(table).holds_in(found, row))
            table.record(adding_up, column, Entry(Fate.CHECKED, what))
        elif column not in table.read_columns:
            unused.append(column)
        table.record(_open_rows(table, rows, column), column, NOT_USED)
    return unused


def sum_with_read_columns(table: Table, column: int) -> Sum | None:
    """A total of columns that are read, or a part of a total that is read or is itself such a part."""
    if table.year_column is None or column in table.read_columns:
        return None
    sums, read = arithmetic(table), table.read_columns
    for found in sums.totalled_by(column):
        if read.issuperset(i for i in found.parts if sums.added([i]).any()):
            return found
    for found in sums.containing(column):
        if found.total in read or any(outer.total in read for outer in sums.containing(found.total)):
            return found
    return None


def _open_rows(table: Table, rows: Iterable[Row], column: int) -> list[Row]:
    ledger = table.sheet.ledger

    def is_open(address: Address) -> bool:
        entry = ledger.entry(address)
        return entry is not None and entry.fate < Fate.PASSED_OVER

    return [row for row in rows if row.cells[column] != "" and any(map(is_open, table.addresses(row, column)))]


def _is_words(table: Table, row: Row, column: int) -> bool:
    """Words that begin with a figure, such as "3 surveys", count as a number only in a column of numbers."""
    cell = row.cells[column]
    if values.is_missing(cell):
        return False
    return not values.looks_numeric(cell) or (not values.is_numeric(cell) and not table.holds_numbers(column))
