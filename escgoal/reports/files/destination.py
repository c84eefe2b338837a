"""The folder that a run writes to, and what earlier runs left in it."""

import hashlib
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from escgoal.problems import InputError
from escgoal.reports.files import ownership
from escgoal.reports.files.writing import partial_files, partial_name

_DOCUMENT_SUFFIXES = (".html", ".pdf", ".docx", ".xlsx", ".pptx")
_DOCUMENTS_OF_FITS = ("memo", "report", "report-review", "slides", "concern")
_MOST_NAMED = 12


class Destination:
    """Made as a run begins, so that it can tell at the end what the run did not renew."""

    def __init__(self, out: str | os.PathLike[str]) -> None:
        self.folder = Path(out).absolute()
        nearest = next((path for path in (self.folder, *self.folder.parents) if os.path.lexists(path)), self.folder)
        # Windows calls every folder writable, and its tempfile retries a refusal without end, so a file is tried.
        probe = partial_name(nearest)
        try:
            probe.touch()
            probe.unlink()
            entries = sorted(self.folder.iterdir()) if nearest == self.folder else []
        except OSError:
            raise InputError(f"{out}: this is not a folder that can be written to. Choose another --out.") from None
        self._documents = [path for path in entries if path.suffix in _DOCUMENT_SUFFIXES]
        self._fits = {path: _fingerprint(results) for path in entries if (results := ownership.stored_results(path))}
        self._partial = [path for folder in (self.folder, *entries) for path in partial_files(folder)]

    def clear_partial_files(self) -> None:
        """One that was here as the run began and is here still belongs to no living run."""
        for path in self._partial:
            with suppress(OSError):
                path.unlink()

    def out_of_date(self, written: Collection[Path], *, some_failed: bool) -> str | None:
        """A warning that names our earlier files which this run should have renewed, or has overtaken."""
        renewed = {path.stem for path in written if path.parent == self.folder}
        redone = any(path.stem in renewed for path in self._documents)
        stocks = {path.parent for path in written}
        if any(self._fit_changed(folder) for folder in stocks):
            renewed.update(_DOCUMENTS_OF_FITS)
        names = [
            path.name
            for path in self._documents
            if path.stem in renewed and path not in written and ownership.written_by_us(path)
        ]
        if redone or some_failed:
            names += [f"{folder.name}{os.sep}" for folder in self._fits if folder not in stocks]
        if not names:
            return None
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        return (
            f"{self.folder}: left from an earlier run, and so may be out of date: {', '.join(names[:_MOST_NAMED])}"
            f"{more}. Make them again, or remove them."
        )

    def _fit_changed(self, folder: Path) -> bool:
        before = self._fits.get(folder)
        return before is not None and before != _fingerprint(ownership.stored_results(folder))


def _fingerprint(results: dict[str, object]) -> str | None:
    """None for the results of a status update, which hold no analysis."""
    return hashlib.sha256(repr(results).encode()).hexdigest() if "files" in results else None
