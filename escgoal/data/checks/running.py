"""Runs every check on what was read, whether it was recognised or named by the user."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from escgoal.data.cells.ledger import Ledger
from escgoal.data.checks import cells, columns, counts, findings, goals, joining, notes, prose, roles, rows, stocks
from escgoal.data.checks.registry import CHECKS, RunRead, StockRead, TableRead, warnings_about
from escgoal.data.layouts.table import Table
from escgoal.data.read.draft import Draft
from escgoal.data.read.sources import Sources
from escgoal.data.review.inputs import ReviewReading
from escgoal.problems import InputError, suggestion
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS
from escgoal.spec.settings import Review
from escgoal.stock import Stock

# Importing a file registers its checks.
FILES = (cells, columns, counts, notes, rows, roles, stocks, goals, findings, joining, prose)


def about_stock(stock: Stock, sources: Sources, draft: Draft) -> Iterator[str]:
    if unknown := [name for name in stock.spec.quiet or () if name not in CHECKS]:
        raise InputError(
            f'{stock.origin}, key quiet: no warning is named "{unknown[0]}". {suggestion(unknown[0], CHECKS)}'
        )
    for series in sources.series_read:
        yield from warnings_about(series, draft.cures, series.reader.keys.quiet)
    yield from warnings_about(StockRead(stock, sources, draft), draft.cures, stock.spec.quiet)


def about_tables(
    built: Sequence[tuple[Stock, Draft]],
    unused: Mapping[Table, Mapping[Table, list[int]]],
    ledgers: Sequence[Ledger],
    *,
    failed: bool,
) -> Iterator[str]:
    """After a failure, the cells of a sheet that were never reached are no surprise."""
    recognised: dict[Table | None, list[tuple[Stock, Draft]]] = defaultdict(list)
    for stock, draft in built:
        recognised[draft.table.whole if draft.table else None].append((stock, draft))
    for table, own in unused.items():
        for each, left in own.items():
            if any(row.is_chosen for row in each.rows):
                subject = TableRead(each, left, recognised[table])
                yield from warnings_about(subject, table.cures, table.sheet.ledger.quiet)
    read = {table.sheet.ledger for table in unused if any(row.is_chosen for row in table.rows)}
    for ledger in (ledger for ledger in ledgers if ledger in read and not failed):
        yield from warnings_about(ledger, ledger.cures, ledger.quiet)


def about_run(stocks: Sequence[Stock], ledgers: Sequence[Ledger]) -> Iterator[str]:
    quiet = {name for ledger in ledgers for name in ledger.quiet}
    return warnings_about(RunRead(stocks, ledgers), Cures(), quiet)


def about_review(reading: ReviewReading, keys: Review, *, wants_reasons: bool) -> Iterator[str]:
    for subject, source in reading.to_check:
        if isinstance(source, Stock):
            yield from warnings_about(subject, source.cures, source.spec.quiet)
        else:
            yield from warnings_about(subject, source.cures, source.quiet)
    if not reading.problems.found:
        yield from warnings_about(
            findings.Reviewed(reading.stocks, keys, wants_reasons), Cures(SETTINGS, "review"), keys.quiet
        )
        for stock in reading.stocks:
            yield from warnings_about(stock, Cures(SETTINGS, "review"), keys.quiet)
