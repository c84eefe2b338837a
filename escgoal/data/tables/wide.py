"""A table with a row for each stock and a column for each year, turned into one of escapements by year."""

import re

from escgoal.data.problems import InputError
from escgoal.data.stock.annotations import Note
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import Cell, Grid
from escgoal.data.tables.table import Row, Table, decimal_of, filled_down, rows_under, title_above

_SUMMARY = re.compile(r"((grand |sub-?)?total|average|sum)s?\b.*|(mean|median|goal)s?", re.IGNORECASE)
_SPECIES = re.compile(r"(chinook|king|sockeye|red|coho|silver|chum|pink)( salmon)?:?", re.IGNORECASE)


def melted(grid: Grid, top: int) -> Table:
    """A row that names only a species gives it to the stocks beneath."""
    header, title = grid.rows[top], title_above(grid, top)
    years = {i: year for i, cell in enumerate(header) if (year := cells.year_of(cell))}
    kept = [i for i in range(len(header)) if i not in years]
    labels = [headers.header_text(header[i]) for i in kept]
    rows, species, area = [], "", ""
    body = list(rows_under(grid, top, len(header)))
    lone = [cells.text_of(row.cells[0]) for row in body if not any(row.cells[1:])]
    lettered = {text[0]: Note(text[0], text[2:]) for text in lone if re.match("[a-z] ", text)}
    general = tuple(Note("", text.partition(":")[2].strip()) for text in lone if text.startswith("Note"))
    stock = next(i for i, label in enumerate(labels) if headers.is_named(label, "stock"))

    def parted(cell: Cell) -> tuple[Cell, tuple[Note, ...]]:
        text = cells.text_of(cell)
        return (text[:-2], (lettered[text[-1]],)) if text[-2:-1] == " " and text[-1] in lettered else (cell, ())

    on: dict[str, tuple[Note, ...]] = {"table": general}
    for row in body:
        first, *others = (cells.text_of(cell) for cell in row.cells if cell != "")
        name, marks = parted(first)
        if not others and (heading := _SPECIES.fullmatch(str(name))):
            species, on["species"] = heading[1].casefold(), marks
        elif not others:
            area, on["area"] = str(name), marks
        elif any(row.cells[i] != "" for i in years) and not _SUMMARY.fullmatch(first):
            described = [*(parted(row.cells[i])[0] for i in kept), area, species]
            for i, year in years.items():
                count, marks = parted(row.cells[i])
                notes = on | {"stock": parted(row.cells[kept[stock]])[1], "year": marks}
                rows.append(Row(row.number, (*described, float(year), count), year, notes))
    if not rows:
        raise InputError(
            f"{grid.label}: there are no counts under the years in row {top + 1}. Add a row for each stock."
        )
    grouped = ("area" if any(row.cells[-4] for row in rows) else "", "species" if species else "")
    names = (*("since" if label == "Year" else label for label in labels), *grouped, "year", _quantity(title, labels))
    rows = filled_down(names, rows)
    return Table(grid.path, grid.sheet, grid.label, title, names, tuple(rows), len(kept) + 2, decimal_of(rows))


def _quantity(title: str, labels: list[str]) -> str:
    """Escapement, unless the title or the corner speaks only of harvest. The corner may also give the units."""
    said = set(headers.words(" ".join([title, *labels])))
    caught = said & {"harvest", "harvests", "catch"} and not said & {"escapement", "escapements", "spawners"}
    stock = next(label for label in labels if headers.is_named(label, "stock"))
    units = {1e3: " (thousands)", 1e6: " (millions)"}.get(headers.stated_multiplier(stock) or 1, "")
    return ("harvest" if caught else "escapement") + units
