"""The one shape that every layout is brought to: a header and rows, each of which knows its cells on the sheet."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from escgoal.data.cells import values
from escgoal.data.cells.addresses import Address, areas, cell_name, cell_names, letter, lettered_column
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.ledger import Entry
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.sheet import Sheet
from escgoal.problems import Cure, InputError, Message, Place, at, quoted, suggestion
from escgoal.spec.cures import CellCures, Cures, can_be_quoted
from escgoal.spec.toml import Raw
from escgoal.stock.names import name_key, species_of

T = TypeVar("T")
LABELS = ("stock", "species", "area", "timing")
_SAMPLED_ROWS = 2000
_AS_ABOVE = frozenset({"", '"', '""', "”", "“", "〃", "do.", "Do.", "ditto", "Ditto"})
_CLAIMS_UNITS = re.compile(
    r"(?:\bin |\()(?:hundreds|thousands|millions|1,?000'?s)|[x×] ?1,?000\b|(?:thous|milli)\w+ of fish", re.IGNORECASE
)


@dataclass(slots=True)
class Row:
    """`index` is the row on the sheet. `moved` gives the place of any cell that came from somewhere else on it.

    `marks` and `remark` are those of the year. `lines` are the rows of `Table.listing` that this one came from.
    `is_chosen` is set once some stock has been read from the row.
    """

    index: int
    cells: tuple[Cell, ...]
    year: int | None = None
    marks: tuple[str, ...] = ()
    remark: str = ""
    moved: Mapping[int, tuple[Address, ...]] | None = None
    lines: Sequence["Row"] = ()
    is_chosen: bool = False

    @property
    def number(self) -> int:
        return self.index + 1


@dataclass(eq=False)
class Table:
    """`sheet_columns` gives each column's place on the sheet, or None for one that reading made.

    `aliases` are other names that columns answer to, `spans` the headers written over groups of them, and `passed`
    the sheet's rows of totals. `faults` are problems, each with the row that has it or None for the whole table.
    A table that had a row for each stock keeps that form as `listing`; its `described` columns then hold no series,
    and `side_series` gives the column of each listed row that is a stock's second kind of count.
    `part_of` is the table that `where` chose rows from.
    """

    sheet: Sheet
    headers: tuple[str, ...]
    rows: Sequence[Row]
    year_column: int | None
    sheet_columns: Sequence[int | None]
    title: str = ""
    header_row: int | None = None
    aliases: Sequence[str] = ()
    spans: Sequence[str] = ()
    passed: Sequence[int] = ()
    faults: Sequence[tuple[Row | None, str]] = ()
    is_guessed: bool = False
    listing: "Table | None" = None
    described: frozenset[int] = frozenset()
    side_series: Mapping[int, int] = field(default_factory=dict)
    part_of: "Table | None" = None
    read_columns: set[int] = field(default_factory=set)
    ignored_columns: set[int] = field(default_factory=set)
    goals_read: list[tuple[Row, list[Raw]]] = field(default_factory=list)
    _found: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def label(self) -> str:
        return self.sheet.label

    @property
    def cures(self) -> Cures:
        return self.sheet.cures

    @property
    def first_row(self) -> int:
        """The sheet's first row under the header."""
        return 0 if self.header_row is None else self.header_row + 1

    @property
    def whole(self) -> "Table":
        return self.part_of or self

    def once(self, what: Hashable, find: Callable[[], T]) -> T:
        """Keeps what was found about the table, which many stocks may ask for."""
        if what not in self._found:
            self._found[what] = find()
        found: T = self._found[what]
        return found

    # Places on the sheet

    def addresses(self, row: Row, column: int) -> tuple[Address, ...]:
        if row.moved and column in row.moved:
            return row.moved[column]
        return () if (own := self.sheet_columns[column]) is None else ((row.index, own),)

    def cell_names(self, rows: Iterable[Row], *columns: int) -> str:
        return cell_names(address for row in rows for column in columns for address in self.addresses(row, column))

    def place(self, row: Row, column: int) -> Place:
        index, own = (self.addresses(row, column) or [(row.index, None)])[0]
        header = str(row.year) if column not in self.described and self.listing else self.title_of(column)
        return self.sheet.place(index, own, header)

    def header_place(self, column: int) -> Place:
        """The table, for a message that names a column itself."""
        return Place.on(self.label, self.header_row, self.sheet_columns[column], "")

    def record(self, rows: Iterable[Row], column: int, entry: Entry) -> None:
        filled = (row for row in rows if row.cells[column] != "")
        self.sheet.ledger.record((address for row in filled for address in self.addresses(row, column)), entry)

    def is_accepted(self, row: Row, column: int) -> bool:
        return any(map(self.sheet.ledger.is_accepted, self.addresses(row, column)))

    def read_as(self, row: Row, column: int, value: float | str) -> Cure:
        """The cure that gives a cell another value."""
        return self.cures.read_as(cell_names(self.addresses(row, column)[:1]), value)

    def cure(self, key: str, rows: Iterable[Row], *columns: int) -> Cure:
        """The cure that names cells in skip or accept."""
        return self.cures.on_table(key, self.cell_names(rows, *columns))

    def ignoring(self, *columns: int) -> Cure:
        return self.cures.on_table("ignore", self.name(columns[0]) if len(columns) == 1 else [*map(self.name, columns)])

    def cell_cures(self, rows: Iterable[Row], *columns: int) -> CellCures:
        first, *others = (address for row in rows for column in columns for address in self.addresses(row, column))
        return CellCures(self.cures, (cell_name(first), *map(str, areas(set(others) - {first}))))

    def renamed(self, column: int, header: str) -> Cure:
        """The cure that gives a column another header."""
        sheet_column = self.sheet_columns[column] or 0
        if given := self.sheet.keys.headers:
            names = [*given, *["Other"] * (sheet_column + 1 - len(given))]
            return self.cures.on_table("headers", ",".join([*names[:sheet_column], header, *names[sheet_column + 1 :]]))
        return self.cures.read_as(cell_name((self.header_row or 0, sheet_column)), header)

    # Columns

    def title_of(self, column: int) -> str:
        return self.headers[column] or letter(self.sheet_columns[column] or 0)

    def listed(self, columns: Iterable[int], most: int = 8) -> str:
        """By header, and also by letter where the header alone does not tell which."""
        names = ((self.title_of(i), self.name(i)) for i in columns)
        return quoted((title if title == name else f"{title} ({name})" for title, name in names), most)

    def name(self, column: int) -> str:
        """What to call a column in a key: its header, or its letter where the header would not do."""
        header, own = self.headers[column], self.sheet_columns[column]
        if own is None or (self._matches(header) == [column] and can_be_quoted(header)):
            return header
        return f"column {letter(own)}" if self._matches(letter(own)) else letter(own)

    def column(self, name: str) -> int:
        """The column with this header, in any case, spacing or punctuation; or else with this letter."""
        found = self._matches(name)
        if not found and (lettered := lettered_column(name)) is not None:
            found = [i for i, own in enumerate(self.sheet_columns) if own == lettered]
        if not found:
            raise InputError(MissingColumn.on(self, name))
        if len(found) > 1:
            first, second = (letter(self.sheet_columns[i] or 0) for i in found[:2])
            words = f'columns {first} and {second} are both headed "{name}". Name the one you mean by its letter.'
            raise InputError(at(self.header_place(found[1]), words))
        return found[0]

    def _matches(self, name: str) -> list[int]:
        forms = (str, headers.key, headers.bare_key, age_of, _without_glued_footnote)
        for kind, names in (("headers", self.headers), ("aliases", self.aliases)):
            for form in forms:
                index = self.whole.once((kind, form), lambda: _index(names, form))  # noqa: B023
                wanted = headers.key(name) if form is _without_glued_footnote else form(name)
                if wanted and wanted in index:
                    return index[wanted]
        return []

    def named(self, role: str) -> list[int]:
        def find() -> list[int]:
            return [i for i, header in enumerate(self.headers) if headers.is_named(header, role)]

        return self.whole.once(("named", role), find)

    def holds_numbers(self, column: int) -> bool:
        def find() -> bool:
            filled = (row.cells[column] for row in self.rows if not values.is_missing(row.cells[column]))
            sample = list(islice(filled, _SAMPLED_ROWS))
            return bool(sample) and 2 * sum(map(values.looks_numeric, sample)) >= len(sample)

        return self.once(("numbers", column), find)

    @cached_property
    def number_columns(self) -> list[int]:
        """The columns that could hold a series."""
        others = {self.year_column, *self.labels.values(), *self.described, *self.side_series.values()}
        return [i for i in range(len(self.headers)) if i not in others and self.holds_numbers(i)]

    @property
    def decimal(self) -> str | None:
        rows = self.whole.rows[:_SAMPLED_ROWS]
        return self.whole.once("decimal", lambda: values.decimal_mark(cell for row in rows for cell in row.cells))

    @property
    def claimed_units(self) -> str | None:
        """The words of a title or note that say the numbers are in thousands or millions."""
        claim = self.whole.once("claimed units", lambda: _CLAIMS_UNITS.search(self.title))
        return claim[0].strip("(") if claim else None

    # Stocks

    @property
    def labels(self) -> dict[str, int]:
        """The columns that say which stock a row belongs to, by role."""
        whole = self.whole
        return whole.once("labels", lambda: {r: i for r in LABELS if (i := whole._label_column(r)) is not None})

    def _label_column(self, role: str) -> int | None:
        found = [i for i in self.named(role) if any(not _is_blank(row.cells[i]) for row in self.rows)]
        found.sort(key=lambda i: (role not in headers.key(self.headers[i]), self.holds_numbers(i)))
        return next(
            (i for i in found if not self.holds_numbers(i) or (role == "stock" and self._numbers_are_names(i))), None
        )

    def _numbers_are_names(self, column: int) -> bool:
        """Streams may be numbered. But in a table with one row a year, a column headed River that varies is a count."""
        years = [row.year for row in self.rows]
        return (
            None in years or len(set(years)) < len(years) or len({row.cells[column] for row in self.rows} - {""}) == 1
        )

    def text(self, row: Row, column: int | None) -> str | None:
        """A label without its note marks."""
        if column is None or _is_blank(cell := row.cells[column]):
            return None
        return self.whole.once(("parted", cell), lambda: self.sheet.notes.parted(cell)[0])

    def own_multiplier(self, row: Row) -> float | None:
        """The units that a row claims for itself, in a column of units or in brackets after its name."""
        name = values.text_of(row.cells[self.labels["stock"]]) if "stock" in self.labels else ""
        said = [*(values.text_of(row.cells[i]) for i in self.named("units")), *multipliers.UNITS_IN_WORDS.findall(name)]
        return multipliers.stated_multiplier(" ".join(said)) if any(said) else None

    def folded(self, column: int, cell: Cell) -> Hashable:
        """Equal for two cells of a column that mean the same."""
        text = "" if _is_blank(cell) else self.sheet.notes.parted(cell)[0]
        if column == self.labels.get("stock") and not values.is_numeric(text) and name_key(text).system:
            return name_key(text)
        return species_of(text) or "" if column == self.labels.get("species") else text.casefold()

    def groups(self, column: int) -> dict[Hashable, list[Row]]:
        def find() -> dict[Hashable, list[Row]]:
            grouped = defaultdict(list)
            for row in self.rows:
                grouped[self.identity(row, column)].append(row)
            return dict(grouped)

        return self.once(("groups", column), find)

    def identity(self, row: Row, column: int) -> Hashable:
        known: dict[Cell, Hashable] = self.whole.once(("folded", column), dict)
        if (cell := row.cells[column]) not in known:
            known[cell] = self.folded(column, cell)
        return known[cell]

    def where(self, conditions: Mapping[str, str]) -> "Table":
        """The rows that hold these values. A row that could not be read is an error for the stock it belongs to."""
        if not conditions:
            return self
        wanted = {(i := self.column(name)): self.folded(i, " ".join(text.split())) for name, text in conditions.items()}

        def belongs(row: Row) -> bool:
            return all(self.identity(row, i) == value for i, value in wanted.items())

        fewest = min((self.groups(i).get(value, []) for i, value in wanted.items()), key=len)
        rows = [row for row in fewest if belongs(row)]
        faults = [
            (row, fault)
            for row, fault in self.faults
            if not row or belongs(row) or not all(row.cells[i] for i in wanted)
        ]
        if not rows and any(row and belongs(row) for row, _ in faults):
            raise InputError(*(fault for _, fault in faults))
        if not rows:
            name, value = next(iter(conditions.items()))
            known = sorted({values.text_of(row.cells[self.column(name)]) for row in self.rows})
            asked = " and ".join(f'{name} "{value}"' for name, value in conditions.items())
            raise InputError(at(self.sheet.place(), f"no row has {asked}. {suggestion(value, known)}"))
        return replace(self, rows=rows, faults=faults, part_of=self.whole)


