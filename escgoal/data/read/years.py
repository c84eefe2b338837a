"""Sorts a stock's rows by year, and refuses years that repeat or cannot be right."""

import datetime

from escgoal.data.cells.addresses import cell_names, letter
from escgoal.data.cells.values import is_date, text_of
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import MAX_YEARS, Choices, Cure, Problems, at
from escgoal.spec.cures import can_be_quoted

YEARS_AHEAD = 10
_LONGEST_GAP = 60
_MOST_CHOICES = 6


def rows_by_year(table: Table, problems: Problems, *, combines: bool) -> dict[int, list[Row]]:
    """A year may have several rows only if the user asked to combine them."""
    years: dict[int, list[Row]] = {}
    for row in table.rows:
        years.setdefault(row.year or 0, []).append(row)
    years = dict(sorted(years.items()))
    if combines:
        _refuse_repeated_days(table, problems)
    else:
        _refuse_repeats(table, years, problems)
    _refuse_impossible(table, years, problems)
    return years if combines else {year: rows[:1] for year, rows in years.items()}


def date_column(table: Table) -> int | None:
    dated = (i for row in (table.rows[0], table.rows[-1]) for i, cell in enumerate(row.cells) if is_date(cell))
    return next(dated, next(iter(table.named("date")), None))


def versions(table: Table) -> list[list[Row]]:
    """A stock's rows in blocks, where its years run through and begin again with nothing to tell the blocks apart."""
    blocks: list[dict[int | None, Row]] = [{}]
    if table.listing or date_column(table) is not None or telling_column(table) is not None:
        return []
    for row in table.rows:
        if row.year in blocks[-1]:
            blocks.append({})
        blocks[-1][row.year] = row
    return [list(block.values()) for block in blocks] if 1 < len(blocks) < min(map(len, blocks)) + 1 else []


def _skip(table: Table, row: Row) -> Cure:
    """The cure that leaves out a row; or where the years run across, its cells for one year."""
    cells = cell_names(each for places in (row.moved or {}).values() for each in places)
    return table.cures.on_table("skip", cells if table.listing else str(row.number))


def _refuse_repeats(table: Table, years: dict[int, list[Row]], problems: Problems) -> None:
    """Where most years repeat, that is one question for all the table's stocks."""
    repeats = [(year, rows[0], row) for year, rows in years.items() for row in rows[1:]]
    are_many = len(repeats) > max(len(years) / 2, 1)
    for year, first, row in repeats[:1] if are_many else repeats:
        column = min(row.moved) if table.listing and row.moved else table.year_column or 0
        place, words = table.place(row, column), f"{year} is also in row {first.number}"
        if are_many:
            question = at(place, f"{words}, and other years repeat too.", _ways_to_one_row(table))
            problems.found.append(table.whole.once("repeated years", lambda: question))  # noqa: B023
        else:
            problems.add(place, f"{words}. Keep one row for each year.", {"To leave this one out": _skip(table, row)})


def _ways_to_one_row(table: Table) -> Choices:
    """The checks of rows rule out a sum or a peak that would be wrong."""
    cures, choices = table.cures, dict[str, Cure]()
    if "stock" in table.labels and len(stocks := table.groups(table.labels["stock"])) > 1:
        for row, *_ in list(stocks.values())[:_MOST_CHOICES]:
            where = {table.name(i): text for i in table.labels.values() if (text := table.text(row, i))}
            if where and all(map(can_be_quoted, where.values())):
                choices[f"To read {', '.join(where.values())}"] = cures.on_table("where", dict(where))
        return choices
    if versions(table):
        return _choices_of_version(table.whole)
    if date_column(table) is None and (telling := telling_column(table)) is not None:
        if "stock" not in table.labels and table.header_row is not None:
            choices[f"If {table.listed([telling])} names stocks"] = table.renamed(telling, "Stock")
        name, kinds = table.name(telling), dict.fromkeys(text_of(row.cells[telling]) for row in table.rows)
        for value in filter(can_be_quoted, list(kinds)[:_MOST_CHOICES]):
            where_one = ("where", {name: value}) if "." in name else (f"where.{name}", value)
            choices[f'To read only "{value}"'] = cures.on_table(*where_one)
    elif table.listing and date_column(table) is None and len(lines := table.rows[0].lines) > 1:
        choices["To read the first row"] = cures.on_table("skip", ",".join(str(line.number) for line in lines[1:]))
    choices["To add up each year's rows, as for daily counts"] = cures.on_table("combine", "sum")
    choices["To take the largest, as for repeated surveys"] = cures.on_table("combine", "peak")
    return choices


