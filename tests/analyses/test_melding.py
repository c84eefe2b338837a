import numpy as np
from pytest import approx

from escgoal.analyses.model.reconstructed_runs import without_run_prior


def shrunken_draws(counts, count_sd, run_sd, rng, draws=40_000):
    """The exact posterior of log runs that are normal about an unknown mean, from counts with known error."""
    years = len(counts)
    covariance = np.linalg.inv(np.diag(count_sd**-2.0) + (np.eye(years) - 1 / years) / run_sd**2)
    return np.exp(rng.multivariate_normal(covariance @ (counts / count_sd**2), covariance, draws))


def test_the_counts_and_their_errors_come_back_from_a_shrunken_posterior():
    rng, count_sd = np.random.default_rng(1), np.full(30, 0.4)
    departures = rng.normal(size=30)
    counts = 9 + (departures - departures.mean()) / departures.std(ddof=1) * np.hypot(0.5, 0.4)
    run = shrunken_draws(counts, count_sd, 0.5, rng)

    found = without_run_prior(run, np.zeros_like(run))

    assert np.abs(np.log(run).mean(axis=0) - counts).max() > 0.4
    assert found.mean == approx(counts, abs=0.04)
    assert np.sqrt(np.diag(np.linalg.inv(found.whitening.T @ found.whitening))) == approx(count_sd, abs=0.02)


def test_a_year_without_a_count_says_little_and_stays_finite():
    rng, count_sd = np.random.default_rng(2), np.r_[100.0, np.full(29, 0.1)]
    run = shrunken_draws(rng.normal(9, 0.5, 30), count_sd, 0.5, rng)

    found = without_run_prior(run, rng.beta(30, 70, run.shape))

    assert np.isfinite(found.mean).all()
    assert 1 < np.sqrt(np.linalg.inv(found.whitening.T @ found.whitening)[0, 0]) < 1.5
