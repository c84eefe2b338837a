"""Reads files only to say how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from escgoal.data.load import Loaded, load_stocks
from escgoal.data.plain import plain_table
from escgoal.data.problems import InputError
from escgoal.data.review.named_files import NamedFiles
from escgoal.data.spec.overrides import Overrides
from escgoal.reports.check.page import check_page
from escgoal.reports.files.writing import write_output
from escgoal.reports.typesetting.numbers import counted


@dataclass(frozen=True)
class Checked:
    """`other_tables` has a sentence for each file that holds findings or listings."""

    loaded: Loaded
    other_tables: list[str]


def checked(paths: Sequence[Path], overrides: Overrides, goals: Path | None) -> Checked:
    """Bad input is never raised, so that a refused file still gets its page."""
    sources = NamedFiles.of(paths)
    try:
        loaded = load_stocks(sources.stocks, overrides, goals, sources.without_stocks)
    except InputError as error:
        loaded = Loaded(problems=list(error.problems))
    loaded.files |= {path.resolve() for path in (*paths, *filter(None, [goals]))}
    kinds = dict.fromkeys(sources.findings, "findings") | dict.fromkeys(sources.listings, "stock-of-concern listings")
    other_tables = [
        f'{path}, sheet "{sheet}": findings, for a document given --findings.' for path, sheet in sources.unasked
    ]
    for located, kind in kinds.items():
        try:
            table = plain_table(*located)
            other_tables.append(
                f"{table.label}: a table of {kind}, in {counted(len(table.rows), 'row')}, for the documents."
            )
        except InputError as error:
            loaded.problems += error.problems
    return Checked(loaded, other_tables)


def write_page(loaded: Loaded, folder: Path) -> Path:
    (path,) = write_output({folder / "check.html": check_page(loaded).encode()}, loaded.files)
    return path
