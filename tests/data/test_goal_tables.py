"""Goals, notes and findings as the department's tables give them."""

import pytest

from escgoal.data.cells.opening import read_grids
from escgoal.data.columns.goal_words import goal_in_words
from escgoal.data.load import load_stocks
from escgoal.data.plain import plain_sheet, plain_table
from escgoal.spec.cures import Cures
from escgoal.spec.keys import Source
from escgoal.stock.annotations import Note
from tests.data.helpers import goals, only

SUMMARY = """\
Table 2.–Goals and escapements a
System,Assessment method,Goal type,Goal,Year established,Escapement,,,,Escapement goal recommendation
,,,,,2016,2017,2018,2019 b,
CHINOOK SALMON c
Alder River,Weir,BEG,"2,100–3,100",2009,"1,800 d",NS,"3,400","2,900",Eliminate
,,OEG,"2,500–4,000",2012,,,,,No change
Birch Creek,Aerial survey,SEG,200–400,2003,310,,,,
Birch Creek,Weir,SEG,"1,000–2,000",2017,"1,200","1,500",NC,"1,700","Change to SEG 900-1,800"
SOCKEYE SALMON
Cedar Lake e,Sonar,LB SEG,"107,000 f",2014,1.2 million,"98,000 P","120,000",NA d,No change
Cedar Lake,Sonar,Inriver,"120,000–200,000",2014,"1,300,000","108,000","140,000",NA,
Dry Lake,Foot survey,SEG,50–100,2014,NS,NS,NS,NS,Eliminate
PINK SALMON
Fir Creek (odd years),Foot survey,SEG,"1,000–5,000",2011,,"3,000",,900,No change
Fir Creek (even years),Foot survey,SEG,"2,000–6,000",2011,"2,500",,"3,500",,No change
Note: NS = no survey.
a Through October.
b Preliminary data.
c Large fish only.
d The weir was out for five days.
e Includes hatchery fish.
f Set in regulation.
"""
COUNTS = "stock,year,escapement\nAlder Creek,2001,900\nAlder Creek,2002,1100\nAlder Creek,2003,1000\n"


@pytest.fixture
def stocks(read):
    loaded = read(SUMMARY)
    assert (loaded.problems, len(loaded.warnings)) == ([], 1)
    return {stock.name: stock for stock in loaded.stocks}


def test_stocks_come_in_the_tables_order(stocks):
    assert [(stock.system, stock.species, stock.line) for stock in stocks.values()] == [
        ("Alder River", "chinook", None),
        ("Birch Creek", "chinook", None),
        ("Cedar Lake", "sockeye", None),
        ("Dry Lake", "sockeye", None),
        ("Fir Creek", "pink", "odd"),
        ("Fir Creek", "pink", "even"),
    ]


def test_an_oeg_row_joins_its_beg_and_leaves_it_the_finding(stocks):
    stock = stocks["Alder River"]
    assert goals(stock) == [("BEG", 2100, 3100), ("OEG", 2500, 4000)]
    assert stock.annotations.entries["finding"].text == "Eliminate"


@pytest.mark.parametrize(("name", "judged"), [("Birch Creek", [310, 1200]), ("Cedar Lake", [1_200_000, 1_300_000])])
def test_each_rows_goal_is_judged_on_its_own_counts(stocks, name, judged):
    stock = stocks[name]
    assert [stock.counts(goal.units).values[2016] for goal in stock.goals.goals] == judged
    assert stock.counts("spawners").values == stock.escapement.values


def test_notes_are_kept_with_their_text(stocks):
    alder, cedar = stocks["Alder River"].annotations, stocks["Cedar Lake"].annotations
    weir, late = Note("d", "The weir was out for five days."), Note("b", "Preliminary data.")
    assert alder.on_table == (Note("", "NS = no survey."), Note("a", "Through October."))
    assert (alder.on_species, alder.on_years) == ((Note("c", "Large fish only."),), {2016: (weir,), 2019: (late,)})
    assert (cedar.on_stock[0].text, cedar.on_goal[0].text) == ("Includes hatchery fish.", "Set in regulation.")
    assert cedar.on_years == {2017: (Note("P", "Preliminary."),), 2019: (late, weir)}
    assert (alder.reasons, cedar.reasons) == ({2017: "NS"}, {2019: "NA"})


