"""The optional parts of the model, against known answers and simulated truths."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq, minimize_scalar

import escgoal
from escgoal.analyses.curves import CURVES
from escgoal.analyses.forecasts import outlook
from escgoal.analyses.model.adjustments import adjustments
from escgoal.analyses.model.observed_series import without_repeats
from escgoal.analyses.model.requirements import unmet_requirements
from studies import model_parts, simulate, situations
from studies.pages import EXAMPLES
from tests.helpers import one, simulated_pairs

YEARS = range(2000, 2016)
RIVER = "year,sea,sonar,sport,strays,natural,all\n" + "".join(
    f"{year},{300 + 7 * t},{1000 + t * t},{200 - t},{100 + t},{700 + t * t},{800 + t * t + t}\n"
    for t, year in enumerate(YEARS)
)
FISHERIES = """
file = "s.csv"
ages.fixed = 4
harvest = [{ name = "sea", column = "sea" }, { name = "sport", column = "sport" }]
"""
SONAR = 'inriver = { name = "sonar", column = "sonar", after = "sea" }\n'


@pytest.fixture
def river(write):
    write("s.csv", RIVER)
    return lambda keys, **overrides: one(write("stock.toml", FISHERIES + keys), **overrides)


def fitted(path, **overrides):
    found = escgoal.assess(one(path, **overrides))
    assert found.converged
    return found


def covers(draws, truth):
    return np.quantile(draws, 0.005) < truth < np.quantile(draws, 0.995)


@pytest.mark.parametrize(
    ("name", "beta", "returns"),
    [
        ("hockey-stick", 1e-3, lambda s: np.exp(1.3) * min(s, 1000)),
        ("brood-interaction", 1e-6, lambda s: np.exp(1.3) * s * np.exp(-1e-6 * s * s)),
    ],
)
def test_reference_points_match_a_search_along_the_curve(name, beta, returns):
    curve = CURVES[name].single(1.3, beta)
    best = minimize_scalar(lambda s: s - returns(s), bounds=(1, 3000), method="bounded", options={"xatol": 1e-6}).x
    most = returns(best) - best
    assert (curve.S_msy, curve.MSY, curve.U_msy) == approx((best, most, most / returns(best)), rel=1e-5)
    assert curve.S_eq == approx(brentq(lambda s: returns(s) - s, best, 1e4))
    assert returns(curve.S_gen) == approx(best, rel=1e-5)
    assert [returns(s) - s for s in curve.yield_range(0.8)] == approx([0.8 * most] * 2, rel=1e-5)
    assert returns(curve.S_max) == approx(max(map(returns, range(1, 3000))), rel=1e-5)
    assert returns(curve.recruitment_range(0.9)[0]) == approx(0.9 * returns(curve.S_max))


def test_an_inriver_count_and_a_fixed_age_give_a_brood_table(river):
    stock = river(SONAR + "analysis.markov = true")
    first = stock.pairs[0]
    assert (stock.kind, first.year, first.spawners, first.recruits) == ("brood-table", 2000, 800, 328 + 1016)
    assert max(interval.n for interval in escgoal.assess(stock).markov) > 1


def test_assumed_ages_share_out_each_run(river):
    stock = river(SONAR, ages={"assumed": {"3": 25, "4": 75}})
    assert stock.pairs[0].recruits == approx(0.25 * (321 + 1009) + 0.75 * (328 + 1016))


def test_an_inriver_goal_is_judged_on_the_inriver_count(river):
    stock = river(SONAR + 'goal = { type = "inriver", lower = 1010 }', model__kind="none")
    assert (stock.units, escgoal.assess(stock).in_force.below) == ("spawners", [2000, 2001, 2002, 2003])


@pytest.mark.parametrize(("escapement", "kept"), [({}, "inriver"), ({"method": "weir"}, "escapement")])
def test_of_two_counts_that_repeat_each_other_the_direct_one_is_kept(river, escapement, kept):
    stock = river(SONAR, inriver__cv=0.1, escapement={"column": "all"} | escapement)
    used = without_repeats(stock)
    assert {"inriver": bool(used.inriver[0].series), "escapement": bool(used.escapement)} == {
        "inriver": kept == "inriver",
        "escapement": kept == "escapement",
    }
    assert [each.series for each in adjustments(stock) if each.kind == "repeated count"] != [kept]


@pytest.mark.parametrize("column", ["all", "natural"])
def test_hatchery_fish_are_parents_but_not_returns(river, column):
    first = river(f'escapement = {{ column = "{column}", hatchery = "strays" }}').pairs[0]
    assert (first.spawners, first.recruits) == (800, approx(716 + 328 + 196))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('model = { regimes = [2006], errors = "random-walk" }', "two accounts of the same change"),
        ("model.regimes = [2011]", "the regime from 2011 has 1 of the fitted broods"),
        ('model.maturity = "trend"', 'needs model.kind = "state-space"'),
        ('model = { maturity = "trend", kind = "state-space" }', "cannot be combined with a fixed or assumed age"),
        ('covariate = { column = "strays", lag = 12 }', "has 4 values for the fitted broods"),
        ('model = { regimes = [2006], kind = "none" }', "needs a spawner-recruit model"),
    ],
)
def test_parts_that_cannot_be_combined_say_so(river, keys, said):
    assert said in " ".join(unmet_requirements(river(SONAR + keys)))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('inriver = { column = "sonar", after = "see" }', 'Did you mean "sea"'),
        ('inriver = { column = "strays" }', "were caught above the count"),
        ('escapement = { column = "strays", hatchery = "sonar" }', "more hatchery fish than the escapement"),
        (SONAR + "ages.range = [3, 5]", "takes the place of age samples"),
    ],
)
def test_slips_in_the_new_keys_are_refused(river, keys, said):
    with pytest.raises(escgoal.InputError, match=said):
        river(keys)


def test_regimes_and_a_covariate_match_least_squares(write):
    """With independent errors and priors this wide, the posterior is centred on the regression."""
    rng = np.random.default_rng(0)
    spawners, survival = rng.uniform(2000, 20_000, 41), rng.lognormal(-3, 0.6, 41)
    design = np.column_stack([np.arange(40) < 20, np.arange(40) >= 20, -spawners[:40], np.log(survival[1:] / 0.05)])
    ratios = design @ [2.0, 1.2, 1e-4, 0.5] + rng.normal(0, 0.25, 40)
    returns = [*(spawners[:40] * np.exp(ratios)), ""]
    rows = zip(range(1980, 2021), spawners, returns, survival, strict=True)
    table = write(
        "s.csv", "year,spawners,recruits,survival\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    )
    covariate = {"name": "survival", "column": "survival", "lag": 1, "log": True, "reference": 0.05}
    found = fitted(table, model={"regimes": [2000], "errors": "independent"}, covariate=covariate)
    least, *_ = np.linalg.lstsq(design, ratios)
    for name, value in zip(("ln_alpha_regime_1", "ln_alpha", "beta", "covariate_1"), least, strict=True):
        assert found.parameters[name].median == approx(value, abs=0.15 * found.fit.posterior[name].std()), name
    assert [each.median for each in found.history.residuals.values()] == approx(ratios - design @ least, abs=0.02)
    earlier, present = found.regimes
    assert (earlier.broods[-1], present.S_msy, earlier.U_msy.low > present.U_msy.high) == (
        1999,
        found.parameters["S_msy"],
        True,
    )

    future = outlook.brood_productivities(found.fit, 2020, np.arange(4000), rng)
    assert next(future).mean() == approx(least[1], abs=0.02)


@pytest.mark.long
def test_the_state_space_model_recovers_every_part_at_once(tmp_path):
    years, rng = 80, np.random.default_rng(6)
    truth = simulate.Truth(1.5, 1e-8, 0.2, 0.3, "brood-interaction")
    climate, strays = rng.normal(0, 1, years), rng.uniform(1000, 4000, years)
    weights = np.exp(np.linspace(*np.log(model_parts.YOUNGER), years))
    drift = 0.6 * (np.arange(years) < 40) + 0.25 * climate
    stock = simulate.population(
        truth, years, rng, drift=drift, maturity=weights / weights.sum(1, keepdims=True), strays=strays
    )
    above, weir = 0.4 * stock.harvest, np.array(situations.measured(stock.spawners, 0.2, rng))
    columns = {
        "sea": situations.measured(stock.harvest - above, 0.05, rng),
        "sonar": situations.measured(stock.spawners + above, 0.05, rng),
        "sport": situations.measured(above, 0.05, rng),
        "weir": list(weir),
        "strays": list(weir * strays / stock.spawners),
        "climate": [value if t % 7 else "" for t, value in enumerate(climate)],
    }
    keys = {
        "escapement": {"column": "weir", "cv": 0.2, "hatchery": "strays"},
        "harvest": [{"name": name, "column": name, "cv": 0.05} for name in ("sea", "sport")],
        "inriver": [{"column": "sonar", "cv": 0.05, "after": "sea"}],
        "covariate": [{"column": "climate", "reference": 0}],
        "model": {"curve": "brood-interaction", "regimes": [stock.years[40]], "maturity": "trend"},
        "sampler": {"draws": 500, "ess": 0},
        "goal": {"type": "BEG", "lower": 4000, "upper": 8000},
        "analysis": {"outlook": {}},
    }
    found = fitted(situations.aged_files(tmp_path, stock, columns, keys, rng))
    posterior = found.fit.posterior
    expected = {"ln_alpha": 1.5, "ln_alpha_regime_1": 2.1, "beta": 1e-8, "sigma": 0.2, "covariate_1": 0.25}
    expected |= {"S_msy": truth.S_msy, "maturity_first_4": 0.1, "maturity_4": 0.38, "mean_age_trend": -0.65 / 7.9}
    assert [name for name, value in expected.items() if not covers(posterior[name], value)] == []
    assert np.median(posterior["S_msy"]) == approx(truth.S_msy, rel=0.1)
    assert np.median(posterior["spawners"], axis=0) == approx(stock.spawners, rel=0.25)
    assert found.future.outcomes[0].harvest.median == approx(found.parameters["MSY"].median, rel=0.2)


def test_the_hockey_stick_recovers_its_bend(tmp_path):
    truth = simulate.Truth(1.5, 1e-3, 0.2, 0, "hockey-stick")
    found = fitted(simulated_pairs(tmp_path / "s.csv", truth, 80, rates=(0.4, 0.92)), model__curve="hockey-stick")
    assert covers(found.fit.posterior["ln_alpha"], 1.5) and covers(found.fit.posterior["S_msy"], 1000)
    assert (found.parameters["S_msy"].median, found.cautions) == (approx(1000, rel=0.1), [])


def test_berners_coho_level_off_where_the_bend_is_barely_seen(field_files):
    found = fitted(field_files / "berners-coho.csv", model__curve="hockey-stick", model__errors="independent")
    draws = found.fit.posterior
    assert np.median(np.exp(draws["ln_alpha"]) / draws["beta"]) == approx(21_242, rel=0.03)
    assert found.parameters["S_msy"].low < 1_807 < found.parameters["S_msy"].high
    assert [each.kind for each in found.cautions] == ["unseen bend"]


def test_harrison_chinook_with_survival(field_files, write):
    keys = f"""
        file = '{field_files / "Harrison_chinook_broodtable.csv"}'
        escapement = {{ column = "natural_origin_spawners", hatchery = "hatchery_origin_spawners" }}
        recruits.column = "AEQ_recruitment"
        covariate = {{ name = "survival", column = "CTC_CTW_survival_smolt_to_age2", log = true }}
        model.errors = "independent"
    """
    found = fitted(write("stock.toml", keys))
    effect = found.fit.posterior["covariate_1"]
    assert (np.median(effect), effect.std()) == approx((0.460, 0.144), abs=0.02)
    # Beta cannot be negative here, which lifts it and ln alpha a little above the least-squares figures.
    assert found.parameters["ln_alpha"].median == approx(0.893, abs=0.1)
    assert found.parameters["beta"].median == approx(4.17e-6, rel=0.2)


def test_kenais_interaction_curve_matches_its_regression():
    found = fitted(
        EXAMPLES / "kenai-sockeye", model={"curve": "brood-interaction", "errors": "independent"}, scenario=None
    )
    stock = found.stock
    x, y = np.array(
        [(b.spawners * stock.spawners_before(b.year), np.log(b.recruits / b.spawners)) for b in stock.pairs]
    ).T
    line = stats.linregress(x, y)
    assert found.parameters["beta"].median == approx(-line.slope, abs=0.15 * line.stderr)
    assert found.parameters["S_msy"].median == approx(found.comparison.fits["interaction"].S_msy, rel=0.03)


def test_an_overlay_gives_both_profiles_and_the_range_that_suits_both(tmp_path):
    table = simulated_pairs(tmp_path / "s.csv")
    keys = {"goal": {"type": "BEG", "lower": 5000, "upper": 9000}, "rule": {"round_to": 1}}
    found = fitted(table, **keys, scenario={"name": "Later", "overlay": True, "model": {"years": [2000, 2019]}})
    alone = fitted(table, **keys, model__years=[2000, 2019])
    (overlay,) = found.overlays
    at_lower = next(each for each in overlay.at_bounds if each.escapement == 5000)
    assert (at_lower.main, at_lower.other) == (found.chances["spawners"][5000], alone.chances["spawners"][5000])
    own = [each.candidates[0] for each in (found, alone)]
    assert (overlay.both.lower, overlay.both.upper) == (max(c.lower for c in own), min(c.upper for c in own))


@pytest.mark.long
def test_the_retrospective_and_forecasts_take_the_new_parts(write):
    rng = np.random.default_rng(1)
    spawners, climate = rng.uniform(5000, 15_000, 24), rng.normal(0, 1, 24)
    ratios = 1.6 - 1e-8 * spawners * np.roll(spawners, 1) + 0.4 * climate + rng.normal(0, 0.1, 24)
    rows = zip(range(1990, 2014), spawners, spawners * np.exp(ratios), climate, strict=True)
    table = write("s.csv", "year,spawners,recruits,climate\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    keys = {"covariate": {"column": "climate"}, "sampler": {"draws": 500, "ess": 0}}
    keys |= {"model": {"curve": "brood-interaction", "regimes": [2000]}}
    found = escgoal.assess(one(table, **keys, analysis={"prediction": {"broods": 3}, "retrospective": {"years": 2}}))
    assert [peel.last_year for peel in found.retrospective.peels] == [2013, 2012, 2011]
    assert (len(found.forecasts.models), found.forecasts.models[0].curve) == (9, "brood-interaction")
