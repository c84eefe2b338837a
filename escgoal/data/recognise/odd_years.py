"""Warns of years that the table itself sets apart from the others, in ways that no key of a stock takes up."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from escgoal.data.cells.values import NO, YES, text_of
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row
from escgoal.data.recognise.columns import Columns
from escgoal.problems import at, listed, quoted

_FLAGS = frozenset({"use", "used", "useflag", "usable", "include", "included", "exclude", "excluded", "omit", "keep"})
_FLAGS |= {"valid", "complete"}
_ANSWERS = frozenset({"", *YES, *NO})
_SURVEYS = frozenset({"aerial", "foot", "helicopter", "peak", "index"})
# A survey sees a part of the fish, so counts this many times smaller have not been expanded.
_NOT_EXPANDED = 2
_FEWEST_OF_A_METHOD = 3
# Smaller counts repeat by chance, and round ones by estimation.
_FEWEST_FISH_COPIED, _ROUND = 100, 100
_FEWEST_STOCKS_COPIED = 3


def about_years(columns: Columns, escapement: int | None) -> Iterator[str]:
    if columns.table.listing:
        if escapement is not None:
            yield from _copied_year(columns, escapement)
        return
    yield from _flagged(columns)
    if "stock" not in columns.table.labels:
        yield from _copied(columns)
        if escapement is not None:
            yield from _surveys_among_counts(columns, escapement)


def _flagged(columns: Columns) -> Iterator[str]:
    table = columns.table
    for column, header in enumerate(table.headers):
        is_a_flag = _FLAGS.intersection(headers.words(header)[:1]) and column not in table.ignored_columns
        answers = Counter(text_of(row.cells[column]) for row in table.rows) if is_a_flag else Counter()
        if len(answers) > 1 and _ANSWERS.issuperset(map(str.casefold, answers)):
            columns.set_aside([column], "marks on some years")
            usual, name = answers.most_common(1)[0][0], table.name(column)
            keep, ignore = table.cures.on_table("where", {name: usual}), table.cures.on_table("ignore", name)
            words = (
                f"{columns.listed([column])} marks some years, but every year is used. To keep only those that say "
                f"{quoted([usual]) if usual else 'nothing'}, {keep}; to use them all, {ignore}."
            )
            yield at(table.header_place(column), words)


def _copied(columns: Columns) -> Iterator[str]:
    table, value = columns.table, columns.sums.value
    of_fish = [i for i in table.number_columns if headers.quantity(columns.header(i))]
    if len(of_fish) < 2:
        return
    for above, row in pairwise(table.rows):
        counts = [value(row, i) or 0 for i in of_fish]
        are_exact = all(count >= _FEWEST_FISH_COPIED for count in counts) and any(count % _ROUND for count in counts)
        is_same = row.year != above.year and counts == [value(above, i) for i in of_fish]
        if are_exact and is_same and not table.is_accepted(row, of_fish[0]):
            accept = table.cures.on_table("accept", str(row.number))
            yield at(
                table.sheet.place(row.index), f"the counts are those of the row above. If that is right, {accept}."
            )
            return


def _copied_year(columns: Columns, escapement: int) -> Iterator[str]:
    """Where the years run across, a new year's column is often begun as a copy of the last."""
    table = columns.table
    by_year: dict[int, list[Row]] = {}
    for row in table.rows:
        if (columns.sums.value(row, escapement) or 0) >= _FEWEST_FISH_COPIED:
            by_year.setdefault(row.year or 0, []).append(row)
    for before, year in pairwise(sorted(by_year)):
        earlier, rows = ([row.cells[escapement] for row in by_year[each]] for each in (before, year))
        first = by_year[year][0]
        if earlier == rows and len(set(rows)) >= _FEWEST_STOCKS_COPIED and not table.is_accepted(first, escapement):
            cells = table.cell_names(by_year[year], escapement)
            skip, accept = (table.cures.on_table(key, cells) for key in ("skip", "accept"))
            words = (
                f"the counts of {year} are those of {before}. To leave them out, {skip}; if they are right, {accept}."
            )
            yield at(table.place(first, escapement), words)
            return


def _surveys_among_counts(columns: Columns, escapement: int) -> Iterator[str]:
    table = columns.table
    for column in (i for i in table.named("method") if i not in table.ignored_columns):
        surveyed: dict[int, float] = {}
        counted: dict[int, float] = {}
        for row in table.rows:
            method = text_of(row.cells[column])
            if (count := columns.sums.value(row, escapement)) and method:
                is_survey = _SURVEYS.intersection(headers.words(method)) and "expand" not in method.casefold()
                (surveyed if is_survey else counted)[row.year or 0] = count
        are_enough = min(len(surveyed), len(counted)) >= _FEWEST_OF_A_METHOD
        if are_enough and median(counted.values()) > _NOT_EXPANDED * median(surveyed.values()):
            omit = table.cures.on_table(
                "skip", table.cell_names((r for r in table.rows if r.year in surveyed), escapement)
            )
            words = (
                f"the surveys of {listed(surveyed)} are read as the same series as the other counts, but are far "
                f"smaller. To leave them out, {omit}; if they are comparable, "
                f"{table.cures.on_table('ignore', table.name(column))}."
            )
            yield at(table.header_place(column), words)
