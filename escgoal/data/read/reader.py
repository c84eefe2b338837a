"""Reads one stock's rows of a table as values by year, and enters each cell that it uses in the ledger."""

import copy
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from escgoal.data.cells import values
from escgoal.data.cells.ledger import NAME, YEAR, Entry, Fate
from escgoal.data.cells.marks import PARTIAL
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.numbers import ColumnOfNumbers, Holds, Read
from escgoal.data.read.years import rows_by_year
from escgoal.problems import Cure, Problems
from escgoal.spec.keys import Source
from escgoal.stock.series import ByYear
from escgoal.stock.streams import Filling

_YES = (*values.YES, "*", "incomplete", "minimum", "partial")
_NO = (*values.NO, "complete")
_NOT_NEEDED = Entry(Fate.PASSED_OVER, "in a year with no value for it to go with")


@dataclass(frozen=True)
class Column:
    header: str
    values: ByYear
    minimums: frozenset[int] = frozenset()
    filling: Filling = field(default_factory=Filling)


@dataclass
class Remarks:
    """What reading a stock brings up: faults, and what was assumed."""

    problems: Problems = field(default_factory=Problems)
    notes: list[str] = field(default_factory=list)


class Reader:
    """`line` keeps only the odd or the even years."""

    def __init__(self, table: Table, keys: Source, remarks: Remarks, line: str | None = None) -> None:
        self.table, self.keys, self.remarks, self.problems = table, keys, remarks, remarks.problems
        self.problems.found.extend(fault for _, fault in table.faults)
        by_year = rows_by_year(table, self.problems, combines=keys.combine is not None)
        self.years = {year: rows for year, rows in by_year.items() if not line or year % 2 == (line == "odd")}
        self.rows = {year: rows[0] for year, rows in self.years.items()}
        self._is_quiet = False
        self._numbers: dict[int, Read] = {}
        chosen = self.rows_of(self.years)
        for row in chosen:
            row.is_chosen = True
        table.record(chosen, table.year_column or 0, YEAR)
        for column in {*table.labels.values(), *map(table.column, keys.where or ())}:
            table.record(chosen, column, NAME)

    def rows_of(self, years: Collection[int]) -> list[Row]:
        return [row for year, rows in self.years.items() if year in years for row in rows]

    def quiet(self) -> "Reader":
        """A reader of the same rows that reports and records nothing, for looking at columns not asked for."""
        other = copy.copy(self)
        other.remarks = Remarks()
        other.problems, other._is_quiet = other.remarks.problems, True
        return other

    def place(self, year: int, name: str) -> str:
        return self.table.place(self.rows[year], self.table.column(name))

    def cure(self, key: str, year: int, *columns: int) -> Cure:
        """The cure that names a year's cells in skip or accept."""
        return self.table.cure(key, self.years[year], *columns)

    def column(
        self, name: str | int, role: str = "", holds: Holds = "fish", only: set[int] | None = None, by_day: bool = False
    ) -> Column:
        """The column's values. `only` passes over other years, as with dummy CVs beside missing counts.

        With `by_day` a sum is not incomplete for one row's sake, because the caller weighs the days that it lacks.
        """
        table, index = self.table, name if isinstance(name, int) else self.table.column(name)
        rows = self.rows_of(self.years if only is None else only)
        self._record(index, rows, role)
        found = ColumnOfNumbers(table, index, holds, self.keys, self.problems, self.remarks.notes).read(rows)
        by_year: dict[int, Read] = {}
        for row, number in found:
            by_year.setdefault(row.year or 0, []).append((row, number))
        minimums = {row.year or 0 for row, _ in found if holds == "fish" and PARTIAL in row.marks}
        minimums |= {row.year or 0 for row, number in found if number.minimum and not by_day}
        is_error = "SE" in role.split()
        if self.keys.combine and holds == "fish" and not is_error:
            combined = self._combined(index, by_year)
            if self.keys.combine == "sum" and not by_day:
                minimums.update(row.year or 0 for row in self.gaps(index))
        else:
            combined = {year: self._only_value(index, own) for year, own in by_year.items()}
        return Column(table.title_of(index), dict(sorted(combined.items())), frozenset(minimums & set(combined)))

    def each_number(self, index: int) -> Read:
        """A column's counts before the rows of a year are combined. Several checks ask for them."""
        if index not in self._numbers:
            column = ColumnOfNumbers(self.table, index, "fish", self.keys, Problems(), [])
            self._numbers[index] = column.read(self.rows_of(self.years))
        return self._numbers[index]

    def _record(self, index: int, rows: Sequence[Row], role: str) -> None:
        if not self._is_quiet:
            self.table.read_columns.add(index)
            self.table.record(rows, index, Entry(Fate.USED, role))
            if len(rows) < len(self.table.rows):
                self.table.record(self.rows_of(self.years), index, _NOT_NEEDED)

    def _only_value(self, index: int, found: Read) -> float:
        if others := [row for row, number in found[1:] if number.value != found[0][1].value]:
            self.problems.add(
                self.table.header_place(index),
                f'"{self.table.title_of(index)}" is not a number of fish, so the values of one year (as in row '
                f"{others[0].number}) cannot be combined.",
                {"To leave the column out": self.table.ignoring(index)},
            )
        return found[0][1].value

    def _combined(self, index: int, by_year: dict[int, Read]) -> ByYear:
        counts = {year: [number.value for _, number in found] for year, found in by_year.items()}
        header, is_sum = self.table.title_of(index), self.keys.combine == "sum"
        self.remarks.notes.append(f'Each year of "{header}" is the {"sum" if is_sum else "largest"} of its rows.')
        for year in (year for year, own in counts.items() if sum(own) < 0):
            words = f"the counts of {year} add up to fewer than none. Correct them."
            skip = self.cure("skip", year, index)
            self.problems.add(self.table.place(self.rows[year], index), words, {"To leave the year out": skip})
        return {year: float(f"{(sum if is_sum else max)(own):.14g}") for year, own in counts.items() if sum(own) >= 0}

    def gaps(self, index: int) -> Iterator[Row]:
        """The rows that a year's sum lacks. Days before the first count and after the last are not among them."""
        for rows in self.years.values():
            counted = [i for i, row in enumerate(rows) if not values.is_missing(row.cells[index])]
            are_days = any(map(values.is_date, rows[-1].cells))
            for row in (rows[counted[0] : counted[-1]] if are_days else rows) if counted else ():
                if values.is_missing(row.cells[index]) and not self.table.is_accepted(row, index):
                    yield row

    def flags(self, name: str) -> set[int]:
        """The years that a yes-or-no column marks."""
        index, marked, rows = self.table.column(name), set(), self.rows_of(self.years)
        self._record(index, rows, "whether the count is incomplete")
        for row in rows:
            text = values.text_of(row.cells[index]).casefold()
            if text in _YES:
                marked.add(row.year or 0)
            elif text not in _NO and not values.is_missing(text):
                choices = {f"For {answer}": self.table.read_as(row, index, answer) for answer in ("yes", "no")}
                self.problems.add(self.table.place(row, index), f'"{text}" is neither yes nor no.', choices)
        return marked
