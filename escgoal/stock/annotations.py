"""What a table says of a stock in words, kept for the documents."""

from dataclasses import dataclass, field

from escgoal.spec.cures import CellCures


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
    """

    on_table: tuple[Note, ...] = ()
    on_species: tuple[Note, ...] = ()
    on_area: tuple[Note, ...] = ()
    on_stock: tuple[Note, ...] = ()
    on_goal: tuple[Note, ...] = ()
    on_years: dict[int, tuple[Note, ...]] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
