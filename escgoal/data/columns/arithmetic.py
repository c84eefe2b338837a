"""Which columns are sums of others. It is found once for a table, before any column has a role."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from escgoal.data.cells.values import number_of
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.age_headers import age_of, ages_among
from escgoal.data.layouts.table import Row, Table

Values = NDArray[np.float64]

_ROWS_SAMPLED = 400
# A sum holds if this share of rows agree, so that a slip in one does not hide it.
_AGREEING_SHARE = 0.8
# Where the headers suggest a sum, its parts may have been rounded apart from it.
_LOOSE = 0.005
# A sum that nothing suggests must be exact but for rounding, in enough rows to be no accident.
_FEWEST_ROWS_UNSUGGESTED = 4
_NEARLY, _ALIKE = 0.1, 0.95
_LARGEST_SCORE = 10
_RATE_ROUNDING = 0.006
_MOST_COLUMNS_COMBINED = {2: 40, 3: 20, 4: 12}


@dataclass(frozen=True)
class Sum:
    total: int
    parts: tuple[int, ...]


def arithmetic(table: Table) -> "Arithmetic":
    return table.whole.once("arithmetic", lambda: Arithmetic(table.whole))


class Arithmetic:
    """An empty cell counts as 0, as it does in a spreadsheet's own sums."""

    def __init__(self, table: Table) -> None:
        self._table = table
        rows = table.rows[:: len(table.rows) // _ROWS_SAMPLED + 1]
        self._values = {i: np.array([self.value(row, i) or 0.0 for row in rows]) for i in table.number_columns}
        self._nothing = np.zeros(len(rows))
        self._ages = list(ages_among({i: table.headers[i] for i in table.number_columns}))
        self._fish = [
            i
            for i in table.number_columns
            if i in self._ages or headers.derivation(table.headers[i]) in (None, "part", "worked out", "bound")
        ]
        # Such as a standardised covariate, which would vanish in the rounding of any sum.
        self._fish = [i for i in self._fish if i in self._ages or not _is_a_score(self._values[i])]
        self.sums = list(dict.fromkeys([*self._of_ages(), *self._of_neighbours(), *self._of_few(), *self._of_all()]))
        self.sums += [found for found in self._of_harvests() if found not in self.sums]
        self._by_column = defaultdict(list)
        for found in self.sums:
            for column in (found.total, *found.parts):
                self._by_column[column].append(found)

    def value(self, row: Row, column: int) -> float | None:
        number = number_of(row.cells[column], self._table.sheet.keys.decimal or self._table.decimal or ".")
        if not number:
            return None
        scale = self._table.once(("scale", column), lambda: multipliers.stated_multiplier(self._table.headers[column]))
        return number.value / 100 if number.percent else number.value * (1 if number.in_words else scale or 1)

    def totalled_by(self, total: int) -> list[Sum]:
        return [found for found in self._by_column[total] if found.total == total]

    def containing(self, part: int) -> list[Sum]:
        return [found for found in self._by_column[part] if found.total != part]

    def holds_in(self, found: Sum, row: Row) -> bool:
        total, parts = self.value(row, found.total), sum(self.value(row, i) or 0 for i in found.parts)
        return total is not None and abs(total - parts) <= _LOOSE * abs(total) + len(found.parts) / 2

    def added(self, columns: Sequence[int]) -> Values:
        return sum((self._values.get(i, self._nothing) for i in columns), self._nothing)

    def paired(self, first: Sequence[int], second: Sequence[int]) -> tuple[Values, Values]:
        """The two sums, in the rows where both are positive."""
        one, other = self.added(first), self.added(second)
        both = (one > 0) & (other > 0)
        return one[both], other[both]

    def agree(self, first: Sequence[int], second: Sequence[int]) -> bool:
        return _agree_loosely(self.added(first), self.added(second))

    def nearly_agree(self, first: Sequence[int], second: Sequence[int]) -> bool:
        """As two versions of one series do, and two fisheries hardly ever."""
        one, other = self.paired(first, second)
        moves_alike = self.correlation(first, second, _FEWEST_ROWS_UNSUGGESTED) > _ALIKE
        return moves_alike and bool(np.mean(np.abs(one - other) <= _NEARLY * one) >= _AGREEING_SHARE)

    def is_left_by_rate(self, part: int, total: int, rate: int) -> bool:
        """Whether the part is what remains of the total after a rate, as a share or a percent, is taken off."""
        whole, left, rates = (self.added([i]) for i in (total, part, rate))
        rates = rates / 100 if rates.max() > 1 else rates
        tested = (whole > 0) & (left > 0) & (rates > 0)
        agreeing = np.abs(1 - left[tested] / whole[tested] - rates[tested]) <= _RATE_ROUNDING
        return len(agreeing) >= _FEWEST_ROWS_UNSUGGESTED and bool(agreeing.mean() >= _AGREEING_SHARE)

    def is_never_less(self, first: Sequence[int], second: Sequence[int]) -> bool:
        one, other = self.paired(first, second)
        return len(one) > 0 and bool(np.all(one >= other * (1 - _LOOSE)))

    def correlation(self, first: Sequence[int], second: Sequence[int], fewest_rows: int) -> float:
        """Of the logarithms, or 0 where there is too little to tell."""
        logs = np.log(self.paired(first, second))
        if logs.shape[1] < fewest_rows or not np.all(np.ptp(logs, axis=1) > 1e-9):
            return 0.0
        return float(np.corrcoef(logs)[0, 1])

    def _of_ages(self) -> Iterator[Sum]:
        added = self.added(self._ages)
        if len(self._ages) < 2:
            return
        for total in (i for i in self._values if i not in self._ages):
            if _agree_loosely(self._values[total], added):
                yield Sum(total, tuple(self._ages))

    def _of_all(self) -> Iterator[Sum]:
        """A column headed only Total, of all the other fish."""
        totals = [i for i in self._fish if headers.is_only_total(self._table.headers[i])]
        parts = tuple(i for i in self._fish if i not in totals)
        if len(totals) == 1 and len(parts) > 1 and self.agree(totals, parts):
            yield Sum(totals[0], parts)

    def _of_harvests(self) -> Iterator[Sum]:
        """A total of all the harvests, and a run that is an escapement and the harvests."""
        names = self._table.headers
        caught = [i for i in self._fish if headers.could_be(names[i], "harvest")]
        every = self.added(caught)
        wholes = [i for i in caught if _agree_loosely(self._values[i], every - self._values[i])]
        whole = min(wholes, key=lambda i: np.median(np.abs(2 * self._values[i] - every)), default=None)
        inner = {part for found in self.sums if found.total in caught for part in found.parts}
        if whole is not None:
            yield Sum(whole, tuple(i for i in caught if i != whole))
        outer = (whole,) if whole is not None else tuple(i for i in caught if i not in inner)
        others, harvest = [i for i in self._fish if i not in {*caught, *self._ages}], self.added(outer)
        spawners = [i for i in others if headers.quantity(names[i]) in ("escapement", "count")]
        totals = [
            i for i in others if headers.quantity(names[i]) in ("run", "recruits") or headers.is_only_total(names[i])
        ]
        if not outer:
            return
        for total in totals:
            if len(outer) > 1 and _agree_loosely(self._values[total], harvest):
                yield Sum(total, outer)
            for column in spawners:
                if _agree_loosely(self._values[total], harvest + self._values[column]):
                    yield Sum(total, tuple(sorted((column, *outer))))

    def _of_neighbours(self) -> Iterator[Sum]:
        """A total of any number of columns side by side, just before it or just after."""
        if len(self._fish) < 3:
            return
        matrix = np.column_stack([self._values[i] for i in self._fish])
        running = np.cumsum(np.column_stack([self._nothing, matrix]), axis=1)
        for position, total in enumerate(self._fish):
            positive = np.flatnonzero(matrix[:, position] > 0)
            spans = set()
            # A few rows point to the only spans worth testing, which keeps the time in step with the columns.
            for row in positive[:: len(positive) // 3 + 1]:
                size, slack = matrix[row, position], 1e-4 * matrix[row, position] + 2
                start = int(np.searchsorted(running[row], running[row, position] - size - slack))
                end = int(np.searchsorted(running[row], running[row, position + 1] + size + slack, "right")) - 1
                spans |= {(start, position), (position + 1, end)}
            for start, end in sorted(spans):
                if end - start > 1 and self._is_exact(total, running[:, end] - running[:, start], end - start):
                    parts = [i for i in self._fish[start:end] if i in self._ages or self._values[i].any()]
                    if len(parts) > 1 and self._all_matter(total, parts):
                        yield Sum(total, tuple(parts))

    def _of_few(self) -> Iterator[Sum]:
        """A total of two to four columns anywhere in the table."""
        columns = [i for i in self._fish if i not in self._ages and self._values[i].any()]
        for count, most in _MOST_COLUMNS_COMBINED.items():
            pool = (
                columns
                if len(columns) <= most
                else [i for i in columns if headers.quantity(self._table.headers[i]) != "harvest"]
            )
            if not count < len(pool) <= most:
                continue
            matrix = np.column_stack([self._values[i] for i in pool])
            for parts in combinations(pool, count):
                added = self.added(parts)
                near = np.abs(matrix - added[:, None]) <= _rounding(matrix, count)
                for total in (
                    pool[i] for i in np.flatnonzero((near & (matrix > 0)).sum(0) >= _FEWEST_ROWS_UNSUGGESTED)
                ):
                    if total not in parts and self._is_exact(total, added, count) and self._all_matter(total, parts):
                        yield Sum(total, parts)

    def _is_exact(self, total: int, added: Values, count: int) -> bool:
        own = self._values[total]
        tested = (own > 0) & (added != 0)
        agreeing = tested & (np.abs(own - added) <= _rounding(own, count))
        varies = len(np.unique(own[agreeing])) >= _FEWEST_ROWS_UNSUGGESTED - 1
        return varies and agreeing.sum() >= max(_FEWEST_ROWS_UNSUGGESTED, _AGREEING_SHARE * tested.sum())

    def _all_matter(self, total: int, parts: Sequence[int]) -> bool:
        """A column that is tiny or mostly empty adds up with anything, so each must show in rows that agree."""
        own = self._values[total]
        if len(parts) > max(_MOST_COLUMNS_COMBINED) or set(parts) <= set(self._ages):
            return True
        agreeing = np.abs(own - self.added(parts)) <= _rounding(own, len(parts))
        shown = ((np.abs(self._values[i]) > _rounding(own, len(parts))) & (own > 0) for i in parts)
        return all(2 * (rows & agreeing).sum() > rows.sum() for rows in shown)


def sum_as_a_run(table: Table, total: int, escapement: int) -> Sum | None:
    """The sum, if there is one, that makes a column its own row's escapement plus fish caught.

    Recruits are spawners plus yield, but a yield is so headed or is sometimes negative.
    """
    sums = arithmetic(table)

    def is_caught(column: int) -> bool:
        is_yield = headers.derivation(table.headers[column]) == "worked out" or sums.added([column]).min() < 0
        return not is_yield and not age_of(table.headers[column])

    def are_its_spawners(columns: list[int]) -> bool:
        """The escapement under another name, its parts or its whole; and not that of the brood's own return."""
        is_its_whole = any(found.total in columns for found in sums.containing(escapement))
        return escapement in columns or is_its_whole or sums.agree([escapement], columns)

    for found in sums.totalled_by(total):
        spawners = [i for i in found.parts if i == escapement or headers.could_be(table.headers[i], "escapement")]
        if are_its_spawners(spawners) and all(is_caught(i) for i in found.parts if i not in spawners):
            return found
    return None


def is_sum_of(total: Mapping[int, float], parts: Sequence[Mapping[int, float]]) -> bool:
    """Whether one series by year adds up several others, in enough years to be no accident."""
    years = [year for year, value in total.items() if value and sum(bool(part.get(year)) for part in parts) > 1]
    added = np.array([sum(part.get(year, 0) for part in parts) for year in years])
    return len(years) >= _FEWEST_ROWS_UNSUGGESTED and _agree_loosely(np.array([total[year] for year in years]), added)


def _is_a_score(numbers: Values) -> bool:
    return bool(numbers.min() < 0 and np.abs(numbers).max() < _LARGEST_SCORE)


def _rounding(total: Values, parts: int) -> Values:
    return np.minimum((parts + 1) / 2, 0.01 * np.abs(total)) + 1e-5 * np.abs(total)


def _agree_loosely(one: Values, other: Values) -> bool:
    tested = (one > 0) & (other > 0)
    agreeing = tested & (np.abs(one - other) <= _LOOSE * one + np.minimum(1, 0.1 * one))
    return bool(tested.any() and agreeing.sum() >= _AGREEING_SHARE * tested.sum())
