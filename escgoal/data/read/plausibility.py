"""What reads cleanly but may not be what was meant. Each finding is a warning, and the run goes on."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise
from statistics import median

from escgoal.data.cells.values import number_of
from escgoal.data.layouts.table import Row
from escgoal.data.read import notes_on_counts
from escgoal.data.read.reader import Reader
from escgoal.data.read.years import YEARS_AHEAD
from escgoal.problems import at, listed
from escgoal.spec.keys import Measured
from escgoal.spec.stock import Escapement, Index, Inriver, Recruits
from escgoal.stock import Stock
from escgoal.stock.names import SPECIES, NameKey, without_line
from escgoal.stock.series import ByYear

_FAR_OFF = 300
_GOAL_FAR_OFF = 50
_ANOTHER_LEVEL = 4
_NINES = frozenset(10**figures - 1 for figures in range(3, 10))
_FEWEST_FOR_A_MEDIAN = 4
_FEW_SPAWNERS = 100
# Seven counts in no order rise throughout once in 5,040 times.
_FEWEST_TO_CLIMB = 7
# A running total of n years is about n times its first, unless that was a large year.
_SLOWEST_CLIMB = 3
_NAMES_A_TOTAL = re.compile(r"\b(sub)?total\b|^all (stocks|streams|systems|rivers)\b", re.IGNORECASE)


def about_counts(reader: Reader, keys: Measured, index: int, counts: ByYear, *, has_returns: bool) -> Iterator[str]:
    """`has_returns` is whether the stock has a column of total returns by brood year."""
    table = reader.table
    marked = getattr(keys, "incomplete", None)
    named = [*keys.omit, *(marked if isinstance(marked, list) else ())]
    if named and (absent := set(named) - {row.year for row in table.rows}):
        yield f"{table.label}: omit or incomplete names {listed(absent)}, which this table lacks. Check the year."
    if table.sheet.ledger.accepted:
        doubted = {year: count for year, count in counts.items() if not table.is_accepted(reader.rows[year], index)}
    else:
        doubted = counts
    # Where rows are combined, a code is in one day's cell and not in its year's sum.
    cells = [(reader.rows[year], count) for year, count in doubted.items()]
    if reader.keys.combine:
        cells = [(row, number.value) for row, number in reader.each_number(index)]
    code, coded = _code_for_missing(cells)
    if coded := [row for row in coded if not table.is_accepted(row, index)]:
        skip = table.cures.on_table("skip", table.cell_names(coded, index))
        yield reader.warning(index, coded, f"{code:.0f} may be a code for no data. If it is, {skip}.")
    yield from _running_total(reader, index, doubted)
    if isinstance(keys, Escapement):
        yield from _in_larger_units(reader, index, doubted)
        yield from _zeros_among_many(reader, index, doubted)
    if not isinstance(keys, Escapement | Index | Inriver):
        yield from notes_on_counts.called_partial(reader, index, doubted, is_return=isinstance(keys, Recruits))
        return
    yield from notes_on_counts.called_less_than_a_count(reader, index, doubted, has_returns=has_returns)
    yield from _its_own_year(reader, index, doubted)
    yield from _change_of_level(reader, index, doubted)
    yield from _far_off(reader, index, counts, [year for year in doubted if counts[year] != code])


def about_standard_errors(reader: Reader, name: str, errors: ByYear, estimates: ByYear, as_cv: str) -> Iterator[str]:
    """Less than one fish in every year, on counts of hundreds, is a CV. `as_cv` is the cure that reads it so."""
    table, column = reader.table, reader.table.column(name)
    stated = [year for year, error in errors.items() if error and not table.is_accepted(reader.rows[year], column)]
    if stated and all(errors[year] < 1 and estimates[year] >= _FEW_SPAWNERS for year in stated):
        accept = table.cures.on_table("accept", table.cell_names(reader.rows_of(stated), column))
        words = f'"{table.title_of(column)}" is read as standard errors, though each is under one fish.'
        yield at(table.header_place(column), f"{words} If they are CVs, {as_cv}; if not, {accept}.")


def _far_off(reader: Reader, index: int, counts: ByYear, doubted: list[int]) -> Iterator[str]:
    positive = [count for count in counts.values() if count]
    if len(positive) < _FEWEST_FOR_A_MEDIAN:
        return
    usual = median(positive)
    if far := [year for year in doubted if counts[year] and not 1 / _FAR_OFF < counts[year] / usual < _FAR_OFF]:
        words = f"{counts[far[0]]:,.10g} is far from the usual {usual:,.0f}. Check it."
        yield reader.warning(index, [reader.rows[year] for year in far], words)


def _running_total(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    """It never falls, ends at several times its start, and climbs by steps that are like yearly counts."""
    table, counts = reader.table, dict(sorted(counts.items()))
    values = list(counts.values())
    steps = [later - earlier for earlier, later in pairwise(values)]
    if len(values) < _FEWEST_TO_CLIMB or min(steps) < 0 or values[-1] < values[0] * len(values) / _SLOWEST_CLIMB:
        return
    if len(set(steps)) > len(steps) / 2:
        rows = [reader.rows[year] for year in counts]
        cure = " ".join(table.read_as(row, index, step) for row, step in zip(rows[1:], steps, strict=True))
        typed = [number.value if (number := number_of(row.cells[index])) else None for row in rows]
        words = "these counts never fall, so they may be a running total."
        words += f" To take each year's increase, {cure}." if typed == values else ""
        accept = table.cures.on_table("accept", table.cell_names(rows, index))
        yield at(table.place(rows[0], index), f"{words} If each is one year's, {accept}.")


def _in_larger_units(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    """A few spawners and a fraction, year after year, are thousands or millions that no header owns to."""
    table, positive = reader.table, [count for count in counts.values() if count]
    if reader.keys.multiplier or len(positive) < _FEWEST_FOR_A_MEDIAN or median(positive) >= _FEW_SPAWNERS:
        return
    if 2 * sum(not count.is_integer() for count in positive) > len(positive) and table.whole is table:
        thousands, millions, single = (table.cures.on_table("multiplier", times) for times in (1e3, 1e6, 1))
        words = (
            f'"{table.title_of(index)}" is read as single fish, though it holds small numbers with fractions. If it '
            f"is in thousands, {thousands}; if in millions, {millions}; if not, {single}."
        )
        yield at(table.header_place(index), words)


def _zeros_among_many(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    """In an area's table a formula gives 0 for a year not yet counted, and that would be judged a miss."""
    table, positive = reader.table, [count for count in counts.values() if count]
    zeros = [reader.rows[year] for year, count in counts.items() if not count]
    if table.listing and zeros and positive and min(positive) >= _FEW_SPAWNERS:
        skip = table.cures.on_table("skip", table.cell_names(zeros, index))
        yield reader.warning(index, zeros, f"0 is read as a count of no fish. If none was made, {skip}.")


