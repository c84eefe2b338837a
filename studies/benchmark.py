"""Times escgoal, beside JAGS where that is installed, and writes docs/performance.md: python -m studies.benchmark

Every time is of a whole process. It needs Linux or macOS, for each process's peak memory.
"""

import argparse
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from escgoal.analyses.curves import Ricker, corrected
from studies import pages, simulate

STOCKS = {
    "keta": "keta-chinook",
    "blossom": "blossom-chinook",
    "andreafsky": "andreafsky-chum",
    "anchor": "anchor-chinook",
}
SEEDS = (1, 2, 3)
MAIN_FIT_ONLY = ("--set", "scenario=", "--set", "analysis=", "--set", "sampler=")


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    errors: str


def timed(*command: object) -> Run:
    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        errors.seek(0)
        return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), errors.read().decode())


def escgoal(*arguments: object, python: tuple[str, ...] = ()) -> Run:
    run = timed(sys.executable, *python, "-m", "escgoal", *arguments)
    if "Traceback" in run.errors:
        raise SystemExit(run.errors)
    return run


def jags_rates(stock: str, seconds: int, work: Path) -> tuple[float, float] | None:
    """Effective draws a second, of S_MSY and of the worst parameter."""
    script, output = pages.SHARED / "peer" / "fit.R", work / f"{stock}-jags.csv"
    if not (shutil.which("Rscript") and script.exists()):
        return None
    run = timed("Rscript", script, stock, seconds, output)
    if not output.exists():
        return None
    draws = {
        name: values.to_numpy().reshape(4, -1) for name, values in pd.read_csv(output).drop(columns="chain").items()
    }
    optimum = Ricker(corrected(draws["ln_alpha"], draws["sigma"], draws["phi"]), draws["beta"]).S_msy
    return float(array_stats.ess(optimum)) / run.seconds, min(
        float(array_stats.ess(values)) for values in draws.values()
    ) / run.seconds


def against_jags(work: Path, seconds: int) -> str:
    rows, ratios = [], []
    for stock, name in STOCKS.items():
        os.environ["ESCGOAL_CACHE"] = str(work / f"cache-{stock}")
        command = ("fit", pages.EXAMPLES / name, *MAIN_FIT_ONLY, "--no-cache", "--out", work)
        first, times, ours = escgoal(*command).seconds, [], []
        for seed in SEEDS:
            times.append(escgoal(*command, "--seed", seed).seconds)
            parameters = json.loads((work / name / "results.json").read_bytes())["parameters"]
            ours.append(
                (
                    parameters["S_msy"]["ess"] / times[-1],
                    min(p["ess"] for p in parameters.values() if p["ess"]) / times[-1],
                )
            )
        rates, peer = [median(column) for column in zip(*ours, strict=True)], jags_rates(stock, seconds, work)
        row = [stock.title(), f"{first:.0f} s", f"{median(times):.1f} s"]
        for i, rate in enumerate(rates):
            row += (
                [f"{rate:,.0f}", f"{peer[i]:.3g}", f"{rate / peer[i]:,.1f}"]
                if peer
                else [f"{rate:,.0f}", "skipped", ""]
            )
        ratios += [rates[0] / peer[0]] if peer else []
        rows.append(row)
    head = ["Stock", "First run", "Later runs", "S_MSY draws/s", "JAGS", "Ratio", "Worst draws/s", "JAGS", "Ratio"]
    summary = (
        f"Geometric mean of the S_MSY ratios: {geometric_mean(ratios):.1f}."
        if ratios
        else "JAGS was skipped: it needs Rscript, rjags and ../shared/peer."
    )
    return f"{pages.table(head, rows)}\n\n{summary}"


