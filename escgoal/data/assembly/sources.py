"""Fetches the series that a stock file names, and keeps a record of how each was read."""

from collections.abc import Iterable
from pathlib import Path

from escgoal.data import doubts, files
from escgoal.data.problems import InputError, Problems, listed
from escgoal.data.spec.keys import Measured, Source
from escgoal.data.spec.stock import StockFile
from escgoal.data.stock.series import ByYear, Series
from escgoal.data.stock.stock import Reading
from escgoal.data.tables import cells
from escgoal.data.tables.columns import Holds, Reader
from escgoal.data.tables.library import Library

_IMPLAUSIBLE_CV = 10


class Sources:
    def __init__(self, spec: StockFile, origin: Path, library: Library, line: str | None) -> None:
        self.spec, self.origin, self.library, self.line = spec, origin, library, line
        self.problems = Problems()
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.readings: list[Reading] = []
        self.inputs: dict[str, Path] = {}
        self.listed: set[int] = set()
        self._readers: dict[str, Reader] = {}

    def path(self, name: str) -> Path:
        self.library.opened.add(files.beside(self.origin.parent, name))
        return self.inputs.setdefault(name, files.beside(self.origin.parent, name))

    def reader(self, *sources: Source) -> Reader:
        """The table that the first source names. A source that names its own file inherits nothing else."""
        chain: list[Source] = []
        for source in (*sources, self.spec):
            chain.append(source)
            if source.file and source.file != self.spec.file:
                break
        merged = {
            key: next((value for source in chain if (value := getattr(source, key)) is not None), None)
            for key in Source.model_fields
        }
        identity = repr(merged)
        if identity not in self._readers:
            self._readers[identity] = self._open(Source.model_construct(**merged))
        return self._readers[identity]

    def _open(self, source: Source) -> Reader:
        if not source.file:
            raise InputError(f'{self.origin}: no table is named. Add file = "..." at the top.')
        table = self.library.table(self.path(source.file), source.sheet, source.year)
        reader = Reader(table.where(source.where or {}), self.problems, self.notes, source.multiplier, source.decimal)
        if self.line:
            reader.rows = {year: row for year, row in reader.rows.items() if year % 2 == (self.line == "odd")}
        if table.skipped:
            self.notes.append(f"{table.label}: passed over as totals or notes: row {listed(table.skipped)}.")
        return reader

    def column(
        self, role: str, reader: Reader, name: str, holds: Holds = "fish", only: set[int] | None = None
    ) -> ByYear:
        column = reader.column(name, holds, only)
        self.record(role, reader, column.header, column.values)
        return column.values

    def record(self, role: str, reader: Reader, header: str, years: Iterable[int]) -> None:
        self.readings.append(Reading(role, reader.table.label, header, tuple(sorted(years))))

    def unread(self) -> dict[str, list[str]]:
        """Each table's columns of numbers that nothing was read from."""
        read = {(reading.table, reading.column) for reading in self.readings}
        return {
            table.label: [
                header
                for i, header in enumerate(table.headers)
                if header and i != table.year_column and (table.label, header) not in read and table.holds_numbers(i)
            ]
            for table in (reader.table for reader in self._readers.values())
        }

    def series(self, role: str, keys: Measured, *parents: Source, holds: Holds = "fish") -> Series:
        """A measured series with its errors. After a fault it is empty, and the fault is in `problems`."""
        with self.problems.gathered():
            if not keys.column:
                raise InputError(f'{self.origin}: {role} names no column. Add column = "...".')
            reader = self.reader(keys, *parents)
            column = reader.column(keys.column, holds)
            if keys is self.spec.escapement or keys in self.spec.index:
                self.listed.update(reader.rows)
            counts = {year: value for year, value in column.values.items() if year not in keys.omit}
            marked = getattr(keys, "incomplete", None) or []
            incomplete = column.minimums | (reader.flags(marked) if isinstance(marked, str) else set(marked))
            if isinstance(marked, str):
                self.record(f"{role}: incomplete years", reader, marked, incomplete & set(counts))
            values = {year: value for year, value in counts.items() if year not in incomplete}
            if holds == "fish":
                self.doubts += doubts.about_counts(reader, keys, column.header, values)
            self.record(role, reader, column.header, counts)
            minimums = {year: value for year, value in counts.items() if year in incomplete}
            return Series(values, self.errors(role, keys, reader, values), minimums)
        return Series()

    def errors(self, role: str, keys: Measured, reader: Reader, values: ByYear) -> ByYear:
        years = {year for year, value in values.items() if value > 0}
        given = keys.cv if keys.cv is not None else keys.se
        errors: ByYear = {}
        if isinstance(given, str) and (number := cells.number_of(given)) and number.percent and keys.cv:
            given = number.value / 100
        if isinstance(given, str):
            kind = "CV" if keys.cv is not None else "SE"
            errors = self.column(f"{role}: {kind}", reader, given, "cv" if kind == "CV" else "fish", years)
        elif given is not None:
            errors = dict.fromkeys(years, given)
        if keys.se is not None:
            errors = {year: se / values[year] for year, se in errors.items()}
            for year in [year for year, cv in errors.items() if cv > _IMPLAUSIBLE_CV]:
                self.problems.add(
                    reader.place(year, keys.se) if isinstance(keys.se, str) else f"{self.origin}, {role}",
                    f"the standard error for {year} is {errors[year]:,.0f} times its estimate. Check its units.",
                )
        return (dict.fromkeys(years, keys.default_cv) if keys.default_cv else {}) | errors
