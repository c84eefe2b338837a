"""The stock-of-concern memo: staff's words, the statewide list, and the example."""

import csv
import re

import openpyxl
import pytest

import escgoal
from escgoal.data.review.concerns import concern_of
from studies.pages import EXAMPLES
from tests.helpers import page_of, words
from tests.reports.pages import rows_of, uncited, unclean_prose

HEAD = "System,Species,Type,Lower,Upper,2020,2021,2022,2023,2024"
AREA = f"""{HEAD}
Fish Creek,sockeye,SEG,100,200,90,80,70,150,60
Fish Creek,chum,SEG,100,200,150,150,150,150,150
Alder River,coho,SEG,100,200,150,150,150,150,90
Birch River,coho,SEG,100,200,150,150,150,150,150
"""
LIST = "region,stock,species,type,list_date,delist_date\n"


def stated(write, listing, words):
    table = f'{HEAD},Stock of concern,Concern recommendation\nAlder,coho,SEG,1,2,1,1,1,1,1,"{listing}","{words}"\n'
    write("goals.csv", table)
    (stock,) = escgoal.load(write("escgoal.toml", '[[table]]\nfile = "goals.csv"\n'))
    return stock


@pytest.mark.parametrize(
    ("listing", "words", "action", "level"),
    [
        ("", "List as a management concern", "list", "management"),
        ("", "Recommended as a stock of yield concern", "list", "yield"),
        ("", "Conservation", "list", "conservation"),
        ("", "Do not list", "not list", None),
        ("", "Not recommended as a management concern", "not list", None),
        ("", "No change", "not list", None),
        ("Yield 2017", "No change", "continue", "yield"),
        ("Yield 2017", "Continue the listing", "continue", "yield"),
        ("Yield 2017", "Do not delist", "continue", "yield"),
        ("Yield 2017", "Remove from the list", "delist", None),
        ("Yield 2017", "Discontinue. Keep the weir running.", "delist", None),
        ("Yield 2017", "No longer a stock of concern", "delist", None),
        ("Yield 2017", "Change from yield to management concern", "change", "management"),
        ("Yield 2017", "List as a management concern", "change", "management"),
        ("Yield 2010-2015", "List as a yield concern", "list", "yield"),
        ("Management 2017; delist", "", "delist", None),
        ("Recommend management concern", "", "list", "management"),
        ("Yield (recommended)", "", "list", "yield"),
    ],
)
def test_staffs_words(write, listing, words, action, level):
    stock = stated(write, listing, words)
    assert (concern_of(stock).action, concern_of(stock).level) == (action, level)
    assert bool(stock.spec.listing) == bool(re.search(r"\d", listing))


@pytest.mark.parametrize(
    ("listing", "words", "fault"),
    [
        ("", "Continue", "is not listed"),
        ("", "List", "no level"),
        ("", "Yield or management concern", "two levels"),
        ("Yield 2017", "Continue as a management concern", "listed as a yield concern"),
        ("Yield 2017", "Do not list", "listed as a yield concern"),
        ("Yield 2017", "Continue or delist", "not understood"),
        ("Yield 2017", "Do not continue", "not understood"),
        ("Yield 2017", "Ask the region", "not understood"),
    ],
)
def test_words_that_could_mean_two_things_are_refused(write, listing, words, fault):
    with pytest.raises(escgoal.InputError, match=fault):
        stated(write, listing, words)


def listed(write, tmp_path, rows, **overrides):
    paths = [write("goals.csv", AREA), write("list.csv", LIST + rows)]
    outcome = escgoal.concern(paths, out=tmp_path / "out", formats=["html"], overrides=overrides)
    found = page_of(tmp_path / "out/concern.html").xpath("//li[contains(., 'concern since')]/b[1]/text()")
    return found, outcome.warnings


