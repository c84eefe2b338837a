"""A bad and a good example of each warning. The tests run them, and docs/warnings.md is made from them."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Font

from escgoal.api.editions import Inputs
from escgoal.api.steps import Outcome
from escgoal.problems import Message, as_message
from escgoal.spec.overrides import parse


@dataclass(frozen=True)
class Example:
    """`files` holds each file's text. A workbook's sheets are named FILE/SHEET, and its cells are marked up as text."""

    files: dict[str, str]
    options: list[str]
    is_for_a_memo: bool = False

    def warnings(self, folder: Path, *more: str) -> list[Message]:
        """Those of the reading for a document."""
        paths, outcome = list(_write(self.files, folder)), Outcome()
        settings = folder / "escgoal.toml"
        tables, overrides = [path for path in paths if path != settings], parse([*self.options, *more])
        inputs = Inputs(tables, overrides, settings=settings if settings in paths else None)
        inputs.read_stocks(inputs.read_settings(), outcome, kind="memo" if self.is_for_a_memo else "status")
        return list(map(as_message, [*outcome.problems, *outcome.warnings]))


@dataclass(frozen=True)
class Entry:
    name: str
    why: str
    bad: Example
    good: Example


def entries() -> list[Entry]:
    """A good example gives only the files and options that differ from the bad one's."""
    raw: dict[str, Any] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    found = []
    for name, keys in ((f"{kind}.{name}", keys) for kind, own in raw.items() for name, keys in own.items()):
        bad = Example(_files(keys["bad"]), keys.get("bad_set", []), keys.get("memo", False))
        good = Example(bad.files | _files(keys.get("good", {})), keys.get("good_set", bad.options), bad.is_for_a_memo)
        found.append(Entry(name, keys["why"], bad, good))
    return found


def _files(given: str | dict[str, str]) -> dict[str, str]:
    return {"counts.csv": given} if isinstance(given, str) else given


def _write(files: dict[str, str], folder: Path) -> Iterator[Path]:
    books: dict[str, openpyxl.Workbook] = {}
    for name, text in files.items():
        file, _, sheet = name.partition("/")
        if sheet:
            _add_sheet(books.setdefault(file, openpyxl.Workbook()), sheet, text)
        else:
            (folder / file).write_text(text, encoding="utf-8")
            # A table that a stock file names is not named again.
            if not any(f'"{file}"' in each for each in files.values()):
                yield folder / file
    for file, book in books.items():
        book.remove(book.worksheets[0])
        book.save(folder / file)
        yield folder / file


def _add_sheet(book: openpyxl.Workbook, name: str, text: str) -> None:
    sheet = book.create_sheet(name)
    for row, line in enumerate(text.splitlines(), 1):
        sheet.row_dimensions[row].hidden = line.endswith(" (hidden)")
        for column, written in enumerate(line.removesuffix(" (hidden)").split(","), 1):
            plain = written.removesuffix(" (struck out)")
            sheet.cell(row, column, int(plain) if plain.isdecimal() else plain).font = Font(strike=plain != written)


def page(folder: Path) -> str:
    lines = []
    for entry in entries():
        (own := folder / entry.name).mkdir()
        said = next(each for each in entry.bad.warnings(own) if each.name == entry.name)
        changed = {name: text for name, text in entry.good.files.items() if text != entry.bad.files.get(name)}
        lines += [f"### {entry.name}", "", entry.why, "", *_shown(entry.bad.files, entry.bad.options)]
        lines += [f"> {said.statement.replace(f'{own}/', '')}", "", "This draws no warning:", ""]
        lines += _shown(changed, entry.good.options)
    return "\n".join(lines).rstrip()


def _shown(files: dict[str, str], options: list[str]) -> list[str]:
    texts = [text if name == "counts.csv" and len(files) == 1 else f"# {name}\n{text}" for name, text in files.items()]
    texts += [" ".join(f'--set "{option}"' for option in options) + "\n"] if options else []
    return ["```", "\n".join(texts).rstrip(), "```", ""]
