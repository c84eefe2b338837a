"""R-hat and effective sample sizes, against ArviZ."""

import numpy as np
from arviz_stats.base import array_stats
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter

from escgoal.analyses.diagnostics.mixing import mixing_of


@given(
    seed=st.integers(0, 1000),
    chains=st.integers(2, 5),
    length=st.sampled_from([8, 21, 100, 501]),
    correlation=st.sampled_from([-0.8, 0, 0.5, 0.99]),
    apart=st.sampled_from([0, 0.3, 5]),
    decimals=st.sampled_from([0, 12]),
)
def test_they_are_arvizs(seed, chains, length, correlation, apart, decimals):
    noise = np.random.default_rng(seed).standard_t(3, (chains, length))
    draws = (lfilter([1], [1, -correlation], noise) + apart * np.arange(chains)[:, None]).round(decimals)
    found = mixing_of(draws)
    with np.errstate(all="ignore"):
        assert found.rhat == approx(array_stats.rhat(draws, method="rank"), rel=1e-9)
    assert found.ess == approx(array_stats.ess(draws, method="bulk"), rel=1e-9)
    assert found.tail_ess == approx(array_stats.ess(draws, method="tail", prob=(0.05, 0.95)), rel=1e-9)
