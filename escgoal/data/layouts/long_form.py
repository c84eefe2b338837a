"""A table with a row for each age or each quantity within a year, spread out so that each has a column."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from escgoal.data.cells import values
from escgoal.data.cells.addresses import Address
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.age_headers import age_of, header_text, is_gilbert_rich
from escgoal.data.layouts.table import Row, Table

_MOST_KINDS = 40
_SPREAD_BY = Entry(Fate.USED, "what its row counts")
PartOf = Callable[[Row], str]


def spread(table: Table) -> Table:
    """The table as it is, unless its years repeat and one column tells their rows apart in such a way."""
    if len({row.year for row in table.rows}) == len(table.rows) or not (found := _ages(table) or _quantities(table)):
        return table
    by, part_of = found
    # A row for each age may also give its total age and its brood year, which only follow from the rest.
    others = [i for i, header in enumerate(table.headers) if headers.words(header)[-1:] in (("year",), ("age",))]
    by = [*by, *(i for i in others if i not in (*by, table.year_column))]
    remarks = set(table.named("remarks"))
    words = [
        i
        for i in range(len(table.headers))
        if i not in (*by, *remarks, table.year_column) and i not in table.number_columns
    ]
    groups: dict[Hashable, dict[str, Row]] = {}
    for row in table.rows:
        group = groups.setdefault(
            (row.year, *(table.identity(row, i) for i in words if i in table.labels.values())), {}
        )
        if group.setdefault(part_of(row), row) is not row:
            return table
    measured = [i for i in table.number_columns if i not in by]
    varying = [i for i in measured if any(len(_values(group, i)) > 1 for group in groups.values())]
    if not varying or len(groups) == len(table.rows):
        return table
    parts = list(dict.fromkeys(map(part_of, table.rows)))
    kept = [i for i in range(len(table.headers)) if i not in (*by, *varying)]
    added = [(i, part) for i in varying for part in parts]
    is_by_age = all(part.startswith("age ") for part in parts)
    summed = [
        i for i in varying if is_by_age and headers.quantity(table.headers[i]) in ("escapement", "run", "harvest")
    ]
    blank = ("",) * (len(added) + len(summed))
    for column in by:
        table.sheet.record([address for row in table.rows for address in table.addresses(row, column)], _SPREAD_BY)
    return replace(
        table,
        headers=(
            *(table.headers[i] for i in kept),
            *(_header(table.headers[i], part, is_by_age, len(varying)) for i, part in added),
            *(table.headers[i] for i in summed),
        ),
        rows=[_row(table, group, kept, added, summed) for group in groups.values()],
        year_column=kept.index(table.year_column or 0),
        sheet_columns=(*(table.sheet_columns[i] for i in kept), *(None for _ in blank)),
        aliases=(),
        spans=("",) * len(kept) + blank,
        faults=[
            (row and replace(row, cells=(*(row.cells[i] for i in kept), *blank)), each) for row, each in table.faults
        ],
    )


def _ages(table: Table) -> tuple[list[int], PartOf] | None:
    fresh, ocean = table.named("fresh_age"), table.named("ocean_age")
    columns = fresh[:1] + ocean[:1] if fresh and ocean else table.named("age")[:1]
    # Where a table has both kinds of year, its spawners go with the year of return.
    dated = [i for i, header in enumerate(table.headers) if headers.words(header)[-1:] == ("year",)]
    if len(dated) > 1 and (table.sheet.keys.combine or "brood" in headers.key(table.headers[table.year_column or 0])):
        return None

    def part_of(row: Row) -> str:
        text = ".".join(header_text(row.cells[i]) for i in columns)
        return f"age {text.casefold().removeprefix('age').strip(' -_')}"

    parts = dict(enumerate(set(map(part_of, table.rows)))) if columns else {}
    are_ages = all(map(age_of, parts.values())) or is_gilbert_rich(parts)
    return (columns, part_of) if 1 < len(parts) <= _MOST_KINDS and are_ages else None


def _quantities(table: Table) -> tuple[list[int], PartOf] | None:
    """A column of words such as Escapement and Harvest, or Commercial and Sport, beside one of numbers."""
    for column in range(len(table.headers)):
        if column in table.number_columns or column == table.year_column or column in table.labels.values():
            continue
        parts = {values.text_of(row.cells[column]) for row in table.rows}
        quantities = [part for part in parts if headers.quantity(part) in headers.QUANTITIES]
        if 1 < len(parts) <= _MOST_KINDS and "" not in parts and 2 * len(quantities) > len(parts):
            return [column], partial(_text_in, column)
    return None


def _text_in(column: int, row: Row) -> str:
    return values.text_of(row.cells[column])


def _values(group: dict[str, Row], column: int) -> set[Cell]:
    return {row.cells[column] for row in group.values() if not values.is_missing(row.cells[column])}


def _header(header: str, part: str, is_by_age: bool, columns: int) -> str:
    units = multipliers.units_of(header) + " (%)" * headers.says_percent(header)
    if not is_by_age:
        needs_header = headers.error_of(header) or (
            headers.quantity(header) == "harvest" and not headers.quantity(part)
        )
        return f"{part} {header}" if needs_header or columns > 1 else part + units
    quantity = headers.quantity(header)
    if quantity in headers.QUANTITIES:
        return f"{quantity} {part}{units}"
    return part + units if columns == 1 else f"{header} {part}"


def _row(table: Table, group: dict[str, Row], kept: list[int], added: list[tuple[int, str]], summed: list[int]) -> Row:
    rows = list(group.values())

    def addresses(column: int) -> tuple[Address, ...]:
        return tuple(address for row in rows for address in table.addresses(row, column))

    cells = [
        next((row.cells[i] for row in rows if not values.is_missing(row.cells[i])), rows[0].cells[i]) for i in kept
    ]
    places = [addresses(i) for i in kept]
    for column, part in added:
        cells.append(group[part].cells[column] if part in group else "")
        places.append(table.addresses(group[part], column) if part in group else ())
    for column in summed:
        numbers = [values.number_of(row.cells[column], table.decimal or ".") for row in rows]
        cells.append(sum(number.value for number in numbers if number) if all(numbers) else "")
        places.append(addresses(column))
    return replace(rows[0], cells=tuple(cells), moved=dict(enumerate(places)))
