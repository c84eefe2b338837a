"""Small inputs, each with the quirk of a real file, and their right results."""

import pytest
from pytest import approx

from tests.data.helpers import CASES, counts, goals, only, unaccounted


def test_a_return_that_is_catch_plus_escapement_is_the_run(case):
    for assignments in ([], ["harvest.column=Catch"]):
        stock = only(case("return-is-run/data.csv", *assignments))
        assert (stock.run.values[2001], stock.calendar.harvest[2001], stock.brood_table) == (7100, 3000, None)


def test_a_run_named_as_recruits_draws_a_warning(case):
    (warning,) = case("return-is-run/data.csv", "recruits.column=Return").warnings
    assert '"Return" is read by brood year, but the returns come to' in warning


def test_a_total_is_not_added_to_its_part(case):
    assert only(case("total-and-part/data.csv")).fisheries[0].harvest.values[2001] == 9000
    (question,) = case("total-and-part/norun.csv").problems
    assert 'To use it for them, --set "harvest.column=Total System harvest"' in question
    stock = only(case("total-and-part/norun.csv", "harvest.column=Total System harvest"))
    assert stock.brood_table.recruits[2001] == approx(15_680)


@pytest.mark.parametrize("assignments", [[], ["recruits.column=Total Recruits"]])
def test_partial_broods_are_left_out(case, assignments):
    assert [brood.year for brood in only(case("partial-broods/data.csv", *assignments)).pairs] == [*range(2001, 2011)]


def test_jacks_that_never_wintered_at_sea(case):
    stock = only(case("jack-ages/data.csv"))
    assert (stock.ages.ages, stock.ages.shares[2001]) == ((2, 3, 4), approx((0.1, 0.5, 0.4)))
    assert stock.brood_table.recruits[2001] == approx(11_890)


def test_an_inriver_column_names_no_stocks(case):
    loaded = case("inriver-column/data.csv")
    assert [len(stock.escapement.values) for stock in loaded.stocks] == [12]
    assert ['"In.river" is not understood' in warning for warning in loaded.warnings] == [True]


def test_an_index_is_not_taken_for_spawners(case):
    assert only(case("index-beside-spawners/data.csv")).escapement.values[2001] == 4100


def test_a_lone_cv_is_not_dropped_in_silence(case):
    (warning,) = case("lone-cv/data.csv", "escapement.column=total_spawners").warnings
    assert '--set "escapement.cv=cv"' in warning


def test_excel_percents(case):
    stock = only(case("excel-percent/rate.xlsx"))
    assert (stock.fisheries[0].rate.values[2010], stock.calendar.harvest[2010]) == (0.45, approx(10_186, abs=0.5))
    assert only(case("excel-percent/cv.xlsx")).escapement.cv[2010] == 0.15


def test_merged_headers(case):
    assert only(case("merged-header/weir.xlsx")).escapement.values[2015] == 15_562
    stock = only(case("merged-header/unread.xlsx"))
    assert (stock.escapement.cv[2015], stock.calendar.run[2015]) == (approx(900 / 12_450), 12_450 + 6225 + 100)


def test_a_goal_in_words(case):
    assert [goals(stock) for stock in case("goal-in-words").stocks] == [[("SEG", 10_000, None)], [("SEG", 1000, 2000)]]


def test_a_goal_resumes_after_one_inside_it(case):
    stock = case("goal-inside-goal").stocks[0]
    assert [stock.goals.in_force(year).lower for year in range(2016, 2023)] == [10_000, 15_000, 15_000, *[10_000] * 4]


@pytest.mark.parametrize(("name", "first"), [("wide.csv", 2015), ("repeated-header.csv", 2019)])
def test_a_second_header_gives_its_own_years(case, name, first):
    found = counts(case(f"second-block/{name}"))
    assert (list(found), found["Birch"]) == (["Alder", "Birch"], {first + i: 500 + 100 * i for i in range(4)})


def test_a_titled_block_beneath_is_left_out_and_said_so(case):
    loaded = case("block-beneath/aerial.csv")
    assert loaded.stocks[0].escapement.years == [2015, 2016, 2017, 2018]
    assert ["A8:B11" in warning and "Aerial survey index" in warning for warning in loaded.warnings] == [True]


def test_a_year_with_a_remark(case):
    assert only(case("year-with-remark/partial.csv")).escapement.minimums == {2022: 26_400}
    assert only(case("year-with-remark/all-seasons.csv", "season=second")).escapement.values[2016] == 12_450


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("year-with-remark/blank-year.csv", "row 5, column Year: the year is empty"),
        ("year-with-remark/all-seasons.csv", 'row 2, column Year: "2015-16" is a season'),
        ("rough-numbers/text.csv", 'row 3, column 2019: "~500" is not a number'),
        ("uncalculated/book.xlsx", "cells D2:D9: the formula has never been calculated, so it has no value. Open"),
        ("ods/broken-formula.ods", 'row 5, column Escapement: "#NAME?" is not a number'),
        ("daily-counts/data.csv", '--set "combine=sum"'),
        ("first-column-hint/data.csv", 'If it is "total_spawners", --set "escapement.column=total_spawners"'),
        ("pooled-ages/data.csv", """--set "ages.columns={'p.34'=4, 'p.5'=5, 'p.678'=6}\""""),
        ("backslash/stock.toml", "a backslash"),
    ],
)
def test_refused_with_the_place(case, name, message):
    assert message in case(name).problems[0]


