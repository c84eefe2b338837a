"""Reads an escapement that is the sum of several streams, from a column or from rows for each."""

import math
from dataclasses import dataclass, field, replace
from typing import TypeVar

from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.cells.values import number_of
from escgoal.data.columns.arithmetic import is_sum_of
from escgoal.data.columns.streams import names_a_sum, stream_columns
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.reader import Column, Reader
from escgoal.data.read.sources import Sources
from escgoal.problems import Choices, InputError, at, listed, quoted, suggestion
from escgoal.spec.stock import Escapement
from escgoal.stock.series import ByYear, Series
from escgoal.stock.streams import MOSTLY, ByStream, Filling, filled_in, filling_errors, usual_shares

T = TypeVar("T")
_NO_NAMES = "no column reads as the streams' names. If each stream has a column of its own, remove escapement.column."
_DROPPED = Entry(Fate.PASSED_OVER, "named in drop_streams")


@dataclass(frozen=True)
class Summed:
    escapement: Series
    streams: dict[str, Series] = field(default_factory=dict)
    filling: Filling = field(default_factory=Filling)


def read_streams(sources: Sources, keys: Escapement) -> Summed:
    reader, columns = _in_rows(sources, keys) if keys.column else _in_columns(sources, keys)
    if isinstance(keys.stream_life, float | dict):
        lives = _lives(sources, keys.stream_life, list(columns))
        columns = {name: _per_life(each, dict.fromkeys(each.values, lives[name])) for name, each in columns.items()}
    total = _added(sources, keys, columns)
    streams = {name: sources.measured("", Escapement(), reader, column) for name, column in columns.items()}
    return Summed(sources.measured("escapement", keys, reader, total), streams, total.filling)


def _in_columns(sources: Sources, keys: Escapement) -> tuple[Reader, dict[str, Column]]:
    reader = sources.reader(keys)
    table = reader.table
    if isinstance(keys.stream_life, str) or keys.stream_names:
        raise InputError(
            f"{sources.origin}: a column of stream lives or names goes with a row for each stream. Name the counts in "
            "escapement.column; or for a column for each stream, give stream_life as a number or as one for each."
        )
    dropped = [table.column(name) for name in keys.drop_streams or ()]
    found = stream_columns(table.whole, keys.streams or "all", [*dropped, *_of_other_series(sources, keys, table)])
    indices = [i for i in dict.fromkeys(found) if i not in dropped]
    for column in dropped:
        table.record(table.rows, column, _DROPPED)
    if not indices:
        raise InputError(at(table.sheet.place(), "no column reads as a stream. List them in escapement.streams."))
    columns = (sources.checked("escapement: a stream", keys, reader, i) for i in indices)
    return reader, {
        f"{column.header} ({i + 1})" if table.name(i) != column.header else column.header: column
        for i, column in zip(indices, columns, strict=True)
    }


def _of_other_series(sources: Sources, keys: Escapement, table: Table) -> list[int]:
    """The columns of this table that the stock file gives another role."""
    spec = sources.spec
    names = [keys.hatchery, keys.less, keys.cv, keys.se, keys.incomplete]
    for series in filter(None, [spec.run, spec.recruits, *spec.harvest, *spec.index, *spec.inriver, *spec.covariate]):
        own = [getattr(series, key, None) for key in ("column", "cv", "se", "rate", "rate_cv", "effort")]
        if any(own) and sources.table(series)[0].whole is table.whole:
            names += own
    return [table.column(name) for name in names if isinstance(name, str) and not number_of(name)]


