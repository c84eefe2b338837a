"""Files that would give a plausible wrong number: each is read rightly, refused, or warned of."""

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import escgoal
from tests.helpers import one

COUNTS = "".join(f"{2000 + i},{15_000 + i}\n" for i in range(5))
RUNS = "".join(f"{2000 + i},100,50,150\n" for i in range(5))
ESCAPEMENTS = "stock,year,escapement\nOne,2020,10000\nOne,2021,16000\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,escapement\n" + COUNTS + "2005,14.500\n", "row 7, column escapement: 14.500 stands among counts"),
        ("year,escapement,harvest,run\n" + RUNS + "2005,100,50,1500\n", "row 7, column run: the run is 1,500, but"),
        (
            "brood year,spawners,1.2,1.3,return\n" + RUNS.replace(",100", ",9,100") + "2005,9,1000,50,150\n",
            "add up to 1,050",
        ),
        ("One\nyear,escapement\n2000,5\n\nTwo\nyear,escapement\n1990,6\n", "row 6: a second table begins here"),
        ("year,spawners,recruits\n2000,5,9\nyear,recruits,spawners\n2001,9,5\n", "row 3: a second table begins here"),
        ("year,escapment,aerial survey\n2000,50,10\n", '"escapment" and "aerial survey" could each be'),
        ("year,sonar passage,harvest above sonar\n2000,50,10\n", 'may also be in "sonar passage"'),
        ("year,escapement,run,21,32\n2000,5,9,0.5,0.5\n", "may be Gilbert-Rich ages"),
        ("Commercial harvest\nstock,2000,2001,2002\nOne,1,2,3\n", "no column of numbers reads as escapement"),
    ],
)
def test_refused(write, run, text, message):
    result = run("check", write("s.csv", text))
    assert (result.status, message in result.errors) == (2, True), result.errors


@pytest.mark.parametrize(
    ("text", "overrides", "message"),
    [
        ("year,escapement\n" + COUNTS + "2005,15\n", {}, "row 7, column escapement: 15 is far from the usual 15,002"),
        ("year,escapement,comments\n2000,5,partial count\n", {}, 'a note says "partial"'),
        ("year,escapement\n2000,5 a\na Incomplete.\n", {}, 'a note says "Incomplete"'),
        ("year,escapement,goal\n2000,5,4\n", {}, "is not read as a goal"),
        ("stock,year,escapement\nAlder,2000,5\nDistrict total,2000,5\n", {}, "is read as a stock of its own"),
        ("year,escapement\n" + COUNTS, {"goal": {"type": "SEG", "lower": 12}}, "the lower bound of 12 is far from"),
        ("year,escapement\n" + COUNTS, {"escapement.omit": [2030]}, "names 2030, which this table lacks"),
    ],
)
def test_warned_of(write, tmp_path, text, overrides, message):
    outcome = escgoal.status(write("s.csv", text), overrides=overrides, out=tmp_path / "out", formats=["html"])
    assert outcome.exit_status == 0
    assert [message in warning for warning in outcome.warnings] == [True], outcome.warnings


@pytest.mark.parametrize(
    "goals",
    [
        "stock,type,lower (thousands),upper (thousands),since,until\nOne,BEG,15,30,2020,2021\n",
        "stock,type,lower,upper,units,year adopted,year ended\nOne,BEG,15,30,thousands,2020,2021\n",
        'stock,goal type,goal range,since,until\nOne,BEG,"15,000–30,000",2020,2021\n',
    ],
)
def test_other_ways_to_write_one_goal(write, goals):
    (stock,) = escgoal.load(write("s.csv", ESCAPEMENTS), goals=write("goals.csv", goals))
    assert [(g.lower, g.upper, g.since, g.until, g.measure) for g in stock.goals.goals] == [
        (15_000, 30_000, 2020, 2021, None)
    ]


def test_a_wide_table_gives_its_goals_and_species(write):
    text = (
        "System,Lower,Upper,Type,2000,2001,2002\nCHINOOK SALMON\nOne,5,9,BEG,1,2,3\nCOHO SALMON\nOne,7,,LB SEG,4,5,6\n"
    )
    stocks = escgoal.load(write("s.csv", text + "Mean Creek,,,,7,8,9\nTotal,,,,12,15,18\n"))
    assert [(s.name, s.species, [goal.bounds for goal in s.goals.goals]) for s in stocks] == [
        ("One chinook", "chinook", [(5, 9)]),
        ("One coho", "coho", [(7,)]),
        ("Mean Creek", "coho", []),
    ]


def test_goals_written_beside_each_year_make_a_history(write):
    text = "year,escapement,type,lower,upper\n2000,5,,,\n2001,5,SEG,4,8\n2002,5,SEG,4,8\n2003,5,BEG,6,9\n"
    goals = one(write("s.csv", text)).goals.goals
    assert [(g.type, g.lower, g.since, g.until) for g in goals] == [("SEG", 4, 2001, 2002), ("BEG", 6, 2003, None)]


@pytest.mark.parametrize(
    "head", ["year,escapement,commercial catch,sport,personal use", "year,escapement,harvest,,\n,,bay,river,beach"]
)
def test_every_fishery_is_counted(write, head):
    assert one(write("s.csv", f"{head}\n2000,100,40,20,10\n")).calendar.run == {2000: 170}


def test_a_return_by_return_year_is_the_run(write):
    stock = one(write("s.csv", "Return year,Escapement,Total return\n2000,10,15\n"))
    assert (stock.run.values, stock.brood_table) == ({2000: 15}, None)


def test_a_header_repeated_at_a_page_break_is_passed_over(write):
    text = "Table 3.\nyear,escapement\n2000,5\n-continued-\nTable 3. Page 2 of 2\nyear,escapement\n2001 (prelim.),6\n"
    assert one(write("s.csv", text)).escapement.values == {2000: 5, 2001: 6}


def test_a_new_stock_does_not_inherit_the_species_to_its_right(write):
    stocks = escgoal.load(write("s.csv", "area,stock,species,year,escapement\nNorth,One,coho,2000,5\n,Two,,2000,6\n"))
    assert [(s.spec.area, s.species) for s in stocks] == [("North", "coho"), ("North", None)]


def test_a_raised_footnote_number_is_not_a_digit(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["year", "escapement"])
    book.active.append([2000, CellRichText("950", TextBlock(InlineFont(vertAlign="superscript", sz=9), "1"))])
    book.save(tmp_path / "s.xlsx")
    assert one(tmp_path / "s.xlsx").escapement.values == {2000: 950}
