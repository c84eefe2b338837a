"""One familiar word does not settle what numbers are, where the rest of the table says otherwise."""

import pytest

from tests.data.helpers import CATCH, RETURNS, SPAWNERS, cures_in, goals, only

PER_SPAWNER = [round(r / s, 1) for r, s in zip(RETURNS, SPAWNERS, strict=True)]
SMALL = [30, 37, 33, 40, 36, 32, 39, 35, 31, 38]


def table(columns):
    rows = zip(range(2001, 2011), *columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in (["Year", *columns], *rows)) + "\n"


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"Hatchery escapement": SPAWNERS}, 'the escapement, though it says "hatchery"'),
        ({"Jack count": SPAWNERS}, 'the escapement, though it says "jack"'),
        ({"Redd count": SPAWNERS}, 'the escapement, though it says "redd"'),
        ({"Carcass survey": SPAWNERS}, 'the escapement, though it says "carcass"'),
        ({"Escapement": SPAWNERS, "Tag returns": SMALL}, "is read as recruits, but the returns are usually 1%"),
    ],
)
def test_a_doubtful_role_draws_a_warning_until_it_is_accepted(read, columns, doubt):
    (warning,) = read(table(columns)).warnings
    assert doubt in warning
    assert only(read(table(columns), *cures_in(warning)[0]))


