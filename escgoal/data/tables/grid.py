"""A CSV file or a worksheet as rows of cells, with no meaning given to them yet."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile
import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from escgoal.data import files
from escgoal.data.problems import MAX_UNPACKED_BYTES, InputError

Cell = str | float | datetime.date

_MAX_CELLS = 20_000_000
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\ufeff"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\bt=")e"')
_RAISED_AFTER_DIGIT = re.compile(rb'(?<=\d)</t></r><r><rPr>(?:<[^/>][^>]*>)*?<vertAlign val="superscript" ?/>.*?</r>')
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(
    rb'<c\s(?![^>]*t="str")[^>]*?\br="([A-Z]+\d+)"[^>]*>\s*<f(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(?:<v\s*/>|<v></v>)?\s*</c>'
)


@dataclass(frozen=True)
class Grid:
    """Row i of `rows` is row i + 1 of the file. An empty cell is the empty string."""

    path: Path
    sheet: str | None
    rows: list[list[Cell]]
    hidden: bool = False

    @property
    def label(self) -> str:
        return f'{self.path}, sheet "{self.sheet}"' if self.sheet else str(self.path)


def read_grids(path: Path) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file. The content decides which, not the name."""
    content = files.read_bytes(path)
    if not content.strip():
        raise InputError(f"{path}: the file is empty. It needs a header row and a row for each year.")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(content, path)
    return [Grid(path, None, _delimited(files.decode(content, path), path))]


def clean(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _FULL_WIDTH))
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(text.split())


def _delimited(text: str, path: Path) -> list[list[Cell]]:
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max("\t;|,", key=lambda candidate: _regularity(text, candidate))
        if not _regularity(text, delimiter):
            delimiter, text = " ", "\n".join(line.strip() for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            if any(
                len(re.findall(r"\n\W?(?:18|19|20)\d\d\b|\n.*\d" + re.escape(delimiter), c)) for c in row if "\n" in c
            ):
                raise csv.Error("a quotation mark is not closed")
            rows.append([_unwrapped(clean(cell)) for cell in row])
    except csv.Error as error:
        raise InputError(f"{path}, row {len(rows) + 1}: {error}. Mend the row, or save the file again.") from None
    return rows


def _unwrapped(cell: str) -> str:
    """Excel's two ways of keeping a number as text: ="123" and '123."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'") if cell.startswith("'") else cell


def _regularity(text: str, delimiter: str) -> float:
    """How many of the first lines this delimiter cuts into the same number of cells.

    Commas also occur inside numbers, so another delimiter wins wherever it does nearly as well.
    """
    lines = text[:100_000].split("\n")[:300]
    try:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
    except csv.Error:
        return 0
    return widths.total() * (0.6 if delimiter == "," else 1)


def _workbook(content: bytes, path: Path) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            _check_archive(content, path)
            content = _made_plain(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            Grid(
                path,
                sheet.name,
                [[_cell(value) for value in row] for row in book.get_sheet_by_name(sheet.name).to_python(False)],
                hidden=sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        OSError,
        ValueError,
        RuntimeError,
        EOFError,
        zlib.error,
    ) as error:
        raise InputError(
            f"{path}: the workbook cannot be opened ({error}). Remove any password and save it again as .xlsx."
        ) from None


def _check_archive(content: bytes, path: Path) -> None:
    """Refuse what the Excel reader would exhaust memory on, or would read as empty cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: the workbook unpacks to {size / 1e6:,.0f} MB and the limit is "
                f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB. Copy the yearly table into a workbook of its own."
            )
        for name in archive.namelist():
            if not _SHEET.fullmatch(name):
                continue
            xml = archive.read(name)
            if formula := _UNCALCULATED.search(xml):
                raise InputError(
                    f"{path}, cell {formula[1].decode()}: the formula has never been calculated, so it has no value. "
                    "Open the workbook in Excel and save it."
                )
            width = height = 0
            for address in _CELL_ADDRESS.finditer(xml):
                width = max(width, sum((letter - 64) * 26**i for i, letter in enumerate(reversed(address[1]))))
                height = max(height, int(address[2]))
            if width * height > _MAX_CELLS:
                raise InputError(
                    f"{path}: a sheet spreads over {height:,} rows and {width:,} columns. "
                    "Delete the stray cells far from the table."
                )


def _made_plain(content: bytes) -> bytes:
    """The Excel reader gives #REF! and its kin as empty cells, and joins a raised footnote number to its count."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(buffer, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            member = archive.read(name)
            if _SHEET.fullmatch(name) or name == "xl/sharedStrings.xml":
                member = _RAISED_AFTER_DIGIT.sub(rb"*</t></r>", _ERROR_CELL.sub(rb'\1str"', member))
            copy.writestr(name, member)
    return buffer.getvalue()


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return value if isinstance(value, datetime.date) else clean(str(value))
