"""Checks a stock's rows for years that repeat or cannot be right."""

import datetime

from escgoal.data.cells.addresses import cell_names, letter
from escgoal.data.cells.values import is_date, text_of
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row, Table
from escgoal.problems import MAX_YEARS, Problems
from escgoal.spec.cures import can_be_quoted

YEARS_AHEAD = 10
_LONGEST_GAP = 60
_REPEATS_SHOWN = 3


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


def _skip(table: Table, row: Row) -> str:
    """The cure that leaves out a row; or where the years run across, its cells for one year."""
    if table.listing:
        return table.cures.on_table(
            "skip", cell_names(each for places in (row.moved or {}).values() for each in places)
        )
    return table.cures.on_table("skip", str(row.number))


def _refuse_repeats(table: Table, years: dict[int, list[Row]], problems: Problems) -> None:
    repeats = [(year, rows[0], row) for year, rows in years.items() for row in rows[1:]]
    are_many = len(repeats) > max(len(years) / 2, 1)
    cure = _cure_for_many(table) + _cure_for_a_second_block(table, [row for *_, row in repeats]) if are_many else None
    for year, first, row in repeats[: 1 if cure else _REPEATS_SHOWN] if are_many else repeats:
        own = cure or f"Keep one row for each year, or to leave this one out, {_skip(table, row)}."
        column = min(row.moved) if table.listing and row.moved else table.year_column or 0
        problems.add(table.place(row, column), f"{year} is also in row {first.number}. {own}")


def _cure_for_a_second_block(table: Table, repeats: list[Row]) -> str:
    first = min(row.index for row in repeats)
    if table.listing or table.sheet.filled(first - 1):
        return ""
    skip = table.cures.on_table("skip", f"{first + 1}:{table.rows[-1].number}")
    return f" If another table begins in row {first + 1}, {skip}."


def _cure_for_many(table: Table) -> str:
    cures = table.cures
    combined = (
        f"To add up each year's rows, as for daily counts, {cures.on_table('combine', 'sum')}; to take the largest, "
        f"as for repeated surveys, {cures.on_table('combine', 'peak')}."
    )
    if "stock" in table.labels and len(table.groups(table.labels["stock"])) > 1:
        first = {table.name(i): text for i in table.labels.values() if (text := table.text(table.rows[0], i))}
        if first and all(map(can_be_quoted, first.values())):
            return f"The table has several stocks. Say which to read, as with {cures.on_table('where', dict(first))}."
    telling = _telling_column(table)
    if telling is None or _dates(table) is not None:
        if table.listing and _dates(table) is None and len(table.rows[0].lines) > 1:
            rows = ",".join(str(line.number) for line in table.rows[0].lines[1:])
            return f"Give each row its own name, or to read only the first, {cures.on_table('skip', rows)}. {combined}"
        return combined
    value, name = text_of(table.rows[0].cells[telling]), table.name(telling)
    one = cures.on_table("where", {name: value}) if "." in name else cures.on_table(f"where.{name}", value)
    choices = [f"to read one, {one}"] if can_be_quoted(value) else []
    if "stock" not in table.labels and table.header_row is not None:
        choices.insert(0, f"to read each as a stock, {table.renamed(telling, 'Stock')}")
    return f'The column "{table.title_of(telling)}" tells the rows apart: {"; ".join(choices)}. {combined}'


def _telling_column(table: Table) -> int | None:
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


def _dates(table: Table) -> int | None:
    dated = (i for i, cell in enumerate(table.rows[0].cells) if is_date(cell))
    return next(dated, next(iter(table.named("date")), None))


def _refuse_repeated_days(table: Table, problems: Problems) -> None:
    """The same day twice, alike in every cell, would be added twice."""
    if _dates(table) is None:
        return
    seen: dict[tuple[object, ...], Row] = {}
    for row in table.rows:
        if (first := seen.setdefault(row.cells, row)) is not row and not table.is_accepted(row, _dates(table) or 0):
            accept = table.cures.on_table("accept", str(row.number))
            words = f"this repeats row {first.number}. To leave it out, {_skip(table, row)}; to count both, {accept}."
            problems.add(table.sheet.place(row.index), words)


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
            f"the years run from {years[0]} to {years[-1]}, and the limit is {MAX_YEARS} years a stock. "
            f"To leave out the earliest, {table.cures.on_table('skip', cells)}.",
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
            cures = f"to leave it out, {_skip(table, row)}"
            if table.listing:
                (_, under), *_ = table.addresses(row, max(row.moved or ()))
                cures = f"to leave it out, {table.cures.on_table('skip', letter(under))}"
            elif abs(year - middle) < MAX_YEARS:
                cures += f"; if it is right, {table.cures.on_table('accept', table.cell_names([row], column))}"
            problems.add(
                table.place(row, column), f"{year} is not a possible year beside the others. Correct it; or {cures}."
            )
