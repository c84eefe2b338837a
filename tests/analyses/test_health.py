"""The health check's reach, restarted chains, and fits that are hopeless."""

from pathlib import Path

import numpy as np
import pytest

import escgoal
from escgoal.analyses.diagnostics import health
from escgoal.spec.stock import Sampler
from tests.helpers import one, results_in

WEIR = Path(__file__).parent / "cases" / "heavy-fishing" / "weir-and-harvest.toml"

DAMAGE = {
    "one chain apart": lambda x: x + np.array([[0.5], [0], [0], [0]]),
    "one chain wider": lambda x: x * np.array([[2], [1], [1], [1]]),
    "slow": lambda x: np.repeat(x[:, :62], 17, axis=1)[:, :1000],
    "one stay in a tail": lambda x: np.where(np.arange(4000).reshape(4, 1000) < 60, -9 + x / 10, x),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_one_damaged_year_among_hundreds_fails_the_fit(damage):
    good = np.random.default_rng(0).normal(size=(300, 4, 1000))
    yearly = {f"spawners_{1700 + t}": values for t, values in enumerate(good)}
    assert health.check({"x": good[0]}, 0, yearly=yearly).converged
    yearly["spawners_1850"] = DAMAGE[damage](yearly["spawners_1850"])
    assert {fault.parameter for fault in health.check({"x": good[0]}, 0, yearly=yearly).faults} == {"spawners_1850"}


def test_a_fit_reports_on_its_yearly_estimates():
    checked = escgoal.results(escgoal.assess(one(WEIR)))["diagnostics"]["yearly"]
    assert checked and all(1985 <= int(name[-4:]) <= 2019 and each["ess"] >= 400 for name, each in checked.items())


@pytest.mark.parametrize(("log_weight", "second_mode"), [(0.0, "x"), (-100.0, None)], ids=["real", "negligible"])
def test_a_restart_is_recorded_and_hides_no_second_mode(monkeypatch, log_weight, second_mode):
    """One chain is put in a spike that its steps are too long for, beside a standard normal."""
    import jax.numpy as jnp
    import numpyro

    from escgoal.analyses.bayes import building_blocks, sampler

    @building_blocks.part
    class Spiked:
        log_weight: float

        def __call__(self):
            x = numpyro.deterministic("x", building_blocks.latent("x free"))
            spike = self.log_weight + building_blocks.log_normal(x, 30.0, 1e-4)
            numpyro.factor("density", jnp.logaddexp(building_blocks.log_normal(x, 0.0, 1.0), spike))

    run = sampler._Attempt.run

    def trapped(attempt):
        if attempt.number == 1:
            attempt.chains.white[0] = attempt.chains.whitening.white(np.array([30.0]))
        return run(attempt)

    monkeypatch.setattr(sampler._Attempt, "run", trapped)
    model = Spiked(np.float64(log_weight))
    draws, found = sampler.sample(model, Sampler(attempts=2), lambda d: sampler.Finished(d, d, {}), 1, lambda _: None)
    assert draws["x"].max() < 6
    assert (found.restarted_chains, found.second_mode, found.converged) == (1, second_mode, not second_mode)


@pytest.mark.long
def test_a_hopeless_fit_stops_early_and_names_the_likely_cause(run, tmp_path):
    result = run("fit", WEIR, "--set", "priors.sigma={lower=0, upper=0.001}", "--out", tmp_path)
    (found,) = (each["diagnostics"] for each in results_in(tmp_path).values())
    assert (result.status, found["stopped_early"], found["draws"] < 4000) == (3, True, True)
    assert "stopped early" in result.errors and "the data disagree with the prior on process error" in result.errors
