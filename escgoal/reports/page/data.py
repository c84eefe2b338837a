"""The Data view: one sheet as it was read, with its questions and its series."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from escgoal.data.cells.addresses import Address, letter
from escgoal.data.cells.grid import Grid
from escgoal.data.cells.ledger import HEADER, Fate
from escgoal.problems import Choice, Message, as_message
from escgoal.reports.check import plots
from escgoal.reports.check.cells import CellView, as_shown, cells_of, role_of
from escgoal.reports.check.plots import Plot
from escgoal.reports.check.refused import refused_stocks
from escgoal.reports.check.text import describe, what_it_gives
from escgoal.reports.page import fields
from escgoal.reports.page.roles import NOT_USED, Roles
from escgoal.reports.page.state import SheetOnPage, State
from escgoal.reports.sections.names import short_name
from escgoal.stock import Stock
from escgoal.stock.series import Series

# The browser holds about this many cells of a sheet at a time, and asks for others as it is scrolled.
_CELLS_AT_ONCE, _FEWEST_ROWS, _MOST_ROWS = 3000, 70, 200
_MOST_COLUMNS = 400
_ROWS_MEASURED = 300
_PIXELS_A_LETTER, _NARROWEST, _WIDEST = 8.2, 98, 200
_FEW_STOCKS, _MOST_STOCKS, _MOST_REMARKS = 3, 100, 30


@dataclass(frozen=True)
class Answer:
    label: str
    cure: str
    gives: list[str]
    plot: Plot | None
    warnings: list[str]

    @classmethod
    def of(cls, choice: Choice) -> "Answer":
        first = next((each for each in choice.values if each.by_year), None)
        plot = plots.plot_of(first.series, Series(dict(first.by_year))) if first else None
        warnings = [as_message(each).statement for each in choice.warnings]
        return cls(choice.label, str(choice.cure), what_it_gives(replace(choice, warnings=())), plot, warnings)


@dataclass(frozen=True)
class Remark:
    """A question or a warning. `cells` is where it is on the sheet that is shown."""

    words: str
    cells: str | None
    is_of_no_sheet: bool
    answers: list[Answer]


def remarks(messages: Iterable[Message], sheet: SheetOnPage | None = None) -> list[Remark]:
    label, found = sheet.ledger.grid.label if sheet else "", []
    for message in list(messages)[:_MOST_REMARKS]:
        place, words = message.place, message.statement.removeprefix(label).lstrip(",: ")
        cells = None
        if place and place.sheet == label and place.row is not None:
            cells = f"{'' if place.column is None else letter(place.column)}{place.row + 1}"
        words = words if words == message.statement else words[:1].upper() + words[1:]
        found.append(
            Remark(words, cells, bool(sheet and not sheet.is_place_of(message)), list(map(Answer.of, message.choices)))
        )
    return found


@dataclass(frozen=True)
class Column:
    """It was `read_as` something, or else may be `proposed` for a role."""

    letter: str
    width: int
    read_as: str
    is_used: bool
    proposed: str | None

    @property
    def is_taken(self) -> bool:
        return self.proposed not in (None, NOT_USED) if self.proposed else self.is_used


@dataclass(frozen=True)
class StockSeen:
    """One that was refused has only its columns, as they are written."""

    name: str
    plots: list[Plot]
    stock: Stock | None = None
    description: str | None = None


class DataView:
    def __init__(self, state: State, sheet: SheetOnPage, first_row: int | None) -> None:
        self.state, self.sheet, self.grid, self._ledger = state, sheet, sheet.ledger.grid, sheet.ledger
        self.fields, self.roles = fields.of_sheet(sheet), Roles(sheet) if sheet.tab else None
        self.height, self.width = _size(self.grid)
        self.rows_at_once = min(max(_CELLS_AT_ONCE // self.width, _FEWEST_ROWS), _MOST_ROWS)
        wanted = self.opens_at - self.rows_at_once // 3 if first_row is None else first_row
        self.first_row = max(min(wanted, self.height - self.rows_at_once), 0)

    def asked_about(self, sheet: SheetOnPage) -> int:
        return sum(map(sheet.is_place_of, self.state.questions))

    def _own(self, messages: list[Message]) -> list[Remark]:
        """With those that are about no one sheet."""
        of_none = (each for each in messages if not any(sheet.is_place_of(each) for sheet in self.state.sheets))
        return remarks([*filter(self.sheet.is_place_of, messages), *of_none], self.sheet)

    @cached_property
    def questions(self) -> list[Remark]:
        return self._own(self.state.questions)

    @cached_property
    def warnings(self) -> list[Remark]:
        return self._own(self.state.warnings)

    @property
    def block(self) -> str | None:
        return self.sheet.tab.keys.get("range") if self.sheet.tab else None

    @cached_property
    def _flagged(self) -> dict[Address, bool]:
        """Each cell that a message is about, and whether that is a question."""
        flagged = {}
        for messages, is_a_question in ((self.state.warnings, False), (self.state.questions, True)):
            for place in (each.place for each in messages if self.sheet.is_place_of(each)):
                if place and place.row is not None and place.column is not None:
                    flagged[place.row, place.column] = is_a_question
        return flagged

    @cached_property
    def opens_at(self) -> int:
        """The row of the first question, or else the header's."""
        places = (each.place for each in self.state.questions if self.sheet.is_place_of(each))
        asked = (place.row for place in places if place and place.row is not None)
        headers = (row for row, column in self._ledger.filled() if self._ledger.entry((row, column)) == HEADER)
        return next(asked, next(headers, 0) if self._ledger.has(Fate.HEADER) else 0)

    @cached_property
    def _is_refused(self) -> bool:
        return any(draft.cures == each.cures for draft in self.sheet.drafts[:1] for each in self.state.loaded.refused)

    @cached_property
    def columns(self) -> list[Column]:
        table = self.roles.table if self.roles else None
        rows = [row.index for row in table.rows[:_ROWS_MEASURED]] if table else range(min(self.height, _ROWS_MEASURED))
        held = self.roles.held if self.roles else {}
        ledger, found = self._ledger, []
        for i in range(self.width):
            is_used = any((entry := ledger.entry((row, i))) and entry.fate is Fate.USED for row in rows)
            found.append(Column(letter(i), self._width_of(i), role_of(ledger, rows, i), is_used, held.get(i)))
        return found

    def _width_of(self, column: int) -> int:
        """Words that run on over an empty cell need no room of their own."""
        rows = (row for row in range(min(self.height, _ROWS_MEASURED)) if not self._runs_on((row, column)))
        letters = max((len(as_shown(self.grid.cell((row, column)))) for row in rows), default=0)
        return round(min(max(letters * _PIXELS_A_LETTER + 14, _NARROWEST), _WIDEST))

    def _runs_on(self, address: Address) -> bool:
        row, column = address
        is_words = isinstance(self.grid.cell(address), str) and self._ledger.entry(address) != HEADER
        return is_words and self.grid.cell((row, column + 1)) == ""

    @property
    def rows(self) -> list[tuple[int, list[CellView]]]:
        """Each with its number on the sheet."""
        spans = {(area.top, area.left): area.right - area.left + 1 for area in self.grid.merged}
        proposed = self._proposed()
        return [
            (row + 1, cells_of(self._ledger, row, self.width, spans, self._flagged, proposed.get(row, ())))
            for row in range(self.first_row, min(self.first_row + self.rows_at_once, self.height))
        ]

    def _proposed(self) -> dict[int, set[int]]:
        """The cells that would be read, by row, while a question keeps them from being so."""
        if not (self._is_refused and self.roles and self.roles.table):
            return {}
        columns = {column for column, role in self.roles.held.items() if role != NOT_USED}
        return dict.fromkeys((row.index for row in self.roles.table.rows), columns)

    @cached_property
    def _stocks(self) -> list[Stock]:
        label, loaded = self.grid.label, self.state.loaded
        if self.sheet.drafts:
            return [stock for stock in loaded.stocks if stock.cures == self.sheet.drafts[0].cures]
        with_goals = (d for d in loaded.drafts if any(table.sheet.ledger is self._ledger for table, _ in d.goal_lines))
        names = {draft.raw["name"] for draft in with_goals}
        return [s for s in loaded.stocks if s.spec.name in names or any(each.table == label for each in s.readings)]

    @property
    def has_many_stocks(self) -> bool:
        return len(self._stocks) > _FEW_STOCKS

    @property
    def stocks(self) -> list[StockSeen]:
        """Of many, only the first series of each."""
        refused = refused_stocks(each for each in self.state.loaded.refused if each in self.sheet.drafts[:_FEW_STOCKS])
        most = 1 if self.has_many_stocks else None
        return [
            *(
                StockSeen(short_name(stock), plots.plots_of(stock)[:most], stock, None if most else describe(stock))
                for stock in self._stocks[:_MOST_STOCKS]
            ),
            *(StockSeen(each.name, plots.plots_of_refused(each)) for each in refused),
        ]

    @property
    def stocks_not_shown(self) -> int:
        return max(len(self._stocks) - _MOST_STOCKS, 0)

    @property
    def rows_of_words(self) -> int:
        tables = (table for _, table in self.state.loaded.tables_of_words)
        return sum(len(table.rows) for table in tables if table.source.sheet.ledger is self._ledger)


def _size(grid: Grid) -> tuple[int, int]:
    """Without the empty rows and columns at its ends."""
    height = next((row + 1 for row in reversed(range(len(grid.rows))) if set(grid.rows[row]) - {""}), 0)
    widths = (i + 1 for cells in grid.rows[: 10 * _ROWS_MEASURED] for i, cell in enumerate(cells) if cell != "")
    return height, min(max(widths, default=1), _MOST_COLUMNS)


def first_to_show(state: State) -> SheetOnPage:
    """The first with a question, or else the first that is read."""
    asked = (sheet for sheet in state.sheets if any(map(sheet.is_place_of, state.questions)))
    return next(asked, next((sheet for sheet in state.sheets if sheet.ledger.has(Fate.USED)), state.sheets[0]))
