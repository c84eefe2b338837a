"""A header and its rows of data."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data.problems import InputError, suggestion
from escgoal.data.stock.annotations import Note
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import Cell, Grid


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[Cell, ...]
    year: int | None = None
    notes: dict[str, tuple[Note, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    path: Path
    sheet: str | None
    label: str
    title: str
    headers: tuple[str, ...]
    rows: tuple[Row, ...]
    year_column: int | None
    decimal: str | None
    skipped: tuple[int, ...] = ()
    strays: tuple[tuple[Row, str], ...] = ()
    _groups: dict[int, dict[str, list[Row]]] = field(default_factory=dict, compare=False, repr=False, init=False)

    def place(self, row: Row, column: int) -> str:
        return f"{self.label}, row {row.number}, column {self.headers[column] or column + 1}"

    def column(self, name: str) -> int:
        """The column with this header, in any case, spacing or punctuation."""
        for form in (str, headers.key, headers.bare_key, headers.age_of, _without_glued_footnote):
            wanted = form(name) if form is not _without_glued_footnote else headers.key(name)
            found = [i for i, header in enumerate(self.headers) if wanted and form(header) == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f'{self.label}: columns {found[0] + 1} and {found[1] + 1} are both headed "{name}". Rename one.'
                )
        raise InputError(f'{self.label}: there is no column "{name}". {suggestion(name, self.headers)}')

    def named(self, role: str) -> list[int]:
        return [i for i, header in enumerate(self.headers) if headers.is_named(header, role)]

    def holds_numbers(self, column: int) -> bool:
        filled = [row.cells[column] for row in self.rows if not cells.is_missing(row.cells[column])]
        return bool(filled) and 2 * sum(map(cells.is_numeric, filled)) >= len(filled)

    def groups(self, column: int) -> dict[str, list[Row]]:
        """Rows by their value in one column, ignoring case."""
        if column not in self._groups:
            grouped = defaultdict(list)
            for row in self.rows:
                grouped[cells.text_of(row.cells[column]).casefold()].append(row)
            self._groups[column] = dict(grouped)
        return self._groups[column]

    def where(self, conditions: Mapping[str, str]) -> "Table":
        """The rows that hold these values. A row that could not be read is an error for the stock it belongs to."""
        wanted = {self.column(name): " ".join(value.split()).casefold() for name, value in conditions.items()}

        def belongs(row: Row) -> bool:
            return all(cells.text_of(row.cells[i]).casefold() == value for i, value in wanted.items())

        pools = [self.groups(i).get(value, []) for i, value in wanted.items()]
        fewest = min(pools, key=lambda pool: len(pool), default=self.rows)
        rows = tuple(row for row in fewest if belongs(row))
        strays = tuple(
            (row, problem) for row, problem in self.strays if belongs(row) or not all(row.cells[i] for i in wanted)
        )
        if not rows and any(belongs(row) for row, _ in strays):
            raise InputError(*(problem for _, problem in strays))
        if not rows:
            name, value = next(iter(conditions.items()))
            known = sorted({cells.text_of(row.cells[self.column(name)]) for row in self.rows})
            asked = " and ".join(f'{name} "{value}"' for name, value in conditions.items())
            raise InputError(f"{self.label}: no row has {asked}. {suggestion(value, known)}")
        return replace(self, rows=rows, strays=strays)


def _without_glued_footnote(header: str) -> str:
    return re.sub(r"(?<=\w{4})(?:[a-f]|\d)$", "", headers.key(header))


def rows_under(grid: Grid, top: int, width: int) -> Iterable[Row]:
    for number, row in enumerate(grid.rows[top + 1 :], top + 2):
        if any(cell != "" for cell in row):
            yield Row(number, (*row, *[""] * (width - len(row))))


def filled_down(names: Sequence[str], rows: list[Row]) -> list[Row]:
    """A name written once, or in merged cells, holds for the rows beneath, until a stock to its left changes."""
    labels = [i for i, name in enumerate(names) if any(headers.is_named(name, r) for r in ("stock", "species", "area"))]
    stock = next((i for i, name in enumerate(names) if headers.is_named(name, "stock")), None)
    filled = rows[:1]
    for row in rows[1:]:
        if any(row.cells[i] == "" for i in labels):
            above = filled[-1].cells
            carried = [i for i in labels if stock is None or i <= stock or row.cells[stock] in ("", above[stock])]
            row = replace(
                row, cells=tuple(above[i] if i in carried and c == "" else c for i, c in enumerate(row.cells))
            )
        filled.append(row)
    return filled


def title_above(grid: Grid, top: int) -> str:
    return " ".join(cells.text_of(cell) for row in grid.rows[:top] for cell in row if cell != "")


def decimal_of(rows: list[Row]) -> str | None:
    return cells.decimal_mark(cell for row in rows[:2000] for cell in row.cells)
