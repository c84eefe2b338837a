"""No default bends an answer. The cases are simulated stocks whose truth is known."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, logsumexp

import escgoal
from escgoal.analyses.model import priors
from escgoal.analyses.model.adjustments import adjustments
from escgoal.analyses.model.observed_series import closed_years, without_repeats
from studies import simulate, situations
from tests.helpers import one, page_of, words

CASES = Path(__file__).parent / "cases"
WEIR = CASES / "heavy-fishing" / "weir-and-harvest.toml"


def fitted(path, **overrides):
    found = escgoal.assess(one(path, **overrides))
    assert found.converged
    return found


def holds(estimate, truth):
    return estimate.quantiles["2.5"] < truth < estimate.quantiles["97.5"]


def log_width(estimate):
    return np.log(estimate.high / estimate.low)


def test_an_uncounted_escapement_is_not_sent_to_zero():
    found = fitted(WEIR, escapement__omit=[2016, 2017]).history.escapement
    assert holds(found[2016], 87_716) and holds(found[2017], 123_704)
    assert max(log_width(found[2016]), log_width(found[2017])) < 1


def test_the_last_years_are_estimated_from_their_harvests(run, tmp_path):
    found = fitted(WEIR, escapement__omit=[2018, 2019])
    assert holds(found.history.escapement[2019], 103_741)
    assert one(WEIR, escapement__omit=list(range(2012, 2020))).model_years[-1] == 2014
    run("report", "--review", WEIR, "--set", "escapement.omit=[2018,2019]", "--out", tmp_path, "--format", "html")
    assert "There is no usable count in 2018–2019" in words(page_of(tmp_path / "report-review.html"))


def test_a_stated_prior_on_yearly_rates_is_obeyed():
    found = fitted(WEIR, escapement__omit=[2017], priors__harvest_rate={"a": 7000, "b": 3000})
    assert found.history.harvest_rate[2017].median == approx(0.7, abs=0.01)
    assert "rate_sigma_1" not in found.parameters


@pytest.mark.parametrize("later", [(0.02, 0.1), (0, 0)], ids=["shifts", "closes"])
def test_uncounted_years_are_right_on_both_sides_of_a_change_in_the_fishery(tmp_path, later):
    rng = np.random.default_rng(4)
    simulated = situations.weir(tmp_path, rng, rates=situations.HEAVY, later=(10, later), missed=(8, -6, -2))
    found = fitted(simulated.path).history.escapement
    errors = [np.log(found[year].median / fish) for year, fish in simulated.uncounted.items()]
    assert np.abs(errors).max() < np.log(2.2)
    assert np.abs(errors).mean() < 0.35


def test_the_shared_rates_prior_equals_a_sum_over_every_partition():
    from numpyro import handlers
    from numpyro.infer.util import log_density

    from escgoal.analyses.bayes.rates import SharedRates

    fished = np.array([True, True, False, True, True, True, True, False])
    prior = SharedRates.of(*(priors.Belief("uniform", lower=lower, upper=1) for lower in (0, -1)), fished)
    at_the_middle = {"rate_sigma_1 free": 0.0, "catch_steadiness_1 free": 0.0}

    def ours(logits):
        rates = np.log(expit(logits)), np.log(expit(-logits))
        model = handlers.substitute(lambda: prior(1, *rates, np.arange(8.0)), at_the_middle)
        return float(log_density(model, (), {}, {})[0])

    def enumerated(logits):
        terms = []
        for shifts in itertools.product([0, 1], repeat=5):
            period = np.cumsum([0, *shifts])
            covariance = 0.5**2 * np.eye(6) + priors.RATE_LEVEL_SD**2 * (period[:, None] == period)
            normal = stats.multivariate_normal(np.full(6, priors.RATE_LEVEL_MEAN), covariance)
            terms.append(normal.logpdf(logits[fished]) + stats.bernoulli(priors.RATE_SHIFT_CHANCE).logpmf(shifts).sum())
        return logsumexp(terms)

    steady, shifted = np.array([[0.9, 1.2, 7, 0.7, 1.1, 0.8, 1.4, 7], [0.9, 1.2, -7, 0.7, -2.5, -1.9, -2.2, 0]])
    assert ours(shifted) - ours(steady) == approx(enumerated(shifted) - enumerated(steady), abs=1e-9)


def test_a_blank_inside_a_closure_is_closed_and_said(write):
    catches = {2003: 0, 2004: "", 2005: 0, 2007: "", 2010: 0, 2011: 0, 2012: ""}
    rows = "".join(f"{year},{900 + year % 7},0.1,{catches.get(year, 500)},5,5\n" for year in range(2000, 2013))
    stock = one(write("s.csv", "year,escapement,escapement_cv,harvest,age4,age5\n" + rows))
    assert closed_years(stock, stock.fisheries[0])[1] == {2004, 2012}
    said = {each.kind: each.years for each in adjustments(stock)}
    assert (said["closed"], said["unrecorded"]) == ([2004, 2012], [2007])


def test_a_run_with_a_cv_does_not_displace_the_weir():
    found = fitted(CASES / "heavy-fishing" / "weir-and-run.toml")
    assert len(without_repeats(found.stock).escapement.values) == 35
    assert found.parameters["S_msy"].median == approx(fitted(WEIR).parameters["S_msy"].median, rel=0.05)


def test_run_and_harvest_alone_give_a_wide_interval_that_holds_the_truth():
    found = fitted(CASES / "heavy-fishing" / "run-and-harvest.toml")
    assert holds(found.parameters["S_msy"], 73_923)
    assert log_width(found.parameters["S_msy"]) > log_width(fitted(WEIR).parameters["S_msy"])
    assert min(each.low for each in found.history.escapement.values()) > 5_000


def test_a_redundant_run_leaves_the_answer_alone_and_is_said(run, tmp_path):
    redundant = 'run={column="run", cv=0.1}'
    with_run = fitted(WEIR, run={"column": "run", "cv": 0.1})
    assert with_run.parameters["S_msy"].median == approx(fitted(WEIR).parameters["S_msy"].median, rel=0.02)
    assert "The run in 1985-2019 is the escapement plus the harvest" in run("check", WEIR, "--set", redundant).out
    run("report", WEIR, "--set", redundant, "--out", tmp_path, "--format", "html")
    report = words(page_of(tmp_path / "report.html"))
    assert "The run in 1985–2019 is the escapement plus the harvest" in report
    assert "No error is given for the escapement in 1985–2019, so a CV of 0.10 is assumed." in report


def test_a_redundant_runs_cv_does_not_change_the_kind_of_model():
    assert one(WEIR, model=None).kind == one(WEIR, model=None, run={"column": "run", "cv": 0.1}).kind


def test_a_run_that_was_measured_apart_is_kept(write):
    rng = np.random.default_rng(0)
    rows = "".join(f"{2000 + t},1000,100,{1100 * rng.lognormal(0, 0.1):.0f},0.1,5,5\n" for t in range(20))
    stock = one(write("s.csv", "year,escapement,harvest,run,run_cv,age4,age5\n" + rows))
    assert min(stock.run.values.values()) < 1000
    assert (len(without_repeats(stock).run.values), stock.kind) == (20, "state-space")


@pytest.mark.long
def test_data_with_no_scale_leave_detectability_at_its_prior():
    found = fitted(CASES / "index-only-fork" / "direct.toml")
    prior = stats.lognorm(np.sqrt(np.log(1.25)), scale=0.3)
    share = found.parameters["detectability_1"]
    assert (share.low, share.median, share.high) == approx(prior.ppf([0.05, 0.5, 0.95]), rel=0.06)
    assert [each.kind for each in found.cautions] == ["assumed scale"]


@pytest.mark.long
def test_a_reconstructions_shared_error_reaches_the_curve():
    river, direct = (
        fitted(CASES / "index-only-fork" / name).parameters["S_msy"] for name in ("river.toml", "direct.toml")
    )
    assert log_width(river) == approx(log_width(direct), rel=0.12)
    assert river.low < 6_188 < river.high


@pytest.mark.long
def test_effort_in_any_units_gives_one_answer():
    days, index = (fitted(CASES / "effort-units" / name).parameters for name in ("days.toml", "index.toml"))
    assert index["S_msy"].median == approx(days["S_msy"].median, rel=0.02)
    assert index["rate_mean_1"].median / days["rate_mean_1"].median == approx(1357 / 0.8064, rel=0.02)


def test_pairs_with_a_stated_cv_are_fitted_with_that_error(tmp_path):
    """Against maximum likelihood, with each brood's true spawners integrated out on a grid."""
    truth, rng = simulate.Truth(1.6, 1e-4, 0.35, 0), np.random.default_rng(1)
    path = simulate.brood_table(tmp_path / "s.csv", simulate.population(truth, 290, rng), rng, cv=0.4)
    found = fitted(path, escapement__cv=0.4, recruits__cv=0.2, model__errors="independent")
    counts, returns = np.log([(brood.spawners, brood.recruits) for brood in found.stock.pairs]).T[..., None]
    true = np.linspace(6, 12, 300)

    def deviance(guess):
        ln_alpha, beta, sigma, mean, spread = guess
        expected = true + ln_alpha - beta * np.exp(true) / 1e4
        density = stats.norm.logpdf(true, mean, spread) + stats.norm.logpdf(counts, true, np.log(1.16) ** 0.5)
        density += stats.norm.logpdf(returns, expected, np.sqrt(sigma**2 + np.log(1.04)))
        return -logsumexp(density, axis=1).sum()

    best = minimize(deviance, [1.5, 1, 0.4, 9, 0.5], bounds=[(0.05, 20)] * 5).x
    for name, value in zip(("ln_alpha", "beta", "sigma"), best * [1, 1e-4, 1, 1, 1], strict=False):
        assert found.parameters[name].median == approx(value, abs=0.3 * found.fit.posterior[name].std()), name
    assert all(each.quantiles for each in found.history.spawners.values())
