"""The stocks of a table that holds many."""

from collections import Counter
from collections.abc import Hashable, Iterator

from escgoal.data.cells.values import is_missing
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.draft import Member
from escgoal.data.recognise.columns import Columns
from escgoal.spec.toml import Raw
from escgoal.stock.names import species_of, without_line


def members(table: Table) -> list[Member]:
    """The stocks of a table, told apart by name and species; and where years still repeat, by area and by run."""
    labels = table.labels
    if "stock" not in labels and "species" not in labels:
        return []
    strays = [row for row, _ in table.faults if row and not row.year and table.text(row, labels.get("stock"))]
    groups = _split(table, [*table.rows, *strays], [role for role in ("stock", "species") if role in labels])
    for role in (role for role in ("area", "timing") if role in labels):
        groups = [each for roles, rows in groups for each in _split_if_repeated(table, roles, rows, role)]
    groups.sort(key=lambda group: group[1][0].index)
    stock = labels.get("stock")
    repeats = Counter(table.identity(rows[-1], stock) if stock is not None else None for _, rows in groups)
    return [
        _member(table, roles, rows, shares_name=stock is None or repeats[table.identity(rows[-1], stock)] > 1)
        for roles, rows in groups
    ]


Group = tuple[list[str], list[Row]]


def _split(table: Table, rows: list[Row], roles: list[str]) -> list[Group]:
    grouped: dict[Hashable, list[Row]] = {}
    columns = [table.labels[role] for role in roles]
    for row in rows:
        grouped.setdefault(tuple(table.identity(row, i) for i in columns), []).append(row)
    return [(roles, own) for own in grouped.values()]


def _split_if_repeated(table: Table, roles: list[str], rows: list[Row], role: str) -> list[Group]:
    if len({row.year for row in rows}) == len(rows):
        return [(roles, rows)]
    parts = _split(table, rows, [*roles, role])
    return parts if len(parts) > 1 else [(roles, rows)]


def _member(table: Table, roles: list[str], rows: list[Row], *, shares_name: bool) -> Member:
    last = next((row for row in reversed(rows) if row.year), rows[-1])
    stock, species, area, timing = (
        table.text(last, table.labels.get(role)) for role in ("stock", "species", "area", "timing")
    )
    name = " ".join(filter(None, [stock, species if shares_name or not stock else None]))
    is_headed = timing and table.sheet_columns[table.labels["timing"]] is None
    qualifiers = list(
        filter(None, [area if "area" in roles else None, timing if "timing" in roles or is_headed else None])
    )
    method = next(
        (i for i in table.named("method") if i not in table.number_columns and not table.holds_numbers(i)), None
    )
    keys = {
        "name": f"{name} ({', '.join(qualifiers)})" if qualifiers else name,
        "species": species,
        "area": area,
        "where": {table.name(i): table.text(last, i) or "" for i in (table.labels[role] for role in roles)},
        "line": _line(table, stock or "", rows),
        "escapement": {"method": text} if (text := table.text(last, method)) else None,
        "index": _side_series(table, last),
    }
    return Member(stock or "", species_of(species), area, {key: value for key, value in keys.items() if value}, rows)


def _line(table: Table, name: str, rows: list[Row]) -> str | None:
    """The line of pink salmon in a name, if the stock has no counts in the other years."""
    line = without_line(name)[1]
    others = (row for row in rows if line and row.year and row.year % 2 != (line == "odd"))
    return None if any(not is_missing(row.cells[i]) for row in others for i in table.number_columns) else line


def _side_series(table: Table, row: Row) -> list[Raw]:
    """A second row's counts in other units are an index, which is never expanded to stand in for the first row's."""
    columns = dict.fromkeys(table.side_series[line.index] for line in row.lines if line.index in table.side_series)
    return [{"name": side_name(table, i), "column": table.name(i), "expand": False} for i in columns]


def side_name(table: Table, column: int) -> str:
    return table.headers[column].removesuffix(multipliers.units_of(table.headers[column]))


def members_by_column(columns: Columns, chosen: list[int], within: Member) -> Iterator[Member]:
    """A stock for each column. `within` is the stock of the rows, or the file's own name."""
    table = columns.table
    for i in chosen:
        if "where" in within.keys and all(row.cells[i] == "" for row in within.rows):
            continue
        name = table.sheet.notes.parted(headers.without_quantity(table.title_of(i)))[0]
        species = headers.species_in(name)
        is_only_species = species is not None and species_of(name) == species
        system = within.stock if is_only_species else name
        own_name = f"{within.stock} {name}".strip() if is_only_species or "where" in within.keys else name
        keys = within.keys | {"name": own_name, "escapement": columns.measured("stream", i)}
        yield Member(
            system,
            species or within.species,
            within.area,
            keys | ({"species": species} if species else {}),
            within.rows,
        )
