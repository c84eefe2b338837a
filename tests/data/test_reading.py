"""Small inputs with the quirks of real workbooks: what each reads as, what is asked, and what is never offered."""

import json
from pathlib import Path

import pytest
from pytest import approx

from escgoal.api.editions import Inputs
from escgoal.api.steps import Outcome
from escgoal.data.cells.addresses import Area
from tests.data.helpers import messages, only, workbook

FOLDER = Path(__file__).parent / "reading"
PAIR = {"escapement": 18_611, "recruits": 34_070}
# The options that are offered on the way, and the values of 2001.
READINGS = {
    "alternative-series-summed": (["skip=14:25"], PAIR),
    "bracketed-ages": ([], PAIR | {"recruits": 33_677}),
    "brood-year-escapement-header": ([], PAIR),
    "brood-year-return-header": ([], PAIR),
    "cure-names-a-harvest-beside-run": ([], {"escapement": 49_230, "run": 64_070, "harvest": 14_840}),
    "cure-names-the-run": ([], {"escapement": 18_611, "run": 52_681, "harvest": 34_070}),
    "daily-plus-cumulative": (["combine=sum"], {"escapement": 1992}),
    "day-equal-to-first-dropped": (["combine=sum"], {"escapement": 2490}),
    "dotted-harvest-headers": ([], {"escapement": 18_611, "run": 55_496, "harvest": 36_885}),
    "id-and-ratio-warnings": ([], PAIR),
    "interval-read-as-goals": (["escapement.column=est"], {"escapement": 18_611}),
    "minus-99-code": (["missing=-99"], {"escapement": 18_611}),
    "misspelt-total-called-a-label": ([], {"escapement": 21_736, "recruits": 68_140}),
    "other-rivers-as-indices": (["escapement.column=weir.alder"], {"escapement": 18_611}),
    "regression-output-read-as-goals": ([], PAIR),
    "scratch-rows-offered-as-years": (["range=A1:E13"], {"escapement": 18_611}),
    "smolt-column-refused-as-age": ([], PAIR | {"recruits": 18_270}),
    "stacked-columns-A-and-A": ([], {"escapement": 127_098, "run": 187_383, "harvest": 60_285}),
    "total-return-called-a-label": ([], PAIR),
    "total-return-taken-for-year": ([], PAIR),
    "upper-header-spills-onto-total": ([], PAIR | {"recruits": 18_270}),
}
# Every choice that is offered, and the warning that another option draws when the user gives it all the same.
OFFERS = {
    "alternative-series-summed": (["skip=14:25", "skip=2:13"], ["combine=sum"], "rows.alternatives"),
    "cure-names-a-harvest": ([], ["escapement.column=Troll"], "roles.not-spawners"),
    "cure-names-a-harvest-beside-run": ([], ["escapement.column=H_com_tot_obs"], "roles.not-spawners"),
    "cure-names-an-age": ([], ["escapement.column=Age_1.0"], "roles.not-spawners"),
    "cure-names-the-run": ([], ["escapement.column=late_harvest_escapement"], "roles.not-spawners"),
    "daily-plus-cumulative": (["combine=sum"], ["combine=peak"], "rows.peak-of-days"),
    "long-age-table-summed": (
        ["year=adult_return_year"],
        ["year=brood_year", "recruits.column=total_returns", "combine=sum"],
        "rows.other-years",
    ),
    "run-ages-as-returns": ([], ["recruits.columns=['1.2', '1.3', '2.3']"], "roles.recruits-are-a-run"),
    "short-season": (["combine=sum"], ["combine=sum"], "rows.short-season"),
    "use-false-silent": ([], [], "notes.marked-not-for-use"),
}


def read(folder, *assignments):
    return messages(sorted((FOLDER / folder).iterdir()), assignments)[0]


def offered(loaded):
    return [" ".join(choice.cure.assignments) for problem in loaded.problems for choice in problem.choices]


@pytest.mark.parametrize("folder", READINGS)
def test_read_at_once_or_by_an_offered_choice(folder):
    choices, expected = READINGS[folder]
    for taken, choice in enumerate(choices):
        loaded = read(folder, *choices[:taken])
        assert (len(loaded.problems), choice in offered(loaded)) == (1, True)
    series = only(read(folder, *choices)).series
    assert {name: values[2001] for name, values in series.items() if 2001 in values} == expected


@pytest.mark.parametrize("folder", OFFERS)
def test_a_misleading_option_is_not_offered_and_is_warned_of_when_given(folder):
    choices, given, name = OFFERS[folder]
    assert offered(read(folder)) == choices
    assert {warning.name for warning in read(folder, *given).warnings} == {name}


