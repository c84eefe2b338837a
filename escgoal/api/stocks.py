"""Stocks and their results, with no document."""

from functools import partial
from pathlib import Path

from escgoal.analyses import assessment
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.running import batch
from escgoal.analyses.running.fitting import Fitter
from escgoal.api.requests import Overrides, PathLike, Paths, request_for
from escgoal.api.steps import DEFAULT_OUT, Outcome, assessed, finished, inputs_of, loaded_stocks
from escgoal.problems import InputError, Problems
from escgoal.reports.exports import stock_folder
from escgoal.reports.files.destination import Destination
from escgoal.stock import Stock


def load(paths: Paths = None, *, overrides: Overrides = None, goals: PathLike | None = None) -> list[Stock]:
    """The stocks of stock files, folders or bare tables. `overrides` maps dotted keys to values, as --set does."""
    outcome = Outcome()
    stocks = loaded_stocks(request_for(paths, overrides, goals), outcome)
    if outcome.problems:
        raise InputError(*outcome.problems)
    return stocks


def assess(stock: Stock, *, cache: bool = True) -> Assessment:
    """Fits the stock's model, if it has one, and runs the analyses that it asks for. Nothing is written."""
    return assessment.assess(stock, Fitter(cache, batch.cores()))


def fit(
    paths: Paths = None,
    *,
    out: PathLike = DEFAULT_OUT,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
) -> Outcome:
    """Writes each stock's results.json, tables and draws, as soon as that stock is done."""
    outcome = Outcome()
    stocks = loaded_stocks(request_for(paths, overrides, goals, seed=seed), outcome)
    destination = Destination(out)
    write = partial(_write_results, out=destination.folder, inputs=inputs_of(outcome))
    for name, converged, written in assessed(stocks, write, jobs, cache, progress, outcome):
        outcome.written += written
        outcome.unconverged += [] if converged else [name]
    return finished(outcome, Problems(), destination)


def _write_results(a: Assessment, out: Path, inputs: set[Path]) -> tuple[str, bool, list[Path]]:
    return a.stock.name, a.converged, stock_folder.write_results(a, out, inputs)
