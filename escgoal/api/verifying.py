"""Reruns a review copy from its own attachments."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from escgoal import files
from escgoal.api.requests import PathLike, request_for
from escgoal.api.review import analysed_review
from escgoal.api.steps import Outcome, loaded_stocks
from escgoal.data.settings import Settings, load_settings
from escgoal.problems import InputError
from escgoal.reports.files.writing import write_all
from escgoal.reports.redrawing import as_the_authors_had_them, proofread
from escgoal.reports.review_copy.comparison import Verification, compared
from escgoal.reports.review_copy.printed import hash_faults
from escgoal.reports.review_copy.unpacking import ReviewCopy, opened
from escgoal.spec.settings import DEFAULT_NAME, SettingsFile
from escgoal.spec.toml import read_toml
from escgoal.stock import Stock


def verify(
    file: PathLike, *, keep: PathLike | None = None, jobs: int | None = None, progress: bool = False
) -> Verification:
    """Checks a review copy's hashes, refits its models, and compares figures and pages. `keep` gets its inputs."""
    path, kept = Path(file), Path(keep) if keep else None
    if kept and os.path.lexists(kept) and not (kept.is_dir() and not any(kept.iterdir())):
        raise InputError(f"{kept}: this is not an empty folder. Give --keep a new one.")
    copy = opened(path)
    found = Verification(len(copy.attachments), copy.version, copy.record is not None, problems=hash_faults(copy))
    if found.problems:
        return found
    outcome = Outcome()
    try:
        with tempfile.TemporaryDirectory(prefix="escgoal-") as name:
            folder = Path(name, "review")
            stocks, settings = _vetted(copy, path, folder, outcome)
            if kept:
                write_all({kept / each.name: each.content for each in copy.attachments})
                found.kept = kept
            try:
                review = analysed_review(stocks, settings, jobs, False, progress, outcome)
                rerun, found.proof = review.assessments, proofread(copy, review, settings)
            except InputError as error:
                rerun, outcome.problems = [], [*outcome.problems, *error.problems]
    except OSError as error:
        raise InputError(f"The temporary folder cannot be used ({error.strerror}). Set TMPDIR to another.") from None
    found.comparisons = list(compared(copy, rerun))
    not_rerun = set(copy.record.figures if copy.record else ()) - {
        name for a in rerun for name in (a.stock.origin.name, a.stock.id)
    }
    found.problems = _without(folder, outcome.problems) + [
        f"{name[:80]!r} was not rerun." for name in sorted(not_rerun)
    ]
    found.warnings = _without(folder, outcome.warnings)
    found.warnings += [f"{a.stock.name}: a fit of the rerun did not converge." for a in rerun if not a.converged]
    return found


def _vetted(copy: ReviewCopy, path: Path, folder: Path, outcome: Outcome) -> tuple[list[Stock], Settings]:
    """Unpacks and reads everything, so that nothing unsafe is left for a reviewer to run later."""
    write_all({folder / each.name: each.content for each in copy.attachments})
    attached = next((folder / each.name for each in copy.attachments if each.name.casefold() == DEFAULT_NAME), None)
    try:
        with files.confined():
            if attached and "templates" in read_toml(attached):
                raise InputError(f"{attached}: it names templates, which a review copy may not bring.")
            settings = load_settings(attached) if attached else Settings(SettingsFile())
            stocks = loaded_stocks(
                replace(request_for(folder, settings=folder / DEFAULT_NAME), review=settings.keys.review), outcome
            )
        if outcome.problems:
            raise InputError(*outcome.problems)
    except InputError as error:
        problems = (f"{path}, attachment {problem}" for problem in _without(folder, list(error.problems)))
        raise InputError(*problems, "Nothing was rerun or kept.") from None
    return as_the_authors_had_them(copy, stocks), settings


def _without(folder: Path, messages: list[str]) -> list[str]:
    return [message.replace(f"{folder}{os.sep}", "") for message in messages]
