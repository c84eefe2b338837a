"""A document in the browser, redrawn whenever one of its files is saved."""

import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from escgoal import files
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.review import needs_analysis
from escgoal.api.editions import Fitting, Inputs, is_brief, review_edition, status_edition
from escgoal.api.requests import Paths, as_paths
from escgoal.api.steps import Outcome
from escgoal.problems import InputError, suggestion
from escgoal.reports.check.model_notes import fit_warnings
from escgoal.reports.preview.live_page import LivePage
from escgoal.reports.preview.watching import Watcher
from escgoal.reports.progress import Progress
from escgoal.spec.settings import DEFAULT_NAME

DOCUMENTS = ("memo", "report", "status", "concern")
_TEMPLATES = (".html", ".css", ".js")
# A change to one of these leaves every number as it was.
_ONLY_WORDS = (".md", ".markdown", ".bib", ".png", ".jpg", ".jpeg", *_TEMPLATES)
SECONDS_BETWEEN_LOOKS = 0.1
_MOST_PROBLEMS = 50


def preview(
    paths: Paths = None,
    *,
    document: str = "memo",
    detail: str = "brief",
    port: int = 0,
    on_start: Callable[[str], object] = print,
    stop: threading.Event | None = None,
    jobs: int | None = None,
    cache: bool = True,
    **inputs: Any,
) -> None:
    """Serves the document on this machine until `stop` is set, and writes no file. `on_start` is given its address."""
    from flask import Flask, request

    from escgoal.reports.preview.server import serving

    if document not in DOCUMENTS:
        raise InputError(f'--document "{document}" is not known. {suggestion(document, DOCUMENTS)}')
    named, brief, stop = as_paths(paths), is_brief(detail) and document != "report", stop or threading.Event()
    for path in (path for path in named if not path.exists()):
        files.read_bytes(path)
    shown, app = Preview(document, brief, Inputs(named, **inputs), jobs, cache), Flask(__name__, static_folder=None)
    app.add_url_rule("/", "page", shown.live.page)
    app.add_url_rule("/news", "news", lambda: shown.live.news_after(request.query_string))
    with serving(app, port) as address:
        on_start(address)
        shown.redraw()
        while not stop.wait(SECONDS_BETWEEN_LOOKS):
            if shown.is_behind:
                shown.redraw()


class _OnThePage(Progress):
    def __init__(self, live: LivePage) -> None:
        super().__init__(shown=False)
        self._live = live

    def _show(self) -> None:
        self._live.tell(working=f"Analyzing {self.line}")


class Preview:
    def __init__(self, document: str, brief: bool, inputs: Inputs, jobs: int | None, cache: bool) -> None:
        self.live, self._document, self._brief, self._inputs = LivePage(), document, brief, inputs
        self._changed: set[Path] = set()
        self._is_drawn = False
        self._jobs, self._cache = jobs, cache
        self._assessed: dict[str, Assessment] = {}
        self._shown_problems: set[str] | None = None
        self._watcher = Watcher()
        self._watcher.reading(Path(inputs.settings or DEFAULT_NAME))
        for folder in (path for path in as_paths(inputs.paths) if path.is_dir()):
            self._watcher.watch_folder(folder, "stock.toml")

    @property
    def is_behind(self) -> bool:
        """Whether it has not been drawn since its files were saved."""
        self._changed |= self._watcher.settled_changes()
        return bool(self._changed) or not self._is_drawn

    def redraw(self) -> None:
        """After a fault the last good version stays, under the message."""
        keep_numbers = all(path.suffix.casefold() in _ONLY_WORDS for path in self._changed)
        self._changed, self._is_drawn = set(), True
        self.live.tell(working="Redrawing")
        self._assessed, outcome = self._assessed if keep_numbers else {}, Outcome()
        html = None
        try:
            with files.announced(self._watcher.reading):
                html = self._html(outcome)
        except InputError as error:
            outcome.problems = list(error.problems)
        except Exception as error:  # A fault of our own must not end an afternoon's preview.
            traceback.print_exc()
            outcome.problems = [f"escgoal failed ({error!r}). The terminal has the details."]
        # A stock that can no longer be read or analysed would drop out of the page, and the reader's place with it.
        is_stale = html is None or (
            self._shown_problems is not None and not set(outcome.problems) <= self._shown_problems
        )
        self._shown_problems = self._shown_problems if is_stale else set(outcome.problems)
        problems, warnings = outcome.problems[:_MOST_PROBLEMS], list(dict.fromkeys(outcome.warnings))[:_MOST_PROBLEMS]
        self.live.tell(None if is_stale else html, working="", problems=problems, warnings=warnings, is_stale=is_stale)

    def _html(self, outcome: Outcome) -> str:
        settings = self._inputs.read_settings()
        if settings.templates:
            self._watcher.watch_folder(settings.templates, *_TEMPLATES)
        if self._document == "status":
            edition, _ = status_edition(self._inputs, settings, None, settings.keys.status, outcome)
            return edition.renderer.html("html")
        fitting = Fitting(self._jobs, self._cache, _OnThePage(self.live), self._assessed)
        edition, review = review_edition(self._document, self._inputs, settings, fitting, outcome, brief=self._brief)
        analysed = [a for a in review.assessments if needs_analysis(a.stock) and a.stock.id not in review.failed]
        outcome.warnings += [warning for a in analysed for warning in fit_warnings(a)]
        self._assessed, self._cache = {a.stock.id: a for a in analysed}, True
        return edition.renderer.html("html")
