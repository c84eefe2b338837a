"""Judging years, goals from counts, and the annual update."""

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats

import escgoal
from escgoal.analyses.goals import status
from escgoal.analyses.goals.risk import risk_analysis
from escgoal.spec.analyses import Risk
from studies.pages import EXAMPLES
from tests.helpers import COUNTS, one, page_of, results_in, words


def judged(write, goals, text=COUNTS, **overrides):
    tally = status.in_force(one(write("s.csv", text), goal=goals, **overrides))
    return tally.below, tally.within, tally.above, tally.missing


def test_bounds_are_within_and_years_before_the_goal_are_in_no_list(write):
    goal = {"type": "BEG", "lower": 100, "upper": 200, "since": 2001, "until": 2005}
    assert judged(write, [goal]) == ([2005], [2001, 2002, 2003], [2004], [])


def test_each_year_is_judged_by_the_goal_then_in_force(write):
    goals = [{"type": "BEG", "lower": 50, "upper": 100, "since": 2003}, {"type": "SEG", "lower": 110, "since": 2006}]
    assert judged(write, goals) == ([2007], [2005, 2006, 2008, 2009], [2003, 2004], [])


def test_missing_and_incomplete_counts(write):
    text = "year,escapement\n2000,\n2001,>99\n2002,100+\n2003,>500\n2004,50\n2005,NA\n"
    goals = [{"type": "SEG", "lower": 100, "upper": 200}]
    assert judged(write, goals, text) == ([2004], [2002], [2003], [2000, 2001, 2005])
    assert judged(write, goals, text, escapement__incomplete=[2004])[0] == []


def test_a_goal_that_changed_units_is_judged_in_each(write):
    text = "year,escapement,aerial\n2000,900,10\n2001,900,10\n"
    goals = [
        {"type": "SEG", "lower": 50, "units": "aerial", "since": 2000},
        {"type": "SEG", "lower": 500, "since": 2001},
    ]
    assert judged(write, goals, text) == ([2000], [2001], [], [])


def test_an_oeg_stands_beside_the_departments_goal(write):
    goals = [{"type": "BEG", "lower": 100, "since": 2000}, {"type": "OEG", "lower": 130, "since": 2006}]
    stock = one(write("s.csv", COUNTS), goal=goals)
    assert (status.in_force(stock).below, status.beside(stock).below) == ([2000, 2005, 2006, 2007, 2009], [2007])
    assert (stock.goals.current.type, stock.goals.current_oeg.lower) == ("BEG", 130)


def test_odd_and_even_goals(write):
    goals = [{"type": "SEG", "lower": 105, "line": "odd"}, {"type": "SEG", "lower": 130, "line": "even"}]
    stocks = escgoal.load(write("s.csv", COUNTS), overrides={"goal": goals})
    assert [status.in_force(stock).below for stock in stocks] == [[2001, 2005, 2007], [2000, 2006]]


def test_chances_follow_lognormal_error(write):
    stock = one(write("s.csv", COUNTS), goal={"type": "BEG", "lower": 100, "upper": 200}, escapement__cv=0.3)
    error, chances = stats.lognorm(np.sqrt(np.log(1.09)), scale=150), status.in_force(stock).years[2002].chances
    assert (chances.below, chances.above) == approx((error.cdf(100), error.sf(200)))


@pytest.mark.parametrize(
    ("top", "method", "rate", "percents", "older", "advised"),
    [
        (900, "aerial survey", 0.2, (20, 60), (15, 75), True),
        (900, "weir", 0.2, (15, 65), (15, 75), True),
        (800, "aerial survey", 0.2, (5, 65), (15, 85), True),
        (300, "foot survey", 0.2, (5, 65), (15, 100), False),
        (300, "tower", 0.2, (5, 65), (15, 100), True),
        (900, "weir", 0.4, (25, 75), (25, 75), False),
    ],
)
def test_percentile_tiers(write, top, method, rate, percents, older, advised):
    text = "year,escapement\n" + "".join(f"{2000 + i},{n}\n" for i, n in enumerate(np.linspace(100, top, 11)))
    found = escgoal.assess(
        one(write("s.csv", text), escapement__method=method, analysis__percentile={"harvest_rate": rate})
    ).percentile
    assert (found.percents, found.older_percents, found.advised) == (percents, older, advised)
    assert found.range == approx([100 + (top - 100) * p / 100 for p in percents])