@pytest.mark.parametrize(
    "columns",
    [
        {"Hatchery Creek escapement": SPAWNERS},
        {"Escapement (wild + hatchery)": SPAWNERS},
        {"Escapement less jacks": SPAWNERS},
        {"Hatchery weir": SPAWNERS},
        {"Escapement Kvichak": SPAWNERS, "Harvest marine": CATCH},
        {"Escapement estimate": SPAWNERS, "Run size": [a + b for a, b in zip(SPAWNERS, CATCH, strict=True)]},
        {"Steelhead escapement": SPAWNERS, "Steelhead harvest": CATCH},
        {"Parent escapement": SPAWNERS, "Recruits": RETURNS, "R/S": PER_SPAWNER, "Goal met": ["Y", "N"] * 5},
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_a_header_that_only_has_more_words_draws_none(read, columns):
    assert only(read(table(columns))).escapement.values[2001] == 4100


@pytest.mark.parametrize(
    "other",
    ["Escapement target", "Escapement Rank", "Guideline harvest level", "Preseason run", "Harvest (mt)", "Kelt count"],
)
def test_a_plan_or_a_statistic_is_never_read_as_fish(read, other):
    (stock,) = read(table({"Weir count": SPAWNERS, other: RETURNS})).stocks
    assert (stock.escapement.values[2001], stock.run.values, stock.fisheries, stock.indices) == (4100, {}, (), ())


@pytest.mark.parametrize(
    ("units", "fish"),
    [("(hundreds)", 410), ("x 100", 410), ("(10^3)", 4100), ("(10³)", 4100), ("(thous.)", 4100), ("(mil.)", 4.1e6)],
)
def test_units_in_a_header(read, units, fish):
    stock = only(read(table({f"Escapement {units}": [each / 1000 for each in SPAWNERS]})))
    assert stock.escapement.values[2001] == pytest.approx(fish)


def test_small_numbers_with_fractions_draw_a_warning_of_their_units(read):
    text = table({"Escapement": [each / 1000 for each in SPAWNERS]})
    (warning,) = read(text).warnings
    found = [only(read(text, *cure)).escapement.values[2001] for cure in cures_in(warning)]
    assert found == pytest.approx([4100, 4.1e6, 4.1])


AREA = "System,Lower,Upper,Type,2021,2022,2023\nAlder Creek,1000,2000,{},1900,1500,{}\n"
NOTED = "System,Lower,Upper,Type,2021,2022,Notes\nAlder Creek,1000,2000,SEG,900,1500,{}\n"
DATED = "System,Lower,Type,Initial year,2021,2022,2023\nAlder Creek,1000,SEG,2010,1900,1500,1700\n"
RETURNING = [*RETURNS[:8], "8000 a", "7000 a"]
DOUBTFUL = {
    'the table is called "Sport harvest of coho"': "Sport harvest of coho\n" + table({"Count": CATCH}),
    'the table is called "Smolt abundance"': "Smolt abundance\n" + AREA.format("SEG", 1700),
    'called "Escapement as a percent of goal"': "Escapement as a percent of goal\n" + AREA.format("SEG", 170),
    '"Use" marks 2 of the years': table({"Spawners": SPAWNERS, "Use": [1] * 8 + [0] * 2}),
    '"Exclude" marks 1 of the years': table({"Spawners": SPAWNERS, "Exclude": [""] * 9 + ["x"]}),
    "row 10, column Recruits: this is read as complete": table({"Spawners": SPAWNERS, "Recruits": RETURNING})
    + "a Incomplete.\n",
    "row 11, column Recruits: this is read as complete": table(
        {"Spawners": SPAWNERS, "Recruits": RETURNS, "Notes": [""] * 9 + ["Incomplete return"]}
    ),
    "row 2, column Weir: this is read as complete": table(
        {"Weir": SPAWNERS, "Run": [9 * each for each in SPAWNERS], "Notes": ["Partial count of the return"] + [""] * 9}
    ),
    "column 2022: this is read as complete": NOTED.format("2022 count incomplete"),
    'no regard to "discontinued"': AREA.format("SEG (discontinued)", 1700),
    'no regard to "2023"': AREA.format("SEG since 2023", 1700),
    'no regard to "even"': AREA.format("SEG (even)", 1700),
    'no regard to "oeg"': AREA.format("BEG/OEG", 1700),
    'no regard to "females"': "System,Goal,Type,2021,2022\nAlder Creek,1000-2000 females,SEG,2900,3500\n",
    'no regard to "eliminated"': NOTED.format("Goal eliminated in 2020"),
    'no regard to "Discontinued"': AREA.format("SEG", 1700)
    + "Discontinued goals\nBirch Lake,100,200,SEG,190,150,170\n",
    'a note says "Do not use"': table({"Escapement": SPAWNERS, "Notes": ["Do not use"] + [""] * 9}),
    'a note says "washed out"': table({"Escapement": SPAWNERS, "Notes": ["Weir washed out July 10"] + [""] * 9}),
    'says "Prior to 2023"': AREA.format("SEG a", 1700) + "a Prior to 2023 the goal was 500-900.\n",
    'says "from 2005-2021"': DATED.replace("Creek", "Creek a") + "a The SEG from 2005-2021 was 500-900.\n",
    'says "revised in 2022"': NOTED.format("Goal revised in 2022"),
    'a note on the goal says "Before 2022"': AREA.format("SEG", 1700).replace("2000", "2000 a")
    + "a Before 2022 a BEG of 500.\n",
    "0 is read as a count of no fish": AREA.format("SEG", 0),
    'a row named "Sport harvest"': AREA.format("SEG", 1700) + "Sport harvest,,,,190,150,170\n",
}


@pytest.mark.parametrize("doubt", DOUBTFUL)
def test_what_the_table_says_of_its_own_numbers_draws_a_warning_that_each_cure_removes(read, doubt):
    (warning,) = read(DOUBTFUL[doubt]).warnings
    assert doubt in warning and cures_in(warning)
    for cure in cures_in(warning):
        assert warning not in read(DOUBTFUL[doubt], *cure).warnings


def cured(read, doubt):
    loaded = read(DOUBTFUL[doubt], *cures_in(read(DOUBTFUL[doubt]).warnings[0])[0])
    assert (loaded.problems, loaded.warnings) == ([], [])
    return loaded.stocks[-1]


@pytest.mark.parametrize(("doubt", "year"), [('says "from 2005-2021"', 2022)])
def test_a_goal_that_a_note_dates_begins_then_by_the_first_cure(read, doubt, year):
    assert cured(read, doubt).goals.current.since == year


@pytest.mark.parametrize(
    "note", ["The goal was revised in 2010.", "Before 2022 the weir stood upstream.", "Prior to 2021 the goal was 500."]
)
def test_a_note_that_changes_no_years_outcome_draws_no_warning(read, note):
    assert only(read(DATED.replace("Creek", "Creek a") + f"a {note}\n")).goals.current.since == 2010


@pytest.mark.parametrize("note", ["Weir washed out; the rest is estimated", "Weir not operated on two days"])
def test_a_note_on_a_count_that_was_made_whole_draws_no_warning(read, note):
    assert only(read(table({"Escapement": SPAWNERS, "Notes": [note] + [""] * 9}))).escapement.values[2001] == 4100


@pytest.mark.parametrize("goal", ["1000-2000", "1500"])
def test_a_goal_that_agrees_with_its_bounds_draws_no_warning(read, goal):
    stock = only(read(f"System,Lower,Upper,Type,Goal,2021\nAlder Creek,1000,2000,SEG,{goal},1500\n"))
    assert goals(stock) == [("SEG", 1000, 2000)]


def test_a_name_that_runs_onto_a_second_row(read):
    stock = only(read("System,Lower,Type,2021\nAlder River\n(Upper weir),1000,SEG,1500\n"))
    assert stock.name == "Alder River (Upper weir)"


def test_flagged_years_are_left_out_by_the_first_cure(read):
    text = DOUBTFUL['"Exclude" marks 1 of the years']
    stock = only(read(text, *cures_in(read(text).warnings[0])[0]))
    assert list(stock.escapement.values) == list(range(2001, 2010))


@pytest.mark.parametrize("mark", ['""""', "do.", "ditto"])
def test_a_ditto_mark_is_the_name_above(read, mark):
    stock = only(read(f"Stock,Year,Escapement\nAlder Creek,2021,900\n{mark},2022,1500\n{mark},2023,2100\n"))
    assert (stock.name, stock.escapement.values) == ("Alder Creek", {2021: 900, 2022: 1500, 2023: 2100})


@pytest.mark.parametrize(
    ("heading", "species"),
    [("Sockye salmon", "sockye"), ("STEELHEAD", "steelhead"), ("PINK AND CHUM SALMON", "pink and chum")],
)
def test_rows_under_an_unknown_species_are_not_of_the_species_above(read, heading, species):
    loaded = read(f"System,2021,2022\nCHINOOK SALMON\nAlder Creek,900,1500\n{heading}\nBirch Lake,90,150\n")
    assert [stock.species for stock in loaded.stocks] == ["chinook", species]


@pytest.mark.parametrize("year", ["2011 to date", "2011 (inseason)"])
def test_a_season_that_is_not_over_is_an_incomplete_count(read, year):
    assert only(read(table({"Escapement": SPAWNERS}) + f"{year},300\n")).escapement.minimums == {2011: 300}


def test_bounds_that_are_far_apart_draw_a_warning(read):
    (warning,) = read("System,Lower,Upper,Type,2021,2022\nAlder,1000,200000,SEG,900,1500\n").warnings
    assert "far from the lower" in warning


def test_a_count_that_is_marked_incomplete_leaves_the_other_stocks_alone(read):
    text = NOTED.format("2022 count incomplete") + "Birch Lake,100,200,SEG,190,150,\n"
    stocks = read(text, *cures_in(read(text).warnings[0])[0]).stocks
    assert [stock.escapement.minimums for stock in stocks] == [{2022: 1500}, {}]


@pytest.mark.parametrize(
    ("table", "column", "cause"),
    [
        ("Year,Peak count,Estimated\n2021,520,2400\n2022,330,1500\n", "Peak count", 'also has "Estimated"'),
        (",,Historical\nYear,Estimated,Estimate\n2021,2400,2000\n2022,1500,1700\n", "C", 'says "Historical"'),
        ("year,mean,sd,median\n2021,2400,200,2380\n2022,1500,90,1490\n", "median", "those of its mean"),
    ],
)
def test_a_column_that_is_not_the_main_estimate_draws_a_warning(read, table, column, cause):
    (warning,) = (each for each in read(table, f"escapement.column={column}").warnings if "roles." in each)
    assert cause in warning
