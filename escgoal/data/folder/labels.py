"""Finds rows and columns by what they hold, so that a saved answer follows its cell when others are added."""

from collections import defaultdict
from functools import cached_property

from escgoal.data.cells.addresses import Address
from escgoal.data.cells.ledger import Fate, Ledger
from escgoal.data.cells.values import text_of
from escgoal.spec.review_file import RowLabel

_MOST_TRIED = 60


class Labels:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.grid = ledger, ledger.grid
        self._of_columns: dict[int, str | None] = {}

    def text(self, address: Address) -> str:
        return text_of(self.grid.cell(address))

    @cached_property
    def filled(self) -> list[Address]:
        return list(self.ledger.filled())

    @cached_property
    def _places(self) -> dict[str, list[Address]]:
        places = defaultdict(list)
        for address in self.filled:
            places[self.text(address)].append(address)
        return dict(places)

    def column(self, label: str) -> int | None:
        """Headers stand above the data, so the highest cell with this text decides, unless it has a twin beside it."""
        places = self._places.get(label, [])
        return places[0][1] if places and not (places[1:] and places[1][0] == places[0][0]) else None

    def rows(self, label: RowLabel) -> list[int]:
        wanted = [(self.column(header), text) for header, text in label.items()]
        found = ({row for row, own in self._places.get(text, []) if own == column} for column, text in wanted)
        return sorted(set.intersection(*found)) if wanted else []

    def of_column(self, column: int) -> str | None:
        """Its header; or, failing that, some value of its own. A title is the last resort, since it names years."""

        def rank(address: Address) -> tuple[bool, bool]:
            entry, cells = self.ledger.entry(address), self.grid.rows[address[0]]
            return not (entry and entry.fate is Fate.HEADER), len(cells) - cells.count("") == 1

        if column not in self._of_columns:
            own = sorted([address for address in self.filled if address[1] == column][:_MOST_TRIED], key=rank)
            texts = (self.text(address) for address in own)
            self._of_columns[column] = next((text for text in texts if self.column(text) == column), None)
        return self._of_columns[column]

    def of_row(self, row: int, below: int | None = None, left: int = 0) -> RowLabel | None:
        """The fewest of its first cells that tell it from every other row, or make it the first `below` some row."""
        label: RowLabel = {}
        for column in range(left, len(self.grid.rows[row]) if row < len(self.grid.rows) else 0):
            if (text := self.text((row, column))) and (header := self.of_column(column)):
                label[header] = text
                found = self.rows(label) if below is None else [each for each in self.rows(label) if each > below][:1]
                if found == [row]:
                    return label
        return None