@pytest.mark.parametrize(
    ("folder", "broods"),
    [
        ("bracketed-ages", 12),
        ("cyclic-low-warning", 16),
        ("run-ages-as-returns", 8),
        ("use-flag-cure-inverted", 11),
        ("year-2e3", 12),
    ],
)
def test_usable_broods(folder, broods):
    assert len(only(read(folder)).pairs) == broods


def test_a_long_table_of_ages_is_read_by_its_years_of_return():
    stock = only(read("long-age-table-summed", "year=adult_return_year"))
    assert (stock.escapement.values[2001], stock.run.values[2001]) == (18_611, 52_681)


def test_the_harvest_above_a_weir_comes_off_its_count():
    assert "escapement.less=Above weir sport" in offered(read("harvest-as-index"))
    stock = only(read("harvest-as-index", "escapement.less=Above weir sport"))
    assert (stock.escapement.values[2015], stock.calendar.harvest[2015], stock.indices) == (1272 - 134, 699, ())


def test_a_short_season_is_incomplete():
    assert list(read("short-season", "combine=sum").stocks[0].escapement.minimums) == [2021]


def test_a_net_count_of_fewer_than_none_is_in_the_sum():
    assert only(read("negative-daily-count", "combine=sum")).escapement.values[2002] == 889


def test_a_rare_age_adds_only_its_usual_share_to_a_small_brood():
    table = only(read("rare-age-blank-inflates")).brood_table
    assert (table.completed, table.recruits[2000]) == ([2000, 2001], approx(9750, rel=0.01))


def test_covariates_are_no_parts_of_a_total():
    (ledger,) = read("covariates-called-parts", "escapement.column=total_spawners").ledgers
    assert [ledger.entry((1, Area.named(column).left)).detail for column in "DFGH"] == [
        'a part of "total_spawners"',
        *["not used"] * 3,
    ]


def test_a_list_of_stocks_of_concern_is_no_table_of_counts(run):
    result = run("check", FOLDER / "listing-as-counts/listings.csv")
    assert (result.status, "stock-of-concern listings, in 7 rows" in result.out, "escapement" in result.out) == (
        0,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("folder", "levels", "named"), [("listing-headers", 2, []), ("listing-without-goal", 1, ["Cedar River chum"])]
)
def test_listings_reach_a_status_update(run, tmp_path, folder, levels, named):
    result = run("status", *(FOLDER / folder).iterdir(), "--format", "html", "--out", tmp_path)
    listings = [each for stock in reviewed(folder) for each in stock.spec.listing]
    assert (result.status, len(listings), [name for name in named if name in result.errors]) == (0, levels, named)


def reviewed(folder):
    inputs = Inputs(sorted((FOLDER / folder).iterdir()))
    return inputs.read_stocks(inputs.read_settings(), Outcome(), kind="status")


@pytest.mark.parametrize(
    ("folder", "first"),
    [
        ("heading-remark", [("Raven River", "chinook", "North Shore"), ("Spruce River", "chinook", "North Shore")]),
        ("run-subheading", [("North Sound (summer run)", "chum", None), ("South Sound (summer run)", "chum", None)]),
        (
            "sheet-per-species",
            [
                ("Tern River chinook", "chinook", None),
                ("Lynx River", "chinook", None),
                ("Tern River coho", "coho", None),
            ],
        ),
        ("sheet-per-stock", [("Alder Lake", None, None), ("Birch River", None, None)]),
        ("two-name-columns", [("Lynx River", "coho", None), ("Ash Creek", "coho", None), ("Elm Creek", "coho", None)]),
        ("x-year-headers", [("Alder River", "sockeye", "Central"), ("Elm River", "chinook", "Central")]),
    ],
)
def test_the_stocks_of_an_area(folder, first):
    loaded = read(folder)
    assert (loaded.problems, loaded.warnings) == ([], [])
    assert [(stock.name, stock.species, stock.spec.area) for stock in loaded.stocks[: len(first)]] == first


def test_every_folder_is_tested():
    source = Path(__file__).read_text(encoding="utf-8")
    assert [folder.name for folder in FOLDER.iterdir() if f'"{folder.name}' not in source] == []


def test_each_choice_is_printed_with_the_values_that_it_gives(run):
    path = FOLDER / "alternative-series-summed/data.csv"
    (question,) = json.loads(run("check", path, "--json").out)["questions"]
    shown = [(choice["set"], choice["values"]["Alder"]["escapement"]["2001"]) for choice in question["choices"]]
    assert shown == [(["skip=14:25"], 18_611), (["skip=2:13"], 37_222)]
    errors = run("check", path).errors
    assert ("escapement: first 37,222 (2001)" in errors, "3. If none of these" in errors) == (True, True)


