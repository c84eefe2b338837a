"""The goals in a table's columns, whether it is a table of goals or one of escapements that carries its own."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import groupby

from escgoal.data.cells import values
from escgoal.data.cells.ledger import GOAL
from escgoal.data.columns.goal_words import DOTTED, NO_GOAL, GoalWords, goal_in_words, goal_type
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts import goal_headers, headers, multipliers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.layouts.year_headers import years_across
from escgoal.problems import Cure, Problems
from escgoal.spec.keys import Source
from escgoal.spec.toml import Raw

_PERIOD = re.compile(r"(\d{4}) ?(?:[-–—]|to) ?(\d{4}|present|current|)", re.IGNORECASE)
_NEARLY_THE_SAME = 0.75
_OPEN_ENDED = frozenset({"present", "current", "all", "both", "ongoing"})


def has_own_goals(table: Table, keys: Source) -> bool:
    """Lower and Upper beside escapements may be an interval. They are a goal only if something gives its type."""
    columns = goal_columns(table)
    cells = (
        row.cells[i] for parts in columns.bounds.values() for i in parts.values() for row in table.whole.rows[:500]
    )
    has_type = "type" in columns.details or keys.goal_type or any(columns.bounds)
    return bool(columns.bounds) and bool(
        has_type or table.whole.once("typed", lambda: any(goal_type(values.text_of(c)) for c in cells))
    )


def is_table_of_goals(table: Table) -> bool:
    """As against a table of escapements with goals among its columns."""
    columns = goal_columns(table)
    has_counts = any(
        (years_across([header], prefixed=True) and not goal_headers.goal_part(header))
        or (headers.quantity(header) and table.holds_numbers(i))
        for i, header in enumerate(table.headers)
    )
    has_ranges = any(set(parts) != {"lower"} for parts in columns.bounds.values())
    is_plainly_goals = "type" in columns.details or (has_ranges and "stock" in table.labels and not table.named("year"))
    return bool(columns.bounds) and is_plainly_goals and not has_counts


class GoalReader:
    """Reads rows as the keys of [[goal]] entries. Faults go to `problems`."""

    def __init__(self, table: Table, keys: Source, problems: Problems) -> None:
        self.table, self.keys, self.problems = table, keys, problems
        self.columns = goal_columns(table)

    def check_headers(self) -> None:
        table = self.table
        present = {*self.columns.details, *(part for parts in self.columns.bounds.values() for part in parts)}
        absent, placed = {"upper", "since", "until"} - present, {*self.columns.all, *table.ignored_columns}
        for i, header in enumerate(table.headers):
            near = get_close_matches(headers.key(header), sorted(absent), 1, _NEARLY_THE_SAME)
            if near and i not in placed and not headers.is_known(header):
                self.problems.add(
                    table.header_place(i),
                    f'the header "{header}" is not known. Did you mean "{near[0]}"?',
                    {"If so": table.renamed(i, near[0]), "If not": table.ignoring(i)},
                )

    def of_years(self, rows: Sequence[Row]) -> list[Raw]:
        """A stock's goals from its rows of years: one for each run of years with the same goal."""
        dated = sorted((row for row in rows if row.year), key=lambda row: row.year or 0)
        columns, goals = self.columns.all, []
        runs = [list(run) for _, run in groupby(dated, key=lambda row: [row.cells[i] for i in columns])]
        # A goal written only beside the first year holds for those beneath it, as a name does.
        is_written_once = len(runs) == 2 and len(runs[0]) == 1 and all(runs[1][0].cells[i] == "" for i in columns)
        for run in runs:
            dates: Raw = {} if run is runs[0] or "since" in self.columns.details else {"since": run[0].year}
            if run is not runs[-1] and not is_written_once and "until" not in self.columns.details:
                dates["until"] = run[-1].year
            goals += [dates | goal for goal in self.of_row(run[0])]
            self._record(run[1:])
        return goals

    def of_row(self, row: Row) -> list[Raw]:
        self._record([row])
        found = ((kind, self._bounds(row, parts)) for kind, parts in self.columns.bounds.items())
        goals = [self._goal(row, kind, bounds) for kind, bounds in found if bounds]
        self.table.goals_read.append((row, goals))
        return goals

    def _record(self, rows: Sequence[Row]) -> None:
        for column in self.columns.all:
            self.table.read_columns.add(column)
            self.table.record(rows, column, GOAL)

    def _bounds(self, row: Row, parts: dict[str, int]) -> GoalWords | None:
        table = self.table
        starts = [parts[part] for part in ("lower", "range") if part in parts]
        column = next((i for i in starts if not values.is_missing(row.cells[i])), starts[0])
        first, second = self._words(row, column), self._words(row, parts["upper"]) if "upper" in parts else None
        if second and values.is_missing(row.cells[column]):
            skip = self._skip(row, *parts.values())
            choices = {"If it is 0": table.read_as(row, column, 0), "To leave the goal out": skip}
            self.problems.add(table.place(row, column), "the lower bound is empty.", choices)
        if not first:
            return None
        bounds = first._replace(upper=second.lower) if second else first
        if bounds.upper is not None and bounds.lower > bounds.upper:
            swapped = f"{bounds.upper:.12g}-{bounds.lower:.12g}"
            cure = table.read_as(row, column, swapped) + (self._skip(row, parts["upper"]) if second else Cure())
            words = f"the lower bound is over the upper, {bounds.upper:,.0f}. Mend them."
            self.problems.add(table.place(row, column), words, {"To swap them": cure})
            return None
        return bounds

    def _skip(self, row: Row, *columns: int) -> Cure:
        return self.table.cure("skip", [row], *columns)

    def _words(self, row: Row, column: int) -> GoalWords | None:
        table, cell = self.table, row.cells[column]
        text = table.sheet.notes.parted(cell)[0]
        if values.is_missing(cell) or NO_GOAL.fullmatch(text):
            return None
        scale = self._scale(row, column)
        decimal = self.keys.decimal or (table.decimal if isinstance(cell, str) else None)
        is_settled = decimal or scale != 1 or not isinstance(cell, str) or "mil" in text.casefold()
        if not is_settled and (dotted := DOTTED.search(text)):
            thousands, point = (table.cures.on_table("decimal", mark) for mark in ",.")
            choices = {"For thousands": thousands, "For a decimal": point}
            self.problems.add(table.place(row, column), f"{dotted[0]} could be thousands or a decimal.", choices)
        number = values.number_of(cell, decimal or ".")
        words = GoalWords(None, number.value, None, number.in_words) if number else goal_in_words(text, decimal or ".")
        if not words or words.lower < 0:
            likely = values.likely_number(cell)
            choices = {f"If it is {likely:,.10g}": table.read_as(row, column, likely)} if likely else {}
            fault = f'"{text[:60]}" cannot be read as a goal. Write it as 1,000-2,000 or as one lower bound.'
            self.problems.add(table.place(row, column), fault, choices | {"To leave it out": self._skip(row, column)})
            return None
        if words.in_fish:
            return words
        return words._replace(
            lower=float(f"{words.lower * scale:.14g}"), upper=words.upper and float(f"{words.upper * scale:.14g}")
        )

    def _scale(self, row: Row, column: int) -> float:
        """A bound is in thousands if its header or its units say so."""
        table = self.table
        if scale := multipliers.stated_multiplier(table.headers[column]) or table.own_multiplier(row):
            return scale
        claimed = table.claimed_units and (multipliers.stated_multiplier(table.claimed_units) or 1000)
        if self.keys.multiplier and (claimed or is_table_of_goals(table)):
            return self.keys.multiplier
        if claimed:
            scaled, single = (table.cures.on_table("multiplier", each) for each in (claimed, 1))
            choices = {"If the goals are in those": scaled, "If in single fish": single}
            self.problems.add(table.sheet.place(), "the title speaks of thousands or millions of fish.", choices)
        return 1

    def _goal(self, row: Row, kind: str | None, bounds: GoalWords) -> Raw:
        goal: Raw = {"type": kind or bounds.type or self._type(row), "lower": bounds.lower}
        goal |= {"upper": bounds.upper} if bounds.upper is not None else {}
        for role, column in self.columns.details.items():
            text = self.table.sheet.notes.parted(row.cells[column])[0]
            is_open = values.is_missing(row.cells[column]) or _OPEN_ENDED.issuperset(headers.words(text)[:1])
            if role == "type" or is_open:
                continue
            if role == "units":
                is_only_scale = multipliers.stated_multiplier(text) and not headers.own_words(text) - {"1", "s"}
                goal |= {} if is_only_scale else {"units": text}
            else:
                goal |= self._years(row, role, column, text)
        return goal

    def _type(self, row: Row) -> str | None:
        table, column = self.table, self.columns.details.get("type")
        text = table.text(row, column)
        if kind := goal_type(text or self.keys.goal_type or ""):
            return kind
        if column is None:
            choices = {f"If all are {kind}s": table.cures.on_table("goal_type", kind) for kind in ("SEG", "BEG")}
            words = "no column gives the goal's type. Add one headed type, holding BEG, SEG or OEG."
            self.problems.add(table.sheet.place(), words, choices)
        else:
            choices = {f"For {kind}": table.read_as(row, column, kind) for kind in ("SEG", "BEG")}
            choices["If it is no such goal"] = self._skip(row, *self.columns.own)
            words = f'"{text or ""}" cannot be read. Write BEG, SEG, OEG or inriver.'
            self.problems.add(table.place(row, column), words, choices)
        return None

    def _years(self, row: Row, role: str, column: int, text: str) -> Raw:
        """The first or last year, both at once, or the line of pink salmon."""
        if period := _PERIOD.fullmatch(text):
            return {"since": int(period[1])} | ({"until": int(period[2])} if period[2].isdecimal() else {})
        line = next((line for line in ("odd", "even") if line in headers.words(text)), None)
        if value := line if role == "line" else values.year_of(row.cells[column]):
            return {role: value}
        wanted, likely = "odd or even" if role == "line" else "a year in four digits", re.search(r"\b\d{4}\b", text)
        choices = {"To leave it out": self._skip(row, column)}
        if likely and values.year_of(likely[0]) and role != "line":
            choices = {f"If it is {likely[0]}": self.table.read_as(row, column, likely[0])}
        self.problems.add(self.table.place(row, column), f'"{text}" cannot be read. Write {wanted}.', choices)
        return {}
