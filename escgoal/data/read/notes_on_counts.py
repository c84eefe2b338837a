"""Warns of a count that a remark, a footnote or a cell's comment calls something less than a count."""

import re
from collections.abc import Iterable, Iterator

from escgoal.data.cells.values import SAYS_INCOMPLETE, text_of
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.annotations import marks_on
from escgoal.data.read.reader import Reader
from escgoal.stock.series import ByYear

_SAYS_FORECAST = re.compile(
    r"(?<!above )(?<!below )(?<!than )(?<!the )\b(forecast(?:ed)?|project(?:ed|ion)|predicted|preseason)\b",
    re.IGNORECASE,
)
_SAYS_NOT_COUNTED = re.compile(
    r"\b(?:no (?:survey|count|weir|data)s?|not (?:operated|surveyed|counted|flown)|did not (?:operate|run))\b",
    re.IGNORECASE,
)
# These cast doubt on any count, but only where a note opens with them: others may be about a few days of it.
_OPENS_WITH_DOUBT = re.compile(
    r"^(?:no (?:survey|count)s?(?=\W*$|[;,.])|do not use|don't use|placeholder|(?:\d+-year )?average (?:of|used))",
    re.IGNORECASE,
)
_SAYS_CUT_SHORT = re.compile(
    r"^(?!.*(?:expan|estimat|interpolat|adjust)).*?\b(washed out|(?:pulled|removed|ended) early)", re.IGNORECASE
)
_DOUBTS = (SAYS_INCOMPLETE, _SAYS_FORECAST, _SAYS_NOT_COUNTED, _OPENS_WITH_DOUBT, _SAYS_CUT_SHORT)
_OF_A_RETURN = re.compile(r"\b(brood|returns?|recruit\w*)\b", re.IGNORECASE)


def called_less_than_a_count(reader: Reader, index: int, counts: ByYear, *, has_returns: bool) -> Iterator[str]:
    """Of spawners. Beside total returns, a note that speaks of the brood's return does not make them incomplete."""
    notes = {year: _notes(reader.table, reader.rows[year], index) for year in _annotated(reader.table, counts)}
    of_spawners = {
        year: [text for text in texts if not (has_returns and _OF_A_RETURN.search(text))]
        for year, texts in notes.items()
    }
    if said := _saying(_SAYS_CUT_SHORT, of_spawners) | _saying(SAYS_INCOMPLETE, of_spawners):
        yield _called_incomplete(reader, index, said)
    of_zeros = {year: texts for year, texts in notes.items() if not counts[year]}
    said = _saying(_SAYS_NOT_COUNTED, of_zeros) | _saying(_OPENS_WITH_DOUBT, notes) | _saying(_SAYS_FORECAST, notes)
    if said:
        yield _called_no_count(reader, index, said)


def _called_incomplete(reader: Reader, index: int, said: dict[int, str]) -> str:
    table, rows = reader.table, [reader.rows[year] for year in said]
    number, marks = table.sheet.notes.parted(rows[0].cells[index])
    cure = table.read_as(rows[0], index, f"{number}+" + "".join(f"^{mark}" for mark in marks if mark.isalnum()))
    words = (
        f'this is read as a complete count, but a note says "{next(iter(said.values()))}". '
        f"If it is incomplete, write a + after it, or {cure}."
    )
    return reader.warning(index, rows, words)


def _called_no_count(reader: Reader, index: int, said: dict[int, str]) -> str:
    table, rows = reader.table, [reader.rows[year] for year in said]
    skip = table.cures.on_table("skip", table.cell_names(rows, index))
    words = f'this is read as a count, but a note says "{next(iter(said.values()))}". If it is no count, {skip}.'
    return reader.warning(index, rows, words)


def called_partial(reader: Reader, index: int, counts: ByYear, *, is_return: bool) -> Iterator[str]:
    """Of a harvest, a run or a return, by the cell's own notes; and of a return, by any that speaks of one."""
    table, notes = reader.table, {}
    for year in _annotated(table, counts):
        row = reader.rows[year]
        of_the_row = filter(_OF_A_RETURN.search, _notes(table, row, index)) if is_return else ()
        own_marks = set(marks_on(table, row, index)) - set(row.marks)
        notes[year] = [*of_the_row, *_footnotes(table, own_marks), *_comments(table, row, index)]
    if said := _saying(SAYS_INCOMPLETE, notes):
        rows = [reader.rows[year] for year in said]
        skip = table.cures.on_table("skip", table.cell_names(rows, index))
        words = f'this is read as complete, but a note says "{next(iter(said.values()))}". To leave it out, {skip}.'
        yield reader.warning(index, rows, words)


def _annotated(table: Table, counts: ByYear) -> list[int]:
    """No year, where the sheet has no notes of any kind."""
    has_remarks = _remark_columns(table) or (table.listing and table.listing.named("remarks"))
    return list(counts) if has_remarks or table.sheet.notes.marked or table.sheet.grid.comments else []


def _remark_columns(table: Table) -> list[int]:
    """The columns of words in which some cell could call a count into doubt."""

    def could_doubt(column: int) -> bool:
        texts = map(text_of, {row.cells[column] for row in table.whole.rows})
        return any(doubt.search(text) for text in texts for doubt in _DOUBTS)

    def find() -> list[int]:
        others = {table.year_column, *table.labels.values(), *table.whole.number_columns}
        others.update(goal_columns(table).all, *(table.named(role) for role in headers.ENTRIES))
        of_words = {*table.named("remarks"), *(i for i in range(len(table.headers)) if i not in others)}
        return sorted(filter(could_doubt, of_words))

    return [] if table.listing else table.whole.once("remark columns", find)


def _notes(table: Table, row: Row, index: int) -> list[str]:
    """All that is said of a cell, of its year and of its row."""
    return [
        *(text_of(row.cells[i]) for i in _remark_columns(table)),
        *_footnotes(table, marks_on(table, row, index)),
        *_comments(table, row, table.year_column or 0),
        *_comments(table, row, index),
        *(text for text in _on_the_stock(table, row) if str(row.year) in text),
    ]


def _on_the_stock(table: Table, row: Row) -> Iterator[str]:
    """Where the years run across, the remarks in a stock's row and the footnotes on its name."""
    if not (listing := table.listing):
        return
    for line in row.lines:
        yield from (text_of(line.cells[i]) for i in listing.named("remarks"))
        if "stock" in listing.labels:
            yield from _footnotes(table, table.sheet.notes.parted(line.cells[listing.labels["stock"]])[1])


def _footnotes(table: Table, marks: Iterable[str]) -> list[str]:
    return [table.sheet.notes.marked.get(mark, "") for mark in marks]


def _comments(table: Table, row: Row, column: int) -> list[str]:
    return [table.sheet.grid.comments.get(address, "") for address in table.addresses(row, column)]


def _saying(pattern: re.Pattern[str], notes: dict[int, list[str]]) -> dict[int, str]:
    """The words that match, or their group if the pattern has one, for each year whose notes hold them."""
    found = {year: next(filter(None, map(pattern.search, texts)), None) for year, texts in notes.items()}
    return {year: said[1 if pattern.groups else 0] for year, said in found.items() if said}