def _choices_of_version(table: Table) -> Choices:
    """A stock that has fewer versions than the one chosen keeps its last."""
    labels = [i for role, i in table.labels.items() if role in ("stock", "species")]
    stocks = {tuple(table.text(row, i) or "" for i in labels) for row in table.rows}
    each = [versions(table.where(dict(zip(map(table.name, labels), names, strict=True)))) for names in stocks]
    choices = {}
    for k in range(min(max(map(len, each)), _MOST_CHOICES)):
        others = (block for own in each for i, block in enumerate(own) if i != min(k, len(own) - 1))
        rows = [row.number for block in others for row in block]
        choices[f"To read version {k + 1} of those years"] = table.cures.skip_rows(rows)
    return choices


def telling_column(table: Table) -> int | None:
    """The column of fewest values that, with the year, picks out every row."""
    distinct = {
        i: len({row.cells[i] for row in table.rows})
        for i, header in enumerate(table.headers)
        if i != table.year_column
        and not (i in table.number_columns and headers.quantity(header))
        and len({(row.year, row.cells[i]) for row in table.rows}) == len(table.rows)
    }
    labels = [i for i, count in distinct.items() if count < len(table.rows) or i not in table.number_columns]
    return min(labels, key=lambda i: (i in table.number_columns, distinct[i]), default=None)


def _refuse_repeated_days(table: Table, problems: Problems) -> None:
    """The same day twice, alike in every cell, would be added twice."""
    if (dates := date_column(table)) is None:
        return
    seen: dict[tuple[object, ...], Row] = {}
    for row in table.rows:
        if (first := seen.setdefault(row.cells, row)) is not row and not table.is_accepted(row, dates):
            accept = table.cures.on_table("accept", str(row.number))
            choices = {"To leave it out": _skip(table, row), "To count both": accept}
            problems.add(table.sheet.place(row.index), f"this repeats row {first.number}.", choices)


def _refuse_impossible(table: Table, by_year: dict[int, list[Row]], problems: Problems) -> None:
    years, column = list(by_year), table.year_column or 0
    if years[-1] - years[0] >= MAX_YEARS and len(years) > MAX_YEARS / 2:
        earliest = (row for year in years if years[-1] - year >= MAX_YEARS for row in by_year[year])
        if table.listing:
            places = (place for row in earliest for place in table.addresses(row, max(row.moved or ())))
            cells = ",".join(map(letter, sorted({column for _, column in places})))
        else:
            cells = table.cell_names(earliest, *range(len(table.headers)))
        problems.add(
            table.sheet.place(),
            f"the years run from {years[0]} to {years[-1]}, and the limit is {MAX_YEARS} years a stock.",
            {"To leave out the earliest": table.cures.on_table("skip", cells)},
        )
        return
    middle, latest = years[len(years) // 2], datetime.date.today().year + YEARS_AHEAD
    for i, year in enumerate(years):
        apart = min((abs(year - other) for other in years[max(i - 1, 0) : i + 2] if other != year), default=0)
        is_lone_future = year > latest and apart > 2
        is_far = (is_lone_future or (apart > _LONGEST_GAP and year != middle)) and not table.is_accepted(
            by_year[year][0], column
        )
        if is_far or abs(year - middle) >= MAX_YEARS:
            row = by_year[year][0]
            choices = {"To leave it out": _skip(table, row)}
            if table.listing:
                (_, under), *_ = table.addresses(row, max(row.moved or ()))
                choices = {"To leave it out": table.cures.on_table("skip", letter(under))}
            elif abs(year - middle) < MAX_YEARS:
                choices["If it is right"] = table.cure("accept", [row], column)
            problems.add(table.place(row, column), f"{year} is not a possible year beside the others.", choices)
