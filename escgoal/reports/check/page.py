"""The page that shows each sheet as the user knows it, coloured by the ledger, with the problems beside their cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import jinja2

from escgoal.data.cells.addresses import Address, cell_name, letter
from escgoal.data.cells.ledger import Fate, Ledger
from escgoal.data.cells.values import is_numeric, text_of
from escgoal.data.load import Loaded
from escgoal.problems import Message
from escgoal.reports.check import plots
from escgoal.reports.check.plots import Plot
from escgoal.reports.check.text import FATES, counts_by_fate, describe
from escgoal.reports.templating import TEMPLATES
from escgoal.version import __version__

# A browser slows past these. Rows with a problem are shown wherever they are.
_MOST_CELLS = 60_000
_MOST_COLUMNS = 400
_MOST_STOCKS = 300
_MOST_REMARKS = 500


@dataclass(frozen=True)
class Remark:
    """A problem or a warning. `short` is without the file's name, and `anchor` is its row on the page."""

    text: str
    is_problem: bool
    short: str = ""
    anchor: str | None = None


@dataclass(frozen=True)
class CellView:
    text: str
    classes: str
    title: str
    columns: int = 1
    deleted: str = ""
    read_as: str | None = None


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
class SheetView:
    label: str
    key: list[tuple[str, str, int]]
    columns: list[ColumnView]
    rows: list[RowView]
    remarks: list[Remark]
    is_cut: bool


@dataclass(frozen=True)
class StockView:
    """A refused stock has no description."""

    name: str
    description: str | None
    plots: list[Plot]


@dataclass(frozen=True)
class PageView:
    read: int
    problems: list[Remark]
    warnings: list[Remark]
    sheets: list[SheetView]
    stocks: list[StockView]
    stocks_not_shown: int
    remarks_not_shown: int
    version: str = __version__
    plot_size: tuple[int, int] = (plots.WIDTH, plots.HEIGHT)


def check_page(loaded: Loaded) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("check/page.html").render(v=_page(loaded))


def _page(loaded: Loaded) -> PageView:
    numbers = {ledger.grid.label: number for number, ledger in enumerate(loaded.ledgers, 1)}
    problems = [_remark(text, numbers, is_problem=True) for text in loaded.problems[:_MOST_REMARKS]]
    warnings = [_remark(text, numbers, is_problem=False) for text in loaded.warnings[:_MOST_REMARKS]]
    ledgers = [ledger for ledger in loaded.ledgers if any(ledger.filled())]
    refused = [StockView(each.name, None, plots.plots_of_refused(each)) for each in loaded.refused[:_MOST_STOCKS]]
    read = [StockView(each.name, describe(each), plots.plots_of(each)) for each in loaded.stocks[:_MOST_STOCKS]]
    return PageView(
        len(loaded.stocks),
        problems,
        warnings,
        [
            _sheet(ledger, numbers[ledger.grid.label], [*problems, *warnings], _MOST_CELLS // min(len(ledgers), 20))
            for ledger in ledgers
        ],
        [*(each for each in refused if each.plots), *read],
        max(len(loaded.stocks) - _MOST_STOCKS, 0),
        len(loaded.problems) + len(loaded.warnings) - len(problems) - len(warnings),
    )


def _remark(text: str, sheets: dict[str, int], *, is_problem: bool) -> Remark:
    if not isinstance(text, Message) or text.place.sheet not in sheets:
        return Remark(text, is_problem)
    short = text.removeprefix(text.place.sheet).lstrip(",: ")
    anchor = _anchor(sheets[text.place.sheet], text.place.row) if text.place.row is not None else None
    return Remark(text, is_problem, short[0].upper() + short[1:], anchor)


def _anchor(sheet: int, row: int) -> str:
    return f"sheet{sheet}-row{row + 1}"


def _sheet(ledger: Ledger, number: int, remarks: Sequence[Remark], most_cells: int) -> SheetView:
    grid = ledger.grid
    by_row: dict[int | None, list[Remark]] = {}
    flagged: dict[Address, bool] = {}
    for remark in remarks:
        if isinstance(remark.text, Message) and (place := remark.text.place).sheet == grid.label:
            by_row.setdefault(place.row, []).append(remark)
            if place.row is not None and place.column is not None:
                flagged.setdefault((place.row, place.column), remark.is_problem)
    height = max(row for row, cells in enumerate(grid.rows) if cells.count("") < len(cells)) + 1
    sampled = grid.rows[: most_cells // 2]
    full_width = max((i + 1 for cells in sampled for i, cell in enumerate(cells) if cell != ""), default=1)
    width = min(full_width, _MOST_COLUMNS)
    shown = sorted({*range(min(height, most_cells // width)), *(row for row in by_row if row is not None)})
    spans = {(area.top, area.left): area.right - area.left + 1 for area in grid.merged}
    rows = [
        RowView(
            row + 1,
            _anchor(number, row),
            _cells(ledger, row, width, spans, flagged),
            by_row.get(row, []),
            row > before + 1,
        )
        for before, row in zip([-1, *shown], shown, strict=False)
    ]
    key = [(_class_of(fate), FATES[fate], cells) for fate, cells in counts_by_fate(ledger.tally()).items()]
    columns = [ColumnView(letter(column), _role(ledger, shown, column)) for column in range(width)]
    return SheetView(grid.label, key, columns, rows, by_row.get(None, []), len(shown) < height or width < full_width)


def _class_of(fate: Fate) -> str:
    return fate.name.casefold().replace("_", "-")


def _role(ledger: Ledger, rows: Sequence[int], column: int) -> str:
    """What most of a column's cells were taken for, headers and notes aside."""
    entries = (entry for row in rows if (entry := ledger.entry((row, column))))
    details = [entry.detail for entry in entries if entry.fate not in (Fate.HEADER, Fate.NOTE, Fate.UNREAD)]
    return max(dict.fromkeys(details), key=details.count, default="")


def _cells(
    ledger: Ledger, row: int, width: int, spans: dict[Address, int], flagged: dict[Address, bool]
) -> list[CellView]:
    grid, cells, column = ledger.grid, [], 0
    while column < width:
        address, entry = (row, column), ledger.entry((row, column))
        cell = grid.cell(address)
        # A line of words runs on over the empty cells to its right, as it does in a spreadsheet.
        runs_on = entry is not None and entry.fate is Fate.NOTE and not any(grid.rows[row][column + 1 :])
        span = width - column if runs_on else min(spans.get(address, 1), width - column)
        looks = {
            "number": is_numeric(cell),
            "struck": address in grid.struck,
            "hidden": row in grid.hidden_rows or column in grid.hidden_columns,
            "has-comment": address in grid.comments,
            "has-problem": flagged.get(address) is True,
            "has-warning": flagged.get(address) is False,
        }
        classes = [_class_of(entry.fate)] if entry else []
        classes += [name for name, holds in looks.items() if holds]
        title = f"{cell_name(address)}: {entry.detail}" if entry else ""
        title += f"\n{grid.comments[address]}" if address in grid.comments else ""
        cells.append(
            CellView(
                text_of(cell),
                " ".join(classes),
                title,
                span,
                grid.deleted.get(address, ""),
                ledger.replaced.get(address),
            )
        )
        column += span
    return cells
