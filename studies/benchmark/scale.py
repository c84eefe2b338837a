"""Many stocks, long series, and the quickest commands."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from studies import pages, simulate
from studies.benchmark.timing import against, escgoal
from studies.benchmark.waits import preview_seconds

SEEDS = (1, 2, 3)


def _coastwide(work: Path, cache: Path) -> Iterator[list[str]]:
    table = pages.SHARED / "field-files" / "AK-WCoast-Salmon-SR.csv"
    if not table.exists():
        return
    lone = ("fit", table, "--set", "where.stock=Bear", "--no-cache", "--out", work / "lone")
    _, *later = (escgoal(*lone, cache=cache).seconds for _ in range(len(SEEDS) + 1))
    run = escgoal("fit", table, "--no-cache", "--out", work / "coast", cache=cache)
    results = [json.loads(path.read_bytes()) for path in (work / "coast").glob("*/results.json")]
    stocks = f"{len(results)} brood tables"
    yield ["One brood table, seconds", f"{median(later):.1f}", ""]
    yield [f"{stocks}, seconds", f"{run.seconds:.0f}", ""]
    yield [f"{stocks}, each as a share of a lone fit", *against(run.seconds / len(results) / median(later), 0.1, ".3f")]
    converged = sum(each["diagnostics"]["converged"] for each in results)
    yield [f"{stocks}, converged", *against(converged, 215, "d", at_least=True)]
    yield [f"{stocks}, MB in the largest process", *against(run.megabytes, 2000, ",.0f")]


def _status(work: Path, cache: Path) -> Iterator[list[str]]:
    small, large = (
        escgoal("status", *simulate.region(work / f"region-{n}", n), "--out", work / f"status-{n}", cache=cache)
        for n in (300, 3000)
    )
    yield ["Status of 300 stocks, seconds", *against(small.seconds, 30, ".0f")]
    yield ["Status of 3,000 stocks, times that", *against(large.seconds / small.seconds, 12, ".1f")]
    yield ["Status of 3,000 stocks, MB in the largest process", *against(large.megabytes, 500, ",.0f")]


def _report(work: Path) -> Iterator[list[str]]:
    table = pages.SHARED / "cases" / "machine" / "scale" / "goals-500.csv"
    if not table.exists():
        return
    (fewer := work / "goals-50.csv").write_bytes(b"".join(table.read_bytes().splitlines(keepends=True)[:51]))
    small, large = (
        escgoal("report", path, "--out", work / path.stem, cache=work / f"{path.stem}-cache") for path in (fewer, table)
    )
    yield ["A report of 50 goals, with an empty cache, seconds", f"{small.seconds:.0f}", ""]
    yield ["A report of 500 goals, times that", *against(large.seconds / small.seconds, 12, ".1f")]
    yield ["A report of 500 goals, MB in the largest process", *against(large.megabytes, 1500, ",.0f")]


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


def scale(work: Path) -> str:
    cache = work / "scale-cache"
    rows = [["`preview` after a change of prose, seconds", *against(preview_seconds(work), 1, ".2f")]]
    for name, arguments, target in (
        ("`--help`", ["--help"], 0.5),
        ("`check`", ["check", pages.EXAMPLES / "keta-chinook"], 2),
    ):
        seconds = median(escgoal(*arguments, cache=cache).seconds for _ in SEEDS)
        rows.append([f"{name}, seconds", *against(seconds, target, ".2f")])
    rows += [*_coastwide(work, cache), *_status(work, cache), *_report(work)]
    short, long = (gradient_microseconds(years, work) for years in (30, 300))
    rows.append(["A gradient at 300 years, times one at 30", *against(long / short, 10, ".1f")])
    return pages.table(["What", "Measured", "Target"], rows)
