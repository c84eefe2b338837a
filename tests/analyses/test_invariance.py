"""Rescaling any series, shifting the years or reordering the columns leaves the posterior alone.

The density itself is compared, at the same points, so that no sampling error can hide a dependence.
"""

import csv
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from studies import simulate
from tests.helpers import one

AGES = '[ages]\ncolumns = ["age4", "age5", "age6"]\nrange = [4, 6]\n'
STOCK_FILES = {
    "state-space": f"""
        escapement = {{ column = "escapement", cv = 0.2 }}
        index = {{ name = "survey", column = "survey" }}
        harvest = [{{ name = "sea", column = "sea", cv = 0.1 }}, {{ column = "harvest", cv = 0.1, effort = "effort" }}]
        {AGES}""",
    "pairs": """
        escapement = { column = "escapement", cv = 0.2 }
        recruits = { column = "recruits", cv = 0.1 }
        model.curve = "beverton-holt"
        """,
    "reconstruction": f"""
        [reconstruction]
        feeds = "b"
        reach = [
            {{ name = "main", harvest = {{ column = "harvest", cv = 0.1 }} }},
            {{ name = "a", above = "main" }},
            {{ name = "b", above = "main" }},
        ]
        count = [
            {{ name = "weir", reach = "a", column = "escapement", cv = 0.1 }},
            {{ name = "survey", reach = "b", column = "survey", index = "survey" }},
        ]
        {AGES}""",
}
COLUMNS = ["escapement", "harvest", "sea", "recruits", "survey", "effort", "age4", "age5", "age6"]


def model_of(kind, fish=1.0, survey=1.0, effort=1.0, shift=0, order=COLUMNS):
    from escgoal.analyses.bayes import fit
    from escgoal.analyses.bayes.reconstruction import ReconstructionModel

    rng = np.random.default_rng(1)
    stock = simulate.population(simulate.Truth(), 20, rng)
    columns = {
        "escapement": fish * np.where(np.arange(20) % 6 == 3, np.nan, stock.spawners),
        "harvest": fish * stock.harvest,
        "sea": fish * stock.harvest * rng.uniform(0.1, 0.3, 20),
        "recruits": fish * stock.recruits,
        "survey": survey * stock.spawners * rng.uniform(0.2, 0.4, 20),
        "effort": effort * rng.uniform(1, 3, 20),
        **{f"age{4 + a}": np.round(80 * stock.run_at_age[:, a] / stock.run_at_age.sum(axis=1)) for a in range(3)},
    }
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "s.csv").open("w", newline="", encoding="utf-8") as file:
            rows = [[f"{columns[name][t]:.12f}".replace("nan", "") for name in order] for t in range(20)]
            csv.writer(file).writerows(
                [["year", *order], *([y + shift, *r] for y, r in zip(stock.years, rows, strict=True))]
            )
        Path(folder, "stock.toml").write_text(f'file = "s.csv"\n{STOCK_FILES[kind]}', encoding="utf-8")
        loaded = one(Path(folder, "stock.toml"))
    return ReconstructionModel.of(loaded) if loaded.river else fit.model_of(loaded)


@cache
def evaluator(kind):
    """The potential's change between two points, and what the model records at one."""
    import jax

    from escgoal.analyses.bayes import kernel

    here, there = np.random.default_rng(2).normal(0, 0.3, (2, kernel.size_of(model_of(kind))))
    at = jax.jit(lambda model, point: (kernel._potential(model, point), kernel._recorded(model, point)))
    return lambda model: (float(at(model, here)[0] - at(model, there)[0]), at(model, here)[1])


powers_of_ten = st.floats(-3, 3).map(lambda power: 10**power)


@pytest.mark.parametrize("kind", STOCK_FILES)
@settings(max_examples=15)
@given(powers_of_ten, powers_of_ten, powers_of_ten, st.integers(-60, 4), st.permutations(COLUMNS))
def test_units_years_and_column_order_do_not_matter(kind, fish, survey, effort, shift, order):
    change, recorded = evaluator(kind)(model_of(kind))
    other_change, other = evaluator(kind)(model_of(kind, fish, survey, effort, shift, order))
    units = {"beta": 1 / fish, "detectability": survey / fish, "rate_mean": 1 / effort, "rate_concentration": effort}
    units |= dict.fromkeys(("spawners", "recruits", "run", "harvest", "total_run"), fish)
    assert other_change == approx(change, rel=1e-6)
    for name, values in recorded.items():
        unit = units.get(name.rstrip("_0123456789"), 1)
        assert np.asarray(other[name]) == approx(unit * np.asarray(values), rel=1e-6), name
