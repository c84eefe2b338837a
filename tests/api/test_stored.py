"""What users stored with an earlier version still opens."""

import json
import runpy
import shutil
from pathlib import Path

import pytest
from pytest import approx

import escgoal
from tests.helpers import page_of, words

every_version = pytest.mark.parametrize(
    "folder", sorted((Path(__file__).parents[1] / "stored").glob("format-*")), ids=lambda path: path.name
)


@every_version
def test_stored_scripts_run_with_their_settings(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    runpy.run_path("script.py")
    assert "FROM: Research staff" in words(page_of(Path("out/memo.html")))


@every_version
def test_stored_stock_files_and_results_open(folder):
    stored = json.loads((folder / "results/results.json").read_bytes())
    (stock,) = escgoal.load(folder, overrides={"previous.results": "results", "model.years": [1990, 2019]})
    review = escgoal.assess(stock).since_review
    assert stock.name == stored["stock"]
    assert review.shifts["S_msy"].old.median == approx(stored["parameters"]["S_msy"]["median"], rel=1e-5)
    assert review.new_years[0] == 2015


def test_a_stored_review_opens_with_its_answers_findings_and_last_edition(tmp_path):
    review = shutil.copytree(Path(__file__).parents[1] / "stored/review-0.3.0", tmp_path / "review")
    assert escgoal.verify(review / "report-review.pdf").agrees
    table = review / "goals.csv"
    table.write_text(table.read_text(encoding="utf-8").replace("1518", "1618"), encoding="utf-8")
    outcome = escgoal.build(review, formats=["html"])
    assert (outcome.problems, ["1,518" in change for change in outcome.changes]) == ([], [True])
    memo = words(page_of(review / "escgoal-out/memo.html"))
    assert "The creek is no longer surveyed." in memo and "2,507" in memo
