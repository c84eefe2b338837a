"""The fitted models, against known truths and independent calculations."""

import dataclasses

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import escgoal
from escgoal.analyses.diagnostics import health
from studies import published, simulate
from studies.pages import EXAMPLES
from tests.helpers import one, simulated_pairs


def posterior_of(stock):
    found = escgoal.assess(stock)
    assert found.converged
    return found.fit.posterior


def covers(draws, truth):
    return np.quantile(draws, 0.005) < truth < np.quantile(draws, 0.995)


def test_the_state_space_model_recovers_known_parameters(tmp_path):
    truth, rng = simulate.Truth(1.6, 2e-6, 0.35, 0.4), np.random.default_rng(3)
    population = simulate.population(truth, 110, rng, rates=(0.05, 0.8))
    posterior = posterior_of(one(simulate.run_table(tmp_path / "s.csv", population, rng)))
    for name in ("ln_alpha", "beta", "sigma", "phi", "S_msy"):
        assert covers(posterior[name], getattr(truth, name)), name
    assert np.median(posterior["S_msy"]) == approx(truth.S_msy, rel=0.15)
    assert covers(posterior["D"], 40)
    assert np.median(posterior["maturity_5"]) == approx(0.5, abs=0.03)
    low, high = np.quantile(posterior["spawners"], [0.05, 0.95], axis=0)
    true = population.spawners[np.isin(population.years, posterior.years)]
    assert 0.8 < np.mean((low < true) & (true < high)) < 0.98


def test_ar1_across_a_gap_matches_direct_integration(tmp_path):
    """The posterior of phi and beta, on a grid, from the multivariate normal density."""
    path = simulated_pairs(tmp_path / "s.csv", simulate.Truth(phi=0.7), 40)
    lines = path.read_text(encoding="utf-8").splitlines()
    path.write_text("\n".join(lines[:8] + lines[11:15] + lines[16:30:2] + lines[32:]), encoding="utf-8")
    stock = one(path)
    years, s, r = np.array([(b.year, b.spawners, b.recruits) for b in stock.pairs]).T
    phis, sigmas, betas = np.linspace(-0.99, 0.99, 100), np.linspace(0.15, 1.2, 50), np.linspace(1e-6, 2.5e-4, 100)
    log_density = np.zeros((100, 50, 100))
    for i, phi in enumerate(phis):
        for j, sigma in enumerate(sigmas):
            # Ln alpha's normal prior, with mean 1 and SD 2, is integrated out.
            covariance = sigma**2 / (1 - phi**2) * phi ** np.abs(years[:, None] - years).astype(int) + 4
            likelihood = stats.multivariate_normal(np.ones(len(s)), covariance).logpdf(
                np.log(r / s) + betas[:, None] * s
            )
            log_density[i, j] = likelihood + stats.gamma(0.01, scale=100).logpdf(sigma**-2) - 3 * np.log(sigma)
    weights = np.exp(log_density - log_density.max())
    posterior = posterior_of(stock)
    for name, grid, axes in (("phi", phis, (1, 2)), ("sigma", sigmas, (0, 2)), ("beta", betas, (0, 1))):
        mean = np.average(grid, weights=weights.sum(axes))
        sd = np.sqrt(np.average((grid - mean) ** 2, weights=weights.sum(axes)))
        assert (posterior[name].mean(), posterior[name].std()) == approx((mean, sd), abs=0.1 * sd), name


def test_default_priors_do_not_depend_on_the_size_of_the_stock(tmp_path):
    path = simulated_pairs(tmp_path / "s.csv")
    small, large = (posterior_of(one(path, multiplier=factor)) for factor in (0.05, 500))
    assert np.median(large["S_msy"]) / np.median(small["S_msy"]) == approx(10_000, rel=0.02)


def test_a_stated_prior_is_used(tmp_path):
    stock = one(simulated_pairs(tmp_path / "s.csv"), priors__ln_alpha={"mean": 2.5, "sd": 0.01})
    assert np.median(posterior_of(stock)["ln_alpha"]) == approx(2.5, abs=0.02)


def test_beverton_holt_recovers_its_own_curve(tmp_path):
    truth = simulate.Truth(1.5, 1e-3, 0.15, 0, "beverton-holt")
    stock = one(simulated_pairs(tmp_path / "s.csv", truth, 90, rates=(0, 0.9)), model__curve="beverton-holt")
    posterior = posterior_of(stock)
    assert covers(posterior["ln_alpha"], 1.5)
    assert np.median(posterior["S_msy"]) == approx(truth.S_msy, rel=0.1)
    assert "S_max" not in posterior


