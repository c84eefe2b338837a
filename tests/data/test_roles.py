"""Columns and rows that look like one series and are another."""

import openpyxl
import pytest
from pytest import approx

from escgoal.data.load import load_stocks
from escgoal.spec.overrides import parse
from tests.data.helpers import CATCH, RETURNS, SPAWNERS, counts, cures_in, only, years_of

ALL = "escapement.streams=all"
BROODS = "brood year,spawners,recruits,survival"


def in_rows(**streams):
    rows = (f"{2001 + i},{name},{fish}\n" for name, own in streams.items() for i, fish in enumerate(own))
    return "year,stream,count\n" + "".join(rows)


def pasted(message, number=0):
    return cures_in(message)[number]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("North subtotal", lambda s, c: s + c),
        ("North arm", lambda s, c: s + c),
        ("5-yr average", lambda s, c: s - 70),
        ("Alder Creek %", lambda s, c: round(100 * s / (s + c))),
        ("Alder Creek date", lambda s, c: 801 + s % 9),
        ("Alder Creek surveys", lambda s, c: 2 + s % 3),
        ("Alder Creek sport", lambda s, c: c // 7),
        ("Alder Creek run", lambda s, c: 2 * s),
        ("Marine", lambda s, c: c // 7),
        ("Water temp", lambda s, c: 8 + s % 7),
        ("Index", lambda s, c: 3 * s),
    ],
)
def test_a_sum_takes_only_streams(read, header, cell):
    text = years_of(f"year,Alder Creek,Birch Creek,{header},Fry Creek", lambda s, c, r, i: (s, c, cell(s, c), r))
    (stock,) = read(text, ALL).stocks
    assert stock.escapement.values[2001] == 4100 + 3000 + 9000


@pytest.mark.parametrize("role", ["harvest", "covariate", "inriver"])
def test_a_column_with_another_role_is_no_stream(read, role):
    text = years_of("year,Alder,Birch,Mouth", lambda s, c, r, i: (s, c, r))
    assert only(read(text, ALL, f"{role}.column=Mouth")).escapement.values[2001] == 7100


@pytest.mark.parametrize("keys", [[ALL, "escapement.drop_streams=['Cedar']"], ["escapement.streams=Alder,Birch"]])
def test_a_stream_left_out_on_purpose_draws_no_warning(read, keys):
    text = years_of("year,Alder,Birch,Cedar", lambda s, c, r, i: (s, c, r))
    assert only(read(text, *keys)).escapement.values[2001] == 7100


@pytest.mark.parametrize("name", ["Total", "All streams", "Index"])
def test_a_total_among_rows_of_streams_is_not_added(read, name):
    total = [s + c for s, c in zip(SPAWNERS, CATCH, strict=True)]
    assert only(read(in_rows(Alder=SPAWNERS, Birch=CATCH, **{name: total}), ALL)).escapement.values[2001] == 7100


def test_sums_by_district_find_their_counts(read):
    text = "year,district,stream,count\n2001,North,Alder,5\n2001,North,Birch,6\n2001,South,Cedar,7\n"
    assert counts(read(text, ALL, "escapement.sum_by=district")) == {"North": {2001: 11}, "South": {2001: 7}}


def test_a_stream_listed_twice_is_added_once(read):
    loaded = read(in_rows(Alder=SPAWNERS, Birch=CATCH), "escapement.streams=Alder,Birch,alder")
    assert only(loaded).escapement.values[2001] == 7100


def test_streams_beside_their_goal_are_not_a_table_of_goals(read):
    text = years_of("year,Alder,Birch,Lower goal,Upper goal", lambda s, c, r, i: (s, c, 5000, 9000))
    (stock,) = read(text, ALL).stocks
    assert stock.escapement.values[2001] == 7100


@pytest.mark.parametrize("header", ["Harvest (lbs)", "Harvest weight", "Harvest value ($)", "Sport harvest limit"])
def test_other_measures_are_not_fish(read, header):
    (stock,) = read(years_of(f"year,escapement,commercial,{header}", lambda s, c, r, i: (s, c, r))).stocks
    assert stock.calendar.harvest[2001] == 3000


@pytest.mark.parametrize("header", ["Weir start", "Weir days", "Jack count"])
def test_other_measures_are_no_index(read, header):
    loaded = read(years_of(f"year,escapement,{header}", lambda s, c, r, i: (s, 150 + i)))
    assert (loaded.stocks[0].indices, [*loaded.stocks[0].unread.values()]) == ((), [[header]])


def test_another_species_harvest_is_not_the_stocks(read):
    text = years_of("year,Chinook escapement,Chinook harvest,Coho harvest", lambda s, c, r, i: (s, c, r))
    assert only(read(text)).calendar.harvest[2001] == 3000


def test_the_name_of_a_run_is_not_a_run(read):
    stock = only(read(years_of("year,Late run escapement,Late run harvest", lambda s, c, r, i: (s, c))))
    assert stock.calendar.run[2001] == 7100


def test_a_catch_beside_its_harvest_is_asked_about(read):
    text = years_of("year,escapement,sport catch,sport harvest", lambda s, c, r, i: (s, c + r, c))
    assert only(read(text, *cures_in(read(text).problems[0])[1])).calendar.harvest[2001] == 3000


