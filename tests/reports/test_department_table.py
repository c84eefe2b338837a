"""The summary table as the department prints it, with its two header rows and its two-row stocks."""

import pytest

import escgoal
from escgoal.analyses.goals.update import annual_update
from escgoal.analyses.review.changes import steps
from escgoal.analyses.review.review import needs_analysis
from escgoal.spec.settings import Status
from studies.pages import EXAMPLES
from tests.helpers import page_of, words

TABLE = """\
,Assessment,Goal,Escapement,Year,Escapement,,,Escapement goal
System,method,type,goal,established,2014,2015,2016,recommendation
CHINOOK SALMON,,,,,,,,
Alder River,Aerial survey,BEG,150–300,2012,217,166,135,{old}
,Expanded survey,BEG,"500–1,400",2018,840,642,522,"Change to BEG 500–1,400"
CHUM SALMON,,,,,,,,
Birch Inlet,Aerial survey,LB SEG,"119,000",2012,"93,000","166,000","66,000","Change to LB SEG 107,000"
"""


def test_a_year_over_established_does_not_make_it_a_yearly_table(write):
    _, birch = escgoal.load(write("area.csv", TABLE.format(old="")))
    assert birch.escapement.values == {2014: 93_000, 2015: 166_000, 2016: 66_000}
    assert (birch.goals.current.lower, birch.goals.current.since) == (119_000, 2012)


@pytest.mark.parametrize("old", ["", "Eliminate"])
def test_a_goal_in_new_units_replaces_the_one_above_it(write, run, tmp_path, old):
    result = run("memo", write("area.csv", TABLE.format(old=old)), "--out", tmp_path, "--format", "html")
    assert (result.status, result.errors.count("Warning"), "[findings.no-reason]" in result.errors) == (0, 1, True)
    memo = words(page_of(tmp_path / "memo.html"))
    assert "for Alder River Chinook salmon from a BEG of 150–300" in memo and "to a BEG of 500–1,400" in memo


def test_the_example_review_has_the_published_goals_findings_and_tallies():
    stocks = escgoal.load(EXAMPLES / "prince-william-sound")
    counts = annual_update(stocks, None, Status()).counts()
    assert (len(stocks), sum(bool(steps(stock)) for stock in stocks)) == (29, 5)
    assert (counts.below, counts.within, counts.above, counts.unjudged) == (8, 12, 0, 1)
    assert [stock.system for stock in stocks if needs_analysis(stock)] == ["Bering River", "Coghill Lake"]
