"""Finds the table in a grid: its header, and its rows of data among the titles, totals and footnotes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.tables import cells, headers
from escgoal.data.tables.grid import Cell, Grid, read_grids

_SUMMARY = re.compile(
    r"\b(totals?|sum|subtotal|averages?|avg|ave|means?|median|min|max|minimum|maximum|range|sd|stdev|std|se|cv|count|n"
    r"|contrast|percentile|geomean|variance|notes?|sources?)\b|^\d{4} ?[-–—] ?\d{2,4}\b|^#",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[Cell, ...]
    year: int | None = None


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


class Library:
    """Opens each file once, however many stocks and series come from it."""

    def __init__(self) -> None:
        self._grids: dict[Path, list[Grid]] = {}
        self._tables: dict[tuple[Path, str | None, str | None, bool], Table] = {}

    def table(self, path: Path, sheet: str | None = None, year: str | None = None, *, goals: bool = False) -> Table:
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
        if any(headers.is_named(name, "lower") for name in names):
            body = _filled_down(names, [row for row in _rows(grid, top, len(names)) if any(row.cells[1:])])
            return Table(grid.path, grid.sheet, grid.label, _title(grid, top), names, tuple(body), None, _mark(body))
    raise InputError(f"{grid.label}: no column holds lower bounds. Head one column lower and another upper.")


def _year_table(grid: Grid, year_name: str | None) -> Table:
    top, column = _header(grid, year_name)
    if column is None:
        return _melted(grid, top)
    names = [headers.header_text(cell) for cell in grid.rows[top]]
    body = list(_rows(grid, top, len(names)))
    if body and _continues_header(body[0], column):
        below = map(headers.header_text, body.pop(0).cells)
        names = [_joined(name, under) for name, under in zip(names, below, strict=False)]
    elif top and len(above := grid.rows[top - 1]) == len(names) and sum(map(bool, above)) > 1:
        names = [name or headers.header_text(cell) for name, cell in zip(names, above, strict=True)]
    rows, skipped, strays = _sorted_out(grid.label, names, body, column)
    if not rows:
        first = [problem for _, problem in strays[:5]]
        raise InputError(*first or [f"{grid.label}: there are no years under the header in row {top + 1}. Add them."])
    rows = _filled_down(names, rows)
    title = " ".join([_title(grid, top), *(cells.text_of(cell) for row in skipped for cell in row.cells)])
    numbers = tuple(row.number for row in skipped)
    return Table(
        grid.path, grid.sheet, grid.label, title, tuple(names), tuple(rows), column, _mark(rows), numbers, tuple(strays)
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
                f'Say which to use, as with --set year="{names[dated[0]]}".'
            )
        if dated or (found and (year_name or headers.is_named(names[found[0]], "year"))):
            return top, (dated or found)[0]
        years = [year for cell in row if (year := cells.year_of(cell))]
        across = len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
        if across and any(headers.is_named(name, "stock") for name in names):
            return top, None
    wanted = f'"{year_name}"' if year_name else "Year or Brood year"
    raise InputError(
        f"{grid.label}: no header row has a column {wanted}. "
        'Put a header above each column, or name the column of years with --set year="...".'
    )


def _rows(grid: Grid, top: int, width: int) -> Iterable[Row]:
    for number, row in enumerate(grid.rows[top + 1 :], top + 2):
        if any(cell != "" for cell in row):
            yield Row(number, (*row, *[""] * (width - len(row))))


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


def _filled_down(names: Iterable[str], rows: list[Row]) -> list[Row]:
    """A stock's name written once, or in merged cells, holds for the rows beneath it."""
    labels = [i for i, name in enumerate(names) if any(headers.is_named(name, r) for r in ("stock", "species", "area"))]
    filled = rows[:1]
    for row in rows[1:]:
        if any(row.cells[i] == "" for i in labels):
            above = filled[-1].cells
            row = replace(row, cells=tuple(above[i] if i in labels and c == "" else c for i, c in enumerate(row.cells)))
        filled.append(row)
    return filled


def _melted(grid: Grid, top: int) -> Table:
    """A table with a row for each stock and a column for each year, turned into one of escapements by year."""
    years = {i: year for i, cell in enumerate(grid.rows[top]) if (year := cells.year_of(cell))}
    kept = [i for i in range(len(grid.rows[top])) if i not in years]
    names = (*(headers.header_text(grid.rows[top][i]) for i in kept), "year", "escapement")
    rows = [
        Row(row.number, (*(row.cells[i] for i in kept), float(year), row.cells[column]), year)
        for row in _rows(grid, top, len(grid.rows[top]))
        if any(cells.is_numeric(row.cells[i]) for i in years)
        and not re.match(r"(total|average|mean|sum)s?\b", cells.text_of(next(c for c in row.cells if c != "")), re.I)
        for column, year in years.items()
    ]
    if not rows:
        raise InputError(
            f"{grid.label}: there are no counts under the years in row {top + 1}. Add a row for each stock."
        )
    rows = _filled_down(names, rows)
    return Table(grid.path, grid.sheet, grid.label, _title(grid, top), names, tuple(rows), len(kept), _mark(rows))


def _title(grid: Grid, top: int) -> str:
    return " ".join(cells.text_of(cell) for row in grid.rows[:top] for cell in row if cell != "")


def _mark(rows: list[Row]) -> str | None:
    return cells.decimal_mark(cell for row in rows[:2000] for cell in row.cells)
