"""Many stocks in one table, and a table of their goals."""

from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import groupby
from pathlib import Path

from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.spec.toml import Raw
from escgoal.data.stock.annotations import Annotations, Entry, Note
from escgoal.data.stock.names import species_of, without_line
from escgoal.data.tables import cells, headers
from escgoal.data.tables.columns import Reader
from escgoal.data.tables.library import Library
from escgoal.data.tables.table import Row, Table


@dataclass(frozen=True)
class Member:
    """One stock of a table. `keys` are the stock-file keys that pick it out and describe it."""

    stock: str
    species: str | None
    area: str | None
    keys: Raw


def _label_column(table: Table, role: str) -> int | None:
    found = [i for i in table.named(role) if any(row.cells[i] != "" for row in table.rows[:50])]
    found.sort(key=lambda i: (role not in headers.key(table.headers[i]), table.holds_numbers(i)))
    return found[0] if found and (role == "stock" or not table.holds_numbers(found[0])) else None


def _text(row: Row, column: int | None) -> str | None:
    text = cells.text_of(row.cells[column]) if column is not None else ""
    return None if text.casefold() in ("", "na", "n/a") else text


def members(table: Table) -> list[Member]:
    """The stocks of a table, told apart by name; by species where names repeat; and by area where both do."""
    columns = {role: _label_column(table, role) for role in ("stock", "species", "area")}
    if columns["stock"] is None and columns["species"] is None:
        return []
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in (*table.rows, *(row for row, _ in table.strays if _text(row, columns["stock"]))):
        identity = tuple((_text(row, columns[role]) or "").casefold() for role in ("stock", "species"))
        groups.setdefault(identity, []).append(row)
    for identity, rows in list(groups.items()):
        areas = {(_text(row, columns["area"]) or "").casefold() for row in rows}
        if len(areas) > 1 and len({row.year for row in rows}) < len(rows):
            del groups[identity]
            for row in rows:
                groups.setdefault((*identity, (_text(row, columns["area"]) or "").casefold()), []).append(row)
    repeats = Counter(identity[0] for identity in groups)
    method = _label_column(table, "method")
    found = []
    for identity, rows in groups.items():
        stock, species, area = (_text(rows[-1], column) for column in columns.values())
        name = " ".join(filter(None, [stock, species if repeats[identity[0]] > 1 or not stock else None]))
        where = {
            table.headers[column]: cells.text_of(rows[-1].cells[column])
            for column in list(columns.values())[: len(identity)]
            if column is not None
        }
        keys = {
            "name": f"{name} ({area})" if len(identity) > 2 else name,
            "species": species,
            "area": area,
            "where": where,
        }
        if line := without_line(stock or "")[1]:
            keys["line"] = line
        if _text(rows[-1], method):
            keys["method"] = _text(rows[-1], method)
        found.append(Member(stock or "", species_of(species), area, {k: v for k, v in keys.items() if v}))
    return found


_ENTRIES = {
    "finding": ("recommendation", "finding", "action", "escapementgoalrecommendation"),
    "label": ("label", "fishcounted", "size"),
    "listing": ("stockofconcern", "listing", "concern"),
}


def annotations(table: Table) -> Annotations:
    """The notes and words on one stock's rows."""

    def notes(*roles: str) -> tuple[Note, ...]:
        return tuple(dict.fromkeys(note for row in table.rows for role in roles for note in row.notes.get(role, ())))

    entries = {
        kind: Entry(text, table.place(row, i))
        for kind, names in _ENTRIES.items()
        for i, header in enumerate(table.headers)
        for row in table.rows
        if headers.key(header) in names and (text := cells.text_of(row.cells[i]))
    }
    codes = {row.year: cells.text_of(row.cells[-1])[:2] for row in table.rows if row.year}
    return Annotations(
        on_table=notes("table"),
        on_species=notes("species"),
        on_area=notes("area"),
        on_stock=notes("stock"),
        on_years={row.year: row.notes["year"] for row in table.rows if row.year and row.notes.get("year")},
        reasons={year: code for year, code in codes.items() if code in ("NA", "NC", "NS")},
        entries=entries,
    )


def goal_table(path: Path, library: Library) -> Table | None:
    """The file as a table of goals, if that is what it is."""
    try:
        table = library.table(path, goals=True)
    except InputError:
        return None
    counts = any(headers.could_be(header, "escapement") or header.isdecimal() for header in table.headers)
    return table if not counts and (table.named("upper") or table.named("type")) else None


def goals_within(table: Table) -> Table | None:
    """The goals that a table of escapements carries in its own columns: one for each run of years with one goal."""
    types = [i for i in table.named("type") if any(_type_of(cells.text_of(row.cells[i])) for row in table.rows)]
    if not (types and table.named("lower")):
        return None
    labels = [i for role in ("stock", "species", "area") if (i := _label_column(table, role)) is not None]
    roles = ("lower", "upper", "since", "until", "line")
    own = [types[0], *(i for role in roles for i in table.named(role) if i != table.year_column)]
    stocks: dict[tuple[str, ...], list[Row]] = {}
    for row in sorted(table.rows, key=lambda row: row.year or 0):
        stocks.setdefault(tuple(cells.text_of(row.cells[i]).casefold() for i in labels), []).append(row)
    goals = []
    for rows in stocks.values():
        for _, run in groupby(rows, key=lambda row: [row.cells[i] for i in own]):
            first, *later = run
            last = later[-1] if later else first
            if not cells.is_missing(first.cells[table.named("lower")[0]]):
                dates = ("" if first is rows[0] else str(first.year), "" if last is rows[-1] else str(last.year))
                goals.append(Row(first.number, (*(first.cells[i] for i in (*labels, *own)), *dates)))
    names = (*(table.headers[i] for i in (*labels, *own)), "since", "until")
    return Table(table.path, table.sheet, table.label, table.title, names, tuple(goals), None, table.decimal)


