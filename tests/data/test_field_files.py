import math

import pandas as pd
import pytest
from pytest import approx

import escgoal
from escgoal.analyses.classical.ricker import regression
from escgoal.data.load import load_stocks
from studies import reading
from tests.helpers import one


def medians(stock):
    found = escgoal.assess(stock)
    assert found.converged
    return found, {name: value.median for name, value in found.parameters.items()}


def test_coghill(field_files):
    found, m = medians(one(field_files / "Coghill_Sock.csv", model__errors="independent"))
    assert (m["ln_alpha"], m["sigma"]) == approx((1.745, 1.070), abs=0.04)
    assert (m["beta"], m["S_msy"]) == approx((1.400e-5, 55_863), rel=0.06)
    ends = found.parameters["S_msy"].quantiles
    assert (ends["2.5"], ends["97.5"]) == approx((40_292, 100_453), rel=0.15)


@pytest.mark.long
def test_chilkat_with_indices_above_and_below_one(field_files, write):
    keys = f"""
        file = '{field_files / "chilkat_sockeye.csv"}'
        escapement = {{ column = "DS", cv = "DS.cv" }}
        index = [{{ name = "mr", column = "mr", cv = "mr.cv" }}, {{ name = "weir", column = "weir", cv = "weir.cv" }}]
        harvest = [{{ name = "below", column = "hbelow", cv = "hbelow.cv" }}]
        ages = {{ range = [4, 6] }}
    """
    _, m = medians(one(write("stock.toml", keys)))
    assert (m["ln_alpha"], m["phi"]) == approx((1.051, 0.412), abs=0.12)
    assert m["sigma"] == approx(0.572, abs=0.04)
    assert (m["S_msy"], m["S_msy_uncorrected"]) == approx((96_257, 83_428), rel=0.06)
    assert (m["detectability_1"], m["detectability_2"]) == approx((1.602, 0.742), rel=0.08)


def test_bare_chilkat_asks_which_count_is_direct(field_files):
    with pytest.raises(escgoal.InputError, match='"DS", "mr" and "weir" could each be the escapement'):
        one(field_files / "chilkat_sockeye.csv")
    stock = one(field_files / "chilkat_sockeye.csv", escapement__column="DS")
    assert ([index.name for index in stock.indices], stock.kind) == (["mr", "weir"], "state-space")
    assert 1996 not in stock.ages.shares


@pytest.mark.long
def test_web_app_layouts(field_files):
    stock = one(field_files / "Sample_Run_data.csv")
    assert (stock.kind, stock.run.cv[1976], stock.ages.sizes[1976], stock.ages.sizes[1978]) == (
        "state-space",
        0.27,
        0,
        25,
    )
    assert (stock.fisheries[0].harvest.values[1976], stock.fisheries[0].harvest.cv[1976]) == (206_672 - 116_125, 0.02)
    medians(stock)
    counts = escgoal.assess(one(field_files / "Sample_Esc_data_NA.csv"))
    assert (counts.stock.kind, len(counts.percentile.years), counts.recommended.rule) == ("none", 35, "percentile")


@pytest.mark.parametrize(
    ("name", "n", "ln_alpha", "beta"),
    [("Karluk Chinook Run.csv", 36, 0.2999, 3.802e-5), ("kwiniuk_chum.csv", 42, 0.50895, 1.5960e-5)],
)
def test_least_squares_answers(field_files, name, n, ln_alpha, beta):
    fit = regression(one(field_files / name))
    assert (fit.n, fit.ln_alpha, fit.beta) == approx((n, ln_alpha, beta), rel=3e-4)


def test_both_kenai_tables_agree(field_files):
    text, book = (
        one(field_files / name).brood_table for name in ("Kenai_Brood_Table_2025.csv", "Kenai_Sockeye_BroodTable.xlsx")
    )
    assert text.recruits[1968] == book.recruits[1968] == 960_169
    assert text.recruits == approx(book.recruits, rel=0.002)
    assert (max(book.recruits), book.left_out["incomplete"]) == (2018, [2019, 2020, 2021])


def test_eshamy_says_which_broods_are_left_out(field_files, run):
    table = one(field_files / "Eshamy_Sockeye.csv").brood_table
    assert table.left_out["no spawners"] == [1987, 1998]
    assert {1965, 1966, 1967, 1982, 1983, 1993, 1994, 2007} <= set(table.left_out["incomplete"])
    assert table.recruits[1970] == 902 + 5290 + 295 + 778 + 4425
    assert "1983 lacks age 1.2" in run("check", field_files / "Eshamy_Sockeye.csv").out


