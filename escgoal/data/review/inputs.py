"""A review's inputs brought together: the stocks as loaded, with their files joined and their findings given."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from escgoal.data.cells.ledger import Ledger
from escgoal.data.layouts import headers
from escgoal.data.plain import PlainCell, PlainTable, plain_table
from escgoal.data.review.findings import Statement, read_findings
from escgoal.data.review.goals import finding_of, with_keys
from escgoal.data.review.joining import joined
from escgoal.data.review.listings import LEVEL, close_listings, listings_of_row
from escgoal.data.review.named_files import NamedFiles
from escgoal.data.review.named_sheets import NamedSheet
from escgoal.data.review.naming import Named
from escgoal.data.review.notes import stray_notes, with_notes
from escgoal.data.review.statements import with_statement
from escgoal.problems import InputError, Problems
from escgoal.spec.goals import Unchanged
from escgoal.spec.settings import Review
from escgoal.stock import Stock
from escgoal.stock.annotations import Entry

_ROLES_OF_ENTRY = {
    "finding": {"finding": "action", "recommended goal": "goal"},
    "label": {"label": "label"},
    "listing": {"listing": "listing"},
}
_SIGN_OF = {
    "finding": re.compile(r"\b(?:[BSO]EG|goal|bound|change|eliminat\w+|establish)\b|\d[-–]\d", re.IGNORECASE),
    "listing": LEVEL,
}


class _Unread(NamedTuple):
    kind: str
    entry: Entry
    problems: tuple[str, ...]


def under_review(
    stocks: Sequence[Stock], sources: NamedFiles, keys: Review, warnings: list[str], *, is_status: bool = False
) -> list[Stock]:
    """A fault is raised, since a finding that went astray would leave its goal reported as unchanged.

    A status update calls no goal unchanged, so it can go without a finding that stands beside the counts.
    """
    reading = ReviewReading(stocks, sources, is_status=is_status)
    warnings += reading.warnings
    reading.problems.raise_any()
    warnings += stray_notes(reading.stocks, keys)
    reviewed = [with_notes(stock, keys) for stock in reading.stocks]
    if sources.findings or any(map(finding_of, reviewed)):
        return [stock if finding_of(stock) else _unchanged(stock) for stock in reviewed]
    return reviewed


class ReviewReading:
    """Gives the stocks what the tables state of them. With no stocks, the tables are only read.

    `ledgers` are those of the sheets that hold findings or listings alone.
    """

    def __init__(self, stocks: Sequence[Stock], sources: NamedFiles, *, is_status: bool = False) -> None:
        self.problems = Problems()
        self.warnings: list[str] = []
        self.ledgers: list[Ledger] = []
        self._named = joined(stocks, self.problems, self.warnings)
        self._by_id = {stock.id: stock for stock in self._named}
        self._by_system: dict[str, list[Stock]] = {}
        for stock in self._named:
            self._by_system.setdefault(stock.key.system, []).append(stock)
        unread = [each for stock in self._named for each in self._give_own_words(stock)]
        for sheet in sources.findings:
            with self.problems.gathered():
                self._give_findings(sheet)
        for sheet in sources.listings:
            with self.problems.gathered():
                self._give_listings(self._table(sheet))
        self._report(
            unread, has_findings=bool(sources.findings) or any(map(finding_of, self.stocks)), is_status=is_status
        )

    def _report(self, unread: list[_Unread], *, has_findings: bool, is_status: bool) -> None:
        """A column headed Action or Concern may be about something else, and is then no reason to stop."""
        for kind, entry, problems in unread:
            is_meant = bool(_SIGN_OF[kind].search(entry.text)) or (kind == "finding" and has_findings)
            if is_meant and not is_status:
                self.problems.found += problems
            else:
                self.warnings += problems

    @property
    def stocks(self) -> list[Stock]:
        return list(self._by_id.values())

    def _stock(self, name: Named) -> Stock:
        found = name.among(self._by_system.get(name.key.system, [])) or name.one_of(self._named)
        return self._by_id[found.id]

    def _table(self, named: NamedSheet) -> PlainTable:
        """A sheet that gives counts or goals too has been accounted for already."""
        sheet = named.to_read()
        if named.is_shared:
            return plain_table(sheet)
        self.ledgers.append(sheet.ledger)
        try:
            table = plain_table(sheet)
        finally:
            sheet.commit()
        self.problems.found += table.problems
        return table

    def _give_own_words(self, stock: Stock) -> Iterator[_Unread]:
        """From its cells in the table of counts or goals. Yields the entries that could not be given."""
        entries = stock.annotations.entries
        for kind in (kind for kind in headers.ENTRIES if kind in entries):
            own = {role: entries[name] for name, role in _ROLES_OF_ENTRY[kind].items() if name in entries}
            cells = {role: PlainCell(each.text, each.place, each.cures) for role, each in own.items()}
            try:
                statement = Statement.of(entries[kind].place, cells)
                self._by_id[stock.id] = with_statement(self._by_id[stock.id], statement, self.warnings)
            except InputError as error:
                yield _Unread(kind, entries[kind], error.problems)

    def _give_findings(self, sheet: NamedSheet) -> None:
        table = read_findings(self._table(sheet), also_goals=sheet.is_shared)
        self.warnings += table.warnings
        if not self._named:
            return
        for name, statement in table.statements:
            with self.problems.gathered():
                stock = self._stock(name)
                self._by_id[stock.id] = with_statement(stock, statement, self.warnings)

    def _give_listings(self, table: PlainTable) -> None:
        self.warnings += close_listings(table)
        for row in table.rows:
            listings = []
            with self.problems.gathered():
                listings = listings_of_row(table, row)
            with self.problems.gathered():
                if self._named:
                    stock = self._stock(Named.by_row(table, row))
                    listings = list(dict.fromkeys([*stock.spec.listing, *listings]))
                    self._by_id[stock.id] = with_keys(stock, listing=listings)


def _unchanged(stock: Stock) -> Stock:
    return with_keys(stock, finding=[Unchanged(unchanged=True)])
