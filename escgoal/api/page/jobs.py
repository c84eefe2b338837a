"""Fits and builds, each in a process of its own so that it can be stopped at any moment."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from escgoal.api.building import build
from escgoal.api.checking import checked
from escgoal.api.steps import Outcome, assessed
from escgoal.problems import InputError, as_message
from escgoal.reports.progress import Progress

Kind = Literal["fit", "build"]


@dataclass(frozen=True)
class Report:
    """How a job stands. `changes` are those to the data since the last build."""

    kind: Kind
    stocks: Sequence[str] = ()
    status: Literal["running", "done", "stopped"] = "running"
    working: str = ""
    share_done: float | None = None
    problems: Sequence[str] = field(default_factory=list)
    warnings: Sequence[str] = field(default_factory=list)
    changes: Sequence[str] = field(default_factory=list)


class Job:
    def __init__(self, kind: Kind, review: Path, stocks: Sequence[str] = ()) -> None:
        self.report = Report(kind, stocks)
        # With -P and our own path, the process imports what this one would, and nothing from the working folder.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _work; _work()", kind, str(review), *stocks],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._is_stopped, self._listener = False, threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return self.report.status == "running"

    def stop(self) -> None:
        """Finished fits are kept, and no file is left half written."""
        self._is_stopped = True
        self._process.kill()
        self._listener.join()

    def _listen(self) -> None:
        with self._process as process:
            assert process.stdout
            for line in (line for line in process.stdout if line.startswith(b"{") and line.endswith(b"\n")):
                self.report = replace(self.report, **json.loads(line))
        if self._is_stopped and self.is_running:
            self.report = replace(self.report, status="stopped")
        elif self.is_running:
            self.report = replace(
                self.report, status="done", problems=["escgoal failed. The terminal has the details."]
            )


def _tell(**news: Any) -> None:
    print(json.dumps(news), flush=True)


class _Told(Progress):
    def __init__(self) -> None:
        super().__init__(shown=False)

    def _show(self) -> None:
        _tell(working=self._text, share_done=self.share_done)


def _work() -> None:
    """It ends when its input is closed, as happens even if the page's command is killed."""

    def end_with_the_page() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=end_with_the_page, daemon=True).start()
    (kind, review, *wanted), outcome = sys.argv[1:], Outcome()
    try:
        if kind == "build":
            outcome = build(review, progress=_Told())
        else:
            stocks = [each for each in checked(review, None, None).loaded.stocks if each.id in wanted]
            assessed(stocks, bool, None, True, _Told(), outcome)
    except InputError as error:
        outcome.problems = list(error.problems)
    except KeyboardInterrupt:
        return
    problems, warnings = ([as_message(each).statement for each in own] for own in (outcome.problems, outcome.warnings))
    _tell(status="done", problems=[*problems, *outcome.unsound], warnings=warnings, changes=outcome.changes)
