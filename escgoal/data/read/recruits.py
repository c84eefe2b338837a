"""Reads returns by brood year, as totals or by age."""

from dataclasses import replace
from statistics import fmean

from escgoal.data.columns.ages import age_columns, chosen_ages
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers
from escgoal.data.read.reader import Reader
from escgoal.data.read.sources import SeriesRead, Sources
from escgoal.problems import listed
from escgoal.spec.stock import Recruits
from escgoal.stock import broods
from escgoal.stock.series import ByYear, odd_totals
from escgoal.stock.young_broods import young_broods


def read_brood_table(
    sources: Sources, keys: Recruits, spawners: ByYear, species: str | None, last_year: int
) -> broods.BroodTable:
    """The species and the last year with a count tell which bare totals are too young to be whole."""
    reader = sources.reader(keys)
    if keys.column and not keys.columns:
        table = _from_totals(sources, keys, reader, spawners, species, last_year)
    else:
        table = _from_ages(sources, keys, reader, spawners)
    return replace(table, recruits_cv=sources.errors("recruits", keys, reader, table.recruits))


def _from_totals(
    sources: Sources, keys: Recruits, reader: Reader, spawners: ByYear, species: str | None, last_year: int
) -> broods.BroodTable:
    index = reader.table.column(keys.column or "")
    column = sources.checked("recruits", keys, reader, index)
    totals = {year: value for year, value in column.values.items() if year not in column.minimums}
    if (partial := _partial_sums(reader.quiet(), index, totals, spawners)) is not None:
        if partial:
            sources.notes.append(
                f"The recruits of {listed(partial)} add up only some of the brood's ages, and are left out."
            )
        return broods.from_totals(spawners, totals, partial)
    # A brood that the authors omitted still shows how far the returns go. One that they accepted vouches for the rest.
    written = reader.quiet().column(index).values
    whole = max((year for year in written if reader.table.is_accepted(reader.rows[year], index)), default=0)
    young = young_broods(spawners, written, species, last_year).among([year for year in totals if year > whole])
    table = broods.from_totals(spawners, totals, young.lacking)
    return replace(table, young=tuple(young.lacking), doubtful=young.doubtful)


def _from_ages(sources: Sources, keys: Recruits, reader: Reader, spawners: ByYear) -> broods.BroodTable:
    returns = {}
    for index, age in chosen_ages(reader.table, "recruits", keys.columns).items():
        role = f"recruits: total age {age.total}"
        column = reader.column(index, role)
        sources.record(role, reader, column.header, column.values)
        sources.series_read.append(SeriesRead(sources.spec, keys, reader, index, column.values, is_an_age=True))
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
                        f"the total is {totals[year]:,.0f}, but the ages add up to {table.recruits[year]:,.0f}.",
                        {"To use the ages as they stand": reader.cure("accept", year, index)},
                    )
    return table


def _partial_sums(reader: Reader, index: int, totals: ByYear, spawners: ByYear) -> broods.Lacking | None:
    """A total that only adds up the ages beside it is no total for a brood that lacks some. None if there are none."""
    table, found = reader.table, age_columns(reader.table)
    sums = [each.parts for each in arithmetic(table).totalled_by(index) if not set(each.parts) <= set(found.ages)]
    sums = [parts for parts in sums if not any(headers.could_be(table.headers[i], "escapement") for i in parts)]
    if sums:
        by_title = {table.title_of(i): reader.column(i).values for i in max(sums, key=len)}
        parts, lacking = list(by_title.values()), _lacking_a_part(by_title, sorted(totals))
    elif found.ages and not found.doubt:
        returns = {age: reader.column(i).values for i, age in found.ages.items()}
        parts = list(returns.values())
        lacking = {brood.year: brood.lacking for brood in broods.from_returns(spawners, returns).broods}
    else:
        return None
    # A total well over the sum is one that the authors have completed.
    most = {year: (1 + broods.MINOR_SHARE) * sum(part.get(year, 0) for part in parts) + 1 for year in totals}
    return {
        year: lacking[year] for year, total in totals.items() if total and lacking.get(year) and total <= most[year]
    }


def _lacking_a_part(parts: dict[str, ByYear], years: list[int]) -> broods.Lacking:
    """For parts whose ages are not known: the broods that lack more than a minor share of a usual return.

    An empty cell is lacking, and so is a zero before the part's first fish or after its last. So are zeros that step
    from one main part to another in the next brood, as those of a calendar year with no record do.
    """
    usual = {name: fmean(part.values()) if part else 0.0 for name, part in parts.items()}
    minor = broods.MINOR_SHARE * sum(usual.values())
    zeros = {(name, year) for name, part in parts.items() for year in part if not part[year] and usual[name] > minor}

    def is_lacking(name: str, year: int) -> bool:
        seen = [each for each, fish in parts[name].items() if fish]
        steps = (name, year) in zeros and any(other != name and abs(each - year) == 1 for other, each in zeros)
        return year not in parts[name] or steps or bool(seen and not seen[0] <= year <= seen[-1])

    lacking = {year: tuple(name for name in parts if is_lacking(name, year)) for year in years}
    return {year: names for year, names in lacking.items() if sum(usual[name] for name in names) > minor}
