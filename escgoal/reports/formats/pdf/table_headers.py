"""Which of a table's cells keep the tag of a header, whichever program printed it."""

from collections.abc import Callable, Sequence
from typing import Any

Rows = Sequence[Sequence[Any]]


def thin_out(head: Rows, body: Rows, is_header: Callable[[Any], bool], make_data: Callable[[Any], None]) -> bool:
    """A heading across the table heads no cells, and to checkers a table with more headers than data is broken.

    Gives whether there are still too many, once only the head has any.
    """

    def is_top_heavy() -> bool:
        cells = [cell for row in (*head, *body) for cell in row]
        return 2 * sum(map(is_header, cells)) > len(cells)

    for row in (row for row in body if len(row) == 1):
        make_data(row[0])
    if is_top_heavy():
        for cell in (cell for row in body for cell in row):
            make_data(cell)
    return is_top_heavy()
