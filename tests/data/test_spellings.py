"""A table written in any of the ways that people write one reads back the same."""

import csv
import datetime
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import escgoal
from escgoal.data.layouts.age_headers import age_of, header_text
from tests.helpers import one

NO_DATA = [
    "",
    " ",
    "NA",
    "n/a",
    "N/A",
    "ND",
    "-",
    "--",
    "–",
    "?",
    ".",
    "NaN",
    "null",
    "no data",
    "No Weir",
    "#N/A",
    "a",
    "(b)",
]
HEADERS = {
    "year": ["year", "YEAR", " Year ", "Brood Year", "brood_year", "Brood.Year", "broodYr", "Year a"],
    "escapement": [
        "escapement",
        "ESCAPEMENT",
        "Spawners",
        "Total  Escapement",
        "Escapement (fish)",
        "Escapementᵃ",
        "Spawners*",
        "Escapementa",
        "spawn",
    ],
    "recruits": ["recruits", "Recruits b", "Total Return", "RETURN", "rec", "recruits [1]"],
}
counts = st.one_of(st.none(), st.integers(1, 40_000_000), st.integers(1, 5000))


@settings(max_examples=250)
@given(st.lists(st.tuples(counts, counts), min_size=3, max_size=12), st.data())
def test_a_table_reads_the_same_however_it_was_saved(tmp_path_factory, values, data):
    def pick(options):
        return data.draw(st.sampled_from(options))

    values = [(1_234_567, 2_345_678), *values]
    delimiter, separator, decimal = pick(
        [(",", "", "."), (",", ",", "."), ("\t", ",", "."), (";", ".", ","), (";", " ", ","), (";", "\u00a0", ",")]
    )
    places = pick([0, 0, 1, 2])

    def cell(value):
        return pick(NO_DATA) if value is None else f"{value:,.{places}f}".translate({44: separator, 46: decimal})

    rows = data.draw(st.permutations([[str(1990 + i), cell(s), cell(r)] for i, (s, r) in enumerate(values)]))
    rows = [[pick(names) for names in HEADERS.values()], *rows]
    if pick([True, False]):
        rows = [[str(i or ""), *row] for i, row in enumerate(rows)]
    elif pick([True, False]):
        rows = [["", *row[:2], "", row[2]] for row in rows]
    blank, lead = [""] * len(rows[0]), [""] * (len(rows[0]) > 3)
    if pick([True, False]):
        rows = [part for row in rows for part in (row, blank)]
    rows = [["Table 3. Río Café sockeye, 1990–2002"], blank] * pick([0, 1]) + rows
    rows += pick(
        [
            [],
            [[*lead, "Total", "99", "99"]],
            [[*lead, "1990-2002 average", "12", "13"], ["a Weir washed out; 1,200 seen."]],
        ]
    )
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=pick(["\n", "\r\n", "\r"])).writerows(rows)
    encoding = pick(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", *["cp1252"] * ("ᵃ" not in text.getvalue())]
    )
    path = tmp_path_factory.mktemp("table") / "stock.csv"
    path.write_bytes(text.getvalue().encode(encoding))

    stock = one(path)
    assert stock.escapement.values == {1990 + i: s for i, (s, _) in enumerate(values) if s}
    young = stock.brood_table.left_out.get("incomplete", [])
    assert stock.brood_table.recruits == {1990 + i: r for i, (_, r) in enumerate(values) if r and 1990 + i not in young}
    assert set(young) <= set(range(1990 + len(values))[-9:])


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.integers(5, 60), min_size=3, max_size=3), min_size=9, max_size=9),
    st.sampled_from(
        [
            ("1.2", "1.3", "1.4"),
            ("a1.2", "a1.3", "a1.4"),
            ("Age 4", "Age 5", "Age 6"),
            ("x4", "x5", "x6"),
            ("A4", "A5", "A6"),
        ]
    ),
    st.sampled_from(["{n}", "{share:.6f}", "{percent:.4f}", "{percent:.4f}%"]),
)
def test_ages_as_counts_shares_or_percents_give_one_brood_table(tmp_path_factory, samples, names, form):
    lines = [",".join(["year", "escapement", "run", *names])]
    for i, row in enumerate(samples):
        ages = (form.format(n=n, share=n / sum(row), percent=100 * n / sum(row)) for n in row)
        lines.append(",".join([str(2000 + i), "5000", str(9000 + 100 * i), *ages]))
    path = tmp_path_factory.mktemp("ages") / "stock.csv"
    path.write_text("\n".join(lines), encoding="utf-8")
    expected = sum((9000 + 100 * age) * samples[age][age - 4] / sum(samples[age]) for age in (4, 5, 6))
    assert one(path).brood_table.recruits[2000] == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "total"),
    [
        ("1.2", 4),
        ("R2.3", 6),
        ("X0.3", 4),
        ("age_1_3", 5),
        ("Age-1.4", 6),
        ("1,2", 4),
        (".2", 3),
        ("age13", 5),
        ("Age 4", 4),
        ("age.5", 5),
        ("5", 5),
    ]
    + [
        (1.2, 4),
        (1.1000000000000001, 3),
        ("2.2999999999999998", 6),
        ("1-Feb", 4),
        (datetime.date(2024, 3, 2), 6),
        ("Age 4 (%)", 4),
        ("1.3a", 5),
    ]
    + [(name, None) for name in ("year", "1975", "cv", "ocean1_pct", "reach1", "n", "Y4")],
)
def test_age_headers(header, total):
    age = age_of(header_text(header))
    assert (age and age.total) == total


