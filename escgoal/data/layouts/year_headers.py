"""A header with a year over each column."""

import re
from collections.abc import Sequence
from itertools import pairwise

from escgoal.data.cells import values
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.values import Year
from escgoal.data.layouts import headers

_PREFIXED_YEAR = re.compile(r"([A-Za-z]+)[ _.]?(\d{4})")
_MOST_SLIPS = 3
_YEARS_TO_A_SLIP = 3  # A header of years may hold one mistyped number for every three.


def years_across(cells: Sequence[Cell], *, prefixed: bool = False) -> dict[int, Year]:
    """The years of a header row, by column. A year's `remark` is any quantity named with it, as in "2019 harvest"."""
    found, others = {}, 0
    for column, cell in enumerate(cells):
        year = None if isinstance(cell, str) and values.is_date(cell) else values.remarked_year(cell)
        if year and (year.marks or not year.remark or headers.quantity(year.remark)):
            found[column] = year._replace(remark="") if year.marks else year
        elif prefixed and (match := _PREFIXED_YEAR.fullmatch(values.text_of(cell))) and values.year_of(match[2]):
            if headers.quantity(match[1]) or match[1].casefold() in ("x", "y", "yr", "year"):
                found[column] = Year(int(match[2]), remark=match[1] if headers.quantity(match[1]) else "")
        elif values.is_numeric(cell):
            others += 1
            if others > _MOST_SLIPS:
                return {}
    return found if len(found) >= _YEARS_TO_A_SLIP * others else {}


def run_in_order(years: dict[int, Year]) -> bool:
    """Whether these are surely years, and not counts that happen to be near 2,000."""
    steps = [b.value - a.value for a, b in pairwise(years.values())]
    return len(steps) > 1 and 2 * sum(0 < abs(step) <= 2 for step in steps) > len(steps)
