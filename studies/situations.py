"""The situations that staff meet, each as simulated files with a known truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import tomlkit
from numpy.random import Generator

from studies import simulate
from studies.simulate import Population, Truth, seen

Rates = tuple[float, float]
Columns = dict[str, list[object]]

LIGHT, MIXED, HEAVY = (0.05, 0.3), (0.1, 0.7), (0.6, 0.8)


@dataclass(frozen=True)
class Simulated:
    """`uncounted` is the true escapement of each year that has no direct count."""

    path: Path
    truth: Truth
    uncounted: dict[int, float] = field(default_factory=dict)


def random_truth(rng: Generator, ln_alpha: tuple[float, float] = (1, 2)) -> Truth:
    return Truth(rng.uniform(*ln_alpha), 10 ** rng.uniform(-6.5, -3), rng.uniform(0.3, 0.7), rng.uniform(0, 0.6))


def _population(
    rng: Generator, years: int, rates: Rates, later: tuple[int, Rates] | None = None
) -> tuple[Truth, Population]:
    """Only a productive stock outlasts heavy fishing."""
    truth = random_truth(rng, (1.6, 2.3) if rates == HEAVY else (1, 2))
    return truth, simulate.population(truth, years, rng, rates, later_rates=later)


def measured(values: np.ndarray, cv: float, rng: Generator, counted: np.ndarray | None = None) -> list[object]:
    return [seen(value, cv, 0, rng) if counted is None or counted[t] else "" for t, value in enumerate(values)]


def written_files(folder: Path, stock: Population, columns: Columns, keys: dict[str, object]) -> Path:
    rows = zip(stock.years, *columns.values(), strict=True)
    simulate.write_rows(folder / "data.csv", [["year", *columns], *map(list, rows)])
    (path := folder / "stock.toml").write_text(tomlkit.dumps({"file": "data.csv"} | keys), encoding="utf-8")
    return path


def aged_files(folder: Path, stock: Population, columns: Columns, keys: dict[str, object], rng: Generator) -> Path:
    """With 80 fish aged in four years of five."""
    samples = [
        rng.multinomial(80, run / run.sum()).tolist() if rng.random() < 0.8 else [""] * 3 for run in stock.run_at_age
    ]
    ages: Columns = {f"age{age}": [sample[a] for sample in samples] for a, age in enumerate(simulate.AGES)}
    return written_files(folder, stock, columns | ages, keys | {"ages": {"range": [4, 6]}})


def uncounted_years(stock: Population, counted: np.ndarray) -> dict[int, float]:
    return {
        year: float(fish) for year, fish, known in zip(stock.years, stock.spawners, counted, strict=True) if not known
    }


def with_gaps(years: int, rng: Generator) -> np.ndarray:
    """About one year in seven is missed, but never the first or the last, which bound the model."""
    return np.pad(rng.random(years - 2) > 0.15, 1, constant_values=True)


HARVEST = {"harvest": [{"column": "harvest", "cv": 0.1}]}


def weir(
    folder: Path,
    rng: Generator,
    years: int = 35,
    rates: Rates = MIXED,
    later: tuple[int, Rates] | None = None,
    missed: tuple[int, ...] = (),
    redundant_run: bool = False,
) -> Simulated:
    truth, stock = _population(rng, years, rates, later)
    counted = with_gaps(years, rng)
    counted[list(missed)] = False
    counted[-4] |= -1 in missed
    columns = {
        "escapement": measured(stock.spawners, 0.2, rng, counted),
        "harvest": measured(stock.harvest, 0.1, rng),
    }
    keys: dict[str, object] = {"escapement": {"column": "escapement", "cv": 0.2}} | HARVEST
    if redundant_run:
        columns["run"] = [fish and fish + caught for fish, caught in zip(*columns.values(), strict=True)]  # type: ignore[operator]
        keys["run"] = {"column": "run", "cv": 0.1}
    return Simulated(aged_files(folder, stock, columns, keys, rng), truth, uncounted_years(stock, counted))


def managed(folder: Path, rng: Generator, steady: bool) -> Simulated:
    """A steady catch, or one that fishes the run down toward a goal. The weir misses eight years in a row."""
    truth = random_truth(rng)
    quota, goal = rng.uniform(0.2, 0.6) * truth.size, rng.uniform(1, 1.5) * truth.S_msy

    def catch(run: float) -> float:
        wanted = quota * rng.lognormal(0, 0.1) if steady else run - goal * rng.lognormal(0, 0.4)
        return float(np.clip(wanted, run * rng.uniform(0.02, 0.2), run * rng.uniform(0.6, 0.8)))

    stock, gap = simulate.population(truth, 35, rng, catch=catch), rng.integers(5, 22)
    counted = ~np.isin(np.arange(35), np.arange(gap, gap + 8))
    columns = {"escapement": measured(stock.spawners, 0.2, rng, counted), "harvest": measured(stock.harvest, 0.1, rng)}
    keys = {"escapement": {"column": "escapement", "cv": 0.2}} | HARVEST
    return Simulated(aged_files(folder, stock, columns, dict(keys), rng), truth, uncounted_years(stock, counted))


def index(folder: Path, rng: Generator) -> Simulated:
    truth, stock = _population(rng, 35, MIXED)
    counted = np.isin(np.arange(35), rng.choice(35, 4, replace=False))
    columns = {
        "escapement": measured(stock.spawners, 0.15, rng, counted),
        "survey": measured(stock.spawners * rng.uniform(0.1, 0.6), 0.35, rng, with_gaps(35, rng)),
        "harvest": measured(stock.harvest, 0.1, rng),
    }
    keys = {"escapement": {"column": "escapement", "cv": 0.15}, "index": [{"name": "survey", "column": "survey"}]}
    return Simulated(aged_files(folder, stock, columns, keys | HARVEST, rng), truth, uncounted_years(stock, counted))


def run_and_harvest(folder: Path, rng: Generator, rates: Rates) -> Simulated:
    truth, stock = _population(rng, 35, rates)
    columns = {
        "run": measured(stock.spawners + stock.harvest, 0.1, rng),
        "harvest": measured(stock.harvest, 0.1, rng),
    }
    path = aged_files(folder, stock, columns, {"run": {"column": "run", "cv": 0.1}} | HARVEST, rng)
    return Simulated(path, truth, uncounted_years(stock, np.zeros(35, dtype=bool)))


def pairs(folder: Path, rng: Generator, cv: float, years: int = 35) -> Simulated:
    """Recruits have half the spawners' error, being sums over years."""
    truth, stock = _population(rng, years, MIXED)
    columns = {"spawners": measured(stock.spawners, cv, rng), "recruits": measured(stock.recruits, cv / 2, rng)}
    keys = {"escapement": {"column": "spawners", "cv": cv}, "recruits": {"column": "recruits", "cv": cv / 2}}
    return Simulated(written_files(folder, stock, columns, dict(keys)), truth)


