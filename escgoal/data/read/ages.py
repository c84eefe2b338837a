"""Reads the ages of each calendar year's fish."""

from statistics import fmean, median

from escgoal.data.cells.values import text_of
from escgoal.data.columns.ages import chosen_ages
from escgoal.data.layouts import headers
from escgoal.data.read.reader import Reader
from escgoal.data.read.sources import Sources
from escgoal.problems import InputError, at, listed
from escgoal.spec import stock as spec
from escgoal.spec.keys import Source
from escgoal.spec.stock import SHARES_OFF
from escgoal.stock.series import Age, Ages, ByYear

SIZE_OF_SHARES = 100
LARGEST_DEFAULT_SIZE = 200
RARE_AGE = 0.02
_MOST_FOR_SHARES = 1.5


def read_ages(sources: Sources, role: str, keys: spec.Ages, *parents: Source) -> Ages:
    if keys.fixed or keys.assumed:
        raise InputError(f"{sources.origin}: a fixed or assumed age holds for the whole stock. Move it to [ages].")
    reader = sources.reader(keys, *parents)
    columns = chosen_ages(reader.table, sources.section(keys), keys.columns, keys.range)
    read = {i: reader.column(i, f"{role}: total age {age.total}", "amount").values for i, age in columns.items()}
    youngest, oldest = keys.range or (min(columns.values()).total, max(columns.values()).total)
    ages = tuple(range(youngest, oldest + 1))
    rows = {year: [0.0] * len(ages) for values in read.values() for year in values}
    for i, age in columns.items():
        for year, value in read[i].items():
            rows[year][min(max(age.total, youngest), oldest) - youngest] += value
    totals = {year: sum(row) for year, row in sorted(rows.items()) if sum(row) > 0}
    if not totals:
        cure = sources.cures.set(sources.section(keys), "")
        raise InputError(at(reader.table.label, "the age columns are empty. Fill them in.", {"To go without": cure}))
    whole = _whole(reader, columns, read, totals)
    if not whole and (partial := [year for year in totals if any(year not in values for values in read.values())]):
        sources.notes.append(f"An empty cell among the age counts was read as no fish in {listed(partial)}.")
    for i, age in columns.items():
        form = {None: "counts", 1: "shares", 100: "percents"}[whole]
        sources.record(f"{role}: total age {age.total}, {form}", reader, reader.table.title_of(i), read[i])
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
        headers.says_percent(reader.table.headers[i])
        or any("%" in text_of(row.cells[i]) for row in reader.rows.values())
        for i in columns
    )
    whole = _expected_sum(median(totals.values()), has_fractions=fractional, says_percent=marked)
    for year, total in totals.items():
        row = reader.rows[year]
        if (
            whole
            and not 1 - SHARES_OFF <= total / whole <= 1 + SHARES_OFF
            and not any(reader.table.is_accepted(row, i) for i in columns)
        ):
            skip, accept = (reader.cure(key, year, *columns) for key in ("skip", "accept"))
            reader.problems.add(
                reader.table.sheet.ledger.place(row.index, None, f"row {row.number}, the age columns"),
                f"the ages of {year} add up to {total:g}, not {whole}. Mend them.",
                {"To leave them out": skip, "To rescale them": accept},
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


def unsampled_ages(keys: spec.Ages, years: list[int]) -> Ages | None:
    """The one age, or the shares by age, that the stock file gives in place of samples."""
    given = {keys.fixed: 1.0} if keys.fixed else keys.assumed
    if not given:
        return None
    ages = tuple(range(min(given), max(given) + 1))
    shares = tuple(given.get(age, 0) / sum(given.values()) for age in ages)
    return Ages(ages, dict.fromkeys(years, shares), {}, shares, (ages[0], ages[-1]), assumed=True)


def fixed_age(age: int, years: list[int]) -> Ages:
    return Ages((age,), dict.fromkeys(years, (1.0,)), {}, (1.0,), (age, age))


def _expected_sum(typical: float, *, has_fractions: bool, says_percent: bool) -> int | None:
    """What a year's ages should add up to, by their typical sum. None for numbers of fish."""
    if has_fractions and typical < _MOST_FOR_SHARES:
        return 1
    is_near_100 = abs(typical - 100) < 100 * SHARES_OFF
    return 100 if says_percent or (has_fractions and is_near_100) else None
