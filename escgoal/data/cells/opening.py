"""Opens a file of any supported kind as grids. The content decides the kind, not the name."""

import datetime
import io
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import ParseError

from escgoal import files
from escgoal.data.cells import excel
from escgoal.data.cells.addresses import Area
from escgoal.data.cells.delimited import read_delimited
from escgoal.data.cells.grid import Cell, Grid
from escgoal.data.cells.limits import Limits
from escgoal.data.cells.opendocument import read_opendocument
from escgoal.problems import InputError, suggestion
from escgoal.spec.cures import Cures
from escgoal.spec.keys import SheetKeys

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, OSError, ValueError, RuntimeError, EOFError)


class Grids:
    """The grids of the files of a run, so that one which is first looked at and then read is opened once."""

    def __init__(self) -> None:
        self._read: dict[Path, tuple[str | None, list[Grid]]] = {}

    def of(self, path: Path, keys: SheetKeys, cures: Cures) -> list[Grid]:
        known = path.resolve() if path.is_file() else path
        if known not in self._read or self._read[known][0] != keys.encoding:
            self._read[known] = (keys.encoding, read_grids(path, keys, cures))
        return self._read[known][1]


def read_grids(path: Path, keys: SheetKeys, cures: Cures) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file."""
    limits = Limits(path, keys.size_limit, cures)
    with suppress(OSError, ValueError):
        limits.check_file(path.stat().st_size)
    content = files.read_bytes(path, limits.file_bytes)
    if not content.strip():
        raise InputError(f"{path}: the file is empty. It needs a header row and a row for each year.")
    if not content.startswith((_ZIP, _OLD_EXCEL)):
        return [read_delimited(files.decode(content, keys.encoding), limits)]
    from python_calamine import CalamineError

    try:
        grids = _archive(content, limits) if content.startswith(_ZIP) else _excel(content, path, None)
    except (CalamineError, *_DAMAGE) as error:
        raise InputError(
            f"{path}: the workbook cannot be opened ({error}). Remove any password and save it again as .xlsx."
        ) from None
    if not grids:
        raise InputError(f"{path}: this holds no worksheet. Name a CSV file or a workbook.")
    return grids


def sheets_named(grids: list[Grid], name: str | None) -> list[Grid]:
    """The sheet of this name; or all, where none is asked for or the file is text."""
    if name is None or grids[0].sheet is None:
        return grids
    if named := [grid for grid in grids if (grid.sheet or "").strip().casefold() == name.strip().casefold()]:
        return named
    hint = suggestion(name, (grid.sheet or "" for grid in grids))
    raise InputError(f'{grids[0].path}: there is no sheet "{name}". {hint}')


def _archive(content: bytes, limits: Limits) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            return read_opendocument(archive, limits)
        binary = "xl/workbook.bin" in archive.namelist()
        return _excel(content, limits.path, None if binary else excel.Workbook(archive, limits))


def _excel(content: bytes, path: Path, formats: excel.Workbook | None) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, grids = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        grid = Grid(path, entry.name, [], entry.visible != SheetVisibleEnum.Visible, formatting_known=bool(formats))
        formatting = formats.formatting(grid) if formats else excel.Formatting()
        is_gathered = formats is not None and formatting.spread.is_thin
        own = CalamineWorkbook.from_filelike(formats.gathered(grid, formatting)) if formats and is_gathered else book
        sheet = own.get_sheet_by_name(entry.name)
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        rows = formatting.spread.put_back(rows) if is_gathered else rows
        formatting.apply(grid, rows)
        grid.rows = list(map(tuple, rows))
        if not formats:
            grid.merged = [Area(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        grids.append(grid)
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return value if isinstance(value, datetime.date) else files.clean(str(value))
