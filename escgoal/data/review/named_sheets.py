"""The sheets of one file that is named for a review, each with the overrides that reach it and what it holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from escgoal.data.cells.grid import Grid
from escgoal.data.cells.opening import Grids
from escgoal.data.layouts import layout
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.plain import PlainTable, plain_sheet, plain_table, plain_words
from escgoal.data.review.findings import is_also_goals, is_findings_table
from escgoal.data.review.listings import is_listings_table
from escgoal.problems import InputError, suggestion
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import names_of_sheet, naming
from escgoal.spec.keys import OPENING_KEYS, Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.toml import validated

_KEYS: tuple[str, ...] = (
    "range",
    "skip",
    "accept",
    "read_as",
    "headers",
    "ignore",
    "decimal",
    "multiplier",
    "missing",
    "quiet",
)
_KEYS += OPENING_KEYS
_HOLDS_COUNTS = re.compile(r"(?:.* )?\d{4}(?: \w)?|year|brood year|escapement|count|spawners")
# Findings for the most stocks that a run takes are fewer than this. A larger sheet holds counts.
_MOST_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class NamedSheet:
    """`names` are what --set may call the sheet, the one for cures first."""

    grid: Grid
    names: Sequence[str]
    overrides: Overrides
    is_shared: bool = False

    def to_read(self) -> Sheet:
        """A sheet that is read as findings or listings alone takes no other keys than theirs."""
        strange = [key for key in naming(self.overrides, self.names) if key.partition(".")[0] not in _KEYS]
        if strange and not self.is_shared:
            hint = suggestion(strange[0].partition(".")[0], _KEYS)
            raise InputError(f"{self.grid.label}, key {strange[0]}: this table takes no such key. {hint}")
        return self._sheet()

    def shared_as(self, names: Sequence[str]) -> "NamedSheet":
        """For a sheet whose goals or counts are read too, so that one cure serves both readings."""
        return replace(self, names=names, is_shared=True)

    @property
    def quiet(self) -> set[str]:
        return self._sheet().ledger.quiet

    def _sheet(self) -> Sheet:
        keys = _source(naming(self.overrides, self.names), _KEYS, self.grid.label)
        return plain_sheet(self.grid, keys, Cures(self.names[0]))

    @cached_property
    def table(self) -> PlainTable | None:
        """Its table with a row for each stock, if it has one."""
        if sum(map(len, self.grid.rows)) > _MOST_CELLS:
            return None
        sheet = self._sheet()
        try:
            return plain_table(sheet)
        except InputError:
            return None

    @property
    def has_only_words(self) -> bool:
        names = self.table.headers if self.table else ()
        return bool(names) and not any(_HOLDS_COUNTS.fullmatch(plain_words(name)) for name in names)

    @property
    def has_findings(self) -> bool:
        return self.table is not None and is_findings_table(self.table)

    @property
    def has_goals_and_findings(self) -> bool:
        return self.table is not None and self.has_findings and is_also_goals(self.table)

    @property
    def has_listings(self) -> bool:
        return self.table is not None and not self.has_findings and is_listings_table(self.table)

    @cached_property
    def has_table_by_year(self) -> bool:
        try:
            layout.yearly_table(self._sheet())
        except InputError as error:
            return not isinstance(error, layout.NoTableError)
        return True


def sheets_of(path: Path, names: Sequence[str], overrides: Overrides, grids: Grids) -> list[NamedSheet]:
    """Those that are not hidden. A file's only sheet goes by the file's `names`, and any other as FILE/SHEET."""
    keys = opening_keys(naming(overrides, [""]) | naming(overrides, names), path)
    every = grids.of(path, keys, Cures(names[0]))
    shown = [grid for grid in every if not grid.hidden] or every
    sheets = []
    for grid in shown:
        own = names_of_sheet(names, grid.sheet, every.index(grid) + 1)
        sheets.append(NamedSheet(grid, [*names, *own] if len(shown) == 1 else own, overrides))
    return sheets


def opening_keys(overrides: Overrides, path: Path) -> Source:
    return _source(overrides, OPENING_KEYS, path)


def _source(overrides: Overrides, wanted: Sequence[str], origin: object) -> Source:
    own = {key: value for key, value in overrides.items() if key.partition(".")[0] in wanted}
    return validated(Source, overriding.applied({}, own, origin), origin)
