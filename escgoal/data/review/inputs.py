"""A review's inputs brought together: the stocks as loaded, with their files joined and their findings given."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from escgoal.data.cells.ledger import Ledger
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.plain import PlainCell, PlainRow, PlainTable, plain_table
from escgoal.data.review.accounts import WordsRead
from escgoal.data.review.concerns import LEVEL, concern_of, with_words
from escgoal.data.review.finding_keys import with_statement
from escgoal.data.review.findings import Statement, is_findings_table, read_findings
from escgoal.data.review.goals import finding_of, with_keys
from escgoal.data.review.joining import Join, as_another_stock, as_one_series, joined
from escgoal.data.review.listings import listings_read, with_row
from escgoal.data.review.naming import Named, described
from escgoal.data.review.notes import with_notes
from escgoal.data.review.regions import other_regions
from escgoal.data.review.sources_of_findings import Findings, Source
from escgoal.problems import Choices, InputError, Problems
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS
from escgoal.spec.goals import ReviewKeys
from escgoal.spec.request import Request
from escgoal.spec.review_file import KEYS_OF_A_FINDING, StatedFinding
from escgoal.spec.settings import Review
from escgoal.spec.toml import validated
from escgoal.stock import Stock
from escgoal.stock.annotations import Entry
from escgoal.stock.names import name_key

_ROLES_OF_ENTRY = {
    "finding": {"finding": "action", "recommended goal": "goal"},
    "reason": {"reason": "reason"},
    "label": {"label": "label"},
    "listing": {"listing": "listing"},
    "concern": {"concern": "concern"},
    "measures": {"measures": "measures"},
}
_ANYTHING = re.compile(".")
_SIGN_OF = {
    "finding": re.compile(r"\b(?:[BSO]EG|goal|bound|change|eliminat\w+|establish)\b|\d[-–]\d", re.IGNORECASE),
    "listing": LEVEL,
}


class Stated(NamedTuple):
    """A stock with the finding that a statement gave it."""

    stock: Stock
    statement: Statement


class NotReviewed(NamedTuple):
    """A listing of a stock that has no row, and the choices that would give it to a stock of a like name."""

    name: Named
    choices: Choices


class Unread(NamedTuple):
    """Words beside a stock's counts that could not be given to it."""

    stock: Stock
    kind: str
    entry: Entry
    problems: tuple[str, ...]


