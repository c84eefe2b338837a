"""A table of findings, read into what it states of each stock. statements.py gives those statements their meaning."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from escgoal.data.plain import PlainCell, PlainTable, plain_words
from escgoal.data.review.accounts import WordsRead
from escgoal.data.review.naming import Named
from escgoal.data.review.words import Words, read_words
from escgoal.problems import Choices, Cure, InputError, at
from escgoal.spec.cures import CellCures

_NEW = r"(?:recommend\w*|proposed|new|revised)"
_CURRENT = r"(?:current|existing|present)"
_GOAL = r"(?: escapement)?(?: goal)?"
_PARTS = {"type": r" type", "lower": r" (?:lower|min\w*)(?: bound)?", "upper": r" (?:upper|max\w*)(?: bound)?"}
_PARTS |= {"goal": r" (?:goal|range)"}
# The role of a column by its header, in lower case. The first pattern that fits decides.
_ROLES = {
    "concern": r"(?:(?:stock of )?concern|soc|listing) (?:recommendation|finding)",
    "measures": r"(?:management )?measures(?: taken)?|management actions|actions taken|action plan",
    "action": rf"(?:{_NEW}{_GOAL} )?action|(?:escapement goal )?(?:recommendation|finding)s?",
    **{part: f"{_NEW}{_GOAL}{pattern}" for part, pattern in _PARTS.items()},
    **{f"current {part}": f"{_CURRENT}{_GOAL}{pattern}" for part, pattern in _PARTS.items()},
    **{f"bare {part}": f"(?:goal )?{pattern.strip()}" for part, pattern in _PARTS.items()},
    "units": rf"{_NEW}{_GOAL} (?:units?|measure)",
    "bare units": r"units?|measure",
    "method": rf"(?:{_NEW}{_GOAL} )?(?:assessment(?: method)?|enumeration method|method|data)",
    "reason": rf"(?:{_NEW}{_GOAL} )?(?:reasons?|rationale|basis|justification)",
    "description": r"(?:stock )?description",
    "label": r"label|fish counted",
    "listing": r"stock of concern|listing|concern",
    "year adopted": rf"(?:{_CURRENT}{_GOAL} )?(?:year (?:adopted|established)|initial year|since|until)",
}
GOAL_PARTS = ("goal", "type", "lower", "upper")
_STATES_A_FINDING = ("action", *GOAL_PARTS)
_OF_WORDS = {"reason", "description", "concern", "measures"}


@dataclass(frozen=True)
class Statement:
    """One stock's cells that are not empty, by role. The roles are the keys of _ROLES.

    `skip` leaves out its row, where that holds nothing else.
    """

    place: str
    cells: dict[str, PlainCell] = field(default_factory=dict)
    skip: Cure | None = None

    @classmethod
    def of(cls, place: str, cells: dict[str, PlainCell], skip: Cure | None = None) -> "Statement":
        return cls(place, {role: cell for role, cell in cells.items() if _said(cell)}, skip)

    def text(self, role: str) -> str | None:
        return self.cells[role].text if role in self.cells else None

    def cures(self, *roles: str) -> CellCures:
        """For those of the roles that have a cell, of which there must be one."""
        return CellCures.of_all([self.cells[role].cures for role in roles if role in self.cells])

    def instead(self, words: str) -> Cure | None:
        """The cure that makes these words the finding, if the table has a cell that takes words."""
        takes_words = any(role in self.cells for role in ("action", "goal", "type"))
        return self.cures(*_STATES_A_FINDING).read_as(words) if takes_words else None

    @property
    def left_out(self) -> Cure:
        return (
            self.skip
            or self.cures(
                *(role for role in self.cells if role not in ("label", "listing", "concern", "measures"))
            ).skip
        )


def _roles(table: PlainTable) -> dict[int, str]:
    """A header that the user gives holds alone, if it means nothing with the words above it."""
    roles = ((i, _role(name) or _role(table.given_header(i))) for i, name in enumerate(table.headers))
    return {i: role for i, role in roles if role and i not in table.source.ignored_columns}


def _role(header: str) -> str | None:
    return next((role for role, known in _ROLES.items() if re.fullmatch(known, plain_words(header))), None)


def is_findings_table(table: PlainTable) -> bool:
    return any(role in _STATES_A_FINDING for role in _roles(table).values())


def is_reasons_table(table: PlainTable) -> bool:
    roles = set(_roles(table).values())
    return bool(_OF_WORDS & roles) and roles <= {*_OF_WORDS, "label", "method", "listing"}


def is_also_goals(table: PlainTable) -> bool:
    """Whether a table with findings is first of all the table of goals, with its own Lower and Type."""
    roles = set(_roles(table).values())
    return "bare type" in roles and bool({"bare lower", "bare goal"} & roles)


def read_findings(table: PlainTable) -> tuple[list[tuple[Named, Statement]], WordsRead]:
    """Columns headed only Type, Lower and so on are the finding's, unless the table has both."""
    roles = _roles(table)
    bare_is_current = bool({"lower", "goal"} & set(roles.values()))
    roles = {i: role.replace("bare ", "current " if bare_is_current else "") for i, role in roles.items()}
    if not any(role in _STATES_A_FINDING for role in roles.values()) and not is_reasons_table(table):
        raise InputError(_no_finding(table, roles))
    if twins := list(_twins(table, roles)):
        raise InputError(*twins)
    statements = []
    for row in table.rows:
        cells = {role: row.cells[i] for i, role in roles.items()}
        statements.append((Named.by_row(table, row), Statement.of(row.place, cells, row.skip)))
    used = {i: "a finding" if role in _STATES_A_FINDING else role for i, role in roles.items()}
    return statements, WordsRead(table, used, _is_a_finding, holds_findings=True)


def _is_a_finding(text: str) -> bool:
    return not (words := read_words(text)).unread and words != Words()


def _no_finding(table: PlainTable, roles: dict[int, str]) -> str:
    """The likeliest column has the most cells that read as findings."""
    # A column that has a finding for its header is of a table with no header, whose first finding would be lost.
    others = [i for i, name in enumerate(table.headers) if i not in roles and not _is_a_finding(name)]
    worded = [i for i in others if i not in table.naming and not table.source.holds_numbers(i)]
    found = {i: sum(map(_is_a_finding, table.texts(i))) for i in worded}
    source, worded = table.source, sorted(found, key=lambda i: (found[i], i), reverse=True)
    choices: Choices = {f'If "{source.title_of(i)}" does': source.renamed(i, "Recommendation") for i in worded[:1]}
    needs = 'Head one "Recommendation", or three "Recommended type", "Recommended lower" and "Recommended upper".'
    return at(source.sheet.place(source.header_row), f"no column holds a finding. {needs}", choices)


def _twins(table: PlainTable, roles: dict[int, str]) -> Iterator[str]:
    """Of two columns with one role, the later is the likelier to be current."""
    source = table.source
    for role in dict.fromkeys(roles.values()):
        columns = [i for i in roles if roles[i] == role]
        if len(columns) > 1 and role not in ("year adopted", "method"):
            *earlier, last = columns
            choices = {"To read the last": source.ignoring(*earlier), "To leave it out": source.ignoring(last)}
            yield at(source.header_place(last), f"{source.listed(columns)} say the same thing.", choices)


def _said(cell: PlainCell) -> bool:
    return cell.text.strip(" -–—").casefold() not in ("", "na", "n/a")
