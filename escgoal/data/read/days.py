"""Reads a count that is the sum of days, and judges each season by the share of a usual run that it missed."""

import datetime
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from statistics import median

from escgoal.data.cells.dates import Day, days_of
from escgoal.data.cells.values import number_of
from escgoal.data.layouts import headers
from escgoal.data.read.reader import Column, Reader
from escgoal.problems import listed
from escgoal.stock.seasons import ByDay, missed_days
from escgoal.stock.streams import MOSTLY, Filling

# A weir is put in and pulled while a few fish still pass, and agencies publish such a season as a whole count.
LARGEST_SHARE_OVERLOOKED = 0.1
_DAY_NUMBERS = ("julian", "julianday", "juliandate", "jday", "doy", "yday", "dayofyear")
_A_COMMON_YEAR = 2001

# By the identity of each row.
Days = dict[int, Day]


def daily_rows(reader: Reader) -> Days | None:
    """Each row's day, if a column dates the rows and they come about a day apart."""
    rows = reader.rows_of(reader.years)
    for column, header in enumerate(reader.table.headers):
        cells = [row.cells[column] for row in rows]
        if headers.key(header) in _DAY_NUMBERS:
            numbers = [round(number.value) for cell in cells if (number := number_of(cell)) and 0 < number.value < 367]
            dates = (datetime.date(_A_COMMON_YEAR, 1, 1) + datetime.timedelta(number - 1) for number in numbers)
            days = [Day(date.month, date.day) for date in dates]
        else:
            days = days_of(cells) or []
        if len(days) == len(rows):
            by_row = {id(row): day for row, day in zip(rows, days, strict=True)}
            seasons = (sorted({_in_any_year(by_row[id(row)]) for row in own}) for own in reader.years.values())
            steps = [later - earlier for season in seasons for earlier, later in pairwise(season)]
            if steps and median(steps) == 1:
                return by_row
    return None


def read_seasons(
    reader: Reader, index: int, role: str, days: Days, left_alone: Collection[int], fill: bool | None
) -> Column:
    """`fill` is None for a series that cannot be filled. The years `left_alone` neither inform nor are judged."""
    column = reader.column(index, role, by_day=True)
    years = [year for year in column.values if year not in left_alone and year not in column.minimums]
    if not years:
        return column
    missed = missed_days(*_by_day(reader, index, days, years), years)
    whole = _whole_seasons(reader, index, days, years)
    share = {year: each for year, each in missed.share.items() if each and year not in whole}
    short = {year: each for year, each in share.items() if each > (MOSTLY if fill else LARGEST_SHARE_OVERLOOKED)}
    rest = {year: each for year, each in share.items() if year not in short}
    if rest:
        done = "were filled in for" if fill else "are overlooked in"
        most = f"up to {max(max(rest.values()), 0.01):.0%} of a usual run"
        reader.remarks.notes.append(f'Days that "{column.header}" did not count {done} {listed(rest)}: {most}.')
    filled = {year: float(round(column.values[year] + missed.fish[year])) for year in rest if fill}
    filling = Filling({}, {y: rest[y] for y in filled}, {y: missed.cv[y] for y in filled}, short, "days")
    return replace(column, values=column.values | filled, minimums=column.minimums | set(short), filling=filling)


def _in_any_year(day: Day) -> int:
    return _days_into(_A_COMMON_YEAR, day._replace(year=None))


def _days_into(year: int, day: Day) -> int:
    """The day of the year, as the department counts it. A season that runs past New Year counts on."""
    if day.year not in (year, year + 1):
        year, day = _A_COMMON_YEAR, day._replace(year=_A_COMMON_YEAR)
    return (datetime.date(day.year or year, day.month, 1) - datetime.date(year, 1, 1)).days + day.day


def _by_day(reader: Reader, index: int, days: Days, years: list[int]) -> tuple[ByDay, ByDay]:
    """The days counted in whole, and in part. An empty cell that was accepted is a day with no fish."""
    numbers = {id(row): number for row, number in reader.each_number(index)}
    # Where the years run across, one date stands for them all, whatever year Excel gave it.
    has_own_dates = not reader.table.listing
    fish: dict[tuple[int, int], float] = {}
    cut_short = set()
    for row in reader.rows_of(years):
        year, day, number = row.year or 0, days[id(row)], numbers.get(id(row))
        key = (_days_into(year, day) if has_own_dates else _in_any_year(day), year)
        fish[key] = fish.get(key, 0.0) + (number.value if number else 0.0)
        if number.minimum if number else not reader.table.is_accepted(row, index):
            cut_short.add(key)
    whole: ByDay = {}
    partial: ByDay = {}
    for (number_of_day, year), count in fish.items():
        (partial if (number_of_day, year) in cut_short else whole).setdefault(number_of_day, {})[year] = count
    return whole, partial


def _whole_seasons(reader: Reader, index: int, days: Days, years: list[int]) -> set[int]:
    """Those whose last cell was accepted, and those with a whole count on every date, whatever a leap day shifts."""
    counted: dict[int, set[int]] = {year: set() for year in years}
    for row, number in reader.each_number(index):
        if row.year in counted and not number.minimum:
            counted[row.year].add(_in_any_year(days[id(row)]))
    dates = {_in_any_year(day) for day in days.values()}
    every = set(range(min(dates), max(dates) + 1))
    return {y for y in years if counted[y] == every or reader.table.is_accepted(reader.years[y][-1], index)}
