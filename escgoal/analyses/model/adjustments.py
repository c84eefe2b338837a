"""Everything that a model sets aside, fills in or assumes about a stock's numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.model import observed_series
from escgoal.analyses.model.productivity_shifts import fitted_broods
from escgoal.stock import Stock
from escgoal.stock.runs import repeated_years
from escgoal.stock.series import SMALLEST_CV, Series

Kind = Literal[
    "assumed cv", "raised cv", "unused cv", "estimated error", "repeated run", "repeated rate", "zero", "outside",
    "uncounted", "unrecorded", "closed", "unaged", "judged only", "unused index", "repeated count", "unused inriver",
    "no year before", "covariate gap", "hatchery gap",
]  # fmt: skip


@dataclass(frozen=True)
class Adjustment:
    """`series` is a kind of series, and `name` that of an index, a count or a fishery."""

    kind: Kind
    series: str
    name: str | None
    years: list[int]
    cv: float | None = None


def adjustments(stock: Stock) -> list[Adjustment]:
    if stock.kind == "none" or (stock.kind == "brood-table" and not stock.brood_table):
        return []
    latent = _river if stock.river else _state_space
    own = _brood_table if stock.kind == "brood-table" else latent
    return [each for each in (*own(stock), *_errors(stock), *_influences(stock)) if each.years]


def _within(years: Iterable[int], modelled: Iterable[int]) -> list[int]:
    return sorted(set(years) & set(modelled))


def _zeros(series: Series) -> list[int]:
    return [year for year, value in series.values.items() if not value]


def _errors(stock: Stock) -> Iterator[Adjustment]:
    for each in observed_series.assumed_errors(stock):
        yield Adjustment("assumed cv", each.series, each.name, each.years, max(each.cv, SMALLEST_CV))
    for kind, name, series in observed_series.measured_series(stock):
        tiny = [year for year, cv in series.cv.items() if cv < SMALLEST_CV and stock.modelled(year)]
        yield Adjustment("raised cv", kind, name, _within(tiny, series.positive), SMALLEST_CV)


def _influences(stock: Stock) -> Iterator[Adjustment]:
    if stock.kind == "state-space" and not stock.ages:
        return
    broods = fitted_broods(stock)
    for covariate in stock.covariates:
        yield Adjustment("covariate gap", "covariate", covariate.name, sorted(set(broods) - set(covariate.values)))
    if stock.hatchery and not stock.spec.recruits:
        years = stock.model_years if stock.kind == "state-space" else stock.calendar.spawners.positive
        yield Adjustment("hatchery gap", "escapement", None, sorted(set(years) - set(stock.hatchery.shares)))
    if stock.kind == "brood-table":
        usable = [brood.year for brood in stock.pairs]
        yield Adjustment("no year before", "recruits", None, sorted(set(usable) - set(broods)))


def _brood_table(stock: Stock) -> Iterator[Adjustment]:
    years = [year for year in stock.years if stock.modelled(year)]
    repeated = repeated_years(stock.escapement, stock.run, stock.fisheries)
    yield Adjustment("repeated run", "run", None, _within(repeated & set(stock.run.cv), years))
    unused = [("run", None, set(stock.run.cv) & set(stock.escapement.values) - repeated)]
    for fishery in stock.fisheries:
        unused += [("harvest", fishery.name, set(fishery.harvest.cv)), ("rate", fishery.name, set(fishery.rate.cv))]  # type: ignore[list-item]
    for kind, name, stated in unused:
        yield Adjustment("unused cv", kind, name, _within(stated, years))
    for count in stock.inriver:
        both = set(count.series.values) & set(stock.escapement.values)
        yield Adjustment("unused inriver", "inriver", count.name, _within(both, years))
    for index in stock.indices:
        counted = set(index.series.values) & set(stock.calendar.counted.values)
        unexpanded = set(index.series.values) - set(index.expanded.values)
        yield Adjustment("unused index", "index", index.name, _within(counted | unexpanded, years))
        yield Adjustment("unused cv", "index", index.name, _within(set(index.series.cv) - counted - unexpanded, years))


def _river(stock: Stock) -> Iterator[Adjustment]:
    assert stock.river
    years = stock.model_years
    yield Adjustment("judged only", "escapement", None, _within(stock.escapement.values, years))
    for count in stock.river.counts:
        yield Adjustment("zero", "count", count.spec.name, _within(_zeros(count.series), years))
        if observed_series.count_sigma_name(stock.river, count):
            yield Adjustment("estimated error", "count", count.spec.name, _within(count.series.positive, years))
    for reach in stock.river.reaches:
        if reach.harvest is not None:
            yield Adjustment("unrecorded", "harvest", reach.name, sorted(set(years) - set(reach.harvest.values)))
    yield from _ages(stock)


def _state_space(stock: Stock) -> Iterator[Adjustment]:
    years, used = stock.model_years, observed_series.without_repeats(stock)
    if not any(fishery.by_difference for fishery in stock.fisheries) or stock.run.cv:
        yield Adjustment("repeated run", "run", None, _within(set(stock.run.values) - set(used.run.values), years))
    yield Adjustment("zero", "escapement", None, _within(_zeros(stock.escapement), filter(stock.modelled, stock.years)))
    yield Adjustment("zero", "run", None, _within(_zeros(stock.run), filter(stock.modelled, stock.years)))
    for index in stock.indices:
        yield Adjustment(
            "zero", "index", index.name, _within(_zeros(index.series), filter(stock.modelled, stock.years))
        )
        if observed_series.index_sigma_name(stock, index):
            yield Adjustment("estimated error", "index", index.name, _within(index.series.positive, years))
    for count, kept in zip(stock.inriver, used.inriver, strict=True):
        repeated = set(count.series.values) - set(kept.series.values)
        yield Adjustment("repeated count", "inriver", count.name, _within(repeated, years))
        yield Adjustment("zero", "inriver", count.name, _within(_zeros(count.series), years))
    repeated = set(stock.escapement.values) - set(used.escapement.values)
    yield Adjustment("repeated count", "escapement", None, _within(repeated, years))
    counts = [*stock.direct_counts, *(index.series for index in stock.indices)]
    yield Adjustment("uncounted", "escapement", None, [y for y in years if not any(y in s.positive for s in counts)])
    both = set(stock.escapement.positive) & set(stock.run.positive)
    for given, fishery in zip(stock.fisheries, used.fisheries, strict=True):
        name, recorded = fishery.name, {*given.harvest.values, *given.rate.values}
        if fishery.kind in ("yearly", "effort"):
            closed = observed_series.closed_years(stock, fishery)[1] if fishery.kind == "yearly" else set()
            repeated = set(given.rate.values) - set(fishery.rate.values)
            yield Adjustment("repeated rate", "rate", name, _within(repeated, years))
            yield Adjustment("closed", "harvest", name, sorted(closed))
            yield Adjustment("unrecorded", "harvest", name, sorted(set(years) - recorded - closed - both))
            yield Adjustment("outside", "harvest", name, sorted(filter(stock.modelled, recorded - set(years))))
        if fishery.kind == "effort":
            fished = [year for year in _zeros(fishery.harvest) if fishery.effort.get(year)]
            yield Adjustment("zero", "harvest", name, _within(fished, years))
    yield from _ages(stock)


def _ages(stock: Stock) -> Iterator[Adjustment]:
    if stock.ages and len(set(stock.ages.modelled)) > 1 and not stock.ages.assumed:
        years, sizes = stock.model_years, stock.ages.sizes
        yield Adjustment("unaged", "ages", None, [year for year in years if not sizes.get(year)])
        yield Adjustment("outside", "ages", None, sorted(y for y in sizes if stock.modelled(y) and y not in years))
