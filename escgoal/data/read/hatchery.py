"""Reads the hatchery-origin spawners."""

from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers
from escgoal.data.read.reader import Reader
from escgoal.data.read.sources import Sources
from escgoal.problems import InputError, at
from escgoal.spec.stock import Escapement
from escgoal.stock.series import ByYear, Hatchery, Series

# The model finds all spawners from the natural ones, so there must be some.
_GREATEST_SHARE = 0.99


def with_hatchery_fish(sources: Sources, keys: Escapement, counted: Series) -> tuple[Series, Hatchery | None]:
    """All the spawners, and the hatchery's share of them."""
    if not keys.hatchery or not counted:
        return counted, None
    reader = sources.reader(keys)
    _refuse_natural_fish(reader, keys.hatchery)
    is_included = _is_included(reader, keys)
    if _holds_shares(reader, keys.hatchery):
        given = sources.column("hatchery-origin share of the spawners", reader, keys.hatchery, "rate")
        fish = _from_shares(given, counted, is_included=is_included)
    else:
        fish = sources.column("hatchery-origin spawners", reader, keys.hatchery)
    if is_included:
        total = counted
        sources.notes.append(f'The fish in "{keys.hatchery}" are read as part of the escapement.')
        _refuse_too_many(reader, keys.hatchery, fish, counted)
    else:
        total = _added(counted, fish)
        sources.notes.append(f'The fish in "{keys.hatchery}" are added to the escapement, which is of natural origin.')
    shares = {y: min(fish[y] / spawners, _GREATEST_SHARE) for y, spawners in total.positive.items() if y in fish}
    place = reader.table.header_place(reader.table.column(keys.hatchery))
    if not shares:
        without = {"To go without": sources.cures.set("escapement.hatchery", "")}
        raise InputError(at(place, "no year has both hatchery fish and an escapement. Fill one in.", without))
    return total, Hatchery(shares)


def _refuse_natural_fish(reader: Reader, name: str) -> None:
    table, column = reader.table, reader.table.column(name)
    header = table.headers[column]
    if headers.says_natural(header) and "hatchery" not in headers.words(header):
        cure = table.renamed(column, f"{header} hatchery")
        words = f'"{header}" is headed as natural fish. Name a column of hatchery fish.'
        raise InputError(at(table.header_place(column), words, {"If it is one": cure}))


def _holds_shares(reader: Reader, name: str) -> bool:
    """By its header, such as pHOS or % hatchery; or because no year has so much as one fish."""
    column = reader.table.column(name)
    header, largest = reader.table.headers[column], arithmetic(reader.table).added([column]).max()
    says_share = headers.derivation(header) == "ratio" or headers.says_percent(header) or "phos" in headers.key(header)
    return says_share or (0 < largest < 1 and not reader.keys.multiplier)


def _from_shares(shares: ByYear, counted: Series, *, is_included: bool) -> ByYear:
    """A share is of all the spawners, whether or not the count holds the hatchery's."""
    counts = counted.values | counted.minimums
    return {y: counts[y] * share / (1 if is_included else 1 - share) for y, share in shares.items() if y in counts}


def _is_included(reader: Reader, keys: Escapement) -> bool:
    """As the stock file says. Otherwise it is, unless the two add up to a third column or the header says natural."""
    if keys.hatchery_included is not None or not keys.column:
        return keys.hatchery_included is not False
    table = reader.table
    own, hatchery = table.column(keys.column), table.column(keys.hatchery or "")
    sums = arithmetic(table).containing(hatchery)
    if any(found.total == own for found in sums):
        return True
    says_natural = headers.says_natural(table.headers[own])
    return not (says_natural or any(set(found.parts) == {own, hatchery} for found in sums))


def _added(natural: Series, hatchery: ByYear) -> Series:
    sums = {year: fish + hatchery.get(year, 0) for year, fish in (natural.values | natural.minimums).items()}
    whole = {year: sums[year] for year in natural.values if year in hatchery}
    cv = {year: cv for year, cv in natural.cv.items() if year in whole}
    return Series(whole, cv, {year: fish for year, fish in sums.items() if year not in whole})


def _refuse_too_many(reader: Reader, name: str, hatchery: ByYear, total: Series) -> None:
    for year in (year for year, spawners in total.values.items() if hatchery.get(year, 0) > spawners):
        apart = reader.table.cures.set("escapement.hatchery_included", "false")
        words = f"there are more hatchery fish than the escapement of {total.values[year]:,.0f}. Correct one."
        reader.problems.add(reader.place(year, name), words, {"If the escapement leaves them out": apart})
