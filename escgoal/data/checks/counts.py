"""Numbers that read cleanly, but are unlike counts of fish."""

import math
from collections import Counter
from collections.abc import Iterator
from statistics import median

from escgoal.data.checks.registry import check, of_column, of_rows
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers, multipliers
from escgoal.data.read.sources import SeriesRead
from escgoal.problems import Message, at, listed
from escgoal.spec.stock import Covariate, Escapement

_NINES = frozenset(10**figures - 1 for figures in range(3, 10))
# Climate indices also mark a missing value so.
_OTHER_CODES = frozenset({9.99, 99.0, 99.9, 99.99, 999.9, 999.99})
_FEWEST_FOR_A_MEDIAN = 4
_FEW_SPAWNERS = 100
# Cyclic sockeye swing a thousandfold, so a count must also stand alone.
_FROM_THE_USUAL, _OVER_THE_NEXT, _UNDER_THE_NEXT = 300, 10, 100
# Read as single fish, a column under this many times the figures of one in thousands is under 1% of it.
_OF_A_SIZE = 10


def _positive(series: SeriesRead) -> list[float]:
    return [] if isinstance(series.keys, Covariate) else sorted(filter(None, series.values.values()))


@check(SeriesRead)
def code_for_no_data(series: SeriesRead) -> Iterator[Message]:
    """Nines that are common, or that stand well above every other value."""
    table, codes = series.table, _NINES | (_OTHER_CODES if isinstance(series.keys, Covariate) else frozenset())
    cells = [(row, series.values[row.year or 0]) for row in series.doubted]
    if series.reader.keys.combine:
        cells = [(row, number.value) for row, number in series.reader.each_number(series.column)]
    for code, times in Counter(value for _, value in cells if abs(value) in codes).items():
        largest = max((abs(value) for _, value in cells if value != code), default=math.inf)
        if times > max(1, len(cells) / 100) or abs(code) > 2 * largest:
            rows = [row for row, value in cells if value == code and not table.is_accepted(row, series.column)]
            cure = table.cures.on_table("missing", code)
            yield from of_rows(table, series.column, rows, f"{code:g} may be a code for no data.", {"If it is": cure})


@check(SeriesRead)
def far_off(series: SeriesRead) -> Iterator[Message]:
    if series.is_an_age or len(counts := _positive(series)) < _FEWEST_FOR_A_MEDIAN:
        return
    usual, far = median(counts), set()
    if counts[-1] > max(_FROM_THE_USUAL * usual, _OVER_THE_NEXT * counts[-2]) and counts[-1] not in _NINES:
        far.add(counts[-1])
    if series.is_a_count and counts[0] < min(usual / _FROM_THE_USUAL, counts[1] / _UNDER_THE_NEXT):
        far.add(counts[0])
    for row in (row for row in series.doubted if series.values[row.year or 0] in far):
        words = f"{series.values[row.year or 0]:,.10g} is far from the usual {usual:,.0f}."
        yield from of_rows(series.table, series.column, [row], words, {"To leave it out": series.skip([row])})


@check(SeriesRead)
def zero(series: SeriesRead) -> Iterator[Message]:
    """A formula gives 0 for a year that was not counted, and that would be judged a miss."""
    if (
        isinstance(series.keys, Escapement)
        and not series.keys.streams
        and min(_positive(series), default=0) >= _FEW_SPAWNERS
    ) and (zeros := [row for row in series.doubted if not series.values[row.year or 0]]):
        choices = {"If none was made": series.skip(zeros)}
        yield from of_rows(series.table, series.column, zeros, "0 is read as a count of no fish.", choices)


@check(SeriesRead)
def fractions(series: SeriesRead) -> Iterator[Message]:
    """A few spawners and a fraction, year after year, are thousands or millions that no header owns to."""
    counts, table = _positive(series), series.table
    if not isinstance(series.keys, Escapement) or series.reader.keys.multiplier or table.part_of:
        return
    are_fractions = 2 * sum(not count.is_integer() for count in counts) > len(counts) >= _FEWEST_FOR_A_MEDIAN
    if are_fractions and median(counts) < _FEW_SPAWNERS:
        units = {"thousands": 1e3, "millions": 1e6}
        choices = {f"If it is in {name}": table.cures.on_table("multiplier", times) for name, times in units.items()}
        yield from of_column(series, "is read as single fish, though it holds small numbers with fractions.", choices)


@check(SeriesRead)
def unstated_units(series: SeriesRead) -> Iterator[Message]:
    """Where one header says thousands, numbers of the same size beside it are probably thousands too."""
    table, header, counts = series.table, series.table.headers[series.column], _positive(series)
    says_its_units = multipliers.stated_multiplier(header) or {"fish", "number"} & set(headers.words(header))
    if series.reader.keys.multiplier or table.listing or says_its_units or not counts:
        return
    for other in (i for i in table.number_columns if headers.quantity(table.headers[i])):
        scale, fish = multipliers.stated_multiplier(table.headers[other]), arithmetic(table).added([other])
        if scale and fish.any() and median(counts) < _OF_A_SIZE * median(fish[fish != 0]) / scale:
            same = table.renamed(series.column, header + multipliers.units_of(table.headers[other]))
            words = f"is read as single fish, unlike {table.listed([other])}."
            yield from of_column(series, words, {"If it is in the same units": same})
            return


@check(SeriesRead)
def year_not_in_table(series: SeriesRead) -> Iterator[Message]:
    marked = getattr(series.keys, "incomplete", None)
    named = {*getattr(series.keys, "omit", ()), *(marked if isinstance(marked, list) else ())}
    if named and (absent := named - {row.year for row in series.table.rows}):
        yield at(series.table.label, f"omit or incomplete names {listed(absent)}, which this table lacks.")
