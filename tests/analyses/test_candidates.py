"""A rule's candidate is one that a biometrician would sign, or it says why not."""

from pathlib import Path

import pytest
from pytest import approx

import escgoal
from escgoal.analyses.goals import rules
from studies import simulate
from studies.pages import ROOT
from tests.helpers import one, page_of, results_in, simulated_pairs, words

CASES = Path(__file__).parent / "cases"
UNIDENTIFIED = CASES / "candidate-unidentified"


def memo(run, folder, *arguments):
    result = run("memo", *arguments, "--out", folder, "--format", "html")
    assert result.status == 0, result.errors
    return words(page_of(folder / "memo.html")), result.errors


def test_an_unidentified_optimum_gives_no_candidate_and_says_why(run, tmp_path):
    text, said = memo(run, tmp_path, UNIDENTIFIED)
    (found,) = results_in(tmp_path).values()
    assert (found["recommendation"]["goal"], found["recommendation"]["why_none"]) == (None, "poorly determined")
    assert not found["support"]["supports_beg"]
    assert "not a biological escapement goal (BEG): SMSY is poorly determined" in text
    assert "too uncertain to set a goal by" in text and "rule.name" in said


def test_a_named_rule_still_gives_one_but_not_a_beg():
    assert escgoal.assess(one(UNIDENTIFIED, rule__name="eggers")).recommended.goal.type == "SEG"


def test_released_templates_give_the_new_reason_too(run, tmp_path):
    text, _ = memo(run, tmp_path, UNIDENTIFIED, "--templates", ROOT / "tests/stored/released-templates")
    assert "(BEG): SMSY is poorly determined" in text and "BEG): ." not in text


def test_a_users_cautions_keep_their_words_and_gain_the_later_ones(run, write, tmp_path):
    notes = '{% macro caution_said(each) %}{{ "Too few." if each.kind == "few broods" }}{% endmacro %}'
    own = ("--templates", write("own/model-notes.html", notes).parent, "--set", "model.years=[2010,2019]")
    text, _ = memo(run, tmp_path / "out", CASES / "partial-last-brood", *own)
    assert "Too few. The older fish of the 2019 brood may not have returned yet." in text


def test_a_well_determined_range_that_collapses_gives_way_to_eggers(tmp_path):
    found = escgoal.assess(one(simulated_pairs(tmp_path / "s.csv"), rule={"msy_share": 0.999, "risk": 0.3}))
    assert found.candidates[0] == rules.Candidate("overfishing-risk")
    best = found.parameters["S_msy"].median
    assert found.recommended.rule == "eggers"
    assert found.recommended.goal.bounds == approx((0.8 * best, 1.6 * best), rel=0.06)


def test_a_sound_candidate_has_no_caution(tmp_path):
    found = escgoal.assess(one(simulated_pairs(tmp_path / "s.csv")))
    assert (found.recommended.goal.type, found.candidate_cautions) == ("BEG", [])


def test_a_lower_bound_above_the_optimum_and_the_counts_is_queried(run, tmp_path):
    table = simulated_pairs(tmp_path / "s.csv", simulate.Truth(), rates=(0.6, 0.8))
    text, said = memo(run, tmp_path, table, "--set", "rule={name='threshold', threshold_risk=0.001, msy_share=0.99}")
    (found,) = results_in(tmp_path).values()
    lower, counts = found["recommendation"]["goal"]["lower"], one(table).escapement.values.values()
    assert [(each["kind"], each["value"]) for each in found["candidate_cautions"]] == [
        ("above optimum", lower),
        ("above counts", sum(count < lower for count in counts)),
    ]
    for where in (text, said):
        assert "the escapement that is estimated to give the greatest yield" in where and "30 past counts" in where


def test_rounding_well_past_the_rules_risk_is_queried(tmp_path):
    table = simulated_pairs(tmp_path / "s.csv")
    exact = escgoal.assess(one(table)).candidates[0].exact[0]
    found = escgoal.assess(one(table, rule__round_to=round(0.7 * exact)))
    (caution,) = found.candidate_cautions
    risk = found.chances["spawners"][found.recommended.goal.lower].overfishing[80]
    assert (caution.kind, caution.value, caution.limit) == ("rounding", approx(risk), 0.1)


@pytest.mark.parametrize(
    ("file", "where"),
    [("BBay_Brood_Tables_2025.csv", {"Stock": "Kvichak"}), ("AK-WCoast-Salmon-SR.csv", {"stock": "Kvichak"})],
)
def test_kvichak_gets_no_beg(field_files, file, where):
    found = escgoal.assess(one(field_files / file, where=where))
    assert (found.support.supports_beg, found.recommended.goal) == (False, None)
