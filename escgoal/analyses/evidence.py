"""Which of a stock's numbers the state-space model treats as separate observations."""

from dataclasses import replace

from escgoal.data.series import Series
from escgoal.data.stock import Stock


def without_repeats(stock: Stock) -> Stock:
    """Run, escapement and harvest are two facts, not three. In a year with all three, one is set aside.

    That is the escapement if only the run has a stated error; a harvest found by subtraction if both others have
    one; and otherwise the run. Likewise a harvest rate is set aside in a year that has the harvest itself.
    """
    fisheries = [
        replace(fishery, rate=_without(fishery.rate, set(fishery.harvest.values))) if fishery.kind == "yearly" else fishery
        for fishery in stock.fisheries
    ]
    escapement, run = stock.escapement, stock.run
    thrice = set(escapement.positive) & set(run.positive)
    for fishery in stock.fisheries:
        thrice &= {*fishery.harvest.values, *fishery.rate.values} if fishery.kind != "borrowed" else set()
    if run.cv and not escapement.cv:
        escapement = _without(escapement, thrice)
    elif run.cv and len(fisheries) == 1 and fisheries[0].by_difference and not fisheries[0].harvest.cv:
        harvest = fisheries[0].harvest
        fisheries[0] = replace(fisheries[0], harvest=_without(harvest, thrice & set(harvest.positive)))
    else:
        run = _without(run, thrice)
    return replace(stock, escapement=escapement, run=run, fisheries=tuple(fisheries))


def _without(series: Series, years: set[int]) -> Series:
    return replace(series, values={year: value for year, value in series.values.items() if year not in years})
