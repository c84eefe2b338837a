"""Counts that a remark, a footnote, a comment or a flag calls something less than a count."""

import re
from collections.abc import Collection, Iterator

from escgoal.data.cells.values import NO, SAYS_INCOMPLETE, YES, text_of
from escgoal.data.checks.registry import IF_RIGHT, TableRead, check, of_rows
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.annotations import marks_on
from escgoal.data.read.sources import SeriesRead
from escgoal.problems import Cure, Message, at
from escgoal.spec.stock import Recruits
from escgoal.stock import Stock

_SAYS_NO_COUNT = re.compile(r"(?i)(?<!above )(?<!below )(?<!than )(?<!the )\b(forecast|projected|preseason|do not use)")
_SAYS_CUT_SHORT = re.compile(r"(?i)^(?!.*(?:expan|estimat|interpol)).*?\b(washed out|(?:pulled|removed|ended) early)")
_USE = headers.set_of("use used usable include included keep valid")
_SKIP = headers.set_of("skip exclude excluded omit")
_OF_A_RETURN = re.compile(r"\b(brood|returns?|recruit\w*)\b", re.IGNORECASE)


def _notes(table: Table, row: Row, column: int) -> list[str]:
    """All that is said of a cell, of its year and of its row. A stock's remark is on a year only if it names it."""
    if table.listing:
        texts = (text_of(line.cells[i]) for line in row.lines for i in table.listing.named("remarks"))
        remarks = [text for text in texts if str(row.year) in text]
    else:
        remarks = [text_of(row.cells[i]) for i in table.named("remarks")]
    cells = (address for i in (table.year_column or 0, column) for address in table.addresses(row, i))
    footnotes = (table.sheet.notes.marked.get(mark, "") for mark in marks_on(table, row, column))
    return [*remarks, *footnotes, *(table.sheet.grid.comments.get(address, "") for address in cells)]


def _saying(series: SeriesRead, pattern: re.Pattern[str]) -> list[tuple[Row, str]]:
    """A note on a row is about its spawners, unless it speaks of a brood's return. Gives the words that match."""
    table, is_a_return, found = series.table, isinstance(series.keys, Recruits), []
    has_notes = (table.listing or table).named("remarks") or table.sheet.notes.marked or table.sheet.grid.comments
    for row in series.doubted if has_notes and (series.is_a_count or is_a_return) and not series.is_an_age else ():
        is_marked = is_a_return and marks_on(table, row, series.column) != row.marks
        for text in _notes(table, row, series.column):
            is_meant = is_marked or is_a_return == bool(series.spec.recruits and _OF_A_RETURN.search(text))
            if is_meant and (said := pattern.search(text)):
                found.append((row, said[1]))
                break
    return found


@check(SeriesRead)
def called_incomplete(series: SeriesRead) -> Iterator[Message]:
    if said := _saying(series, SAYS_INCOMPLETE) + _saying(series, _SAYS_CUT_SHORT):
        table, column = series.table, series.column
        rows = list({row.year: row for row, _ in said}.values())
        marked = sum((table.read_as(row, column, f"{table.text(row, column)}+") for row in rows), Cure())
        words = f'this is read as complete, but a note says "{said[0][1]}".'
        choices = {"If it is not": marked if series.is_a_count else series.skip(rows)}
        yield from of_rows(table, column, rows, words, choices)


@check(SeriesRead)
def called_no_count(series: SeriesRead) -> Iterator[Message]:
    if said := _saying(series, _SAYS_NO_COUNT):
        rows, words = [row for row, _ in said], f'this is read as a count, but a note says "{said[0][1]}".'
        yield from of_rows(series.table, series.column, rows, words, {"If it is no count": series.skip(rows)})


@check(TableRead)
def marked_not_for_use(read: TableRead) -> Iterator[Message]:
    """Under Use or the like, a year that says no, or nothing where others say yes. Under Skip, one that says yes."""
    table = read.table
    years = [(set(_years_used(stock)), draft.member.rows) for stock, draft in read.stocks]
    used = {id(row) for own, rows in years for row in rows if row.year in own}
    for column in (i for i in range(len(table.headers)) if i not in table.ignored_columns and used):
        word = "".join(headers.words(table.headers[column])[:1]).removesuffix("flag")
        answers = {id(row): text_of(row.cells[column]).casefold() for row in table.rows} if word in _USE | _SKIP else {}
        if {"", "na", *YES, *NO}.issuperset(answers.values()) and not set(YES).isdisjoint(answers.values()):
            rows = [row for row in table.rows if id(row) in used and (answers[id(row)] in YES) == (word in _SKIP)]
            if rows:
                numbers = [row.number for row in rows]
                choices = {"To leave them out": table.cures.skip_rows(numbers)}
                words = f"{table.listed([column])} marks {len(rows):,} of the years as not for use, yet they are used."
                yield at(table.place(rows[0], column), words, choices | {IF_RIGHT: table.ignoring(column)})


def _years_used(stock: Stock) -> Collection[int]:
    """In a brood table, the mark is for the fit. A brood that is not back is left out of that already."""
    return [brood.year for brood in stock.pairs] if stock.spec.recruits else stock.escapement.values
