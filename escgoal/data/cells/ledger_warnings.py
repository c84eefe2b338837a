"""What a closed ledger warns of: numbers that were not explained, and cells that were used though out of sight."""

from collections.abc import Iterable, Iterator

from escgoal.data.cells.addresses import Address, cell_names
from escgoal.data.cells.ledger import NAME, UNREAD, YEAR, Entry, Fate, Ledger
from escgoal.problems import at, spans

UNACCOUNTED = "not accounted for"
_STRUCK = "struck out"


def warnings_of(ledger: Ledger, *, failed: bool) -> Iterator[str]:
    """After a failure, cells that were never reached are no surprise."""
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
    yield from _used_unseen(ledger, sorted(grid.struck), _STRUCK)
    yield from _used_unseen(ledger, hidden if grid.hidden_rows or grid.hidden_columns else (), "hidden")


def _used_unseen(ledger: Ledger, addresses: Iterable[Address], state: str) -> Iterator[str]:
    """One warning for the cells in a state that were used, and that the user has not vouched for."""
    used = [address for address in addresses if (entry := ledger.entry(address)) and entry.fate is Fate.USED]
    used = [address for address in used if not ledger.is_accepted(address) and address not in ledger.replaced]
    if not used:
        return
    # Emptying only its year would leave a row of data with none, and only its name would give it to the stock above.
    row_labels = (YEAR, NAME) if state == _STRUCK else (YEAR,)
    whole = {row for row, column in used if ledger.entry((row, column)) in row_labels}
    singly = cell_names(address for address in used if address[0] not in whole)
    left_out = ",".join(filter(None, [*spans((row + 1 for row in whole), dash=":"), singly]))
    skip, accept = ledger.cures.on_table("skip", left_out), ledger.cures.on_table("accept", cell_names(used))
    cells, these, them = ("cells", "these are", "them") if len(used) > 1 else ("cell", "this is", "it")
    place = ledger.place(*used[0], f"{cells} {cell_names(used)[:200]}")
    yield at(place, f"{these} {state}, but used. To leave {them} out, {skip}; to keep {them}, {accept}.")
