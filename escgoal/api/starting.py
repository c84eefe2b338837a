"""The files that a new user starts from."""

import os
from pathlib import Path

from escgoal import files
from escgoal.api.requests import Overrides, PathLike
from escgoal.api.stocks import load
from escgoal.problems import InputError
from escgoal.reports.files.writing import write_all
from escgoal.stock import Stock
from escgoal.stock.names import name_key

_EXAMPLES = Path(__file__).parents[1] / "examples"


def init(file: PathLike, *, out: PathLike | None = None, overrides: Overrides = None) -> list[Path]:
    """Writes stock.toml beside a table or in `out`; for a table of many stocks, one in a folder for each."""
    from escgoal.reports.exports.stock_file import stock_file

    table = Path(file)
    if table.suffix.casefold() == ".toml" or table.is_dir():
        raise InputError(f"{table}: init takes a CSV or Excel file. Name the table of data.")
    stocks, folder = load(table, overrides=overrides), Path(out) if out else table.parent
    contents = {}
    for stock in stocks:
        path = folder / (stock.id if len(stocks) > 1 else "") / "stock.toml"
        name = _name_from_sheet(stock, table, overrides)
        contents[path] = stock_file(stock, files.name_in(path.parent.resolve(), table.resolve()), name).encode()
    return _write_new(contents)


def _name_from_sheet(stock: Stock, table: Path, overrides: Overrides) -> str | None:
    """In an area's workbook, a stock's sheet names it better than the file does."""
    sheet, is_named = stock.spec.sheet, "name" in (overrides or {}) or stock.spec.where
    return sheet if sheet and not is_named and name_key(sheet).species and not name_key(table.stem).species else None


def copy_examples(folder: PathLike) -> list[Path]:
    """Copies the example stocks, each to its own folder, and returns those folders. No changed file is replaced."""
    return _copied(_EXAMPLES, folder)


def copy_review_example(folder: Path) -> None:
    """The example that is a workbook of staff's, as they keep it."""
    (workbook,) = _EXAMPLES.glob("*/*.xlsx")
    _copied(workbook.parent, folder)


def _copied(source: Path, folder: PathLike) -> list[Path]:
    contents = {Path(folder, path.relative_to(source)): path.read_bytes() for path in sorted(source.rglob("*.*"))}
    _write_new(
        {path: content for path, content in contents.items() if not path.is_file() or path.read_bytes() != content}
    )
    return sorted({path.parent for path in contents if path.suffix == ".toml"} - {Path(folder)})


def _write_new(contents: dict[Path, bytes]) -> list[Path]:
    if taken := [path for path in contents if os.path.lexists(path)]:
        raise InputError(
            *(
                f"{path}: this file exists already, and is never written over. Move it, or choose another folder."
                for path in taken
            )
        )
    return write_all(contents)
