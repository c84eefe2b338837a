"""A table with a row for each stock and a column for each year, turned into one of escapements by year."""

import re

from escgoal.data.problems import InputError
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import Grid
from escgoal.data.tables.table import Row, Table, decimal_of, filled_down, rows_under, title_above

_SUMMARY = re.compile(r"((grand |sub-?)?total|average|sum)s?\b.*|(mean|median|goal)s?", re.IGNORECASE)
_SPECIES = re.compile(r"(chinook|king|sockeye|red|coho|silver|chum|pink)( salmon)?:?", re.IGNORECASE)


def melted(grid: Grid, top: int) -> Table:
    """A row that names only a species gives it to the stocks beneath."""
    header, title = grid.rows[top], title_above(grid, top)
    years = {i: year for i, cell in enumerate(header) if (year := cells.year_of(cell))}
    kept = [i for i in range(len(header)) if i not in years]
    labels = [headers.header_text(header[i]) for i in kept]
    rows, species = [], ""
    for row in rows_under(grid, top, len(header)):
        first, *others = (cells.text_of(cell) for cell in row.cells if cell != "")
        if not others and (heading := _SPECIES.fullmatch(first)):
            species = heading[1].casefold()
        elif any(cells.is_numeric(row.cells[i]) for i in years) and not _SUMMARY.fullmatch(first):
            described = (*(row.cells[i] for i in kept), species)
            rows += [Row(row.number, (*described, float(year), row.cells[i]), year) for i, year in years.items()]
    if not rows:
        raise InputError(
            f"{grid.label}: there are no counts under the years in row {top + 1}. Add a row for each stock."
        )
    names = (*labels, "species" if species else "", "year", _quantity(title, labels))
    rows = filled_down(names, rows)
    return Table(grid.path, grid.sheet, grid.label, title, names, tuple(rows), len(kept) + 1, decimal_of(rows))


def _quantity(title: str, labels: list[str]) -> str:
    """Escapement, unless the title or the corner speaks only of harvest. The corner may also give the units."""
    said = set(headers.words(" ".join([title, *labels])))
    caught = said & {"harvest", "harvests", "catch"} and not said & {"escapement", "escapements", "spawners"}
    stock = next(label for label in labels if headers.is_named(label, "stock"))
    units = {1e3: " (thousands)", 1e6: " (millions)"}.get(headers.stated_multiplier(stock) or 1, "")
    return ("harvest" if caught else "escapement") + units
