"""Reads a table's columns as values by year, checking each for what it should hold."""

import copy
import datetime
import re
from dataclasses import dataclass
from statistics import median
from typing import Literal

from escgoal.data.problems import MAX_YEARS, Problems, listed
from escgoal.data.tables import cells, headers
from escgoal.data.tables.table import Row, Table

Holds = Literal["fish", "amount", "rate", "cv"]

_SURELY_A_PERCENT = 2.0
_MORE_THAN_ANY_RUN = 1e10
_YEARS_AHEAD = 10


@dataclass(frozen=True)
class Column:
    header: str
    values: dict[int, float]
    minimums: frozenset[int] = frozenset()


class Reader:
    """One stock's rows of one table. Faults go to `problems`, and what was assumed goes to `notes`."""

    def __init__(
        self, table: Table, problems: Problems, notes: list[str], multiplier: float | None, decimal: str | None
    ) -> None:
        self.table, self.problems, self.notes = table, problems, notes
        self.multiplier, self.decimal = multiplier, decimal
        self.rows: dict[int, Row] = {}
        problems.found.extend(problem for _, problem in table.strays)
        if table.year_column is not None:
            self._index_years(table.year_column)

    def _index_years(self, column: int) -> None:
        dated = [(row.year, row) for row in self.table.rows if row.year]
        repeats = [(year, row) for year, row in dated if self.rows.setdefault(year, row) is not row]
        many = len(repeats) > len(self.rows) / 2
        cure = "Keep one row for each year."
        if many:
            cure += ' If the table holds several stocks, choose one with where = { Column = "value" }.'
        for year, row in repeats[:3] if many else repeats:
            self.problems.add(self.table.place(row, column), f"{year} is also in row {self.rows[year].number}. {cure}")
        self.rows = dict(sorted(self.rows.items()))
        years = list(self.rows)
        if years[-1] - years[0] >= MAX_YEARS and len(years) > MAX_YEARS / 2:
            self.problems.add(
                self.table.label,
                f"the years run from {years[0]} to {years[-1]}, and the limit is {MAX_YEARS} years a stock. "
                "Remove the earliest.",
            )
            return
        middle, latest = years[len(years) // 2], datetime.date.today().year + _YEARS_AHEAD
        for i, year in enumerate(years):
            apart = min((abs(year - other) for other in years[max(i - 1, 0) : i + 2] if other != year), default=0)
            lone_future = year > latest and apart > 2
            if lone_future or (apart > 60 and year != middle) or abs(year - middle) >= MAX_YEARS:
                self.problems.add(
                    self.table.place(self.rows[year], column),
                    f"{year} is not a possible year beside the others. Correct it.",
                )

    def quiet(self) -> "Reader":
        """A reader of the same rows whose faults are nobody's concern, for looking at columns not asked for."""
        other = copy.copy(self)
        other.problems, other.notes = Problems(), []
        return other

    def place(self, year: int, name: str) -> str:
        return self.table.place(self.rows[year], self.table.column(name))

    def column(self, name: str | int, holds: Holds = "fish", only: set[int] | None = None) -> Column:
        """The column's values. `only` passes over other years, as with dummy CVs beside missing counts."""
        index = name if isinstance(name, int) else self.table.column(name)
        header = self.table.headers[index]
        rows = {year: row for year, row in self.rows.items() if only is None or year in only}
        numbers = self.numbers(index, rows, holds)
        if holds == "fish":
            self._refuse_slips(index, {year: number.value for year, number in numbers.items()})
        if footnoted := [year for year, number in numbers.items() if number.footnoted]:
            self.notes.append(f"Footnote marks in column {header} were passed over in {listed(footnoted)}.")
        scale = self._scale(header) if holds == "fish" else 1.0
        values = {}
        for year, number in numbers.items():
            fraction = holds in ("rate", "cv") and (number.percent or headers.says_percent(header))
            value = number.value / 100 if fraction else number.value * scale
            if fault := _fault(value, number, holds):
                self.problems.add(
                    self.table.place(rows[year], index), f"{cells.text_of(rows[year].cells[index])} {fault}"
                )
            else:
                values[year] = float(f"{value:.14g}")
        return Column(header, values, frozenset(year for year in values if numbers[year].minimum))

    def _refuse_slips(self, index: int, counts: dict[int, float]) -> None:
        """Among whole counts in the thousands, 14.500 is a mistyped comma and 15 beside 965 an unquoted one."""
        if len(counts) < 4 or median(counts.values()) < 1000:
            return
        whole = sum(value.is_integer() for value in counts.values()) >= 0.8 * len(counts)
        for year in (year for year, value in counts.items() if value < 1000):
            row = self.rows[year]
            text, beside = (*map(cells.text_of, row.cells[index : index + 2]), "")[:2]
            if whole and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
                cure = f"{text} stands among counts in the thousands. If it is {text.replace('.', ',')}, write that."
                self.problems.add(self.table.place(row, index), cure)
            elif re.fullmatch(r"\d{3}", beside) and headers.is_named(self._header_after(index), "remarks"):
                cure = f"{text},{beside} looks like one number cut at its comma. Remove the comma."
                self.problems.add(self.table.place(row, index), cure)

    def _header_after(self, index: int) -> str:
        return "".join(self.table.headers[index + 1 : index + 2])

    def numbers(self, index: int, rows: dict[int, Row], holds: Holds) -> dict[int, cells.Number]:
        filled = {key: row for key, row in rows.items() if not cells.is_missing(row.cells[index])}
        column = [row.cells[index] for row in filled.values()]
        own = cells.decimal_mark(column)
        decimal = self.decimal or own or self.table.decimal
        if holds == "fish" and not self.decimal and not own and not self._stated(self.table.headers[index]):
            decimal = self._mark_for_counts(index, filled)
        found = {}
        for key, row in filled.items():
            if number := cells.number_of(row.cells[index], decimal or "."):
                found[key] = number
            else:
                self.problems.add(
                    self.table.place(row, index),
                    f'"{cells.text_of(row.cells[index])[:60]}" is not a number. '
                    "Write the number alone, or leave the cell empty if it is unknown.",
                )
        return found

    def _mark_for_counts(self, index: int, rows: dict[int, Row]) -> str | None:
        """Counts written 12,345 are thousands. Counts all written 12.345 could be read two ways."""
        texts = [(row, cell) for row in rows.values() if isinstance(cell := row.cells[index], str)]
        dotted = [(row, cell) for row, cell in texts if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell)]
        if not dotted:
            return "."
        if self.table.decimal is None and all(re.fullmatch(r"\d{1,3}(\.\d{3})?", cell) for _, cell in texts):
            row, cell = dotted[0]
            self.problems.add(
                self.table.place(row, index),
                f"{cell} could be {cell.replace('.', ',')} fish or a decimal. If the points separate thousands, "
                '--set decimal=","; if the table is in thousands of fish, --set multiplier=1000; '
                'if they are decimals, --set decimal=".".',
            )
        return self.table.decimal

    def _stated(self, header: str) -> float | None:
        return self.multiplier or headers.stated_multiplier(header)

    def _scale(self, header: str) -> float:
        if scale := self._stated(header):
            if not self.multiplier:
                self.notes.append(f'Column "{header}" was multiplied by {scale:,.0f}, as its header says.')
            return scale
        if claim := re.search(
            r"(?:\bin |\()(?:thousands|millions|1,?000'?s)|[x×] ?1,?000\b|(?:thous|milli)\w+ of fish",
            self.table.title,
            re.I,
        ):
            self.problems.add(
                self.table.label,
                f'a title or note says "{claim[0].strip("(")}". If the counts are not single fish, '
                f"--set multiplier={headers.stated_multiplier(claim[0]) or 1000:.0f}; if they are, --set multiplier=1.",
            )
        return 1.0

    def flags(self, name: str) -> set[int]:
        """The years that a yes-or-no column marks."""
        index, marked = self.table.column(name), set()
        for year, row in self.rows.items():
            text = cells.text_of(row.cells[index]).casefold()
            if text in ("yes", "y", "true", "t", "1", "x", "*", "incomplete", "minimum", "partial"):
                marked.add(year)
            elif text not in ("no", "n", "false", "f", "0", "complete") and not cells.is_missing(text):
                self.problems.add(self.table.place(row, index), f'"{text}" is neither yes nor no. Write one of those.')
        return marked


def _fault(value: float, number: cells.Number, holds: Holds) -> str | None:
    if value < 0:
        return "is negative. Correct it, or leave the cell empty if the value is unknown."
    if holds == "fish" and number.percent:
        return "is a percent where a number of fish belongs. Write the number of fish."
    if holds == "fish" and value > _MORE_THAN_ANY_RUN:
        return "is more fish than any run. Correct it, or check the multiplier."
    if holds == "cv" and value >= _SURELY_A_PERCENT:
        return f"is too large for a CV and is surely a percent. Write {value / 100:g}, or put % in the header."
    if holds == "rate" and value >= 1:
        return "is not a share under 1. Write a share such as 0.25, or put % in the header if these are percents."
    return None
