"""What a table says of a stock in words, kept for the documents."""

import re
from dataclasses import dataclass, field

from escgoal.spec.cures import CellCures

DEFINITION = re.compile(r"\b((?:LB )?[A-Z]{2,4}) ?= ?(.+?)(?=[,;] *(?:and )?(?:LB )?[A-Z]{2,4} ?=|;|\.(?: |$)|$)")
_USUAL_CODES = {
    "AS": "aerial survey", "BS": "boat survey", "FS": "foot survey", "HS": "helicopter survey", "FW": "fish wheel",
    "IE": "index escapement", "MR": "mark-recapture",
}  # fmt: skip


@dataclass(frozen=True)
class Note:
    """`mark` is the table's own letter or sign, if any. `text` is empty where the table never explains its mark."""

    mark: str
    text: str


@dataclass(frozen=True)
class Entry:
    """The words in one cell, with that cell's place and cures for an error message."""

    text: str
    place: str
    cures: CellCures


@dataclass(frozen=True)
class Annotations:
    """`reasons` holds the table's own code for a year with no count, such as NA, NC or NS.

    `entries` holds the stock's cells in columns of words, under the keys "finding", "label" and "listing".
    "recommended goal" holds its cells in columns of that name, where the finding has words of its own.
    `on_boards_goal` are the notes on an OEG or an inriver goal, and `timing` is such as "summer run".
    """

    on_table: tuple[Note, ...] = ()
    on_species: tuple[Note, ...] = ()
    on_area: tuple[Note, ...] = ()
    on_stock: tuple[Note, ...] = ()
    on_goal: tuple[Note, ...] = ()
    on_years: dict[int, tuple[Note, ...]] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    on_boards_goal: tuple[Note, ...] = ()
    timing: str | None = None
    in_millions: bool = False

    @property
    def abbreviations(self) -> dict[str, str]:
        """Those that the table's notes define, as in "AS = aerial survey"."""
        return {found[1]: found[2] for note in self.on_table for found in DEFINITION.finditer(note.text)}

    def spelt_out(self, method: str) -> str:
        """A way of counting, such as "AS/FS, IE", with words for its codes."""
        meanings = _USUAL_CODES | self.abbreviations
        spelt = re.sub(r"\b[A-Z]{2,3}\b", lambda code: meanings.get(code[0], code[0]), re.sub(", *", ", ", method))
        return method if spelt == re.sub(", *", ", ", method) else spelt.replace("/", " and ")
