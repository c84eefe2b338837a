"""Which of a stock's numbers the state-space model treats as separate observations."""

import math
from dataclasses import dataclass, replace

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.stock import Stock
from escgoal.stock.river import Count, River
from escgoal.stock.runs import repeated_years
from escgoal.stock.series import SMALLEST_CV, Fishery, Index, Series


def without_repeats(stock: Stock) -> Stock:
    """The stock with each fact once. A direct count is never set aside for a figure that was worked out from it.

    A run that only adds up escapement and harvest is, and so is a harvest rate in a year that has the harvest. An
    escapement that is just an inriver count less the harvest above it gives way to that count if only the count has
    a stated error and no method is named for the escapement. Otherwise the count gives way.
    """
    run = _without(stock.run, repeated_years(stock.escapement, stock.run, stock.fisheries))
    escapement, inriver, fisheries = stock.escapement, [], []
    for count in stock.inriver:
        run = _without(run, repeated_years(count.series, run, stock.fisheries[: count.passed]))
        repeated = repeated_years(escapement, count.series, stock.fisheries[count.passed :], is_counted=True)
        is_direct = escapement.cv or (stock.spec.escapement and stock.spec.escapement.method)
        if count.series.cv and not is_direct:
            escapement = _without(escapement, repeated)
        else:
            count = replace(count, series=_without(count.series, repeated))
        inriver.append(count)
    for fishery in stock.fisheries:
        if fishery.by_difference:
            fishery, run = _two_of_three(fishery, stock.escapement, run)
        elif fishery.kind == "yearly":
            fishery = replace(fishery, rate=_without(fishery.rate, set(fishery.harvest.values)))
        fisheries.append(fishery)
    return replace(stock, escapement=escapement, inriver=tuple(inriver), run=run, fisheries=tuple(fisheries))


def as_fitted(stock: Stock) -> Stock:
    """The stock as the state-space model observes it."""
    used = without_repeats(stock)
    return replace(used, escapement=with_filling_error(stock, used.escapement))


def _two_of_three(fishery: Fishery, escapement: Series, run: Series) -> tuple[Fishery, Series]:
    """Where harvest is the run less the escapement, the one of the two that has a stated error is observed."""
    both = set(escapement.positive) & set(run.positive)
    if not run.cv or fishery.harvest.cv:
        return fishery, _without(run, both)
    unfished = {year for year in both if run.values[year] == escapement.values[year]}
    return replace(fishery, harvest=_without(fishery.harvest, both - unfished)), _without(run, unfished)


def closed_years(stock: Stock, fishery: Fishery) -> tuple[set[int], set[int]]:
    """The years in which a fishery took nothing; and the blank years that lie in a closure, and are taken so.

    A blank lies in a closure when the two nearest records, on either side or before it, are both zeros.
    """
    records = fishery.rate.values | fishery.harvest.values
    zeros = {year for year, value in records.items() if not value}
    measured = set(records) | (set(stock.escapement.positive) & set(stock.run.positive))
    blanks = set()
    for year in set(stock.model_years) - measured:
        before, after = sorted(y for y in measured if y < year), sorted(y for y in measured if y > year)
        nearest = [*before[-1:], after[0]] if after else before[-2:]
        if len(nearest) == 2 and zeros.issuperset(nearest):
            blanks.add(year)
    return zeros, blanks


def unscaled_indices(river: River) -> list[str]:
    """The indices of a reconstruction that share no reach with a count in numbers of fish."""
    counted = {count.reach for count in river.counts if not count.spec.index and count.series.positive}
    scaled = {count.spec.index for count in river.counts if count.reach in counted}
    return [name for name in river.indices if name not in scaled]


def index_sigma_name(stock: Stock, index: Index) -> str | None:
    """The parameter for an index's error, if the model estimates it. A group's is numbered for its first member."""
    group = index.spec.error_group
    if index.series.cv and not (group or index.spec.sigma):
        return None
    members = (k for k, other in enumerate(stock.indices, 1) if other.name == index.name or _is_in(group, other))
    return f"index_sigma_{next(members)}"


def count_sigma_name(river: River, count: Count) -> str | None:
    """The same for a count of a reconstruction. Outside a group, the counts of one index share an error."""
    group = count.spec.error_group
    if count.spec.index and not group:
        return f"index_sigma_{river.indices.index(count.spec.index) + 1}"
    if count.series.cv and not group:
        return None
    members = (k for k, other in enumerate(river.counts, 1) if other is count or _is_in(group, other))
    return f"count_sigma_{next(members)}"


def _is_in(group: str | None, count: Index | Count) -> bool:
    return group is not None and count.spec.error_group == group


def with_filling_error(stock: Stock, escapement: Series) -> Series:
    """With the error of the fish that were filled in added to each year's own."""
    filled = {year: cv for year, cv in stock.filling.cv.items() if year in escapement.values}
    cv = {year: math.hypot(escapement.cv_in(year), filled.get(year, 0)) for year in escapement.values}
    return replace(escapement, cv=cv) if filled else escapement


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


def measured_series(stock: Stock) -> list[tuple[str, str | None, Series]]:
    """The series whose CVs the model uses, each with its kind and any name."""
    if stock.kind == "brood-table":
        return [(kind, None, series) for kind, series in _stated_pairs(stock).items() if series.cv]
    if stock.river:
        counts = [c for c in stock.river.counts if not count_sigma_name(stock.river, c)]
        harvests = [("harvest", r.name, r.harvest) for r in stock.river.reaches if r.harvest is not None]
        return [*(("count", c.spec.name, c.series) for c in counts), *harvests]
    used = without_repeats(stock)
    measured: list[tuple[str, str | None, Series]] = [("escapement", None, used.escapement), ("run", None, used.run)]
    measured += [("inriver", count.name, count.series) for count in used.inriver]
    measured += [("index", i.name, i.series) for i in used.indices if not index_sigma_name(stock, i)]
    return measured + [
        (kind, f.name, s) for f in used.fisheries for kind, s in (("harvest", f.harvest), ("rate", f.rate))
    ]


def pair_series(stock: Stock) -> dict[str, Series]:
    """The spawners and recruits of a brood table, by brood year. One with no error above zero is taken as exact."""
    pairs = _stated_pairs(stock)
    spawners = pairs["escapement"]
    if not spawners.cv and set(stock.filling.cv) & set(spawners.values):
        spawners = replace(spawners, cv=dict.fromkeys(spawners.values, SMALLEST_CV))
    return pairs | {"escapement": with_filling_error(stock, spawners)}


def _stated_pairs(stock: Stock) -> dict[str, Series]:
    assert stock.brood_table

    def series(values: dict[int, float], stated: dict[int, float]) -> Series:
        cv = {year: cv for year, cv in stated.items() if year in values}
        return Series(values, cv if any(cv.values()) else {})

    return {
        "escapement": series({b.year: b.spawners or 0 for b in stock.fitted_pairs}, stock.calendar.spawners.cv),
        "recruits": series({b.year: b.recruits or 0 for b in stock.fitted_pairs}, stock.brood_table.recruits_cv),
    }


def assumed_errors(stock: Stock) -> list[AssumedError]:
    """The observations that the model gives a CV of its own, because the stock file gives none."""
    return [
        AssumedError(kind, name, years, series.assumed_cv)
        for kind, name, series in measured_series(stock)
        if (years := [year for year in series.positive if year not in series.cv and stock.modelled(year)])
    ]


def _without(series: Series, years: set[int]) -> Series:
    return replace(series, values={year: value for year, value in series.values.items() if year not in years})
