"""Fetches the series that a stock file names, and keeps a record of how each was read."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from escgoal import files
from escgoal.data.cells import values
from escgoal.data.layouts.table import Row, Table
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.read.days import daily_rows, read_seasons
from escgoal.data.read.draft import Draft
from escgoal.data.read.numbers import Holds
from escgoal.data.read.reader import Column, Reader, Remarks
from escgoal.problems import Cure, InputError, at, listed
from escgoal.spec.keys import CELL_KEYS, Measured, Source
from escgoal.spec.stock import Escapement, Index, Inriver, StockFile
from escgoal.stock.series import ByYear, Series
from escgoal.stock.stock import Reading
from escgoal.stock.streams import Filling

_IMPLAUSIBLE_CV = 10


@dataclass(frozen=True)
class SeriesRead:
    """One column as it was read, for the checks. `values` are those of the years that count as complete."""

    spec: StockFile
    keys: Source
    reader: Reader
    column: int
    values: ByYear
    filling: Filling = field(default_factory=Filling)
    is_an_age: bool = False

    @property
    def table(self) -> Table:
        return self.reader.table

    @property
    def is_a_count(self) -> bool:
        """As against a harvest, a run or a return."""
        return isinstance(self.keys, Escapement | Index | Inriver)

    @cached_property
    def doubted(self) -> list[Row]:
        """The first row of each year that the user has not vouched for."""
        rows, accepted = map(self.reader.rows.__getitem__, self.values), self.table.sheet.ledger.accepted
        return [row for row in rows if not (accepted and self.table.is_accepted(row, self.column))]

    def skip(self, rows: list[Row]) -> Cure:
        return self.table.cure("skip", self.reader.rows_of([row.year or 0 for row in rows]), self.column)


class Sources:
    """`counts` are the columns of escapements and indices, whose notes are kept for the documents.

    `streams_lacking` has the years in which each stream's count is missing from a sum.
    """

    def __init__(self, spec: StockFile, draft: Draft, workbooks: Workbooks, line: str | None) -> None:
        self.spec, self.workbooks, self.line = spec, workbooks, line
        self.origin, self.cures, self._tables_read = draft.origin, draft.cures, draft.tables_read
        self._folder = draft.folder or draft.origin.parent
        self.remarks = Remarks()
        self.problems, self.notes = self.remarks.problems, self.remarks.notes
        self.series_read: list[SeriesRead] = []
        self.streams_lacking: dict[str, list[int]] = {}
        self.readings: list[Reading] = []
        self.inputs: dict[str, Path] = {}
        self.listed: set[int] = set()
        self.counts: list[tuple[Table, int, list[Row]]] = []
        self._readers: dict[str, Reader] = {}

    def path(self, name: str) -> Path:
        path = self.inputs.setdefault(name, files.beside(self._folder, name))
        self.workbooks.opened.add(path)
        return path

    def section(self, keys: Source) -> str:
        """Where these keys are in the stock file, as --set would reach them."""
        return self._sections.get(id(keys), "")

    @cached_property
    def _sections(self) -> dict[int, str]:
        return dict(_sections_of(self.spec, ""))

    def table(self, *sources: Source) -> tuple[Table, Source]:
        """The table that the first source names, and its keys. One that names its own file inherits nothing else."""
        chain: list[Source] = []
        for source in (*sources, self.spec):
            chain.append(source)
            if source.file and source.file != self.spec.file:
                break
        keys = _merged(chain)
        if not keys.file:
            raise InputError(f'{self.origin}: no table is named. Add file = "..." at the top.')
        own = next((each for each in chain if each is not self.spec and _names_a_table(each, self.spec)), None)
        cures = replace(self.cures, section=self.section(own)) if own else self.cures
        return self.workbooks.table(self.path(keys.file), keys, cures), keys

    def reader(self, *sources: Source, both_lines: bool = False) -> Reader:
        table, keys = self.table(*sources)
        line = None if both_lines else self.line
        identity = repr((keys, line))
        if identity not in self._readers:
            self._readers[identity] = Reader(table.where(keys.where or {}), keys, self.remarks, line)
            self._tables_read.append(self._readers[identity].table)
            if table.passed:
                self.notes.append(f"{table.label}: passed over as totals: row {listed(table.passed)}.")
        return self._readers[identity]

    def column(
        self, role: str, reader: Reader, name: str, holds: Holds = "fish", only: set[int] | None = None
    ) -> ByYear:
        column = reader.column(name, role, holds, only)
        self.record(role, reader, column.header, column.values)
        return column.values

    def record(self, role: str, reader: Reader, header: str, read: Collection[int]) -> None:
        """`read` is the values by year, or only the years."""
        by_year = read if isinstance(read, dict) else {}
        self.readings.append(Reading(role, reader.table.label, header, tuple(sorted(read)), by_year))

    def unread(self) -> dict[str, list[str]]:
        """Each table's columns of numbers that this stock does not use."""
        read = {(reading.table, reading.column) for reading in self.readings}
        return {
            table.label: [
                table.title_of(i)
                for i in table.number_columns
                if (table.label, table.title_of(i)) not in read and i not in table.read_columns
            ]
            for table in (reader.table for reader in self._readers.values())
        }

    def series(self, role: str, keys: Measured, *parents: Source, holds: Holds = "fish") -> Series:
        """A measured series with its errors. After a fault it is empty, and the fault is in `problems`."""
        with self.problems.gathered():
            if not keys.column:
                raise InputError(f'{self.origin}: {role} names no column. Add column = "...".')
            reader = self.reader(keys, *parents)
            return self.measured(
                role, keys, reader, self.checked(role, keys, reader, reader.table.column(keys.column), holds)
            )
        return Series()

    def checked(self, role: str, keys: Measured, reader: Reader, index: int, holds: Holds = "fish") -> Column:
        """A column less its omitted years, with those marked incomplete among its minimums."""
        marked = getattr(keys, "incomplete", None) or []
        incomplete = reader.flags(marked) if isinstance(marked, str) else set(marked)
        if isinstance(keys, Escapement | Index | Inriver):
            column = self._counted(role, keys, reader, index, {*keys.omit, *incomplete})
            self.listed.update(reader.rows)
            self.counts.append((reader.table, index, list(reader.rows.values())))
        else:
            column = reader.column(index, role, holds)
        counts = {year: value for year, value in column.values.items() if year not in keys.omit}
        incomplete |= column.minimums
        if isinstance(marked, str):
            self.record(f"{role}: incomplete years", reader, marked, incomplete & set(counts))
        if holds == "fish":
            complete = {year: value for year, value in counts.items() if year not in incomplete}
            self.series_read.append(SeriesRead(self.spec, keys, reader, index, complete, column.filling))
        self.record(role, reader, column.header, counts)
        return replace(column, values=counts, minimums=frozenset(incomplete))

    def _counted(self, role: str, keys: Measured, reader: Reader, index: int, left_alone: set[int]) -> Column:
        fill = keys.fill_days if isinstance(keys, Escapement) and not keys.streams else None
        if reader.keys.combine == "sum" and (days := daily_rows(reader)):
            return read_seasons(reader, index, role, days, left_alone, fill)
        if fill:
            needs = 'combine = "sum", and a row for each day with its date'
            without = self.cures.set("escapement.fill_days", "false")
            raise InputError(at(reader.table.sheet.place(), f"fill_days needs {needs}.", {"To go without it": without}))
        return reader.column(index, role)

    def measured(self, role: str, keys: Measured, reader: Reader, column: Column) -> Series:
        complete = {year: value for year, value in column.values.items() if year not in column.minimums}
        minimums = {year: value for year, value in column.values.items() if year in column.minimums}
        return Series(complete, self.errors(role, keys, reader, complete), minimums)

    def errors(self, role: str, keys: Measured, reader: Reader, estimates: ByYear) -> ByYear:
        years = {year for year, value in estimates.items() if value > 0}
        given = keys.cv if keys.cv is not None else keys.se
        errors: ByYear = {}
        if isinstance(given, str) and (number := values.number_of(given)) and number.percent and keys.cv:
            given = number.value / 100
        if isinstance(given, str):
            kind = "CV" if keys.cv is not None else "SE"
            errors = self.column(f"{role}: {kind}", reader, given, "cv" if kind == "CV" else "fish", years)
        elif given is not None:
            errors = dict.fromkeys(years, given)
        if keys.se is not None:
            errors = {year: se / estimates[year] for year, se in errors.items()}
            for year in [year for year, cv in errors.items() if cv > _IMPLAUSIBLE_CV]:
                fault = f"the standard error for {year} is {errors[year]:,.0f} times its estimate. Check its units"
                if isinstance(keys.se, str):
                    skip = reader.cure("skip", year, reader.table.column(keys.se))
                    self.problems.add(reader.place(year, keys.se), f"{fault}.", {"To leave it out": skip})
                else:
                    self.problems.add(f"{self.origin}, {role}", f"{fault}.")
        return (dict.fromkeys(years, keys.default_cv) if keys.default_cv else {}) | errors


