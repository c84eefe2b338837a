"""From a command's paths and options to what is to be read: those files, or the review that a folder holds."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from escgoal import files
from escgoal.problems import InputError
from escgoal.spec.request import Request
from escgoal.spec.review_file import InputKeys, lists_inputs
from escgoal.spec.settings import DEFAULT_NAME, Review
from escgoal.spec.toml import Raw, read_toml

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike] | None
Overrides = Mapping[str, Any] | None


def as_paths(paths: Paths) -> list[Path]:
    """A pattern such as *.xlsx also finds the lock file of a workbook that is open, which is passed over."""
    named = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths or ()))
    wanted = [path for path in named if not files.is_lock_file(path)]
    if named and not wanted:
        raise InputError(f"{named[0]}: Office keeps this lock file beside a file that is open. Name that file itself.")
    return wanted


def request_for(
    paths: Paths,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    findings: PathLike | None = None,
    seed: int | None = None,
    settings: PathLike | None = None,
) -> Request:
    """With no path, the review is that of the settings file. Beside other paths, only its [[finding]]s could count."""
    named, usual = as_paths(paths), Path(settings or DEFAULT_NAME)
    changes = dict(overrides or {}) | ({} if seed is None else {"sampler.seed": seed})
    options = (changes, Path(goals) if goals else None, Path(findings) if findings else None)
    for path in named or [usual]:
        file = path / DEFAULT_NAME if path.is_dir() else path
        if (file.name == DEFAULT_NAME or not named) and lists_inputs(listed := _listed_in(file)):
            others = [each for each in named if each != path]
            return Request(others, *options, review=Review(), review_file=file, listed=listed)
    if not named and not goals:
        raise InputError(
            f"No file is named, and no {usual} here lists any. Name a file, or start a review with escgoal new FILE."
        )
    listed = _listed_in(usual)
    return Request(named, *options, review_file=usual, listed={} if lists_inputs(listed) else listed)


def _listed_in(file: Path) -> Raw:
    """A fault in a file of settings alone is for the commands that use those."""
    words = "|".join(InputKeys.model_fields)
    if not file.is_file() or not re.search(rf"(?m)^\s*\[*\s*(?:{words})\s*[]=]", files.decode(files.read_bytes(file))):
        return {}
    return {key: value for key, value in read_toml(file).items() if key in InputKeys.model_fields}