def _in_rows(sources: Sources, keys: Escapement) -> tuple[Reader, dict[str, Column]]:
    table, source = sources.table(keys)
    table = table.where(source.where or {})
    label = table.column(keys.stream_names) if keys.stream_names else table.labels.get("stock")
    if label is None:
        raise InputError(at(table.sheet.place(), _NO_NAMES, _choices_of_names(table)))
    if isinstance(keys.cv, str) or isinstance(keys.se, str):
        raise InputError(
            f"{sources.origin}: the errors of streams cannot be added up. Give escapement.cv as one number."
        )
    every = [table.text(rows[0], label) or "" for rows in table.groups(label).values()]
    dropped = _by_stream(sources, "drop_streams", dict.fromkeys(keys.drop_streams or ()), every)
    chosen = [name for name in (every if keys.streams == "all" else keys.streams or ()) if name not in dropped]
    chosen = list({table.folded(label, name): name for name in chosen}.values())
    if not chosen:
        raise InputError(f"{sources.origin}: drop_streams leaves no stream. Take one out of it.")
    columns, rows = {}, list[Row]()
    for name in chosen:
        own = keys.model_copy(update={"where": (source.where or {}) | {table.name(label): name}})
        reader = sources.reader(own, keys)
        columns[name] = sources.checked(f"escapement: {name}", keys, reader, table.column(keys.column or ""))
        if isinstance(keys.stream_life, str):
            columns[name] = _per_life(columns[name], _lives_in_rows(sources, reader, keys.stream_life, columns[name]))
        rows += reader.table.rows
    _refuse_several_species(table, rows)
    return reader, _without_totals(sources, columns) if keys.streams == "all" else columns


def _refuse_several_species(table: Table, rows: list[Row]) -> None:
    column = table.labels.get("species")
    names = {table.identity(row, column): table.text(row, column) or "" for row in rows} if column is not None else {}
    if column is not None and len(species := [name for name in names.values() if name]) > 1:
        choices = {f"For {name}": table.cures.on_table("where", {table.name(column): name}) for name in species}
        raise InputError(at(table.header_place(column), f"the sum would mix {quoted(species)}.", choices))


def _without_totals(sources: Sources, columns: dict[str, Column]) -> dict[str, Column]:
    """A total among the streams, known by its name or by its numbers, would count every fish twice."""
    streams = {name: column for name, column in columns.items() if not names_a_sum(name)} or columns
    largest = max(streams, key=lambda name: sum(streams[name].values.values()))
    others = [column.values for name, column in streams.items() if name != largest]
    if is_sum_of(streams[largest].values, others):
        streams = {name: column for name, column in streams.items() if name != largest}
    if totals := [name for name in columns if name not in streams]:
        sources.notes.append(f"Left out of the sum, as worked out from the streams: {quoted(totals)}.")
    return streams


def _choices_of_names(table: Table) -> Choices:
    """The likeliest column has the fewest values of those that tell each year's rows apart."""
    telling = [
        column
        for column in range(len(table.headers))
        if len({(row.year, table.identity(row, column)) for row in table.rows}) == len(table.rows)
    ]
    if len({row.year for row in table.rows}) == len(table.rows) or not telling:
        return {}
    likeliest = min(telling, key=lambda column: len(table.groups(column)))
    return {f"If {table.listed([likeliest])} does": table.cures.set("escapement.stream_names", table.name(likeliest))}


def _by_stream(sources: Sources, key: str, given: dict[str, T], names: list[str]) -> dict[str, T]:
    """What a key gives for each stream, under the table's own spelling of its name."""
    spelled = {name.casefold(): name for name in names}
    if unknown := [name for name in given if name.casefold() not in spelled]:
        name = unknown[0]
        raise InputError(
            f'{sources.origin}: escapement.{key} names "{name}", which is no stream. {suggestion(name, names)}'
        )
    return {spelled[name.casefold()]: value for name, value in given.items()}


def _lives(sources: Sources, given: float | dict[str, float], names: list[str]) -> dict[str, float]:
    if not isinstance(given, dict):
        return dict.fromkeys(names, given)
    lives = _by_stream(sources, "stream_life", given, names)
    if lacking := [name for name in names if name not in lives]:
        raise InputError(f"{sources.origin}: escapement.stream_life has none for {quoted(lacking)}. Give each one.")
    return lives


