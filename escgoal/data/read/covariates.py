"""Reads the covariates of productivity."""

import math

from escgoal.data.read.sources import SeriesRead, Sources
from escgoal.problems import InputError, at
from escgoal.spec import stock as keys
from escgoal.stock.series import Covariate


def read_covariates(sources: Sources) -> tuple[Covariate, ...]:
    names = [entry.name.casefold() for entry in sources.spec.covariate]
    if len(set(names)) < len(names):
        sources.problems.add(sources.origin, "two [[covariate]] entries have the same name. Give each its own name.")
    found = []
    for entry in sources.spec.covariate:
        with sources.problems.gathered():
            found.append(_read(sources, entry))
    return tuple(found)


def _read(sources: Sources, entry: keys.Covariate) -> Covariate:
    reader = sources.reader(entry, both_lines=True)
    read = sources.column(f"covariate ({entry.name})", reader, entry.column, "number")
    values = {year: value for year, value in read.items() if year not in entry.omit}
    sources.series_read.append(SeriesRead(sources.spec, entry, reader, reader.table.column(entry.column), values))
    reference = None if entry.reference == "mean" else entry.reference
    if entry.log:
        if unloggable := [year for year, value in values.items() if value <= 0]:
            skip = reader.table.cure("skip", reader.rows_of(unloggable), reader.table.column(entry.column))
            words = f"{values[unloggable[0]]:g} has no logarithm. Remove log."
            raise InputError(at(reader.place(unloggable[0], entry.column), words, {"To leave such values out": skip}))
        values = {year: math.log(value) for year, value in values.items()}
        reference = None if reference is None else math.log(reference)
    return Covariate(entry, {year - entry.lag: value for year, value in values.items()}, reference)