class ReviewReading:
    """Gives the stocks what the tables state of them. With no stocks, the tables are only read.

    `to_check` has what the checks look at, each with the stock or the sheet whose `quiet` silences them.
    """

    def __init__(
        self,
        stocks: Sequence[Stock],
        findings: Sequence[Sheet],
        listings: Sequence[Sheet],
        request: Request,
        stated: Sequence[StatedFinding],
    ) -> None:
        self.problems = Problems()
        self.tables: list[tuple[str, PlainTable]] = []
        self._named, joins = joined(stocks, self.problems)
        self.to_check: list[tuple[object, Stock | Ledger]] = [(join, join.file) for join in joins]
        for join in (join for join in joins if request.review_folder):
            self._ask_for_row(join)
        self._by_id = {stock.id: as_one_series(stock) for stock in self._named}
        self._findings = Findings(self._named)
        self._by_system: dict[str, list[Stock]] = {}
        for stock in self._named:
            self._by_system.setdefault(stock.key.system, []).append(stock)
        unread = [each for stock in self._named for each in self._give_own_words(stock)]
        for sheet in findings:
            with self.problems.gathered():
                self._give_findings(sheet)
        for sheet in listings:
            with self.problems.gathered():
                self._give_listings(self._table(sheet, "stock-of-concern listings"), request.review or Review())
        for number, entry in enumerate(stated if stocks else (), 1):
            with self.problems.gathered():
                self._give_stated(
                    entry, f"{request.review_file}, finding {number}", Cures(SETTINGS, f"finding.{number}")
                )
        self.has_findings = any(is_findings_table(table) for _, table in self.tables) or any(
            map(finding_of, self.stocks)
        )
        if request.findings and stocks and not (self.has_findings or findings or listings or unread):
            self.problems.add(request.findings, 'no column holds a finding. Head one "Recommendation".')
        self._report(unread, is_status=request.is_status)
        for stock in self.stocks:
            self._require_goal_to_replace(stock)
            self._require_clear_concern(stock)
            stock = self._findings.closed(stock, self.problems, has_findings=self.has_findings)
            self._by_id[stock.id] = with_notes(stock, request.review or Review())

    def _ask_for_row(self, join: Join) -> None:
        """A review keeps the answer. With paths it is only a warning, since each later command would need it again."""
        if join.likely_rows and "joining.no-row" not in (join.file.spec.quiet or ()):
            self.problems.found.append(join.doubt.offering({"If it is another stock": as_another_stock(join.file)}))
            self.to_check.remove((join, join.file))

    def _give_stated(self, entry: StatedFinding, place: str, cures: Cures) -> None:
        key, forget = name_key(entry.stock, entry.species), Cures(SETTINGS).set(cures.section, "")
        cells = {role: partial(cures.on_table, role) for role in ("stock", "species", "area")}
        stock = self._stock(
            Named(place, entry.stock, key._replace(line=entry.line or key.line), entry.area, cells, forget)
        )
        words = entry.model_dump(exclude_none=True, include={"description", "replaces"})
        stock = self._by_id[stock.id] = with_keys(stock, **words)
        for name in ("concern", "measures"):
            stock = self._by_id[stock.id] = with_words(
                stock, name, getattr(entry, name), place, cures.on_table(name, "")
            )
        if given := entry.model_dump(exclude_none=True, include=set(KEYS_OF_A_FINDING)):
            current = stock.goals.current
            usual = {"type": current.type} if current and "lower" in given else {}
            finding = validated(ReviewKeys, {"finding": usual | given}, place).finding[0]
            self._by_id[stock.id] = self._findings.given(stock, finding, Source(place, forget))
        self._findings.add_reason(stock, entry.reason, Source(place, cures.on_table("reason", "")))

    def _require_goal_to_replace(self, stock: Stock) -> None:
        if (name := stock.spec.replaces) and name.casefold() != "nothing":
            with self.problems.gathered():
                other = self._stock(Named(f'The key replaces, of "{stock.name}"', name, name_key(name, stock.species)))
                if not other.remove_goal or stock.goals.current or not stock.finding:
                    words = f'a first goal replaces one that is eliminated. Check the finding for "{other.name}" too.'
                    self.problems.add(f'The key replaces, of "{stock.name}"', words)

    def _require_clear_concern(self, stock: Stock) -> None:
        try:
            concern_of(stock)
        except ValueError as error:
            self.problems.add(
                f'The stock-of-concern finding for "{described(stock)}", "{stock.spec.concern}"', f"{error}."
            )

    def _report(self, unread: list[Unread], *, is_status: bool) -> None:
        """A column headed Action or Concern may be about something else, and is then no reason to stop."""
        for each in unread:
            is_meant = bool(_SIGN_OF.get(each.kind, _ANYTHING).search(each.entry.text)) or (
                each.kind == "finding" and self.has_findings
            )
            if is_meant and not is_status:
                self.problems.found += each.problems
            else:
                self.to_check.append((each, each.stock))

    @property
    def stocks(self) -> list[Stock]:
        return list(self._by_id.values())

    def _stock(self, name: Named) -> Stock:
        found = name.among(self._by_system.get(name.key.system, [])) or name.one_of(self._named)
        return self._by_id[found.id]

    def _table(self, sheet: Sheet, holding: str) -> PlainTable:
        sheet.ledger.note_keys(sheet.keys)
        try:
            table = plain_table(sheet)
        finally:
            sheet.commit()
        self.problems.found += table.problems
        self.tables.append((holding, table))
        return table

    def _give_own_words(self, stock: Stock) -> Iterator[Unread]:
        """From its cells in the table of counts or goals. Yields the entries that could not be given."""
        entries = stock.annotations.entries
        for kind in (kind for kind in _ROLES_OF_ENTRY if kind in entries):
            own = {role: entries[name] for name, role in _ROLES_OF_ENTRY[kind].items() if name in entries}
            cells = {role: PlainCell(each.text, each.place, each.cures) for role, each in own.items()}
            try:
                statement = Statement.of(entries[kind].place, cells)
                self._give(self._by_id[stock.id], statement, stock)
            except InputError as error:
                yield Unread(stock, kind, entries[kind], error.problems)

    def _give_findings(self, sheet: Sheet) -> None:
        statements, read = read_findings(self._table(sheet, "findings"))
        self._close(read)
        for name, statement in statements if self._named else ():
            with self.problems.gathered():
                self._give(self._stock(name), statement, sheet.ledger)

    def _give(self, stock: Stock, statement: Statement, source: Stock | Ledger) -> None:
        self._by_id[stock.id] = with_statement(stock, statement, self._findings)
        if finding_of(self._by_id[stock.id]) != finding_of(stock):
            self.to_check.append((Stated(self._by_id[stock.id], statement), source))

    def _close(self, read: WordsRead, passed_over: Sequence[PlainRow] = ()) -> None:
        read.close_ledger(passed_over)
        ledger = read.table.source.sheet.ledger
        self.to_check += [(each, ledger) for each in ([] if read.table.problems else [read, ledger])]

    def _give_listings(self, table: PlainTable, keys: Review) -> None:
        others, ledger = other_regions(table, self._named, keys), table.source.sheet.ledger
        self._close(listings_read(table), others.rows)
        self.to_check += [(others, ledger)] if others.rows else []
        for row in (row for row in table.rows if self._named and row not in others.rows):
            with self.problems.gathered():
                name = Named.by_row(table, row)
                # A list of the whole state is not ours to mend, so a name that only resembles a row's is no fault.
                is_a_slip = not others.rows and any(map(name.resembles, self._named))
                if is_a_slip or name.among(self._named):
                    stock = self._stock(name)
                    self._by_id[stock.id] = with_row(stock, table, row)
                else:
                    self.to_check.append((NotReviewed(name, name.as_each_alike(self._named)), ledger))