def _type_of(text: str) -> str | None:
    if {"inriver", "irg"} & set(headers.words(text)) or "inriver" in headers.key(text):
        return "inriver"
    return next((kind.upper() for kind in ("beg", "seg", "oeg") if kind in headers.words(text)), None)


class GoalRows:
    """The rows of a table of goals, each handed to the stock that it names."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._labels = {role: _label_column(table, role) for role in ("stock", "species", "area")}
        self._unclaimed: dict[int, Row] = {}
        self._goals: dict[str, list[tuple[Row, Raw]]] = {}
        problems = Problems()
        reader = Reader(table, problems, [], None, None)
        rows = {row.number: row for row in table.rows if any(map(cells.is_numeric, row.cells))}
        bounds = {
            role: reader.numbers(found[0], rows, "fish") for role in ("lower", "upper") if (found := table.named(role))
        }
        if not table.named("type"):
            problems.add(table.label, "no column gives the goal's type. Add one headed type, holding BEG, SEG or OEG.")
            problems.raise_any()
        for header in table.headers:
            near = get_close_matches(headers.key(header), ("upper", "since", "until"), 1, 0.75)
            if near and not table.named(near[0]) and not headers.is_known(header):
                problems.add(table.label, f'the header "{header}" is not known. Did you mean "{near[0]}"?')
        for number, row in rows.items():
            goal: Raw = {
                role: float(f"{values[number].value * self._scale(row, role, problems):.14g}")
                for role, values in bounds.items()
                if number in values
            }
            goal |= self._details(row, goal, problems)
            self._goals.setdefault((_text(row, self._labels["stock"]) or "").casefold(), []).append((row, goal))
            self._unclaimed[number] = row
        problems.raise_any()

    def _scale(self, row: Row, role: str, problems: Problems) -> float:
        """A bound is in thousands if its header or its units say so."""
        table = self.table
        said = [table.headers[table.named(role)[0]], *(cells.text_of(row.cells[i]) for i in table.named("units"))]
        scale = headers.stated_multiplier(" ".join(said))
        if not scale and headers.stated_multiplier(table.title):
            problems.add(
                table.label,
                "the title speaks of thousands or millions of fish. Write (thousands) in the headers of the bounds, "
                "or take it out of the title.",
            )
        return scale or 1

    def _details(self, row: Row, bounds: Raw, problems: Problems) -> Raw:
        table, details = self.table, {}
        lower = table.place(row, table.named("lower")[0])
        if bounds.get("lower", -1) < 0:
            problems.add(lower, "the lower bound is empty or negative. Give every goal one.")
        elif bounds["lower"] > bounds.get("upper", bounds["lower"]):
            problems.add(lower, f"the lower bound is over the upper, {bounds['upper']:,.0f}. Swap or mend them.")
        for role in ("since", "until", "type", "line", "units"):
            column = next(iter(table.named(role)), None)
            if column is None:
                continue
            text, words = cells.text_of(row.cells[column]), set(headers.words(cells.text_of(row.cells[column])))
            if role == "units" and headers.stated_multiplier(text) and words <= {"thousands", "millions", "of", "fish"}:
                continue
            if role != "type" and (
                cells.is_missing(row.cells[column]) or words & {"present", "current", "all", "both"}
            ):
                continue
            value: object = {
                "type": _type_of(text),
                "line": next((line for line in ("odd", "even") if line in words), None),
                "units": text,
            }.get(role, cells.year_of(row.cells[column]))
            if value is None:
                wanted = {"type": "BEG, SEG or OEG", "line": "odd or even"}.get(role, "a year in four digits")
                problems.add(table.place(row, column), f'"{text}" cannot be read. Write {wanted}.')
            details[role] = value
        return details

    def claim(self, member: Member) -> list[Raw]:
        goals = []
        for row, goal in self._goals.get(member.stock.casefold() if self._labels["stock"] is not None else "", []):
            species, area = species_of(_text(row, self._labels["species"])), _text(row, self._labels["area"])
            other_area = area and member.area and area.casefold() != member.area.casefold()
            if (species and member.species and species != member.species) or other_area:
                continue
            if self._unclaimed.pop(row.number, None) is None:
                raise InputError(
                    f"{self.table.label}, row {row.number}: this goal fits more than one stock. "
                    "Give both tables the same stock, species and area columns."
                )
            goals.append(goal | {"species": species, "area": area})
        return goals

    def unclaimed(self, names: list[str]) -> list[str]:
        return [
            f'{self.table.label}, row {number}: no stock "{(name := _text(row, self._labels["stock"]) or "")}" of that '
            f"species and area has escapements. {suggestion(name, names)}"
            for number, row in self._unclaimed.items()
        ]
