"""The risk analysis for a lower-bound goal (Bernard et al. 2009)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax, stdtr

from escgoal.analyses.arrays import Floats
from escgoal.spec.analyses import Risk
from escgoal.stock.series import ByYear

_RUNS = 200_000
_FEWEST_PAIRS = 8
_CORRELATIONS = np.linspace(-0.995, 0.995, 200)


@dataclass(frozen=True)
class Risks:
    """At one threshold: action when nothing has changed, and none after each drop in mean escapement."""

    threshold: float
    unneeded_action: float
    mistaken_inaction: list[float]


@dataclass(frozen=True)
class RiskAnalysis:
    years: list[int]
    years_in_a_row: int
    drops: list[float]
    mean_log: float
    variance: float
    correlation: float | None
    autoregressive: bool
    accepted_risk: float
    threshold: float
    curve: list[Risks]
    at_bounds: list[Risks]


def risk_analysis(
    counts: ByYear, step: int, keys: Risk, seed: int, bounds: Callable[[float], list[float]]
) -> RiskAnalysis:
    """`bounds` gives the thresholds to table, once the threshold for the accepted risk is known."""
    logs = {year: float(np.log(count)) for year, count in sorted(counts.items()) if count > 0}
    x, k = np.array(list(logs.values())), keys.years_in_a_row
    n, mean, variance = len(x), float(x.mean()), float(x.var(ddof=1))
    sd = max(float(np.sqrt(variance * (n + 1) / n)), 1e-9)
    pairs = np.array([(logs[year - step], value) for year, value in logs.items() if year - step in logs]) - mean
    correlation = None
    if len(pairs) >= _FEWEST_PAIRS and variance > 0:
        correlation = float(np.clip(np.mean(pairs[:, 0] * pairs[:, 1]) / x.var(), -0.98, 0.98))
    # The closed form errs on the safe side where counts show no positive correlation. Waiting for a significant one
    # would miss half of all real ones in a series of 20 years.
    serial = correlation is not None and (keys.errors == "ar1" or (keys.errors == "auto" and correlation > 0))
    highest = _highest_of_runs(np.array(list(logs)) // step, (x - mean) / sd, k, seed) if serial else None

    def action(thresholds: ArrayLike, drop: float = 0.0) -> Floats:
        t = (np.log(np.maximum(thresholds, 1e-300)) - mean - np.log1p(-drop)) / sd
        return stdtr(n - 1, t) ** k if highest is None else np.searchsorted(highest, t) / len(highest)

    def risks(thresholds: list[float]) -> list[Risks]:
        return [Risks(t, float(action(t)), [1 - float(action(t, drop)) for drop in keys.drops]) for t in thresholds]

    fine = np.exp(mean + sd * np.linspace(-8, 8, 8001))
    threshold = float(np.interp(keys.unneeded_action, action(fine), fine))
    tabled = bounds(threshold)
    grid = np.linspace(
        0, max(float(np.exp(mean + 1.3 * sd)), 1.2 * max(tabled, default=0), 1.2 * threshold), 81
    ).tolist()
    return RiskAnalysis(
        sorted(logs),
        k,
        keys.drops,
        mean,
        variance,
        correlation,
        bool(serial),
        keys.unneeded_action,
        threshold,
        risks(grid),
        risks(tabled),
    )


def _highest_of_runs(times: np.ndarray, x: Floats, k: int, seed: int) -> Floats:
    """The highest of k successive AR(1) years, in order. Each run has its own correlation, mean and SD.

    They come from their posterior, with flat priors on the correlation, the mean and the log SD. Across a gap of g
    years the correlation is raised to the power g.
    """
    rng, n = np.random.default_rng(seed), len(x)
    carried = np.pad(_CORRELATIONS[:, None] ** np.diff(times), ((0, 0), (1, 0)))
    weight, exposure, fresh = 1 / (1 - carried**2), 1 - carried, x - carried * np.roll(x, 1)
    information = (weight * exposure**2).sum(axis=1)
    means = (weight * exposure * fresh).sum(axis=1) / information
    squares = (weight * (fresh - exposure * means[:, None]) ** 2).sum(axis=1)
    chances = softmax(0.5 * (np.log(weight).sum(axis=1) - np.log(information) - (n - 1) * np.log(squares)))

    drawn = rng.choice(len(chances), _RUNS, p=chances)
    phi, sd = _CORRELATIONS[drawn], np.sqrt(squares[drawn] / rng.chisquare(n - 1, _RUNS))
    mean = rng.normal(means[drawn], sd / np.sqrt(information[drawn]))
    z = highest = rng.standard_normal(_RUNS)
    for _ in range(k - 1):
        z = phi * z + np.sqrt(1 - phi**2) * rng.standard_normal(_RUNS)
        highest = np.maximum(highest, z)
    return np.sort(mean + sd * highest)
