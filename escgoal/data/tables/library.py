"""Finds the table in a grid: its header, and its rows of data among the titles, totals and footnotes."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import Cell, Grid, read_grids
from escgoal.data.tables.table import Row, Table, decimal_of, filled_down, rows_under, title_above
from escgoal.data.tables.wide import melted

_SUMMARY = re.compile(
    r"\b(totals?|sum|subtotal|averages?|avg|ave|means?|median|min|max|minimum|maximum|range|sd|stdev|std|se|cv|count|n"
    r"|contrast|percentile|geomean|variance|notes?|sources?)\b|^\d{4} ?[-–—] ?\d{2,4}\b|^#",
    re.IGNORECASE,
)


class Library:
    """Opens each file once, however many stocks and series come from it."""

    def __init__(self) -> None:
        self.opened: set[Path] = set()
        self._grids: dict[Path, list[Grid]] = {}
        self._tables: dict[tuple[Path, str | None, str | None, bool], Table] = {}

    def table(self, path: Path, sheet: str | None = None, year: str | None = None, *, goals: bool = False) -> Table:
        self.opened.add(path)
        identity = (path, sheet, year, goals)
        if identity not in self._tables:
            if path not in self._grids:
                self._grids[path] = read_grids(path)
            self._tables[identity] = _from_sheets(self._grids[path], sheet, year, goals)
        return self._tables[identity]


def _from_sheets(grids: list[Grid], sheet: str | None, year: str | None, goals: bool) -> Table:
    def read(grid: Grid) -> Table:
        return _goal_table(grid) if goals else _year_table(grid, year)

    if sheet is not None and grids[0].sheet is not None:
        chosen = [grid for grid in grids if (grid.sheet or "").strip().casefold() == sheet.strip().casefold()]
        if not chosen:
            hint = suggestion(sheet, [grid.sheet or "" for grid in grids])
            raise InputError(f'{grids[0].path}: there is no sheet "{sheet}". {hint}')
        return read(chosen[0])
    tables, problems = [], Problems()
    for grid in [grid for grid in grids if not grid.hidden] or grids:
        with problems.gathered():
            tables.append(read(grid))
    if len(tables) > 1:
        names = ", ".join(f'"{table.sheet}"' for table in tables)
        raise InputError(
            f"{grids[0].path}: the sheets {names} each hold a table. "
            f'Say which to read, as with --set sheet="{tables[0].sheet}".'
        )
    if not tables:
        problems.raise_any()
    return tables[0]


def _goal_table(grid: Grid) -> Table:
    for top, row in enumerate(grid.rows[:100]):
        names = tuple(map(headers.header_text, row))
        lower, ranges = ([i for i, name in enumerate(names) if headers.is_named(name, r)] for r in ("lower", "range"))
        if lower or (ranges and any(headers.is_named(name, "type") for name in names)):
            body = filled_down(names, [row for row in rows_under(grid, top, len(names)) if any(row.cells[1:])])
            if not lower:
                names, body = _ranges_split(names, body, ranges[0])
            return Table(
                grid.path, grid.sheet, grid.label, title_above(grid, top), names, tuple(body), None, decimal_of(body)
            )
    raise InputError(f"{grid.label}: no column holds lower bounds. Head one column lower and another upper.")


def _ranges_split(names: tuple[str, ...], rows: list[Row], i: int) -> tuple[tuple[str, ...], list[Row]]:
    """One column of ranges, such as 15,000-30,000, as two of bounds."""
    units = {1e3: " (thousands)", 1e6: " (millions)"}.get(headers.stated_multiplier(names[i]) or 1, "")
    split = []
    for row in rows:
        lower, *upper = re.split(r"(?<=\d) ?(?:[-–—]|to) ?(?=\d)", cells.text_of(row.cells[i]), maxsplit=1)
        split.append(replace(row, cells=(*row.cells[:i], lower, "".join(upper), *row.cells[i + 1 :])))
    return (*names[:i], f"lower{units}", f"upper{units}", *names[i + 1 :]), split


def _year_table(grid: Grid, year_name: str | None) -> Table:
    top, column = _header(grid, year_name)
    if column is None:
        return melted(grid, top)
    names = [headers.header_text(cell) for cell in grid.rows[top]]
    body = list(rows_under(grid, top, len(names)))
    if body and _continues_header(body[0], column):
        below = list(map(headers.header_text, body.pop(0).cells))
        for i in range(1, len(names)):
            # A harvest heading that is merged over several fisheries is written only above the first.
            place = headers.key(below[i]) in ("river", "stream") and body and cells.is_numeric(body[0].cells[i])
            merged = not names[i] and below[i - 1] and below[i] and (place or not headers.is_known(below[i]))
            if merged and headers.could_be(names[i - 1], "harvest") and not headers.age_of(below[i]):
                names[i] = names[i - 1]
        names = [_joined(name, under) for name, under in zip(names, below, strict=False)]
    elif top and len(above := grid.rows[top - 1]) == len(names) and sum(map(bool, above)) > 1:
        names = [name or headers.header_text(cell) for name, cell in zip(names, above, strict=True)]
    rows, skipped, strays = _sorted_out(grid.label, names, body, column)
    if not rows:
        first = [problem for _, problem in strays[:5]]
        raise InputError(*first or [f"{grid.label}: there are no years under the header in row {top + 1}. Add them."])
    _refuse_second_table(grid, top, [row for row in skipped if rows[0].number < row.number < rows[-1].number])
    rows = filled_down(names, rows)
    title = " ".join([title_above(grid, top), *(cells.text_of(cell) for row in skipped for cell in row.cells)])
    numbers = tuple(row.number for row in skipped)
    return Table(
        grid.path,
        grid.sheet,
        grid.label,
        title,
        tuple(names),
        tuple(rows),
        column,
        decimal_of(rows),
        numbers,
        tuple(strays),
    )


def _refuse_second_table(grid: Grid, top: int, among_data: list[Row]) -> None:
    """The header may come again at a page break. With other columns, or under a new title, it begins another table."""

    def keys(row: Iterable[Cell]) -> list[str]:
        return [headers.key(headers.header_text(cell)) for cell in row if cell != ""]

    first, named = keys(grid.rows[top]), any(headers.is_named(cells.text_of(c), "stock") for c in grid.rows[top])
    for before, row in pairwise([Row(top, ()), *among_data]):
        if not any(headers.is_named(cells.text_of(cell), "year") for cell in row.cells) or len(keys(row.cells)) < 2:
            continue
        title = " ".join(map(cells.text_of, before.cells)).strip() if row.number - before.number < 3 else ""
        same_table = named or title in title_above(grid, top) or re.search(r"(?i)continued|\bpage \d", title)
        if keys(row.cells) != first or not (same_table or _SUMMARY.search(title)):
            raise InputError(
                f"{grid.label}, row {row.number}: a second table begins here. Give each table its own file or sheet, "
                "or make one table with a stock column."
            )


def _header(grid: Grid, year_name: str | None) -> tuple[int, int | None]:
    """The header's row and the year's column; no column where the years run across the header."""
    for top, row in enumerate(grid.rows[:200]):
        names = [headers.header_text(cell) for cell in row]
        if sum(map(bool, names)) < 2:
            continue
        if year_name:
            found = [i for i, name in enumerate(names) if headers.key(name) == headers.key(year_name)]
        else:
            found = [i for i, name in enumerate(names) if headers.is_named(name, "year")]
            found = found or [
                i for i, name in enumerate(names) if "year" in headers.words(name)[-3:] and len(name) < 30
            ]
        below = grid.rows[top + 1 : top + 30]
        dated = [i for i in found if any(len(other) > i and cells.year_of(other[i]) for other in below)]
        if len(dated) > 1 and any(len(o) > dated[1] and o[dated[0]] != o[dated[1]] for o in below if o):
            raise InputError(
                f'{grid.label}, row {top + 1}: both "{names[dated[0]]}" and "{names[dated[1]]}" hold years. '
                + (
                    "Give each table its own file or sheet, or make one table with a stock column."
                    if headers.key(names[dated[0]]) == headers.key(names[dated[1]])
                    else f'Say which to use, as with --set year="{names[dated[0]]}".'
                )
            )
        years = [year for cell in row if (year := cells.year_of(cell))]
        across = len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
        if across and any(headers.is_named(name, "stock") for name in names):
            return top, None
        if across and found and not dated:
            raise InputError(
                f"{grid.label}, row {top + 1}: the years run across. Transpose the table, so that each year is a row."
            )
        if dated or (found and (year_name or headers.is_named(names[found[0]], "year"))):
            return top, (dated or found)[0]
    wanted = f'"{year_name}"' if year_name else "Year or Brood year"
    raise InputError(
        f"{grid.label}: no header row has a column {wanted}. "
        'Put a header above each column, or name the column of years with --set year="...".'
    )


def _continues_header(row: Row, column: int) -> bool:
    """A second header row, of units or of ages under a spanning title."""
    texts = [headers.header_text(cell) for cell in row.cells if cell != ""]
    if cells.is_numeric(row.cells[column]) or cells.year_of(row.cells[column]):
        return False
    return all(headers.age_of(text) or not cells.is_numeric(text) for text in texts)


def _joined(upper: str, lower: str) -> str:
    """Two header rows as one. An age stands alone, unless the other row says that it is a percent or in thousands."""
    age, other = (lower, upper) if headers.age_of(lower) else (upper, lower)
    if not headers.age_of(age):
        return f"{upper} {lower}".strip()
    return age + " (%)" * headers.says_percent(other) + " (thousands)" * (headers.stated_multiplier(other) == 1000)


def _sorted_out(
    label: str, names: list[str], body: list[Row], column: int
) -> tuple[list[Row], list[Row], list[tuple[Row, str]]]:
    """Rows of data; totals and footnotes; and rows that are neither, each with its problem."""
    rows: list[Row] = []
    skipped, strays = [], []
    for row in body:
        cell, place = row.cells[column], f"{label}, row {row.number}"
        if year := cells.year_of(cell):
            rows.append(replace(row, year=year))
            if any(map(cells.is_numeric, row.cells[len(names) :])):
                cure = "If a number has commas in it, remove them or put it in quotation marks."
                strays.append((row, f"{place}: there are more values than headers. {cure}"))
        elif _is_commentary(row, column, names, rows):
            skipped.append(row)
        else:
            fault = f'"{cells.text_of(cell)}" is not a possible year' if cell != "" else "the year is empty"
            cure = "Write the year in four digits, or label the row Total or Average if it is one."
            strays.append((row, f"{place}, column {names[column]}: {fault}. {cure}"))
    return rows, skipped, strays


def _is_commentary(row: Row, column: int, names: list[str], above: list[Row]) -> bool:
    cell = row.cells[column]
    values = {i: value for i, value in enumerate(row.cells[: len(names)]) if i != column and cells.is_numeric(value)}
    values = {i: value for i, value in values.items() if names[i] and headers.header_text(value) != names[i]}
    if not values:
        return True
    if cells.is_numeric(cell):
        return False
    labels = [other for other in row.cells[: column + 2] if isinstance(other, str) and not cells.is_numeric(other)]
    if any(_SUMMARY.search(text) for text in labels) or len(cells.text_of(cell).split()) > 3:
        return True
    return cell == "" and len(above) > 2 and all(_is_sum_or_mean(value, i, above) for i, value in values.items())


def _is_sum_or_mean(cell: Cell, column: int, rows: list[Row]) -> bool:
    values = [number.value for row in rows if (number := cells.number_of(row.cells[column]))]
    number = cells.number_of(cell)
    if not values or not number:
        return False
    return any(
        abs(number.value - target) <= 1e-4 * target + 0.51 for target in (sum(values), sum(values) / len(values))
    )
