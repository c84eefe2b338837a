"""A table with a column for each year: its header, and the columns that say what each row is."""

import re
from collections.abc import Iterator
from itertools import islice

from escgoal.data.cells import values
from escgoal.data.cells.addresses import cell_name, letter
from escgoal.data.cells.values import Year
from escgoal.data.layouts import goal_headers, headers
from escgoal.data.layouts.age_headers import age_of, header_text
from escgoal.data.layouts.header_rows import Header, read_header
from escgoal.data.layouts.listing import read_listing
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Table
from escgoal.data.layouts.year_headers import run_in_order, years_across
from escgoal.data.layouts.years_across import Melting
from escgoal.problems import InputError, at

_ROWS_SAMPLED = 500
_NEVER_SERIES = ("method", "units", "remarks", "timing", "line", *headers.ENTRIES)


def read_by_stock(sheet: Sheet, year_row: int) -> Table:
    years = years_across(sheet.rows[year_row], prefixed=True)
    sheet.limits.check_listed(sum(1 for _ in sheet.filled_rows(year_row + 1)), len(years))
    header = read_header(
        sheet, year_row, _first_label(sheet, year_row, years), lambda row: _continues(sheet, row, years)
    )
    name_column, series_column = _label_columns(sheet, header, years)

    def has_other_years(row: int) -> bool:
        found = years_across(sheet.rows[row], prefixed=True)
        if not found:
            return False
        labels = [(i, headers.key(header_text(c))) for i, c in enumerate(sheet.rows[row]) if c != "" and i not in found]
        same_labels = all(i < len(header.own) and key == headers.key(header.own[i]) for i, key in labels)
        beside_the_labels = all(i in years or i >= len(header.names) or not header.names[i] for i in found)
        return same_labels and beside_the_labels and (bool(labels) or run_in_order(found))

    width = max(len(sheet.rows[row]) for row in sheet.filled_rows(year_row) if row == year_row or has_other_years(row))
    listing = read_listing(sheet, header.widened(width), name_column, has_other_years)
    if not listing.table.rows:
        raise InputError(at(sheet.place(year_row), "there are no counts under these years. Add a row for each stock."))
    listing.table.faults = [*listing.table.faults, *((None, slip) for slip in _mistyped_years(sheet, year_row, years))]
    return Melting(listing, header, year_row, series_column).table()


def _mistyped_years(sheet: Sheet, row: int, years: dict[int, Year]) -> Iterator[str]:
    for _, column in sheet.filled(row):
        text = values.text_of(sheet.cell(row, column))
        neighbours = [(i, year.value) for i, year in years.items() if abs(i - column) <= 2]
        if column not in years and column > min(years) and re.fullmatch(r"\d\w{2,4}", text) and len(neighbours) > 1:
            (first, year), (second, later) = neighbours[:2]
            likely = round(year + (later - year) / (second - first) * (column - first))
            cure = sheet.cures.read_as(cell_name((row, column)), likely)
            skip = sheet.cures.on_table("skip", letter(column))
            choices = {f"If it is {likely}": cure, "To leave the column out": skip}
            yield at(sheet.place(row, column, letter(column)), f'"{text}" is not a possible year.', choices)


def _first_label(sheet: Sheet, year_row: int, years: dict[int, Year]) -> int:
    return next((column for _, column in sheet.filled(year_row) if column not in years), 0)


def _continues(sheet: Sheet, row: int, years: dict[int, Year]) -> bool:
    """A row under the years that goes on with the other columns' headers, as Lower and Upper do under Goal."""
    texts = {column: header_text(sheet.cell(row, column)) for _, column in sheet.filled(row)}
    are_headers = all(goal_headers.goal_part(text) or headers.is_known(text) for text in texts.values())
    return (
        len(texts) > 1
        and are_headers
        and not set(texts) & set(years)
        and not any(map(values.looks_numeric, texts.values()))
    )


def _label_columns(sheet: Sheet, header: Header, years: dict[int, Year]) -> tuple[int | None, int | None]:
    """The column that names each row's stock, and the one that says what it counts. Either may be absent."""
    rows = sheet.filled_rows(header.bottom + 1)
    counted = (row for row in rows if any(values.is_numeric(sheet.cell(row, i)) for i in years))
    sample, names = list(islice(counted, _ROWS_SAMPLED)), header.names
    texts = {i: {header_text(sheet.cell(row, i)) for row in sample} - {""} for i in range(len(names)) if i not in years}
    named = [i for i in texts if headers.is_named(names[i], "stock")]
    named.sort(key=lambda i: ("stock" not in headers.key(names[i]), all(map(values.is_numeric, texts[i]))))
    series = next((i for i in texts if i not in named and _name_series(names[i], texts[i], bool(named))), None)
    others = [i for i in texts if i != series and i < min(years) and _could_name_stocks(names[i], texts[i])]
    others.sort(key=lambda i: (headers.is_named(names[i], "species"), -len(texts[i])))
    return next(iter(named or others), None), series


def _could_name_stocks(header: str, texts: set[str]) -> bool:
    is_a_group = any(headers.is_named(header, role) for role in ("area", "species"))
    is_free = is_a_group or not (headers.is_known(header) or goal_headers.goal_part(header))
    return bool(texts) and is_free and not any(map(values.is_date, texts))


def _name_series(header: str, texts: set[str], names_stocks: bool) -> bool:
    """Whether a column's words are such as Escapement and Harvest, or ages, each of which heads a row of numbers."""
    if any(headers.is_named(header, role) for role in _NEVER_SERIES):
        return False
    is_the_corner = not names_stocks and (not header or headers.is_named(header, "year"))
    ages = set(filter(age_of, texts)) if is_the_corner or headers.is_named(header, "age") else set()
    quantities = {text for text in texts if headers.quantity(text) in headers.QUANTITIES}
    series = ages | {text for text in quantities if not headers.names_water(text)}
    return 2 * len(series) > len(texts) if names_stocks else bool(series)
