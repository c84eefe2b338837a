"""What each sheet of a workbook holds, and whose it is by its title or its tab."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from escgoal.data.cells.ledger import ON_A_SHEET_NOT_READ, Entry, Fate, Ledger
from escgoal.data.cells.values import number_of
from escgoal.data.columns.streams import columns_that_are_stocks
from escgoal.data.folder.listed import ListedTable
from escgoal.data.layouts import headers, layout
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Table
from escgoal.data.layouts.workbooks import has_goals_of_many_stocks
from escgoal.data.plain import PlainTable, plain_table, plain_words
from escgoal.data.read.goal_cells import is_table_of_goals
from escgoal.data.recognise.columns import MOST_CHOICES
from escgoal.data.recognise.stocks import members
from escgoal.data.review.findings import is_also_goals, is_findings_table, is_reasons_table
from escgoal.data.review.listings import is_listings_table, is_plainly_listings
from escgoal.problems import Cure, InputError, at, quoted, suggestion
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.keys import SheetKeys, Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.toml import Raw, validated
from escgoal.stock.names import NameKey, name_key, species_of

_HOLDS = ("counts", "goals", "findings", "listings", "nothing")
_KEYS_OF_WORDS = {*SheetKeys.model_fields, "headers", "ignore", "decimal", "multiplier"}
_HEADS_COUNTS = re.compile(r"(?:.* )?\d{4}(?: \w)?|year|brood year|escapement|count|spawners")
# Findings for the most stocks that a run takes are fewer cells than this. A larger sheet holds counts.
_MOST_CELLS_OF_WORDS = 200_000
_NO_NAME = re.compile(
    r"\b(?:sheet|tab(?:le)?s?|data|brood|escapements?|spawners|counts?|summary|annual|daily|raw|final|copy)\d*\b|\d",
    re.IGNORECASE,
)
_PLACE = rf"[A-Z][\w'-]*(?: [A-Z][\w'-]*)* (?i:{'|'.join(sorted(headers.WATERS))})\b"
# Two sheets with this many of the same odd figures in the same years are about the same fish.
_FEWEST_SHARED, _ROUND = 4, 100


@dataclass(eq=False)
class Tab:
    """One sheet, or a text file. `keys` are those that were set for it alone, by one of its `names`.

    In a review, `entry` is its [[table]]. It `has_a_fault` once a table is found on it that cannot be laid out.
    """

    ledger: Ledger
    keys: Overrides
    names: list[str]
    entry: ListedTable | None = None
    has_a_fault: bool = False

    @property
    def cures(self) -> Cures:
        return Cures(self.names[0])

    @property
    def sheet(self) -> str:
        return self.ledger.grid.sheet or ""

    @property
    def overrides(self) -> Raw:
        return {key: value for key, value in self.keys.items() if key != "holds"} | (
            {"sheet": self.sheet} if self.sheet else {}
        )

    def as_asked(self) -> Sheet:
        own = {key: value for key, value in self.keys.items() if key.partition(".")[0] in Source.model_fields}
        label = self.ledger.grid.label
        return Sheet(self.ledger, validated(Source, overriding.applied({}, own, label), label), self.cures)

    def as_words(self) -> Sheet:
        """A table of findings or listings takes fewer keys than one of counts."""
        if strange := [key for key in self.overrides if key.partition(".")[0] not in _KEYS_OF_WORDS]:
            hint = suggestion(strange[0].partition(".")[0], sorted(_KEYS_OF_WORDS))
            raise InputError(f"{self.ledger.grid.label}, key {strange[0]}: this table takes no such key. {hint}")
        return self.as_asked()

    def _table(self, read: layout.Layout) -> Table | None:
        try:
            return read(self.as_asked())
        except InputError as error:
            self.has_a_fault |= not isinstance(error, layout.NoTableError)
            return None

    @cached_property
    def by_stock(self) -> PlainTable | None:
        with suppress(InputError):
            return plain_table(self.as_asked()) if self.ledger.size <= _MOST_CELLS_OF_WORDS else None
        return None

    @property
    def words(self) -> PlainTable | None:
        """Its table with a row for each stock, if that has no counts."""
        table = self.by_stock
        return (
            table if table and not any(_HEADS_COUNTS.fullmatch(plain_words(each)) for each in table.headers) else None
        )

    @cached_property
    def by_year(self) -> Table | None:
        return self._table(layout.yearly_table)

    @cached_property
    def goals(self) -> Table | None:
        table = self._table(layout.goal_table)
        return table if table and is_table_of_goals(table) else None

    @cached_property
    def holds(self) -> str | None:
        """None where neither the user nor the sheet says."""
        if (said := self.keys.get("holds")) is not None:
            if said not in _HOLDS:
                raise InputError(f"{self.ledger.grid.label}, key holds: write one of {', '.join(_HOLDS)}.")
            has_counts_too = said == "goals" and not self.goals and (self.by_year or self.has_a_fault)
            return "counts" if has_counts_too else str(said)
        if self.words and is_findings_table(self.words) and not is_plainly_listings(self.words):
            return "goals" if is_also_goals(self.words) else "findings"
        if self.words and is_listings_table(self.words):
            return "listings"
        if self.goals:
            return "goals"
        if self.words and is_reasons_table(self.words):
            return "findings"
        return "counts" if self.keys or self._has_counts() else None

    def _has_counts(self) -> bool:
        table, said = self.by_year, headers.quantity_in_title(self.sheet)
        if not table or table.is_guessed or said == "harvest":
            return False
        if columns_that_are_stocks(table):
            return self.says_counts
        names = (table.headers[i].casefold().replace("index", "") for i in table.number_columns)
        return any(headers.quantity(name) in ("escapement", "count") for name in names)

    @property
    def says_counts(self) -> bool:
        texts = (self.sheet.removesuffix("s"), self._title)
        return any(headers.quantity_in_title(text) in ("escapement", "count") for text in texts)

    @property
    def lists_stocks(self) -> bool:
        return bool(self.by_year and ("stock" in self.by_year.labels or columns_that_are_stocks(self.by_year)))

    @property
    def is_an_area(self) -> bool:
        return self.holds == "counts" and self.by_year is not None and has_goals_of_many_stocks(self.by_year)

    @property
    def _title(self) -> str:
        table = self.goals or self.by_year
        return table.title.partition("\n")[0] if table else ""

    @property
    def species(self) -> str | None:
        if given := self.keys.get("species"):
            return species_of(str(given))
        named = {headers.species_in(part) for part in re.split(r",| and ", self._title)} - {None}
        return headers.species_in(self.sheet) or (named.pop() if len(named) == 1 else None)

    @property
    def name(self) -> str | None:
        """The tab's, in full if the title has it so; or else the one water that the title names."""
        short = " ".join(_NO_NAME.sub("", self.sheet.replace("_", " ")).split()).strip(" -()")
        if headers.is_known(short) or headers.is_kind_of_fish(short) or len(short) < 3:
            short = ""
        waters = re.findall(_PLACE, self._title)
        in_full = [each for each in waters if name_key(each).system.startswith(name_key(short).system)]
        return in_full[0] if len(in_full) == 1 else short or None

    @cached_property
    def stocks(self) -> set[NameKey]:
        found = members(self.by_year) if self.by_year else []
        return {name_key(each.stock, each.species or self.species) for each in found if each.stock}

    @cached_property
    def figures(self) -> set[tuple[int | None, float]]:
        table = self.by_year
        cells = ((row.year, row.cells[i]) for row in table.rows for i in table.number_columns) if table else ()
        numbers = ((year, number.value) for year, cell in cells if (number := number_of(cell)))
        return {(year, value) for year, value in numbers if value > _ROUND and value % _ROUND and value != year}


