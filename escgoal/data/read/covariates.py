"""Reads the covariates of productivity."""

import math

from escgoal.data.read.reader import Reader
from escgoal.data.read.sources import Sources
from escgoal.problems import InputError, at
from escgoal.spec import stock as keys
from escgoal.stock.series import ByYear, Covariate

# Climate indices mark a missing value so. One that is also far beyond every other value is taken for such a code.
_CODES = frozenset({9.99, 99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 99999.0})
_FAR_BEYOND = 3
# A percent given as a share is 100 times off. A value of interest just outside those seen is not 10 times off.
_OTHER_UNITS = 10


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
    reference = None if entry.reference == "mean" else entry.reference
    _warn_of_codes(reader, entry.column, values)
    if reference and values and not min(values.values()) <= reference <= max(values.values()):
        _warn_of_other_units(sources, entry.name, reference, values)
    if entry.log:
        if unloggable := [year for year, value in values.items() if value <= 0]:
            table = reader.table
            skip = table.cures.on_table(
                "skip", table.cell_names(reader.rows_of(unloggable), table.column(entry.column))
            )
            words = f"{values[unloggable[0]]:g} has no logarithm. Remove log; or to leave such values out, {skip}."
            raise InputError(at(reader.place(unloggable[0], entry.column), words))
        values = {year: math.log(value) for year, value in values.items()}
        reference = None if reference is None else math.log(reference)
    return Covariate(entry, {year - entry.lag: value for year, value in values.items()}, reference)


def _warn_of_codes(reader: Reader, name: str, values: ByYear) -> None:
    table, column = reader.table, reader.table.column(name)
    largest = max((abs(value) for value in values.values() if abs(value) not in _CODES), default=math.inf)
    coded = [year for year, value in values.items() if abs(value) > _FAR_BEYOND * largest]
    if coded := [year for year in coded if not table.is_accepted(reader.rows[year], column)]:
        cells = table.cell_names(reader.rows_of(coded), column)
        skip, accept = (table.cures.on_table(key, cells) for key in ("skip", "accept"))
        words = f"{values[coded[0]]:g} may be a code for no data. If it is, {skip}; if not, {accept}."
        reader.remarks.warnings.append(at(reader.place(coded[0], name), words))


def _warn_of_other_units(sources: Sources, name: str, reference: float, values: ByYear) -> None:
    least, most = min(values.values()), max(values.values())
    if least > 0 and not least / _OTHER_UNITS < reference < most * _OTHER_UNITS:
        sources.warnings.append(
            f'{sources.origin}, covariate "{name}": the reference of {reference:g} is far from its values, which run '
            f"from {least:g} to {most:g}. Give it in the column's own units, where 5% is 5."
        )