def fork(folder: Path, rng: Generator, weir_years: int = 0, survey_cv: float = 0.2) -> Simulated:
    """The other branch has a weir. The stock's own has a survey, and a weir too in its last `weir_years`.

    The survey's detectability is drawn from its stated prior.
    """
    truth, stock = _population(rng, 35, MIXED)
    other = stock.spawners * np.exp(rng.normal(rng.uniform(0, 2), 0.4, 35))
    detectability = 0.3 * math.exp(rng.normal(0, math.sqrt(math.log1p(0.3**2))))
    columns = {
        "weir": measured(other, 0.05, rng),
        "survey": measured(stock.spawners * detectability, survey_cv, rng, with_gaps(35, rng)),
        "harvest": measured(stock.harvest * (1 + other / stock.spawners), 0.05, rng),
    }
    priors = {"detectability": {"median": 0.3, "cv": 0.3}, "sigma": {"median": survey_cv, "cv": 0.3}}
    counts = [
        {"name": "weir", "reach": "other", "column": "weir", "cv": 0.05},
        {"name": "survey", "reach": "own", "column": "survey", "index": "survey"} | priors,
    ]
    counted = np.arange(35) >= 35 - weir_years
    if weir_years:
        columns["own weir"] = measured(stock.spawners, 0.05, rng, counted)
        counts.append({"name": "own weir", "reach": "own", "column": "own weir", "cv": 0.05})
    river = {
        "feeds": "own",
        "reach": [
            {"name": "main", "harvest": {"column": "harvest", "cv": 0.05}},
            {"name": "other", "above": "main"},
            {"name": "own", "above": "main"},
        ],
        "count": counts,
    }
    path = aged_files(folder, stock, columns, {"reconstruction": river}, rng)
    return Simulated(path, truth, uncounted_years(stock, counted))


SITUATIONS: dict[str, Callable[[Path, Generator], Simulated]] = {
    "Light fishing": partial(weir, rates=LIGHT),
    "Heavy fishing": partial(weir, rates=HEAVY),
    "Heavy fishing, the last three years uncounted": partial(weir, rates=HEAVY, missed=(-3, -2, -1)),
    "Heavy fishing, with a redundant run": partial(weir, rates=HEAVY, redundant_run=True),
    "The rate falls for good, ten years from the end": partial(
        weir, rates=HEAVY, later=(10, (0.02, 0.1)), missed=(-6, -2)
    ),
    "The fishery closes, ten years from the end": partial(weir, rates=HEAVY, later=(10, (0, 0)), missed=(-6, -2)),
    "A steady catch, eight years uncounted": partial(managed, steady=True),
    "Fishing down to a goal, eight years uncounted": partial(managed, steady=False),
    "An index with four direct counts": index,
    "Run and harvest only": partial(run_and_harvest, rates=MIXED),
    "Run and harvest only, heavy fishing": partial(run_and_harvest, rates=HEAVY),
    "15 years": partial(weir, years=15),
    "40 years": partial(weir, years=40),
    "Pairs, exact": partial(pairs, cv=0.0),
    "Pairs, CV 0.2": partial(pairs, cv=0.2),
    "Pairs, CV 0.4": partial(pairs, cv=0.4),
    "A reconstruction from an index": fork,
    "A reconstruction with 15 years of weir counts": partial(fork, weir_years=15),
}
