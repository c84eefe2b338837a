"""From one file to the keys of each stock in it, with whatever a bare table leaves unsaid recognised."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from escgoal import files
from escgoal.data.columns import streams
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Table
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.read.draft import Draft, Member
from escgoal.data.recognise import stocks
from escgoal.data.recognise.blocks import ask_about_stray_rows, block_choices
from escgoal.data.recognise.columns import Columns, Roles
from escgoal.data.recognise.escapement import ask_for_escapement, find_escapement
from escgoal.data.recognise.series import recognise
from escgoal.problems import InputError, as_message, at
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.keys import Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.stock import Escapement, StockFile
from escgoal.spec.toml import Raw, read_toml, validated
from escgoal.stock.names import name_key, species_of, without_line

_SERIES = ("escapement", "index", "recruits", "run", "inriver", "reconstruction")
# Entries of these lists are known only once the table has been recognised.
_LATE_KEYS = re.compile(r"harvest\.(?!column$)|index\.(?!column$|name$)")


def is_stock_file(path: Path) -> bool:
    return path.suffix.casefold() == ".toml"


def label_of(stock_file: Path) -> str:
    is_named_by_folder = stock_file.name.casefold() == "stock.toml"
    return stock_file.resolve().parent.name if is_named_by_folder else stock_file.stem.removesuffix(".stock")


def table_keys(raw: Raw, origin: Path) -> Source:
    return validated(Source, {key: raw[key] for key in Source.model_fields if key in raw}, origin)


def drafts_of(
    path: Path,
    overrides: Overrides,
    cures: Cures,
    workbooks: Workbooks,
    name: str = "",
    species: str | None = None,
    folder: Path | None = None,
) -> list[Draft]:
    """`name` and `species` are what a sheet's title or tab says, for where its table does not.

    The files that the keys name are in `folder`, or else beside this one.
    """
    if is_stock_file(path):
        raw, label = read_toml(path), label_of(path)
    else:
        raw, label = {"file": files.name_in(folder, path) if folder else path.name}, name or path.stem
    folder = folder or path.parent
    has_only_goals = "goal" in raw and "file" not in raw and "file" not in overrides
    if _names_its_series(raw) or has_only_goals or "escapement.sum_by" in overrides:
        raw = overriding.applied(raw, overrides, path)
        if isinstance(raw.get("escapement"), dict) and raw["escapement"].get("sum_by") and raw.get("file"):
            return _sums_by_group(path, folder, raw, cures, workbooks)
        raw = {"name": label} | ({"species": species} if species else {}) | raw
        return [Draft(path, label, raw, _named(raw), cures, folder=folder)]
    early = {key: value for key, value in overrides.items() if value is not None and not _LATE_KEYS.match(key)}
    raw = overriding.applied(raw, early, path)
    keys = table_keys(raw, path)
    if not keys.file:
        validated(StockFile, raw, path)
        raise InputError(f'{path}: no table is named. Add file = "..." and an [escapement] table.')
    table = _table(files.beside(folder, keys.file), keys, cures, workbooks).where(keys.where or {})
    members, roles = _members(table, raw, re.sub(r"_+", " ", label), path)
    if (questions := roles.questions.found) and len(blocks := block_choices(table.sheet)) > 1 and not table.labels:
        questions[0] = as_message(questions[0]).offering(blocks)
    raw = overriding.applied(roles.keys, {key: value for key, value in overrides.items() if key not in early}, path)
    made = []
    species = species or (None if is_stock_file(path) else headers.species_in(table.sheet.grid.sheet or ""))
    for member in (_of_species(each, species) for each in members):
        own = _keys_of(member, raw, alone=len(members) == 1)
        is_named = len(members) > 1 or (bool(member.keys.get("where")) and not is_stock_file(path))
        system = without_line(member.stock)[0] if is_named and "name" not in raw else None
        is_named_by_table = "where" in member.keys or len(members) > 1
        identity = member if is_named_by_table else replace(_named(own), rows=member.rows)
        draft = Draft(path, own["name"] if is_named else label, own, identity, cures, table, system)
        made.append(replace(draft, notes=roles.reasons, questions=roles.questions.found, folder=folder))
    return made


def _table(path: Path, keys: Source, cures: Cures, workbooks: Workbooks) -> Table:
    """A sheet that cannot be read whole may have a block that can."""
    try:
        table = workbooks.table(path, keys, cures)
    except InputError as error:
        first, *others = error.problems
        sheets = workbooks.sheets(path, keys, cures)
        blocks = block_choices(sheets[0]) if len(sheets) == 1 else {}
        raise InputError(as_message(first).offering(blocks), *others) from None
    ask_about_stray_rows(table)
    return table


def _of_species(member: Member, species: str | None) -> Member:
    if not species or member.species or name_key(member.stock).species not in (None, species):
        return member
    return replace(member, species=species, keys=member.keys | {"species": species})


def with_species_in_shared_names(drafts: list[Draft]) -> list[Draft]:
    """One river may be on the sheets of two species."""
    times = Counter(draft.raw["name"] for draft in drafts)
    for draft in drafts:
        if times[draft.raw["name"]] > 1 and draft.member.species:
            draft.label = draft.raw["name"] = f"{draft.raw['name']} {draft.member.species}"
    return drafts


def _sums_by_group(path: Path, folder: Path, raw: Raw, cures: Cures, workbooks: Workbooks) -> list[Draft]:
    """A stock for each value of the column that groups the streams, such as a district."""
    keys, escapement = table_keys(raw, path), dict(raw["escapement"])
    table = workbooks.table(files.beside(folder, keys.file or ""), keys, cures).where(keys.where or {})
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
            choices = {'To put it in "Other"': table.read_as(first, column, "Other")}
            raise InputError(at(table.place(first, column), "this stream is in no group. Give it one.", choices))
        name = f"{table.headers[column].capitalize()} {group}" if group.isdecimal() else group
        where = (keys.where or {}) | {table.name(column): group}
        own: Raw = raw | {"name": f"{name} {raw.get('name', '')}".strip(), "where": where, "escapement": escapement}
        drafts.append(Draft(path, own["name"], own, _named(own), cures, system=name, folder=folder))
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
        return members, recognise(table, raw)
    columns = Columns(table, raw)
    members = [each for member in members for each in stocks.members_by_column(columns, chosen, member)]
    table.sheet.limits.check_stocks(len(members))
    columns.roles.keys = raw | {"escapement": {key: value for key, value in given.items() if key != "stocks"}}
    if not asked.stocks:
        added = table.cures.set("escapement.streams", "all")
        columns.roles.reasons.append(f"{table.listed(chosen)} are each read as a stock. For their sum, {added}.")
    return members, columns.roles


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
