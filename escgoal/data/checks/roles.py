"""Columns that were read in one role, where their headers or their sums show another."""

import re
from collections.abc import Iterator
from statistics import median

from numpy import count_nonzero

from escgoal.data.cells.values import text_of
from escgoal.data.checks.registry import StockRead, TableRead, check, of_column
from escgoal.data.columns.arithmetic import arithmetic, sum_as_a_run
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Table
from escgoal.data.read.sources import SeriesRead
from escgoal.problems import Message, at
from escgoal.spec.stock import Escapement, Harvest, Recruits

_NO_SPAWNERS = re.compile(r"\b(?:redds?|releases?|broodstock|forecasts?|run.size|total.run)\b", re.IGNORECASE)
_NO_MAIN_ESTIMATE = re.compile(r"historical|previous|peak|surveys?|(?<=\d) +count", re.IGNORECASE)
_AN_ESTIMATE = re.compile(r"estimated?( escapement)?", re.IGNORECASE)
_ROWS_SEARCHED, _FAR_LONGER = 200, 3
# No stock lasts on returns that are usually under this share of their spawners.
_LEAST_RETURN, _FEWEST_YEARS = 0.1, 4
_WELL_UNDER = 0.9
# A logarithm or a rate is under this. Larger numbers under such a header may be fish after all.
_LARGEST_RATIO = 200


def _of_kind(read: StockRead, kind: type, table: Table | None = None) -> list[SeriesRead]:
    own = (series for series in read.sources.series_read if isinstance(series.keys, kind))
    return [series for series in own if not table or series.table.whole is table.whole]


def _headed(series: SeriesRead, role: str) -> list[int]:
    """The table's other columns whose headers name the role."""
    others = (i for i in series.table.number_columns if i != series.column and i not in series.table.ignored_columns)
    return [i for i in others if headers.quantity(series.table.headers[i]) == role]


@check(SeriesRead, rules_out=True)
def not_spawners(series: SeriesRead) -> Iterator[Message]:
    """A header that says nothing of what was counted leaves that to the title, the tab or the file's name."""
    table, header = series.table, series.table.headers[series.column]
    if not isinstance(series.keys, Escapement) or not series.values:
        return
    counts = series.values.values()
    may_be_fish = headers.derivation(header) in ("ratio", "label") and median(counts) > _LARGEST_RATIO
    says_spawners = not table.listing and (headers.could_be(header, "escapement") or headers.ways_of_counting(header))
    is_a_run = any(sum_as_a_run(table, series.column, i) for i in _headed(series, "escapement"))
    if (meaning := headers.other_meaning(header)) and not may_be_fish:
        yield from of_column(series, f"is read as the escapement, but it is headed as {meaning}.")
    elif is_a_run and headers.could_be(header, "harvest"):
        yield from of_column(series, "is read as the escapement, but it adds up spawners and harvest.")
    elif not says_spawners and len(counts) >= _FEWEST_YEARS and min(counts) == max(counts) > 0:
        yield from of_column(series, "is read as the escapement, but it is the same in every year.")
    elif not says_spawners and (title := _title_of_other_things(table)):
        yield from of_column(series, f'is read as the count of spawners, but the table is called "{title[:80]}".')


def _title_of_other_things(table: Table) -> str | None:
    grid = table.sheet.grid
    for text in (table.title.partition("\n")[0], "" if table.listing else grid.sheet or grid.path.stem):
        said = headers.quantity_in_title(text)
        if said in ("escapement", "count"):
            return text if "percent of" in text.casefold() else None
        if said == "harvest" or headers.measures_another_thing(text) or _NO_SPAWNERS.search(text):
            return text
    return None


@check(SeriesRead)
def other_escapement(series: SeriesRead) -> Iterator[Message]:
    """A part or a survey, where the table also has the whole."""
    table, header = series.table, series.table.headers[series.column]
    if (
        not isinstance(series.keys, Escapement)
        or series.keys.streams
        or series.keys.hatchery
        or any(not_spawners(series))
    ):
        return
    wholes = [i for i in _headed(series, "escapement") if not _is_partial(table.headers[i])]
    if headers.is_kind_of_fish(header):
        wholes = [i for i in wholes if arithmetic(table).is_never_less([i], [series.column])]
    else:
        is_less_plain = _is_partial(header) or not headers.quantity(header)
        wholes = [i for i in wholes if is_less_plain and not headers.own_words(table.headers[i])]
    if wholes:
        choices = {"To read that": table.cures.set("escapement.column", table.name(wholes[0]))}
        yield from of_column(series, f"is read as the escapement, and not {table.listed(wholes[:1])}.", choices)
    elif word := headers.unusual_spawners(header):
        yield from of_column(series, f'is read as the escapement, though it says "{word}".')
    elif doubt := _outranked(series):
        yield from of_column(series, f"is read as the escapement, {doubt}.")