def test_a_raised_letter_does_not_split_a_stock(case):
    stock = only(case("footnoted-name"))
    assert (stock.name, stock.escapement.years, len(goals(stock))) == ("Alder Creek", [*range(2015, 2023)], 1)


def test_what_is_struck_out_of_a_cell_is_left_out(case):
    assert only(case("struck-and-hidden/corrected.xlsx")).escapement.values[2017] == 520


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("struck-and-hidden/struck.xlsx", "cell B4: this is struck out, but used"),
        ("struck-and-hidden/hidden-row.xlsx", "cells A4:B4: these are hidden, but used"),
        ("struck-and-hidden/hidden-column.xlsx", "cells C2:C9: these are hidden, but used"),
        ("code-for-missing/esc.csv", 'If it is, --set "missing=9999"'),
    ],
)
def test_read_with_one_warning(case, name, message):
    loaded = case(name)
    assert (len(loaded.stocks), [message in warning for warning in loaded.warnings]) == (1, [True])


def test_working_under_a_table_is_left_out(case):
    loaded = case("scratch-rows/data.csv")
    assert (len(only(loaded).pairs), "under the table" in [each.detail for each in loaded.ledgers[0].tally()]) == (
        12,
        True,
    )


def test_a_raised_figure_in_an_ods_workbook_is_a_note(case):
    stock = only(case("ods/book.ods"))
    assert (stock.escapement.values[2019], stock.annotations.on_years[2019][0].mark) == (1400, "1")


def test_one_windows_byte_does_not_garble_the_rest(case):
    assert only(case("mixed-encoding/esc.csv")).name == "Héen"


@pytest.mark.parametrize(
    ("name", "year", "recruits"),
    [
        ("accounting-dash/data.csv", 2003, 8100),
        ("accounting-dash/data.csv", 2006, 7700),
        ("true-fraction/data.xlsx", 2005, 94_642.375),
        ("header-words/byr.csv", 2001, 9000),
        ("header-words/escap.csv", 2001, 9000),
        ("header-words/spwn.csv", 2001, 9000),
        ("long-ages/data.csv", 2001, 9000),
    ],
)
def test_twelve_broods(case, name, year, recruits):
    stock = only(case(name))
    assert (len(stock.pairs), stock.brood_table.completed, stock.brood_table.recruits[year]) == (12, [], recruits)


def test_a_long_table_keeps_its_ages(case):
    assert only(case("long-ages/data.csv")).pairs[0].by_age == {4: 3600, 5: 5400}


def test_a_column_headed_stocks(case):
    assert list(counts(case("header-words/stocks.csv"))) == ["Alder", "Birch"]


def test_a_first_column_of_consecutive_years_needs_no_header(case):
    assert only(case("unheaded-year/data.csv")).escapement.years == [*range(2001, 2013)]


def test_goal_headers_run_together(case):
    assert [goals(stock) for stock in case("goal-headers").stocks] == [[("BEG", 3000, 6000)], [("SEG", 11_000, 15_000)]]


def test_years_in_any_order(case):
    assert only(case("year-order/gap.csv")).escapement.values == {2015: 1, 2016: 2, 2017: 3, 2019: 4, 2020: 5}
    assert only(case("year-order/newest-first.csv")).escapement.values[2022] == 12_450


def test_a_column_for_each_stream(case):
    found = counts(case("stream-columns/data.csv"))
    assert {name: len(values) for name, values in found.items()} == {"Alder": 12, "Birch": 9, "Cedar": 12}


def test_a_sum_that_lacks_a_stream_is_incomplete_and_said_so(case):
    loaded = case("stream-columns/data.csv", "escapement.streams=all")
    (stock,), (warning,) = loaded.stocks, loaded.warnings
    assert (stock.escapement.values[2001], list(stock.escapement.minimums)) == (16_100, [2004, 2008, 2012])
    assert (list(stock.streams), 'lack a count from "Birch"' in warning) == (["Alder", "Birch", "Cedar"], True)


def test_some_of_the_streams(case):
    assert (
        case("stream-columns/data.csv", "escapement.streams=['Alder', 'D']").stocks[0].escapement.values[2004] == 16_300
    )


@pytest.mark.parametrize(("how", "count"), [("sum", 603), ("peak", 301)])
def test_daily_counts_when_asked(case, how, count):
    assert only(case("daily-counts/data.csv", f"combine={how}")).escapement.values[2001] == count


@pytest.mark.parametrize("folder", sorted(path.name for path in CASES.iterdir()))
def test_every_cell_of_a_case_is_accounted_for(case, folder):
    names = [path.name for path in (CASES / folder).iterdir() if path.is_file()]
    for loaded in [case(folder)] if "goals.csv" in names else (case(f"{folder}/{name}") for name in names):
        assert loaded.problems or unaccounted(loaded) == []