def test_a_streams_number_is_not_offered_as_its_count(write):
    rows = (
        f"{name},{2001 + i},{code},{code * 90 + 37 * i}\n"
        for name, code in (("Alder", 11), ("Birch", 20))
        for i in range(5)
    )
    assert offered(messages([write("s.csv", "stream,year,nmb,auc\n" + "".join(rows))], [])[0]) == [
        "escapement.column=auc"
    ]


def test_no_cure_turns_a_change_of_units_into_a_change_of_bounds(write):
    area = write("area.csv", "System,Type,Lower,Upper,2023\nAlder Creek,SEG,450,900,700\n")
    findings = write("f.csv", 'System,Recommendation\nAlder Creek,"Expand, as agreed, to SEG 1,300-2,700"\n')
    assert offered(messages([area, findings], [])[0]) == ["f.csv:skip=2"]


def test_check_gives_the_first_last_smallest_and_largest(run, write):
    printed = run("check", write("s.csv", "Year,Escapement\n2020,4100\n2021,900\n2022,7400\n2023,6100\n")).out
    assert "first 4,100 (2020), last 6,100 (2023), smallest 900 (2021), largest 7,400 (2022)" in printed


def test_an_area_of_fifty_stocks_has_a_line_for_each(run, write):
    rows = "".join(f"Creek {i},SEG,500,{900 + i},{300 + i},{2000 + i},{700 + i}\n" for i in range(50))
    path = write("s.csv", f"System,Type,Lower,2020,2021,2022,2023\n{rows}")
    lines = run("check", path).out.splitlines()
    assert (len(lines), lines[8].split()[:7]) == (53, ["Creek", "7", "2020-2023", "907", "707", "307", "2,007"])
    assert run("check", path, "--full").out.count("is escapement") == 50


BROODS = [["Brood year", "Spawners", "Recruits"], *([2001 + i, 4123 + 71 * i, 9011 + 53 * i] for i in range(5))]


def test_sheets_that_share_their_figures_are_a_question(tmp_path):
    path = workbook(tmp_path / "s.xlsx", Alder=BROODS, Birch=BROODS)
    assert offered(messages([path], [])[0]) == ["sheet=Alder", "sheet=Birch"]


def test_a_question_about_one_sheet_is_answered_for_that_sheet_alone(tmp_path):
    coded = [["Year", "Escapement"], [2001, 512], [2002, -99], [2003, -99]]
    path = workbook(tmp_path / "s.xlsx", **{"Alder Lake sockeye": BROODS, "Birch River": coded})
    (cure,) = offered(messages([path], [])[0])
    stocks = messages([path], [cure])[0].stocks
    assert cure == "s.xlsx/Birch River:missing=-99"
    assert [(each.name, each.species, len(each.escapement.values)) for each in stocks] == [
        ("Alder Lake sockeye", "sockeye", 5),
        ("Birch River", None, 1),
    ]


def test_sheets_of_goals_are_read_beside_the_counts(tmp_path):
    counts = [["Stock", "Species", "Year", "Escapement"], ["Alder", "coho", 2023, 900], ["Alder", "chum", 2023, 5000]]
    coho, chum = ([["Stock", "Type", "Lower"], ["Alder", "SEG", lower]] for lower in (700, 4000))
    loaded, said = messages([workbook(tmp_path / "s.xlsx", Counts=counts, Coho=coho, Chum=chum)], [])
    assert (said, [(each.species, each.goals.current.lower) for each in loaded.stocks]) == (
        [],
        [("coho", 700), ("chum", 4000)],
    )


def test_a_cure_for_the_counts_leaves_the_sheet_of_goals_in(tmp_path):
    counts, goals = (
        [["Stock", "Year", "Escapement"], ["Alder", 2022, 900], ["Alder", 2023, "lost"]],
        [["Stock", "Type", "Lower"], ["Alder", "SEG", 700]],
    )
    path = workbook(tmp_path / "s.xlsx", Counts=counts, Goals=goals)
    assert only(messages([path], offered(messages([path], [])[0]))[0]).goals.current.lower == 700


def test_a_sheet_that_cannot_be_laid_out_is_not_left_out_in_silence(tmp_path):
    dated_twice = [["Return year", "Brood year", "Escapement"], [2005, 2001, 913], [2006, 2001, 870]]
    path = workbook(tmp_path / "s.xlsx", Alder=BROODS, Cedar=dated_twice)
    (warning,) = messages([path], [])[0].warnings
    assert (warning.name, '"Cedar"' in warning.statement) == ("cells.sheet-not-read", True)
    assert "s.xlsx/Cedar:year=Return year" in offered(messages([path], warning.choices[0].cure.assignments)[0])
