import numpy as np
import pytest
from pytest import approx

import escgoal
from escgoal.analyses.model.observed_series import count_sigma_name
from escgoal.analyses.model.priors import river_beliefs
from escgoal.analyses.model.reconstructed_runs import without_run_prior
from studies import joint_fit
from studies.pages import EXAMPLES
from tests.helpers import one

YUKON = EXAMPLES / "yukon-summer-chum"


def prior_precision(years, sd, phi=0.0):
    """Of log runs that are AR(1) about an unknown mean."""
    inverse = np.linalg.inv(sd**2 * phi ** np.abs(np.subtract.outer(range(years), range(years))) + 1e6)
    return (inverse + inverse.T) / 2


def shrunken_draws(counts, count_sd, prior, rng, draws=160_000):
    """The exact posterior of log runs under that prior, from counts with known error."""
    covariance = np.linalg.inv(np.diag(count_sd**-2.0) + prior)
    return np.exp(rng.multivariate_normal(covariance @ (counts / count_sd**2), covariance, draws))


@pytest.mark.parametrize("phi", [0, 0.3])
def test_the_counts_and_their_errors_come_back_from_a_shrunken_posterior(phi):
    rng, count_sd, prior = np.random.default_rng(1), np.full(30, 0.4), prior_precision(30, 0.5, phi)
    departures = rng.normal(size=30)
    counts = 9 + (departures - departures.mean()) / departures.std(ddof=1) * np.hypot(0.5, 0.4)
    run = shrunken_draws(counts, count_sd, prior, rng)

    found = without_run_prior(run, np.zeros_like(run), prior)

    assert np.abs(np.log(run).mean(axis=0) - counts).max() > 0.4
    assert found.mean == approx(counts, abs=0.04)
    assert np.sqrt(np.diag(np.linalg.inv(found.whitening.T @ found.whitening))) == approx(count_sd, abs=0.02)


def test_a_year_without_a_count_says_little_and_stays_finite():
    rng, count_sd = np.random.default_rng(2), np.r_[100.0, np.full(29, 0.1)]
    run = shrunken_draws(rng.normal(9, 0.5, 30), count_sd, prior_precision(30, 0.5), rng)

    found = without_run_prior(run, rng.beta(30, 70, run.shape), prior_precision(30, 0.5))

    assert np.isfinite(found.mean).all()
    assert 1 < np.sqrt(np.linalg.inv(found.whitening.T @ found.whitening)[0, 0]) < 1.5


@pytest.mark.long
def test_a_survey_on_another_fork_hardly_moves_the_stocks_own_optimum():
    own_index = {
        "index": "West Fork survey",
        "detectability": {"median": 0.69, "cv": 0.1},
        "sigma": {"shape": 4, "rate": 1},
    }
    keys = {f"reconstruction.count.West Fork aerial survey.{key}": value for key, value in own_index.items()}
    found = escgoal.assess(one(YUKON, **keys)).parameters["S_msy"]
    assert found.median == approx(escgoal.assess(one(YUKON)).parameters["S_msy"].median, rel=0.06)
    assert (found.low, found.high) == approx((42_000, 168_000), rel=0.15)


@pytest.mark.long
@pytest.mark.parametrize("river", ["A survey alone", "A rough survey, and 15 years of weir counts"])
def test_two_steps_give_the_answer_of_a_joint_fit(river):
    medians, widths = np.transpose([joint_fit.compared(river, number) for number in range(3)])
    assert (np.median(medians), np.median(widths)) == (approx(1, abs=0.08), approx(1, abs=0.2))


def test_a_rivers_counts_share_an_error_by_group_and_a_scale_by_index():
    keys = {"West Fork aerial survey": {"index": "west"}, "East Fork aerial survey": {}}
    grouped = {
        f"reconstruction.count.{name}.{key}": value
        for name, own in keys.items()
        for key, value in (own | {"error_group": "surveys"}).items()
    }
    stock = one(YUKON, **grouped)
    errors = {count.spec.name: count_sigma_name(stock.river, count) for count in stock.river.counts}
    (shared,) = {errors[name] for name in keys}
    assert {shared, "detectability_1", "detectability_2"} <= set(river_beliefs(stock))
