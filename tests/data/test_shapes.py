"""Layouts, headers and sums beyond those of the cases."""

import pytest
from pytest import approx

from escgoal.data.load import load_stocks
from escgoal.spec.overrides import parse
from studies.pages import EXAMPLES
from tests.data.helpers import counts, only, unaccounted, years_of

ALDER_AND_BIRCH = {"Alder Creek": {2001: 10, 2002: 11}, "Birch Creek": {2001: 20, 2002: 21}}


@pytest.mark.parametrize(
    "text",
    [
        "Year,Escapement\nAlder Creek\n2001,10\n2002,11\nBirch Creek\n2001,20\n2002,21\n",
        "Year,Alder Creek escapement,Birch Creek escapement,Total\n2001,10,20,30\n2002,11,21,32\n",
        ",Escapement,\nYear,Alder Creek,Birch Creek\n2001,10,20\n2002,11,21\n",
        "stream,X2001,X2002\nAlder Creek,10,11\nBirch Creek,20,21\n",
        "Details,,Values\nStock,Year,Count\nAlder Creek,2001,10\n,2002,11\nBirch Creek,2001,20\n,2002,21\n",
        "Stock,2001,2002,Average\nAlder Creek,10,11,10.5\nBirch Creek,20,21,20.5\nDistrict total,30,32,31\n",
        "Stock,2001\nAlder Creek,10\nBirch Creek,20\nStock,2002\nAlder Creek,11\nBirch Creek,21\n",
        "Stock,Year,Count\nAlder Cr.,2001,10\nAlder Creek,2002,11\nBIRCH CREEK*,2001,20\nBirch Creek,2002,21\n",
    ],
)
def test_two_stocks(read, text):
    loaded = read(text)
    assert (counts(loaded), loaded.warnings, unaccounted(loaded)) == (ALDER_AND_BIRCH, [], [])


@pytest.mark.parametrize(
    ("text", "assignments"),
    [
        ("Updated,May 2019\nYear,S\n2001,10\n2002,20\n", []),
        ("Alder Creek,sockeye,\nYear,Escapement (fish),Escapement (fish) CV\n2001,10,0.1\n2002,20,0.1\n", []),
        ("Year,Escapement\n2001,10 1/\n2002,20 a/\n1/ Tower.\na/ Weir.\n", []),
        ("year,2001,2002,2003\nescapement,10,20,\n", []),
        ('"year" "spawners"\n"1" 2001 10\n"2" 2002 20\n', []),
        ("Year,Type,Number\n2001,Escapement,10\n2001,Harvest,5\n2002,Escapement,20\n2002,Harvest,6\n", []),
        ("Year,Escapement\n2001,0.00001 million\n2002,0.02 thousand\n", []),
        ("Stock,Units,2001,2002\nAlder,thousands,0.01,0.02\n", []),
        ("Stock,2001,2002\nPINK SALMON (in thousands)\nKodiak Area\nAlder,0.01,0.02\n", []),
        ("Date,2001,2002,2003\n1-Jul,4,5,\n2-Jul,6,15,\nTotal,10,20,\n", ["combine=sum"]),
        ("Survey date,Count\n2001-08-01,5\n2001-08-09,10\n2002-08-01,20\n2002-08-11,3\n", ["combine=peak"]),
        ("Stream,Year,Count\nA,2001,4\nB,2001,6\nA,2002,5\nB,2002,15\n", ["escapement.streams=all"]),
        ("Stream,2001,2002\nA,4,5\nB,6,15\nC,9,9\n", ["escapement.streams=['A', 'B']"]),
        ("Year,Sonar,Catch above sonar\n2001,12,2\n2002,25,5\n", ["escapement.less=C"]),
        ("x,1\n\n,,Year,Escapement,,7\n,,2001,10\n,,2002,20\n,,2003,99\n", ["range=C3:D5"]),
        ("2001,3,10\n2002,4,20\n", ["year=A", "escapement.column=C", "ignore=B"]),
        ("Year,D,B\n2001,10,5\n2002,20,6\n", ["escapement.column=column B", "ignore=B"]),
        ("Year,Escapement\n2001,ten\n2002,20\n2003,5\n", ["read_as.B2=10", "skip=4"]),
    ],
)
def test_ten_and_twenty(read, text, assignments):
    assert only(read(text, *assignments)).escapement.values == {2001: 10, 2002: 20}


