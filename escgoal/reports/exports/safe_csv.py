"""CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable


def inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if (
        isinstance(cell, str)
        and re.match(r"\s*[=+@-]|[\t\r]", cell)
        and not re.fullmatch(r"-[\d.]+(e[-+]?\d+)?%?", cell)
    ):
        return f"'{cell}"
    return cell


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([inert(cell) for cell in row] for row in rows)
    # Excel needs the byte-order mark to read anything but ASCII; R stumbles on it, so it is left off otherwise.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
