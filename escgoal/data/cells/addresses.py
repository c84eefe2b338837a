"""Cells by their spreadsheet names, such as B7 and A3:F40. Inside the program, rows and columns count from 0."""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass

Address = tuple[int, int]

_ENDLESS = sys.maxsize
_CORNER = re.compile(r"\$?([A-Z]{0,3})\$?([1-9]\d*)?")


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    number = 0
    for character in letters:
        number = number * 26 + ord(character) - ord("A") + 1
    return number - 1


def lettered_column(name: str) -> int | None:
    """The column that a key names as "C" or "column C"."""
    letters = re.fullmatch(r"(?:[Cc]olumn )?([A-Z]{1,3})", name.strip())
    return column_number(letters[1]) if letters else None


def cell_name(address: Address) -> str:
    return f"{letter(address[1])}{address[0] + 1}"


@dataclass(frozen=True)
class Area:
    """A rectangle of cells, with its edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def named(cls, text: str) -> "Area":
        """From a cell (B7), a range (A3:F40), rows (14, 14:20) or columns (C, C:E)."""
        first, _, last = text.upper().replace(" ", "").partition(":")
        start, end = _CORNER.fullmatch(first), _CORNER.fullmatch(last or first)
        if not first or not start or not end:
            raise ValueError(f"{text} names no cells")
        return cls(
            int(start[2]) - 1 if start[2] else 0,
            column_number(start[1]) if start[1] else 0,
            int(end[2]) - 1 if end[2] else _ENDLESS,
            column_number(end[1]) if end[1] else _ENDLESS,
        )

    def __contains__(self, address: Address) -> bool:
        return self.top <= address[0] <= self.bottom and self.left <= address[1] <= self.right

    def overlaps(self, other: "Area") -> bool:
        share_rows = self.top <= other.bottom and other.top <= self.bottom
        return share_rows and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        first, last = cell_name((self.top, self.left)), cell_name((self.bottom, self.right))
        return first if first == last else f"{first}:{last}"


def areas(addresses: Iterable[Address]) -> list[Area]:
    """The cells as a few rectangles: runs down each column, joined where neighbours run alike."""
    runs: list[list[int]] = []
    for column, row in sorted({(column, row) for row, column in addresses}):
        if runs and runs[-1][0] == column and runs[-1][2] == row - 1:
            runs[-1][2] = row
        else:
            runs.append([column, row, row])
    left_edges: dict[tuple[int, int, int], int] = {}
    for column, top, bottom in runs:
        left_edges[top, bottom, column] = left_edges.pop((top, bottom, column - 1), column)
    found = [Area(top, left, bottom, right) for (top, bottom, right), left in left_edges.items()]
    return sorted(found, key=lambda area: (area.top, area.left))


def cell_names(addresses: Iterable[Address]) -> str:
    """The cells as the keys skip and accept take them."""
    return ",".join(map(str, areas(addresses)))
