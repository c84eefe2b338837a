"""What each column of a table is taken for, and the keys that would make it something else."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from escgoal.data.cells.addresses import cell_name, letter
from escgoal.data.columns.ages import chosen_ages
from escgoal.data.columns.streams import stream_columns
from escgoal.data.layouts import headers
from escgoal.data.layouts.goal_headers import goal_part
from escgoal.data.layouts.table import Table
from escgoal.data.recognise.columns import entries, is_elsewhere
from escgoal.problems import InputError
from escgoal.reports.page.state import SheetOnPage
from escgoal.spec.keys import one_or_many
from escgoal.spec.overrides import applied, parse
from escgoal.spec.toml import Raw

AGES = range(2, 9)
NOT_USED = "not used"
# One column has each of these roles, and any number each of the others.
_OF_ONE = ("escapement", "run", "recruits")
_ENTRIES = ("harvest", "index")
_PARTS = ("streams", "stocks")
_BY_AGE = ("ages", "recruits")
# A column of words is known by its header, so it is given its role by being read under another.
_OF_WORDS = {
    "stock": "Stock", "species": "Species", "area": "Area", "method": "Method", "finding": "Recommendation",
    "reason": "Reason",
}  # fmt: skip
_OF_GOALS = {"type": "Type", "range": "Goal", "lower": "Lower", "upper": "Upper", "since": "Initial year"}
HEADERS = (*_OF_WORDS.values(), *_OF_GOALS.values())


class Roles:
    """Columns are numbered as on the sheet. A role is a key, with a total age or cv or se after a colon."""

    def __init__(self, sheet: SheetOnPage) -> None:
        assert sheet.tab
        self._tab, self._drafts = sheet.tab, sheet.drafts
        self._given = applied({}, {key: value for key, value in sheet.tab.keys.items() if value}, sheet.name)
        self._found = sheet.drafts[0].raw if sheet.drafts else self._given

    @cached_property
    def table(self) -> Table | None:
        tab, by_stock = self._tab, self._tab.by_stock if self._tab.holds in ("findings", "listings") else None
        if by_stock:
            return by_stock.source
        table = next((draft.table.whole for draft in self._drafts if draft.table), None) or tab.goals or tab.by_year
        return (table.listing or table) if table else None

    @property
    def is_by_year(self) -> bool:
        """As against a table with a row for each stock."""
        if self.table:
            return self.table.year_column is not None
        return self._tab.holds in (None, "counts", "nothing")

    @cached_property
    def held(self) -> dict[int, str]:
        """By the user's keys, or by our proposal."""
        table = self.table
        if not table:
            return {}
        if not self.is_by_year:
            headed = ((own, _role_of_header(table.headers[i])) for i, own in enumerate(table.sheet_columns))
            ignored = map(self._column, one_or_many(self._given.get("ignore", [])))
            return {i: role for i, role in (*headed, *((i, NOT_USED) for i in ignored)) if role and i is not None}
        named = {column: role for name, role in self._named() if (column := self._column(name)) is not None}
        by_number = {table.year_column or 0: "year", **{i: role for role, i in table.labels.items()}}
        with suppress(InputError):
            by_number |= dict(self._numbered(table))
        return {own: role for i, role in by_number.items() if (own := table.sheet_columns[i]) is not None} | named

    def _named(self) -> Iterator[tuple[Any, str]]:
        for role in (*_OF_ONE, *_ENTRIES):
            for keys in (keys for keys in entries(self._found, role) if not is_elsewhere(keys)):
                yield keys.get("column"), role
                yield from ((keys.get(error), f"{role}:{error}") for error in ("cv", "se"))
        of_each = [keys.get("column") for draft in self._drafts for keys in entries(draft.raw, "escapement")]
        if len(set(of_each)) > 1 or self._tab.keys.get("escapement.stocks"):
            yield from ((name, "stocks") for name in of_each)
        yield from ((name, NOT_USED) for name in one_or_many(self._given.get("ignore", [])))

    def _numbered(self, table: Table) -> Iterator[tuple[int, str]]:
        for keys in (keys for keys in entries(self._found, "escapement") if keys.get("streams")):
            yield from ((i, "streams") for i in stream_columns(table, keys["streams"]))
        for role in _BY_AGE:
            for keys in (keys for keys in entries(self._found, role) if not is_elsewhere(keys)):
                if keys.get("columns") or (role == "ages" and not {"fixed", "assumed"} & set(keys)):
                    yield from (
                        (i, f"{role}:{a.total}") for i, a in chosen_ages(table, role, keys.get("columns")).items()
                    )

    def _column(self, name: Any) -> int | None:
        with suppress(InputError):
            return self.table.sheet_columns[self.table.column(name)] if self.table and isinstance(name, str) else None
        return None

    def _name(self, column: int) -> str:
        table = self.table
        is_in_it = table is not None and column in table.sheet_columns
        return table.name(list(table.sheet_columns).index(column)) if table and is_in_it else letter(column)

    @property
    def measured(self) -> list[str]:
        """The roles that one column has, and that a column of errors could therefore go with."""
        held = list(self.held.values())
        return [role for role in (*_OF_ONE, *_ENTRIES) if held.count(role) == 1]

    def keys_giving(self, columns: list[int], role: str) -> Raw:
        """Dotted keys that replace the table's. Those that are None are removed."""
        if role in HEADERS:
            return self._headed(columns[0], role)
        is_for_one = role in ("year", *_OF_ONE) or role.endswith((":cv", ":se"))
        columns = columns[:1] if is_for_one else columns
        others = {column: own for column, own in self.held.items() if not (is_for_one and own == role)}
        after = others | dict.fromkeys(columns, role)
        changed = dict.fromkeys([*(self.held[column] for column in columns if column in self.held), role])
        keys = {key: value for each in changed for key, value in self._keys_of(each, after).items()}
        if role in ("escapement", *_PARTS):
            own = "column" if role == "escapement" else role
            keys |= {f"escapement.{key}": None for key in ("column", *_PARTS) if key != own}
        return keys

    def _keys_of(self, role: str, held: dict[int, str]) -> Raw:
        """Those that name every column of this role."""
        names = [self._name(column) for column, own in sorted(held.items()) if own == role]
        first, (series, _, detail) = next(iter(names), None), role.partition(":")
        if role == "year":
            return {"year": first}
        if role == NOT_USED:
            return {"ignore": names or None}
        if role in _PARTS:
            return {f"escapement.{role}": names or None}
        if role in _OF_ONE:
            return {f"{role}.column": first} | ({"recruits.columns": None} if role == "recruits" and first else {})
        if role in _ENTRIES:
            return {role: self._entries(role, names) or None}
        if detail.isdecimal():
            ages = {self._name(i): own.partition(":") for i, own in sorted(held.items())}
            by_name = {name: int(age) for name, (key, _, age) in ages.items() if key == series and age.isdecimal()}
            total = {"recruits.column": None} if series == "recruits" and by_name else {}
            return {f"{series}.columns": by_name or None} | total
        if detail not in ("cv", "se"):
            return {}
        errors = {"cv": None, "se": None, detail: first}
        if series in _ENTRIES:
            return {series: [_without_none(keys | errors) for keys in entries(self._found, series)]}
        return {f"{series}.{key}": value for key, value in errors.items()}

    def _entries(self, role: str, names: list[str]) -> list[Raw]:
        """An entry that stays keeps its other keys, and one that names no column of this table stays."""
        columns = {self._column(name): name for name in names}
        kept = [
            keys
            for keys in entries(self._found, role)
            if (keys.get("column") and self._column(keys["column"]) in columns) or is_elsewhere(keys)
        ]
        known = {self._column(keys.get("column")) for keys in kept}
        return [*kept, *({"name": name, "column": name} for column, name in columns.items() if column not in known)]

    def _headed(self, column: int, header: str) -> Raw:
        table = self.table
        if table and column in table.sheet_columns and (table.header_row is not None or table.sheet.keys.headers):
            cure = table.renamed(list(table.sheet_columns).index(column), header)
            return parse(each.partition(":")[2] for each in cure.assignments)
        # Where no table was found, its header is taken to be the first row with several cells.
        sheet = self._tab.as_asked()
        row = next((row for row in sheet.filled_rows() if len(sheet.filled(row)) > 1), 0)
        return {f"read_as.{cell_name((row, column))}": header}


def _role_of_header(header: str) -> str | None:
    if role := next((role for role in _OF_WORDS if headers.is_named(header, role)), None):
        return _OF_WORDS[role]
    part = goal_part(header)
    return _OF_GOALS.get(part.part) if part and not part.recommended else None


def _without_none(keys: Raw) -> Raw:
    return {key: value for key, value in keys.items() if value is not None}
