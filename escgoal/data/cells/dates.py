"""The day that a cell names, in the ways that daily counts are dated."""

import calendar
import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from escgoal.data.cells.grid import Cell
from escgoal.data.cells.values import is_date

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_A_LEAP_YEAR = 2000


class Day(NamedTuple):
    month: int
    day: int
    year: int | None = None


def days_of(cells: Sequence[Cell]) -> list[Day] | None:
    """Each cell's day, if all are dates. Figures are month and then day, unless only the other order makes sense."""
    if not all(map(is_date, cells)):
        return None
    for day_first in (False, True):
        days = [_day(cell, day_first=day_first) for cell in cells]
        if all(1 <= month <= 12 and 1 <= day <= calendar.monthrange(_A_LEAP_YEAR, month)[1] for month, day, _ in days):
            return days
    return None


def _day(cell: Cell, *, day_first: bool) -> Day:
    if isinstance(cell, datetime.date):
        return Day(cell.month, cell.day, cell.year)
    figures = re.findall(r"\d+", str(cell))
    year = next((int(each) for each in figures if len(each) == 4), None)
    first, *rest = (int(each) for each in figures if len(each) != 4)
    if name := re.search("|".join(_MONTHS), str(cell).casefold()):
        return Day(_MONTHS.index(name[0]) + 1, first, year)
    is_swapped = day_first and len(figures[0]) != 4
    return Day(rest[0], first, year) if is_swapped else Day(first, rest[0], year)
