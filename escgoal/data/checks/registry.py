"""What a check is, what it may look at, and how its warnings are named and silenced."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from escgoal.data.cells.ledger import Ledger
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.draft import Draft
from escgoal.data.read.sources import SeriesRead, Sources
from escgoal.problems import Choices, Message, at, listed
from escgoal.spec.cures import Cures
from escgoal.stock import Stock

Find = TypeVar("Find", bound=Callable[[Any], Iterable[Message]])
IF_RIGHT = "If nothing is wrong"


@dataclass(frozen=True)
class Check:
    """One that `rules_out` a reading keeps any choice that leads to it from being offered."""

    subject: type
    find: Callable[[Any], Iterable[Message]]
    rules_out: bool


CHECKS: dict[str, Check] = {}


@dataclass(frozen=True)
class StockRead:
    stock: Stock
    sources: Sources
    draft: Draft

    @property
    def place(self) -> str:
        return f'{self.stock.origin}, stock "{self.stock.name}"'


@dataclass(frozen=True)
class TableRead:
    """`unused` are its columns of numbers that nothing reads. `stocks` are those that were recognised in it."""

    table: Table
    unused: Sequence[int]
    stocks: Sequence[tuple[Stock, Draft]]


@dataclass(frozen=True)
class RunRead:
    stocks: Sequence[Stock]
    ledgers: Sequence[Ledger]


def check(subject: type, *, rules_out: bool = False) -> Callable[[Find], Find]:
    def register(find: Find) -> Find:
        name = f"{find.__module__.rpartition('.')[2]}.{find.__name__.replace('_', '-')}"
        CHECKS[name] = Check(subject, find, rules_out)
        return find

    return register


def rules_out(name: str) -> bool:
    return name in CHECKS and CHECKS[name].rules_out


def warnings_about(subject: object, cures: Cures, quiet: Collection[str] | None) -> Iterator[Message]:
    for name, each in CHECKS.items():
        if isinstance(subject, each.subject) and name not in (quiet or ()):
            for found in each.find(subject):
                warning = Message.of(found.statement, found.place, found.choices, name)
                has_a_way = any(choice.label == IF_RIGHT for choice in found.choices)
                yield warning if has_a_way else warning.offering({IF_RIGHT: cures.on_table("quiet", name)})


def of_rows(table: Table, column: int, rows: Sequence[Row], words: str, choices: Choices) -> Iterator[Message]:
    """One warning for a column, however many of its rows are in doubt."""
    if rows:
        others = {row.year or 0 for row in rows} - {rows[0].year or 0}
        words += f" The same goes for {listed(others)}." if others else ""
        yield at(table.place(rows[0], column), words, {**choices, IF_RIGHT: table.cure("accept", rows, column)})


def of_column(series: SeriesRead, words: str, choices: Choices | None = None) -> Iterator[Message]:
    """One warning for a whole column, unless the user has vouched for its header or its first cell."""
    table, place = series.table, series.table.header_place(series.column)
    is_accepted = place.row is not None and table.sheet.ledger.is_accepted((place.row, place.column or 0))
    if not is_accepted and not table.is_accepted(table.rows[0], series.column):
        yield at(place, f"{table.listed([series.column])} {words}", choices)
