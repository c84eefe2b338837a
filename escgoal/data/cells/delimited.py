"""A text file of cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from escgoal.data.cells.grid import Cell, Grid, check_size
from escgoal.data.files import clean
from escgoal.data.problems import InputError

# Commas also occur inside numbers, so another delimiter wins wherever it does nearly as well.
_COMMA_HANDICAP = 0.6
_SAMPLED_LINES = 300


def read_delimited(text: str, path: Path) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max("\t;|,", key=lambda candidate: _regularity(text, candidate))
        if not _regularity(text, delimiter):
            delimiter = " "
    check_size(path, text.count("\n"), text.count(delimiter) if delimiter != " " else 0)
    swallowed_row = re.compile(r"\n\W?(?:18|19|20)\d\d\b|\n.*\d" + re.escape(delimiter))
    rows: list[tuple[Cell, ...]] = []
    try:
        for row in csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True):
            if any("\n" in cell and swallowed_row.search(cell) for cell in row):
                raise csv.Error("a quotation mark is not closed")
            rows.append(tuple(map(_cell, row)))
    except csv.Error as error:
        raise InputError(f"{path}, row {len(rows) + 1}: {error}. Mend the row, or save the file again.") from None
    check_size(path, len(rows), sum(map(len, rows)))
    return Grid(path, None, rows)


def _lines(text: str, delimiter: str) -> Iterator[str]:
    for line in re.finditer(r".*\n|.+", text):
        yield line[0].strip() + "\n" if delimiter == " " else line[0]


@lru_cache(maxsize=2**17)
def _cell(text: str) -> str:
    """Undoes Excel's two ways of keeping a number as text: ="123" and '123. The cache lets equal cells share memory."""
    text = clean(text)
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.strip("'") if text.startswith("'") else text


def _regularity(text: str, delimiter: str) -> float:
    """How many of the first lines this delimiter cuts into several cells."""
    lines = text[:100_000].split("\n")[:_SAMPLED_LINES]
    try:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
    except csv.Error:
        return 0
    return widths.total() * (_COMMA_HANDICAP if delimiter == "," else 1)
