"""Assesses many stocks, spreading stocks and their refits over cores. The numbers never depend on how."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from escgoal.analyses import cache
from escgoal.analyses.assessment import Assessment, assess, fits_wanted
from escgoal.analyses.fitting import Fitter
from escgoal.analyses.workers import spread
from escgoal.data.problems import InputError
from escgoal.data.stock import Stock

R = TypeVar("R")

# A worker takes seconds to start, so by default a few quick fits stay in this process, with chains on threads.
_FITS_WORTH_WORKERS = 12


class Display(Protocol):
    def begin(self, total: int) -> None: ...

    def working(self, text: str) -> None: ...

    def advance(self) -> None: ...


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def assess_all(
    stocks: Sequence[Stock], then: Callable[[Assessment], R], jobs: int | None, reuse: bool, display: Display
) -> Iterator[R | InputError]:
    """For each stock in order: what `then` makes of its assessment, or why there is none."""
    fitter = Fitter(reuse, threads=cores())
    wanted = {stock.id: [each for each in fits_wanted(stock) if not fitter.is_ready(each)] for stock in stocks}
    count = sum(map(len, wanted.values()))
    if count:
        cache.prune()
    workers = min(jobs or (cores() if count >= _FITS_WORTH_WORKERS else 1), max(count, 1))
    if workers == 1:
        display.begin(len(stocks))
        for stock in stocks:
            display.working(stock.name)
            own = replace(fitter, progress=lambda stage, name=stock.name: display.working(f"{name}: {stage}"))  # type: ignore[misc]
            yield _assessed(stock, own, then)
            display.advance()
        return
    fitter = replace(fitter, threads=max(1, cores() // workers))
    # A stock's refits are made first and side by side. Its assessment then finds them in the cache.
    refits = [each for fits in wanted.values() if len(fits) > 1 for each in fits]
    display.begin(len(refits) + len(stocks))
    display.working(f"{count:,} fits in {workers} processes")
    for _ in spread(_prefit, refits, workers, fitter):
        display.advance()
    for outcome in spread(_assessed, stocks, workers, fitter, then):
        yield outcome
        display.advance()


def _prefit(stock: Stock, fitter: Fitter) -> None:
    try:
        fitter.fit(stock)
    except (InputError, ArithmeticError, ValueError):
        return  # The stock's assessment meets the same error, and reports it.


def _assessed(stock: Stock, fitter: Fitter, then: Callable[[Assessment], R]) -> R | InputError:
    try:
        return then(assess(stock, fitter))
    except InputError as error:
        return error
    except (ArithmeticError, ValueError) as error:
        return InputError(
            f'{stock.origin}, stock "{stock.name}": the analysis failed ({error}). Run escgoal check on it.'
        )
