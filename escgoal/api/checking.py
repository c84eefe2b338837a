"""Reads files only to say how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from escgoal.data.load import Loaded, load
from escgoal.reports.check.page import check_page
from escgoal.reports.files.writing import write_output
from escgoal.reports.typesetting.numbers import counted
from escgoal.spec.overrides import Overrides
from escgoal.spec.request import Request
from escgoal.spec.settings import Review


@dataclass(frozen=True)
class Checked:
    """`other_tables` has a sentence for each file that holds findings or listings."""

    loaded: Loaded
    other_tables: list[str]


def checked(paths: Sequence[Path], overrides: Overrides, goals: Path | None, findings: Path | None = None) -> Checked:
    """Bad input is never raised, so that a refused file still gets its page."""
    loaded = load(Request(paths, overrides, goals, findings, Review()))
    lines = [
        f"{table.label}: a table of {kind}, in {counted(len(table.rows), 'row')}, for the documents."
        for kind, table in loaded.tables_of_words
    ]
    return Checked(loaded, lines)


def write_page(loaded: Loaded, folder: Path) -> Path:
    (path,) = write_output({folder / "check.html": check_page(loaded).encode()}, loaded.files)
    return path
