"""From one file to the keys of each stock in it, with whatever a bare table leaves unsaid recognised."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal import files
from escgoal.data.columns import streams
from escgoal.data.layouts.table import Row, Table
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.recognise import stocks
from escgoal.data.recognise.columns import Columns, Roles
from escgoal.data.recognise.escapement import ask_for_escapement, find_escapement
from escgoal.data.recognise.series import recognise
from escgoal.data.recognise.stocks import Member
from escgoal.problems import InputError, at
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.keys import Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.stock import Escapement, StockFile
from escgoal.spec.toml import Raw, read_toml, validated
from escgoal.stock.names import species_of, without_line

_SERIES = ("escapement", "index", "recruits", "run", "inriver", "reconstruction")
# Entries of these lists are known only once the table has been recognised.
_LATE_KEYS = re.compile(r"harvest\.(?!column$)|index\.(?!column$|name$)")


@dataclass
class Draft:
    """A stock's keys, not yet checked against its tables. `table` and `roles` are those of a recognised table.

    `tables_read` gathers those that its series come from, as far as building the stock gets.
    """

    origin: Path
    label: str
    raw: Raw
    member: Member
    cures: Cures
    table: Table | None = None
    roles: Roles | None = None
    system: str | None = None
    goal_lines: list[tuple[Table, Row]] = field(default_factory=list)
    tables_read: list[Table] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def is_stock_file(path: Path) -> bool:
    return path.suffix.casefold() == ".toml"


def table_keys(raw: Raw, origin: Path) -> Source:
    return validated(Source, {key: raw[key] for key in Source.model_fields if key in raw}, origin)


def drafts_of(path: Path, overrides: Overrides, cures: Cures, workbooks: Workbooks) -> list[Draft]:
    if is_stock_file(path):
        raw = read_toml(path)
        label = path.resolve().parent.name if path.name.casefold() == "stock.toml" else path.stem.removesuffix(".stock")
    else:
        raw, label = {"file": path.name}, path.stem
    has_only_goals = "goal" in raw and "file" not in raw and "file" not in overrides
    if _names_its_series(raw) or has_only_goals or "escapement.sum_by" in overrides:
        raw = overriding.applied(raw, overrides, path)
        if isinstance(raw.get("escapement"), dict) and raw["escapement"].get("sum_by") and raw.get("file"):
            return _sums_by_group(path, raw, cures, workbooks)
        raw = {"name": label} | raw
        return [Draft(path, label, raw, _named(raw), cures)]
    early = {key: value for key, value in overrides.items() if value is not None and not _LATE_KEYS.match(key)}
    raw = overriding.applied(raw, early, path)
    keys = table_keys(raw, path)
    if not keys.file:
        validated(StockFile, raw, path)
        raise InputError(f'{path}: no table is named. Add file = "..." and an [escapement] table.')
    table = workbooks.table(files.beside(path.parent, keys.file), keys, cures).where(keys.where or {})
    members, roles = _members(table, raw, re.sub(r"_+", " ", label), path)
    raw = overriding.applied(roles.keys, {key: value for key, value in overrides.items() if key not in early}, path)
    made = []
    for member in members:
        own = _keys_of(member, raw, alone=len(members) == 1)
        is_named = len(members) > 1 or (bool(member.keys.get("where")) and not is_stock_file(path))
        system = without_line(member.stock)[0] if is_named and "name" not in raw else None
        is_named_by_table = "where" in member.keys or len(members) > 1
        identity = member if is_named_by_table else replace(_named(own), rows=member.rows)
        made.append(Draft(path, own["name"] if is_named else label, own, identity, cures, table, roles, system))
    return made


def _sums_by_group(path: Path, raw: Raw, cures: Cures, workbooks: Workbooks) -> list[Draft]:
    """A stock for each value of the column that groups the streams, such as a district."""
    keys, escapement = table_keys(raw, path), dict(raw["escapement"])
    table = workbooks.table(files.beside(path.parent, keys.file or ""), keys, cures).where(keys.where or {})
    column, drafts = table.column(str(escapement.pop("sum_by"))), []
    table.sheet.limits.check_stocks(len(table.groups(column)))
    if "column" not in escapement and ("stock" in table.labels or "stream_names" in escapement):
        columns = Columns(table, {})
        if (counts := find_escapement(columns)) is None:
            ask_for_escapement(columns)
        columns.roles.questions.raise_any()
        escapement["column"] = table.name(counts or 0)
    for first, *_ in table.groups(column).values():
        if (group := table.text(first, column)) is None:
            cure = table.read_as(first, column, "Other")
            raise InputError(
                at(table.place(first, column), f"this stream is in no group. Give it one, as with {cure}.")
            )
        name = f"{table.headers[column].capitalize()} {group}" if group.isdecimal() else group
        where = (keys.where or {}) | {table.name(column): group}
        own: Raw = raw | {"name": f"{name} {raw.get('name', '')}".strip(), "where": where, "escapement": escapement}
        drafts.append(Draft(path, own["name"], own, _named(own), cures, system=name))
    return drafts


def _names_its_series(raw: Raw) -> bool:
    """An [escapement] that names no column only describes the one that is recognised."""
    keys = raw.get("escapement")
    only_describes = isinstance(keys, dict) and "file" in raw and not {"column", "file"} & set(keys)
    return any(key in raw for key in _SERIES if not (key == "escapement" and only_describes))


def _named(raw: Raw) -> Member:
    area = str(raw["area"]) if "area" in raw else None
    return Member(str(raw["name"]), species_of(str(raw.get("species", ""))), area)


def _members(table: Table, raw: Raw, label: str, path: Path) -> tuple[list[Member], Roles]:
    """The stocks of a table, by its rows and then by its columns, and what its columns are."""
    given = raw["escapement"] if isinstance(raw.get("escapement"), dict) else {}
    asked = validated(Escapement, {key: given[key] for key in ("stocks", "streams") if key in given}, path)
    if asked.streams:
        raw = raw | {"escapement": given | {"streams": asked.streams}}
    by_row = [] if asked.streams else stocks.members(table)
    table.sheet.limits.check_stocks(len(by_row))
    members = by_row or [Member(label, keys={"name": label}, rows=table.rows)]
    names_a_series = {"column", "streams"} & set(given) or any(key in raw for key in _SERIES if key != "escapement")
    if asked.stocks:
        chosen = streams.stream_columns(table, asked.stocks)
    else:
        chosen = [] if names_a_series else streams.columns_that_are_stocks(table)
    if not chosen:
        roles = recognise(table, raw)
        roles.warnings += [*stocks.similar_names(table, by_row), *stocks.rows_of_no_stock(table, by_row)]
        return members, roles
    columns = Columns(table, raw)
    members = [each for member in members for each in stocks.members_by_column(columns, chosen, member)]
    table.sheet.limits.check_stocks(len(members))
    columns.roles.keys = raw | {"escapement": {key: value for key, value in given.items() if key != "stocks"}}
    if asked.stocks:
        columns.set_aside(set(streams.stream_columns(table)) - set(chosen), "not among escapement.stocks")
    else:
        _say_each_is_a_stock(columns, chosen)
    return members, columns.roles


def _say_each_is_a_stock(columns: Columns, chosen: list[int]) -> None:
    each, added = (columns.cures.set(f"escapement.{key}", "all") for key in ("stocks", "streams"))
    words = f"{columns.listed(chosen)} are each read as a stock's escapements."
    if streams.may_be_other_things(columns.table, chosen):
        words += f" If that is right, say so with {each}; for their sum, {added}."
        columns.roles.warnings.append(at(columns.table.header_place(chosen[0]), words))
    else:
        columns.roles.reasons.append(f"{words} For their sum, {added}.")


def _keys_of(member: Member, raw: Raw, *, alone: bool) -> Raw:
    """What the user gave comes before what the table says, except that many stocks cannot share one name."""
    own: Raw = member.keys | raw
    if not alone or "name" not in own:
        own["name"] = member.keys.get("name", Path(str(raw["file"])).stem)
    if where := member.keys.get("where", {}) | raw.get("where", {}):
        own["where"] = where
    if isinstance(raw.get("escapement"), dict):
        own["escapement"] = member.keys.get("escapement", {}) | raw["escapement"]
    elif "escapement" not in raw:
        own.pop("escapement", None)
    if isinstance(raw.get("index"), list):
        own["index"] = [*raw["index"], *member.keys.get("index", [])]
    return own
