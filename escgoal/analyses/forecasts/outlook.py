"""What a goal would do: the stock simulated forward from its posterior, under imperfect management."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from escgoal.analyses.arrays import Estimate, Floats, estimate, log_sd
from escgoal.analyses.curves import CURVES
from escgoal.analyses.model import productivity
from escgoal.analyses.model.posterior import spawner_share, units_per_spawner
from escgoal.analyses.model.productivity_shifts import covariate_variance
from escgoal.analyses.model.requirements import has_maturity
from escgoal.analyses.running.fitting import Fit
from escgoal.spec import analyses as keys
from escgoal.stock import Stock
from escgoal.stock.goals import Goal

FUTURES = 4000
# With no upper bound there is no midpoint, so managers aim this far above the lower bound.
AIM_WITHOUT_UPPER = 1.5
MISSES, WINDOW = 4, 5


@dataclass(frozen=True)
class GoalOutcome:
    """`harvest` is the yearly average of a future, summarised over futures. Chances are for one year, except
    `chronic_miss`: the chance that a given five years in a row hold at least four misses."""

    role: str
    name: str | None
    goal: Goal
    harvest: Estimate
    closure: float
    miss: float
    chronic_miss: float


@dataclass(frozen=True)
class Outlook:
    years: int
    outcomes: list[GoalOutcome]


def outlook(stock: Stock, fit: Fit, goals: list[tuple[str, str | None, Goal]]) -> Outlook:
    asked = stock.spec.analysis.outlook
    assert asked
    return Outlook(
        asked.years, [GoalOutcome(role, name, goal, *_simulate(fit, asked, goal)) for role, name, goal in goals]
    )


def harvest_taken(
    run: Floats, forecast: Floats, lower: Floats, aim: Floats, asked: keys.Outlook
) -> tuple[Floats, np.ndarray]:
    """The year's harvest, and whether the directed fishery stayed closed.

    Some harvest is taken whatever the run. Managers then take half of what they believe exceeds the lower bound,
    and everything beyond their aim once that is reached.
    """
    regardless = np.minimum(asked.base_rate * run + asked.base_harvest, asked.max_rate * run)
    believed = forecast * (1 - asked.base_rate) - asked.base_harvest
    directed = np.maximum(believed - np.minimum(aim, (lower + believed) / 2), 0)
    return np.minimum(regardless + directed, asked.max_rate * run), believed <= lower


def _simulate(fit: Fit, asked: keys.Outlook, goal: Goal) -> tuple[Estimate, float, float, float]:
    harvests, closed, missed = _futures(fit, asked, goal, max(asked.years // fit.stock.step, WINDOW), repeat(None))
    chronic = sliding_window_view(missed, WINDOW, axis=0).sum(axis=-1) >= MISSES
    return estimate(harvests.mean(axis=0)), float(closed.mean()), float(missed.mean()), float(chronic.mean())


@dataclass(frozen=True)
class NextRuns:
    """The chance of reaching a lower bound in each of five runs, and in at least four of them."""

    by_year: dict[int, float]
    mostly: float


def next_runs(fit: Fit, goal: Goal, after: int, rate: float | None) -> tuple[NextRuns, NextRuns] | None:
    """For the five runs after a year: fished at this rate, or with None managed for the goal; and not fished.

    Any years between the fit's last and that one are fished in both. None if no ages at return are known.
    """
    stock, asked = fit.stock, fit.stock.spec.analysis.outlook or keys.Outlook()
    if not has_maturity(stock):
        return None
    last, _ = _last_spawners(fit, 1, _picked(fit))
    between = max((after - last) // stock.step, 0)
    years = [last + stock.step * (between + 1 + i) for i in range(WINDOW)]

    def fished_at(later: float | None) -> NextRuns:
        _, _, missed = _futures(fit, asked, goal, between + WINDOW, iter([rate] * between + [later] * WINDOW))
        met = ~missed[between:]
        return NextRuns(
            dict(zip(years, met.mean(axis=1).tolist(), strict=True)), float(np.mean(met.sum(axis=0) >= MISSES))
        )

    return fished_at(rate), fished_at(0)


def _picked(fit: Fit) -> np.ndarray:
    return np.linspace(0, len(fit.posterior["beta"]) - 1, FUTURES).astype(int)


def _futures(
    fit: Fit, asked: keys.Outlook, goal: Goal, steps: int, rates: Iterator[float | None]
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Harvests, closures and misses as (run, future). A run with no rate is managed for the goal.

    Every goal meets the same futures, so their differences are not noise.
    """
    stock, posterior = fit.stock, fit.posterior
    rng = np.random.default_rng(stock.spec.sampler.seed)
    pick = _picked(fit)
    beta = posterior["beta"][pick]
    share, fall = spawner_share(stock), CURVES[stock.spec.model.curve].fall
    fish_per_unit = 1 / (
        share * np.broadcast_to(units_per_spawner(stock, posterior, goal.units), posterior["beta"].shape)[pick]
    )
    lower = goal.lower * fish_per_unit
    aim = (AIM_WITHOUT_UPPER * goal.lower if goal.upper is None else (goal.lower + goal.upper) / 2) * fish_per_unit

    ages, maturity = _maturity(fit, asked, pick)
    first, (before, *past) = _last_spawners(fit, max(ages) + 1, pick)
    productivities = brood_productivities(fit, first + stock.step, pick, rng)
    runs, harvests = np.zeros((len(past) + steps + max(ages), FUTURES)), np.zeros((steps, FUTURES))
    closed, missed = np.zeros((2, steps, FUTURES), dtype=bool)
    for t in range(len(past) + steps):
        if (year := t - len(past)) >= 0:
            forecast = runs[t] * np.exp(log_sd(asked.forecast_cv) * rng.standard_normal(FUTURES))
            harvests[year], closed[year] = harvest_taken(runs[t], forecast, lower, aim, asked)
            if (rate := next(rates)) is not None:
                harvests[year], closed[year] = rate * runs[t], rate == 0
            missed[year] = runs[t] - harvests[year] < lower
        spawners = past[t] if year < 0 else (runs[t] - harvests[year]) * share
        recruits = spawners * np.exp(np.minimum(next(productivities), 20) - fall(beta, spawners, before))
        before = spawners
        weights = (
            rng.gamma(posterior["D"][pick] * maturity) + 1e-300 if "D" in posterior and not asked.maturity else maturity
        )
        runs[t + np.array(ages)] += recruits * weights / weights.sum(axis=0)
    return harvests, closed, missed


