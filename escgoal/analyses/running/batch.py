"""Assesses many stocks, spreading stocks and their refits over cores. The numbers never depend on how."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from escgoal.analyses.assessment import Assessment, assess, fits_wanted
from escgoal.analyses.forecasts import prediction
from escgoal.analyses.history import history
from escgoal.analyses.running import cache
from escgoal.analyses.running.fitting import Fitter
from escgoal.analyses.running.workers import spread
from escgoal.problems import InputError
from escgoal.stock import Stock

R = TypeVar("R")

# A worker takes seconds to start, so by default a few quick fits stay in this process, with chains on threads.
_FITS_WORTH_WORKERS = 12


class Display(Protocol):
    def begin(self, total: int) -> None: ...

    def working(self, text: str) -> None: ...

    def advance(self) -> None: ...


def cores() -> int:
    """Those that this process may use, which a container's quota can make fewer than the machine has."""
    from joblib import cpu_count

    return int(cpu_count())


def assess_all(
    stocks: Sequence[Stock], then: Callable[[Assessment], R], jobs: int | None, reuse: bool, display: Display
) -> Iterator[R | InputError]:
    """For each stock in order: what `then` makes of its assessment, or why there is none."""
    fitter = Fitter(reuse, threads=1)
    wanted = {stock.id: [each for each in fits_wanted(stock) if not fitter.is_ready(each)] for stock in stocks}
    count = sum(map(len, wanted.values()))
    if count:
        cache.prune()
    # A stock's refits are made first and side by side. Its assessment then finds them in the cache.
    forecasting = [stock for stock in stocks if stock.spec.analysis.prediction and fits_wanted(stock)]
    first = [each for fits in wanted.values() if len(fits) > 1 for each in fits]
    first += [stock for stock in forecasting if len(wanted[stock.id]) == 1]
    workers = _workers(count, jobs)
    _prefit_all(first, workers, fitter, display)
    if jobs != 1:
        later = [each for stock in forecasting for each in _forecast_refits(stock, fitter) if not fitter.is_ready(each)]
        _prefit_all(later, _workers(len(later), jobs), fitter, display)
    display.begin(len(stocks))
    if count or forecasting:
        fitter = replace(fitter, threads=max(1, cores() // workers))
    if workers == 1:
        for stock in stocks:
            display.working(stock.name)
            own = replace(fitter, progress=lambda stage, name=stock.name: display.working(f"{name}: {stage}"))  # type: ignore[misc]
            yield _assessed(stock, own, then)
            display.advance()
        return
    display.working(f"{len(stocks):,} stocks in {workers} processes")
    for outcome in spread(_assessed, stocks, workers, fitter, then):
        yield outcome
        display.advance()


def _workers(fits: int, jobs: int | None) -> int:
    return min(jobs or (cores() if fits >= _FITS_WORTH_WORKERS else 1), max(fits, 1))


def _prefit_all(stocks: Sequence[Stock], workers: int, fitter: Fitter, display: Display) -> None:
    if workers > 1 and stocks:
        display.begin(len(stocks))
        display.working(f"{len(stocks):,} fits in {workers} processes")
        for _ in spread(_prefit, stocks, workers, replace(fitter, threads=max(1, cores() // workers))):
            display.advance()


def _forecast_refits(stock: Stock, fitter: Fitter) -> list[Stock]:
    """They may be fitted to the main fit's estimates, and so cannot be known before it."""
    assert stock.spec.analysis.prediction
    try:
        fit = replace(fitter, threads=cores()).fit(stock)
        plan = prediction.planned(fit, history(stock, fit), stock.spec.analysis.prediction.broods)
    except (InputError, ArithmeticError, ValueError):
        return []
    return [each for refits in plan.refits.values() for each in refits]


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
