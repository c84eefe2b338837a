"""From the files named for a document to the stocks under review."""

import os
from pathlib import Path

from escgoal.api.steps import Outcome, Overrides, PathLike, Paths, loaded_stocks
from escgoal.data.load import load_stocks
from escgoal.data.problems import InputError
from escgoal.data.review.edition import EarlierEdition, edition_in_workbook, edition_of
from escgoal.data.review.inputs import Sources, under_review
from escgoal.data.review.joining import is_row
from escgoal.data.spec.settings import Settings
from escgoal.data.stock import Stock


def sources_of(paths: Paths, goals: PathLike | None, findings: PathLike | None) -> Sources:
    named = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    sources = Sources.of(named, Path(goals) if goals else None, Path(findings) if findings else None)
    if sources.tables and not sources.stocks:
        raise InputError(f"{sources.tables[0]}: this has no escapements. Name the table of goals and escapements too.")
    return sources


def stocks_under_review(
    sources: Sources,
    overrides: Overrides,
    goals: PathLike | None,
    seed: int | None,
    settings: Settings,
    outcome: Outcome,
) -> list[Stock]:
    stocks = loaded_stocks(sources.stocks, overrides, goals, seed, outcome)
    try:
        return under_review(stocks, sources, settings.keys.review, outcome.warnings)
    except InputError as error:
        # A stock that could not be read is the likeliest reason that a finding names none.
        raise InputError(*outcome.problems, *error.problems) from None


def require_every_stock_file(stocks: list[Stock], outcome: Outcome) -> None:
    """A stock file that could not be read may hold a finding, without which its row would be called unchanged."""
    unread = [problem for problem in outcome.problems if ".toml" in problem]
    if unread and any(is_row(stock) and stock.spec.finding for stock in stocks):
        raise InputError(*outcome.problems, "Nothing was written, since a finding may be in a file that was not read.")


def earlier_edition(previous: PathLike | None, settings: Settings) -> tuple[EarlierEdition | None, list[Path]]:
    """The edition that an option or the settings name, and the files that it was read from."""
    path = Path(previous) if previous else settings.previous
    if path is None:
        return None, []
    name = settings.keys.status.previous_name or ""
    if edition := edition_in_workbook(name, path):
        return edition, [path]
    loaded = load_stocks([path])
    if loaded.problems:
        raise InputError(*loaded.problems)
    return edition_of(name, loaded.stocks), list(loaded.files)