def test_a_namesake_in_another_region_or_of_another_species_is_not_listed(write, tmp_path):
    rows = (
        "North,Alder River,Coho,Yield,2018-01-01,\nNorth,Fish Creek,Chum,Yield,2018-01-01,\n"
        "South,Fish Creek,Sockeye,Management,2002-01-01,\nWest,Elm Lake,Coho,Yield,2002-01-01,\n"
    )
    names, warnings = listed(write, tmp_path, rows)
    assert names == ["Fish Creek chum salmon", "Alder River coho salmon"]
    assert ['2 listings of "South" and "West"' in each for each in warnings if "list.csv" in each] == [True]


def test_one_name_in_common_does_not_settle_the_region(write, tmp_path):
    rows = "North,Elm Lake,Coho,Yield,2018-01-01,\nSouth,Fish Creek,Sockeye,Management,2002-01-01,\n"
    with pytest.raises(escgoal.InputError, match="Say which region"):
        listed(write, tmp_path, rows)
    assert listed(write, tmp_path, rows, **{"settings:review.region": "South"})[0] == ["Fish Creek sockeye salmon"]
    assert listed(write, tmp_path, rows, **{"settings:review.area": "North Alaska"})[0] == []


def test_the_example_has_a_listing_a_continuation_and_a_delisting(tmp_path):
    folder = EXAMPLES / "simulated-concern"
    assert escgoal.concern(folder, out=tmp_path, formats=["html"]).exit_status == 0
    page = page_of(tmp_path / "concern.html")
    assert (unclean_prose(page), uncited(page)) == ([], []) and "Candidate" not in page.text_content()
    assert [row[2:] for row in rows_of(page, "concern") if len(row) > 1] == [
        ["4", "1", "Not listed", "List as a management concern"],
        ["4", "1", "Management, 2022", "Continue"],
        ["0", "5", "Management, 2019", "Delist"],
        ["1", "4", "", ""],
        ["0", "5", "Yield, 2022", "Continue"],
    ]
    text, table = words(page), lambda name: list(csv.DictReader((folder / name).read_text("utf-8").splitlines()))
    missed = {row["Year"]: row for row in table("osprey-river.csv")[-5:] if int(row["Escapement"]) < 2800}
    short = [year for year, row in missed.items() if int(row["Escapement"]) + int(row["Harvest"]) < 2800]
    assert f"In {'–'.join(short)}, escapement and harvest together were under" in text
    assert f"In {' and '.join(sorted(missed.keys() - short))}, escapement and harvest together reached" in text
    harvests = [int(row["Harvest"]) for row in table("plover-bay.csv")]
    assert f"{1 - sum(harvests[-5:]) / 5 / (sum(harvests) / len(harvests)):.0%} below the average" in text
    assert "Measures taken. Fishing time in the bay has been cut by half since 2020." in text


@pytest.mark.parametrize("has_listings", [False, True])
def test_a_build_has_it_only_where_there_are_listings(write, tmp_path, has_listings):
    rows = "North,Alder River,Coho,Yield,2018-01-01,\n"
    escgoal.new([write("goals.csv", AREA), *[write("list.csv", LIST + rows)] * has_listings], out=tmp_path)
    assert escgoal.build(tmp_path, formats=["html"]).exit_status == 0
    index = (tmp_path / "escgoal-out/index.html").read_text(encoding="utf-8")
    assert (tmp_path / "escgoal-out/concern.html").exists() == ("Stocks of concern" in index) == has_listings


def test_southeast_beside_the_statewide_list(field_files, tmp_path):
    book = openpyxl.load_workbook(field_files / "southeast-review-2017/southeast-2017.xlsx", rich_text=True)
    for name in book.sheetnames[5:]:
        del book[name]
    book.save(tmp_path / "goals.xlsx")
    paths = [tmp_path / "goals.xlsx", field_files / "stocks-of-concern-2024.csv"]
    outcome, page = escgoal.concern(paths, out=tmp_path, formats=["html"]), page_of(tmp_path / "concern.html")
    picked = page.xpath("//h3[.='Picked out by the screen']/following-sibling::ul[1]/li/b/text()")
    assert picked == ["Unuk River Chinook salmon", "Chilkat River Chinook salmon", "Lost River sockeye salmon"]
    assert outcome.exit_status == 0 and sum("35 listings of" in each for each in outcome.warnings) == 1
