"""A review's inputs brought together: the stocks as loaded, with their files joined and their findings given."""

from collections.abc import Sequence

from escgoal.data.cells.ledger import Ledger
from escgoal.data.plain import PlainCell, PlainTable, plain_table
from escgoal.data.problems import Problems
from escgoal.data.review.findings import Statement, read_findings
from escgoal.data.review.goals import finding_of, with_keys
from escgoal.data.review.joining import joined
from escgoal.data.review.listings import close_listings, listings_of_row
from escgoal.data.review.named_files import NamedFiles
from escgoal.data.review.named_sheets import NamedSheet
from escgoal.data.review.naming import Named
from escgoal.data.review.notes import stray_notes, with_notes
from escgoal.data.review.statements import with_statement
from escgoal.data.spec.goals import Unchanged
from escgoal.data.spec.settings import Review
from escgoal.data.stock import Stock

_ROLE_OF_ENTRY = {"finding": "action", "recommended goal": "goal", "label": "label", "listing": "listing"}


def under_review(stocks: Sequence[Stock], sources: NamedFiles, keys: Review, warnings: list[str]) -> list[Stock]:
    """Any fault here is raised, since a finding that went astray would leave its goal reported as unchanged."""
    reading = ReviewReading(stocks, sources)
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

    def __init__(self, stocks: Sequence[Stock], sources: NamedFiles) -> None:
        self.problems = Problems()
        self.warnings: list[str] = []
        self.ledgers: list[Ledger] = []
        self._named = joined(stocks, self.problems, self.warnings)
        self._by_id = {stock.id: stock for stock in self._named}
        for stock in self._named:
            with self.problems.gathered():
                self._give_own_words(stock)
        for sheet in sources.findings:
            with self.problems.gathered():
                self._give_findings(sheet)
        for sheet in sources.listings:
            with self.problems.gathered():
                self._give_listings(self._table(sheet))

    @property
    def stocks(self) -> list[Stock]:
        return list(self._by_id.values())

    def _table(self, named: NamedSheet) -> PlainTable:
        """A sheet that gives counts or goals too has been accounted for already."""
        sheet = named.to_read().fresh()
        if named.is_shared:
            return plain_table(sheet)
        self.ledgers.append(sheet.ledger)
        try:
            table = plain_table(sheet)
        finally:
            sheet.commit()
        self.problems.found += table.problems
        return table

    def _give_own_words(self, stock: Stock) -> None:
        entries = stock.annotations.entries.items()
        if cells := {_ROLE_OF_ENTRY[kind]: PlainCell(each.text, each.place, each.cures) for kind, each in entries}:
            place = next(iter(cells.values())).place
            self._by_id[stock.id] = with_statement(stock, Statement.of(place, cells), self.warnings)

    def _give_findings(self, sheet: NamedSheet) -> None:
        table = read_findings(self._table(sheet), also_goals=sheet.is_shared)
        self.warnings += table.warnings
        for name, statement in table.statements if self._named else ():
            with self.problems.gathered():
                stock = self._by_id[name.one_of(self._named).id]
                self._by_id[stock.id] = with_statement(stock, statement, self.warnings)

    def _give_listings(self, table: PlainTable) -> None:
        self.warnings += close_listings(table)
        for row in table.rows:
            listings = []
            with self.problems.gathered():
                listings = listings_of_row(table, row)
            with self.problems.gathered():
                if self._named:
                    stock = self._by_id[Named.by_row(table, row).one_of(self._named).id]
                    listings = list(dict.fromkeys([*stock.spec.listing, *listings]))
                    self._by_id[stock.id] = with_keys(stock, listing=listings)


def _unchanged(stock: Stock) -> Stock:
    return with_keys(stock, finding=[Unchanged(unchanged=True)])
