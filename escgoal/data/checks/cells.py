"""Cells and sheets that were not read, and cells that were used though out of sight."""

from collections.abc import Iterable, Iterator

from escgoal.data.cells.addresses import Address, cell_names
from escgoal.data.cells.ledger import NAME, ON_A_SHEET_NOT_READ, YEAR, Fate, Ledger
from escgoal.data.checks.registry import IF_RIGHT, RunRead, check
from escgoal.problems import Cure, Message, at, quoted, spans

_LONGEST_LIST = 200


@check(Ledger)
def not_read(ledger: Ledger) -> Iterator[Message]:
    """Rows of numbers inside the table. Working above it and beneath it is only in the ledger."""
    for entry in (entry for entry in ledger.tally() if entry.fate in (Fate.UNEXPLAINED, Fate.UNREAD)):
        left = [address for address in ledger.filled() if ledger.entry(address) == entry]
        where = f" {entry.detail}" if entry.fate is Fate.UNEXPLAINED else ""
        words = f"the numbers{where} were not read ({cell_names(left)[:_LONGEST_LIST]})."
        yield at(ledger.place(*left[0]), words, {"If they go on with the table": entry.cure})


@check(RunRead)
def sheet_not_read(run: RunRead) -> Iterator[Message]:
    unexplained = [ledger for ledger in run.ledgers if ledger.has(Fate.UNEXPLAINED)]
    for path in dict.fromkeys(ledger.grid.path for ledger in unexplained):
        own = (ledger for ledger in unexplained if ledger.grid.path == path)
        left = {ledger: entry for ledger in own for entry in ledger.tally() if entry.detail == ON_A_SHEET_NOT_READ}
        if left:
            choices = {f'To read "{ledger.grid.sheet}"': entry.cure for ledger, entry in left.items()}
            choices[IF_RIGHT] = sum((ledger.cures.set("holds", "nothing") for ledger in left), Cure())
            names = quoted(ledger.grid.sheet or "" for ledger in left)
            yield at(path, f"there are tables on {names} too, which are not read.", choices)


@check(Ledger)
def struck_out(ledger: Ledger) -> Iterator[Message]:
    return _used_unseen(ledger, sorted(ledger.grid.struck), "struck out", (YEAR, NAME))


@check(Ledger)
def hidden(ledger: Ledger) -> Iterator[Message]:
    rows, columns = ledger.grid.hidden_rows, ledger.grid.hidden_columns
    unseen = (each for each in ledger.filled() if each[0] in rows or each[1] in columns) if rows or columns else ()
    return _used_unseen(ledger, unseen, "hidden", (YEAR,))


def _used_unseen(
    ledger: Ledger, addresses: Iterable[Address], state: str, labels: tuple[object, ...]
) -> Iterator[Message]:
    """A row whose own label is in that state is left out whole, or its numbers would fall to another year or stock."""
    used = [address for address in addresses if (entry := ledger.entry(address)) and entry.fate is Fate.USED]
    if used := [address for address in used if not ledger.is_accepted(address) and address not in ledger.replaced]:
        whole = {row for row, column in used if ledger.entry((row, column)) in labels}
        singly = cell_names(address for address in used if address[0] not in whole)
        left_out = ",".join(filter(None, [*spans((row + 1 for row in whole), dash=":"), singly]))
        choices = {"To go without": ledger.cures.on_table("skip", left_out)}
        choices[IF_RIGHT] = ledger.cures.on_table("accept", cell_names(used))
        cells, these = ("cells", "these are") if len(used) > 1 else ("cell", "this is")
        place = ledger.place(*used[0], f"{cells} {cell_names(used)[:_LONGEST_LIST]}")
        yield at(place, f"{these} {state}, but used.", choices)
