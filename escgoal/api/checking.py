"""Reads files only to say how they were read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from escgoal.data.checks.running import about_review
from escgoal.data.load import Loaded, load_stocks
from escgoal.data.review.inputs import ReviewReading
from escgoal.data.review.named_files import NamedFiles
from escgoal.problems import InputError
from escgoal.reports.check.page import check_page
from escgoal.reports.files.writing import write_output
from escgoal.reports.typesetting.numbers import counted
from escgoal.spec.overrides import Overrides


@dataclass(frozen=True)
class Checked:
    """`other_tables` has a sentence for each file that holds findings or listings."""

    loaded: Loaded
    other_tables: list[str]


def checked(paths: Sequence[Path], overrides: Overrides, goals: Path | None, findings: Path | None = None) -> Checked:
    """Bad input is never raised, so that a refused file still gets its page."""
    named = {path.resolve() for path in (*paths, *filter(None, [goals, findings]))}
    try:
        sources = NamedFiles(paths, goals, findings, overrides)
        loaded = load_stocks(sources.stocks, sources.overrides_of_stocks, goals, sources.without_stocks, sources.grids)
    except InputError as error:
        return Checked(Loaded(problems=list(error.problems), files=named), [])
    loaded.files |= named
    # A finding for a stock that was refused would only be said to name none.
    review = ReviewReading([] if loaded.problems else loaded.stocks, sources)
    loaded.problems = list(dict.fromkeys([*loaded.problems, *review.problems.found]))
    loaded.warnings += about_review(review, sources)
    read_again = [ledger.grid for ledger in review.ledgers]
    loaded.ledgers = [*(ledger for ledger in loaded.ledgers if ledger.grid not in read_again), *review.ledgers]
    return Checked(loaded, list(_other_tables(sources)))


def _other_tables(sources: NamedFiles) -> Iterator[str]:
    for sheet in sources.unasked:
        yield f"{sheet.grid.label}: findings, which are read when --findings names the workbook."
    for kind, sheets in (("findings", sources.findings), ("stock-of-concern listings", sources.listings)):
        for table in filter(None, (sheet.table for sheet in sheets)):
            yield f"{table.label}: a table of {kind}, in {counted(len(table.rows), 'row')}, for the documents."


def write_page(loaded: Loaded, folder: Path) -> Path:
    (path,) = write_output({folder / "check.html": check_page(loaded).encode()}, loaded.files)
    return path
