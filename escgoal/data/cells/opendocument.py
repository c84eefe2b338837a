"""An .ods workbook, as LibreOffice saves it."""

import datetime
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, iterparse

from escgoal.data.cells.addresses import Address, Area
from escgoal.data.cells.grid import Cell, Grid, Percent, Run, Uncalculated
from escgoal.data.cells.limits import Limits
from escgoal.files import clean

_HIDDEN = ("collapse", "filter")
_STRIKING = ("text-line-through-style", "text-line-through-type")  # Either may be written alone.
_LAST_COLUMN = 16_384
Styles = dict[str, dict[str, str]]


def read_opendocument(archive: zipfile.ZipFile, limits: Limits) -> list[Grid]:
    styles: Styles = {}
    grids: list[Grid] = []
    for part in ("styles.xml", "content.xml"):
        if part not in archive.namelist():
            continue
        with archive.open(part) as content:
            sheet = _Sheet(limits, styles)
            for _, element in iterparse(content):
                tag, attributes = _tag(element), _attributes(element)
                if tag == "style" and "name" in attributes:
                    own = {name: value for child in element for name, value in _attributes(child).items()}
                    if lines := {own[key] for key in _STRIKING if key in own}:
                        own["struck"] = "no" if "none" in lines else "yes"
                    styles[attributes["name"]] = styles.get(attributes.get("parent-style-name", ""), {}) | own
                elif tag == "table-column":
                    sheet.add_columns(attributes)
                elif tag == "table-row":
                    sheet.add_rows(element, attributes)
                    element.clear()
                elif tag == "table":
                    hidden = styles.get(attributes.get("style-name", ""), {}).get("display") == "false"
                    grids.append(replace(sheet.grid, sheet=attributes.get("name"), hidden=hidden))
                    sheet = _Sheet(limits, styles)
    return grids


class _Sheet:
    """Rows and cells are stored with a count of repeats, which for the empty ones runs to the edge of the sheet."""

    def __init__(self, limits: Limits, styles: Styles) -> None:
        self.grid, self.limits, self.styles = Grid(limits.path, None, []), limits, styles
        self.column_styles: list[str] = []
        self.next_row = self.cell_count = 0

    def add_columns(self, attributes: dict[str, str]) -> None:
        first = len(self.column_styles)
        repeats = min(int(attributes.get("number-columns-repeated", 1)), _LAST_COLUMN - first)
        self.column_styles += [attributes.get("default-cell-style-name", "")] * repeats
        if attributes.get("visibility") in _HIDDEN:
            self.grid.hidden_columns.update(range(first, first + repeats))

    def add_rows(self, element: Element, attributes: dict[str, str]) -> None:
        first, repeats = self.next_row, int(attributes.get("number-rows-repeated", 1))
        self.next_row += repeats
        if not any(len(cell) or {"value", "formula"} & set(_attributes(cell)) for cell in element):
            return
        self.limits.check_sheet(self.next_row, self.cell_count)
        self.grid.rows += [()] * (first - len(self.grid.rows))
        for row in range(first, self.next_row):
            self.grid.rows.append(self._row(element, row))
            self.cell_count += len(self.grid.rows[-1])
            self.limits.check_sheet(self.next_row, self.cell_count)
            if attributes.get("visibility") in _HIDDEN:
                self.grid.hidden_rows.add(row)

    def _row(self, element: Element, row: int) -> tuple[Cell, ...]:
        cells: list[Cell] = []
        column = 0
        for cell in element:
            attributes = _attributes(cell)
            end = min(column + int(attributes.get("number-columns-repeated", 1)), _LAST_COLUMN)
            down, across = (int(attributes.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                self.grid.merged.append(Area(row, column, row + down - 1, column + across - 1))
            if _tag(cell) == "table-cell" and (len(cell) or {"value", "formula"} & set(attributes)):
                cells += [""] * (column - len(cells))
                cells += [self._value(cell, attributes, (row, each)) for each in range(column, end)]
            column = end
        return tuple(cells)

    def _value(self, cell: Element, attributes: dict[str, str], address: Address) -> Cell:
        of_column = self.column_styles[address[1]] if address[1] < len(self.column_styles) else ""
        style = self.styles.get(attributes.get("style-name", of_column), {})
        if comment := " ".join("".join(each.itertext()) for each in cell.iterfind("{*}annotation/{*}p")):
            self.grid.comments[address] = clean(comment)
        paragraphs = [child for child in cell if _tag(child) == "p"]
        runs = [run for paragraph in paragraphs for run in (*self._runs(paragraph, style), _styled(" ", style))]
        text, kind = clean(self.grid.seen_text(address, runs)), attributes.get("value-type")
        if kind in ("float", "currency", "percentage") and "value" in attributes and not text.startswith(("#", "Err:")):
            return (Percent if kind == "percentage" else float)(attributes["value"])
        if kind == "date":
            return datetime.date.fromisoformat(attributes.get("date-value", "")[:10])
        if "formula" in attributes and not kind and not paragraphs:
            return Uncalculated(attributes["formula"].removeprefix("of:"))
        return text

    def _runs(self, element: Element, style: dict[str, str]) -> Iterator[Run]:
        yield _styled(element.text or "", style)
        for child in element:
            if _tag(child) in ("s", "tab", "line-break"):
                yield _styled(" ", style)
            else:
                yield from self._runs(child, style | self.styles.get(_attributes(child).get("style-name", ""), {}))
            yield _styled(child.tail or "", style)


def _styled(text: str, style: dict[str, str]) -> Run:
    position = style.get("text-position", "0").split()[0]
    raised = position == "super" or position[0] in "123456789"
    return Run(text, style.get("struck") == "yes", raised)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}