@pytest.mark.parametrize(
    "text",
    [
        years_of("Year,Spawners,Marine,Terminal,Return", lambda s, c, r, i: (s, c - r // 9, r // 9, s + c)),
        years_of(
            "Year,Escapement,Drift,Setnet,Commercial total,Sport/PU,Total harvest",
            lambda s, c, r, i: (s, c - 300 - 9 * i, 100 + 2 * i, c - 200 - 7 * i, 200 + 7 * i, c),
        ),
        years_of("Year,Escapement,Harvest A,Harvest B", lambda s, c, r, i: (s, c - 900 - i, 900 + i)),
        years_of("Year,Escapement,Harvest (sport),Harvest (marine)", lambda s, c, r, i: (s, c - 900 - i, 900 + i)),
        years_of("Year,Escapement,Troll,Gillnet", lambda s, c, r, i: (s, c // 2 - 10, c - c // 2 + 10)),
        years_of("Year,Escapement,Lower river harvest,Upper river harvest", lambda s, c, r, i: (s, c - 9 * i, 9 * i)),
        years_of(
            ",,Harvest,,\n,,Commercial,,Total\nYear,Escapement,Drift,Set,Run", lambda s, c, r, i: (s, c - 50, 50, s + c)
        ),
        "Stock,2001,2002\nAlder,4100,5200\n\nTable 3. Commercial harvest by year.\nStock,2001,2002\nAlder,3000,1\n",
        "Year,Fishery,Count\n2001,Troll,2000\n2001,Sport (marine),1000\n2001,Escapement,4100\n2002,Escapement,5\n",
    ],
)
def test_each_fish_caught_is_counted_once(read, text):
    stock = only(read(text))
    caught = sum(fishery.harvest.values[2001] for fishery in stock.fisheries)
    assert (stock.escapement.values[2001], caught, stock.brood_table) == (4100, 3000, None)


@pytest.mark.parametrize(
    ("header", "ages"),
    [
        ("3_2,4_2,5_2", [3, 4, 5]),
        ("4₂,5₂,6₃", [4, 5, 6]),
        ("rec_32,rec_42,rec_53", [3, 4, 5]),
        ("1,1.1,2.1", [2, 3, 4]),
    ],
)
def test_age_notations(read, header, ages):
    stock = only(read(years_of(f"Brood year,Spawners,{header}", lambda s, c, r, i: (s, 100 + i, c, r))))
    assert stock.pairs[0].by_age == dict(zip(ages, [100, 3000, 9000], strict=True))


def test_a_partial_total_is_found_whatever_its_parts_are_headed(read):
    def cells(s, c, r, i):
        parts = [c, r if i < 9 else 0, s + 7 if i < 8 else ""]
        return s, *parts, sum(filter(None, parts))

    stock = only(read(years_of("Brood year,Spawners,Young,Middle,Old,Total", cells)))
    assert list(stock.brood_table.recruits) == [*range(2001, 2009)]


def test_recruits_that_are_spawners_plus_yield_stay_recruits(read):
    stock = only(read(years_of("Year,Spawners,Return,Yield", lambda s, c, r, i: (s, s + c, c))))
    assert (stock.brood_table.recruits[2001], stock.run.values) == (7100, {})


def test_a_return_that_the_harvest_rate_leaves_the_escapement_of_is_the_run(read):
    text = years_of("Year,Escapement,Total return,Harvest rate", lambda s, c, r, i: (s, s + r, round(r / (s + r), 2)))
    stock = only(read(text))
    assert (stock.run.values[2001], stock.brood_table) == (13_100, None)


def test_a_dash_for_spawners_is_never_zero(read):
    text = years_of("Year,Escapement,Catch,Run", lambda s, c, r, i: (s, c, s + c) if i else ("-", c, c))
    assert 2001 not in only(read(text)).escapement.values


def test_another_stocks_harvest_is_not_added(read):
    header = ",Alder Creek,,Birch Creek,\nYear,Escapement,Harvest,Escapement,Harvest"
    text = years_of(header, lambda s, c, r, i: (s, c, r, 500 + i))
    assert only(read(text, "escapement.column=B")).calendar.run[2001] == 7100


def test_a_column_for_each_species(read):
    loaded = read("Stream,Year,Chinook,Coho\nAlder,2001,5,50\nBirch,2001,,60\n")
    assert [(s.system, s.species, s.escapement.values) for s in loaded.stocks] == [
        ("Alder", "chinook", {2001: 5}),
        ("Alder", "coho", {2001: 50}),
        ("Birch", "coho", {2001: 60}),
    ]


def test_a_species_other_name_is_the_same_stock(read):
    stock = only(read("Stock,Species,Year,Count\nAlder,King,2001,10\nAlder,chinook salmon,2002,20\n"))
    assert (stock.species, stock.escapement.values) == ("chinook", {2001: 10, 2002: 20})


def test_runs_take_the_name_of_the_river_above(read):
    text = "System,2001,2002\nAlder River\nEarly run,1,2\nLate run,3,4\nBirch Creek,5,6\n"
    assert list(counts(read(text))) == ["Alder River early run", "Alder River late run", "Birch Creek"]


def test_a_row_with_no_counts_is_a_stock_and_a_heading_is_not(read):
    loaded = read("Stock,2001,2002\nNorth Coast\nAlder Creek,1,2\nBirch Creek,,\nSouth Coast\nCedar Creek,3,4\n")
    assert [(s.name, s.spec.area, s.has_counts) for s in loaded.stocks] == [
        ("Alder Creek", "North Coast", True),
        ("Birch Creek", "North Coast", False),
        ("Cedar Creek", "South Coast", True),
    ]
    assert ['"Birch Creek" has no counts' in warning for warning in loaded.warnings] == [True]


def test_a_range_of_cells_beside_a_range_of_ages(write):
    write("s.csv", "Year,Escapement,Catch,,Year,3,4,5\n2001,10,5,,2000,.1,.3,.6\n2002,20,6,,2001,.2,.3,.5\n")
    keys = 'file = "s.csv"\nrange = "A1:C3"\nescapement.column = "B"\nharvest.column = "Catch"\n[ages]\n'
    assert only(load_stocks([write("a.toml", keys + 'range = "E1:H3"')])).ages.ages == (3, 4, 5)
    pooled = only(load_stocks([write("b.toml", keys + 'range = [4, 5]\ncells = "E1:H3"')]))
    assert pooled.ages.shares[2000] == approx((0.4, 0.6))


def test_a_thousand_harvest_columns(read):
    header = ",".join(f"harvest {i}" for i in range(1, 1001))
    text = years_of(
        f"year,escapement,{header}", lambda s, c, r, i: (s, *(1 + (i * j + j * j) % 97 for j in range(1000)))
    )
    assert len(only(read(text)).fisheries) == 1000


def test_an_override_can_name_its_file(write):
    paths = [write(name, "year,escapement\n2001,5\n") for name in ("a.csv", "b.csv")]
    assert counts(load_stocks(paths, parse(["b.csv:multiplier=1000"]))) == {"a": {2001: 5}, "b": {2001: 5000}}


def test_every_file_named_or_opened_is_known_even_if_it_fails(write):
    paths = [write("stock.toml", 'file = "bad.csv"'), write("bad.csv", "no table"), write("goals.csv", "none")]
    assert load_stocks(paths[:1], goals=paths[2]).files == {path.resolve() for path in paths}


def test_the_examples_draw_no_warning():
    loaded = load_stocks([EXAMPLES])
    assert (loaded.problems, loaded.warnings, unaccounted(loaded)) == ([], [], [])


def test_one_name_in_two_tables_draws_a_warning(write):
    paths = [write(f"{i}.csv", f"stock,year,count\n{name},200{i},5\n") for i, name in enumerate(["Alder", "ALDER*"])]
    (warning,) = load_stocks(paths).warnings
    assert 'read apart from "Alder"' in warning


def test_too_many_rows_of_years_are_refused_before_they_are_reshaped(read):
    header = ",".join(map(str, range(1750, 2050)))
    assert '--set "size_limit=150"' in read(f"Stock,{header}\n" + "A,1\n" * 7000).problems[0]


def test_a_return_that_adds_up_its_own_escapement_is_the_parents_recruits(read):
    text = years_of("Brood year,Parent spawners,Escapement,Catch,Return", lambda s, c, r, i: (s, r, c, r + c))
    assert only(read(text, "escapement.column=B")).brood_table.recruits[2001] == 12_000


def test_a_harvest_is_not_set_aside_for_sharing_a_place_with_a_rival_count(read):
    header = "Year,Spawners above weir,Spawners below weir,Catch above weir,Catch below weir"
    stock = only(read(years_of(header, lambda s, c, r, i: (s, r, c, 100 + i)), "escapement.column=B"))
    assert stock.calendar.harvest[2001] == 3100


def test_a_row_with_no_name_draws_a_warning(read):
    (warning,) = read("stock,year,count\nAlder,2001,5\nNA,2002,6\nAlder,2003,7\n").warnings
    assert "row 3: a row with no name is read as a stock of its own" in warning


def test_a_code_for_no_data_is_found_among_daily_counts(read):
    (warning,) = read("date,count\n7/1/2001,50\n7/2/2001,9999\n7/3/2001,70\n", "combine=sum").warnings
    assert '9999 may be a code for no data. If it is, --set "missing=9999"' in warning


def test_a_species_heading_may_have_a_remark_beside_it(read):
    stock = only(read("System,2019,2020,Remarks\nCOHO SALMON,,,Surveys only\nAlder Creek,100,200,\n"))
    assert (stock.name, stock.species) == ("Alder Creek", "coho")
