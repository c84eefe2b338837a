"""What reads cleanly but may not be what was meant. Each finding is a warning, and the run goes on."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from statistics import median

from escgoal.data.assembly.annotations import marks_on
from escgoal.data.assembly.reader import Reader
from escgoal.data.assembly.years import YEARS_AHEAD
from escgoal.data.blocks.table import Row
from escgoal.data.cells.values import SAYS_INCOMPLETE, text_of
from escgoal.data.problems import at, listed
from escgoal.data.spec.keys import Measured
from escgoal.data.stock import Stock
from escgoal.data.stock.names import SPECIES, NameKey
from escgoal.data.stock.series import ByYear

_FAR_OFF = 300
_GOAL_FAR_OFF = 50
_ANOTHER_LEVEL = 4
_NINES = frozenset(10**figures - 1 for figures in range(3, 10))
_FEWEST_FOR_A_MEDIAN = 4
_SAYS_FORECAST = re.compile(
    r"(?<!above )(?<!below )(?<!than )(?<!the )\b(forecast(ed)?|project(ed|ion)|predicted|preseason)\b", re.IGNORECASE
)
_NAMES_A_TOTAL = re.compile(r"\b(sub)?total\b|^all (stocks|streams|systems|rivers)\b", re.IGNORECASE)


def about_counts(reader: Reader, keys: Measured, index: int, counts: ByYear) -> Iterator[str]:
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
    cells = reader.each_row(index) if reader.keys.combine else [(reader.rows[y], count) for y, count in doubted.items()]
    code, coded = _code_for_missing(cells)
    if coded := [row for row in coded if not table.is_accepted(row, index)]:
        skip = table.cures.on_table("skip", table.cell_names(coded, index))
        yield _warning(reader, index, coded, f"{code:.0f} may be a code for no data. If it is, {skip}.")
    if hasattr(keys, "incomplete"):
        yield from _called_incomplete(reader, index, doubted)
        yield from _called_a_forecast(reader, index, doubted)
        yield from _change_of_level(reader, index, doubted)
        positive = [count for count in counts.values() if count]
        usual = median(positive) if len(positive) >= _FEWEST_FOR_A_MEDIAN else None
        far = [y for y, count in doubted.items() if usual and count and not 1 / _FAR_OFF < count / usual < _FAR_OFF]
        if far := [year for year in far if counts[year] != code]:
            words = f"{counts[far[0]]:,.10g} is far from the usual {usual:,.0f}. Check it."
            yield _warning(reader, index, [reader.rows[year] for year in far], words)


def _warning(reader: Reader, index: int, rows: list[Row], words: str) -> str:
    """One warning for a column, however many of its rows are in doubt."""
    table, others = reader.table, ""
    if len(rows) > 1:
        numbers = "" if table.listing else f" (row {listed(row.number for row in rows[1:])})"
        others = f" The same goes for {listed({row.year or 0 for row in rows[1:]})}{numbers}."
    accept = table.cures.on_table("accept", table.cell_names(rows, index))
    return at(table.place(rows[0], index), f"{words}{others} If nothing is wrong, {accept}.")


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


def _called(pattern: re.Pattern[str], reader: Reader, index: int, counts: ByYear) -> dict[int, str]:
    """The words that match, for each year whose remarks, footnotes or cell comments hold them."""
    table, said = reader.table, {}
    remarks, explained = table.named("remarks") if not table.listing else [], table.sheet.notes.marked
    comments = table.sheet.grid.comments
    if not (remarks or explained or comments):
        return {}
    for year in counts:
        row = reader.rows[year]
        texts = [
            *(text_of(row.cells[i]) for i in remarks),
            *(explained.get(mark, "") for mark in marks_on(table, row, index)),
            *(comments.get(each, "") for i in (table.year_column or 0, index) for each in table.addresses(row, i)),
        ]
        if word := pattern.search(" ".join(texts)):
            said[year] = word[0]
    return said


def _called_a_forecast(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    if said := _called(_SAYS_FORECAST, reader, index, counts):
        table, rows = reader.table, [reader.rows[year] for year in said]
        skip = table.cures.on_table("skip", table.cell_names(rows, index))
        words = f'this is read as a count, but a note says "{next(iter(said.values()))}". If it is no count, {skip}.'
        yield _warning(reader, index, rows, words)


def _called_incomplete(reader: Reader, index: int, counts: ByYear) -> Iterator[str]:
    table = reader.table
    if said := _called(SAYS_INCOMPLETE, reader, index, counts):
        year, row = next(iter(said)), reader.rows[next(iter(said))]
        number, marks = table.sheet.notes.parted(row.cells[index])
        cure = table.read_as(row, index, f"{number}+" + "".join(f"^{mark}" for mark in marks if mark.isalnum()))
        words = (
            f'this is read as a complete count, but a note says "{said[year]}". '
            f"If it is incomplete, write a + after it, or {cure}."
        )
        yield _warning(reader, index, [reader.rows[each] for each in said], words)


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
    for goal in stock.goals.goals:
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
