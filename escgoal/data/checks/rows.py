"""Rows of one year that were combined, where they are no parts of one count or leave some of it out."""

from collections.abc import Iterator

from escgoal.data.checks.registry import IF_RIGHT, check, of_column, of_rows
from escgoal.data.layouts import headers
from escgoal.data.read.days import daily_rows
from escgoal.data.read.sources import SeriesRead
from escgoal.data.read.years import date_column, telling_column, versions
from escgoal.problems import Cure, Message, at, listed
from escgoal.spec.stock import Escapement
from escgoal.stock.streams import MOSTLY

_FEWEST_RISING = 5
_MOST_NAMED = 8
_MOST_SURVEYS = 10
_OF_SURVEYS = headers.set_of("survey surveys aerial foot live")
_OF_VERSIONS = headers.set_of("version series model scenario method source alternative revision")


def _rows_combined(series: SeriesRead, how: str) -> list[list[float]]:
    """The counts of each year that has several, if they were combined in this way."""
    by_year: dict[int | None, list[float]] = {}
    for row, number in series.reader.each_number(series.column) if series.reader.keys.combine == how else ():
        by_year.setdefault(row.year, []).append(number.value)
    return [counts for counts in by_year.values() if len(counts) > 1 and any(counts)]


def _combine(series: SeriesRead, how: str) -> Cure:
    return series.table.cures.on_table("combine", how)


def _is_dated(series: SeriesRead) -> bool:
    return date_column(series.table) is not None


def _is_of_surveys(series: SeriesRead) -> bool:
    said = " ".join([series.table.headers[series.column], series.table.title, series.table.sheet.grid.sheet or ""])
    return not _OF_SURVEYS.isdisjoint(headers.words(said))


@check(SeriesRead, rules_out=True)
def cumulative(series: SeriesRead) -> Iterator[Message]:
    long = [own for own in _rows_combined(series, "sum") if len(own) >= _FEWEST_RISING and len(set(own)) > 1]
    if long and all(counts == sorted(counts) for counts in long):
        words = "never falls within a year, so it may be a running total, which must not be added up."
        yield from of_column(series, words, {"If it is": _combine(series, "peak")})


@check(SeriesRead, rules_out=True)
def repeated_total(series: SeriesRead) -> Iterator[Message]:
    years = _rows_combined(series, "sum")
    if 2 * sum(len(set(counts)) == 1 for counts in years) > len(years):
        words = "is the same in each row of a year, so its sum counts those fish several times."
        yield from of_column(series, words, {"To take it once": _combine(series, "peak")})


@check(SeriesRead, rules_out=True)
def alternatives(series: SeriesRead) -> Iterator[Message]:
    table = series.table
    if len(series.reader.years) < len(table.rows) and series.reader.keys.combine and not _is_dated(series):
        telling = "" if (column := telling_column(table)) is None else table.headers[column]
        if versions(table) or _OF_VERSIONS.intersection(headers.words(telling)):
            yield from of_column(
                series, "combines what look like versions of one series. Choose one with skip or where."
            )


@check(SeriesRead, rules_out=True)
def other_years(series: SeriesRead) -> Iterator[Message]:
    """In a row for each return year and age, the spawners belong to the return year."""
    table = series.table
    if not series.reader.keys.combine or not series.is_a_count or _is_dated(series):
        return
    as_read = {(row.year, row.cells[series.column]) for row in table.rows}
    for column in (i for i, header in enumerate(table.headers) if "year" in headers.words(header)):
        pairs = {(row.cells[column], row.cells[series.column]) for row in table.rows}
        if len(pairs) == len(dict(pairs)) < len(as_read):
            words = f"has one value for each {table.listed([column])}, but is read by other years."
            yield from of_column(series, words, {"To use those": table.cures.on_table("year", table.name(column))})


@check(SeriesRead, rules_out=True)
def peak_of_days(series: SeriesRead) -> Iterator[Message]:
    falling = [counts for counts in _rows_combined(series, "peak") if counts != sorted(counts)]
    are_days = falling and _is_dated(series) and (daily_rows(series.reader) or len(falling[0]) > _MOST_SURVEYS)
    if are_days and not _is_of_surveys(series):
        words = "has a count for each day, and only the largest day of each year is read."
        yield from of_column(series, words, {"To add them up": _combine(series, "sum")})


@check(SeriesRead, rules_out=True)
def sum_of_surveys(series: SeriesRead) -> Iterator[Message]:
    if _rows_combined(series, "sum") and _is_of_surveys(series) and _is_dated(series) and not daily_rows(series.reader):
        words = "adds up each year's surveys, though each may see the same fish."
        yield from of_column(series, words, {"For the largest": _combine(series, "peak")})


@check(SeriesRead)
def short_season(series: SeriesRead) -> Iterator[Message]:
    table, keys, short = series.table, series.keys, series.filling.unfilled
    if not short:
        return
    shares = ", ".join(f"{share:.0%} in {year}" for year, share in short.items())
    if len(short) > _MOST_NAMED:
        shares = f"{min(short.values()):.0%} to {max(short.values()):.0%} in {listed(short)}"
    last_rows = [series.reader.years[year][-1] for year in short]
    choices = {IF_RIGHT: table.cure("accept", last_rows, series.column)}
    if isinstance(keys, Escapement) and not (keys.fill_days or keys.streams) and min(short.values()) <= MOSTLY:
        choices = {"To fill them in from the other years": table.cures.set("escapement.fill_days", "true")} | choices
    words = f"days that were not counted usually bring much of the run ({shares}), so those sums are incomplete."
    yield at(table.place(last_rows[0], series.column), words, choices)


@check(SeriesRead)
def count_missing(series: SeriesRead) -> Iterator[Message]:
    reader = series.reader
    if reader.keys.combine == "sum" and not (series.is_a_count and daily_rows(reader)):
        words = "a count is missing, so the year's sum is read as incomplete."
        yield from of_rows(series.table, series.column, list(reader.gaps(series.column)), words, {})
