"""All that one `escgoal open` holds: its review, its previews, and the job in hand."""

import threading
from collections.abc import Sequence
from pathlib import Path

from escgoal.analyses.running import cache
from escgoal.api.editions import Inputs
from escgoal.api.page.edits import files_to_add
from escgoal.api.page.jobs import Job, Kind, Report
from escgoal.api.page.workspace import Workspace
from escgoal.api.previewing import Preview
from escgoal.api.starting import copy_review_example
from escgoal.api.steps import DEFAULT_OUT
from escgoal.problems import InputError
from escgoal.reports.package import DOCUMENTS, SUFFIXES
from escgoal.reports.page.assessments import Assessments
from escgoal.reports.page.state import State

_EXAMPLE = "escgoal-example"


class Site:
    def __init__(self, folder: Path) -> None:
        self.assessments, self._starting = Assessments(), threading.Lock()
        self._job: Job | None = None
        self._jobs_begun, self._state_of_job = 0, ""
        self._open(folder)

    def _open(self, folder: Path) -> None:
        self.workspace, self.out, self._previews = Workspace(folder), folder / DEFAULT_OUT, dict[str, Preview]()

    def open_example(self) -> None:
        """A copy from an earlier day is opened as it was left."""
        folder = self.workspace.file.parent / _EXAMPLE
        if not (folder / self.workspace.file.name).exists():
            copy_review_example(folder)
        self._open(folder)

    @property
    def job(self) -> Report | None:
        return self._job.report if self._job else None

    def serial(self, state: State, job: Report | None) -> str:
        """It changes with anything that a view shows, but for a job's progress."""
        at_hand = [] if state.sheets else files_to_add(state)
        return cache.digest(state.serial, at_hand, self._jobs_begun, job and job.status)

    def start(self, kind: Kind, stocks: Sequence[str] = ()) -> None:
        with self._starting:
            if self._job and self._job.is_running:
                raise InputError("A fit or a build is running. Wait for it, or stop it first.")
            self._job = Job(kind, self.workspace.file, stocks)
            self._jobs_begun, self._state_of_job = self._jobs_begun + 1, self.workspace.state.serial

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def preview(self, document: str) -> Preview:
        if document not in self._previews:
            self._previews[document] = Preview(document, document != "report", Inputs(self.workspace.file), None, True)
        return self._previews[document]

    def draw_previews(self) -> None:
        """Only those that someone is looking at, and never so as to start a fit that could not be stopped."""
        for document, preview in list(self._previews.items()):
            if (
                preview.live.is_watched
                and preview.is_behind
                and (document == "status" or not self.workspace.state.unfitted)
            ):
                preview.redraw()

    @property
    def is_built(self) -> bool:
        """Whether the last job was a build that went well, of the review as it still is."""
        job = self.job
        went_well = job is not None and (job.kind, job.status) == ("build", "done") and not job.problems
        return went_well and self._state_of_job == self.workspace.state.serial

    @property
    def built(self) -> dict[str, list[str]]:
        """The endings of each document's files, as the last build left them."""
        found = {name: [each for each in SUFFIXES if (self.out / f"{name}.{each}").is_file()] for name in DOCUMENTS}
        return {name: suffixes for name, suffixes in found.items() if suffixes}
