"""Reference points and profiles, against numerical searches and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, special, stats

from escgoal.analyses.curves import BevertonHolt, Ricker
from escgoal.analyses.goals import rules
from escgoal.analyses.goals.profiles import Profiler
from escgoal.spec.analyses import Rule

RETURNS = {Ricker: lambda a, b, s: s * np.exp(a - b * s), BevertonHolt: lambda a, b, s: np.exp(a) * s / (1 + b * s)}


@given(st.sampled_from([Ricker, BevertonHolt]), st.floats(0.8, 5), st.floats(1e-8, 0.1), st.sampled_from([1, 0.55]))
def test_reference_points_meet_their_definitions(kind, a, b, share):
    curve = kind.single(a, b, share)

    def surplus(s):
        return RETURNS[kind](a, b, s) - s / share

    best = optimize.minimize_scalar(
        lambda s: -surplus(s), bounds=(0, 20 / b), method="bounded", options={"xatol": 1e-8 / b}
    ).x
    assert curve.S_msy == approx(best, rel=1e-5)
    assert float(curve.MSY) == approx(surplus(best))
    assert curve.U_msy == approx(surplus(best) / RETURNS[kind](a, b, best), rel=1e-5)
    assert surplus(curve.S_eq) == approx(0, abs=1e-6 / b)
    assert RETURNS[kind](a, b, curve.S_gen) == approx(best / share, rel=1e-5)
    assert [surplus(end) for end in curve.yield_range(0.8)] == approx([0.8 * surplus(best)] * 2, rel=1e-5)


def test_s_gen_has_a_closed_form_for_ricker():
    curve = Ricker.single(1.5, 1e-4)
    assert curve.S_gen == approx(-special.lambertw(-1e-4 * curve.S_msy / np.exp(1.5)).real / 1e-4)


@pytest.fixture(scope="module")
def lognormal_beta():
    """With alpha fixed, yield at S depends on beta S alone, so each profile is a difference of normal CDFs."""
    beta = stats.lognorm(0.3, scale=1e-3)
    draws = beta.ppf((np.arange(20_000) + 0.5) / 20_000)
    peak = optimize.minimize_scalar(lambda x: x - x * np.exp(1.5 - x), bounds=(0, 1), method="bounded")
    ends = [
        optimize.brentq(lambda x: x * np.exp(1.5 - x) - x + 0.8 * peak.fun, *span)
        for span in ((0, peak.x), (peak.x, 1.5))
    ]
    return Ricker(np.full(len(draws), 1.5), draws), beta, ends, peak.x


def test_profiles_match_closed_forms(lognormal_beta):
    curve, beta, (low, high), _ = lognormal_beta
    rise, fall = (optimize.brentq(lambda x: x * np.exp(1 - x) - 0.9, *span) for span in ((0, 1), (1, 9)))
    for point in Profiler(curve).at([200, 400, 600, 1000]):
        s = point.escapement
        assert point.optimal_yield[80] == approx(beta.cdf(high / s) - beta.cdf(low / s), abs=1e-3)
        assert point.overfishing[80] == approx(beta.cdf(low / s), abs=1e-3)
        assert point.optimal_recruitment[90] == approx(beta.cdf(fall / s) - beta.cdf(rise / s), abs=1e-3)
        assert point.expected_yield.median == approx(s * np.exp(1.5 - 1e-3 * s) - s, rel=1e-3)


def test_index_units_use_each_draws_own_detectability(lognormal_beta):
    curve, _, _, optimum = lognormal_beta
    # Detectability in step with beta makes every draw's optimum the same count.
    assert Profiler(curve, curve.beta * 500).optimal_yield(0.9, [500 * optimum]) == approx([1])


def test_rules_match_closed_forms(lognormal_beta):
    curve, beta, (low, high), optimum = lognormal_beta
    found = {candidate.rule: candidate.exact for candidate in rules.from_posterior(Profiler(curve), Rule())}
    falling = optimize.brentq(lambda s: beta.cdf(high / s) - beta.cdf(low / s) - 0.5, 600, 3000)
    assert found["overfishing-risk"] == approx((low / beta.ppf(0.1), falling), rel=1e-3)
    assert found["eggers"] == approx((800 * optimum, 1600 * optimum), rel=1e-3)
    assert found["threshold"] == (approx(1000 * optimum, rel=1e-3), None)
    assert Profiler(curve).optimal_yield(0.9, found["profile-range"]) == approx([0.6, 0.6], abs=1e-3)


def test_draws_with_no_surplus_are_kept_and_count_as_overfished():
    curve = Ricker(np.array([-0.5, 1.5, 1.5, 1.5]), np.full(4, 1e-3))
    assert curve.S_msy[0] == curve.MSY[0] == curve.U_msy[0] == curve.S_gen[0] == 0
    (point,) = Profiler(curve).at([curve.S_msy[1]])
    assert (point.optimal_yield[90], point.overfishing[90]) == (0.75, 0.25)


@pytest.mark.parametrize(
    ("exact", "step", "bounds"),
    [
        ((414_262, 828_523), None, (410_000, 830_000)),
        ((163, 388), 25, (175, 400)),
        ((7.4, 12.6), None, (7, 13)),
        ((30, 44), 100, (30, 44)),
    ],
)
def test_rounding_never_closes_a_range(exact, step, bounds):
    found = rules.candidate("eggers", exact, step)
    assert (found.lower, found.upper) == bounds
