"""What an .xlsx workbook shows beyond its values: percents, errors, and struck, raised, hidden and merged cells."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse, tostring

from escgoal.data.cells.addresses import Address, Area, cell_name
from escgoal.data.cells.grid import Cell, Grid, Percent, Run, Uncalculated, raised
from escgoal.data.cells.limits import Limits
from escgoal.data.cells.spread import Spread
from escgoal.files import clean

_BUILT_IN_PERCENTS = {"9": "0%", "10": "0.00%"}
# Each comma after a format's last figure shows the number divided by 1,000.
_SCALING_COMMAS = re.compile(r"[0#](,{1,2})[^0#?,]*$")
_THREADED = re.compile(r"^\[Threaded comment\].*?Comment: ?")
_LAST_COLUMN = 16_384
_YES = ("1", "true")
_LONGEST_MARK = 3


@dataclass(frozen=True)
class _Style:
    percent: bool = False
    struck: bool = False
    raised: bool = False
    scale: str = ""


@dataclass
class Formatting:
    """One sheet's. `values` replace what the reader of values gives, and `zeros` are formulas whose result is 0."""

    values: dict[Address, Cell] = field(default_factory=dict)
    styles: dict[Address, _Style] = field(default_factory=dict)
    zeros: dict[Address, str] = field(default_factory=dict)
    any_result: bool = False
    spread: Spread = field(default_factory=Spread)

    def apply(self, grid: Grid, rows: list[list[Cell]]) -> None:
        for (row, column), value in self.values.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = value
        for (row, column), style in self.styles.items():
            if row >= len(rows) or column >= len(rows[row]) or (value := rows[row][column]) == "":
                continue
            if style.struck:
                grid.struck.add((row, column))
            if style.percent and isinstance(value, float):
                rows[row][column] = Percent(value)
            elif style.scale and isinstance(value, float):
                rows[row][column] = _as_shown(value, style.scale)
            elif style.raised:
                text = f"{value:g}" if isinstance(value, float) else str(value)
                rows[row][column] = raised(text) if len(text) <= _LONGEST_MARK else value


