"""A review as it was last read, which every view of the page shows."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from uuid import uuid4

from escgoal.analyses.assessment import fits_wanted
from escgoal.analyses.goals.update import Update, annual_update
from escgoal.analyses.running.fitting import Fitter
from escgoal.data.cells.ledger import Ledger
from escgoal.data.load import Loaded
from escgoal.data.read.draft import Draft
from escgoal.data.recognise.sheets import Tab
from escgoal.problems import InputError, Message, as_message
from escgoal.reports.check.text import was_read
from escgoal.spec.settings import SettingsFile
from escgoal.spec.toml import Raw
from escgoal.stock import Stock

GONE = "That is no longer in the review, which was changed just now. Look again, and then repeat it."


@dataclass(frozen=True)
class SheetOnPage:
    """A sheet, with the keys and stocks of one table on it. With no `tab` it is one that a stock file reads."""

    name: str
    ledger: Ledger
    tab: Tab | None
    drafts: list[Draft]

    @property
    def is_a_second(self) -> bool:
        """Whether an earlier table is on the same sheet."""
        return bool(self.tab and self.tab.entry) and self.name.rpartition("+")[2].isdecimal()

    @property
    def title(self) -> str:
        grid = self.ledger.grid
        return (grid.sheet or grid.path.name) + (f" ({self.name.rpartition('+')[2]})" if self.is_a_second else "")

    @property
    def version(self) -> str:
        """It changes when the file is opened again, after which an address may mean another cell."""
        return self.ledger.grid.opening

    def is_place_of(self, message: Message) -> bool:
        label = self.ledger.grid.label
        return message.place.sheet == label if message.place else message.startswith(label)


@dataclass(frozen=True)
class State:
    """`text` is None where the file cannot be read. `changes` are those of the last save of a workbook."""

    file: Path
    text: str | None
    loaded: Loaded
    settings: SettingsFile
    changes: Sequence[str] = ()
    has_tried_choices: bool = False
    serial: str = field(default_factory=lambda: uuid4().hex)

    @cached_property
    def raw(self) -> Raw:
        return tomllib.loads(self.text or "")

    @cached_property
    def questions(self) -> list[Message]:
        """A choice is not offered until it has been tried."""
        asked = map(as_message, self.loaded.problems)
        return [each if self.has_tried_choices else Message.of(each.statement, each.place) for each in asked]

    @cached_property
    def warnings(self) -> list[Message]:
        return list(map(as_message, self.loaded.warnings if self.loaded.stocks else ()))

    @cached_property
    def sheets(self) -> list[SheetOnPage]:
        tabs = self.loaded.inputs.tabs if self.loaded.inputs else []
        drafts, own = self.loaded.drafts, {tab.ledger for tab in tabs}
        of_stock_files = (ledger for ledger in self.loaded.ledgers if ledger not in own and was_read(ledger))
        return [
            *(SheetOnPage(t.names[0], t.ledger, t, [each for each in drafts if each.cures == t.cures]) for t in tabs),
            *(SheetOnPage(ledger.grid.label, ledger, None, []) for ledger in of_stock_files),
        ]

    @cached_property
    def update(self) -> Update | None:
        stocks = self.loaded.reviewed
        return annual_update(stocks, None, self.settings.status) if stocks else None

    def sheet(self, name: str) -> SheetOnPage:
        if found := next((sheet for sheet in self.sheets if sheet.name == name), None):
            return found
        raise InputError(GONE)

    def stock(self, identity: str) -> Stock:
        if found := next((stock for stock in self.loaded.reviewed if stock.id == identity), None):
            return found
        raise InputError(GONE)

    def sheet_of(self, stock: Stock) -> SheetOnPage | None:
        """The one whose keys are the stock's."""
        return next((sheet for sheet in self.sheets if sheet.tab and sheet.tab.cures == stock.cures), None)

    @property
    def unfitted(self) -> list[Stock]:
        return [stock for stock in self.loaded.reviewed if not is_fitted(stock)]


def is_fitted(stock: Stock) -> bool:
    """Whether assessing it would run no sampler."""
    return all(map(Fitter().is_ready, fits_wanted(stock)))
