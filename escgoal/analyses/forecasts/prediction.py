"""Curves and error structures compared by how well each forecasts the next brood."""

from dataclasses import dataclass, replace
from itertools import product
from typing import get_args

import numpy as np
from scipy.special import logsumexp

from escgoal.analyses.arrays import Estimate, Floats, estimate, log_sd
from escgoal.analyses.curves import CURVES
from escgoal.analyses.history import History
from escgoal.analyses.model import productivity
from escgoal.analyses.model.posterior import Posterior
from escgoal.analyses.model.productivity_shifts import covariate_scale
from escgoal.analyses.model.requirements import FEWEST_TO_FORECAST
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.problems import InputError
from escgoal.spec.stock import Errors, Priors
from escgoal.stock import Stock, broods
from escgoal.stock.streams import Filling

FEWEST_TO_FIT = 10
_USUAL_CURVES = ("ricker", "beverton-holt")


@dataclass(frozen=True)
class Forecaster:
    """`score` sums the log predictive densities. `behind` is the best score less this one, with its SE."""

    curve: str
    errors: str
    score: float
    behind: float
    se: float
    S_msy: Estimate

    @property
    def clearly_worse(self) -> bool:
        return self.behind > max(2 * self.se, 2)


@dataclass(frozen=True)
class Prediction:
    years: list[int]
    from_medians: bool
    models: list[Forecaster]
    unconverged: int


@dataclass(frozen=True)
class Plan:
    """For each curve and error structure, a refit for each target and then one to all the broods."""

    targets: list[broods.Brood]
    from_medians: bool
    refits: dict[tuple[str, str], list[Stock]]


def planned(fit: Fit, history: History, held_out: int) -> Plan:
    """Each of the last broods is forecast by the brood-table model, refitted to the broods before it alone."""
    stock = fit.stock
    from_medians = stock.kind == "state-space" and len(stock.fitted_pairs) < FEWEST_TO_FORECAST
    table = stock.brood_table
    if from_medians:
        spawners, recruits = ({y: e.median for y, e in each.items()} for each in (history.spawners, history.recruits))
        table = broods.from_totals(spawners, recruits, {})
    spec = stock.spec.model_copy(
        update={"priors": Priors(), "sampler": stock.spec.sampler.model_copy(update={"ess": 0})}
    )
    if stock.kind == "state-space":
        # Only some of its broods have counts with errors, and its returns have none, so all are taken as known.
        calendar = replace(stock.calendar, spawners=replace(stock.calendar.spawners, cv={}))
        stock = replace(stock, calendar=calendar, filling=Filling())
    stock = replace(stock, kind="brood-table", brood_table=table, spec=spec)
    if len(stock.fitted_pairs) < FEWEST_TO_FORECAST:
        raise InputError(
            f"{stock.origin}: analysis.prediction needs {FEWEST_TO_FORECAST} broods and there are "
            f"{len(stock.fitted_pairs)}. Remove it."
        )
    targets = stock.fitted_pairs[max(FEWEST_TO_FIT, len(stock.fitted_pairs) - held_out) :]
    refits = {}
    for curve, errors in product(dict.fromkeys([*_USUAL_CURVES, stock.spec.model.curve]), get_args(Errors)):
        # A random walk is the rival of regimes, as a way for productivity to change.
        regimes = [] if errors == "random-walk" else stock.spec.model.regimes
        whole = stock.with_model(curve=curve, errors=errors, regimes=regimes, maturity="constant")
        last_years = (*_years_before(whole, targets), whole.fitted_pairs[-1].year)
        refits[curve, errors] = list(map(whole.through, last_years))
    return Plan(targets, from_medians, refits)


def prediction(fit: Fit, history: History, fitter: Fitter, held_out: int) -> Prediction:
    plan = planned(fit, history, held_out)
    targets, scores, optima, unconverged = plan.targets, {}, {}, 0
    for (curve, errors), stocks in plan.refits.items():
        fits = list(map(fitter.fit, stocks))
        scores[curve, errors] = np.array(
            [log_score(f.stock, f.posterior, b) for f, b in zip(fits, targets, strict=False)]
        )
        optima[curve, errors] = estimate(fits[-1].posterior["S_msy"])
        unconverged += sum(not each.converged for each in fits)
    best = max(scores.values(), key=np.sum)
    models = [
        Forecaster(
            *model,
            float(own.sum()),
            float((best - own).sum()),
            float((best - own).std(ddof=1) * len(own) ** 0.5),
            optima[model],
        )
        for model, own in scores.items()
    ]
    return Prediction(
        [brood.year for brood in targets],
        plan.from_medians,
        sorted(models, key=lambda model: model.behind),
        unconverged,
    )


def _years_before(stock: Stock, targets: list[broods.Brood]) -> list[int]:
    return [max(brood.year for brood in stock.fitted_pairs if brood.year < target.year) for target in targets]


def forecast(stock: Stock, posterior: Posterior, year: int) -> tuple[Floats, Floats]:
    """The mean and variance, draw by draw, of a later brood's ln alpha plus error."""
    gap, sigma = (year - posterior.brood_years[-1]) // stock.step, posterior["sigma"]
    if "productivity" in posterior:
        return posterior["productivity"][:, -1], sigma**2 + gap * posterior["walk_sigma"] ** 2
    phi = posterior["phi"]
    mean = posterior["ln_alpha"] + phi**gap * productivity.residuals(stock, posterior)[:, -1]
    return mean, sigma**2 * (1 - phi ** (2 * gap)) / (1 - phi**2)


def log_score(stock: Stock, posterior: Posterior, brood: broods.Brood) -> float:
    """The brood's covariates are known to the forecast, but not that it begins a regime."""
    assert brood.spawners and brood.recruits and stock.brood_table
    mean, variance = forecast(stock, posterior, brood.year)
    for k, covariate in enumerate(stock.covariates, 1):
        scale, coefficient = covariate_scale(stock, covariate), posterior[f"covariate_{k}"]
        mean = mean + coefficient * (covariate.values.get(brood.year, scale.mean) - scale.reference)
        if brood.year not in covariate.values:
            variance = variance + (coefficient * scale.sd) ** 2
    spawners, before = np.array([brood.spawners, stock.spawners_before(brood.year) or brood.spawners])
    seen = np.log(brood.recruits / spawners) + CURVES[stock.spec.model.curve].fall(posterior["beta"], spawners, before)
    if cv := stock.brood_table.recruits_cv.get(brood.year):
        variance = variance + log_sd(cv) ** 2
    densities = -0.5 * ((seen - mean) ** 2 / variance + np.log(2 * np.pi * variance))
    return float(logsumexp(densities) - np.log(len(densities)))
