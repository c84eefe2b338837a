"""The blocks of years on a sheet that holds more than one plain table, each as a range that would read it."""

import math
from collections.abc import Iterator
from itertools import pairwise

from escgoal.data.cells import values
from escgoal.data.cells.addresses import Area
from escgoal.data.layouts import headers
from escgoal.data.layouts.age_headers import header_text
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Table
from escgoal.data.recognise.columns import MOST_CHOICES
from escgoal.problems import Choices, Cure, InputError, at, listed

_FEWEST_YEARS = 3
_LONGEST_STEP = 5
_ROWS_SEARCHED = 2000
_ROWS_UP_TO_A_HEADER = 6


def block_choices(sheet: Sheet) -> Choices:
    """A block reaches as far right as its rows do, or to where another begins beside it."""
    runs, choices = [] if sheet.area else list(_runs_of_years(sheet))[:MOST_CHOICES], dict[str, Cure]()
    for column, rows in runs:
        above = range(rows[0] - 1, max(rows[0] - _ROWS_UP_TO_A_HEADER, 0) - 1, -1)
        header = next((row for row in above if "year" in headers.key(header_text(sheet.cell(row, column)))), None)
        top = max(rows[0] - 1, 0) if header is None else header
        between = [row + 1 for row in range(top + 1, rows[0]) if any(map(values.is_numeric, sheet.rows[row]))]
        skip = sheet.cures.skip_rows(between) if between else Cure()
        beside = min((i for i, others in runs if i > column and not set(rows).isdisjoint(others)), default=math.inf)
        area = Area(top, column, rows[-1], max(i for row in rows for _, i in sheet.filled(row) if i < beside))
        choices[f"To read {area}"] = sheet.cures.on_table("range", str(area)) + skip
    return choices


def _runs_of_years(sheet: Sheet) -> Iterator[tuple[int, list[int]]]:
    """Each column's rows of years in order. Years that only keep step with a run to their left begin no block."""
    dated: dict[int, dict[int, int]] = {}
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        for column, cell in enumerate(cells):
            if not values.is_date(cell) and (year := values.year_of(cell)):
                dated.setdefault(column, {})[row] = year
    seen: set[int] = set()
    for column, years in sorted(dated.items()):
        runs = [[min(years)]]
        for above, row in pairwise(years):
            if row - above > 2 or not 0 < abs(years[row] - years[above]) <= _LONGEST_STEP:
                runs.append([])
            runs[-1].append(row)
        for run in runs:
            stands_apart = column > 0 and all(sheet.cell(row, column - 1) == "" for row in (run[0] - 1, *run))
            if len(run) >= _FEWEST_YEARS and (
                stands_apart or _repeats_a_header(sheet, run[0] - 1, column) or seen.isdisjoint(run)
            ):
                seen.update(run)
                yield column, run


def _repeats_a_header(sheet: Sheet, row: int, column: int) -> bool:
    return row >= 0 and sheet.cell(row, column) == sheet.cell(row, 0) != ""


def ask_about_stray_rows(table: Table) -> None:
    """Several rows with no year, above the years or beneath them, are one question."""
    first, last = table.rows[0].index, table.rows[-1].index
    strays = [row for row, _ in table.faults if row and not row.year and not first < row.index < last]
    if len(strays) > 1 and not table.labels and not table.listing:
        numbers = [row.number for row in strays]
        skip = table.cures.skip_rows(numbers)
        choices = block_choices(table.sheet) or {"To leave them out": skip}
        raise InputError(at(table.sheet.place(strays[0].index), f"rows {listed(numbers)} have no year.", choices))
