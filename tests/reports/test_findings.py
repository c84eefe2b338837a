"""Findings in words and in tables, and what they do to a goal."""

import pytest

from escgoal import InputError
from escgoal.analyses.review.changes import steps
from tests.reports.areas import area_table, reviewed

RANGE, LOWER_BOUND = "Alder Creek", "Birch River"


@pytest.mark.parametrize(
    ("row", "words", "goal", "action"),
    [
        (RANGE, "No change", ("SEG", 1000, 2000), []),
        (RANGE, "Change to SEG 1,000–2,000", ("SEG", 1000, 2000), []),
        (RANGE, "Eliminate", None, ["eliminate"]),
        (RANGE, "Change to LB SEG 107,000", ("SEG", 107_000, None), ["drop upper", "raise lower"]),
        (RANGE, "Change to lower-bound SEG", ("SEG", 1000, None), ["drop upper"]),
        (RANGE, "Change to BEG", ("BEG", 1000, 2000), ["change type"]),
        (RANGE, "Change to 800 to 1,500 fish", ("SEG", 800, 1500), ["lower both"]),
        (RANGE, "change to BEG 1.5-2 million", ("BEG", 1.5e6, 2e6), ["raise both", "change type"]),
        (RANGE, "Change to 700,000-1.2 million", ("SEG", 7e5, 1.2e6), ["raise both"]),
        (RANGE, "Lower the upper bound to 1,800.", ("SEG", 1000, 1800), ["lower upper"]),
        (
            RANGE,
            "Lower lower bound to 900; raise upper bound to 2500",
            ("SEG", 900, 2500),
            ["lower lower", "raise upper"],
        ),
        (RANGE, "Expand to total escapement, SEG 1,000-2,000", ("SEG", 1000, 2000), ["change units"]),
        (RANGE, "Expand to total escapement", None, ["change units"]),
        (LOWER_BOUND, "Establish SEG 400-900", ("SEG", 400, 900), ["add upper", "lower lower"]),
        (LOWER_BOUND, "Change to SEG 600", ("SEG", 600, None), ["raise lower"]),
    ],
)
def test_the_departments_words_give_the_goal_and_the_action(write, row, words, goal, action):
    stocks, _ = reviewed(write("area.csv", area_table({row: words})))
    stock = stocks[f"{row} coho"]
    assert (stock.finding and (stock.finding.type, stock.finding.lower, stock.finding.upper)) == goal
    assert steps(stock) == action


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("No change to the lower bound", '"no" in "No change to the lower bound" is not understood'),
        ("Change to SEG 1,000-2,000 in 2027", '"2027" in'),
        ("Change to SEG 1.500,5", "is not understood"),
        ("Under review", "is not understood"),
        ("Change", "bounds are not given"),
        ("Lower the upper bound", "the new upper bound is not given"),
        ("Raise the upper bound to 1,500", "one way, and the numbers (2,000 to 1,500) the other"),
        ("Change to SEG 1,200", 'Give both, or write "LB"'),
        ("Change to LB SEG 1,200-3,000", "a lower-bound goal has no upper bound"),
        ("Change to SEG 3,000-2,000", "is over the upper"),
    ],
)
def test_words_that_are_not_wholly_understood_are_refused_with_their_cell(write, words, message):
    with pytest.raises(InputError) as raised:
        reviewed(write("area.csv", area_table({RANGE: words, LOWER_BOUND: "No change"})))
    assert message in str(raised.value)
    assert "area.csv, row 3" in str(raised.value)


def test_a_change_to_the_goal_already_in_force_is_a_warning(write):
    _, warnings = reviewed(write("area.csv", area_table({RANGE: "Change to SEG 1,000-2,000"})))
    assert any("is already SEG 1,000-2,000, so it is reported as unchanged" in warning for warning in warnings)


@pytest.mark.parametrize("words", ["Expand to total escapement", "Change to BEG 500-1,400"])
def test_a_second_row_that_has_yet_to_take_effect_is_the_finding(write, words):
    table = (
        "System,Species,Method,Type,Goal,Year established,2014,2015,2016,Recommendation\n"
        f'Elm River,Chinook,Survey,BEG,150-300,2012,217,166,135,"{words}"\n'
        "Elm River,Chinook,Expanded,BEG,500-1400,2018,840,642,522,\nOak River,coho,Weir,SEG,5-9,2012,6,7,8,\n"
    )
    elm = reviewed(write("area.csv", table))[0]["Elm River chinook"]
    assert (elm.goals.current.bounds, elm.finding.bounds, steps(elm)) == ((150, 300), (500, 1400), ["change units"])


def test_once_a_finding_is_given_every_other_goal_is_unchanged(write):
    table = write("area.csv", area_table())
    assert [stock.finding for stock in reviewed(table)[0].values()] == [None] * 6
    stocks, _ = reviewed(table, write("f.csv", "System,Species,Action\nBirch R.,silver,Eliminate\n"))
    assert [name for name, stock in stocks.items() if stock.finding != stock.goals.current] == ["Birch River coho"]