def test_goodnews_risks():
    found = escgoal.assess(one(EXAMPLES / "goodnews-chinook")).risk_analysis
    assert (found.mean_log, found.variance, found.autoregressive) == (
        approx(8.003, abs=5e-4),
        approx(0.136, abs=5e-4),
        False,
    )
    (risks,) = found.at_bounds
    assert (risks.threshold, risks.unneeded_action, risks.mistaken_inaction[0]) == approx(
        (3400, 0.101, 0.533), abs=5e-4
    )


def test_serial_correlation_matches_the_bivariate_normal():
    rng, x = np.random.default_rng(1), [0.0]
    for _ in range(299):
        x.append(0.7 * x[-1] + rng.normal(0, 0.3))
    found = risk_analysis(
        dict(enumerate(np.exp(8 + np.array(x)))), 1, Risk(years_in_a_row=2), 1, lambda _: [np.exp(8 + np.mean(x))]
    )
    assert (found.autoregressive, found.correlation) == (True, approx(np.corrcoef(x[1:], x[:-1])[0, 1], abs=0.01))
    assert found.at_bounds[0].unneeded_action == approx(0.25 + np.arcsin(found.correlation) / (2 * np.pi), abs=0.005)


ESCAPEMENTS = """\
Stock,Species,Area,2015,2016,2017,2018,2019,2020
Ash,coho,North,5,5,50,5,5,5
Birch,coho,North,50,50,50,50,50,5
Cedar,chum,South,5,5,50,50,5,500
Elm,chum,South,5,5,5,50,50,
"""
GOALS = """\
Stock,Type,Lower,Upper,Since
Ash,SEG,10,,2000
Birch,BEG,10,100,2000
Cedar,SEG,10,100,2000
Cedar,BEG,20,200,2020
Elm,lower-bound SEG,10,,2000
"""


def test_a_region_from_two_tables(write, run, tmp_path):
    result = run("status", write("e.csv", ESCAPEMENTS), write("g.csv", GOALS), "--out", tmp_path, "--format", "html")
    assert result.status == 0, result.errors
    text = words(page_of(tmp_path / "status.html"))
    assert (
        "Of the 3 escapements that can be judged against a goal in 2020, 2 were below it, none was within it "
        "and 1 was above it" in text
    )
    assert "One stock fell below goal after reaching it on the previous run, and 1 reached it after a miss" in text
    assert "One goal was set, changed or ended" in text
    assert "One stock was below goal in at least 4 of the last 5 years" in text
    book = openpyxl.load_workbook(tmp_path / "status.xlsx")
    assert list(book["By area"].values)[1:] == [("North", 2, 0, 0, 0), ("South", 0, 0, 1, 1)]
    assert [row[2] for row in book["To watch"].values][1:] == ["Ash"]
    assert results_in(tmp_path)["elm"]["status"]["missing"] == [2020]


def test_the_year_and_the_screen_can_be_chosen(write, run, tmp_path):
    run(
        "status",
        write("e.csv", ESCAPEMENTS),
        "--goals",
        write("g.csv", GOALS),
        "--year",
        2019,
        "--screen",
        "3/5",
        "--out",
        tmp_path,
        "--format",
        "html",
    )
    assert {name for name, found in results_in(tmp_path).items() if found["to_watch"]} == {"ash", "cedar", "elm"}


@pytest.mark.parametrize(
    ("row", "status", "message"),
    [
        ("Brich,SEG,1,2,2010", 1, 'row 7: no stock "Brich"'),
        ("Ash,SEG,9,2,2010", 2, "row 7, column Lower: the lower bound is over the upper"),
    ],
)
def test_a_bad_goal_row_is_reported(write, run, tmp_path, row, status, message):
    result = run(
        "status", write("e.csv", ESCAPEMENTS), write("g.csv", GOALS + row), "--out", tmp_path, "--format", "html"
    )
    assert (result.status, message in result.errors) == (status, True)
