"""Finds the one stock that a row of findings or listings, or a stock file, names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher, get_close_matches

from escgoal.data.layouts.headers import WATERS
from escgoal.data.plain import PlainRow, PlainTable
from escgoal.problems import Choices, Cure, InputError, at, suggestion
from escgoal.spec.cures import can_be_quoted
from escgoal.stock import Stock
from escgoal.stock.names import NameKey, name_key

# Two short names that share only River come to about 0.8.
_ALIKE = 0.85


@dataclass(frozen=True)
class Named:
    """A stock's name as someone wrote it, and where. `cells` give the cures that rewrite its parts."""

    place: str
    written: str
    key: NameKey
    area: str | None = None
    cells: Mapping[str, Callable[[str], Cure]] = field(default_factory=dict)
    skip: Cure | None = None

    @classmethod
    def by_row(cls, table: PlainTable, row: PlainRow) -> "Named":
        def cell(role: str) -> str:
            return next((row.cells[i].text for i in table.named(role) if row.cells[i].text), "")

        key = name_key(cell("stock"), cell("species") or row.species)
        line = next((line for line in ("odd", "even") if line in cell("line").casefold()), key.line)
        cells = {
            role: row.cells[i].cures.read_as for role in ("stock", "species", "area") for i in table.named(role)[:1]
        }
        return cls(row.place, cell("stock"), key._replace(line=line), cell("area") or row.area, cells, row.skip)

    @classmethod
    def by_stock(cls, stock: Stock) -> "Named":
        return cls(str(stock.origin), stock.name, stock.key, stock.spec.area)

    def among(self, stocks: Sequence[Stock]) -> Stock | None:
        """The stock of this name, if there is one. The area is looked at only to choose between namesakes."""
        found = [stock for stock in stocks if self.key.fits(stock.key)]
        if len(found) > 1:
            area = (self.area or "").casefold()
            found = [stock for stock in found if area and (stock.spec.area or "").casefold() == area] or found
        if len(found) > 1:
            words = f'"{self.written}" could be {" or ".join(map(described, found))}. Say which, by its '
            choices = {f"For {_with_area(stock)}": self._as(stock, found) for stock in found}
            raise self._refusal(f"{words}{_what_differs(found)}.", choices)
        return found[0] if found else None

    def one_of(self, stocks: Sequence[Stock]) -> Stock:
        if found := self.among(stocks):
            return found
        same_species = (
            stock for stock in stocks if self.key._replace(system=stock.key.system, line=None).fits(stock.key)
        )
        by_name = {described(stock).casefold(): stock for stock in same_species}
        near = [by_name[name] for name in get_close_matches(str(self).casefold(), by_name, 1)]
        raise self._refusal(
            f'no stock of this review is "{self}". {suggestion(str(self), map(described, by_name.values()))} '
            "A stock that is to have its first goal needs a row in the table of escapements too.",
            {f"For {described(each)}": self._as(each, near) for each in near},
        )

    def as_each_alike(self, stocks: Sequence[Stock]) -> Choices:
        alike = list(filter(self.resembles, stocks))
        return {f'If it is "{described(each)}"': self._as(each, alike) for each in alike}

    def _as(self, stock: Stock, namesakes: Sequence[Stock]) -> Cure | None:
        """The cure that makes the row name this stock."""
        if len(namesakes) > 1 and _what_differs(namesakes) == "area":
            given = {"area": stock.spec.area or ""}
        elif "species" in self.cells and stock.species:
            given = {"stock": stock.name, "species": stock.species}
        else:
            given = {"stock": described(stock)}
        as_written = {"stock": self.written, "species": self.key.species}
        given = {role: text for role, text in given.items() if text != as_written.get(role)}
        if not all(
            role in self.cells and text and can_be_quoted(text.replace("'", "")) for role, text in given.items()
        ):
            return None
        return sum((self.cells[role](text) for role, text in given.items()), Cure()) if given else None

    def _refusal(self, words: str, choices: Choices) -> InputError:
        return InputError(at(self.place, words, {**choices, "To leave it out": self.skip}))

    def resembles(self, stock: Stock) -> bool:
        """Whether this could be a slip for the stock's name: a letter or two out, a word short, or Lake for Creek."""
        ours, theirs = self.key.system, stock.key.system
        same_species = self.key._replace(system=theirs, line=None).fits(stock.key)
        alike = SequenceMatcher(None, ours, theirs).ratio() >= _ALIKE or without_water(ours) == without_water(theirs)
        return same_species and (alike or theirs.startswith(f"{ours} ") or ours.startswith(f"{theirs} "))

    def __str__(self) -> str:
        species = self.key.species or ""
        return self.written if species in self.written.casefold() else f"{self.written} {species}"


def without_water(name: str) -> list[str]:
    return [word for i, word in enumerate(name.split()) if not i or word.removesuffix("s") not in WATERS]


def described(stock: Stock) -> str:
    """Enough to tell a stock from the others of its system."""
    return str(Named.by_stock(stock))


def _with_area(stock: Stock) -> str:
    return f"{described(stock)} of {stock.spec.area}" if stock.spec.area else described(stock)


def _what_differs(stocks: Sequence[Stock]) -> str:
    if len({stock.species for stock in stocks}) > 1:
        return "species"
    return "line, odd or even" if len({stock.line for stock in stocks}) > 1 else "area"