@pytest.mark.long
@pytest.mark.parametrize("write", [simulate.brood_table, simulate.run_table])
def test_a_random_walk_follows_falling_productivity(tmp_path, write):
    drift, rng = np.linspace(0.6, -0.6, 40), np.random.default_rng(5)
    population = simulate.population(simulate.Truth(1.8, 1e-4, 0.15, 0), 40, rng, drift=drift)
    posterior = posterior_of(one(write(tmp_path / "s.csv", population, rng, 0.05, 0), model__errors="random-walk"))
    true = 1.8 + drift[: len(posterior.brood_years)]
    assert np.abs(np.median(posterior["productivity"], axis=0) - true).mean() < 0.15
    assert posterior["ln_alpha"] == approx(posterior["productivity"][:, -5:].mean(axis=1), abs=1e-5)
    assert covers(posterior["ln_alpha"], true[-5:].mean())
    assert np.median(posterior["S_msy"]) < np.median(posterior["S_msy_long_term"])


def test_pink_lines_are_fitted_apart():
    for stock, capacity in zip(escgoal.load(EXAMPLES / "simulated-pink"), (900_000, 400_000), strict=True):
        posterior = posterior_of(stock)
        assert {year % 2 for year in posterior.years} == {stock.line == "odd"}
        assert posterior["recruits"] == approx(posterior["run"][:, 1:])
        assert covers(posterior["S_max"], capacity)


@pytest.mark.long
def test_a_three_way_fork_is_reconstructed(write):
    rng = np.random.default_rng(2)
    runs = 10_000 * np.exp(rng.normal(0, 0.4, (20, 1)) + rng.normal(0, 0.2, (20, 3))) * [1, 2, 3]
    rates = rng.uniform(0.2, 0.5, 20)
    seen = np.column_stack([runs * (1 - rates[:, None]), runs.sum(1) * rates]) * np.exp(rng.normal(0, 0.05, (20, 4)))
    write(
        "river.csv",
        "year,a,b,c,catch\n" + "".join(f"{2000 + i},{','.join(map(str, row.round()))}\n" for i, row in enumerate(seen)),
    )
    reaches = '{ name = "main", harvest = { column = "catch", cv = 0.05 } }, ' + ", ".join(
        f'{{ name = "{n}", above = "main" }}' for n in "abc"
    )
    counts = ", ".join(f'{{ name = "{n}", reach = "{n}", column = "{n}", cv = 0.05 }}' for n in "abc")
    keys = (
        f'file = "river.csv"\nspecies = "pink"\n[reconstruction]\nfeeds = "b"\nreach = [{reaches}]\ncount = [{counts}]'
    )
    found = escgoal.assess(one(write("stock.toml", keys)))
    assert [each.share.median for each in found.reconstruction.substocks] == approx([1 / 6, 2 / 6, 3 / 6], abs=0.03)
    assert list(found.fit.stock.run.values.values()) == approx(runs[:, 1], rel=0.15)
    assert list(found.fit.stock.fisheries[0].rate.values.values()) == approx(rates, abs=0.04)


def test_the_health_check_catches_each_kind_of_damage():
    good = np.random.default_rng(0).normal(size=(4, 1000))
    damaged = {
        "rhat": good + np.array([[1], [0], [0], [0]]),
        "ess": np.repeat(good[:, :40], 25, axis=1),
    }
    sound = health.check({"x": good}, divergences=4)
    assert sound.converged
    assert sound.mixing["x"].ess == approx(4000, rel=0.15)
    for check, draws in damaged.items():
        assert check in [fault.check for fault in health.check({"x": draws}, 0).faults]
    assert not health.check({"x": np.where(good > 3, np.nan, good)}, 0).converged
    assert [fault.check for fault in dataclasses.replace(sound, divergences=5).faults] == ["divergences"]


def test_a_failing_fit_is_retried(tmp_path):
    found = escgoal.assess(one(simulated_pairs(tmp_path / "s.csv"), sampler__max_draws=20))
    assert (found.converged, found.fit.posterior.health.attempts) == (False, 3)


@pytest.mark.parametrize("name", ["D free", "rate_concentration_1 free"])
def test_far_out_a_concentration_has_only_its_priors_tail(name):
    from numpyro import handlers
    from numpyro.infer.util import log_density

    from escgoal.analyses.bayes import fit

    model = fit.model_of(published.stock("blossom-chinook"))

    def density(far):
        def value(site):
            free = site["type"] == "sample" and not site["is_observed"]
            return np.full(site["fn"].shape(), far if site["name"] == name else 0.3) if free else None

        return float(log_density(handlers.substitute(model, substitute_fn=value), (), {}, {})[0])

    assert density(45.0) - density(30.0) == approx(-15 / 2, abs=0.01)
