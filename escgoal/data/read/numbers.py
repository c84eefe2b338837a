"""One column's cells as numbers, each checked for what it should hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

from escgoal.data.cells import values
from escgoal.data.cells.grid import Uncalculated
from escgoal.data.cells.values import Number
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.columns.goal_words import goal_in_words
from escgoal.data.layouts import goal_headers, headers, multipliers
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import Choices, Cure, Problems, at
from escgoal.spec.keys import Source

Holds = Literal["fish", "amount", "number", "rate", "cv"]
Read = list[tuple[Row, Number]]

_SURELY_A_PERCENT = 2.0
_MORE_THAN_ANY_RUN = 1e10
_TIMES_A_GOAL = 50
_DOTTED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_FEWEST_FOR_A_USUAL_SIZE = 4
_NEARLY_ALL = 0.8
_CODES = (-99, -999, -9999, -99999)


@dataclass
class ColumnOfNumbers:
    table: Table
    index: int
    holds: Holds
    keys: Source
    problems: Problems
    notes: list[str]

    @property
    def header(self) -> str:
        return self.table.headers[self.index]

    def read(self, rows: Sequence[Row]) -> Read:
        """Each row that has a value, with that value in single fish or as a share."""
        found = self._parsed([row for row in rows if not values.is_missing(row.cells[self.index])])
        if self.holds == "fish":
            self._refuse_slips(found)
            found += [(row, Number(0.0)) for row in rows if self._is_accounting_zero(row)]
        is_share = self.holds in ("rate", "cv")
        in_percent = is_share and self._is_in_percent(found)
        scale = self._scale() if self.holds == "fish" else 1.0
        own_scales = self._own_scales(found) if self.holds == "fish" and not self._stated_scale else {}
        converted = []
        for row, number in found:
            if is_share and (number.percent or in_percent):
                value = number.value / 100
            else:
                value = number.value if number.in_words else number.value * own_scales.get(id(row), scale)
            if self._is_sound(row, value, number, found):
                rounded = value if value.is_integer() else float(f"{value:.14g}")
                converted.append((row, number if rounded == number.value else number._replace(value=rounded)))
        return converted

    def _refuse(self, row: Row, words: str, choices: Choices) -> None:
        self.problems.add(self.table.place(row, self.index), words, choices)

    def _as(self, row: Row, value: float | str) -> Cure:
        return self.table.read_as(row, self.index, value)

    def _parsed(self, rows: list[Row]) -> Read:
        own = values.decimal_mark(row.cells[self.index] for row in rows)
        decimal = self.keys.decimal or own or self.table.decimal
        if self.holds == "fish" and not self.keys.decimal and not own and not self._stated_scale:
            decimal = self._mark_for_counts(rows)
        found, uncalculated = [], []
        for row in rows:
            cell = row.cells[self.index]
            if number := values.number_of(cell, decimal or ".") or self._with_explained_mark(row, decimal or "."):
                found.append((row, number))
            elif isinstance(cell, Uncalculated):
                uncalculated.append(row)
            else:
                likely = values.likely_number(cell)
                choices = {} if likely is None else {f"If it is {likely:,.10g}": self._as(row, likely)}
                choices["If it is unknown"] = self._as(row, "NA")
                self._refuse(row, f'"{values.text_of(cell)[:60]}" is not a number.', choices)
        if uncalculated:
            self._refuse_uncalculated(uncalculated)
        return found

    def _refuse_uncalculated(self, rows: list[Row]) -> None:
        address, names = self.table.addresses(rows[0], self.index)[0], self.table.cell_names(rows, self.index)
        self.problems.add(
            self.table.sheet.ledger.place(*address, f"{'cells' if len(rows) > 1 else 'cell'} {names}"),
            "the formula has never been calculated, so it has no value. Open the workbook in Excel and save it.",
            {"To go on without it": self.table.cures.on_table("skip", names)},
        )

    def _with_explained_mark(self, row: Row, decimal: str) -> Number | None:
        """Any letter is a note mark if the table has that note, even k or m."""
        text, marks = self.table.sheet.notes.parted(row.cells[self.index])
        number = values.number_of(text, decimal) if marks else None
        return number and number._replace(marks=(*number.marks, *marks))

    def _mark_for_counts(self, rows: list[Row]) -> str | None:
        """Counts written 12,345 are thousands. Counts all written 12.345 could be read two ways."""
        texts = [(row, cell) for row in rows if isinstance(cell := row.cells[self.index], str)]
        dotted = [(row, cell) for row, cell in texts if _DOTTED.fullmatch(cell)]
        if not dotted:
            return "."
        if self.table.decimal is None and all(re.fullmatch(r"\d{1,3}(\.\d{3})?", cell) for _, cell in texts):
            (row, cell), cure = dotted[0], self.table.cures.on_table
            choices = {
                "If the points separate thousands": cure("decimal", ","),
                "If the table is in thousands of fish": cure("multiplier", 1000),
                "If they are decimals": cure("decimal", "."),
            }
            question = at(
                self.table.place(row, self.index), f"{cell} could be thousands of fish or a decimal.", choices
            )
            self.problems.found.append(self.table.whole.once("points", lambda: question))
        return self.table.decimal

    def _refuse_slips(self, found: Read) -> None:
        """Among whole counts in the thousands, 14.500 is a mistyped comma."""
        if len(found) < _FEWEST_FOR_A_USUAL_SIZE or median(number.value for _, number in found) < 1000:
            return
        are_whole = sum(number.value.is_integer() for _, number in found) >= _NEARLY_ALL * len(found)
        for row in (row for row, number in found if are_whole and number.value < 1000):
            cell = row.cells[self.index]
            if isinstance(cell, str) and _DOTTED.fullmatch(cell) and not self.table.is_accepted(row, self.index):
                meant, accept = cell.replace(".", ","), self.table.cure("accept", [row], self.index)
                choices = {f"If it is {meant}": self._as(row, meant), "If it is right": accept}
                self._refuse(row, f"{cell} stands among counts in the thousands.", choices)

    def _is_accounting_zero(self, row: Row) -> bool:
        """A dash is zero where its row's total says so. A dash for spawners never is: a sum takes unknown as 0."""
        if not values.is_dash(row.cells[self.index]) or not (
            headers.could_be(self.header, "harvest") or age_of(self.header)
        ):
            return False
        sums = arithmetic(self.table)
        return any(sums.value(row, each.total) and sums.holds_in(each, row) for each in sums.containing(self.index))

    def _is_in_percent(self, found: Read) -> bool:
        if not headers.says_percent(self.header):
            return False
        bare = [(row, number) for row, number in found if number.value and not number.percent]
        may_be_shares = bool(bare) and all(number.value < 1 for _, number in bare)
        if may_be_shares and not self.table.is_accepted(bare[0][0], self.index):
            row, number = bare[0]
            plain = re.sub(r"(?i)[ _(]*(%|percent\w*|pct)\)?", "", self.header).strip() or "share"
            choices = {f"If {number.value:g} is {number.value:.0%}": self.table.renamed(self.index, plain)}
            choices[f"If it is {number.value:g}%"] = self.table.cure("accept", [row], self.index)
            self._refuse(row, "the header says percent, but every value is under 1.", choices)
        return True

    @property
    def _stated_scale(self) -> float | None:
        return self.keys.multiplier or multipliers.stated_multiplier(self.header)

    def _own_scales(self, found: Read) -> dict[int, float]:
        """A column of units may speak only for the goals beside it, as counts too large to be in them show."""
        table = self.table
        if not table.named("units") and not any(table.own_multiplier(row) for row, _ in found[:1]):
            return {}
        scales = {id(row): scale for row, _ in found if (scale := table.own_multiplier(row))}
        has_goals = bool(goal_headers.goal_columns(table.headers, "lower", "range"))
        if not scales or (has_goals and self._is_far_over_its_goal(found)):
            return {}
        self.notes.append(f'Column "{self.header}" was multiplied by {max(scales.values()):,.0f}, as its rows say.')
        return scales

    def _is_far_over_its_goal(self, found: Read) -> bool:
        columns = goal_headers.goal_columns(self.table.headers, "lower", "range")
        goals = (goal_in_words(values.text_of(row.cells[i])) for row, _ in found for i in columns)
        lower = max((goal.lower for goal in goals if goal), default=None)
        return lower is not None and median(number.value for _, number in found) > _TIMES_A_GOAL * lower

    def _scale(self) -> float:
        if scale := self._stated_scale:
            if not self.keys.multiplier:
                self.notes.append(f'Column "{self.header}" was multiplied by {scale:,.0f}, as its header says.')
            return scale
        if claim := self.table.claimed_units:
            cure = self.table.cures.on_table
            scaled, single = cure("multiplier", multipliers.stated_multiplier(claim) or 1000), cure("multiplier", 1)
            choices = {"If the counts are not single fish": scaled, "If they are": single}
            self.problems.add(self.table.sheet.place(), f'a title or note says "{claim}".', choices)
        return 1.0

    def _is_net_count(self, row: Row, number: Number) -> bool:
        """On some days more fish go down through a weir than up."""
        is_daily = self.holds == "fish" and self.keys.combine == "sum" and any(map(values.is_date, row.cells))
        return is_daily and (number.value not in _CODES or self.table.is_accepted(row, self.index))

    def _is_sound(self, row: Row, value: float, number: Number, found: Read) -> bool:
        """If it is not, the fault is among the problems."""
        limit = {"cv": _SURELY_A_PERCENT, "rate": 1.0}.get(self.holds)
        choices = {"If it is unknown": self._as(row, "NA")}
        if value < 0 and self.holds != "number" and not self._is_net_count(row, number):
            if number.value in _CODES or sum(each.value == number.value for _, each in found) > 1:
                self.problems.found.append(self._question_of_code(row, number.value))
                return False
            fault = "is negative. Correct it."
        elif self.holds == "fish" and number.percent:
            fault = "is a percent where a number of fish belongs."
        elif self.holds == "fish" and value > _MORE_THAN_ANY_RUN:
            fault = "is more fish than any run. Check the multiplier."
        elif limit is None or value < limit:
            return True
        else:
            fault = "is surely a percent, not a CV." if self.holds == "cv" else "is not a share under 1."
            if value / 100 < limit and value == number.value:
                if 2 * sum(each.value >= limit for _, each in found) > len(found) > 1:
                    in_percent = {"If the column is in percent": self.table.renamed(self.index, f"{self.header} pct")}
                    self.problems.add(
                        self.table.header_place(self.index), f'most of "{self.header}" {fault}', in_percent
                    )
                    return False
                choices = {f"If it is {value:g}%": self._as(row, value / 100)}
        self._refuse(row, f"{values.text_of(row.cells[self.index])} {fault}", choices)
        return False

    def _question_of_code(self, row: Row, code: float) -> str:
        """One for the whole table, at the first cell that was met."""
        cure = self.table.cures.on_table("missing", code)
        question = at(
            self.table.place(row, self.index), f"{code:g} is negative.", {"If it is a code for no data": cure}
        )
        return self.table.whole.once(("code", code), lambda: question)
