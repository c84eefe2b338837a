"""A table's columns while roles are handed out: which are taken, and what is still in doubt."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from escgoal.data.cells.values import text_of
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Table
from escgoal.problems import Choices, Problems
from escgoal.spec.toml import Raw

_INITIALS = {
    "recruits": ("r", "rec"),
    "escapement": ("e", "s", "esc", "spawners"),
    "run": ("n", "run"),
    "harvest": ("h", "c", "catch"),
}
# Yes, no, an empty cell and one other spelling.
_MOST_ANSWERS = 4
MOST_CHOICES = 8


@dataclass
class Roles:
    """`keys` are the stock-file keys that say what the table holds. Where it is in doubt they hold the likeliest
    reading, and `questions` ask the user. `reasons` explain any role that a header alone would not give.
    """

    keys: Raw = field(default_factory=dict)
    questions: Problems = field(default_factory=Problems)
    reasons: list[str] = field(default_factory=list)


def entries(given: Raw, role: str) -> list[Raw]:
    found = given.get(role, [])
    return [keys for keys in (found if isinstance(found, list) else [found]) if isinstance(keys, dict)]


class Columns:
    """`given` holds the keys that the user gave, which only the checks may doubt."""

    def __init__(self, table: Table, given: Raw) -> None:
        self.table, self.given, self.roles = table, given, Roles()
        self.cures, self.sums = table.cures, arithmetic(table)
        self.taken = set(table.ignored_columns)
        for role in (*headers.QUANTITIES, "index", "inriver", "covariate"):
            self.taken.update(self.named(role))
        self.taken.update(
            table.column(str(keys["less"]))
            for keys in entries(given, "escapement")
            if "less" in keys and not self._is_harvest(keys["less"])
        )
        self.taken.update(
            table.column(str(keys["hatchery"])) for keys in entries(given, "escapement") if "hatchery" in keys
        )
        self._errors: dict[str, list[int]] = {}
        for i in table.number_columns:
            if i not in self.taken and (error := headers.error_of(table.headers[i])):
                self._errors.setdefault(headers.bare_key(error[1]), []).append(i)
        self._several_harvests = sum(headers.could_be(header, "harvest") for header in table.headers) > 1

    def _is_harvest(self, name: object) -> bool:
        return headers.could_be(self.header(self.table.column(str(name))), "harvest")

    def header(self, column: int) -> str:
        return self.table.headers[column]

    def named(self, role: str) -> list[int]:
        """The columns of this table that the user gave the role."""
        own = (keys for keys in entries(self.given, role) if keys.get("column") and not is_elsewhere(keys))
        return [self.table.column(str(keys["column"])) for keys in own]

    def is_given(self, role: str) -> bool:
        return any(keys.get(key) for keys in entries(self.given, role) for key in ("column", "columns", "streams"))

    def candidates(self, role: str) -> list[int]:
        return [i for i in self.table.number_columns if i not in self.taken and headers.could_be(self.header(i), role)]

    def counts(self) -> list[int]:
        """Columns that name only a way of counting, such as a weir or an aerial survey."""
        others = ("harvest", "run", "recruits")
        return [i for i in self.candidates("count") if not any(headers.could_be(self.header(i), r) for r in others)]

    def ask(self, column: int, question: str, choices: Choices) -> None:
        self.roles.questions.add(self.table.header_place(column), question, choices)

    def as_role(self, role: str, found: Iterable[int]) -> Choices:
        table = self.table
        return {f"If it is {table.listed([i])}": self.cures.set(f"{role}.column", table.name(i)) for i in found}

    def choose(self, role: str, found: list[int], more: Choices | None = None) -> int | None:
        """The one candidate; or the likeliest, with a question."""
        if not found:
            return None
        likeliest, *others = sorted(found, key=lambda i: self._likelihood(i, found), reverse=True)
        if not all((self.sums.added([i]) == self.sums.added([likeliest])).all() for i in others):
            choices = {**self.as_role(role, [likeliest, *others][:MOST_CHOICES]), **(more or {})}
            self.ask(likeliest, f"the columns {self.table.listed(found)} could each be the {role}.", choices)
        self.taken.update(found)
        return likeliest

    def _likelihood(self, column: int, rivals: list[int]) -> tuple[bool, bool, int]:
        """A sum of its rivals, then a header that says total, then the plainest header."""
        sums_rivals = any(set(found.parts) & set(rivals) for found in self.sums.totalled_by(column))
        says_total = bool(headers.TOTALS.intersection(headers.words(self.header(column))))
        return sums_rivals, says_total, -len(headers.own_words(self.header(column)))

    def measured(self, role: str, column: int) -> Raw:
        return {"column": self.table.name(column)} | self.error(role, column)

    def error(self, role: str, column: int | None) -> Raw:
        """The column of CVs or SEs that goes with a series: named after it, or unnamed and just to its right."""
        names = [] if column is None else [headers.bare_key(self.header(column)), headers.key(self.header(column))]
        if role != "harvest" or not self._several_harvests:
            names += [role, *_INITIALS.get(role, ())]
        found = [
            i for name in names if name for i in self._errors.get(name, ()) if not self._follows_another(i, column)
        ]
        if column is not None and self._is_unnamed_error(column + 1):
            found.append(column + 1)
            found += [column + 2] if self._is_unnamed_error(column + 2) else []
        kinds: Raw = {}
        for i in found:
            kind, _ = headers.error_of(self.header(i)) or ("", "")
            kinds.setdefault(kind, i)
        chosen = "cv" if "cv" in kinds else "se"
        return {chosen: self.table.name(kinds[chosen])} if kinds else {}

    def _is_unnamed_error(self, column: int) -> bool:
        if column >= len(self.table.headers) or column in self.taken or not self.table.holds_numbers(column):
            return False
        error = headers.error_of(self.header(column))
        if error is None:
            return False
        return headers.is_only_units(error[1]) or headers.key(error[1]) == headers.key(self.table.spans[column])

    def _follows_another(self, error: int, column: int | None) -> bool:
        """Under a header that spans several series, SE belongs to the one just before it."""
        return (
            column is not None
            and bool(self.table.spans[error])
            and self._is_unnamed_error(error)
            and error - column not in (1, 2)
        )

    def incomplete_flags(self) -> Raw:
        """A yes-or-no column that marks incomplete counts."""
        for i in self.table.named("incomplete"):
            if (
                len({text_of(row.cells[i]) for row in self.table.rows}) <= _MOST_ANSWERS
                and self.sums.added([i]).max() <= 1
            ):
                return {"incomplete": self.table.name(i)}
        return {}


def is_elsewhere(keys: Raw) -> bool:
    return bool({"file", "sheet", "cells", "year"} & set(keys)) or isinstance(keys.get("range"), str)
