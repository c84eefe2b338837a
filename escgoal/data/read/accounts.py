"""Closes the ledgers once every stock is built: each cell still open is explained, or becomes a warning."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from escgoal.data.cells import values
from escgoal.data.cells.addresses import Address
from escgoal.data.cells.ledger import NAME, Entry, Fate
from escgoal.data.cells.ledger_warnings import warnings_of
from escgoal.data.columns.arithmetic import Sum, arithmetic
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts.table import Row, Table
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.recognise.columns import Roles
from escgoal.data.recognise.unused import Unexplained, warning_of, why_unused
from escgoal.problems import at, listed, quoted

_OTHER_ROWS = Entry(Fate.NOT_CHOSEN, "in a row of a stock or line that was not read")
_WORDS = Entry(Fate.NOTE, "words that no analysis needs")
_NO_VALUE = Entry(Fate.PASSED_OVER, "no value")
_METHOD = Entry(Fate.USED, "how the fish were counted")


def close_ledgers(
    workbooks: Workbooks, roles: Mapping[Table, Roles], with_goals: set[Path], *, failed: bool
) -> list[str]:
    """The warnings about the sheets. `with_goals` are the files that stocks with goals were read from."""
    for table in workbooks.tables:
        own = table.listing or table
        has_goals = table.sheet.grid.path in with_goals and not own.read_columns.intersection(goal_columns(own).all)
        if table.listing:
            for line in (line for row in table.rows if row.is_chosen for line in row.lines):
                line.is_chosen = True
            _settle(table.listing, None, has_goals=has_goals)
        _settle(table, roles.get(table), has_goals=has_goals)
    return [warning for ledger in workbooks.ledgers for warning in warnings_of(ledger, failed=failed)]


def _settle(table: Table, roles: Roles | None, *, has_goals: bool) -> None:
    """A listing and the table by year that it was turned into each leave their `described` columns to the other."""
    chosen = [row for row in table.rows if row.is_chosen]
    strays = [] if table.listing else [row for row, _ in table.faults if row and not row.year]
    others = [row for row in (*table.rows, *strays) if not row.is_chosen]
    unexplained: dict[str, list[int]] = {}
    for column in range(len(table.headers)):
        if column in table.described:
            continue
        table.record(others, column, _OTHER_ROWS)
        if not (rows := _open_rows(table, chosen, column)):
            continue
        if column in table.labels.values() or column in table.named("method"):
            table.record(rows, column, NAME if column in table.labels.values() else _METHOD)
            continue
        table.record((row for row in rows if values.is_missing(row.cells[column])), column, _NO_VALUE)
        table.record((row for row in rows if _is_words(table, row, column)), column, _WORDS)
        if not _open_rows(table, rows, column):
            continue
        why = why_unused(table, column, roles, has_goals=has_goals)
        if isinstance(why, Unexplained):
            unexplained.setdefault(why.kind, []).append(column)
        elif isinstance(why, Sum):
            _check_sum(table, rows, column, why)
        else:
            table.record(rows, column, Entry(Fate.PASSED_OVER, why))
    # While a question is open, the answer to it decides which columns are left over.
    if roles and roles.questions.found:
        return
    for kind, columns in unexplained.items():
        entry = Entry(Fate.UNEXPLAINED, "in a column that is not used", warning_of(table, kind, columns, roles))
        for column in columns:
            table.record(chosen, column, entry)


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


def _check_sum(table: Table, rows: Sequence[Row], column: int, found: Sum) -> None:
    def odd_rows() -> dict[int, Row]:
        return {id(row): row for row in table.rows if row.is_chosen and _is_odd(table, row, found)}

    odd, total = table.once(("odd rows", found), odd_rows), quoted([table.title_of(found.total)])
    others = [row for row in rows if id(row) not in odd]
    if column == found.total:
        checked = (row for row in others if arithmetic(table).holds_in(found, row))
        table.record(checked, column, Entry(Fate.CHECKED, "a total of other columns"))
        table.record(others, column, Entry(Fate.PASSED_OVER, "a total, whose parts are used"))
    else:
        table.record(others, column, Entry(Fate.CHECKED, f"a part of {total}"))
    if odd:
        first = next(iter(odd.values()))
        accept = table.cures.on_table("accept", table.cell_names(odd.values(), found.total))
        used = "It is used, and they are not" if found.total in table.read_columns else "They are used, and it is not"
        words = (
            f"{total} is the sum of {quoted(map(table.title_of, found.parts), most=4)} in most rows, but not in row "
            f"{listed(row.number for row in odd.values())}. {used}. If that is right, {accept}."
        )
        entry = Entry(Fate.UNEXPLAINED, "in a sum that does not add up", at(table.place(first, found.total), words))
        table.record(odd.values(), column, entry)


def _is_odd(table: Table, row: Row, found: Sum) -> bool:
    """Whether a total and its parts disagree, or the side that is used is empty while the other is not."""
    sums = arithmetic(table)
    if sums.holds_in(found, row) or table.is_accepted(row, found.total):
        return False
    has_total, has_parts = bool(sums.value(row, found.total)), any(sums.value(row, i) for i in found.parts)
    if found.total in table.read_columns:
        has_all_parts = all(sums.value(row, i) is not None for i in found.parts)
        return has_all_parts and has_parts
    return has_total