def test_a_stock_with_no_counts_keeps_its_goal_and_years(stocks):
    stock = stocks["Dry Lake"]
    assert (stock.has_counts, goals(stock), stock.judged_years) == (False, [("SEG", 50, 100)], [2016, 2017, 2018, 2019])


def test_a_letter_is_part_of_a_name_unless_the_table_has_that_note(read):
    assert only(read("Stock,2001,2002\nSite b,1,2\n")).name == "Site b"


def test_recommended_columns_are_a_finding_and_not_the_goal(read):
    text = ",Current,,,Recommended,,,,\nSystem,Type,Lower,Upper,Type,Lower,Upper,2018,2019\n"
    stock = only(read(text + "Alder,SEG,10,20,BEG,15,30,12,14\n"))
    assert (goals(stock), stock.annotations.entries["finding"].text) == ([("SEG", 10, 20)], "Change to BEG 15-30")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("21,000-31,000", (None, 21_000, 31_000)),
        ("LB SEG 107,000", ("SEG", 107_000, None)),
        ("≥ 800 fish", (None, 800, None)),
        ("1.5 to 2 million", (None, 1_500_000, 2_000_000)),
        ("500,000–1.2 million (OEG)", ("OEG", 500_000, 1_200_000)),
        ("inriver 15-30k", ("inriver", 15_000, 30_000)),
        ("up to 500", None),
        ("-500", None),
        ("1,000 or fewer", None),
        ("1,000; 2,000", None),
    ],
)
def test_goals_in_words(text, expected):
    found = goal_in_words(text)
    assert (found and found[:3]) == expected


@pytest.mark.parametrize("kind", ["inriver", "In-river", "IRG", "inriver run goal"])
def test_an_inriver_goal(read, kind):
    assert goals(only(read(COUNTS, goals=f"stock,type,lower\nAlder Creek,{kind},900\n"))) == [("inriver", 900, None)]


def test_a_goal_with_no_escapements_is_a_stock_with_no_counts(read):
    loaded = read(COUNTS, goals="stock,type,lower\nAlder Creek,SEG,900\nHalibut Slough,SEG,50\n")
    assert [(s.name, s.has_counts, goals(s)) for s in loaded.stocks][1] == (
        "Halibut Slough",
        False,
        [("SEG", 50, None)],
    )
    assert (loaded.problems, len(loaded.warnings)) == ([], 1)


def test_a_goal_given_again_each_year_is_one_goal(read):
    table = "year,type,lower,upper\n2000,,,\n2001,SEG,800,1500\n2002,SEG,800,1500\n2003,BEG,900,1200\n2004,,,\n"
    history = only(read(COUNTS, goals=table)).goals.goals
    assert [(goal.lower, goal.since, goal.until) for goal in history] == [(800, 2001, None), (900, 2003, 2003)]


def test_a_plain_table(write):
    text = 'Findings\n,Recommended,\nSystem,Type,Lower\nCOHO SALMON\nAlder Creek a,SEG,"1,200"\na New weir.\n'
    (grid,) = read_grids(write("findings.csv", text), Source(), Cures())
    table = plain_table(plain_sheet(grid, Source(), Cures()))
    ((name, kind, lower),) = (row.cells for row in table.rows)
    assert (table.headers, table.rows[0].species) == (("System", "Recommended Type", "Recommended Lower"), "coho")
    assert (name.text, name.notes, kind.number, lower.number) == ("Alder Creek", (Note("a", "New weir."),), None, 1200)


def test_check_says_what_a_table_of_findings_is(write, run):
    result = run("check", write("s.csv", COUNTS), write("f.csv", "System,Recommendation\nAlder Creek,No change\n"))
    assert (result.status, "f.csv: a table of findings, in 1 row" in result.out) == (0, True)


def test_a_stock_file_with_only_a_goal(write):
    loaded = load_stocks([write("stock.toml", 'name = "Alder"\n[[goal]]\ntype = "SEG"\nlower = 50\nsince = 2015')])
    assert ([(stock.has_counts, stock.judged_years) for stock in loaded.stocks], loaded.problems) == (
        [(False, [2015])],
        [],
    )


def test_a_note_that_mentions_a_million_says_nothing_of_the_units(read):
    table = "stock,type,lower\nAlder Creek,SEG,900 a\na It was 1 million before 1990.\n"
    assert goals(only(read(COUNTS, goals=table))) == [("SEG", 900, None)]