def _names_a_table(keys: Source, top: Source) -> bool:
    return any(keys.table_key(key) not in (None, top.table_key(key)) for key in ("file", "sheet", "range"))


def _merged(chain: list[Source]) -> Source:
    """The first value of each key. Lists of cells add up instead, but only among sources on the same sheet."""
    merged: dict[str, Any] = {
        key: next((value for source in chain if (value := source.table_key(key)) is not None), None)
        for key in Source.model_fields
    }
    named = next((i for i, source in enumerate(chain) if source.sheet not in (None, chain[-1].sheet)), len(chain))
    for key in CELL_KEYS:
        given = [value for source in chain[: named + 1] if (value := source.table_key(key)) is not None]
        if key == "range" or len(given) < 2:
            merged[key] = next(iter(given), None)
        elif key == "read_as":
            merged[key] = {cell: text for each in reversed(given) for cell, text in each.items()}
        else:
            merged[key] = [cells for each in given for cells in each]
    for key in ("missing", "quiet"):
        merged[key] = [each for source in chain for each in source.table_key(key) or ()] or None
    if _names_a_table(chain[0], chain[-1]):
        merged["ignore"] = chain[0].ignore
    return Source.model_construct(**merged)


def _sections_of(keys: object, path: str) -> Iterator[tuple[int, str]]:
    if isinstance(keys, list):
        for number, entry in enumerate(keys, 1):
            yield from _sections_of(entry, f"{path}.{number}")
    elif isinstance(keys, BaseModel):
        yield id(keys), path.removeprefix(".")
        for name, value in keys:
            yield from _sections_of(value, f"{path}.{name}")
