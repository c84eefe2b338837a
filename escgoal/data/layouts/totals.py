"""Rows that sum up other rows."""

import re
from collections.abc import Sequence

from escgoal.data.cells import ledger
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.cells.values import looks_numeric, number_of
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Row

SUMS_UP = re.compile(r"\b(?:(?:sub-?)?totals?|sum|averages?|avg|ave|means?|median|geomean)\b", re.IGNORECASE)
# These words also describe data, as in "weir count" or "minimum estimate", so they must be the whole label.
_STATISTIC = re.compile(
    r"(?:[\d–-]+(?:[- ]?y\w+)? )?(?:min|max|minimum|maximum|range|sd|st\.? ?dev|std\.?(?: dev)?|standard \w+|se|cv"
    r"|count|n|contrast|variance|(?:\d+\w* )?percentile)s?\W*[\d–()-]*|\d{4}s\b.*|\d{4} ?[-–—] ?\d{2,4}\b.*|#.*",
    re.IGNORECASE,
)
_MOST_ROWS_SUMMED = 1000
_CHECKED = Entry(Fate.CHECKED, "the sum or mean of the rows above")
_LABELLED = Entry(Fate.PASSED_OVER, "in a row labelled as a total or other summary")


def labels_a_summary(text: str) -> bool:
    return bool(SUMS_UP.search(text) or _STATISTIC.fullmatch(text))


def adds_up(cell: Cell, column: int, rows: Sequence[Row]) -> bool:
    """Whether the cell is the sum or the mean of this column in these rows."""
    if len(rows) > _MOST_ROWS_SUMMED or not (number := number_of(cell)):
        return False
    parts = [part.value for row in rows if column < len(row.cells) and (part := number_of(row.cells[column]))]
    targets = (sum(parts), sum(parts) / len(parts)) if parts else ()
    return any(abs(number.value - target) <= 1e-4 * abs(target) + 0.51 for target in targets)


def record_summary(sheet: Sheet, index: int, *above: Sequence[Row]) -> None:
    """`above` are the sets of rows that it may sum up."""
    for address in sheet.filled(index):
        cell = sheet.cell(*address)
        checked = any(adds_up(cell, address[1], rows) for rows in above)
        unchecked = _LABELLED if looks_numeric(cell) else ledger.NOTE
        sheet.record([address], _CHECKED if checked else unchecked)
