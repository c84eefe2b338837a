"""The steps that every run shares: loading, assessing, and choosing where to write."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.running import batch
from escgoal.data.load import Loaded, load
from escgoal.data.settings import Settings
from escgoal.problems import InputError, Problems
from escgoal.reports.check.model_notes import fit_warnings
from escgoal.reports.files.destination import Destination
from escgoal.reports.progress import Progress
from escgoal.spec.request import Request
from escgoal.stock import Stock

R = TypeVar("R")
DEFAULT_OUT = "escgoal-out"
_NO_ESCAPEMENTS = "this has no escapements. Name the table of goals and escapements too."


@dataclass
class Outcome:
    """What a run wrote, and what went wrong on the way. A run that can write nothing raises InputError.

    A build also has the `changes` to the data since the last, and those of its files that were `up_to_date` already.
    """

    written: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unconverged: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    read: set[Path] = field(default_factory=set)
    changes: list[str] = field(default_factory=list)
    up_to_date: list[Path] = field(default_factory=list)

    @property
    def unsound(self) -> list[str]:
        return [f"{name}: a fit did not converge, so its numbers are not to be relied on." for name in self.unconverged]

    @property
    def exit_status(self) -> int:
        if self.problems:
            return 1
        return 3 if self.unconverged else 0


def finished(outcome: Outcome, problems: Problems, destination: Destination) -> Outcome:
    outcome.problems += problems.found
    destination.clear_partial_files()
    stale = destination.out_of_date(outcome.written, some_failed=bool(outcome.problems))
    if not outcome.written:
        raise InputError(*outcome.problems)
    outcome.warnings += [stale] if stale else []
    return outcome


def loaded_stocks(request: Request, outcome: Outcome) -> list[Stock]:
    return accepted(load(request), outcome, is_review=bool(request.review))


def accepted(loaded: Loaded, outcome: Outcome, *, is_review: bool) -> list[Stock]:
    """A fault in a review is raised, since a finding that went astray would leave its goal reported as unchanged."""
    if not loaded.stocks or loaded.of_review:
        none = [f"{table.label}: {_NO_ESCAPEMENTS}" for _, table in loaded.tables_of_words[:1]]
        raise InputError(*loaded.problems or none or ["No stock was named. Give a stock file, a folder or a table."])
    outcome.problems += loaded.problems
    outcome.warnings += loaded.warnings
    outcome.read |= loaded.files
    return loaded.reviewed if is_review else loaded.stocks


def assessed(
    stocks: list[Stock],
    then: Callable[[Assessment], R],
    jobs: int | None,
    cache: bool,
    progress: bool | Progress,
    outcome: Outcome,
) -> list[R]:
    with Progress.of(progress) as display:
        done = list(batch.assess_all(stocks, partial(_with_warnings, then), jobs, cache, display))
    outcome.problems += [problem for each in done if isinstance(each, InputError) for problem in each.problems]
    if all(isinstance(each, InputError) for each in done):
        raise InputError(*outcome.problems)
    sound = [each for each in done if not isinstance(each, InputError)]
    outcome.warnings += [warning for _, warnings in sound for warning in warnings]
    return [result for result, _ in sound]


def _with_warnings(then: Callable[[Assessment], R], a: Assessment) -> tuple[R, list[str]]:
    return then(a), fit_warnings(a)


def inputs_of(outcome: Outcome, settings: Settings | None = None) -> set[Path]:
    """The files that must not be written over."""
    return {Path(os.path.realpath(path)) for path in (*outcome.read, *(settings.inputs if settings else ()))}
