"""Makes the cures of one table: the keys that get past a problem in it, with no edit to the file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from escgoal.problems import Cure, spans

Value = str | float | list["Value"] | dict[str, "Value"]

# Some shell gives each of these a meaning even between double quotation marks. ' ends a TOML string.
_UNQUOTABLE = re.compile(r"[\"“”„'$`\\!]|%.*%")


def can_be_quoted(text: str) -> bool:
    return not _UNQUOTABLE.search(text)


@dataclass(frozen=True)
class Cures:
    """`file` limits a cure to one of several files named. `section` is the series that names its own table."""

    file: str = ""
    section: str = ""

    def set(self, key: str, value: Value) -> Cure:
        key = f"{self.file}:{key}" if self.file else key
        return Cure((f"{key}={value if isinstance(value, str) else _toml(value)}",))

    def on_table(self, key: str, value: Value) -> Cure:
        """For the keys that say where a table is and how to read its cells."""
        if (self.section, key) == ("ages", "range") or (self.section.endswith(".ages") and key == "range"):
            key = "cells"
        return self.set(f"{self.section}.{key}" if self.section else key, value)

    def skip_rows(self, numbers: Iterable[int]) -> Cure:
        """Leaves out whole rows, by their numbers on the sheet."""
        return self.on_table("skip", ",".join(spans(numbers, dash=":")))

    def read_as(self, cell: str, value: str | float) -> Cure:
        """Gives a cell, such as B7, another value."""
        return self.on_table(f"read_as.{cell}", value)


@dataclass(frozen=True)
class CellCures:
    """The cures that change some cells of one table. The first of `names` is a single cell, such as B7."""

    cures: Cures
    names: tuple[str, ...]

    @classmethod
    def of_all(cls, parts: Sequence["CellCures"]) -> "CellCures":
        return cls(parts[0].cures, tuple(name for part in parts for name in part.names))

    @property
    def skip(self) -> Cure:
        return self.cures.on_table("skip", ",".join(self.names))

    def read_as(self, value: str | float) -> Cure:
        """The first cell takes the value, and the others are emptied."""
        first, *others = self.names
        cure = self.cures.read_as(first, value)
        return cure + self.cures.on_table("skip", ",".join(others)) if others else cure


def _toml(value: Value) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"'{key}'={_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return f"'{value}'" if isinstance(value, str) else f"{value:.12g}"
