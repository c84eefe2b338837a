"""Reads the files that [prose] names."""

from collections.abc import Callable, Sequence
from pathlib import Path

from escgoal.data import files
from escgoal.data.cells.delimited import read_delimited
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.limits import Limits
from escgoal.data.pictures import read_picture
from escgoal.data.problems import InputError, Problems
from escgoal.data.spec.prose import DocumentProse, Paragraph, ProseKeys
from escgoal.data.stock.prose import Edit, Passage, Prose

Locate = Callable[[str], Path]

# More than a landscape page holds across, or than anyone reads down.
_MOST_COLUMNS, _MOST_ROWS = 30, 2_000


def read_prose(keys: ProseKeys, origin: Path, locate: Locate, problems: Problems) -> Prose:
    prose = Prose()
    for place, name in keys.passages.items():
        with problems.gathered():
            if " " in name and not Path(name).suffix[1:].isalnum():
                raise InputError(
                    f"{origin}, key prose.{place}: this names a Markdown file. Put the text in "
                    f'{place}.md and write {place} = "{place}.md".'
                )
            if (passage := _passage(locate(name))).markdown.strip():
                prose.passages[place] = passage
    if isinstance(keys, DocumentProse):
        for name in keys.appendices:
            with problems.gathered():
                prose.appendices.append(_passage(locate(name)))
    for name in keys.pictures:
        with problems.gathered():
            prose.pictures[name] = read_picture(locate(name))
    for name in keys.tables:
        with problems.gathered():
            prose.tables[name] = _table(locate(name))
    for number, paragraph in enumerate(keys.paragraph, 1):
        with problems.gathered():
            prose.edits.append(_edit(paragraph, origin, f"prose.paragraph.{number}", locate))
    if keys.bibliography:
        from escgoal.data.prose.bibliography import read_bibliography

        with problems.gathered():
            prose.works.update(read_bibliography(locate(keys.bibliography)))
    return prose


def _passage(path: Path) -> Passage:
    return Passage(path, files.read_text(path))


def _edit(keys: Paragraph, origin: Path, key: str, locate: Locate) -> Edit:
    typed = Passage(origin, keys.text, f"{key}.text") if keys.text else None
    return Edit(f"{origin}, key {key}", keys, _passage(locate(keys.file)) if keys.file else typed)


def _table(path: Path) -> list[list[str]]:
    """The cells as they were typed, under one row of headers."""
    if path.suffix.casefold() in (".xlsx", ".xls", ".xlsm", ".ods"):
        raise InputError(f"{path}: a table in prose is printed as it was typed. Save its sheet as CSV, and name that.")
    rows = {number: list(map(str, row)) for number, row in enumerate(_lines(path), 1) if any(row)}
    if len(rows) < 2:
        raise InputError(f"{path}: there is no table here. It needs a row of headers, and rows under it.")
    filled = {number: max(i for i, cell in enumerate(row, 1) if cell) for number, row in rows.items()}
    width = next(iter(filled.values()))
    if longer := [number for number, cells in filled.items() if cells > width]:
        raise InputError(
            f"{path}, row {longer[0]}: this row has {filled[longer[0]]} cells under {width} headers. Make the first "
            "row the headers of every column, and put quotation marks around a cell that holds a comma."
        )
    if width > _MOST_COLUMNS or len(rows) > _MOST_ROWS:
        raise InputError(f"{path}: a printed table holds {_MOST_COLUMNS} columns and {_MOST_ROWS:,} rows. Split it up.")
    return [[*row, *[""] * width][:width] for row in rows.values()]


def _lines(path: Path) -> Sequence[Sequence[Cell]]:
    text = files.read_text(path)
    has_one_column = not any(delimiter in text for delimiter in ",;\t|")
    if has_one_column:
        return [(line.strip(),) for line in text.split("\n")]
    return read_delimited(text, Limits(path)).undamaged().rows
