"""A review's whole package of documents: each file made only if it would differ, and the page that links them."""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from escgoal.analyses.running import cache
from escgoal.problems import InputError, as_message
from escgoal.reports.check.page import plain_page
from escgoal.reports.formats.pdf import subprocess_printer
from escgoal.reports.progress import Progress
from escgoal.reports.publish import Edition
from escgoal.version import __version__

# In the order of the index.
DOCUMENTS = ("memo", "concern", "report", "report-review", "status", "slides")
SUFFIXES = ("pdf", "html", "docx", "pptx", "xlsx")


def usual_formats() -> list[str]:
    return ["html", "pdf", *(["docx"] if all(map(find_spec, ("pypandoc", "docx"))) else [])]


@dataclass
class Package:
    """`files` are all that are current, and `up_to_date` those of them that did not have to be made."""

    folder: Path
    inputs: Collection[Path]
    reuse: bool
    files: list[Path] = field(default_factory=list)
    up_to_date: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def write(
        self, documents: dict[str, Callable[[], Edition]], formats: Sequence[str], printers: int, display: Progress
    ) -> None:
        """Each PDF is printed in a process of its own, while this one goes on to the next document."""
        editions: dict[str, Edition] = {}
        printing: dict[str, Future[None]] = {}
        display.begin(2 * len(documents))
        with ThreadPoolExecutor(printers) as pool:
            try:
                for name, make in documents.items():
                    display.working(f"drawing the {name}")
                    with self._surviving(name):
                        editions[name] = edition = make()
                        if "pdf" in formats and name != "slides":
                            printing[name] = pool.submit(self._write, edition, "pdf", edition.renderer.html("pdf"))
                    display.advance()
                for name, edition in editions.items():
                    for suffix in ["pptx"] if name == "slides" else [each for each in formats if each != "pdf"]:
                        with self._surviving(f"{name}.{suffix}"):
                            self._write(edition, suffix, edition.renderer.html(suffix))  # type: ignore[arg-type]
                    for suffix in edition.extras:
                        with self._surviving(f"{name}.{suffix}"):
                            self._write(edition, suffix, None)
                for name in reversed(documents):
                    display.working(f"printing the {name}")
                    with self._surviving(f"{name}.pdf"):
                        printing[name].result() if name in printing else None
                    display.advance()
            finally:
                pool.shutdown(cancel_futures=True)

    @contextmanager
    def _surviving(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += [each for each in error.problems if each not in self.problems]
        except Exception as error:  # A fault of our own in one document must not cost the others.
            self.problems.append(f"{name}: not written, because escgoal failed ({error!r}). Please report this.")

    def _write(self, edition: Edition, suffix: str, html: str | None) -> None:
        """A receipt in the cache says which file came of the same page, and with what warnings."""
        path = self.folder / f"{edition.name}.{suffix}"
        source = html or edition.renderer.html("html"), [each.sha256 for each in edition.attachments]
        made_by = __version__, cache.code_version("reports/formats/**/*.py"), os.environ.get("ESCGOAL_BROWSER")
        receipt = f"receipts/{cache.digest(suffix, source, made_by)}"
        digest, warnings = json.loads((self.reuse and cache.read_entry(receipt)) or '["", []]')
        if digest == _digest_of(path):
            self.up_to_date.append(path)
        else:
            if suffix == "pdf":
                subprocess_printer.start_early()
            edition.write_one(path, html, self.inputs)
            warnings = edition.warnings if suffix == "pdf" else []
            cache.write_entry(receipt, json.dumps([_digest_of(path), warnings]).encode())
        self.files.append(path)
        self.warnings += warnings


def _digest_of(path: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return None


def index_page(
    documents: Collection[str],
    files: Collection[Path],
    area: str | None,
    changes: Sequence[str] | None,
    problems: Sequence[str],
    warnings: Sequence[str],
) -> str:
    """`changes` is None for a first build."""
    names = {path.name for path in files}
    return plain_page(
        "index.html",
        area=area,
        documents={
            name: [suffix for suffix in SUFFIXES if f"{name}.{suffix}" in names]
            for name in DOCUMENTS
            if name in documents
        },
        changes=changes,
        problems=list(map(as_message, problems)),
        warnings=list(map(as_message, warnings)),
        version=__version__,
    )
