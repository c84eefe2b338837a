"""Reads columns of ages: samples by calendar year, and returns by brood year."""

import re
from statistics import fmean, median

from escgoal.data.assembly.sources import Sources
from escgoal.data.problems import InputError, listed
from escgoal.data.spec import stock as spec
from escgoal.data.spec.keys import Source
from escgoal.data.stock.series import Ages, ByYear
from escgoal.data.tables import cells, headers
from escgoal.data.tables.columns import Reader
from escgoal.data.tables.headers import Age
from escgoal.data.tables.table import Table

SIZE_OF_SHARES = 100
LARGEST_DEFAULT_SIZE = 200
RARE_AGE = 0.02


def age_columns(table: Table) -> dict[int, Age]:
    found = {i: age for i, header in enumerate(table.headers) if (age := headers.age_of(header))}
    found.pop(table.year_column if table.year_column is not None else -1, None)
    labels = [age.label for age in found.values()]
    if repeated := next((label for label in labels if labels.count(label) > 1), None):
        both = " and ".join(f'"{table.headers[i]}"' for i, age in found.items() if age.label == repeated)
        raise InputError(f"{table.label}: the columns {both} are each age {repeated}. Name the ones to use in columns.")
    if len({"." in label for label in labels}) > 1:
        raise InputError(
            f"{table.label}: some columns are European ages (1.3) and others total ages (5), so fish may be counted "
            "twice. Name the ones to use in columns."
        )
    if len(found) > 1 and all(re.search(r"(?<![\d.])(21|3[12]|[4-7][1-3])$", table.headers[i]) for i in found):
        raise InputError(
            f"{table.label}: the ages look like Gilbert-Rich ages, where 42 is a fish of total age 4. "
            "Head them with European ages (1.2) or total ages (Age 4)."
        )
    for i in range(max(min(found) - 1, 0), min(max(found) + 2, len(table.headers))) if len(found) > 1 else ():
        header = table.headers[i]
        suspect = (
            min(found) < i < max(found)
            or re.search(r"\d", header)
            or (cells.is_missing(header) and i > (table.year_column or 0))
        )
        if (
            suspect
            and i not in found
            and i != table.year_column
            and not headers.is_known(header)
            and table.holds_numbers(i)
        ):
            raise InputError(
                f'{table.label}, column {i + 1}: "{header}" stands among the ages but does not read as one. '
                "Mend the header, or name the age columns in columns."
            )
    return found


def chosen_columns(
    table: Table, columns: list[str] | dict[str, int] | None, span: tuple[int, int] | None = None
) -> dict[int, Age]:
    if isinstance(columns, dict):
        return {table.column(name): Age(age, str(name)) for name, age in columns.items()}
    if not columns:
        if found := age_columns(table):
            return found
        raise InputError(
            f"{table.label}: no header reads as an age, such as 1.3 or Age 5. "
            "Name the columns with columns = [...] and give their total ages with range = [youngest, oldest]."
        )
    indices = [table.column(name) for name in columns]
    read = {i: age for i in indices if (age := headers.age_of(table.headers[i]))}
    if len(read) == len(indices):
        return read
    if span and span[1] - span[0] + 1 == len(indices):
        return {i: Age(age, str(age)) for age, i in enumerate(indices, span[0])}
    raise InputError(
        f"{table.label}: the columns {', '.join(columns)} do not all read as ages. Give a range with one total age "
        "for each, or give each its age, as in columns = { first = 4, second = 5 }."
    )


def read_ages(sources: Sources, role: str, keys: spec.Ages, *parents: Source) -> Ages:
    reader = sources.reader(keys, *parents)
    columns = chosen_columns(reader.table, keys.columns, keys.range)
    read = {i: reader.column(i, "amount").values for i in columns}
    youngest, oldest = keys.range or (min(columns.values()).total, max(columns.values()).total)
    ages = tuple(range(youngest, oldest + 1))
    rows = {year: [0.0] * len(ages) for values in read.values() for year in values}
    for i, age in columns.items():
        for year, value in read[i].items():
            rows[year][min(max(age.total, youngest), oldest) - youngest] += value
    totals = {year: sum(row) for year, row in sorted(rows.items()) if sum(row) > 0}
    if not totals:
        raise InputError(f"{reader.table.label}: the age columns are empty. Fill them in, or remove [ages].")
    whole = _whole(reader, columns, read, totals)
    if not whole and (partial := [year for year in totals if any(year not in values for values in read.values())]):
        sources.notes.append(f"An empty cell among the age counts was read as no fish in {listed(partial)}.")
    for i, age in columns.items():
        form = {None: "counts", 1: "shares", 100: "percents"}[whole]
        sources.record(f"{role}: total age {age.total}, {form}", reader, reader.table.headers[i], set(totals))
    shares = {year: tuple(value / total for value in rows[year]) for year, total in totals.items()}
    first, last = keys.average_years or (0, 9999)
    averaged = [row for year, row in shares.items() if first <= year <= last]
    if not averaged:
        raise InputError(f"{sources.origin}: no ages were sampled in average_years. Widen those years.")
    average = tuple(fmean(column) for column in zip(*averaged, strict=True))
    return Ages(
        ages,
        shares,
        _sizes(sources, reader, keys, totals, read, whole),
        average if keys.fill == "average" else None,
        keys.range or _common_ages(ages, average),
    )