@pytest.mark.parametrize(
    "table",
    [
        "System,Species,Recommended type,Recommended lower,Recommended upper\nAlder Creek,sockeye,SEG,7000,15000",
        'Stock,Current goal,Proposed goal,Action\nAlder Creek sockeye,"8,000-16,000","SEG 7,000-15,000",Shift it down',
        "System,Finding\nSOCKEYE SALMON,\nAlder Creek,Change to SEG 7000-15000",
    ],
)
@pytest.mark.parametrize("by_option", [False, True])
def test_a_table_of_findings_is_known_among_the_paths_or_by_option(write, table, by_option):
    area, findings = write("area.csv", area_table()), write("f.csv", table)
    stocks, _ = reviewed(area, findings=findings) if by_option else reviewed(findings, area)
    assert {name: steps(stock) for name, stock in stocks.items() if steps(stock)} == {
        "Alder Creek sockeye": ["lower both", "change type"]
    }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Alder Creek,,Eliminate,,", "could be Alder Creek coho or Alder Creek sockeye. Say which, by its species"),
        ("Cedar Bay,pink,Eliminate,,", "Say which, by its line"),
        ("Birtch River,coho,Eliminate,,", 'no stock of this review is "Birtch River coho". Did you mean "Birch River'),
        ("Birch River,chum,Eliminate,,", "no stock of this review"),
        ("Birch River,coho,Eliminate,,\nBirch River,coho,No change,,", "differs from the one already given"),
        ("Birch River,coho,No change,600,", "says no change, yet"),
        ("Birch River,coho,Eliminate,600,", "eliminated, yet new bounds"),
        ("Birch River,coho,Change to LB SEG 700,600,", "the lower bound is given twice"),
        ("Birch River,coho,,about 600,", "is not a number"),
        ("Birch River,coho,,600,450", "the current goal here is not that of"),
    ],
)
def test_a_finding_that_goes_astray_stops_the_run(write, rows, message):
    findings = write("f.csv", f"System,Species,Action,Recommended lower,Current lower\n{rows}\n")
    with pytest.raises(InputError) as raised:
        reviewed(write("area.csv", area_table()), findings)
    assert message in str(raised.value)
    assert "f.csv, row" in str(raised.value)


def test_a_column_of_findings_that_is_not_used_is_named(write):
    findings = write("f.csv", "System,Species,Action,Remarks\nBirch River,coho,Eliminate,Surveys ended\n")
    _, warnings = reviewed(write("area.csv", area_table()), findings)
    assert any('the column "Remarks" is not used' in warning for warning in warnings)


@pytest.mark.parametrize(
    ("words", "listings"),
    [
        ("Management concern since 2017", [("management", 2017, None)]),
        ("Yield, 2012-2016; conservation 2016", [("yield", 2012, 2016), ("conservation", 2016, None)]),
        ("No", []),
    ],
)
def test_listings_are_read_from_a_column(write, words, listings):
    stocks, _ = reviewed(write("area.csv", area_table({LOWER_BOUND: words}, "Stock of concern")))
    assert [(each.level, each.since, each.until) for each in stocks["Birch River coho"].spec.listing] == listings
    assert stocks["Birch River coho"].finding is None


def test_listings_are_read_from_a_table_of_their_own(write):
    listings = write("l.csv", "System,Species,Level,Listed,Delisted\nBirch River,coho,Yield,March 2014,2020\n")
    stocks, _ = reviewed(write("area.csv", area_table()), listings)
    assert [(each.level, each.since, each.until) for each in stocks["Birch River coho"].spec.listing] == [
        ("yield", 2014, 2020)
    ]


@pytest.mark.parametrize("words", ["Yield, delisted 2019", "Yield 2012-18"])
def test_a_listing_that_is_unclear_is_refused(write, words):
    with pytest.raises(InputError, match="is not understood as a listing"):
        reviewed(write("area.csv", area_table({LOWER_BOUND: words}, "Stock of concern")))


@pytest.mark.parametrize(("column", "words"), [("Action", "Closed the fishery"), ("Concern", "Yes")])
def test_a_column_about_something_else_is_only_a_warning(write, column, words):
    stocks, warnings = reviewed(write("area.csv", area_table({RANGE: words}, column)))
    assert [stock.finding for stock in stocks.values()] == [None] * 6
    assert any(words in warning and "is not understood" in warning for warning in warnings)


def test_a_status_update_goes_without_a_finding_that_is_not_understood(write, run, tmp_path):
    area = write("area.csv", area_table({RANGE: "Change to SEG 1,200", LOWER_BOUND: "No change"}))
    result = run("status", area, "--format", "html", "--out", tmp_path / "out")
    assert (result.status, "there is one bound" in result.errors) == (0, True)
    assert "1,200" not in (tmp_path / "out/status.html").read_text(encoding="utf-8")
