"""A goal on a sum of streams, with missed surveys filled in."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import escgoal
from escgoal.stock.streams import filled_in, filling_errors
from tests.data.helpers import CASES
from tests.helpers import one, page_of, results_in, words

WIDE = """year,Alder Creek,Birch Creek,Cedar Creek
2001,100,200,700
2002,200,,1400
2003,50,100,
2004,,,
2005,300,600,2100
"""
LONG = "year,district,stream,fish_days,life\n" + "".join(
    f"{year},{district},{stream},{days},{life}\n"
    for year in (2001, 2002, 2003)
    for district, stream, days, life in (
        ("North", "Alder", 1004, 10),
        ("North", "Birch", 3000, 15),
        ("South", "Cedar", 55, 11),
    )
)


def by_repeating(table):
    """The department's own steps."""
    missing, filled = np.isnan(table), np.nan_to_num(table, nan=1.0)
    for _ in range(20_000):
        filled = np.where(missing, np.outer(filled.sum(axis=1), filled.sum(axis=0)) / filled.sum(), table)
    return filled


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_filling_together_is_where_the_departments_steps_settle(seed):
    rng = np.random.default_rng(seed)
    table = rng.lognormal(5, 1, (5, 8)).round()
    table[1:, 1:][rng.random((4, 7)) < 0.3] = np.nan
    counts = {str(s): {t: fish for t, fish in enumerate(row) if not np.isnan(fish)} for s, row in enumerate(table)}
    ours = [[(own | counts[name])[t] for t in range(8)] for name, own in filled_in(counts).items()]
    assert np.array(ours) == approx(by_repeating(table), rel=1e-6)


def test_a_missed_survey_is_filled_and_its_share_kept(write):
    stock = one(write("s.csv", WIDE), escapement__streams="all", escapement__impute="together")
    assert (stock.escapement.values, stock.escapement.minimums) == ({2001: 1000, 2002: 2000, 2005: 3000}, {2003: 150})
    assert (stock.filling.share, stock.filling.unfilled) == (approx({2002: 0.2}), approx({2003: 0.7}))
    assert escgoal.results(escgoal.assess(stock))["streams"]["Birch Creek"]["filled"] == {"2002": approx(400)}


def test_a_sum_that_is_mostly_missing_is_undetermined_and_footnoted(run, tmp_path):
    assert run("status", CASES / "filled-sum", "--out", tmp_path, "--format", "html").status == 0
    (found,), page = results_in(tmp_path).values(), words(page_of(tmp_path / "status.html"))
    assert (found["status"]["undetermined"], found["status"]["below"]) == ([2021, 2022, 2023, 2024], [2006])
    assert "0+" in page and "Incomplete. The missed surveys usually hold this share of the fish: " in page


def test_the_error_of_filling_is_what_filling_would_have_missed_in_other_years():
    rng = np.random.default_rng(1)
    seen, hidden = rng.lognormal(7, 0.3, 400), rng.lognormal(6.5, 0.5, 400)
    counts = {"seen": dict(enumerate(seen)), "hidden": dict(enumerate(hidden[:-1]))}
    misses = np.log((seen + hidden) / seen * seen.sum() / (seen + hidden).sum())
    assert filling_errors(counts, {399: 0.4}) == {399: approx(np.sqrt(np.mean(misses**2)), rel=0.05)}


def test_filling_yearly_never_revises_the_past(write):
    keys = {"escapement__streams": "all", "escapement__impute": "yearly", "escapement__impute_from": 2003}
    before = one(write("s.csv", WIDE), **keys).escapement.values
    after = one(write("s.csv", WIDE + "2006,9000,5,5\n"), **keys).escapement.values
    assert after == before | {2006: 9010}


@pytest.mark.parametrize(
    ("keys", "whole", "incomplete"),
    [
        ({}, [1000, 3000], [1600, 150]),
        ({"impute": "none"}, [1000, 1600, 150, 3000], []),
        ({"drop_streams": ["Birch Creek", "cedar creek"]}, [100, 200, 50, 300], []),
        ({"stream_years": {"Birch Creek": [2005, 2030]}, "impute": "together"}, [800, 1600, 3000], [50]),
        ({"stream_life": 10, "impute": "together"}, [100, 200, 300], [15]),
    ],
)
def test_streams_are_dropped_added_and_divided(write, keys, whole, incomplete):
    series = one(write("s.csv", WIDE), escapement={"streams": "all"} | keys).escapement
    assert (list(series.values.values()), list(series.minimums.values())) == (whole, incomplete)


