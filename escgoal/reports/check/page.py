"""The page that shows each sheet as the user knows it, coloured by the ledger, with the problems beside their cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import jinja2

from escgoal.data.cells.addresses import Address, letter
from escgoal.data.cells.ledger import HEADER, Fate, Ledger
from escgoal.data.load import Loaded
from escgoal.problems import Message, as_message
from escgoal.reports.check import plots
from escgoal.reports.check.cells import CellView, cells_of, class_of, role_of
from escgoal.reports.check.plots import Plot
from escgoal.reports.check.refused import refused_stocks
from escgoal.reports.check.text import FATES, NONE_OF_THESE, counts_by_fate, describe, was_read, what_it_gives
from escgoal.reports.templating import TEMPLATES
from escgoal.version import __version__

# A browser slows past these. Rows with a problem are shown wherever they are.
_MOST_CELLS = 60_000
_MOST_COLUMNS = 400
_MOST_STOCKS = 300
_MOST_REMARKS = 500


@dataclass(frozen=True)
class ChoiceView:
    label: str
    option: str
    gives: list[str]


@dataclass(frozen=True)
class Remark:
    """A problem or a warning. `short` is without the file's name, and `anchor` is its row on the page."""

    message: Message
    is_problem: bool
    short: str
    anchor: str | None
    choices: list[ChoiceView]


@dataclass(frozen=True)
class RowView:
    number: int
    anchor: str
    cells: list[CellView]
    remarks: list[Remark]
    follows_a_cut: bool


@dataclass(frozen=True)
class ColumnView:
    letter: str
    role: str


@dataclass(frozen=True)
class StockView:
    """A refused stock has no description."""

    name: str
    description: str | None
    plots: list[Plot]


@dataclass(frozen=True)
class SheetView:
    """`opens_at` is the anchor of the row to scroll to, and `stocks` are those whose counts are on the sheet."""

    label: str
    key: list[tuple[str, str, int]]
    columns: list[ColumnView]
    rows: list[RowView]
    remarks: list[Remark]
    is_cut: bool
    opens_at: str
    stocks: list[StockView]


@dataclass(frozen=True)
class PageView:
    """`other_sheets` were not read, and `stocks` are those of no sheet that is shown."""

    read: int
    problems: list[Remark]
    warnings: list[Remark]
    sheets: list[SheetView]
    other_sheets: list[SheetView]
    stocks: list[StockView]
    stocks_not_shown: int
    remarks_not_shown: int
    none_of_these: str = NONE_OF_THESE
    version: str = __version__


def check_page(loaded: Loaded) -> str:
    return plain_page("page.html", v=_page(loaded))


def plain_page(name: str, **variables: object) -> str:
    """A page for staff, which no user's template replaces."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(f"check/{name}").render(variables)


def _page(loaded: Loaded) -> PageView:
    numbers = {ledger.grid.label: number for number, ledger in enumerate(loaded.ledgers, 1)}
    problems = [_remark(text, numbers, is_problem=True) for text in loaded.problems[:_MOST_REMARKS]]
    warnings = [_remark(text, numbers, is_problem=False) for text in loaded.warnings[:_MOST_REMARKS]]
    stocks = _stocks_by_sheet(loaded)
    in_doubt = {each.message.place.sheet for each in problems if each.message.place}
    ledgers = sorted(
        (each for each in loaded.ledgers if any(each.filled())), key=lambda each: each.grid.label not in in_doubt
    )
    first, others = list[SheetView](), list[SheetView]()
    for ledger in ledgers:
        label, most_cells = ledger.grid.label, _MOST_CELLS // min(len(ledgers), 20)
        sheet = _sheet(ledger, numbers[label], [*problems, *warnings], most_cells, stocks.pop(label, []))
        is_wanted = label in in_doubt or was_read(ledger) or not (loaded.stocks or in_doubt)
        (first if is_wanted else others).append(sheet)
    return PageView(
        len(loaded.stocks),
        problems,
        warnings,
        first,
        others,
        [stock for own in stocks.values() for stock in own],
        max(len(loaded.stocks) - _MOST_STOCKS, 0),
        len(loaded.problems) + len(loaded.warnings) - len(problems) - len(warnings),
    )


def _stocks_by_sheet(loaded: Loaded) -> dict[str, list[StockView]]:
    found: dict[str, list[StockView]] = {}
    for refused in refused_stocks(loaded.refused[:_MOST_STOCKS]):
        if own := plots.plots_of_refused(refused):
            found.setdefault(refused.tables[0].label, []).append(StockView(refused.name, None, own))
    for stock in loaded.stocks[:_MOST_STOCKS]:
        view = StockView(stock.name, describe(stock), plots.plots_of(stock))
        found.setdefault(stock.readings[0].table if stock.readings else "", []).append(view)
    return found


def _remark(text: str, sheets: dict[str, int], *, is_problem: bool) -> Remark:
    message = as_message(text)
    choices = [ChoiceView(each.label, str(each.cure), what_it_gives(each)) for each in message.choices]
    if not (place := message.place) or place.sheet not in sheets:
        return Remark(message, is_problem, message.statement, None, choices)
    short = message.statement.removeprefix(place.sheet).lstrip(",: ")
    anchor = _anchor(sheets[place.sheet], place.row) if place.row is not None else None
    return Remark(message, is_problem, short[0].upper() + short[1:], anchor, choices)


def _anchor(sheet: int, row: int) -> str:
    return f"sheet{sheet}-row{row + 1}"


def _sheet(
    ledger: Ledger, number: int, remarks: Sequence[Remark], most_cells: int, stocks: list[StockView]
) -> SheetView:
    grid = ledger.grid
    by_row: dict[int | None, list[Remark]] = {}
    flagged: dict[Address, bool] = {}
    for remark in remarks:
        if (place := remark.message.place) and place.sheet == grid.label:
            by_row.setdefault(place.row, []).append(remark)
            if place.row is not None and place.column is not None:
                flagged.setdefault((place.row, place.column), remark.is_problem)
    height = max(row for row, cells in enumerate(grid.rows) if cells.count("") < len(cells)) + 1
    sampled = grid.rows[: most_cells // 2]
    full_width = max((i + 1 for cells in sampled for i, cell in enumerate(cells) if cell != ""), default=1)
    width = min(full_width, _MOST_COLUMNS)
    asked = [row for row, own in by_row.items() if row is not None and own[0].is_problem]
    headers = (row for row, column in ledger.filled() if ledger.entry((row, column)) == HEADER)
    opens_at = asked[0] if asked else next(headers, 0) if ledger.has(Fate.HEADER) else 0
    shown = sorted({*range(min(height, most_cells // width)), opens_at, *(row for row in by_row if row is not None)})
    spans = {(area.top, area.left): area.right - area.left + 1 for area in grid.merged}
    rows = [
        RowView(
            row + 1,
            _anchor(number, row),
            cells_of(ledger, row, width, spans, flagged),
            by_row.get(row, []),
            row > before + 1,
        )
        for before, row in zip([-1, *shown], shown, strict=False)
    ]
    key = [(class_of(fate), FATES[fate], cells) for fate, cells in counts_by_fate(ledger.tally()).items()]
    columns = [ColumnView(letter(column), role_of(ledger, shown, column)) for column in range(width)]
    is_cut = len(shown) < height or width < full_width
    return SheetView(grid.label, key, columns, rows, by_row.get(None, []), is_cut, _anchor(number, opens_at), stocks)