def tabs_to_read(tabs: Sequence[Tab], cures: Cures, *, joins: bool) -> list[Tab]:
    """Every sheet of goals or counts. Where they may be versions of one stock's data, the user is asked."""
    counts = [tab for tab in tabs if tab.holds == "counts"]
    goals, areas = [tab for tab in tabs if tab.holds == "goals"], [tab for tab in counts if tab.is_an_area]
    is_a_guess = not counts and not goals and any(tab.entry for tab in tabs)
    if is_a_guess:
        counts = _likeliest_counts([tab for tab in tabs if tab.holds is None])
    if areas:
        # Only a review `joins` a second list of the same stocks to their rows. Elsewhere it would double them.
        own = (tab for tab in counts if tab not in areas and not tab.keys)
        left = [tab for tab in own if (_repeats(tab, areas) and not joins if tab.lists_stocks else not tab.name)]
        counts = [tab for tab in counts if tab not in left]
    unsaid = [tab for tab in areas or counts if not tab.keys]
    repeated = any(_repeats(one, [other]) for one, other in combinations(unsaid, 2))
    if len(counts) > 1 and (repeated or is_a_guess or not all(tab.name or tab.lists_stocks for tab in unsaid)):
        likeliest = [*counts, *(tab for tab in tabs if tab.holds is None and tab.says_counts)][: 2 * MOST_CHOICES]
        choices = {f'To read "{tab.sheet}"': cures.on_table("sheet", tab.sheet) for tab in likeliest}
        if not repeated:
            choices["If each is a stock"] = sum((tab.cures.set("holds", "counts") for tab in counts), Cure())
        words = f"the sheets {quoted(tab.sheet for tab in counts)} each hold a table. Say which to read."
        raise InputError(at(tabs[0].ledger.grid.path, words, choices))
    for tab in counts:
        tab.holds = "counts"
    return [tab for tab in tabs if tab in (*counts, *goals)]


def _likeliest_counts(tabs: list[Tab]) -> list[Tab]:
    """Where no header is known. Reading them says what is missing."""
    dated = [tab for tab in tabs if tab.by_year]
    plainly = [tab for tab in dated if tab.by_year and not tab.by_year.is_guessed]
    return plainly or dated or [tab for tab in tabs if tab.has_a_fault] or tabs[:1]


def _repeats(tab: Tab, others: Sequence[Tab]) -> bool:
    return any(len(tab.figures & other.figures) >= _FEWEST_SHARED or tab.stocks & other.stocks for other in others)


def record_tabs_not_read(tabs: Iterable[Tab]) -> None:
    for tab in (tab for tab in tabs if tab.holds != "nothing" and (tab.holds or tab.has_a_fault)):
        cure = tab.cures.set("holds", tab.holds or "counts")
        tab.ledger.cures = tab.cures
        tab.ledger.record(tab.ledger.filled(), Entry(Fate.UNEXPLAINED, ON_A_SHEET_NOT_READ, cure))
