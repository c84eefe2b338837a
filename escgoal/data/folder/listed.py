"""The inputs that escgoal.toml lists, with each table found on its sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from escgoal import files
from escgoal.data.cells.ledger import Ledger
from escgoal.data.folder.labels import Labels
from escgoal.data.folder.saved_cells import as_addresses
from escgoal.data.layouts.table import MissingColumn
from escgoal.problems import Message, Problems, at
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS, naming
from escgoal.spec.keys import opening_keys
from escgoal.spec.request import Request
from escgoal.spec.review_file import InputKeys, TablePlace, changed, is_about_inputs
from escgoal.spec.toml import Raw, validated

_MOST_OFFERED = 4
# The keys of these are headers, ages or names, which may hold points.
_OF_NAMES = ("columns", "where", "assumed", "stream_life", "stream_years", "read_as", "same_as")


@dataclass(frozen=True)
class ListedTable:
    """`number` counts the [[table]] entries from 1. `keys` are its stock-file keys, as written."""

    number: int
    path: Path
    place: TablePlace
    keys: Raw

    @property
    def cures(self) -> Cures:
        return Cures(SETTINGS, f"table.{self.number}")

    @property
    def is_bare(self) -> bool:
        """Whether it names nothing but a file, and so stands for each sheet of that."""
        return self.keys == self.opening_keys and self.place.model_fields_set == {"file"}

    @property
    def opening_keys(self) -> Raw:
        return opening_keys(self.keys)

    def overrides(self, ledger: Ledger) -> Raw:
        """Its keys as --set would give them, with today's addresses."""
        keys = as_addresses(self.keys, self.place, Labels(ledger), self.cures)
        return dict(_dotted(keys)) | ({"holds": self.place.holds} if self.place.holds else {})


class Listed:
    def __init__(self, request: Request) -> None:
        own = {key: value for key, value in naming(request.overrides, [SETTINGS]).items() if is_about_inputs(key)}
        self.raw = raw = changed(request.listed, own, request.review_file)
        self.file, self.keys = request.review_file, validated(InputKeys, raw, request.review_file)
        self.folder = self.file.parent if self.file else Path()
        self.stock_files = [files.beside(self.folder, name) for name in self.keys.stock_files]
        self.tables = [
            ListedTable(number, files.beside(self.folder, place.file), place, _stock_file_keys(entry))
            for number, (place, entry) in enumerate(zip(self.keys.table, raw.get("table", []), strict=True), 1)
        ]

    @property
    def paths(self) -> list[Path]:
        return [*(table.path for table in self.tables), *self.stock_files]

    def of_file(self, path: Path) -> list[ListedTable]:
        return [table for table in self.tables if table.path.resolve() == path.resolve()]

    def on_sheets(self, path: Path, ledgers: Sequence[Ledger], problems: Problems) -> dict[Ledger, list[ListedTable]]:
        found: dict[Ledger, list[ListedTable]] = {}
        shown, gone = [ledger for ledger in ledgers if not ledger.grid.hidden] or ledgers, []
        for table in self.of_file(path):
            if table.place.sheet is None or ledgers[0].grid.sheet is None:
                own = shown if table.is_bare or len(shown) == 1 else []
            else:
                own = [ledger for ledger in ledgers if is_called(ledger, table.place.sheet)]
            gone += [] if own or table.place.holds == "nothing" else [table]
            for ledger in own:
                found.setdefault(ledger, []).append(table)
        free = [ledger.grid.sheet or "" for ledger in shown if ledger not in found]
        problems.found += [self._no_such_sheet(table, free) for table in gone]
        return found

    def _no_such_sheet(self, table: ListedTable, free: list[str]) -> Message:
        name = table.place.sheet
        words = f'{table.path.name} has no sheet "{name}" now.' if name else f"{table.path.name} has several sheets."
        choices = {f'If it is "{each}"': table.cures.on_table("sheet", each) for each in _likeliest(name or "", free)}
        choices["To go without it"] = Cures(SETTINGS).set(table.cures.section, "")
        return at(f"{self.file}, table {table.number}", words, choices)

    def asked(self, problem: str) -> str:
        """A header that a table's key names may only have been retyped."""
        if not isinstance(problem, MissingColumn):
            return problem
        grid = problem.table.sheet.grid
        for table in (each for each in self.of_file(grid.path) if each.place.sheet in (None, grid.sheet)):
            if key := next(_keys_naming(problem.wanted, table.keys), None):
                names = [problem.table.name(i) for i, header in enumerate(problem.table.headers) if header]
                free = [name for name in names if not any(_keys_naming(name, table.keys))]
                offered = [] if key.endswith(_OF_NAMES) else _likeliest(problem.wanted, free)
                choices = {f'If it is "{name}" now': table.cures.on_table(key, name) for name in offered}
                words = f'the column "{problem.wanted}", which {self.file} names, has gone.'
                forgotten = key if key.startswith("ignore") else key.partition(".")[0]
                return at(problem.place, words, choices | {"To forget that key": table.cures.on_table(forgotten, "")})
        return problem


def is_called(ledger: Ledger, name: str) -> bool:
    return (ledger.grid.sheet or "").strip().casefold() == name.strip().casefold()


def _likeliest(gone: str, names: list[str]) -> list[str]:
    def likeness(name: str) -> tuple[bool, float]:
        ours, theirs = gone.casefold(), name.casefold()
        return ours in theirs or theirs in ours, SequenceMatcher(None, ours, theirs).ratio()

    return sorted(names, key=likeness, reverse=True)[:_MOST_OFFERED]


def _stock_file_keys(entry: Raw) -> Raw:
    return {key: value for key, value in entry.items() if key not in TablePlace.model_fields}


def _keys_naming(header: str, value: Any, path: str = "") -> Iterator[str]:
    if value == header or (isinstance(value, dict) and path.endswith(_OF_NAMES) and header in value):
        yield from [] if path.endswith("name") else [path]
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _keys_naming(header, item, f"{path}.{key}".lstrip("."))


def _dotted(keys: Raw, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A harvest or an index that names its own data is given whole. Other keys are for the recognised ones."""
    for key, value in keys.items():
        is_nested = isinstance(value, dict) and bool(value) and key not in _OF_NAMES
        if is_nested and not (key in ("harvest", "index") and {"column", "rate", "assumed_rate"} & set(value)):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, None if value == "" else value
