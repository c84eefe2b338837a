"""The keys that mark some cells as missing, incomplete or preliminary."""

from itertools import islice

from escgoal.data.cells.addresses import Address, Area, cell_name, letter
from escgoal.data.cells.ledger import YEAR, Fate, Ledger
from escgoal.data.cells.values import number_of, remarked_year, text_of
from escgoal.problems import InputError
from escgoal.spec.toml import Raw

_MOST_MARKED = 500


def keys_marking(ledger: Ledger, cells: str, mark: str) -> Raw:
    """A count is read as if the mark had been typed beside it. A mark on a year is on all of that year's counts."""
    area = Area.named(cells)
    inside = list(islice((address for address in ledger.filled() if address in area), _MOST_MARKED + 1))
    is_whole_lines = cells.replace(":", "").isdecimal() or cells.replace(":", "").isalpha()
    if len(inside) > _MOST_MARKED and not (is_whole_lines and mark == "missing"):
        raise InputError(f"That is over {_MOST_MARKED} cells. Select fewer, or read only the block that you want.")
    years = [address for address in inside if _is_a_year(ledger, address)]
    if mark == "missing" and inside:
        lines = [str(row + 1) if ledger.entry((row, column)) == YEAR else letter(column) for row, column in years]
        return {"skip": [cells] if is_whole_lines or not years else lines}
    texts = {address: _text(ledger, address) for address in years or inside}
    marked = {
        f"read_as.{cell_name(address)}": f"≥{text}" if mark == "incomplete" and not years else f"{text} ({mark})"
        for address, text in texts.items()
        if (years or number_of(text) or number_of(text, ",")) and not _has(text, mark)
    }
    if not marked:
        raise InputError(f"No count or year in {cells} is left to mark. Select the cells first.")
    return marked


def _text(ledger: Ledger, address: Address) -> str:
    return ledger.replaced.get(address, text_of(ledger.grid.cell(address)))


def _has(text: str, mark: str) -> bool:
    return mark in text or (mark == "incomplete" and bool((number := number_of(text)) and number.minimum))


def _is_a_year(ledger: Ledger, address: Address) -> bool:
    """A count may look like a year, so the ledger decides."""
    entry = ledger.entry(address)
    return entry == YEAR or bool(entry and entry.fate is Fate.HEADER and remarked_year(_text(ledger, address)))
