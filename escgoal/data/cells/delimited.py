"""A text file of cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from escgoal.data.cells.grid import Grid
from escgoal.data.cells.limits import Limits
from escgoal.files import UNREADABLE, clean
from escgoal.problems import InputError

# Commas also occur inside numbers, so another delimiter wins wherever it does nearly as well.
_COMMA_HANDICAP = 0.6
_SAMPLED_LINES = 300
# A picture or a PDF has far more than one control character in this many, and a damaged table has fewer.
_CHARACTERS_TO_A_CONTROL = 50
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]|\x00+")
_LINE = re.compile(r".*\n|.+")


def read_delimited(text: str, limits: Limits) -> Grid:
    grid, is_damaged = Grid(limits.path, None, []), UNREADABLE in text
    if is_damaged and len(_CONTROL.findall(head := text[:5000])) > 1 + len(head) / _CHARACTERS_TO_A_CONTROL:
        raise InputError(f"{grid.path}: this is not readable text or a workbook. Name a CSV file or a workbook.")
    text = re.sub(f"{UNREADABLE}+", UNREADABLE, text) if is_damaged else text
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max("\t;|,", key=lambda candidate: _regularity(text, candidate))
        if not _regularity(text, delimiter):
            delimiter = " "
    limits.check_sheet(text.count("\n"), text.count(delimiter) if delimiter != " " else 0)
    for cells, unclosed in _Rows(text, delimiter):
        if unclosed is not None:
            grid.damaged[len(grid.rows), unclosed] = "a quotation mark is not closed"
        if is_damaged:
            for column in [i for i, cell in enumerate(cells) if UNREADABLE in cell]:
                grid.damaged[len(grid.rows), column] = "the file is damaged here, and characters or rows may be lost"
                cells[column] = cells[column].replace(UNREADABLE, "\ufffd")
        grid.rows.append(tuple(map(_cell, cells)))
    limits.check_sheet(len(grid.rows), sum(map(len, grid.rows)))
    return grid


class _Rows:
    """Each row's cells, and the column of any quotation mark that would swallow the rows after it.

    Such a row ends with its line, and is parted as if the mark were not there.
    """

    def __init__(self, text: str, delimiter: str) -> None:
        self._text, self._delimiter, self._position = text, delimiter, 0
        self._looks_like_a_row = re.compile(r"\n\W?(?:18|19|20)\d\d\b|\n.*\d" + re.escape(delimiter))

    def __iter__(self) -> Iterator[tuple[list[str], int | None]]:
        reader, width = self._reader(), 0
        while (start := self._position) < len(self._text):
            try:
                cells: list[str] | None = next(reader)
            except csv.Error:
                cells = None
            if cells is not None and not self._swallows_rows(cells, width):
                width = len(cells) or width
                yield cells, None
            else:
                self._position = start
                yield self._alone(next(self._lines()))
                reader = self._reader()

    def _lines(self) -> Iterator[str]:
        for line in _LINE.finditer(self._text, self._position):
            self._position = line.end()
            yield line[0].strip() + "\n" if self._delimiter == " " else line[0]

    def _reader(self) -> Iterator[list[str]]:
        return csv.reader(self._lines(), delimiter=self._delimiter, skipinitialspace=True)

    def _swallows_rows(self, cells: list[str], width: int) -> bool:
        """A remark of several lines leaves its row as wide as the last, and holds less than a row of delimiters."""
        for cell in cells:
            if "\n" in cell and self._looks_like_a_row.search(cell):
                is_closed = self._position < len(self._text) or not cell.endswith("\n")
                if not is_closed or len(cells) != width or cell.count(self._delimiter) >= width - 1:
                    return True
        return False

    def _alone(self, line: str) -> tuple[list[str], int | None]:
        try:
            *closed, rest = next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error:  # One cell is longer than the csv module allows.
            return line.split(self._delimiter), 0 if '"' in line else None
        return [*closed, *rest.split(self._delimiter)], len(closed)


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
