"""Closes the ledgers once every stock is built: each cell still open is explained, or becomes a warning."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from escgoal.data.blocks.table import Row, Table
from escgoal.data.blocks.workbooks import Workbooks
from escgoal.data.cells import values
from escgoal.data.cells.addresses import Address, cell_names
from escgoal.data.cells.ledger import NAME, UNREAD, YEAR, Entry, Fate, Ledger
from escgoal.data.problems import at, listed, quoted, spans
from escgoal.data.roles.arithmetic import Sum, arithmetic
from escgoal.data.roles.columns import Roles
from escgoal.data.roles.goals import goal_columns
from escgoal.data.roles.unused import Unexplained, warning_of, why_unused

UNACCOUNTED = "not accounted for"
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
    return [warning for ledger in workbooks.ledgers for warning in _warnings(ledger, failed=failed)]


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


def _warnings(ledger: Ledger, *, failed: bool) -> Iterator[str]:
    grid, tally = ledger.grid, ledger.tally()
    if UNREAD in tally and not failed:
        left = [address for address in ledger.filled() if ledger.entry(address) == UNREAD]
        words = f"the cells {cell_names(left)[:200]} were not read. Give the table's range to leave them out."
        ledger.record(left, Entry(Fate.UNEXPLAINED, UNACCOUNTED, at(ledger.place(*left[0]), words)))
        tally = ledger.tally()
    yield from ledger.warnings
    yield from (entry.warning for entry in tally if entry.warning)
    if not any(entry.fate is Fate.USED for entry in tally):
        return
    if not grid.formatting_known:
        yield at(
            ledger.place(),
            "this older kind of workbook does not show which cells are struck out, hidden, raised, percents or broken "
            "formulas, so a raised footnote number reads as a last digit. Save it as .xlsx.",
        )
    hidden = (each for each in ledger.filled() if each[0] in grid.hidden_rows or each[1] in grid.hidden_columns)
    yield from _used_unseen(ledger, sorted(grid.struck), "struck out")
    yield from _used_unseen(ledger, hidden if grid.hidden_rows or grid.hidden_columns else (), "hidden")


def _used_unseen(ledger: Ledger, addresses: Iterable[Address], state: str) -> Iterator[str]:
    """One warning for the cells in a state that were used, and that the user has not vouched for."""
    used = [address for address in addresses if (entry := ledger.entry(address)) and entry.fate is Fate.USED]
    used = [address for address in used if not ledger.is_accepted(address) and address not in ledger.replaced]
    if not used:
        return
    # Emptying only a year's cell would leave a row of data with no year.
    dated = {row for row, column in used if ledger.entry((row, column)) == YEAR}
    singly = cell_names(address for address in used if address[0] not in dated)
    left_out = ",".join(filter(None, [*(span.replace("-", ":") for span in spans(row + 1 for row in dated)), singly]))
    skip, accept = ledger.cures.on_table("skip", left_out), ledger.cures.on_table("accept", cell_names(used))
    cells, these, them = ("cells", "these are", "them") if len(used) > 1 else ("cell", "this is", "it")
    place = ledger.place(*used[0], f"{cells} {cell_names(used)[:200]}")
    yield at(place, f"{these} {state}, but used. To leave {them} out, {skip}; to keep {them}, {accept}.")
