"""A simulated stock for each optional part of the model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from studies import simulate
from studies.simulate import Population, Truth
from studies.situations import (
    HARVEST,
    Columns,
    Simulated,
    aged_files,
    measured,
    random_truth,
    uncounted_years,
    with_gaps,
    written_files,
)

_WEIR = {"escapement": {"column": "escapement", "cv": 0.2}}
YOUNGER = np.array([[0.1, 0.45, 0.45], [0.4, 0.5, 0.1]])


def _counted(
    folder: Path, rng: Generator, truth: Truth, stock: Population, more: Columns, keys: dict[str, object]
) -> Simulated:
    counted = with_gaps(len(stock.years), rng)
    columns = {"escapement": measured(stock.spawners, 0.2, rng, counted), "harvest": measured(stock.harvest, 0.1, rng)}
    path = aged_files(folder, stock, columns | more, _WEIR | HARVEST | keys, rng)
    return Simulated(path, truth, uncounted_years(stock, counted))


def curve(
    folder: Path, rng: Generator, name: str, years: int = 35, rates: tuple[float, float] = (0.1, 0.7)
) -> Simulated:
    truth = replace(random_truth(rng), curve=name)
    truth = replace(truth, beta=truth.beta**2) if name == "brood-interaction" else truth
    return _counted(folder, rng, truth, simulate.population(truth, years, rng, rates), {}, {"model": {"curve": name}})


def regimes(folder: Path, rng: Generator, years: int = 40, fall: float = 0.7) -> Simulated:
    """Ln alpha was higher by `fall` in the first half."""
    truth = random_truth(rng)
    stock = simulate.population(truth, years, rng, drift=fall * (np.arange(years) < years // 2))
    return _counted(folder, rng, truth, stock, {}, {"model": {"regimes": [stock.years[years // 2]]}})


def covariate(folder: Path, rng: Generator, years: int = 35, effect: float = 0.6, held: bool = True) -> Simulated:
    """Log survival two years on, missing in one year of five. The truth is for a survival `held` at 5%, or varying."""
    truth, departures = random_truth(rng), rng.normal(0, 0.7, years + 2)
    stock = simulate.population(truth, years, rng, drift=effect * departures[2:])
    survival = measured(0.05 * np.exp(departures[:years]), 0, rng, rng.random(years) > 0.2)
    keys = {"name": "survival", "column": "survival", "lag": 2, "log": True} | ({"reference": 0.05} if held else {})
    truth = truth if held else replace(truth, ln_alpha=truth.ln_alpha + (effect * 0.7) ** 2 / 2)
    return _counted(folder, rng, truth, stock, {"survival": survival}, {"covariate": [keys]})


def hatchery(folder: Path, rng: Generator, years: int = 35) -> Simulated:
    """About a third of spawners are strays, and their share of each count is known."""
    truth = random_truth(rng)
    strays = truth.size * rng.uniform(0.1, 0.7, years)
    stock = simulate.population(truth, years, rng, strays=strays)
    counts = np.array(measured(stock.spawners, 0.2, rng))
    columns = {
        "escapement": list(counts),
        "strays": list(counts * strays / stock.spawners),
        "harvest": measured(stock.harvest, 0.1, rng),
    }
    keys = {"escapement": _WEIR["escapement"] | {"hatchery": "strays"}}
    return Simulated(aged_files(folder, stock, columns, keys | HARVEST, rng), truth)


def maturity_trend(folder: Path, rng: Generator, years: int = 35) -> Simulated:
    truth, weights = random_truth(rng), np.exp(np.linspace(*np.log(YOUNGER), years))
    stock = simulate.population(truth, years, rng, maturity=weights / weights.sum(axis=1, keepdims=True))
    return _counted(folder, rng, truth, stock, {}, {"model": {"maturity": "trend"}})


def inriver(folder: Path, rng: Generator, years: int = 35) -> Simulated:
    """A sonar between two fisheries is the only count."""
    truth = random_truth(rng)
    stock = simulate.population(truth, years, rng)
    above = stock.harvest * rng.uniform(0.2, 0.6, years)
    columns = {
        "sea": measured(stock.harvest - above, 0.1, rng),
        "sonar": measured(stock.spawners + above, 0.1, rng, with_gaps(years, rng)),
        "sport": measured(above, 0.1, rng),
    }
    keys = {
        "harvest": [{"name": name, "column": name, "cv": 0.1} for name in ("sea", "sport")],
        "inriver": [{"name": "sonar", "column": "sonar", "cv": 0.1, "after": "sea"}],
    }
    path = aged_files(folder, stock, columns, dict(keys), rng)
    return Simulated(path, truth, uncounted_years(stock, np.zeros(years, dtype=bool)))


def assumed_ages(folder: Path, rng: Generator, years: int = 35, has_cvs: bool = True) -> Simulated:
    """No fish are aged, and the mean shares are rightly assumed. Counts with no CV have one of 0.1, and no gaps."""
    truth = random_truth(rng)
    stock, counted = simulate.population(truth, years, rng), with_gaps(years, rng)
    counted |= not has_cvs
    escapement = measured(stock.spawners, 0.2 if has_cvs else 0.1, rng, counted)
    columns = {"escapement": escapement, "harvest": measured(stock.harvest, 0.1, rng)}
    keys = _WEIR | HARVEST if has_cvs else {"escapement": {"column": "escapement"}, "harvest": [{"column": "harvest"}]}
    ages = {"ages": {"assumed": dict(zip(map(str, simulate.AGES), simulate.MATURITY.tolist(), strict=True))}}
    return Simulated(written_files(folder, stock, columns, keys | ages), truth, uncounted_years(stock, counted))


PARTS: dict[str, Callable[[Path, Generator], Simulated]] = {
    "An inriver count alone": inriver,
    "Assumed ages": assumed_ages,
    "Assumed ages, and no CVs": partial(assumed_ages, has_cvs=False),
    "Two regimes, 40 years": regimes,
    "A covariate with gaps": covariate,
    "A covariate that goes on varying": partial(covariate, held=False),
    "Hatchery-origin spawners": hatchery,
    "A trend in maturity": maturity_trend,
    "The hockey stick": partial(curve, name="hockey-stick", rates=(0.3, 0.9)),
    "The brood-interaction curve": partial(curve, name="brood-interaction"),
}
