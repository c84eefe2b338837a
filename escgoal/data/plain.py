"""A small table of words and numbers, such as a review's findings, with the place of every cell."""

from dataclasses import dataclass
from pathlib import Path

from escgoal.data.problems import InputError
from escgoal.data.stock.annotations import Note
from escgoal.data.stock.names import SPECIES, species_of
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import read_grids
from escgoal.data.tables.table import rows_under


@dataclass(frozen=True)
class PlainCell:
    """`text` is without its note marks. `number` is None unless the whole cell is one number."""

    text: str
    place: str
    number: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class PlainRow:
    """`species` and `area` come from sub-heading rows above, if there are any."""

    place: str
    cells: tuple[PlainCell, ...]
    species: str | None = None
    area: str | None = None


@dataclass(frozen=True)
class PlainTable:
    """Several header rows are joined, so "Recommended" over "Type" is the header "Recommended Type"."""

    label: str
    headers: tuple[str, ...]
    rows: tuple[PlainRow, ...]
    notes: tuple[Note, ...] = ()

    def named(self, role: str) -> list[int]:
        """The columns whose headers name a role, such as "stock", "species", "area", "method" or "line"."""
        return [i for i, header in enumerate(self.headers) if headers.is_named(header, role)]


def plain_table(path: Path, sheet: str | None = None) -> PlainTable:
    """The table whose header names a stock or system. Titles and notes are passed over."""
    for grid in read_grids(path):
        if sheet and grid.sheet != sheet:
            continue
        for top, header in enumerate(grid.rows[:100]):
            names = tuple(map(cells.text_of, header))
            if sum(map(bool, names)) < 2 or not any(headers.is_named(name, "stock") for name in names):
                continue
            rows, species = [], None
            for row in rows_under(grid, top, len(names)):
                texts = [cells.text_of(cell) for cell in row.cells if cell != ""]
                if len(texts) == 1:
                    species = species_of(texts[0]) if species_of(texts[0]) in SPECIES else species
                    continue
                place = f"{grid.label}, row {row.number}"
                own = tuple(
                    PlainCell(cells.text_of(cell), f"{place}, column {name}", number.value if number else None)
                    for name, cell in zip(names, row.cells, strict=False)
                    for number in [cells.number_of(cell)]
                )
                rows.append(PlainRow(place, own, species))
            return PlainTable(grid.label, names, tuple(rows))
    raise InputError(f"{path}: no header row has a column Stock or System. Put a header above each column.")