def _outranked(series: SeriesRead) -> str | None:
    """Why the column may not be the sheet's main estimate, which can lie outside the range that is read."""
    table, header, grid = series.table, series.table.headers[series.column], series.table.sheet.grid
    place = table.header_place(series.column)
    above = text_of(grid.cell((place.row - 1, place.column or 0))) if place.row else ""
    if headers.key(header) == "median" and {"mean", "sd"} <= set(map(headers.key, table.headers)):
        return "but the table's errors are those of its mean"
    if not (word := _NO_MAIN_ESTIMATE.search(f"{above} {header}")) or table.listing:
        return None
    texts = (cell for cells in grid.rows[:_ROWS_SEARCHED] for cell in cells if isinstance(cell, str))
    main = next((text for text in texts if text != header and _AN_ESTIMATE.fullmatch(text)), None)
    return main and f'though it says "{word[0].strip()}", and the sheet also has "{main}"'


@check(TableRead)
def few_years(read: TableRead) -> Iterator[Message]:
    """Of several counts, a short one is often of another river, or the calibration of the long one."""
    table = read.table
    for stock, _ in read.stocks if len(read.stocks) == 1 and not table.listing else ():
        counts = (i for i in read.unused if headers.ways_of_counting(table.headers[i]))
        own = len(stock.escapement.years)
        for rival in [i for i in counts if count_nonzero(arithmetic(table).added([i])) > _FAR_LONGER * own > 0][:1]:
            words = f"the escapement has only {own} years, and {table.listed([rival])} has many more but is not used."
            choices = {"To read that": table.cures.set("escapement.column", table.name(rival))}
            yield at(table.header_place(rival), words, choices)


def _is_partial(header: str) -> bool:
    is_a_way = headers.ways_of_counting(header) or "survey" in headers.words(header)
    return bool(is_a_way or headers.is_kind_of_fish(header) or headers.could_be(header, "harvest"))


@check(StockRead, rules_out=True)
def recruits_are_a_run(read: StockRead) -> Iterator[Message]:
    """Returns that add up to their own row's run, or to its escapement and harvest, are those of a calendar year."""
    returns = _of_kind(read, Recruits)
    if not returns or returns[0].reader.keys.year != read.stock.spec.year:
        return
    first, table = returns[0], returns[0].table
    if first.is_an_age:
        ages, runs = [each.column for each in returns], _headed(first, "run")
        parts = [i for i in runs if arithmetic(table).agree([i], ages)]
    else:
        sums = (sum_as_a_run(table, first.column, each.column) for each in _of_kind(read, Escapement, table))
        parts = [i for found in sums if found for i in found.parts]
    if parts:
        words = f"is read by brood year, but the returns come to {table.listed(parts)} of their own row, as a run does."
        yield from of_column(first, words)


@check(StockRead, rules_out=True)
def returns_too_few(read: StockRead) -> Iterator[Message]:
    ratios = [brood.recruits / brood.spawners for brood in read.stock.pairs if brood.recruits and brood.spawners]
    if (returns := _of_kind(read, Recruits)) and len(ratios) >= _FEWEST_YEARS and median(ratios) < _LEAST_RETURN:
        words = f"is read as recruits, but the returns are usually {median(ratios):.0%} of their spawners."
        yield from of_column(returns[0], words)


@check(StockRead)
def harvest_above_count(read: StockRead) -> Iterator[Message]:
    for series in (each for each in _of_kind(read, Escapement) if not getattr(each.keys, "less", None)):
        table, caught = series.table, [each.column for each in _of_kind(read, Harvest, series.table)]
        above = [i for i in caught if headers.is_harvest_above(table.headers[i])]
        if above and headers.quantity(table.headers[series.column]) == "count":
            choices = {"To take them off it": table.cures.set("escapement.less", table.name(above[0]))}
            yield from of_column(series, f"may hold the fish in {table.listed(above)}, which count twice.", choices)


@check(StockRead, rules_out=True)
def counted_twice(read: StockRead) -> Iterator[Message]:
    whole = [each for each in _of_kind(read, Harvest) if getattr(each.keys, "share", 1) == 1]
    for series in whole if len(whole) > 1 else ():
        others = [each.column for each in whole if each is not series and each.reader is series.reader]
        sums = [found.parts for found in arithmetic(series.table).totalled_by(series.column) if len(found.parts) > 1]
        if inside := [i for i in others if i == series.column or any(i in parts for parts in sums)]:
            yield from of_column(series, f"includes {series.table.listed(inside)}, so those fish are counted twice.")


@check(StockRead)
def run_too_small(read: StockRead) -> Iterator[Message]:
    """As an inriver run is. It lacks the fish caught at sea, and so would every return."""
    stock = read.stock
    parts = [stock.escapement.values, *(fishery.harvest.values for fishery in stock.fisheries)]
    sums = {year: sum(part[year] for part in parts) for year in set(stock.run.values).intersection(*parts)}
    for series in (each for each in read.sources.series_read if each.keys is stock.spec.run and not stock.run.cv):
        is_inriver = "inriver" in headers.key(series.table.headers[series.column]) and bool(stock.spec.harvest)
        is_inriver = is_inriver and not arithmetic(series.table).totalled_by(series.column)
        if is_inriver or 2 * sum(stock.run.values[year] < _WELL_UNDER * sums[year] for year in sums) > len(sums):
            choices = {"To go without it": series.table.ignoring(series.column)}
            yield from of_column(series, "is read as the whole run, but seems not to hold all of the harvest.", choices)