def _whole(reader: Reader, columns: dict[int, Age], read: dict[int, ByYear], totals: ByYear) -> int | None:
    """What each row adds up to: 1 for shares, 100 for percents, nothing fixed for counts."""
    fractional = any(value % 1 for values in read.values() for value in values.values())
    marked = any(
        headers.says_percent(reader.table.headers[i]) or any("%" in str(row.cells[i]) for row in reader.rows.values())
        for i in columns
    )
    typical = median(totals.values())
    whole = 1 if typical < 1.5 and fractional else 100 if marked or (fractional and 90 < typical < 110) else None
    for year, total in totals.items():
        if whole and not 0.9 <= total / whole <= 1.1:
            reader.problems.add(
                f"{reader.table.label}, row {reader.rows[year].number}, the age columns",
                f"the ages of {year} add up to {total:g}, not {whole}. Mend them, or leave them all empty.",
            )
    return whole


def _sizes(
    sources: Sources, reader: Reader, keys: spec.Ages, totals: ByYear, read: dict[int, ByYear], whole: int | None
) -> ByYear:
    """Effective sample sizes."""
    default = dict.fromkeys(totals, float(SIZE_OF_SHARES)) if whole else totals
    if isinstance(keys.sample_size, str):
        given = sources.column("ages: sample size", reader, keys.sample_size, "amount", set(totals))
        smallest = min((size for size in given.values() if size), default=0.0)
        sizes = {year: given.get(year, min(smallest, default[year])) for year in totals}
    elif keys.sample_size is not None:
        sizes = dict.fromkeys(totals, keys.sample_size)
    elif keys.se:
        sizes = default | _sizes_from_errors(sources, reader, keys.se, totals, list(read.values()))
    elif keys.sample_weight and median(default.values()) < 50 * LARGEST_DEFAULT_SIZE:
        sizes = default
    else:
        sizes = {year: min(size, LARGEST_DEFAULT_SIZE) for year, size in default.items()}
        if whole or sizes != default:
            sources.notes.append(
                f"No sample size is given for the ages, so a year counts as "
                f"{f'{SIZE_OF_SHARES} fish' if whole else f'at most {LARGEST_DEFAULT_SIZE} fish'}. "
                "Set ages.sample_size to change that."
            )
    return {year: size * (keys.sample_weight or 1) for year, size in sizes.items()}


def _sizes_from_errors(
    sources: Sources, reader: Reader, names: list[str], totals: ByYear, read: list[ByYear]
) -> ByYear:
    """The multinomial sample size that gives the commonest age its standard error."""
    if len(names) != len(read):
        raise InputError(f"{sources.origin}: ages.se needs one column for each of the {len(read)} age columns.")
    errors = [sources.column("ages: SE", reader, name, "amount", set(totals)) for name in names]
    sizes = {}
    for year, total in totals.items():
        share, se = max(
            (values.get(year, 0) / total, ses.get(year, 0) / total) for values, ses in zip(read, errors, strict=True)
        )
        if se:
            sizes[year] = share * (1 - share) / se**2
    return sizes


def _common_ages(ages: tuple[int, ...], average: tuple[float, ...]) -> tuple[int, int]:
    """The ages to model when no range is given: rare ages at either end are pooled into their neighbours."""
    youngest = next(age for i, age in enumerate(ages) if sum(average[: i + 1]) >= RARE_AGE)
    oldest = next(age for i, age in reversed(list(enumerate(ages))) if sum(average[i:]) >= RARE_AGE)
    return youngest, oldest


def fixed_age(age: int, years: list[int]) -> Ages:
    return Ages((age,), dict.fromkeys(years, (1.0,)), {}, (1.0,), (age, age))
