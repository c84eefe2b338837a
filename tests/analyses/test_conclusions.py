"""What is concluded from a fit, and from counts."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import escgoal
from escgoal.analyses.goals import risk, rules
from escgoal.spec.analyses import Risk
from tests.helpers import one, page_of, simulated_pairs, words

CASES = Path(__file__).parent / "cases"


def test_a_brood_that_has_barely_returned_does_not_make_a_beg():
    found = escgoal.assess(one(CASES / "unreturned-brood"))
    assert found.history.recruits[2021].median < found.history.spawners[2021].median
    assert (found.support.failed_to_replace, found.recommended.goal.type) == ([], "SEG")


def test_a_range_that_collapses_for_want_of_precision_does_not_give_way_to_eggers():
    found = escgoal.assess(one(CASES / "narrow-goal" / "data.csv"))
    assert found.candidates[0] == rules.Candidate("overfishing-risk")
    assert (found.recommended.goal, found.recommended.why_none) == (None, "poorly determined")


@pytest.mark.parametrize(
    ("exact", "step", "bounds"),
    [
        ((17_507, 18_055), None, (None, None)),
        ((17_507, 20_900), 1, (None, None)),
        ((1_740, 2_180), 1000, (1_700, 2_200)),
    ],
)
def test_a_range_is_rounded_or_meets_no_rule(exact, step, bounds):
    found = rules.candidate("overfishing-risk", exact, step)
    assert (found.lower, found.upper) == bounds


def without_crowding(write, returns):
    rng = np.random.default_rng(0)
    spawners = np.round(1000 * np.exp(rng.uniform(0, 2, 25)))
    rows = [f"{1990 + t},{s:.0f},{s * returns * rng.lognormal(0, 0.15):.0f}\n" for t, s in enumerate(spawners)]
    return write("s.csv", "year,spawners,recruits\n" + "".join(rows))


def test_a_heavily_fished_stock_gets_no_percentile_fallback(write, run, tmp_path):
    table = without_crowding(write, returns=4)
    found = escgoal.assess(one(table))
    assert (found.support.position, found.recommended.goal, found.recommended.why_none) == (
        "above",
        None,
        "heavily fished",
    )
    run("memo", table, "--out", tmp_path, "--format", "html")
    assert "No rule applies" in words(page_of(tmp_path / "memo.html"))
    assert escgoal.assess(one(table, rule__name="percentile")).recommended.rule == "percentile"


def test_a_lightly_fished_stock_still_does(write):
    found = escgoal.assess(one(without_crowding(write, returns=1.4)))
    assert (found.support.position, found.recommended.rule) == ("above", "percentile")


@pytest.mark.parametrize("phi", [0, 0.5])
def test_a_threshold_from_twenty_years_carries_its_stated_risk(monkeypatch, phi):
    monkeypatch.setattr(risk, "_RUNS", 4000)
    rng = np.random.default_rng(0)

    def series(years, count):
        covariance = phi ** np.abs(np.subtract.outer(range(years), range(years)))
        return np.exp(8 + 0.5 * rng.multivariate_normal(np.zeros(years), covariance, count))

    highest_of_three = series(3, 20_000).max(axis=1)
    thresholds = [
        risk.risk_analysis(dict(enumerate(past)), 1, Risk(), 1, lambda _: []).threshold for past in series(20, 400)
    ]
    assert np.mean([np.mean(highest_of_three < bound) for bound in thresholds]) == approx(0.1, abs=0.02)


def test_a_scenario_that_cannot_be_fitted_is_a_marked_row(run, tmp_path):
    scenarios = (
        'scenario=[{name="Too short", model.years=[2018, 2019]}, {name="No room", priors.sigma={lower=-2, upper=-1}}, '
        '{name="Independent", model.errors="independent"}]'
    )
    result = run(
        "report", simulated_pairs(tmp_path / "s.csv"), "--set", scenarios, "--out", tmp_path, "--format", "html"
    )
    assert (result.status, result.errors.count("could not be fitted")) == (0, 2)
    stored = json.loads((tmp_path / "s/results.json").read_bytes())
    assert [each["name"] for each in stored["scenarios"]] == ["", "Independent"]
    assert [each["name"] for each in stored["unfitted_scenarios"]] == ["Too short", "No room"]
    (table,) = page_of(tmp_path / "report.html").xpath("//table[.//*[contains(text(), 'Too short')]]")
    assert [row.xpath("boolean(.//sup)") for row in table.xpath(".//tbody/tr")] == [False, False, True, True]
