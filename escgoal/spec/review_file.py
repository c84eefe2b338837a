"""The keys by which escgoal.toml lists a review's inputs. docs/review.md describes each."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import ConfigDict, Field

from escgoal.spec.goals import GoalType
from escgoal.spec.keys import Cells, Keys, Line, Names, NotNegative, Positive, Text
from escgoal.spec.overrides import Overrides, applied
from escgoal.spec.toml import Raw

Holds = Literal["goals", "counts", "findings", "listings", "nothing"]
# A row is known by what it holds under some headers, as in { Stock = "Alder Creek", Year = "2003" }.
RowLabel = dict[str, str]


class SavedCell(Keys):
    """An answer about one cell, or with no `row` or no `column` about all of the other.

    `at` is for a cell that no words tell from the others. If the cell no longer holds what it `was`, we ask again.
    """

    row: RowLabel | None = None
    column: str | None = None
    at: Cells | None = None
    was: str | None = None
    read_as: str | None = None
    skip: bool = False
    accept: bool = False


class Block(Keys):
    """Part of a sheet, from its `top` row and `left` column to whatever it is `above` and `left_of`, or the end."""

    top: RowLabel | None = None
    left: str | None = None
    above: RowLabel | None = None
    left_of: str | None = None


class TablePlace(Keys):
    """The keys that only a [[table]] has. Its others are a stock file's."""

    model_config = ConfigDict(extra="ignore")

    file: str
    sheet: str | None = None
    holds: Holds | None = None
    cells: list[SavedCell] = Field(default_factory=list)
    block: Block | None = None


KEYS_OF_A_FINDING = ("type", "lower", "upper", "units", "measure", "remove", "unchanged")


class StatedFinding(Keys):
    """A finding, or only the reason for one that a table gives, or other words about the stock."""

    stock: Text
    species: Text | None = None
    area: Text | None = None
    line: Line | None = None
    reason: Text | None = None
    description: Text | None = None
    replaces: Text | None = None
    concern: Text | None = None
    measures: Text | None = None
    type: GoalType | None = None
    lower: NotNegative | None = None
    upper: Positive | None = None
    units: Text | None = None
    measure: Text | None = None
    remove: Literal[True] | None = None
    unchanged: Literal[True] | None = None


class InputKeys(Keys):
    """`set` holds --set options that belong to no one table."""

    stock_files: Names = Field(default_factory=list)
    table: list[TablePlace] = Field(default_factory=list)
    finding: list[StatedFinding] = Field(default_factory=list)
    set: dict[str, Any] = Field(default_factory=dict)


def is_about_inputs(key: str) -> bool:
    return key.partition(".")[0] in InputKeys.model_fields


def lists_inputs(raw: Raw) -> bool:
    return bool(raw.get("table") or raw.get("stock_files"))


def changed(raw: Raw, overrides: Overrides, origin: object) -> Raw:
    removals = in_safe_order(key for key in overrides if overrides[key] is None)
    kept = {key: value for key, value in overrides.items() if value is not None}
    return applied(raw, kept | dict.fromkeys(removals), origin)


def in_safe_order(removals: Iterable[str]) -> list[str]:
    """Entries are removed last and from the end, so that every number means the entry that it meant in the file."""
    return sorted(removals, key=lambda key: [int(part) for part in key.split(".") if part.isdecimal()], reverse=True)
