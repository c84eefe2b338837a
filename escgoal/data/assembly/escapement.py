"""Reads the escapement: one column, a count less the harvest above it, or a sum of streams."""

from escgoal.data.assembly.reader import Column, Reader
from escgoal.data.assembly.sources import Sources
from escgoal.data.problems import InputError, at, listed, quoted
from escgoal.data.roles.streams import stream_columns
from escgoal.data.spec.stock import Escapement
from escgoal.data.stock.series import Series


def read_escapement(sources: Sources, keys: Escapement) -> tuple[Series, dict[str, Series]]:
    """The escapement, and each of the streams that it is the sum of."""
    escapement, streams = Series(), {}
    with sources.problems.gathered():
        if keys.stocks:
            raise InputError(f"{sources.origin}: escapement.stocks takes a file at the top, and no column. Remove it.")
        if keys.streams:
            reader, columns = _streams_in_rows(sources, keys) if keys.column else _streams_in_columns(sources, keys)
            escapement = sources.measured("escapement", keys, reader, _added(sources, reader, columns))
            streams = {name: sources.measured("", Escapement(), reader, column) for name, column in columns.items()}
        else:
            escapement = sources.series("escapement", keys)
        if keys.less:
            escapement = _less(sources, keys, keys.less, escapement)
    return escapement, streams


def _streams_in_columns(sources: Sources, keys: Escapement) -> tuple[Reader, dict[str, Column]]:
    reader = sources.reader(keys)
    indices = list(dict.fromkeys(stream_columns(reader.table.whole, keys.streams or "all")))
    if not indices:
        raise InputError(
            at(reader.table.sheet.place(), "no column reads as a stream. List them in escapement.streams.")
        )
    columns = (sources.checked("escapement: a stream", keys, reader, i) for i in indices)
    return reader, {
        f"{column.header} ({i + 1})" if reader.table.name(i) != column.header else column.header: column
        for i, column in zip(indices, columns, strict=True)
    }


def _streams_in_rows(sources: Sources, keys: Escapement) -> tuple[Reader, dict[str, Column]]:
    table, source = sources.table(keys)
    table = table.where(source.where or {})
    if (label := table.labels.get("stock")) is None:
        raise InputError(
            at(
                table.sheet.place(),
                "escapement.streams with a column needs a column of streams' names. Remove one of them.",
            )
        )
    if isinstance(keys.cv, str) or isinstance(keys.se, str):
        raise InputError(
            f"{sources.origin}: the errors of streams cannot be added up. Give escapement.cv as one number."
        )
    every = [table.text(rows[0], label) or "" for rows in table.groups(label).values()]
    columns = {}
    for name in every if keys.streams == "all" else keys.streams or ():
        reader = sources.reader(
            keys.model_copy(update={"where": (source.where or {}) | {table.name(label): name}}), keys
        )
        columns[name] = sources.checked(f"escapement: {name}", keys, reader, table.column(keys.column or ""))
    return reader, columns


def _added(sources: Sources, reader: Reader, columns: dict[str, Column]) -> Column:
    """A year that lacks a stream is only a minimum, so it is left out of fits and cannot be judged below a goal."""
    years = sorted({year for column in columns.values() for year in column.values})
    sums = {year: float(f"{sum(column.values.get(year, 0) for column in columns.values()):.14g}") for year in years}
    lacking = {name: set(years) - set(column.values) for name, column in columns.items()}
    short = {year for missing in lacking.values() for year in missing}
    if short:
        names = quoted(name for name, missing in lacking.items() if missing)
        words = f"the sums of {listed(short)} lack a count from {names}, so they are read as incomplete."
        sources.warnings.append(at(reader.table.sheet.place(), words))
    sources.notes.append(f"The escapement is the sum of {quoted(columns, most=30)}.")
    return Column("streams", sums, frozenset(short.union(*(column.minimums for column in columns.values()))))


def _less(sources: Sources, keys: Escapement, name: str, counted: Series) -> Series:
    """A year with no such harvest on record has no escapement. The count's standard error is kept."""
    reader = sources.reader(keys)
    caught = sources.column("harvest above the count", reader, name)
    for year in (year for year, count in counted.values.items() if caught.get(year, 0) > count):
        skip = reader.cure("skip", year, reader.table.column(name))
        sources.problems.add(
            reader.place(year, name), f"more fish were caught than counted. Correct it; or to leave it out, {skip}."
        )
    if unknown := set(counted.years) - set(caught):
        words = (
            f'"{name}" is empty in {listed(unknown)}, so those years have no escapement. Write 0 if none were caught.'
        )
        sources.warnings.append(at(reader.table.sheet.place(), words))
    left, minimums = (
        {year: max(count - caught[year], 0) for year, count in counts.items() if year in caught}
        for counts in (counted.values, counted.minimums)
    )
    cv = {year: cv * counted.values[year] / left[year] for year, cv in counted.cv.items() if left.get(year)}
    return Series(left, cv, minimums)
