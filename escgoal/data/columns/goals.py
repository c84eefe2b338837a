"""Which columns of a table hold the parts of a goal."""

from dataclasses import dataclass, field

from escgoal.data.cells import values
from escgoal.data.columns.goal_words import goal_type
from escgoal.data.layouts import goal_headers
from escgoal.data.layouts.table import Row, Table


@dataclass
class GoalColumns:
    """`bounds` holds the columns lower, upper and range, under the type that their headers give or under None."""

    bounds: dict[str | None, dict[str, int]] = field(default_factory=dict)
    details: dict[str, int] = field(default_factory=dict)

    @property
    def own(self) -> list[int]:
        """The bounds, and then the type."""
        typed = [self.details["type"]] if "type" in self.details else []
        return [*(i for parts in self.bounds.values() for i in parts.values()), *typed]

    @property
    def all(self) -> list[int]:
        return [*(i for parts in self.bounds.values() for i in parts.values()), *self.details.values()]


def goal_columns(table: Table) -> GoalColumns:
    return table.whole.once("goal columns", lambda: _goal_columns(table.whole))


def _goal_columns(table: Table) -> GoalColumns:
    found = GoalColumns()
    for i, header in enumerate(table.headers):
        part = goal_headers.goal_part(header)
        if not part or part.recommended or i == table.year_column or i in table.ignored_columns:
            continue
        names_types = any(goal_type(values.text_of(row.cells[i])) for row in table.rows[:500])
        if part.part == "type" or (
            part.part == "range" and names_types and not any(_has_figure(row, i) for row in table.rows[:500])
        ):
            if names_types or table.year_column is None:
                found.details.setdefault("type", i)
        elif part.part in ("since", "until"):
            found.details.setdefault(part.part, i)
        else:
            found.bounds.setdefault(part.type, {}).setdefault(part.part, i)
    found.bounds = {kind: parts for kind, parts in found.bounds.items() if {"lower", "range"} & set(parts)}
    found.details |= {role: table.named(role)[0] for role in ("line", "units") if table.named(role)}
    return found


def _has_figure(row: Row, column: int) -> bool:
    return any(map(str.isdecimal, values.text_of(row.cells[column])))