class Workbook:
    def __init__(self, archive: zipfile.ZipFile, limits: Limits) -> None:
        self._archive, self._limits = archive, limits
        self._names = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        book = self._xml("xl/workbook.xml")
        links = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        self._parts = {
            sheet.get("name"): _part_named("/xl", links.get(link, ""))
            for sheet in book.iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
        self._awaits_calculation = any(each.get("fullCalcOnLoad") in _YES for each in book.iterfind("{*}calcPr"))
        self._styles = _styles(self._xml("xl/styles.xml"))
        strings = self._elements("xl/sharedStrings.xml", "si")
        self._styled_strings = {str(i): string for i, string in enumerate(strings) if _has_runs(string)}

    def formatting(self, grid: Grid) -> Formatting:
        """Notes on the grid what is hidden or merged. Refuses a sheet that reading values would exhaust memory on."""
        found, row = Formatting(), -1
        for element in self._elements(self._parts.get(grid.sheet, ""), "row", "col", "mergeCell"):
            hidden = element.get("hidden") in _YES or "0" in (element.get("ht"), element.get("width"))
            if _tag(element) == "mergeCell":
                grid.merged.append(Area.named(element.get("ref", "")))
            elif _tag(element) == "col" and hidden:
                last = min(int(element.get("max", 0)), _LAST_COLUMN)
                grid.hidden_columns.update(range(int(element.get("min", 1)) - 1, last))
            elif _tag(element) == "row":
                row = _number_of(element, row)
                if hidden:
                    grid.hidden_rows.add(row)
                for column, cell in _filled(element):
                    found.spread.add((row, column))
                    self._read_cell(cell, (row, column), grid, found)
                element.clear()
        grid.comments = dict(self._comments(self._parts.get(grid.sheet, "")))
        self._limits.check_sheet(found.spread.height, found.spread.cells_to_read)
        # Programs that write formulas without calculating them store 0 and ask Excel to calculate on opening.
        if self._awaits_calculation and not found.any_result:
            found.values |= {address: Uncalculated(formula) for address, formula in found.zeros.items()}
        return found

    def gathered(self, grid: Grid, formatting: Formatting) -> io.BytesIO:
        """A copy of the workbook with this sheet's empty rows and columns closed up."""
        part, (rows, columns) = self._parts[grid.sheet], formatting.spread.closed_up()
        sheet, data, row = Element("worksheet"), Element("sheetData"), -1
        for element in self._elements(part, "row"):
            if (row := _number_of(element, row)) in rows:
                data.append(own := Element("row", r=str(rows[row] + 1)))
                for column, cell in _filled(element):
                    cell.set("r", cell_name((rows[row], columns[column])))
                    own.append(cell)
        sheet.append(data)
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name, stored in self._names.items():
                archive.writestr(stored, tostring(sheet) if name == part.casefold() else self._archive.read(stored))
        copy.seek(0)
        return copy

    def _comments(self, part: str) -> Iterator[tuple[Address, str]]:
        """Excel keeps a copy of each threaded comment among these, after some words of its own."""
        folder, name = posixpath.split(part)
        for link in self._xml(f"{folder}/_rels/{name}.rels"):
            if link.get("Type", "").endswith("/comments"):
                for comment in self._xml(_part_named(f"/{folder}", link.get("Target", ""))).iterfind(".//{*}comment"):
                    area = Area.named(comment.get("ref", ""))
                    text = clean("".join(each.text or "" for each in comment.iterfind(".//{*}t")))
                    yield (area.top, area.left), _THREADED.sub("", text)

    def _read_cell(self, cell: Element, address: Address, grid: Grid, found: Formatting) -> None:
        children = {_tag(child): child for child in cell}
        kind, value = cell.get("t"), (children["v"].text or "") if "v" in children else ""
        style = self._styles.get(cell.get("s", "0"), _Style())
        string = self._styled_strings.get(value) if kind == "s" else children.get("is")
        if string is not None and _has_runs(string):
            found.values[address] = clean(grid.seen_text(address, _runs(string, style)))
        elif style != _Style():
            found.styles[address] = style
        if kind == "e":
            found.values[address] = value
        if "f" in children:
            formula = f"={children['f'].text or ''}"
            if not value and kind != "str":
                found.values[address] = Uncalculated(formula)
            elif value == "0":
                found.zeros[address] = formula
            else:
                found.any_result = True

    def _xml(self, name: str) -> Element:
        stored = self._names.get(name.casefold())
        return fromstring(self._archive.read(stored)) if stored else Element("absent")

    def _elements(self, name: str, *tags: str) -> Iterator[Element]:
        if stored := self._names.get(name.casefold()):
            with self._archive.open(stored) as part:
                yield from (element for _, element in iterparse(part) if _tag(element) in tags)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _part_named(folder: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")


def _number_of(row: Element, last: int) -> int:
    """A row or a cell with no address follows the one before it."""
    return int(row.get("r", last + 2)) - 1


def _filled(row: Element) -> Iterator[tuple[int, Element]]:
    column = -1
    for cell in row:
        column = Area.named(name.rstrip("0123456789")).left if (name := cell.get("r")) else column + 1
        if len(cell):
            yield column, cell


def _font(font: Element) -> _Style:
    struck = any(each.get("val", "1") in _YES for each in font.iterfind("{*}strike"))
    return _Style(struck=struck, raised=any(each.get("val") == "superscript" for each in font.iterfind("{*}vertAlign")))


def _styles(sheet: Element) -> dict[str, _Style]:
    codes = {each.get("numFmtId", ""): each.get("formatCode", "") for each in sheet.iterfind("{*}numFmts/{*}numFmt")}
    fonts = {str(i): _font(font) for i, font in enumerate(sheet.iterfind("{*}fonts/{*}font"))}
    styles = {}
    for i, entry in enumerate(sheet.iterfind("{*}cellXfs/{*}xf")):
        code = (_BUILT_IN_PERCENTS | codes).get(entry.get("numFmtId", ""), "")
        font = fonts.get(entry.get("fontId", "0"), _Style())
        # A % in quotation marks or after a backslash is only printed, and does not scale the number.
        code = re.sub(r'"[^"]*"|[\\_].', "", code)
        commas = _SCALING_COMMAS.search(code.partition(";")[0])
        styles[str(i)] = _Style("%" in code, font.struck, font.raised, commas[1] if commas else "")
    return styles


def _as_shown(value: float, commas: str) -> str:
    """A number shown in thousands is held as single fish, so it is put in words, which no header scales again."""
    shown = f"{value / 1000 ** len(commas):.12f}".rstrip("0").rstrip(".")
    return f"{shown} {'thousand' if len(commas) == 1 else 'million'}"


def _has_runs(string: Element) -> bool:
    return any(_tag(child) == "r" for child in string)


def _runs(string: Element, cell_style: _Style) -> list[Run]:
    runs = []
    for child in string:
        if _tag(child) == "t":
            runs.append(Run(child.text or "", cell_style.struck, cell_style.raised))
        elif _tag(child) == "r":
            style = cell_style if (font := child.find("{*}rPr")) is None else _font(font)
            runs.append(Run(child.findtext("{*}t") or "", style.struck, style.raised))
    return runs
