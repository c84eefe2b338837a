"""One progress display, on standard error."""

import sys
import time
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Self

_SECONDS_BETWEEN_LINES = 5


class Progress:
    """A bar on a terminal. In a log it is a plain line every few seconds, and nothing for a quick run."""

    def __init__(self, shown: bool) -> None:
        self._shown, self._last = shown, time.monotonic()
        self._bar: Any = None
        self._text, self._done, self._total = "", 0, 0

    @staticmethod
    def of(given: "bool | Progress") -> AbstractContextManager["Progress"]:
        """A caller's own display, which stays open; or else a new one, shown or not."""
        return nullcontext(given) if isinstance(given, Progress) else Progress(given)

    def __enter__(self) -> Self:
        if self._shown and sys.stderr.isatty():
            from rich import console, progress

            columns = (
                progress.SpinnerColumn("line"),
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(20),
                progress.TaskProgressColumn(),
                progress.TimeElapsedColumn(),
            )
            self._bar = progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
            self._task = self._bar.add_task("", total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def begin(self, total: int) -> None:
        self._done, self._total = 0, total

    def working(self, text: str) -> None:
        self._text = text
        self._show()

    def advance(self) -> None:
        self._done += 1
        self._show()

    @property
    def share_done(self) -> float | None:
        return self._done / self._total if self._total > 1 else None

    @property
    def line(self) -> str:
        return f"[{self._done}/{self._total}] {self._text}" if self._total > 1 else self._text

    def _show(self) -> None:
        if self._bar:
            self._bar.update(
                self._task,
                description=self._text[-90:],
                completed=self._done,
                total=self._total if self._total > 1 else None,
            )
        elif self._shown and time.monotonic() - self._last > _SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            print(self.line, file=sys.stderr, flush=True)
