"""Effective draws a second, beside JAGS and Stan."""

import json
import shutil
from pathlib import Path
from statistics import median

import pandas as pd
from arviz_stats.base import array_stats

from escgoal.analyses.curves import Ricker, corrected
from studies import pages
from studies.benchmark.timing import against, escgoal, timed

STOCKS = {
    "keta": "keta-chinook",
    "blossom": "blossom-chinook",
    "andreafsky": "andreafsky-chum",
    "anchor": "anchor-chinook",
}
IN_STAN = ("andreafsky", "keta", "blossom")
TARGETS = {"JAGS": 6, "Stan": 5}
SEEDS = (1, 2, 3)
MAIN_FIT_ONLY = ("--set", "scenario=", "--set", "analysis=", "--set", "sampler=")
PEER = pages.SHARED / "peer"

# Of S_MSY, and of the worst parameter.
Rates = tuple[float, float]


def _ours(name: str, work: Path) -> tuple[float, float, Rates]:
    """The seconds of a first run and of later ones, and the rates of those."""
    command, cache = ("fit", pages.EXAMPLES / name, *MAIN_FIT_ONLY, "--no-cache", "--out", work), work / f"cache-{name}"
    first, times, optimum, worst = escgoal(*command, cache=cache).seconds, [], [], []
    for seed in SEEDS:
        times.append(escgoal(*command, "--seed", seed, cache=cache).seconds)
        parameters = json.loads((work / name / "results.json").read_bytes())["parameters"]
        optimum.append(parameters["S_msy"]["ess"] / times[-1])
        worst.append(min(each["ess"] for each in parameters.values() if each["ess"]) / times[-1])
    return first, median(times), (median(optimum), median(worst))


def _theirs(script: str, *arguments: object, output: Path) -> Rates | None:
    if not (shutil.which("Rscript") and (PEER / script).exists()):
        return None
    seconds = timed("Rscript", PEER / script, *arguments, output).seconds
    if not output.exists():
        return None
    draws = {name: each.to_numpy().reshape(4, -1) for name, each in pd.read_csv(output).drop(columns="chain").items()}
    optimum = Ricker(corrected(draws["ln_alpha"], draws["sigma"], draws["phi"]), draws["beta"]).S_msy
    worst = min(float(array_stats.ess(values)) for values in draws.values())
    return float(array_stats.ess(optimum)) / seconds, worst / seconds


def peers(work: Path, jags_seconds: int, stan_program: Path) -> str:
    if not stan_program.exists():
        _theirs("fit-stan.R", IN_STAN[0], stan_program, output=work / "compiling.csv")
    own, beside = [], []
    for stock, name in STOCKS.items():
        first, later, ours = _ours(name, work)
        own.append([stock.title(), f"{first:.0f} s", f"{later:.1f} s", *(f"{rate:,.0f}" for rate in ours)])
        found = {"JAGS": _theirs("fit.R", stock, jags_seconds, output=work / f"{stock}-jags.csv")}
        if stock in IN_STAN:
            found["Stan"] = _theirs("fit-stan.R", stock, stan_program, output=work / f"{stock}-stan.csv")
        for peer, rates in found.items():
            if rates:
                ratio = against(ours[0] / rates[0], TARGETS[peer], ".1f", at_least=True)
                beside.append([stock.title(), peer, f"{rates[0]:.3g}", *ratio, f"{ours[1] / rates[1]:,.1f}"])
            else:
                beside.append([stock.title(), peer, "not installed", "", "", ""])
    return "\n\n".join(
        [
            pages.table(["Stock", "First run", "Later runs", "S_MSY draws/s", "Worst draws/s"], own),
            pages.table(
                ["Stock", "Peer", "Its S_MSY draws/s", "Our ratio", "Target", "Ratio, worst parameter"], beside
            ),
        ]
    )
