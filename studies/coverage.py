"""Are the 90% intervals honest? Fits simulated stocks and writes docs/validation.md: python -m studies.coverage"""

import argparse
import json
import re
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import escgoal
from escgoal.analyses.diagnostics.cautions import cautions_about
from escgoal.analyses.history import returned_broods
from escgoal.analyses.running import cache
from escgoal.analyses.running.fitting import Fitter
from studies import model_parts, pages, situations

SITUATIONS = situations.SITUATIONS | model_parts.PARTS

# Half the usual draws are ample for a 90% interval. The health check still asks for more where it needs them.
_SAMPLER = {"sampler.draws": 500, "sampler.ess": 0}
_HONEST = (0.85, 0.95)
_LARGEST_BIAS = 0.1


@dataclass(frozen=True)
class Trial:
    """A rank is the share of draws under the truth, which an honest posterior makes uniform."""

    error: float
    rank: float
    uncounted_ranks: list[float]
    converged: bool
    cautions: list[str]


def trial(situation: str, number: int) -> Trial | None:
    """Nothing, if the reader refuses the simulated files."""
    with tempfile.TemporaryDirectory() as folder:
        simulated = SITUATIONS[situation](Path(folder), np.random.default_rng([2026, number]))
        try:
            (stock,) = escgoal.load(simulated.path, overrides=_SAMPLER)
        except escgoal.InputError:
            return None
    fit = Fitter(threads=1).fit(stock)
    draws, truth = fit.posterior, simulated.truth.S_msy
    return Trial(
        float(np.median(draws["S_msy"]) / truth - 1),
        float(np.mean(draws["S_msy"] < truth)),
        [float(np.mean(draws["spawners"][:, draws.years.index(y)] < fish)) for y, fish in simulated.uncounted.items()],
        fit.converged,
        [caution.kind for caution in cautions_about(fit, len(returned_broods(fit)))],
    )


def kept_trial(situation: str, number: int, folder: Path) -> Trial | None:
    path = folder / f"{re.sub(r'[^a-z0-9]+', '-', situation.casefold())}-{number}.json"
    if not path.exists():
        found = trial(situation, number)
        path.write_text(json.dumps(found and asdict(found)), encoding="utf-8")
        cache.prune()
    stored = json.loads(path.read_text(encoding="utf-8"))
    return stored and Trial(**stored)


def row(situation: str, trials: list[Trial]) -> list[str]:
    def marked(value: float, form: str, sound: bool) -> str:
        return f"{value:{form}}" if sound else f"**{value:{form}}**"

    def coverage(ranks: list[float]) -> str:
        if not ranks:
            return "–"
        covered = round(float(np.mean([0.05 <= rank <= 0.95 for rank in ranks])), 2)
        return marked(covered, ".0%", _HONEST[0] <= covered <= _HONEST[1])

    bias = float(np.median([each.error for each in trials]))
    return [
        situation,
        str(len(trials)),
        str(sum(each.converged for each in trials)),
        marked(bias, "+.0%", abs(bias) < _LARGEST_BIAS),
        coverage([each.rank for each in trials]),
        coverage([rank for each in trials for rank in each.uncounted_ranks]),
        f"{np.mean([bool(each.cautions) or not each.converged for each in trials]):.0%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=100)
    parser.add_argument("--only", default="", help="Print the situations that match this, and leave the page alone.")
    parser.add_argument("--keep", type=Path, help="A folder for finished trials, so that a stopped study resumes.")
    parser.add_argument("--jobs", type=int, default=-1)
    asked, rows = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as scratch:
        (folder := asked.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for situation in (name for name in SITUATIONS if re.search(asked.only, name)):
            trials = Parallel(asked.jobs)(delayed(kept_trial)(situation, n, folder) for n in range(asked.stocks))
            rows.append(row(situation, [each for each in trials if each]))
            print(*rows[-1], sep=" | ", flush=True)
    head = ["Situation", "Stocks", "Converged", "S_MSY bias", "S_MSY coverage", "Uncounted years’ coverage", "Warned"]
    if not asked.only:
        pages.update("validation.md", "coverage", pages.table(head, rows))


if __name__ == "__main__":
    main()