def coastwide(work: Path) -> Iterator[list[str]]:
    table = pages.SHARED / "field-files" / "AK-WCoast-Salmon-SR.csv"
    if not table.exists():
        yield ["The coastwide table", "skipped: ../shared/field-files is absent", ""]
        return
    lone = ("fit", table, "--set", "where.stock=Bear", "--no-cache", "--out", work / "lone")
    first, alone = escgoal(*lone).seconds, median(escgoal(*lone).seconds for _ in SEEDS)
    run = escgoal("fit", table, "--no-cache", "--out", work / "coast")
    converged = sum(
        json.loads(path.read_bytes())["diagnostics"]["converged"] for path in (work / "coast").glob("*/results.json")
    )
    yield ["One brood-table stock", f"{alone:.1f} s; first run {first:.1f} s", ""]
    yield ["228 stocks", f"{run.seconds:.0f} s, which is {run.seconds / 228 / alone:.3f} of a lone fit a stock", "0.1"]
    yield ["228 stocks, converged", str(converged), "215"]
    yield ["228 stocks, largest process", f"{run.megabytes:,.0f} MB", "2 GB"]


def documents(work: Path) -> Iterator[list[str]]:
    stock = pages.EXAMPLES / "keta-chinook"
    escgoal("memo", stock, "--out", work)
    again = [escgoal("memo", stock, "--set", f"finding.lower={180 + seed}", "--out", work) for seed in SEEDS]
    imports = escgoal("memo", stock, "--set", "finding.lower=150", "--out", work, python=("-X", "importtime")).errors
    jax = "imported" if re.search(r"\| +jax$", imports, re.MULTILINE) else "not imported"
    yield ["Memo after a change of finding", f"{median(run.seconds for run in again):.1f} s; JAX {jax}", "about 5 s"]
    small, large = (
        escgoal("status", *simulate.region(work / f"region-{n}", n), "--out", work / f"status-{n}") for n in (300, 3000)
    )
    yield ["Status, 300 stocks", f"{small.seconds:.0f} s", "about 30 s"]
    yield [
        "Status, 3,000 stocks",
        f"{large.seconds:.0f} s, {large.seconds / small.seconds:.1f} times that; {large.megabytes:,.0f} MB",
        "12 times",
    ]
    yield ["`--help`", f"{median(escgoal('--help').seconds for _ in SEEDS):.2f} s", "0.5 s"]
    yield ["`check`, one stock", f"{median(escgoal('check', stock).seconds for _ in SEEDS):.2f} s", "2 s"]


def gradient_microseconds(years: int, work: Path) -> float:
    """The time of one leapfrog step inside the sampler, which is one gradient with its whitening."""
    import escgoal as library
    from escgoal.analyses.bayes import fit, kernel, programs, whitening

    rng = np.random.default_rng(1)
    (stock,) = library.load(
        simulate.run_table(work / f"{years}.csv", simulate.population(simulate.Truth(), years, rng), rng)
    )
    model = fit.model_of(stock)
    program, times = programs.program_for(model), []
    tuning = kernel.Tuning(np.int64(kernel.BLOCK), np.float64(0.005), np.float64(0), np.int64(6))
    for _ in SEEDS:
        began = time.perf_counter()
        block, _ = program(
            model, whitening.Whitening.initial(program.size), np.zeros(program.size), np.ones(2, np.uint32), tuning
        )
        times.append(1e6 * (time.perf_counter() - began) / block.leapfrogs.sum())
    return float(median(times))


def machine() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text(encoding="utf-8")) if info.exists() else None
    return (
        f"{name[1] if name else platform.processor()}, {os.cpu_count()} cores, {platform.system()}, Python "
        f"{platform.python_version()}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jags-seconds", type=int, default=90)
    seconds = parser.parse_args().jags_seconds
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        sampling = against_jags(work, seconds)
        os.environ["ESCGOAL_CACHE"] = str(work / "cache-keta")
        rows = [*coastwide(work), *documents(work)]
        short, long = (gradient_microseconds(years, work) for years in (30, 300))
        rows.append(
            [
                "One gradient, 300 years against 30",
                f"{long:.0f} against {short:.0f} microseconds, {long / short:.1f} times",
                "10 times",
            ]
        )
    pages.update(
        "performance.md",
        "benchmark",
        f"Machine: {machine()}.\n\n{sampling}\n\n{pages.table(['What', 'Measured', 'Target'], rows)}",
    )


if __name__ == "__main__":
    main()
