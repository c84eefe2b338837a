"""Which of a stock's numbers the state-space model treats as separate observations."""

from dataclasses import dataclass, replace

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.data.stock import Stock
from escgoal.data.stock.series import Series


def without_repeats(stock: Stock) -> Stock:
    """Run, escapement and harvest are two facts, not three. In a year with all three, one is set aside.

    That is the escapement if only the run has a stated error; a harvest found by subtraction if both others have
    one; and otherwise the run. Likewise a harvest rate is set aside in a year that has the harvest itself.
    """
    fisheries = [
        replace(fishery, rate=_without(fishery.rate, set(fishery.harvest.values)))
        if fishery.kind == "yearly"
        else fishery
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


def aged_shares(stock: Stock, year: int) -> Floats:
    """A sampled year's shares of the modelled ages. Where catches were aged too, their ages are weighed in."""
    assert stock.ages
    shares, run = np.array(stock.ages.pooled(year)), stock.calendar.run_at_age.get(year, {})
    if any(fishery.ages for fishery in stock.fisheries) and any(run.values()):
        shares = np.zeros(len(shares))
        for age, fish in run.items():
            shares[np.clip(age - stock.ages.modelled[0], 0, len(shares) - 1)] += fish
    return shares / shares.sum()


@dataclass(frozen=True)
class AssumedError:
    series: str
    name: str | None
    years: list[int]
    cv: float


def assumed_errors(stock: Stock) -> list[AssumedError]:
    """The observations that the state-space model gives a CV of its own, because the stock file gives none."""
    used = without_repeats(stock)
    measured: list[tuple[str, str | None, Series]] = [("escapement", None, used.escapement), ("run", None, used.run)]
    measured += [("index", i.name, i.series) for i in used.indices if i.series.cv and not i.spec.sigma]
    measured += [(kind, f.name, s) for f in used.fisheries for kind, s in (("harvest", f.harvest), ("rate", f.rate))]
    return [
        AssumedError(kind, name, years, series.assumed_cv)
        for kind, name, series in measured
        if (years := [year for year in series.positive if year not in series.cv and stock.modelled(year)])
    ]


def _without(series: Series, years: set[int]) -> Series:
    return replace(series, values={year: value for year, value in series.values.items() if year not in years})
