"""What --set NAME:KEY may call each file of a run, and the overrides that each name takes."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from escgoal.spec.cures import can_be_quoted
from escgoal.spec.overrides import Overrides

# The file of an option goes by the option's name too, since it may be a namesake of another or the very same workbook.
GOALS, FINDINGS, PREVIOUS, SETTINGS = "goals", "findings", "previous", "settings"


def names_of(path: Path) -> list[str]:
    """The shortest comes first."""
    folder = [path.resolve().parent.name] if path.name.casefold() == "stock.toml" else []
    return [*folder, path.name, str(path), path.as_posix()]


def names_of_sheet(of_file: Collection[str], sheet: str | None, number: int) -> list[str]:
    """FILE/SHEET, and FILE/#2 for when a shell or --set would trip on the name."""
    if sheet is None:
        return []
    own = [sheet.strip()] if can_be_quoted(sheet) and not {"=", ":"} & set(sheet) else []
    return [f"{name}/{each}" for each in (*own, f"#{number}") for name in of_file]


def names_as_goals(names: Collection[str], *, has_counts_too: bool) -> list[str]:
    """For the file that --goals names. A workbook's own names are for its sheet of counts."""
    return [GOALS] if has_counts_too else [*names, GOALS]


def naming(overrides: Overrides, names: Collection[str]) -> dict[str, Any]:
    """The overrides that are written with one of these names, without it."""
    return {key.rpartition(":")[2]: value for key, value in overrides.items() if key.rpartition(":")[0] in names}


def not_naming(overrides: Overrides, names: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in overrides.items() if key.rpartition(":")[0] not in names}
