"""Reads returns by brood year, as totals or by age."""

from dataclasses import replace
from statistics import fmean

from escgoal.data.assembly.reader import Reader
from escgoal.data.assembly.sources import Sources
from escgoal.data.blocks import headers
from escgoal.data.problems import at, listed, quoted
from escgoal.data.roles.ages import age_columns, chosen_ages
from escgoal.data.roles.arithmetic import arithmetic
from escgoal.data.roles.series import sum_as_a_run
from escgoal.data.spec.stock import Recruits
from escgoal.data.stock import broods
from escgoal.data.stock.series import ByYear, odd_totals

_ROUNDING = 0.005


def read_brood_table(sources: Sources, keys: Recruits, spawners: ByYear) -> broods.BroodTable:
    reader = sources.reader(keys)
    if keys.column and not keys.columns:
        table = _from_totals(sources, keys, reader, reader.table.column(keys.column), spawners)
    else:
        table = _from_ages(sources, keys, reader, spawners)
    return replace(table, recruits_cv=sources.errors("recruits", keys, reader, table.recruits))


def _from_totals(sources: Sources, keys: Recruits, reader: Reader, index: int, spawners: ByYear) -> broods.BroodTable:
    column = sources.checked("recruits", keys, reader, index)
    totals = {year: value for year, value in column.values.items() if year not in column.minimums}
    if partial := _partial_sums(reader.quiet(), index, totals, spawners):
        sources.notes.append(
            f"The recruits of {listed(partial)} add up only some of the brood's ages, and are left out."
        )
    _warn_if_a_run(sources, reader, index)
    return broods.from_totals(spawners, {year: value for year, value in totals.items() if year not in partial})


def _from_ages(sources: Sources, keys: Recruits, reader: Reader, spawners: ByYear) -> broods.BroodTable:
    returns = {}
    for index, age in chosen_ages(reader.table, "recruits", keys.columns).items():
        role = f"recruits: total age {age.total}"
        column = reader.column(index, role)
        sources.record(role, reader, column.header, column.values)
        if age in returns:
            age = replace(age, label=f"{age.label} ({column.header})")
        returns[age] = {
            y: value for y, value in column.values.items() if y not in keys.omit and y not in column.minimums
        }
    table = broods.from_returns(spawners, returns)
    for index, header in enumerate(reader.table.headers):
        if headers.could_be(header, "recruits") or headers.key(header) == "total":
            totals = reader.quiet().column(index).values
            for year in odd_totals(totals, table.recruits):
                if not reader.table.is_accepted(reader.rows[year], index):
                    sources.problems.add(
                        reader.table.place(reader.rows[year], index),
                        f"the total is {totals[year]:,.0f}, but the ages add up to {table.recruits[year]:,.0f}. "
                        f"Correct one; or to use the ages as they stand, {reader.cure('accept', year, index)}.",
                    )
    return table


def _partial_sums(reader: Reader, index: int, totals: ByYear, spawners: ByYear) -> set[int]:
    """A total that only adds up the ages beside it is no total for a brood that is still returning."""
    found = age_columns(reader.table)
    sums = [
        each.parts for each in arithmetic(reader.table).totalled_by(index) if not set(each.parts) <= set(found.ages)
    ]
    sums = [parts for parts in sums if not any(headers.could_be(reader.table.headers[i], "escapement") for i in parts)]
    if sums:
        parts = [reader.column(i).values for i in max(sums, key=len)]
        lacking = _lacking_a_part(parts, sorted(totals))
    elif found.ages and not found.doubt:
        returns = {age: reader.column(i).values for i, age in found.ages.items()}
        parts = list(returns.values())
        lacking = {brood.year for brood in broods.from_returns(spawners, returns).broods if brood.lacking}
    else:
        return set()
    added = {year: sum(part.get(year, 0) for part in parts) for year in lacking & set(totals)}
    return {year for year, value in added.items() if abs(value - totals[year]) <= _ROUNDING * totals[year] + 1}


def _lacking_a_part(parts: list[ByYear], years: list[int]) -> set[int]:
    """For parts whose ages are not known: the years that lack more than a minor share of a usual return.

    An empty cell is lacking, and so is a zero before the part's first fish or after its last.
    """
    usual = [fmean(part.values()) if part else 0.0 for part in parts]
    missing = dict.fromkeys(years, 0.0)
    for part, mean in zip(parts, usual, strict=True):
        seen = [year for year, value in part.items() if value]
        for year in years:
            if year not in part or (seen and not seen[0] <= year <= seen[-1]):
                missing[year] += mean
    return {year for year, fish in missing.items() if fish > broods.MINOR_SHARE * sum(usual)}


def _warn_if_a_run(sources: Sources, reader: Reader, index: int) -> None:
    table, escapement = reader.table, sources.spec.escapement
    if not escapement or not escapement.column or sources.table(escapement)[0] is not table.whole:
        return
    found = sum_as_a_run(table, index, table.column(escapement.column))
    if found and not table.is_accepted(table.rows[0], index):
        parts = quoted(map(table.title_of, found.parts))
        accept = table.cures.on_table("accept", table.cell_names(table.rows, index))
        words = (
            f'"{table.title_of(index)}" is named as the recruits, but it adds up {parts}, as a run does. '
            f"Name it in [run] instead; or if it is each brood's return, {accept}."
        )
        sources.warnings.append(at(table.header_place(index), words))