def brood_productivities(fit: Fit, first: int, pick: np.ndarray, rng: np.random.Generator) -> Iterator[Floats]:
    """Ln alpha plus error for each brood from `first` on: as fitted where it was, and else carried on from the last.

    Later broods are in the present regime. A covariate is held at its stated reference, or else varies at random.
    """
    posterior, fitted = fit.posterior, {year: b for b, year in enumerate(fit.posterior.brood_years)}
    residuals = productivity.residuals(fit.stock, posterior)[pick]
    levels = productivity.unshifted(fit.stock, posterior)[pick] - residuals
    realised = productivity.realised(fit.stock, posterior)[pick]
    level, residual = levels[:, 0], residuals[:, 0]
    of_covariates = _covariate_effects(fit, pick, rng)
    for year in count(max((year for year in fitted if year <= first), default=first), fit.stock.step):
        if year in fitted:
            level, residual = levels[:, fitted[year]], residuals[:, fitted[year]]
        else:
            residual = posterior["phi"][pick] * residual + posterior["sigma"][pick] * rng.standard_normal(len(pick))
            if "walk_sigma" in posterior:
                level = level + posterior["walk_sigma"][pick] * rng.standard_normal(len(pick))
        if year >= first:
            yield realised[:, fitted[year]] if year in fitted else level + residual + next(of_covariates)


def _covariate_effects(fit: Fit, pick: np.ndarray, rng: np.random.Generator) -> Iterator[Floats | float]:
    """What the covariates that go on varying add to each later brood, with the average that reference points take."""
    if (correction := fit.posterior.get("covariate_correction")) is None:
        return repeat(0.0)
    variance = covariate_variance(fit.stock, fit.posterior.draws).ravel()[pick]
    return (rng.normal(correction[pick] - variance / 2, np.sqrt(variance)) for _ in count())


def _maturity(fit: Fit, asked: keys.Outlook, pick: np.ndarray) -> tuple[list[int], Floats]:
    """Ages in steps of the stock, and their shares as (age, future)."""
    stock, posterior = fit.stock, fit.posterior
    if "D" in posterior and stock.ages and not asked.maturity:
        ages = list(range(stock.ages.modelled[0], stock.ages.modelled[1] + 1))
        return ages, np.array([posterior[f"maturity_{age}"][pick] for age in ages])
    shares = asked.maturity or (stock.brood_table.maturity if stock.brood_table else None)
    if not shares:
        assert stock.ages
        shares = dict(zip(stock.ages.ages, np.mean(list(stock.ages.shares.values()), axis=0).tolist(), strict=True))
    merged: dict[int, float] = {}
    for age, share in shares.items():
        merged[max(age // stock.step, 1)] = merged.get(max(age // stock.step, 1), 0) + share
    return list(merged), np.array(list(merged.values()))[:, None]


def _last_spawners(fit: Fit, broods: int, pick: np.ndarray) -> tuple[int, Floats]:
    """The first of the last few broods, and their spawners as (year, future). A gap takes the median."""
    known = {}
    if fit.stock.kind == "brood-table" and fit.stock.brood_table:
        known = {b.year: np.full(FUTURES, b.spawners) for b in fit.stock.brood_table.broods if b.spawners is not None}
    if "spawners" in fit.posterior:
        known |= dict(zip(fit.posterior.years, fit.posterior["spawners"][pick].T, strict=True))
    years = range(max(known) - (broods - 1) * fit.stock.step, max(known) + 1, fit.stock.step)
    typical = np.median(list(known.values()), axis=0)
    return years[0], np.array([known.get(year, typical) for year in years])
