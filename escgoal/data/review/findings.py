"""A table of findings, read into what it states of each stock. statements.py gives those statements their meaning."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from escgoal.data.plain import PlainCell, PlainTable, plain_words
from escgoal.data.problems import InputError
from escgoal.data.review.naming import Named

_NEW = r"(?:recommend\w*|proposed|new|revised)"
_CURRENT = r"(?:current|existing|present)"
_GOAL = r"(?: escapement)?(?: goal)?"
_PARTS = {"type": r" type", "lower": r" (?:lower|min\w*)(?: bound)?", "upper": r" (?:upper|max\w*)(?: bound)?"}
_PARTS |= {"goal": r" (?:goal|range)"}
# The role of a column by its header, in lower case. The first pattern that fits decides.
_ROLES = {
    "action": rf"(?:{_NEW}{_GOAL} )?action|(?:escapement goal )?(?:recommendation|finding)s?",
    **{part: f"{_NEW}{_GOAL}{pattern}" for part, pattern in _PARTS.items()},
    **{f"current {part}": f"{_CURRENT}{_GOAL}{pattern}" for part, pattern in _PARTS.items()},
    **{f"bare {part}": f"(?:goal )?{pattern.strip()}" for part, pattern in _PARTS.items()},
    "units": rf"{_NEW}{_GOAL} (?:units?|measure)",
    "bare units": r"units?|measure",
    "method": rf"(?:{_NEW}{_GOAL} )?(?:assessment(?: method)?|enumeration method|method|data)",
    "reason": rf"(?:{_NEW}{_GOAL} )?(?:reasons?|rationale|basis|justification)",
    "label": r"label|fish counted",
    "listing": r"stock of concern|listing|concern",
    "year adopted": rf"(?:{_CURRENT}{_GOAL} )?(?:year (?:adopted|established)|initial year|since|until)",
}
_STATES_A_FINDING = {"action", "type", "lower", "upper", "goal"}


@dataclass(frozen=True)
class Statement:
    """One stock's cells that are not empty, by role. The roles are the keys of _ROLES."""

    place: str
    cells: dict[str, PlainCell] = field(default_factory=dict)

    @classmethod
    def of(cls, place: str, cells: dict[str, PlainCell]) -> "Statement":
        return cls(place, {role: cell for role, cell in cells.items() if _said(cell)})

    def text(self, role: str) -> str | None:
        return self.cells[role].text if role in self.cells else None


@dataclass(frozen=True)
class FindingsTable:
    statements: list[tuple[Named, Statement]]
    warnings: list[str]


def _roles(table: PlainTable) -> dict[int, str]:
    return {
        i: role
        for i, header in enumerate(table.headers)
        if (role := next((role for role, known in _ROLES.items() if re.fullmatch(known, plain_words(header))), None))
    }


def is_findings_table(table: PlainTable) -> bool:
    return bool(_STATES_A_FINDING & set(_roles(table).values()))


def is_also_goals(table: PlainTable) -> bool:
    """Whether a table with findings is first of all the table of goals, with its own Lower and Type."""
    roles = set(_roles(table).values())
    return "bare type" in roles and bool({"bare lower", "bare goal"} & roles)


def read_findings(table: PlainTable, *, also_goals: bool = False) -> FindingsTable:
    """Columns headed only Type, Lower and so on are the finding's, unless the table is one of goals or has both."""
    roles = _roles(table)
    bare_is_current = also_goals or bool({"lower", "goal"} & set(roles.values()))
    roles = {i: role.replace("bare ", "current " if bare_is_current else "") for i, role in roles.items()}
    if not _STATES_A_FINDING & set(roles.values()):
        raise InputError(
            f'{table.label}: no column holds a finding. Head one "Recommendation", or head three "Recommended type", '
            '"Recommended lower" and "Recommended upper".'
        )
    for role in _STATES_A_FINDING:
        if len(twins := [f'"{table.headers[i]}"' for i in roles if roles[i] == role]) > 1:
            raise InputError(f"{table.label}: {' and '.join(twins)} say the same thing. Keep one of them.")
    if also_goals:
        # The goals are read from this table, so there is nothing to check them against.
        roles = {i: role for i, role in roles.items() if not role.startswith("current")}
    statements = [
        (Named.by_row(table, row), Statement.of(row.place, {role: row.cells[i] for i, role in roles.items()}))
        for row in table.rows
    ]
    return FindingsTable(statements, [] if also_goals else list(_unused(table, roles)))


def _said(cell: PlainCell) -> bool:
    return cell.text.strip(" -–—").casefold() not in ("", "na", "n/a")


def _unused(table: PlainTable, roles: dict[int, str]) -> Iterator[str]:
    naming = {i for role in ("stock", "species", "area", "line") for i in table.named(role)}
    for i, header in enumerate(table.headers):
        if i not in roles and i not in naming and any(row.cells[i].text for row in table.rows):
            yield f'{table.label}: the column "{header}" is not used. Head it Reason to print it with each finding.'