class MissingColumn(Message):
    table: Table
    wanted: str

    @classmethod
    def on(cls, table: Table, wanted: str) -> "MissingColumn":
        place = table.sheet.place()
        problem = cls.of(f'{place}: there is no column "{wanted}". {suggestion(wanted, table.headers)}', place)
        problem.table, problem.wanted = table, wanted
        return problem


def _index(names: Sequence[str], form: Callable[[str], Hashable]) -> dict[Hashable, list[int]]:
    found = defaultdict(list)
    for i, name in enumerate(names):
        found[form(name)].append(i)
    return dict(found)


def _is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in ("", "na", "n/a")


def _without_glued_footnote(header: str) -> str:
    return re.sub(r"(?<=\w{4})(?:[a-f]|\d)$", "", headers.key(header))


def with_names_filled_down(table: Table) -> Table:
    """A name holds for the empty cells and ditto marks beneath it, until a stock to its left changes.

    It does so even from a row that is skipped, or the rows beneath would fall to the stock before.
    """
    labels = [column for role, column in table.labels.items() if role != "timing"]
    stock = table.labels.get("stock")
    if not labels:
        return table

    def filled(cells: tuple[Cell, ...], above: tuple[Cell, ...]) -> tuple[Cell, ...]:
        if not (blank := [i for i in labels if cells[i] in _AS_ABOVE]):
            return cells
        same_stock = stock is None or stock in blank or cells[stock] == above[stock]
        carried = [i for i in blank if same_stock or i <= (stock or 0)]
        return tuple(above[i] if i in carried else cell for i, cell in enumerate(cells))

    above: tuple[Cell, ...] = ("",) * len(table.headers)
    last = table.first_row - 1
    for row in table.rows:
        for skipped in table.sheet.skipped_rows(last, row.index):
            cells = tuple("" if own is None else table.sheet.grid.cell((skipped, own)) for own in table.sheet_columns)
            above = filled(cells, above)
        above = row.cells = filled(row.cells, above)
        last = row.index
    return table
