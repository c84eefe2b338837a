"""Reads returns by brood year, as totals or by age."""

from dataclasses import replace

from escgoal.data.assembly.ages import age_columns, chosen_columns
from escgoal.data.assembly.sources import Sources
from escgoal.data.problems import InputError
from escgoal.data.spec.stock import Recruits
from escgoal.data.stock import broods
from escgoal.data.stock.series import ByYear, odd_totals
from escgoal.data.tables import headers
from escgoal.data.tables.columns import Reader


def read_brood_table(sources: Sources, keys: Recruits, spawners: ByYear) -> broods.BroodTable:
    table = _returns(sources, keys, spawners)
    return replace(table, recruits_cv=sources.errors("recruits", keys, sources.reader(keys), table.recruits))


def _returns(sources: Sources, keys: Recruits, spawners: ByYear) -> broods.BroodTable:
    reader = sources.reader(keys)
    if keys.column and not keys.columns:
        column = reader.column(keys.column)
        sources.record("recruits", reader, column.header, column.values)
        totals = {y: value for y, value in column.values.items() if y not in keys.omit and y not in column.minimums}
        return broods.from_totals(spawners, _without_partial_sums(reader, totals, spawners))
    returns = {}
    for index, age in chosen_columns(reader.table, keys.columns).items():
        column = reader.column(index)
        sources.record(f"recruits: total age {age.total}", reader, column.header, column.values)
        returns[age] = {y: value for y, value in column.values.items() if y not in keys.omit}
    table = broods.from_returns(spawners, returns)
    for index, header in enumerate(reader.table.headers):
        if headers.could_be(header, "recruits") or headers.key(header) == "total":
            totals = reader.quiet().column(index).values
            for year in odd_totals(totals, table.recruits):
                sources.problems.add(
                    reader.table.place(reader.rows[year], index),
                    f"the total is {totals[year]:,.0f}, but the ages add up to {table.recruits[year]:,.0f}. "
                    "Correct one.",
                )
    return table


def _without_partial_sums(reader: Reader, totals: ByYear, spawners: ByYear) -> ByYear:
    """A total that only adds up the ages beside it is no total for a brood that is still returning."""
    quiet = reader.quiet()
    try:
        returns = {age: quiet.column(index).values for index, age in age_columns(reader.table).items()}
    except InputError:
        return totals
    partial = {
        brood.year
        for brood in broods.from_returns(spawners, returns).broods
        if brood.lacking
        and abs(sum(values.get(brood.year, 0) for values in returns.values()) - totals.get(brood.year, 0))
        <= 0.005 * totals.get(brood.year, 0) + 1
    }
    return {year: value for year, value in totals.items() if year not in partial}
