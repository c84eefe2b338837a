"""A stock's keys before its tables are read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from escgoal.data.layouts.table import Row, Table
from escgoal.spec.cures import Cures
from escgoal.spec.toml import Raw


@dataclass(frozen=True)
class Member:
    """One stock of a table. `keys` are the stock-file keys that pick it out and describe it."""

    stock: str
    species: str | None = None
    area: str | None = None
    keys: Raw = field(default_factory=dict)
    rows: Sequence[Row] = ()


@dataclass
class Draft:
    """`table` is the one whose columns were recognised, if any were. `notes` say how, and `questions` what is in doubt.

    `tables_read` gathers those that its series come from, as far as building the stock gets.
    `folder` is where the files that its keys name are, if that is not beside its `origin`.
    """

    origin: Path
    label: str
    raw: Raw
    member: Member
    cures: Cures
    table: Table | None = None
    system: str | None = None
    notes: Sequence[str] = ()
    questions: Sequence[str] = ()
    goal_lines: list[tuple[Table, Row]] = field(default_factory=list)
    tables_read: list[Table] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    has_goals_twice: bool = False
    folder: Path | None = None
