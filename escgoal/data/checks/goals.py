"""Goals that read cleanly, though their rows say more than was read, or their counts are of another size."""

import re
from collections.abc import Iterator
from statistics import median

from escgoal.data.cells import values
from escgoal.data.checks.registry import IF_RIGHT, StockRead, TableRead, check
from escgoal.data.columns.goal_words import NOT_IN_FORCE, word_not_read
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import Choices, Message, at
from escgoal.spec.toml import Raw

_YEAR = r"(?<![\d,.])((?:19|20)\d\d)(?!\d|,\d)"
_A_YEAR = re.compile(_YEAR)
_OF_A_GOAL = re.compile(r"\b(?:goals?|[BSO]EG)\b", re.IGNORECASE)
_CHANGED = "changed|revised|adopted|established|modified|updated|lowered|raised|increased|reduced|decreased|effective"
_FIRST_YEAR = re.compile(
    rf"\b(?:prior to|before|(?:{_CHANGED})\b[^.;]*?\b(?:in|for|beginning|starting)|effective) (?:the )?{_YEAR}",
    re.IGNORECASE,
)
_LAST_YEAR = re.compile(rf"\b(?:until|through|from \d{{4}} ?(?:[-–]|to)) ?{_YEAR}", re.IGNORECASE)
_FAR_OFF = 50


def _goals(read: TableRead) -> Iterator[tuple[Row, Raw]]:
    """Each row with its first goal, unless the user has vouched for some cell of that."""
    own = goal_columns(read.table).all if read.table.goals_read else []
    for row, goals in read.table.goals_read:
        if goals and not any(read.table.is_accepted(row, i) for i in own):
            yield row, goals[0]


def _text(table: Table, row: Row, column: int) -> str:
    return "" if values.is_missing(row.cells[column]) else table.text(row, column) or ""


def _warning(table: Table, row: Row, column: int, words: str, choices: Choices) -> Message:
    accept = table.cure("accept", [row], goal_columns(table).own[0])
    return at(table.place(row, column), words, {**choices, IF_RIGHT: accept})


@check(TableRead)
def words_not_read(read: TableRead) -> Iterator[Message]:
    """In the goal's own cells; and in a row for a stock, any remark or heading that says it is not in force."""
    table = read.table
    for row, _ in _goals(read):
        columns, found = goal_columns(table), []
        for column in (i for i in columns.own if isinstance(row.cells[i], str)):
            year = _A_YEAR.search(_text(table, row, column)) if column == columns.details.get("type") else None
            found.append((column, (year and year[0]) or word_not_read(_text(table, row, column))))
        for column in (*table.named("remarks"), *table.named("area")) if table.year_column is None else ():
            found.append((column, (said := NOT_IN_FORCE.search(values.text_of(row.cells[column]))) and said[0]))
        for column, word in [each for each in found if each[1]][:1]:
            words = f'the goal is read with no regard to "{word}". Its years, line and units each need a column.'
            yield _warning(table, row, column, words, {"To leave it out": table.cure("skip", [row], *columns.own)})


@check(TableRead)
def dated_by_a_note(read: TableRead) -> Iterator[Message]:
    """The years before a change that only a note tells of would be judged on today's goal."""
    table = read.table
    dated = goal_columns(table).details.get("since")
    years = [year for name in table.headers if (year := values.year_of(name))]
    for row, goal in _goals(read) if table.year_column is None else ():
        # A goal that the Board adopts in winter may be dated a year before its first run.
        begins = max(goal.get("since", 0) + 1, min(years, default=0))
        for column, note in _notes(table, row):
            first, last = _FIRST_YEAR.search(note), _LAST_YEAR.search(note)
            year = int(first[1]) if first else last and int(last[1]) + 1
            if (
                year
                and _OF_A_GOAL.search(note)
                and begins < year <= min(goal.get("until", year), max(years, default=year) + 1)
            ):
                since = None if dated is None else table.read_as(row, dated, year)
                words = f'a note on the goal says "{(first or last or [""])[0]}", but no column gives that year.'
                yield _warning(table, row, column, words, {f"To begin it in {year}": since})
                break


def _notes(table: Table, row: Row) -> Iterator[tuple[int, str]]:
    notes = table.sheet.notes
    for column in (*goal_columns(table).all, *table.labels.values()):
        yield from ((column, note.text) for note in notes.explained(notes.parted(row.cells[column])[1]))
    yield from ((column, _text(table, row, column)) for column in table.named("remarks"))


@check(StockRead)
def far_from_counts(read: StockRead) -> Iterator[Message]:
    for goal in (goal for goal in read.stock.goals.goals if goal.lower):
        counts = [count for year, count in read.stock.counts(goal.units).positive.items() if goal.covers(year)]
        if (goal.upper or 0) > _FAR_OFF * goal.lower:
            yield at(read.place, f"the upper bound of {goal.upper:,.10g} is far from the lower. Check both.")
        elif counts and not 1 / _FAR_OFF < goal.lower / median(counts) < _FAR_OFF:
            words = f"the lower bound of {goal.lower:,.10g} is far from the usual count of {median(counts):,.0f}."
            yield at(read.place, f"{words} Check that both are in single fish.")


@check(StockRead)
def given_twice(read: StockRead) -> Iterator[Message]:
    if read.draft.has_goals_twice:
        yield at(read.place, f"the goals in {read.draft.goal_lines[0][0].label} replace those given here.")
