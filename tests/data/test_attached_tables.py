"""Tables of earlier draws and tables in prose: each cure is pasted, and gives the right values."""

import pytest

import escgoal
from tests.data.helpers import cures_in, messages, paste_all, workbook, years_of

PAIRS = years_of("brood year,spawners,recruits", lambda s, c, r, i: (s, r))
DRAWS = "1.5,0.0002,0.4\n1.6,0.0003,0.5\n1.7,0.0001,0.6\n"
HEADER = "lnalpha,beta,sigma\n"


@pytest.fixture
def stock(write):
    """A stock file with these keys, beside a file of this text."""

    def written(keys, text):
        write("pairs.csv", PAIRS)
        write("t.csv", text)
        return [write("stock.toml", f'file = "pairs.csv"\n{keys}')]

    return written


def after_first_cure(paths):
    (stock,) = messages(paths, cures_in(messages(paths, [])[1][0])[0])[0].stocks
    return stock


@pytest.mark.parametrize(
    "text",
    [
        HEADER + DRAWS + "1.4,-0.0001,0.5\n",
        HEADER + "\n" + HEADER + DRAWS,
        "lnalpha,beta[1],sigma.red\n" + DRAWS,
        "lnalpha,b.eta_all,sigma\n" + DRAWS,
        HEADER + DRAWS[:-4] + '"0.6\n1.8,0.0002,0.5\n2001,0.0002,0.5\n',
    ],
)
def test_the_cures_of_draws(stock, text):
    paths = stock('previous.draws = "t.csv"', text)
    paste_all(paths)


@pytest.mark.parametrize("text", [HEADER + DRAWS + "1.4,-0.0001,0.5\n", "lnalpha,beta,sigma.red\n" + DRAWS, DRAWS])
def test_the_first_cure_keeps_the_sound_draws(stock, text):
    draws = after_first_cure(stock('previous.draws = "t.csv"', text)).previous.draws
    assert (list(draws["ln_alpha"]), list(draws["sigma"])) == ([1.5, 1.6, 1.7], [0.4, 0.5, 0.6])


def test_alpha_is_never_offered_for_its_logarithm(stock):
    assert after_first_cure(stock('previous.draws = "t.csv"', "alpha,beta,sigma\n" + DRAWS)).previous is None


def test_draws_may_have_a_title_and_row_names(stock):
    text = "Chain 1\nlnalpha beta sigma\n1 1.5 0.0002 0.4\n2 1.6 0.0003 0.5\n"
    (read,) = escgoal.load(stock('previous.draws = "t.csv"', text))
    assert list(read.previous.draws["beta"]) == [0.0002, 0.0003]


def test_a_large_file_of_draws_is_read_once_its_limit_is_raised(stock, monkeypatch):
    monkeypatch.setattr("escgoal.data.cells.limits.MAX_FILE_BYTES", 1000)
    paths = stock('previous.draws = "t.csv"', HEADER + DRAWS * 30)
    assert len(after_first_cure(paths).previous.draws["beta"]) == 90


CATCH = [["Year", "Catch"], ["2020", "1,200"], ["2021", "900"]]
TABLES = {
    "title": 'Catches\nYear,Catch\n2020,"1,200"\n2021,900\n',
    "cut at its comma": "Year,Catch\n2020,1,200\n2021,900\n",
}


@pytest.mark.parametrize("keys", ['prose.tables = ["t.csv"]', 'prose.tables = "t.csv"'])
@pytest.mark.parametrize("name", TABLES)
def test_the_first_cure_gives_a_table_in_prose_as_it_was_meant(stock, keys, name):
    paths = stock(keys, TABLES[name])
    paste_all(paths)
    assert after_first_cure(paths).prose.tables == {"t.csv": CATCH}


@pytest.mark.parametrize(
    "text", ['Year,Catch\n2020,"1200\n2021,900\n', "Year,Catch\n" + "2020,5\n" * 2000, ("a," * 31 + "b\n") * 2]
)
def test_the_other_cures_of_a_table_in_prose(stock, text):
    paste_all(stock('prose.tables = ["t.csv"]', text))


def test_a_sheet_is_printed_when_it_is_named(stock, tmp_path):
    workbook(tmp_path / "t.xlsx", Catch=[["Year", "Catch"], [2020, 1200]])
    read = after_first_cure(stock('prose.tables = ["t.xlsx"]', ""))
    assert read.prose.tables == {"t.xlsx": [["Year", "Catch"], ["2020", "1200"]]}


def test_a_cure_reaches_a_table_of_the_settings(write, run, tmp_path):
    write("t.csv", TABLES["cut at its comma"])
    write("intro.md", "![Catches.](t.csv)")
    settings = write("escgoal.toml", '[prose]\nintroduction = "intro.md"\ntables = ["t.csv"]')
    counts = write("s.csv", years_of("year,escapement", lambda s, c, r, i: (s,)))
    arguments = ("memo", counts, "--settings", settings, "--format", "html", "--out", tmp_path / "out")
    cure = cures_in(run(*arguments).errors)[0]
    assert run(*arguments, *(word for each in cure for word in ("--set", each))).status == 0
    assert ">1,200<" in (tmp_path / "out/memo.html").read_text(encoding="utf-8")
