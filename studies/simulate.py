"""Stocks with known parameters. Written apart from the package, in plain loops, so that it can check it."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

AGES = (4, 5, 6)
MATURITY = np.array([0.25, 0.5, 0.25])
_BURN_IN = 20


@dataclass(frozen=True)
class Truth:
    ln_alpha: float = 1.5
    beta: float = 1e-4
    sigma: float = 0.45
    phi: float = 0.3
    curve: str = "ricker"

    def crowding(self, spawners: float, before: float | None = None) -> float:
        match self.curve:
            case "beverton-holt":
                return math.log1p(self.beta * spawners)
            case "hockey-stick":
                return math.log(max(self.beta * spawners, 1))
            case "brood-interaction":
                return self.beta * spawners * (spawners if before is None else before)
        return self.beta * spawners

    @property
    def size(self) -> float:
        """The spawners at which crowding begins to tell."""
        return self.beta ** (-0.5 if self.curve == "brood-interaction" else -1)

    @property
    def S_msy(self) -> float:
        mean = self.ln_alpha + self.sigma**2 / (2 * (1 - self.phi**2))
        best = minimize_scalar(
            lambda s: s - s * math.exp(mean - self.crowding(s)), bounds=(0, 5 * self.size), method="bounded"
        )
        return float(best.x)


@dataclass(frozen=True)
class Population:
    years: list[int]
    spawners: np.ndarray
    harvest: np.ndarray
    run_at_age: np.ndarray
    recruits: np.ndarray


def population(
    truth: Truth,
    years: int,
    rng: np.random.Generator,
    rates: tuple[float, float] = (0.1, 0.7),
    drift: np.ndarray | None = None,
    later_rates: tuple[int, tuple[float, float]] | None = None,
    maturity: np.ndarray | None = None,
    strays: np.ndarray | None = None,
    catch: Callable[[float], float] | None = None,
) -> Population:
    """`drift` is added to ln alpha, year by year. `later_rates` is a number of last years, and their rates.

    `maturity` is each brood's mean shares by age, and `strays` each year's hatchery-origin spawners. `catch` gives
    the harvest from the run, in place of `rates`.
    """
    total = years + _BURN_IN
    run_at_age = np.zeros((total + max(AGES), len(AGES)))
    run_at_age[: max(AGES)] = MATURITY * max(truth.ln_alpha, 0.5) * truth.size
    spawners, harvest, recruits = np.zeros((3, total))
    shift = np.zeros(total) if drift is None else np.pad(drift, (_BURN_IN, 0), mode="edge")
    shares = np.tile(MATURITY, (total, 1)) if maturity is None else np.pad(maturity, ((_BURN_IN, 0), (0, 0)), "edge")
    added = np.zeros(total) if strays is None else np.pad(strays, (_BURN_IN, 0), mode="edge")
    residual = rng.normal(0, truth.sigma / math.sqrt(1 - truth.phi**2))
    for t in range(total):
        if later_rates and t == total - later_rates[0]:
            rates = later_rates[1]
        harvest[t] = catch(run_at_age[t].sum()) if catch else run_at_age[t].sum() * rng.uniform(*rates)
        spawners[t] = run_at_age[t].sum() - harvest[t] + added[t]
        residual = truth.phi * residual + rng.normal(0, truth.sigma)
        crowding = truth.crowding(spawners[t], spawners[max(t - 1, 0)])
        recruits[t] = spawners[t] * math.exp(truth.ln_alpha + shift[t] - crowding + residual)
        for a, share in enumerate(rng.dirichlet(40 * shares[t])):
            run_at_age[t + AGES[a], a] = recruits[t] * share
    kept = slice(_BURN_IN, total)
    return Population(list(range(2020 - years, 2020)), spawners[kept], harvest[kept], run_at_age[kept], recruits[kept])


def write_rows(path: Path, rows: list[list[object]]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def seen(value: float, cv: float, gaps: float, rng: np.random.Generator) -> object:
    return "" if rng.random() < gaps else float(f"{value * math.exp(rng.normal(0, math.sqrt(math.log1p(cv**2)))):.6g}")


def run_table(path: Path, stock: Population, rng: np.random.Generator, cv: float = 0.2, gaps: float = 0.1) -> Path:
    """Escapement, harvest and age samples by calendar year, with error and gaps."""
    rows: list[list[object]] = [
        ["year", "escapement", "escapement_cv", "harvest", "harvest_cv", *(f"age{age}" for age in AGES)]
    ]
    for year, spawners, harvest, run in zip(stock.years, stock.spawners, stock.harvest, stock.run_at_age, strict=True):
        ages = [""] * len(AGES) if rng.random() < 2 * gaps else rng.multinomial(80, run / run.sum()).tolist()
        rows.append([year, seen(spawners, cv, gaps, rng), cv, seen(harvest, 0.1, 0, rng), 0.1, *ages])
    return write_rows(path, rows)


def brood_table(path: Path, stock: Population, rng: np.random.Generator, cv: float = 0.0, gaps: float = 0.0) -> Path:
    """Spawners and recruits by brood year. Recruits have half the spawners' error, being sums over years."""
    rows = [
        [year, seen(spawners, cv, gaps, rng), seen(recruits, cv / 2, 0, rng)]
        for year, spawners, recruits in zip(stock.years, stock.spawners, stock.recruits, strict=True)
    ]
    return write_rows(path, [["year", "spawners", "recruits"], *rows])


def region(folder: Path, stocks: int, seed: int = 1) -> tuple[Path, Path]:
    """A table of escapements and one of goals, with gaps, incomplete counts and goals of every kind."""
    rng = np.random.default_rng(seed)
    areas, species = (
        ("Northern", "Eastern", "Southern", "Western", "Islands"),
        ("Chinook", "sockeye", "coho", "chum", "pink"),
    )
    counts: list[list[object]] = [["stock", "species", "area", "year", "escapement"]]
    goals: list[list[object]] = [["stock", "type", "lower", "upper", "since", "until", "line"]]
    for number in range(1, stocks + 1):
        name, kind, size = f"Simulated River {number}", species[rng.integers(5)], 10 ** rng.uniform(2, 6.3)
        area, level = areas[rng.integers(5)], 0.0
        for year in range(2001, 2026):
            level = 0.6 * level + rng.normal(0, 0.4)
            count = "" if rng.random() < 0.06 else f"{size * math.exp(level):.0f}{'+' * (rng.random() < 0.03)}"
            counts.append([name, kind, area, year, count])
        lower, upper, fate = float(f"{0.7 * size:.2g}"), float(f"{1.5 * size:.2g}"), rng.random()
        lines = ("odd", "even") if kind == "pink" and fate > 0.8 else ("",)
        goals += [
            [name, "SEG", lower, "" if fate < 0.2 else upper, 2002, 2021 if 0.2 < fate < 0.23 else "", line]
            for line in lines
        ]
        if 0.3 < fate < 0.5:
            goals.append(
                [
                    name,
                    "OEG" if fate < 0.33 else "BEG",
                    float(f"{0.8 * size:.2g}"),
                    upper,
                    int(rng.integers(2017, 2026)),
                    "",
                    "",
                ]
            )
    return write_rows(folder / "escapements.csv", counts), write_rows(folder / "goals.csv", goals)
