"""Refits, comparisons and forward simulation, against known truths."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.stattools import acf, pacf

import escgoal
from escgoal.analyses.classical import forms, ricker, yields
from escgoal.analyses.diagnostics.predictive_checks import predictive_checks
from escgoal.analyses.forecasts.outlook import brood_productivities, next_runs, outlook
from escgoal.analyses.model.posterior import Posterior
from escgoal.analyses.running.fitting import Fit
from escgoal.spec.analyses import Simulation
from escgoal.stock.goals import Goal
from studies import published, simulate
from tests.helpers import one, page_of, simulated_pairs, words


@pytest.fixture
def pairs(tmp_path):
    return simulated_pairs(tmp_path / "s.csv")


def test_autocorrelation_and_the_autoregressive_form_match_statsmodels(pairs):
    stock = one(pairs)
    residuals, found = list(ricker.regression(stock).residuals.values()), ricker.classical(stock, 100)
    assert found.acf == approx(acf(residuals, nlags=10)[1:])
    assert found.pacf == approx(pacf(residuals, nlags=10, method="ldb")[1:])
    s, r = np.array([(b.spawners, b.recruits) for b in stock.pairs[1:]]).T / 1e4
    reference = ARIMA(np.log(r / s), s, order=(1, 0, 0)).fit(method="innovations_mle")
    fit = forms.comparison(stock).fits["autoregressive"]
    assert (fit.negative_log_likelihood, fit.coefficients["phi"].estimate) == approx(
        (-reference.llf, reference.arparams[0]), abs=2e-3
    )


def test_yield_and_risk_match_a_simulation():
    stock = published.stock("kenai-sockeye")
    found = yields.yield_risk(stock, Simulation(yield_floor=1e6, risk=0.12, step=50_000))
    fit = forms.comparison(stock).fits["interaction"]
    alpha, beta = (fit.coefficients[name].estimate for name in ("alpha", "beta3"))
    spawners = np.tile([900.0, 400.0], 200_000)
    simulated = (
        1000
        * spawners
        * np.expm1(alpha - beta * 900 * 400 + np.random.default_rng(0).normal(0, fit.sigma, len(spawners)))
    )
    policy = next(p for p in found.alternating if (p.spawners, p.other) == (900_000, 400_000))
    assert (policy.mean_yield, policy.cv, policy.risk) == approx(
        (simulated.mean(), simulated.std() / simulated.mean(), np.mean(simulated < 1e6)), rel=0.015
    )
    assert all((found.range[0] <= p.spawners <= found.range[1]) == (p.risk < 0.12) for p in found.constant)


def test_a_peel_and_a_hindcast_are_the_fit_to_the_shorter_series(pairs):
    found = escgoal.assess(one(pairs, analysis__retrospective={"years": 2}, previous__refit_through=2017))
    shorter = escgoal.assess(one(pairs, model__years=[1990, 2017])).parameters["S_msy"]
    assert [peel.last_year for peel in found.retrospective.peels] == [2019, 2018, 2017]
    assert found.retrospective.peels[2].S_msy == shorter
    assert (found.since_review.shifts["S_msy"].old.median, found.since_review.new_years) == (
        approx(shorter.median),
        [2018, 2019],
    )


def test_previous_results_and_jags_draws_and_estimates(pairs, write, run, tmp_path):
    escgoal.fit(pairs, out=tmp_path / "old", overrides={"model.years": [1990, 2009]})
    old = escgoal.assess(one(pairs, model__years=[1990, 2009])).parameters["S_msy"].median
    draws = (tmp_path / "old/s/draws.csv").read_text(encoding="utf-8").replace("ln_alpha", "lnalpha")
    write("jags.csv", draws)
    for keys in ({"results": "old/s"}, {"draws": "jags.csv", "last_year": 2009}):
        review = escgoal.assess(one(pairs, previous=keys)).since_review
        assert (review.shifts["S_msy"].old.median, review.new_years[0]) == (approx(old, rel=1e-5), 2010)
    truth = simulate.Truth()
    keys = f"previous={{ln_alpha={truth.ln_alpha}, beta={truth.beta}, sigma={truth.sigma}, phi={truth.phi}}}"
    assert run("memo", pairs, "--set", keys, "--out", tmp_path / "new", "--format", "html").status == 0
    assert f"SMSY was {round(truth.S_msy, -1):,.0f} spawners and is now" in words(page_of(tmp_path / "new/memo.html"))
    assert (
        "set previous.multiplier"
        in run("fit", pairs, "--set", "previous={ln_alpha=1.5, beta=0.1}", "--out", tmp_path).errors
    )


def test_forecasts_pick_the_true_curve_when_the_data_can(tmp_path):
    path = simulated_pairs(tmp_path / "s.csv", simulate.Truth(2.6, 1e-4, 0.1, 0), 40, rates=(0, 0.6))
    found = escgoal.assess(one(path, analysis__prediction={"broods": 8})).forecasts
    assert found.models[0].curve == "ricker"
    assert {model.curve for model in found.models if model.clearly_worse} == {"beverton-holt"}
    # Close to the log density of the true errors, whose mean is -ln(sigma) - 1.42.
    assert found.models[0].score / 8 == approx(-np.log(0.1) - 1.42, abs=0.7)


def test_forecasts_say_when_the_data_cannot_tell():
    assert not any(model.clearly_worse for model in published.assessed("anvik-chum").forecasts.models)


def future(pairs, goal, sigma=0.0, ln_alpha=1.5, **keys):
    stock = one(pairs, analysis__outlook={"years": 100, "forecast_cv": 0, "maturity": {"1": 1}} | keys)
    draws = {
        name: np.full((1, 10), value)
        for name, value in {"ln_alpha": ln_alpha, "beta": 1e-4, "sigma": sigma, "phi": 0.0}.items()
    }
    return outlook(
        stock, Fit(stock, Posterior(draws, [], [b.year for b in stock.pairs], None)), [("other", "", goal)]
    ).outcomes[0]


def test_futures_keep_the_fitted_broods_and_forget_the_last_at_the_rate_phi(pairs):
    stock = one(pairs, model__years=[1990, 2010])
    draws = {name: np.full((1, 2), v) for name, v in {"ln_alpha": 1.5, "beta": 1e-4, "sigma": 0, "phi": 0.5}.items()}
    fit, last = Fit(stock, Posterior(draws, [], [b.year for b in stock.pairs], None)), stock.pairs[-1]
    error = np.log(last.recruits / last.spawners) + 1e-4 * last.spawners - 1.5

    def first_of(year):
        return next(brood_productivities(fit, year, np.arange(2), np.random.default_rng(0)))[0]

    assert [first_of(2010), first_of(2011), first_of(2013)] == approx([1.5 + error, 1.5 + error / 2, 1.5 + error / 8])


def test_the_next_runs_meet_a_goal_as_often_as_their_lognormal_errors_allow(pairs):
    stock = one(pairs, analysis__outlook={"maturity": {"8": 1}}, model__years=[1990, 2005])
    draws = {name: np.full((1, 10), v) for name, v in {"ln_alpha": 1.0, "beta": 1e-4, "sigma": 0.5, "phi": 0.0}.items()}
    fit = Fit(stock, Posterior(draws, [], [b.year for b in stock.pairs], None))
    spawners = {b.year: b.spawners for b in stock.brood_table.broods if b.spawners}
    after = max(spawners) + 2
    for found, left in zip(next_runs(fit, Goal("SEG", 7000), after, 0.4), (0.6, 1), strict=True):
        parents = np.array([spawners[year - 8] for year in range(after + 1, after + 6)])
        chances = stats.norm.sf(np.log(7000 / left), np.log(parents) + 1 - 1e-4 * parents, 0.5)
        assert found.by_year == approx(dict(zip(range(after + 1, after + 6), chances, strict=True)), abs=0.03)
        assert found.mostly == approx(chances.prod() * (1 + np.sum(1 / chances - 1)), abs=0.03)


def test_perfect_management_takes_the_sustained_yield(pairs):
    found = future(pairs, Goal("BEG", 4000, 8000))
    assert found.harvest.median == approx(6000 * np.expm1(1.5 - 0.6), rel=0.01)
    assert (found.closure, found.miss, found.chronic_miss) == (0, 0, 0)


def test_an_unreachable_goal_leaves_only_the_harvest_taken_regardless(pairs):
    found = future(pairs, Goal("SEG", 1e6), base_rate=0.2)
    spawners = (1.5 + np.log(0.8)) / 1e-4
    assert found.harvest.median == approx(spawners / 0.8 * 0.2, rel=0.01)
    assert (found.closure, found.miss, found.chronic_miss) == (1, 1, 1)


def test_misses_are_binomial_when_years_are_independent(pairs):
    # With ln alpha 1 and no fishing, the stock sits at S_MAX, where one year's size hardly affects the next.
    found = future(pairs, Goal("SEG", 10_000), sigma=0.02, ln_alpha=1, base_rate=0, max_rate=1e-9)
    assert (found.miss, found.chronic_miss) == approx((0.5, 6 / 32), abs=0.02)


def test_predictive_intervals_hold_nine_in_ten_of_a_true_model(tmp_path):
    (check,) = predictive_checks(escgoal.assess(one(simulated_pairs(tmp_path / "s.csv", years=90))).fit)
    assert check.inside / 90 == approx(0.9, abs=0.06)
    assert 0.2 < check.p < 0.8
