"""Are the 90% intervals honest? Fits simulated stocks and writes docs/validation.md: python -m studies.coverage"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import escgoal
from escgoal.analyses.classical import ricker
from escgoal.analyses.fitting import Fitter
from studies import pages, simulate

YEARS = 35
PARAMETERS = ("S_msy", "ln_alpha", "beta")
# Each case: the model, and the CV of observed spawners.
CASES = {
    "State-space, spawner CV 0.2": ("state-space", 0.2),
    "Brood-table, spawner CV 0.2": ("brood-table", 0.2),
    "Brood-table, no measurement error": ("brood-table", 0.0),
    "Brood-table, spawner CV 0.4": ("brood-table", 0.4),
}

Interval = tuple[float, float, float]


def one_stock(number: int, kind: str, cv: float) -> tuple[dict[str, float], dict[str, dict[str, Interval]], bool]:
    rng = np.random.default_rng([2026, number])
    truth = simulate.Truth(rng.uniform(1, 2), 10 ** rng.uniform(-6.5, -3), rng.uniform(0.3, 0.7), rng.uniform(0, 0.6))
    write = simulate.run_table if kind == "state-space" else simulate.brood_table
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder, "stock.csv"), simulate.population(truth, YEARS, rng), rng, cv, 0.1)
        (stock,) = escgoal.load(path, overrides={"model.kind": kind})
    fit = Fitter(threads=1).fit(stock)
    methods = {"Bayesian": {name: tuple(np.quantile(fit.posterior[name], [0.05, 0.5, 0.95])) for name in PARAMETERS}}
    if (least := ricker.regression(stock)) and least.n > 5:
        x, y = np.array(
            [(brood.spawners, np.log((brood.recruits or 0) / (brood.spawners or 1))) for brood in stock.pairs]
        ).T
        line, t = stats.linregress(x, y), stats.t.ppf(0.95, len(x) - 2)
        low, high = ricker.classical(stock, 2000).S_msy_interval
        methods["Least squares"] = {
            "S_msy": (np.inf if low is None else low, least.S_msy or np.inf, np.inf if high is None else high),
            "ln_alpha": (
                least.ln_alpha - t * line.intercept_stderr,
                least.ln_alpha,
                least.ln_alpha + t * line.intercept_stderr,
            ),
            "beta": (least.beta - t * line.stderr, least.beta, least.beta + t * line.stderr),
        }
    return {name: getattr(truth, name) for name in PARAMETERS}, methods, fit.converged


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=200)
    count, rows = parser.parse_args().stocks, []
    for case, (kind, cv) in CASES.items():
        results = Parallel(-1)(delayed(one_stock)(number, kind, cv) for number in range(count))
        for method in ("Bayesian", "Least squares"):
            fitted = [(truth, methods[method]) for truth, methods, _ in results if method in methods]
            row = [
                case,
                method,
                f"{len(fitted)}" + f" ({sum(ok for *_, ok in results)} converged)" * (method == "Bayesian"),
            ]
            for name in PARAMETERS:
                covered = np.mean([found[name][0] <= truth[name] <= found[name][2] for truth, found in fitted])
                row += [
                    f"{np.median([found[name][1] / truth[name] - 1 for truth, found in fitted]):+.0%}",
                    f"{covered:.0%}",
                ]
            rows.append(row)
    head = ["Data", "Method", "Stocks", *(f"{name} {what}" for name in PARAMETERS for what in ("bias", "coverage"))]
    pages.update("validation.md", "coverage", pages.table(head, rows))


if __name__ == "__main__":
    main()
