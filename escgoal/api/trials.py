"""The smallest use of each thing that a machine may lack or forbid. escgoal doctor runs each in a process of its own.

A trial prints what it found, and ends with status 0 if it passed.
"""

import math
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from escgoal.analyses.running import cache
from escgoal.analyses.running.workers import spread
from escgoal.api.documents import memo, status
from escgoal.api.steps import Outcome
from escgoal.api.stocks import fit
from escgoal.problems import InputError
from escgoal.reports.files.writing import partial_name


def _cache(_: Path) -> str:
    probe = partial_name(cache.cache_folder())
    try:
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"escgoal")
        probe.unlink()
    except OSError as error:
        raise InputError(
            f"{probe.parent} cannot be written to ({error.strerror or error}), so every run fits afresh. Set the "
            "variable ESCGOAL_CACHE to a folder that you can write to."
        ) from None
    return str(probe.parent)


def _worker(_: Path) -> str:
    try:
        list(spread(abs, range(2), 2))
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"A second process could not be started ({error}). Add --jobs 1 to commands, or ask IT to let "
            f"{sys.executable} start copies of itself."
        ) from None
    return ""


def _fit(folder: Path) -> str:
    spawners = {year: 1000 + year * 617 % 4000 for year in range(2000, 2015)}
    rows = [f"{year},{n},{n * math.exp(1.4 - n / 4000 + math.sin(year) / 4):.0f}" for year, n in spawners.items()]
    return _said(fit(_table(folder, "brood year,spawners,recruits", rows), out=folder))


def _document(write: Callable[..., Outcome], kind: str, *, figures: bool = False) -> Callable[[Path], str]:
    def trial(folder: Path) -> str:
        rows = [f"{year},{1000 + year * 617 % 4000}" for year in range(2000, 2015)]
        return _said(write(_table(folder, "year,escapement", rows), out=folder, formats=[kind], figures=figures))

    return trial


def _table(folder: Path, header: str, rows: list[str]) -> Path:
    """It also gives the trial an empty cache, so that nothing is taken from an earlier run."""
    os.environ["ESCGOAL_CACHE"] = str(folder / "cache")
    (path := folder / "trial.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


def _said(outcome: Outcome) -> str:
    if outcome.problems:
        raise InputError(*outcome.problems)
    return " ".join(warning for warning in outcome.warnings if "PDF" in warning)


_TRIALS = {
    "cache": _cache,
    "worker": _worker,
    "fit": _fit,
    "chart": _document(memo, "html", figures=True),
    "pdf": _document(status, "pdf"),
    "word": _document(status, "docx"),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="escgoal-", ignore_cleanup_errors=True) as temporary:
        try:
            print(_TRIALS[sys.argv[1]](Path(temporary)))
        except InputError as failure:
            print(str(failure).replace(f"{Path(temporary, 'trial.csv')}: ", ""))
            sys.exit(1)