def test_a_stream_with_no_past_is_not_filled_as_zero(write):
    table = write("s.csv", "year,Alder Creek,Birch Creek\n2001,100,\n2002,200,\n2003,100,50\n2004,120,\n")
    stock = one(table, escapement={"streams": "all", "impute": "yearly", "impute_from": 2003})
    assert (stock.escapement.minimums, stock.escapement.values) == ({2001: 100, 2002: 200}, {2003: 150, 2004: 180})
    assert "no count up to then" in " ".join(stock.warnings)


def test_a_long_table_gives_a_stock_for_each_district(write):
    keys = {"column": "fish_days", "streams": "all", "stream_life": "life", "sum_by": "district"}
    stocks = escgoal.load(write("s.csv", LONG), overrides={f"escapement.{key}": value for key, value in keys.items()})
    assert {stock.name: stock.escapement.values[2002] for stock in stocks} == {"North": 300, "South": 5}


def test_the_column_that_numbers_the_streams_is_offered(write):
    table = write("s.csv", "year,code,fish\n2001,11,5\n2001,12,6\n2002,11,7\n2002,12,8\n")
    with pytest.raises(escgoal.InputError, match=r'--set "escapement\.stream_names=code"'):
        one(table, escapement={"streams": "all", "column": "fish"})
    stock = one(table, escapement={"streams": "all", "column": "fish", "stream_names": "code"})
    assert stock.escapement.values == {2001: 11, 2002: 15}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"streams": "all", "impute": "yearly"}, "needs impute_from"),
        ({"streams": "all", "impute": "together", "impute_from": 2003}, 'goes with impute = "yearly"'),
        ({"column": "Alder Creek", "impute": "together"}, "is for a sum of streams"),
        ({"streams": "all", "stream_years": {"Brich Creek": [2001, 2002]}}, 'Did you mean "Birch Creek"'),
        ({"streams": "all", "stream_life": {"Alder Creek": 10}}, 'has none for "Birch Creek" and "Cedar Creek"'),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(write, keys, said):
    with pytest.raises(escgoal.InputError, match=said):
        one(write("s.csv", WIDE), escapement=keys)


@pytest.mark.parametrize(
    ("keys", "sums"),
    [
        ({"impute": "yearly", "impute_from": 2000}, [4_833, 3_533, 11_984, 19_626]),
        ({"impute": "together"}, [4_624, 3_340, 11_634, 19_566]),
    ],
)
def test_ketchikan_coho_to_the_fish(field_files, keys, sums):
    stock = one(field_files / "ketchikan-coho-streams.csv", escapement={"streams": "all"} | keys)
    assert [stock.escapement.values[year] for year in (1987, 1990, 2022, 2025)] == sums
    assert (len(stock.streams), sum(map(len, stock.filling.fish.values()))) == (14, 68)


def test_prince_william_sound_districts_with_no_reshaping(field_files, write):
    keys = f"""
        file = '{field_files / "PWS_Pink_Chum_EG.csv"}'
        line = "both"
        model.years = [1981, 2015]
        [escapement]
        column = "Sum_P_AUC"
        streams = "all"
        stream_names = "strmnmb"
        stream_life = "pink_strm_life"
        sum_by = "district"
        impute = "none"
    """
    stocks = {stock.name: stock for stock in escgoal.load(write("stock.toml", keys))}
    assert len(stocks) == 18
    for line, percents, goal in (("even", [20, 60], (203_059, 328_149)), ("odd", [25, 75], (345_749, 862_524))):
        stock = stocks[f"District 221 ({line} years)"]
        counts = [fish for year, fish in stock.escapement.values.items() if stock.modelled(year)]
        assert np.percentile(counts, percents) == approx(goal, abs=0.5)
