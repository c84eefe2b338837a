"""A table with a column for each year: its header, and the columns that say what each row is."""

import re
from collections.abc import Iterator

from escgoal.data.blocks import headers
from escgoal.data.blocks.age_headers import age_of, header_text
from escgoal.data.blocks.header_rows import Header, read_header
from escgoal.data.blocks.listing import read_listing
from escgoal.data.blocks.melting import Melting
from escgoal.data.blocks.sheet import Sheet
from escgoal.data.blocks.table import Table
from escgoal.data.blocks.year_headers import run_in_order, years_across
from escgoal.data.cells import values
from escgoal.data.cells.addresses import cell_name, letter
from escgoal.data.cells.values import Year
from escgoal.data.problems import MAX_STOCKS, InputError, at

_MOST_ROWS_A_STOCK = 10


def read_by_stock(sheet: Sheet, year_row: int) -> Table:
    years = years_across(sheet.rows[year_row], prefixed=True)
    header = read_header(
        sheet, year_row, _first_label(sheet, year_row, years), lambda row: _continues(sheet, row, years)
    )
    name_column, series_column = _label_columns(sheet, header, years)

    def has_other_years(row: int) -> bool:
        found = years_across(sheet.rows[row], prefixed=True)
        labels = [(i, headers.key(header_text(c))) for i, c in enumerate(sheet.rows[row]) if c != "" and i not in found]
        same_labels = all(i < len(header.own) and key == headers.key(header.own[i]) for i, key in labels)
        beside_the_labels = all(i in years or i >= len(header.names) or not header.names[i] for i in found)
        return bool(found) and same_labels and beside_the_labels and (bool(labels) or run_in_order(found))

    width = max(len(sheet.rows[row]) for row in sheet.filled_rows(year_row) if row == year_row or has_other_years(row))
    listing = read_listing(sheet, header.widened(width), name_column, has_other_years)
    if len(listing.table.rows) > MAX_STOCKS * _MOST_ROWS_A_STOCK:
        raise InputError(
            f"{sheet.label}: there are {len(listing.table.rows):,} rows of stocks, and the limit is {MAX_STOCKS:,} "
            "stocks a run. Split them up."
        )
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
            cure = sheet.cures.on_table(f"read_as.{cell_name((row, column))}", str(likely))
            skip = sheet.cures.on_table("skip", letter(column))
            words = f'"{text}" is not a possible year. If it is {likely}, {cure}; to leave the column out, {skip}.'
            yield at(sheet.place(row, column, letter(column)), words)


def _first_label(sheet: Sheet, year_row: int, years: dict[int, Year]) -> int:
    return next((column for _, column in sheet.filled(year_row) if column not in years), 0)


def _continues(sheet: Sheet, row: int, years: dict[int, Year]) -> bool:
    """A row under the years that goes on with the other columns' headers, as Lower and Upper do under Goal."""
    texts = {column: header_text(sheet.cell(row, column)) for _, column in sheet.filled(row)}
    are_headers = all(headers.goal_part(text) or headers.is_known(text) for text in texts.values())
    return (
        len(texts) > 1
        and are_headers
        and not set(texts) & set(years)
        and not any(map(values.looks_numeric, texts.values()))
    )


def _label_columns(sheet: Sheet, header: Header, years: dict[int, Year]) -> tuple[int | None, int | None]:
    """The column that names each row's stock, and the one that says what it counts. Either may be absent."""
    body = [
        row for row in sheet.filled_rows(header.bottom + 1) if any(values.is_numeric(sheet.cell(row, i)) for i in years)
    ]
    labels = {
        column: texts
        for column in range(len(header.names))
        if column not in years and (texts := {header_text(sheet.cell(row, column)) for row in body[:500]} - {""})
    }
    named = [i for i, name in enumerate(header.names) if headers.is_named(name, "stock")]
    named.sort(
        key=lambda i: ("stock" not in headers.key(header.names[i]), all(map(values.is_numeric, labels.get(i, ()))))
    )
    series = next(
        (i for i, texts in labels.items() if i not in named and _name_series(header.names[i], texts, bool(named))), None
    )
    others = [
        i
        for i, texts in labels.items()
        if i != series
        and not any(map(values.is_date, texts))
        and not headers.goal_part(header.names[i])
        and (
            not headers.is_known(header.names[i])
            or any(headers.is_named(header.names[i], r) for r in ("area", "species", "year"))
        )
        and i < min(years)
    ]
    others.sort(key=lambda i: (headers.is_named(header.names[i], "species"), -len(labels[i])))
    return next(iter(named or others), None), series


def _name_series(header: str, texts: set[str], names_stocks: bool) -> bool:
    if any(
        headers.is_named(header, role) for role in ("method", "units", "remarks", "timing", "line", *headers.ENTRIES)
    ):
        return False
    may_be_ages = headers.is_named(header, "age") or (
        not names_stocks and (not header or headers.is_named(header, "year"))
    )
    series = [
        text
        for text in texts
        if (may_be_ages and age_of(text))
        or (headers.quantity(text) in headers.QUANTITIES and not headers.names_water(text))
    ]
    return 2 * len(series) > len(texts) if names_stocks else bool(series)