def test_fraser_pinks_are_one_line(field_files):
    stock = one(field_files / "fr_pk_spw_har.csv", priors__harvest_rate={"a": 1, "b": 1})
    assert (stock.line, stock.brood_table.recruits[1959]) == ("odd", 796_685 + 1_092_561)
    # That prior on the rates is the published fit's. Its others were informative, so agreement is looser.
    _, m = medians(stock)
    assert math.exp(m["ln_alpha"]) == approx(3.94, rel=0.1)
    assert m["U_msy_uncorrected"] == approx(0.56, abs=0.03)
    assert 0.8 * m["S_msy_uncorrected"] == approx(4.6e6, rel=0.1)


def test_bristol_bay(field_files):
    path = field_files / "BBay_Brood_Tables_2025.csv"
    assert len(escgoal.load(path)) == 9
    _, m = medians(one(path, where__Stock="Igushik", model__years=[1963, 2015]))
    assert (m["ln_alpha"], m["phi"]) == approx((1.42, 0.54), abs=0.12)
    assert m["sigma"] == approx(0.66, abs=0.04)


def test_coastwide_table(field_files):
    stocks = escgoal.load(field_files / "AK-WCoast-Salmon-SR.csv")
    assert len({stock.id for stock in stocks}) == len({stock.name for stock in stocks}) == 228
    assert sum(len(stock.pairs) >= 15 for stock in stocks) == 220


@pytest.mark.parametrize(
    ("line", "years", "keys", "expected"),
    [
        ("even", [1982, 2014], {"percentiles": [20, 60]}, (203_059, 328_149)),
        ("odd", [1981, 2015], {"harvest_rate": 0.5}, (345_749, 862_524)),
    ],
)
def test_prince_william_sound_percentiles(field_files, write, line, years, keys, expected):
    streams = pd.read_csv(field_files / "PWS_Pink_Chum_EG.csv").query("district == 221")
    totals = (
        (streams.Sum_P_AUC / streams.pink_strm_life).round().groupby(streams.year).sum().rename("aerial escapement")
    )
    stock = one(write("pws.csv", totals.to_csv()), line=line, model__years=years, analysis__percentile=keys)
    found = escgoal.assess(stock).percentile
    assert found.range == approx(expected, abs=1)
    assert found.advised == (line == "even")


def test_the_area_table_of_prince_william_sound(field_files):
    loaded = load_stocks([field_files / "pws-review-2020/goals-and-escapements.csv"])
    assert (loaded.problems, loaded.warnings, len(loaded.stocks)) == ([], [], 29)
    first, last = loaded.stocks[0], loaded.stocks[-1]
    assert (first.system, first.species, first.goals.current.bounds) == ("Copper River", "chinook", (24_000,))
    assert (last.name, last.annotations.on_stock[0].text) == ("Eshamy Lake", "The weir did not run in 2012-2019.")
    (eshamy,) = (stock for stock in loaded.stocks if stock.key == ("eshamy district", "pink", "even"))
    assert eshamy.annotations.reasons == {2016: "NA"}
    assert eshamy.annotations.on_years[2016][0].text == "Too few surveys were flown."


def test_ketchikan_streams_apart_and_added(field_files):
    path = field_files / "ketchikan-coho-streams.csv"
    assert len(escgoal.load(path)) == 14
    stock, surveys = one(path, escapement__streams="all"), pd.read_csv(path, index_col="year")
    assert stock.escapement.values == surveys.dropna().sum(axis=1).to_dict()
    assert set(stock.escapement.minimums) == set(surveys.index[surveys.isna().any(axis=1)])


def test_clean_field_files_draw_no_warning(field_files):
    names = ["Coghill_Sock.csv", "Sample_Run_data.csv", "Kenai_Sockeye_BroodTable.xlsx", "BBay_Brood_Tables_2025.csv"]
    assert load_stocks([field_files / name for name in names]).warnings == []


@pytest.mark.long
def test_each_real_workbook_is_read_rightly_within_three_choices():
    steps = {(each["file"], each["sheet"]): reading.tried(each).choices for each in reading.answers()}
    assert [table for table, choices in steps.items() if choices is None or choices > reading.MOST_CHOICES] == []
