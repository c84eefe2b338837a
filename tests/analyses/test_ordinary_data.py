"""Ordinary data that a careless model gets wrong while it converges. Each stock's truth is known."""

import csv
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from pytest import approx

import escgoal
from studies import situations
from tests.helpers import one, page_of, words

CASES = Path(__file__).parent / "cases"


def fitted(path, **overrides):
    found = escgoal.assess(one(CASES / path, **overrides))
    assert found.converged
    return found


def kinds(found):
    return [caution.kind for caution in found.cautions]


def test_young_broods_do_not_inflate_the_process_error():
    found = fitted("partial-last-brood")
    assert (found.parameters["sigma"].median, found.parameters["phi"].median) == approx((0.31, 0.18), abs=0.04)
    assert [(each.kind, each.years) for each in found.cautions] == [("young broods", [2019])]


def test_kenai_is_fitted_without_its_young_broods(field_files):
    found = fitted(field_files / "AK-WCoast-Salmon-SR.csv", where={"stock": "Kenai", "species": "Sockeye"})
    assert found.parameters["S_msy"].median == approx(1_940_000, rel=0.06)


def test_strays_are_not_in_the_harvest_rate():
    with (CASES / "hatchery-rate/data.csv").open() as lines:
        rows = [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(lines)]
    rate = fmean(row["harvest"] / (row["harvest"] + row["escapement"] - row["hatchery"]) for row in rows)
    found = fitted("hatchery-rate", analysis__equilibrium={"ln_alpha": [1.5]})
    assert rate == approx(0.6, abs=0.01)
    assert fmean(each.median for each in found.history.harvest_rate.values()) == approx(rate, abs=0.01)
    assert (found.percentile.harvest_rate, found.percentile.tier) == (approx(rate, abs=0.001), "heavily fished")
    spawners, strays, harvest = (fmean(row[name] for row in rows) for name in ("escapement", "hatchery", "harvest"))
    beta = (1.5 - np.log((spawners - strays + harvest) / spawners)) / spawners
    assert found.equilibrium.cases[0].S_eq == approx(1.5 / beta, rel=0.08)


@pytest.mark.parametrize(
    ("reference", "S_msy", "said"),
    [(None, 4_561, "take survival to go on varying"), ("mean", 3_078, "hold survival steady at its typical value")],
)
def test_only_a_stated_reference_holds_a_covariate_still(tmp_path, reference, S_msy, said):
    keys = {"scenario": None, "covariate.survival.reference": reference}
    (stock,) = escgoal.load(CASES / "covariate-correction", overrides=keys)
    found = escgoal.assess(stock).parameters["S_msy"]
    assert found.low < S_msy < found.high
    escgoal.memo(CASES / "covariate-correction", overrides=keys, out=tmp_path, formats=["html"])
    assert said in words(page_of(tmp_path / "memo.html"))


def test_a_brood_table_of_assumed_ages_is_cautioned_and_is_not_the_default():
    assert kinds(fitted("assumed-ages-table")) == ["assumed ages"]
    assert one(CASES / "assumed-ages-table", model__kind=None).kind == "state-space"


@pytest.mark.long
def test_the_default_for_assumed_ages_holds_the_truth():
    found = fitted("assumed-ages-table", model__kind=None)
    assert found.parameters["S_msy"].low < 6_757 < found.parameters["S_msy"].high
    assert kinds(found) == []


def test_a_steady_catch_is_seen_and_its_uncounted_years_are_cautioned():
    found, truth = fitted("quota-harvest"), dict(np.loadtxt(CASES / "quota-harvest/true-escapement.csv", delimiter=","))
    (caution,) = found.cautions
    assert (caution.kind, len(caution.years), found.parameters["catch_steadiness_1"].median > 0.5) == (
        "steady catch",
        8,
        True,
    )
    estimates = found.history.escapement
    assert sum(estimates[year].low < truth[year] < estimates[year].high for year in caution.years) >= 4


@pytest.mark.long
def test_rates_that_swing_widely_converge_and_are_no_steady_catch():
    found = fitted("rates-nonconvergence")
    assert (found.converged, kinds(found)) == (True, [])


@pytest.mark.long
def test_indices_share_an_error_and_not_a_scale(write):
    rng = np.random.default_rng(3)
    truth = situations.random_truth(rng)
    stock = situations.simulate.population(truth, 35, rng)
    shares, some = {"north": 0.1, "middle": 0.3, "south": 0.6}, np.arange(35) % 3
    columns = {
        name: situations.measured(stock.spawners * share, 0.3, rng, some != k)
        for k, (name, share) in enumerate(shares.items())
    }
    columns |= {name: situations.measured(getattr(stock, name), 0.05, rng) for name in ("spawners", "harvest")}
    keys = {
        "escapement": {"column": "spawners", "cv": 0.05},
        "index": [{"name": name, "column": name, "error_group": "surveys"} for name in shares],
    }
    found = fitted(situations.aged_files(write("x", "").parent, stock, columns, keys | situations.HARVEST, rng))
    assert [name for name in found.parameters if name.startswith("index_sigma")] == ["index_sigma_1"]
    assert found.parameters["index_sigma_1"].median == approx(0.29, abs=0.06)
    assert [found.parameters[f"detectability_{k}"].median for k in (1, 2, 3)] == approx([0.1, 0.3, 0.6], rel=0.2)