def _lives_in_rows(sources: Sources, reader: Reader, name: str, counts: Column) -> ByYear:
    lives = reader.column(name, "stream life", "amount", set(counts.values)).values
    for year in (year for year in counts.values if not lives.get(year)):
        cure = reader.table.read_as(reader.rows[year], reader.table.column(name), max(lives.values(), default=0) or 15)
        sources.problems.add(
            reader.place(year, name), "a stream life is needed here. Give it.", {"For the longest": cure}
        )
    return {year: lives.get(year) or 1.0 for year in counts.values}


def _per_life(column: Column, lives: ByYear) -> Column:
    """Fish-days over the days that a fish is in the stream, to the whole fish."""
    return replace(column, values={year: float(round(days / lives[year])) for year, days in column.values.items()})


def _added(sources: Sources, keys: Escapement, columns: dict[str, Column]) -> Column:
    """A year that lacks a stream, or most of the fish even where streams are filled in, is only a minimum.

    So it is left out of fits and cannot be judged below a goal.
    """
    spans = _by_stream(sources, "stream_years", keys.stream_years or {}, list(columns))
    whole = {name: {y: n for y, n in each.values.items() if y not in each.minimums} for name, each in columns.items()}
    filled, usual = _filled(keys, columns, whole), usual_shares(whole) if keys.impute else {}
    sums, shares, unfilled, short = {}, {}, {}, set()
    lacking: dict[str, list[int]] = {}
    for year in sorted({year for column in columns.values() for year in column.values}):
        members = [name for name in columns if name not in spans or spans[name][0] <= year <= spans[name][1]]
        counted = [columns[name].values[year] for name in members if year in columns[name].values]
        if not counted:
            continue
        added = math.fsum(filled[name].get(year, 0) for name in members)
        sums[year] = float(f"{math.fsum(counted):.14g}")
        if total := sums[year] + added:
            share = added / total
        else:
            missed = math.fsum(usual[name] for name in members if year in filled[name])
            share = missed and missed / math.fsum(usual[name] for name in members)
        if round(share, 9) > MOSTLY:
            unfilled[year] = share
        elif added and round(total):
            sums[year], shares[year] = float(round(total)), added / round(total)
        for name in (name for name in members if year not in filled[name]):
            if year not in columns[name].values:
                lacking.setdefault(name, []).append(year)
            elif year in columns[name].minimums:
                short.add(year)
    sources.notes.append(f"The escapement is the sum of {quoted(columns, most=30)}.")
    sources.notes += [f'"{name}" is in the sum only in {first}-{last}.' for name, (first, last) in spans.items()]
    if shares:
        sources.notes.append(
            f"Missed surveys were filled in for {listed(shares)}: up to {max(shares.values()):.0%} of a sum."
        )
    if unfilled:
        sources.notes.append(
            f"The streams missed in {listed(unfilled)} usually hold most of the fish, so those sums are incomplete."
        )
    short |= set(unfilled)
    if lacking and keys.impute == "none":
        sources.notes.append(f"As asked, sums that lack a count from {quoted(lacking)} are still taken as whole.")
    else:
        short.update(year for years in lacking.values() for year in years)
        sources.streams_lacking = lacking
    used = {name: {year: fish for year, fish in own.items() if year not in unfilled} for name, own in filled.items()}
    errors = filling_errors(whole, shares) if shares else {}
    filling = Filling({name: own for name, own in used.items() if own}, shares, errors, unfilled)
    return Column("streams", sums, frozenset(short), filling)


def _filled(keys: Escapement, columns: dict[str, Column], whole: ByStream) -> ByStream:
    """The fish to add to each stream's counts. An incomplete count is filled too, but never to less than itself."""
    if keys.impute not in ("together", "yearly"):
        return {name: {} for name in columns}
    return {
        name: {year: max(fish - columns[name].values.get(year, 0), 0.0) for year, fish in own.items()}
        for name, own in filled_in(whole, keys.impute_from).items()
    }