def _its_own_year(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    for year in (year for year, count in counts.items() if count == year):
        others = [count for each, count in counts.items() if each != year]
        if len(others) >= _FEWEST_FOR_A_MEDIAN and not min(others) / 2 <= year <= 2 * max(others):
            yield reader.warning(index, [reader.rows[year]], f"the count is {year}, the same as its year. Check it.")


def _change_of_level(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    """Counts of quite another size after an empty row may be another table with no title."""
    table = reader.table
    rows = sorted((reader.rows[year] for year, count in counts.items() if count), key=lambda row: row.index)
    gaps = [] if table.listing else [i for i in range(1, len(rows)) if not table.sheet.filled(rows[i].index - 1)]
    if len(gaps) != 1 or min(gaps[0], len(rows) - gaps[0]) < 2:
        return
    above, below = ([counts[row.year or 0] for row in part] for part in (rows[: gaps[0]], rows[gaps[0] :]))
    if max(min(above) / max(below), min(below) / max(above)) > _ANOTHER_LEVEL:
        first = rows[gaps[0]]
        skip = table.cures.on_table("skip", f"{first.number}:{rows[-1].number}")
        accept = table.cures.on_table("accept", table.cell_names(rows[gaps[0] :], index))
        words = (
            f"after an empty row the counts are of another size. If they are another table, {skip}; if not, {accept}."
        )
        yield at(table.place(first, index), words)


def _code_for_missing(cells: list[tuple[Row, float]]) -> tuple[float | None, list[Row]]:
    """Nines such as 9999 that are common, or stand well above every other count; and their rows."""
    for code, times in Counter(count for _, count in cells if count in _NINES).items():
        largest = max((count for _, count in cells if count != code), default=math.inf)
        if times > max(1, len(cells) / 100) or code > 2 * largest:
            return code, [row for row, count in cells if count == code]
    return None, []


def about_stock(stock: Stock) -> Iterator[str]:
    place = f'{stock.origin}, stock "{stock.name}"'
    if not stock.has_counts:
        yield f"{place}: it has no counts, so no year is judged."
    if stock.species not in (None, *SPECIES) and (near := get_close_matches(stock.species or "", SPECIES, 1, 0.75)):
        yield f'{place}: the species "{stock.species}" is not known. Did you mean "{near[0]}"?'
    if stock.spec.where and not stock.goals.goals and _NAMES_A_TOTAL.search(stock.name):
        yield f"{place}: this is counted as a stock. If it only adds up the others, remove its rows."
    whole = [
        (f.spec.file, f.spec.sheet, f.spec.range, repr(f.spec.where), f.spec.column)
        for f in stock.fisheries
        if f.spec.column and f.share == 1
    ]
    if len(set(whole)) < len(whole):
        yield f"{place}: two harvests name the same column, so its fish may be counted twice. Check both."
    named_line = without_line(stock.name)[1]
    if named_line and not stock.line and any(year % 2 != (named_line == "odd") for year in stock.escapement.positive):
        yield f"{place}: it has counts in both odd and even years, and all are judged. Give each line a row of its own."
    for goal in stock.goals.goals:
        if goal.lower and (goal.upper or 0) > _GOAL_FAR_OFF * goal.lower:
            yield f"{place}: the upper bound of {goal.upper:,.10g} is far from the lower. Check both."
        if (goal.since or 0) > datetime.date.today().year + YEARS_AHEAD:
            yield f"{place}: a goal begins in {goal.since}, so it judges no year. Check the year."
        counts = [count for year, count in stock.counts(goal.units).positive.items() if goal.covers(year)]
        if counts and goal.lower and not 1 / _GOAL_FAR_OFF < goal.lower / median(counts) < _GOAL_FAR_OFF:
            yield (
                f"{place}: the lower bound of {goal.lower:,.10g} is far from the usual count of {median(counts):,.0f}. "
                "Check that both are in single fish."
            )


def about_namesakes(stocks: Sequence[Stock]) -> Iterator[str]:
    """Two tables that name one stock make two stocks. A stock file is left alone: a review joins it to its row."""
    first: dict[tuple[NameKey, str], Stock] = {}
    for stock in (stock for stock in stocks if stock.table_name):
        other = first.setdefault((stock.key, (stock.spec.area or "").casefold()), stock)
        if other.origin != stock.origin:
            yield (
                f'{stock.origin}, stock "{stock.name}": this is read apart from "{other.name}" of {other.origin}. '
                "If they are one stock, put its years in one table."
            )
