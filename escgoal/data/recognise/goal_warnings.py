"""Warns of a goal that reads cleanly, though its row says more than was read or is not in its columns."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from escgoal.data.cells import values
from escgoal.data.cells.addresses import cell_name
from escgoal.data.columns.goal_words import NOT_IN_FORCE, GoalWords, goal_in_words, word_not_read
from escgoal.data.columns.goals import GoalColumns
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import at
from escgoal.spec.cures import can_be_quoted
from escgoal.spec.toml import Raw

_YEAR = r"(?<![\d,.])((?:19|20)\d\d)(?!\d|,\d)"
_A_YEAR = re.compile(_YEAR)
_SAYS_LOWER_BOUND = re.compile(r"\b(?:lb[- ]?(?:[bso]eg)?|lower[- ]bound)\b", re.IGNORECASE)
_OF_A_GOAL = re.compile(r"\b(?:goals?|[BSO]EG)\b", re.IGNORECASE)
_CHANGED = "changed|revised|adopted|established|modified|updated|lowered|raised|increased|reduced|decreased|effective"
_FIRST_YEAR = re.compile(
    rf"\b(?:prior to|before|(?:{_CHANGED})\b[^.;]*?\b(?:in|for|beginning|starting)|effective) (?:the )?{_YEAR}",
    re.IGNORECASE,
)
_LAST_YEAR = re.compile(rf"\b(?:until|through|from \d{{4}} ?(?:[-–]|to)) ?{_YEAR}", re.IGNORECASE)
# The state has managed its salmon since 1960, so a year well before that is no goal's first.
_EARLIEST_GOAL = 1950


def about_goals(table: Table, columns: GoalColumns, row: Row, goals: list[Raw]) -> list[str]:
    """At most one warning for a row. Accepting the goal's first cell, or the one in doubt, settles it."""
    doubts = () if table.is_accepted(row, columns.own[0]) else _GoalRow(table, columns, row, goals).doubts()
    for column, words in doubts:
        if not table.is_accepted(row, column):
            accept = table.cures.on_table("accept", table.cell_names([row], columns.own[0]))
            return [at(table.place(row, column), f"{words}; if it is right, {accept}.")]
    return []


