"""The steps that every run shares: loading, assessing, and choosing where to write."""

import os
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from escgoal.analyses import batch
from escgoal.analyses.assessment import Assessment
from escgoal.data.load import load_stocks
from escgoal.data.problems import InputError, Problems
from escgoal.data.spec.settings import Settings
from escgoal.data.stock import Stock
from escgoal.reports.progress import Progress

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]
Overrides = Mapping[str, Any] | None
R = TypeVar("R")
DEFAULT_OUT = "escgoal-out"


@dataclass
class Outcome:
    """What a run wrote, and what went wrong on the way. A run that can write nothing raises InputError."""

    written: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unconverged: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        return 1 if self.problems else 3 if self.unconverged else 0


def finished(outcome: Outcome, problems: Problems) -> Outcome:
    outcome.problems += problems.found
    if not outcome.written:
        raise InputError(*outcome.problems)
    return outcome


def loaded_stocks(
    paths: Paths, overrides: Overrides, goals: PathLike | None, seed: int | None, outcome: Outcome
) -> list[Stock]:
    listed = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    changes = dict(overrides or {}) | ({} if seed is None else {"sampler.seed": seed})
    loaded = load_stocks(listed, changes, Path(goals) if goals else None)
    if not loaded.stocks:
        raise InputError(*loaded.problems or ["No stock was named. Give a stock file, a folder or a table."])
    outcome.problems += loaded.problems
    outcome.warnings += loaded.warnings
    return loaded.stocks


def assessed(
    stocks: list[Stock],
    then: Callable[[Assessment], R],
    jobs: int | None,
    cache: bool,
    progress: bool,
    outcome: Outcome,
) -> list[R]:
    with Progress(progress) as display:
        done = list(batch.assess_all(stocks, then, jobs, cache, display))
    outcome.problems += [problem for each in done if isinstance(each, InputError) for problem in each.problems]
    if all(isinstance(each, InputError) for each in done):
        raise InputError(*outcome.problems)
    return [each for each in done if not isinstance(each, InputError)]


def inputs_of(stocks: list[Stock], settings: Settings | None = None, goals: PathLike | None = None) -> set[Path]:
    every = [each for stock in stocks for each in (stock, *(scenario.stock for scenario in stock.scenarios))]
    paths = {path for stock in every for path in (stock.origin, *stock.inputs.values())}
    return {
        Path(path).resolve() for path in (*paths, *(settings.inputs if settings else ()), *([goals] if goals else ()))
    }


def writable_folder(out: PathLike) -> Path:
    folder = Path(out).absolute()
    nearest = next((path for path in (folder, *folder.parents) if os.path.lexists(path)), folder)
    # Windows calls every folder writable, and its tempfile retries a refusal without end, so a file is tried.
    probe = nearest / f".{uuid.uuid4().hex}.part"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        raise InputError(f"{out}: this is not a folder that can be written to. Choose another --out.") from None
    return folder
