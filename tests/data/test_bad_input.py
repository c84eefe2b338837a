"""Each fault is refused with its file, its place and its cure."""

import io
import zipfile

import openpyxl
import pytest

from studies.pages import EXAMPLES
from tests.helpers import COUNTS, one

HEAD = "year,escapement,run,escapement_cv\n2000,10,20,0.1\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "2000,11,20,0.1\n", "row 3, column year: 2000 is also in row 2. Keep one"),
        (HEAD + "201,11,20,0.1\n", 'row 3, column year: "201" is not a possible year'),
        (HEAD + "2001,11,20,0.1\n2102,11,20,0.1\n", "row 4, column year: 2102 is not a possible year"),
        (HEAD + ",11,20,0.1\n", "row 3, column year: the year is empty"),
        (HEAD + "2001,-210,20,0.1\n", "row 3, column escapement: -210 is negative"),
        (HEAD + "2001,30,20,0.1\n", "row 3, column run: the run of 20 is smaller than its escapement"),
        (HEAD + "2001,11,20,15\n", "row 3, column escapement_cv: 15 is surely a percent, not a CV"),
        (HEAD + "2001,12k,20,0.1\n", 'row 3, column escapement: "12k" is not a number'),
        (HEAD + "2001,1,200,2000,0.1\n", "row 3: there are more values than headers"),
        (HEAD + '2001,"11,20,0.1\n2002,11,20,0.1\n', "row 3: a quotation mark is not closed"),
        (
            'year,escapement\n2000,"12,345"\n2001,"12,34"\n2002,"1,000"\n',
            'row 3, column escapement: "12,34" is not a number',
        ),
        ("year;escapement\n2000;12.345\n2001;9.100\n", "could be thousands of fish or a decimal"),
        ("Counts in thousands\nyear,escapement\n2000,12\n", '--set "multiplier=1000"'),
        ("year,escapement,spawners\n2000,1,2\n", '"escapement" and "spawners" could each be the escapement'),
        (
            "year,escapement,run,age4,age5\n2000,5,9,.5,.5\n2001,5,9,.5,.1\n2002,5,9,.4,.6\n",
            "row 3, the age columns: the ages of 2001 add up to 0.6",
        ),
        ("brood year,spawners,1.2,1..3,1.4\n2000,5,200,300,100\n", '"1..3" stands among the ages'),
        ("year,escapement\n" + "".join(f"{1701 + i},5\n" for i in range(301)), "the limit is 300 years"),
        ("stock,year,escapement\n" + "".join(f"s{i},2000,5\n" for i in range(5001)), "the limit is 5,000 a run"),
        ("", "the file is empty"),
        ("when,escapement\n2000,5\n", '--set "year='),
        (b"\x89PNG\x00\x01\x02" * 3, "not readable text"),
        (b"PK\x03\x04 half a workbook", "the workbook cannot be opened"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_tables(write, run, tmp_path, text, message):
    result = run("fit", write("bad.csv", text), "--out", tmp_path / "out")
    assert (result.status, "bad.csv" in result.errors, (tmp_path / "out").exists()) == (2, True, False)
    assert message in result.errors


def test_all_of_a_files_problems_come_at_once(write, run):
    errors = run("check", write("bad.csv", HEAD + "2000,5,9,0.1\n2001,-1,9,0.1\n2002,50,9,0.1\n2003,5,9,30\n")).errors
    assert [f"row {row}," in errors for row in (3, 4, 5, 6)] == [True] * 4


def test_size_limits(write, run, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50_000_001)
    assert "the limit is 50 MB" in run("check", tmp_path / "big.csv").errors
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(201_000_000))
    assert "the limit is 200 MB" in run("check", write("big.xlsx", packed.getvalue())).errors


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ("B3", "=B2*2", "cell B3: the formula has never been"),
        ("B3", "#REF!", 'row 3, column escapement: "#REF!" is not a number'),
    ],
)
def test_workbooks_that_would_be_misread(run, tmp_path, cell, value, message):
    book = openpyxl.Workbook()
    for row in (["year", "escapement"], [2000, 5], [2001, 6]):
        book.active.append(row)
    book.active[cell] = value
    book.save(tmp_path / "s.xlsx")
    assert message in run("check", tmp_path / "s.xlsx").errors


STOCK = 'file = "counts.csv"\n[escapement]\ncolumn = "escapement"\n'


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (STOCK + 'methd = "weir"', 'key escapement.methd: this key is not known. Did you mean "method"?'),
        (STOCK + '[[goal]]\ntype = "BEG"\nlower = 9\nupper = 5', "key goal.1: the lower bound 9 is over the upper"),
        (STOCK + '[finding]\ntype = "BEG"\nlowr = 9', 'key finding.lowr: this key is not known. Did you mean "lower"?'),
        (STOCK + '[[goal]]\ntype = "BEG"\nlower = 9\nunits = "sonar"', 'units = "sonar", which is no index'),
        (STOCK + '[model]\nerrors = "ar2"', "key model.errors: 'ar2' will not do"),
        (STOCK + "cv = 15", "a cv of 15 is surely a percent"),
        (STOCK + "[priors]\nbeta = { mean = 1 }", "key priors.beta: a prior takes mean and sd"),
        (
            STOCK + '[[scenario]]\nname = "x"\nmodel.eror = "ar1"',
            'scenario 1, key model.eror: this key is not known. Did you mean "errors"?',
        ),
        (STOCK + '[model]\nkind = "state-space"', "the state-space model needs [ages]"),
        (STOCK.replace('"escapement"', '"escapment"'), 'there is no column "escapment". Did you mean "escapement"?'),
        (STOCK.replace("counts", "count"), 'there is no such file. Did you mean "counts.csv"?'),
        ("format = 2\n" + STOCK, "reads format 1, not 2"),
        (STOCK + "lower = 1,000", "line 4"),
    ],
)
def test_bad_stock_files(write, run, tmp_path, keys, message):
    write("counts.csv", COUNTS)
    result = run("fit", write("stock.toml", keys), "--out", tmp_path / "out")
    assert result.status == 2
    assert message in result.errors


def test_set_reaches_list_entries_by_name_or_number_and_removes_keys(write, run):
    write("counts.csv", "year,escapement,a,b\n2000,10,4,6\n")
    path = write(
        "stock.toml",
        STOCK + 'cv = 0.1\n[[harvest]]\nname = "sea"\ncolumn = "a"\n[[harvest]]\nname = "river"\ncolumn = "b"',
    )
    stock = one(path, harvest__sea__share=0.5, harvest__2__share=0, escapement__cv=None)
    assert (stock.calendar.run, stock.escapement.cv) == ({2000: 12}, {})
    assert "by its number from 1 to 2" in run("check", path, "--set", "harvest.0.share=1").errors
    assert "KEY=VALUE" in run("check", path, "--set", "model.errors").errors


def test_a_harvest_beside_a_reconstruction_is_refused_not_dropped(run, tmp_path):
    marine = 'harvest=[{name="marine", assumed_rate=[{mean=0.4, sd=0.1}]}]'
    result = run("fit", EXAMPLES / "yukon-summer-chum", "--set", marine, "--out", tmp_path)
    assert result.status == 2
    assert "Move [[harvest]] to a reach" in result.errors


def test_check_names_a_prior_that_has_no_effect(run):
    keys = ("--set", "model.errors=independent", "--set", "priors.phi={lower=0, upper=1}")
    assert "priors.phi has no effect" in run("check", EXAMPLES / "keta-chinook", *keys).out
    assert "has no effect" not in run("check", EXAMPLES).out
