"""The stock through time: by calendar year and by brood year, from the model where there is one."""

from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from escgoal.analyses.arrays import Estimate, Floats, estimates
from escgoal.analyses.model import productivity, productivity_shifts
from escgoal.analyses.model.posterior import Posterior, harvest_rates
from escgoal.analyses.running.fitting import Fit
from escgoal.stock import Stock
from escgoal.stock.broods import MINOR_SHARE
from escgoal.stock.series import ByYear

RECENT = 5

Yearly = dict[int, Estimate]


@dataclass(frozen=True)
class Average:
    years: list[int]
    long_term: float
    recent_years: list[int]
    recent: float

    @classmethod
    def of(cls, values: ByYear) -> "Average | None":
        if not values:
            return None
        recent = sorted(values)[-RECENT:]
        return cls(sorted(values), fmean(values.values()), recent, fmean(values[year] for year in recent))

    @property
    def change(self) -> float | None:
        """The recent average against the long-term one, where the series is long enough for them to differ."""
        return self.recent / self.long_term - 1 if self.long_term and len(self.years) >= 2 * RECENT else None


@dataclass(frozen=True)
class History:
    escapement: Yearly
    harvest: Yearly
    run: Yearly
    harvest_rate: Yearly
    spawners: Yearly = field(default_factory=dict)
    recruits: Yearly = field(default_factory=dict)
    residuals: Yearly = field(default_factory=dict)
    productivity: Yearly = field(default_factory=dict)
    composition: dict[int, ByYear] = field(default_factory=dict)

    def average(self, name: str) -> Average | None:
        return Average.of({year: value.median for year, value in getattr(self, name).items()})


@dataclass(frozen=True)
class SubStock:
    name: str
    share: Estimate | None
    run: Yearly
    harvest_rate: Yearly


@dataclass(frozen=True)
class Reconstruction:
    total_run: Yearly
    substocks: list[SubStock]
    parameters: dict[str, Estimate]


def _known(values: ByYear) -> Yearly:
    return {year: Estimate(value) for year, value in values.items()}


def _by_year(years: list[int], draws: Floats) -> Yearly:
    return dict(zip(years, estimates(draws), strict=True))


def history(stock: Stock, fit: Fit | None) -> History:
    calendar = stock.calendar
    counted = (calendar.spawners or stock.counts(stock.units)).values
    yearly = [_known(values) for values in (counted, calendar.harvest, calendar.run, calendar.harvest_rate)]
    if fit is None:
        return History(*yearly)  # type: ignore[arg-type]
    posterior, broods = fit.posterior, fit.posterior.brood_years
    composition = {}
    if "run" in posterior:
        run, spawners = posterior["run"], posterior["spawners"]
        rates = harvest_rates(stock, run, spawners, posterior.years)
        yearly = [_by_year(posterior.years, draws) for draws in (spawners, run - spawners, run, rates)]
        parents, recruits = {year: yearly[0][year] for year in broods}, _by_year(broods, posterior["recruits"])
        youngest = stock.ages.modelled[0] if stock.ages else 0
        means = posterior["composition"].mean(axis=0).tolist()
        composition = {youngest + a: dict(zip(posterior.years, row, strict=True)) for a, row in enumerate(means)}
    elif "recruits" in posterior:
        parents, recruits = _by_year(broods, posterior["spawners"]), _by_year(broods, posterior["recruits"])
    else:
        parents = {brood.year: Estimate(brood.spawners or 0) for brood in stock.fitted_pairs}
        recruits = {brood.year: Estimate(brood.recruits or 0) for brood in stock.fitted_pairs}
    escapement, harvest, total, rate = yearly
    return History(
        escapement,
        harvest,
        total,
        rate,
        parents,
        recruits,
        _by_year(broods, productivity.residuals(fit.stock, posterior)),
        _by_year(broods, posterior["productivity"]) if "productivity" in posterior else {},
        composition,
    )


def returned_broods(fit: Fit) -> list[int]:
    """The fitted broods whose main ages came back in years with a count or a harvest.

    The model estimates the others too, but largely from its own curve, so they are no evidence about that curve.
    """
    stock, posterior = fit.stock, fit.posterior
    if stock.kind != "state-space" or not stock.ages:
        return posterior.brood_years
    series = [*stock.direct_counts, *(i.series for i in stock.indices), *(f.harvest for f in stock.fisheries)]
    observed = {year for each in series for year in each.positive} & set(posterior.years)
    youngest, oldest = stock.ages.modelled
    maturity = {youngest: 1.0}
    if oldest > youngest:
        maturity = {age: float(posterior[f"maturity_{age}"].mean()) for age in range(youngest, oldest + 1)}
    seen = {
        year: sum(share for age, share in maturity.items() if year + age in observed) for year in posterior.brood_years
    }
    enough = min(1 - MINOR_SHARE, max(seen.values()))
    return [year for year, share in seen.items() if share >= enough]


@dataclass(frozen=True)
class Regime:
    broods: list[int]
    ln_alpha: Estimate
    S_msy: Estimate
    S_eq: Estimate
    U_msy: Estimate
    MSY: Estimate


def regimes(stock: Stock, found: dict[str, Estimate]) -> list[Regime]:
    """From a fit's parameters, with the present one last. A stock with one regime has none to tell apart."""
    periods = productivity_shifts.regimes(stock)
    suffixes = [*(f"_regime_{k}" for k in range(1, len(periods))), ""]
    return [
        Regime(broods, *(found[name + suffix] for name in ("ln_alpha", "S_msy", "S_eq", "U_msy", "MSY")))
        for broods, suffix in zip(periods, suffixes, strict=True)
        if len(periods) > 1
    ]


def parameters(posterior: Posterior) -> dict[str, Estimate]:
    names = posterior.parameters
    return dict(zip(names, estimates(np.column_stack([posterior[name] for name in names])), strict=True))


def reconstruction(stock: Stock, river: Posterior) -> Reconstruction:
    assert stock.river
    found = parameters(river)
    substocks = [
        SubStock(
            stock.river.reaches[i].name,
            found.get(f"share_{i + 1}"),
            _by_year(river.years, river[f"run_{i + 1}"]),
            _by_year(river.years, river[f"rate_{i + 1}"]),
        )
        for i in stock.river.substocks
    ]
    return Reconstruction(_by_year(river.years, river["total_run"]), substocks, found)