BROODS = (
    "brood "
    "year,spawners,1.2,1.3,1.4\n2000,50,10,80,10\n2001,60,20,60,20\n2002,70,30,90,{0}\n2003,80,40,{0},{0}\n2004,90,{0},{0},{0}\n"
)


@pytest.mark.parametrize("unreturned", ["0", "", "NA"])
def test_unreturned_ages_are_incomplete_not_poor(write, unreturned):
    table = one(write("broods.csv", BROODS.format(unreturned))).brood_table
    assert table.recruits == {2000: 100, 2001: 100}
    assert table.left_out == {"incomplete": [2002, 2003], "no return": [2004]}


def test_a_total_that_only_sums_the_ages_so_far_is_incomplete(write):
    rows = [line.split(",") for line in BROODS.format(0).splitlines()]
    text = "\n".join(",".join([*row, str(sum(map(int, row[2:]))) if i else "return"]) for i, row in enumerate(rows))
    assert one(write("broods.csv", text), recruits__column="return").brood_table.recruits == {2000: 100, 2001: 100}


def test_a_minor_age_is_completed_with_its_mean(write):
    table = one(write("b.csv", "brood year,spawners,1.2,1.3\n2000,50,100,2\n2001,60,200,4\n2002,70,300,\n")).brood_table
    assert (table.recruits[2002], table.completed) == (303, [2002])


def test_zeros_are_left_out_of_a_fit_and_said_so(write, run):
    path = write("s.csv", "year,spawners,recruits\n2000,0,10\n2001,10,0\n2002,10,30\n")
    assert [brood.year for brood in one(path).pairs] == [2002]
    assert "zero spawners, which has no logarithm: 2000" in run("check", path).out


@pytest.mark.parametrize(
    ("text", "overrides"),
    [
        ("year,escapement\n2000,12.5\n2001,3\n", {"multiplier": 1000}),
        ("year,Escapement (thousands)\n2000,12.5\n2001,3\n", {}),
        ("year,escapement\n,(thousands)\n2000,12.5\n2001,3\n", {}),
        ("year;escapement\n2000;12.500\n2001;3.000\n", {"decimal": ","}),
        ("year,escapement\n2000a,\uff11\uff12500\n2001*,3000 b\n", {}),
        ("year,escapement\n2000,1.25E+04\n2001,3e3\n", {}),
        ("Stock,2000,2001,2002\nOne,12500,3000,\n", {}),
    ],
)
def test_other_ways_to_write_two_counts(write, text, overrides):
    assert one(write("s.csv", text), **overrides).escapement.values == {2000: 12_500, 2001: 3000}


def test_dummy_cvs_are_ignored_and_percent_signs_are_read(write):
    assert one(write("s.csv", "year,escapement,escapement cv\n2000,NA,999\n2001,50,12%\n")).escapement.cv == {
        2001: 0.12
    }


def test_a_workbook_with_several_tables_asks_for_the_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["These are notes"])
    for name, count in (("Wild", 10), ("Hatchery", 20)):
        sheet = book.create_sheet(name)
        for row in (["A title"], [], ["Year", "Spawners"], [2000, count], ["Mean", count]):
            sheet.append(row)
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(escgoal.InputError, match='"Wild" and "Hatchery" each hold a table'):
        one(tmp_path / "s.xlsx")
    assert one(tmp_path / "s.xlsx", sheet="hatchery").escapement.values == {2000: 20}


def test_many_stocks_are_split_by_name_and_by_species_where_names_repeat(write):
    stocks = escgoal.load(
        write("s.csv", "Stock,Species,Year,Escapement\nA,coho,2000,1\n,,2001,2\nA,chum,2000,3\nB,coho,2000,4\n")
    )
    assert {s.name: s.escapement.values for s in stocks} == {
        "A coho": {2000: 1, 2001: 2},
        "A chum": {2000: 3},
        "B": {2000: 4},
    }


def test_return_that_is_escapement_plus_harvest_is_the_run(write):
    stock = one(write("s.csv", "Year,Escapement,Harvest,Total return\n2000,10,5,15\n2001,20,7,27\n"))
    assert (stock.run.values, stock.brood_table) == ({2000: 15, 2001: 27}, None)


@pytest.mark.parametrize(
    "text", [BROODS.format(""), "stock,year,esc,run,cv_N,A4,A5\nOne,2000,5,9,0.1,.4,.6\nTwo,2000,6,8,0.2,.5,.5\n"]
)
def test_init_writes_stock_files_that_read_the_same_and_never_overwrites(write, run, text):
    path = write("data/table.csv", text)
    assert run("init", path).status == 0
    assert run("check", "--json", path.parent).stocks == run("check", "--json", path).stocks
    again = run("init", path)
    assert (again.status, "exists already" in again.errors) == (2, True)


def test_init_keeps_the_cures_that_it_was_given(write, run):
    path = write("data/table.csv", "year,escapement,other\n2000,~5,1\n2001,6,2\n2002,x y,3\n")
    cures = ("--set", "read_as.B2=5", "--set", "skip=4", "--set", "ignore=other")
    assert run("init", path, *cures).status == 0
    result = run("check", "--json", path.parent)
    assert (result.stocks[0]["series"], result.errors) == ({"escapement": {"2000": 5, "2001": 6}}, "")