@pytest.mark.parametrize(
    ("header", "cell", "spawners"),
    [
        ("escapement,pHOS", lambda s: 0.2, 4100),
        ("escapement,% hatchery", lambda s: 20, 4100),
        ("escapement,hatchery", lambda s: "20%", 4100),
        ("wild spawners,pHOS", lambda s: 0.2, 5125),
        ("NOS,HOS", lambda s: s / 4, 5125),
        ("unmarked,marked", lambda s: s / 4, 5125),
    ],
)
def test_hatchery_fish_as_a_share_or_beside_natural_ones(read, header, cell, spawners):
    text = years_of(f"year,{header}", lambda s, c, r, i: (s, cell(s)))
    stock = only(read(text, "escapement.column=B", "escapement.hatchery=C"))
    assert (stock.escapement.values[2001], stock.hatchery.shares[2001]) == approx((spawners, 0.2))


def test_a_share_of_wild_fish_is_not_the_hatcherys(read):
    loaded = read(years_of("year,escapement,percent wild", lambda s, c, r, i: (s, 80)), "escapement.hatchery=C")
    assert "headed as natural fish" in loaded.problems[0]


FISHERIES = years_of("year,commercial,sonar,sport", lambda s, c, r, i: (c, s + r // 10, r // 10))


def test_an_inriver_count_gives_a_bare_tables_spawners(read):
    calendar = only(read(FISHERIES, "inriver.column=sonar", "inriver.after=commercial")).calendar
    assert (calendar.spawners.values[2001], calendar.run[2001]) == (4100, 8000)


def test_an_inriver_count_takes_its_cv(read):
    text = years_of("year,commercial,sonar,sonar CV", lambda s, c, r, i: (c, s, 0.15))
    assert only(read(text, "inriver.column=sonar", "inriver.after=commercial")).inriver[0].series.cv[2001] == 0.15


def test_a_lone_fishery_answers_to_its_column(read):
    text = years_of("year,commercial,sonar", lambda s, c, r, i: (c, s))
    assert only(read(text, "inriver.column=sonar", "inriver.after=commercial")).calendar.run[2001] == 7100


def test_a_covariates_code_for_no_data_is_warned_of(read):
    text = years_of(BROODS, lambda s, c, r, i: (s, r, i / 4 - 1 if i else -99.99))
    (warning,) = read(text, "covariate.column=survival").warnings
    assert min(only(read(text, "covariate.column=survival", *pasted(warning))).covariates[0].values) == 2002


@pytest.mark.parametrize(("shares", "words"), [("{3=0.3,4=0.2}", "add up to 0.5"), ("{1.1=0.3,2.1=0.7}", "total age")])
def test_assumed_ages_must_be_whole_and_by_total_age(read, shares, words):
    loaded = read(years_of("year,escapement,harvest", lambda s, c, r, i: (s, c)), f"ages.assumed={shares}")
    assert words in loaded.problems[0]


@pytest.mark.parametrize("code", ["#,##0.0,", '0.000,,"M";(0.000,,)'])
@pytest.mark.parametrize("keys", [[], ["multiplier=1000"]])
def test_counts_only_shown_in_thousands_are_not_multiplied(tmp_path, code, keys):
    book = openpyxl.Workbook()
    book.active.append(["Year", "Escapement (thousands)"])
    for year, fish in enumerate([*RETURNS, 4125], 2001):
        book.active.append([year, fish])
        book.active.cell(book.active.max_row, 2).number_format = code
    book.save(tmp_path / "s.xlsx")
    assert list(only(load_stocks([tmp_path / "s.xlsx"], parse(keys))).escapement.values.values()) == [*RETURNS, 4125]


def test_a_cure_for_a_covariates_own_file_works_beside_its_options(read, write):
    write("sea.csv", years_of("year,PDO", lambda s, c, r, i: (i / 4 - 1 if i else -99.99,)))
    text, keys = years_of("brood year,spawners,recruits", lambda s, c, r, i: (s, r)), ["covariate.file=sea.csv"]
    (warning,) = read(text, *keys, "covariate.column=PDO").warnings
    assert min(only(read(text, *keys, "covariate.column=PDO", *pasted(warning))).covariates[0].values) == 2002


@pytest.mark.parametrize("header", ["Mean sport harvest", "5-yr average harvest"])
def test_an_average_harvest_is_not_added_to_the_yearly_one(read, header):
    stock = only(read(years_of(f"year,escapement,Sport harvest,{header}", lambda s, c, r, i: (s, c, 4000 + i))))
    assert [list(each.harvest.values.values()) for each in stock.fisheries] == [CATCH]


def test_a_count_that_is_called_a_forecast_is_warned_of(read):
    remarks = {3: "above forecast", 9: "Projected"}
    text = years_of("year,escapement,notes", lambda s, c, r, i: (s, remarks.get(i, "")))
    (warning,) = read(text).warnings
    assert list(only(read(text, *pasted(warning))).escapement.values.values()) == SPAWNERS[:-1]
