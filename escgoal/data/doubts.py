"""What reads cleanly but may not be what was meant. Each doubt is a warning, and the run goes on."""

import datetime
import re
from collections.abc import Iterator
from difflib import get_close_matches
from statistics import median
from typing import TYPE_CHECKING

from escgoal.data.problems import listed
from escgoal.data.spec.keys import Measured
from escgoal.data.stock.series import ByYear
from escgoal.data.tables import cells, headers
from escgoal.data.tables.columns import Reader
from escgoal.data.tables.table import Table

if TYPE_CHECKING:
    from escgoal.data.stock import Stock

_SPECIES = ("chinook", "sockeye", "coho", "chum", "pink")
_INCOMPLETE = re.compile(r"\b(incomplete|partial|minimum)\b", re.IGNORECASE)
_ROW_NUMBERS = ("", "x", "no", "row", "obs", "unnamed0")
_FAR_OFF = 300
_GOAL_FAR_OFF = 50
_YEARS_AHEAD = 10


def about_counts(reader: Reader, keys: Measured, header: str, counts: ByYear) -> Iterator[str]:
    table, index = reader.table, reader.table.column(header)
    marked = getattr(keys, "incomplete", None)
    named = [*keys.omit, *(marked if isinstance(marked, list) else ())]
    if absent := set(named) - {row.year for row in table.rows}:
        yield f"{table.label}: omit or incomplete names {listed(absent)}, which this table lacks. Check the year."
    if hasattr(keys, "incomplete"):
        for year in counts:
            row = reader.rows[year]
            footnoted = (number := cells.number_of(row.cells[index])) and number.footnoted
            remarks = [cells.text_of(row.cells[i]) for i in table.named("remarks")] + [table.title] * bool(footnoted)
            if said := _INCOMPLETE.search(" ".join(remarks)):
                yield (
                    f'{table.place(row, index)}: this is read as a complete count, but a note says "{said[0]}". '
                    "If it is incomplete, write a + after it."
                )
        typical = median(positive) if len(positive := [count for count in counts.values() if count]) > 3 else None
        for year, count in counts.items():
            if typical and count and not 1 / _FAR_OFF < count / typical < _FAR_OFF:
                yield (
                    f"{table.place(reader.rows[year], index)}: {count:,.10g} is far from the usual "
                    f"{typical:,.0f}. Check it."
                )


def about_columns(table: Table, used: str) -> Iterator[str]:
    """Columns of numbers whose headers mean nothing to us, and which `used` does not mention."""
    for i, header in enumerate(table.headers):
        known = headers.is_known(header) or headers.age_of(header) or headers.key(header) in _ROW_NUMBERS
        if not known and i != table.year_column and repr(header) not in used and table.holds_numbers(i):
            yield f'{table.label}: the column "{header}" is not understood and is not used. Rename it if it should be.'


def about_stock(stock: "Stock") -> Iterator[str]:
    place = f'{stock.origin}, stock "{stock.name}"'
    if not stock.has_counts:
        yield f"{place}: it has no counts, so no year is judged."
    if stock.species not in (None, *_SPECIES) and (near := get_close_matches(stock.species or "", _SPECIES, 1, 0.75)):
        yield f'{place}: the species "{stock.species}" is not known. Did you mean "{near[0]}"?'
    if stock.spec.where and re.search(r"\b(sub)?total\b", stock.name, re.IGNORECASE):
        yield f"{place}: this is counted as a stock. If it only adds up the others, remove its rows."
    whole = [(f.spec.file, f.spec.sheet, f.spec.column) for f in stock.fisheries if f.spec.column and f.share == 1]
    if len(set(whole)) < len(whole):
        yield f"{place}: two harvests name the same column, so its fish may be counted twice. Check both."
    for goal in stock.goals.goals:
        if (goal.since or 0) > datetime.date.today().year + _YEARS_AHEAD:
            yield f"{place}: a goal begins in {goal.since}, so it judges no year. Check the year."
        counts = [count for year, count in stock.counts(goal.units).positive.items() if goal.covers(year)]
        if counts and goal.lower and not 1 / _GOAL_FAR_OFF < goal.lower / median(counts) < _GOAL_FAR_OFF:
            yield (
                f"{place}: the lower bound of {goal.lower:,.10g} is far from the usual count of {median(counts):,.0f}. "
                "Check that both are in single fish."
            )