@dataclass(frozen=True)
class _GoalRow:
    table: Table
    columns: GoalColumns
    row: Row
    goals: list[Raw]

    def doubts(self) -> Iterator[tuple[int, str]]:
        """Each has its column, and words that end in a cure."""
        for column, word in self._words_not_read():
            words = f'the goal is read as it stands, with no regard to "{word}". Its years, line and units each need'
            skip = self.table.cell_cures([self.row], *self.columns.own).skip
            yield column, f"{words} a column. To leave it out, {skip}"
        if len(self.goals) == 1:
            yield from self._lower_bound_with_an_upper(self.goals[0])
            yield from self._range_beside_bounds()
        if len(self.goals) == 1 and self.table.year_column is None:
            yield from self._count_for_its_first_year(self.goals[0])
            yield from self._dated_by_a_note(self.goals[0])

    def _text(self, column: int) -> str:
        return "" if values.is_missing(self.row.cells[column]) else self.table.text(self.row, column) or ""

    def _words_not_read(self) -> Iterator[tuple[int, str]]:
        """In the goal's own cells; and in a row for a stock, any remark or heading that says it is not in force."""
        table, row = self.table, self.row
        for column in (i for i in self.columns.own if isinstance(row.cells[i], str)):
            text = self._text(column)
            year = _A_YEAR.search(text) if column == self.columns.details.get("type") else None
            if word := (year and year[0]) or word_not_read(text):
                yield column, word
        if table.year_column is None:
            for column in (*table.named("remarks"), *table.named("area")):
                if said := NOT_IN_FORCE.search(values.text_of(row.cells[column])):
                    yield column, said[0]

    def _lower_bound_with_an_upper(self, goal: Raw) -> Iterator[tuple[int, str]]:
        saying = [i for i in self.columns.own if _SAYS_LOWER_BOUND.search(self._text(i))]
        if saying and "upper" in goal:
            parts = next(parts for parts in self.columns.bounds.values() if any(map(self._text, parts.values())))
            if "upper" in parts and self._text(parts["upper"]):
                cure = self.table.cell_cures([self.row], parts["upper"]).skip
            else:
                column = next(i for i in parts.values() if self._text(i))
                cure = self.table.read_as(self.row, column, _without_upper(self._text(column)))
            words = f"this says lower-bound, but is read with its upper bound of {goal['upper']:,.10g}."
            yield saying[0], f"{words} To drop that, {cure}"

    def _range_beside_bounds(self) -> Iterator[tuple[int, str]]:
        """Where a row has both, its column of lower bounds is read."""
        for parts in self.columns.bounds.values():
            said = [
                goal_in_words(self._text(parts[part])) if part in parts else None
                for part in ("range", "lower", "upper")
            ]
            whole, lower, upper = said
            if whole and lower and not _same_bounds(whole, lower, upper):
                bounds = self.table.cell_cures([self.row], *(parts[part] for part in parts if part != "range"))
                words = f'"{self._text(parts["range"])}" is not the goal that is read from the columns of bounds.'
                yield parts["range"], f"{words} To read it instead, {bounds.skip}"

    def _count_for_its_first_year(self, goal: Raw) -> Iterator[tuple[int, str]]:
        """Where a row's cell for the goal's year was left out, each count stands a column too far to the left."""
        table, row, column = self.table, self.row, self.columns.details.get("since")
        if column is None or "since" not in goal:
            return
        dated = {i: year for i, name in enumerate(table.headers) if i > column and (year := values.year_of(name))}
        last = max(dated, default=column)
        is_cut_short = bool(dated) and row.cells[last] == "" and self._others_fill(last)
        is_unlikely = goal["since"] < _EARLIEST_GOAL or (is_cut_short and goal["since"] > max(dated.values()))
        if is_unlikely or (is_cut_short and len(table.sheet.grid.rows[row.index]) <= last):
            words = f"{goal['since']} is read as the goal's first year, but may be a count."
            if moved := self._moved_right(column, last):
                yield column, f"{words} To move the row's counts one year on, {moved}"
            else:
                yield column, f"{words} To leave it out, {table.cell_cures([row], column).skip}"

    def _others_fill(self, column: int) -> bool:
        def find() -> int:
            return sum(row.cells[column] == "" for row in self.table.rows)

        return len(self.table.rows) > 1 and self.table.once(("empty cells", column), find) == 1

    def _moved_right(self, first: int, last: int) -> str | None:
        table, row = self.table, self.row
        texts = [values.text_of(cell) for cell in row.cells[first:last]]
        if not texts or row.cells[last] != "" or not all(map(can_be_quoted, texts)):
            return None
        cures = (table.read_as(row, column, text or "NA") for column, text in enumerate(texts, first + 1))
        return " ".join([table.cell_cures([row], first).skip, *cures])

    def _dated_by_a_note(self, goal: Raw) -> Iterator[tuple[int, str]]:
        """The years before a change that only a note tells of would be judged on today's goal."""
        for column, note in self._notes():
            first, last = _FIRST_YEAR.search(note), _LAST_YEAR.search(note)
            year = int(first[1]) if first else last and int(last[1]) + 1
            if year and _OF_A_GOAL.search(note) and self._judges_years_before(goal, year):
                said = (first or last or [""])[0]
                words = f'a note on the goal says "{said}", but earlier years are judged on this goal too.'
                yield column, f"{words} To begin it in {year}, {self._beginning(year)}"

    def _judges_years_before(self, goal: Raw, year: int) -> bool:
        """A goal that the Board adopts in winter may be dated a year before its first run."""
        years = [each for name in self.table.headers if (each := values.year_of(name))]
        begins = max(goal.get("since", 0) + 1, min(years, default=0))
        return begins < year <= min(goal.get("until", year), max(years, default=year) + 1)

    def _notes(self) -> Iterator[tuple[int, str]]:
        table, notes = self.table, self.table.sheet.notes
        for column in (*self.columns.all, *table.labels.values()):
            for note in notes.explained(notes.parted(self.row.cells[column])[1]):
                yield column, note.text
        yield from ((column, self._text(column)) for column in table.named("remarks"))

    def _beginning(self, year: int) -> str:
        """A table with no column for the year is given one, after its last."""
        table, row = self.table, self.row
        if "since" in self.columns.details:
            return table.read_as(row, self.columns.details["since"], str(year))
        column = max(map(len, table.sheet.grid.rows))
        return f"{table.headed(column, 'Initial year')} {table.cures.read_as(cell_name((row.index, column)), year)}"


def _same_bounds(whole: GoalWords, lower: GoalWords, upper: GoalWords | None) -> bool:
    """In whatever units each is written. One number between the bounds is the goal's point estimate."""
    if whole.upper is None:
        return lower.lower <= whole.lower <= (upper or lower).lower or whole.in_fish
    scale = whole.lower / lower.lower if lower.lower and whole.in_fish else 1
    return math.isclose(whole.lower, lower.lower * scale) and math.isclose(whole.upper, (upper or lower).lower * scale)


def _without_upper(text: str) -> str:
    """From "LB SEG 1,000-2,000". A scale after the upper bound was the lower's too."""
    return re.sub(r"(?<=\w) ?(?:[-–—−]+|to|and) ?\d[\d,.]*", "", text, count=1)
