"""Every cure that a problem or a warning offers is pasted, and must remove it."""

import openpyxl
import pytest

from tests.data.helpers import CASES, cures_in, messages, only, paste_all, workbook, years_of

COUNTS = "".join(f"{2000 + i},{15_000 + 7 * i}\n" for i in range(5))
ONE = "stock,year,escapement\nAlder Creek,2020,10000\nAlder Creek,2021,16000\n"
GOAL = "stock,type,lower,upper,since\nAlder Creek,"
STOCK = 'file = "s.csv"\n[escapement]\ncolumn = "escapement"\n'


def table(header, cells):
    return {"s.csv": years_of(header, cells)}


def counts(text, header="year,escapement"):
    return {"s.csv": f"{header}\n{COUNTS}{text}\n"}


FAULTS = {
    "repeated year": counts("2004,15100"),
    "mistyped year": counts("20O5,15100"),
    "far year": counts("2105,15100"),
    "negative": counts("2005,-99"),
    "words": counts("2005,weir washed out"),
    "rough": counts("2005,~15k"),
    "percent of fish": counts("2005,15%"),
    "point for a comma": counts("2005,14.500"),
    "cut at its comma": counts("2005,15,965", "year,escapement,notes"),
    "beyond the header": counts("2005,15,965"),
    "open quotation mark": counts('2005,15000,"weir out\n2006,15100,', "year,escapement,notes"),
    "open quotation mark in a count": counts('2005,"15000\n2006,15100'),
    "ditto marks": counts('2005,15000,"\n2006,15100,"\n2007,15200,', "year,escapement,notes"),
    "open quotation mark in a header": counts("", 'year,"escapement'),
    "open quotation mark among goals": {"s.csv": ONE, "g.csv": GOAL + 'SEG,9000,20000,"2001\nBirch,SEG,5,9,2001\n'},
    "zeroed bytes": counts("2005,15\0\0\0\0\0\0\0" + "00\n2007,15100"),
    "half a character": {"s.csv": counts("2005,15000")["s.csv"].rstrip().encode("utf-16")[:-1]},
    "far off": counts("2005,3"),
    "called incomplete": counts("2005,9000 a\na Incomplete count."),
    "second table": counts("\nBirch Creek\nyear,escapement\n1990,6\n1991,7"),
    "side by side": {"s.csv": "Year,Escapement,,Year,Escapement\n2001,10,,1995,20\n2002,11,,1996,21\n2003,9,,1997,8\n"},
    "no year header": {"s.csv": "when,escapement\n2000,5\n2007,6\n"},
    "mistyped year across": {"s.csv": "Stock,2017,2018,2O19,2020\nAlder,1,2,3,4\n"},
    "far year across": {"s.csv": "Stock,2017,2018,2091,2020\nAlder,1,2,3,4\n"},
    "under no year": {"s.csv": "Stock,2017,2018,2019\nAlder,1,2,3\nStock,2001,2002\nBirch,1,2,3\n"},
    "second block, untitled": {"s.csv": "Year,Escapement\n2001,10\n2002,20\n\n2001,15\n2002,25\n"},
    "hatchery escapement": table("year,Hatchery escapement,Wild", lambda s, c, r, i: (c, s)),
    "run without a harvest": table("year,escapement,troll,sport,run", lambda s, c, r, i: (s, c, r, s + r)),
    "run under its parts": table("year,escapement,catch,run", lambda s, c, r, i: (s, c, s + c // 2)),
    "two versions": table("year,escapement,old harvest,new harvest", lambda s, c, r, i: (s, c, c + 70 * (i % 3))),
    "nearly a total": table(
        "year,escapement,commercial catch,north catch,south catch", lambda s, c, r, i: (s, c + r + 50 * i, c, r)
    ),
    "catch beside harvest": table("year,escapement,sport catch,sport harvest", lambda s, c, r, i: (s, r + c, c)),
    "run in the river": table("year,escapement,inriver run,marine harvest", lambda s, c, r, i: (s, s + r, c // 9)),
    "units said once": table("year,escapement (thousands),harvest", lambda s, c, r, i: (s / 1000, c / 1000)),
    "two species in a sum": {
        "s.toml": 'file = "d.csv"\nescapement.streams = "all"',
        "d.csv": "year,stream,species,count\n2001,Alder,coho,5\n2001,Birch,chum,6\n",
    },
    "two goals at once": {"s.csv": ONE, "g.csv": GOAL + "SEG,9000,20000,\nAlder Creek,BEG,8000,9000,\n"},
    "return like a run": table("year,escapement,return", lambda s, c, r, i: (s, s + c)),
    "no header": {"s.csv": COUNTS},
    "no header over two stocks": {
        "s.csv": "2001,Alder,41\n2002,Alder,52\n2003,Alder,9\n2001,Birch,5\n2002,Birch,6\n2003,Birch,8\n"
    },
    "dots": {"s.csv": "year;escapement\n2000;12.345\n2001;9.100\n"},
    "thousands": {"s.csv": "Counts in thousands\nyear,escapement\n2000,12\n"},
    "sites": {"s.csv": "Year,Site.code,Escapement\n2001,A1,10\n2002,A1,11\n2001,B1,20\n2002,B1,21\n"},
    "same day twice": {"s.toml": 'file = "d.csv"\ncombine = "sum"', "d.csv": "date,count\n7/1/2001,5\n7/1/2001,5\n"},
    "day missing": {
        "s.toml": 'file = "d.csv"\ncombine = "sum"',
        "d.csv": "Day,2001,2002,2003\n7/1,5,1,1\n7/2,,1,1\n7/3,2,1,1",
    },
    "two rows of a stock": {"s.csv": "Stock,2019,2020\nAlder,1,2\nAlder,3,4\n"},
    "near name": {"s.csv": ONE + "Alder Creeek,2022,9000\n"},
    "two escapements": table("year,Escapement,Escapement", lambda s, c, r, i: (s, c)),
    "two streams": table("year,North escapement,South escapement", lambda s, c, r, i: (s, c)),
    "unknown headers": table("year,ssb,xyz", lambda s, c, r, i: (s, c)),
    "misspelt": table("year,escapment,aerial survey", lambda s, c, r, i: (s, c)),
    "harvest above": table("year,sonar,harvest above sonar", lambda s, c, r, i: (s, 100 + i)),
    "total harvest": table("year,escapement,harvest,sport harvest", lambda s, c, r, i: (s, c, 100 + i)),
    "run or recruits": table("year,escapement,catch,return", lambda s, c, r, i: (s, c, s + c + 500 + i)),
    "recruits that add up": table("year,escapement,catch,recruits", lambda s, c, r, i: (s, c, s + c)),
    "run too small": table("year,escapement,run", lambda s, c, r, i: (s, s + c if i else 20)),
    "run off its sum": table("year,escapement,catch,run", lambda s, c, r, i: (s, c, (s + c) * (1 if i else 10))),
    "total off its parts": table(
        "year,escapement,troll,sport,total harvest", lambda s, c, r, i: (s, c, r, c + r if i else "")
    ),
    "cv in percent": table("year,escapement,cv", lambda s, c, r, i: (s, 10 + i)),
    "one cv in percent": table("year,escapement,cv", lambda s, c, r, i: (s, 0.1 if i else 15)),
    "shares under a percent": table("year,escapement,harvest rate (%)", lambda s, c, r, i: (s, 0.4)),
    "se too large": table("year,escapement,se", lambda s, c, r, i: (s, 100 if i else 9e6)),
    "yes or no": table("year,escapement,incomplete", lambda s, c, r, i: (s, "no" if i else "maybe")),
    "ages off 1": table("year,escapement,catch,age4,age5", lambda s, c, r, i: (s, c, 0.5, 0.5 if i else 0.1)),
    "ages off their total": table("brood year,spawners,1.2,1.3,return", lambda s, c, r, i: (s, c, r, 2 * r)),
    "one total off": table("brood year,spawners,1.2,1.3,return", lambda s, c, r, i: (s, c, r, c + r if i else 99)),
    "brood or calendar": table("year,escapement,catch,age4,age5", lambda s, c, r, i: (s, c, r, 900 + i)),
    "stranger among ages": table("brood year,spawners,1.2,1..3,1.4", lambda s, c, r, i: (s, c, r, 100 + i)),
    "two sets of ages": table("year,escapement,catch,4,5,4,5", lambda s, c, r, i: (s, c, 0.4, 0.6, 0.5, 0.5)),
    "two notations": table("year,escapement,catch,1.2,1.3,Age 6", lambda s, c, r, i: (s, c, 0.4, 0.55, 0.05)),
    "either notation": table("year,escapement,catch,21,32", lambda s, c, r, i: (s, c, 0.4, 0.6)),
    "goal with no type": {"s.csv": "Stream,2019,2020,Goal\nAlder,100,200,150-400\n"},
    "goals with no type": {"s.csv": ONE, "my goals.csv": "stock,lower,upper\nAlder Creek,9000,20000\n"},
    "goal type": {"s.csv": ONE, "g.csv": GOAL + "MEG,9000,20000,2001\n"},
    "goal swapped": {"s.csv": ONE, "g.csv": GOAL + "SEG,20000,9000,2001\n"},
    "goal rough": {"s.csv": ONE, "g.csv": GOAL + "SEG,~9000,20000,2001\n"},
    "goal with no lower": {"s.csv": ONE, "g.csv": GOAL + "SEG,,20000,2001\n"},
    "goal year": {"s.csv": ONE, "g.csv": GOAL + "SEG,9000,20000,early 2001\n"},
    "goal year too early": {"s.csv": ONE, "g.csv": GOAL + "SEG,9000,20000,1500\n"},
    "goal dots": {"s.csv": ONE, "g.csv": GOAL + "SEG,9.000,20.000,2001\n"},
    "goal header": {"s.csv": ONE, "g.csv": "stock,type,lower,uper\nAlder Creek,SEG,9000,20000\n"},
    "goal in thousands": {"s.csv": ONE, "g.csv": "In thousands\n" + GOAL + "SEG,900,2000,2001\n"},
    "goal of a misspelt stock": {"s.csv": ONE, "g.csv": "stock,type,lower\nAdler Creek,SEG,9000\n"},
    "too many years across": {
        "s.csv": f"Stock,{','.join(map(str, range(1710, 2020)))}\nAlder,{','.join(map(str, range(5000, 5310)))}\n"
    },
    "two files": {"a.csv": f"year,escapement\n{COUNTS}2005,?!x\n", "b b.csv": f"year,escapement\n{COUNTS}2005,-1\n"},
    "a series' own file": {
        "stock.toml": STOCK + '[[harvest]]\nfile = "h.csv"\ncolumn = "catch"\n[ages]\nfile = "a.csv"\nrange = [4, 5]',
        "h.csv": "year,catch\n2000,12k\n",
        "a.csv": "year,4,5\n2000,.5,.5\n\nHarvest\nyear,5,4\n2000,.4,.6\n",
    }
    | counts(""),
    "a stock file on an area's table": {"stock.toml": STOCK, "s.csv": "Stock,2019,2020\nAlder,1,2\nBirch,3,4\n"},
    "ages with no names": {"stock.toml": STOCK + '[ages]\nfile = "a.csv"', "a.csv": "year,young,old\n2000,.5,.5\n"}
    | counts(""),
    "ages all zero": table("year,escapement,catch,age4,age5", lambda s, c, r, i: (s, c, 0, 0)),
    "no hatchery fish": {"stock.toml": STOCK + 'hatchery = "strays"'}
    | table("year,escapement,strays", lambda s, c, r, i: (s, "")),
}


@pytest.mark.parametrize("name", FAULTS)
def test_the_cures_of_a_fault(write, name):
    paths = [write(file, text) for file, text in FAULTS[name].items()]
    paste_all([path for path in paths if path.suffix == ".toml"] or paths)


@pytest.mark.parametrize(
    "name",
    [
        "block-beneath/aerial.csv",
        "code-for-missing/esc.csv",
        "daily-counts/data.csv",
        "first-column-hint/data.csv",
        "inriver-column/data.csv",
        "lone-cv/data.csv",
        "ods/broken-formula.ods",
        "pooled-ages/data.csv",
        "rough-numbers/text.csv",
        "struck-and-hidden/hidden-column.xlsx",
        "struck-and-hidden/hidden-row.xlsx",
        "struck-and-hidden/struck.xlsx",
        "total-and-part/norun.csv",
        "uncalculated/book.xlsx",
        "year-with-remark/all-seasons.csv",
        "year-with-remark/blank-year.csv",
    ],
)
def test_the_cures_of_a_case(name):
    paste_all([CASES / name])


@pytest.mark.parametrize("other", [["Year", "Harvest"], ["Slope", "Intercept"]])
def test_the_one_sheet_of_counts_is_read_at_once(tmp_path, other):
    book = openpyxl.Workbook()
    for sheet, header in ((book.active, other), (book.create_sheet("The counts"), ["Year", "Escapement"])):
        sheet.append(header)
        sheet.append([2001, 500])
    book.save(tmp_path / "s.xlsx")
    assert only(messages([tmp_path / "s.xlsx"], [])[0]).escapement.values == {2001: 500}


@pytest.mark.parametrize("as_files", [False, True])
def test_the_cure_of_too_many_stocks(write, monkeypatch, as_files):
    monkeypatch.setattr("escgoal.data.cells.limits.MAX_STOCKS", 2)
    names = ("Alder Creek", "Birch River", "Cedar Bay")
    rows = [f"{name},2020,500\n" for name in names]
    tables = rows if as_files else ["".join(rows)]
    paste_all([write(f"{i}.csv", f"stock,year,escapement\n{text}") for i, text in enumerate(tables)])


def test_a_cure_for_the_sheet_of_goals_leaves_the_counts_of_that_workbook_alone(tmp_path):
    goals = [["Stock", "Type", "Lower"], ["Alder Creek", "SEG", 400], ["Alder Creek", "BEG", 300]]
    counts = [["Stock", "Year", "Escapement"], ["Alder Creek", 2020, 500], ["Alder Creek", 2021, 600]]
    path = workbook(tmp_path / "s.xlsx", Counts=counts, Goals=goals)
    ((cure,),) = cures_in(messages([path], [], path)[1][0])
    (stock,) = messages([path], [cure], path)[0].stocks
    assert (stock.escapement.values, stock.goals.current.lower) == ({2020: 500, 2021: 600}, 400)


def test_a_name_holds_for_the_rows_beneath_though_its_own_row_is_skipped(read):
    loaded = read("Stock,Year,Escapement\nAlder,2019,10\n,2020,20\nBirch,2021,-1\n,2022,40\n", "skip=4")
    assert {stock.name: stock.escapement.values for stock in loaded.stocks} == {
        "Alder": {2019: 10, 2020: 20},
        "Birch": {2022: 40},
    }


def test_an_encoding_for_several_files_draws_no_warning(write):
    paths = [write(name, f"year,escapement\n{COUNTS}") for name in ("a.csv", "b.csv")]
    assert messages(paths, ["encoding=cp1251"])[1] == []


def test_a_key_for_a_file_that_is_not_named_is_refused(write, run):
    result = run("check", write("harvest 2.csv", ONE), "--set", "harvest.csv:skip=2")
    assert 'goes by "harvest.csv". Did you mean "harvest 2.csv"?' in result.errors


def test_cells_must_be_given_a_file_when_there_are_several(write, run):
    result = run("check", write("a.csv", ONE), write("b.csv", ONE), "--set", "skip=B2")
    assert (result.status, "as in a.csv:skip" in result.errors) == (2, True)


def test_a_pasted_cure_works_from_the_command_line(run):
    path = CASES / "pooled-ages/data.csv"
    ((cure,),) = cures_in(run("check", path).errors)
    assert run("check", "--json", path, "--set", cure).stocks[0]["series"]["recruits"]["2001"] == pytest.approx(7610)


def test_goals_with_no_row_of_headers_keep_their_first_row(write):
    paths = [write("s.csv", ONE)]
    goals = write("g.csv", "Alder Creek,SEG,9000,20000,2001\nAlder Creek,BEG,8000,15000,2021\n")
    paste_all(paths, goals)
    (stock,) = messages(paths, cures_in(messages(paths, [], goals)[1][0])[0], goals)[0].stocks
    assert [(goal.lower, goal.upper, goal.since) for goal in stock.goals.goals] == [
        (9000, 20000, 2001),
        (8000, 15000, 2021),
    ]


def test_a_given_header_is_mended_without_touching_the_first_row(write):
    paths, goals = [write("s.csv", ONE)], write("g.csv", "Alder Creek,SEG,9000,20000\n")
    (problem,) = messages(paths, ["g.csv:headers=Stock,Type,Lower,uper"], goals)[0].problems
    assert cures_in(problem)[0] == ["g.csv:headers=Stock,Type,Lower,upper"]


def test_headers_are_refused_for_a_table_of_counts(read):
    assert "by its letter" in read(COUNTS, "headers=Year,Escapement").problems[0]
