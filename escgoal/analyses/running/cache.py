"""Keeps finished fits, programs and drawings, so that a change of prose or finding redoes little.

An entry is written under a temporary name and renamed, so two runs at once are safe. One that cannot be read is
ignored, and a cache that cannot be written is done without.
"""

import dataclasses
import hashlib
import io
import json
import os
import time
import uuid
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
import platformdirs

from escgoal.analyses.diagnostics.health import Health
from escgoal.analyses.diagnostics.mixing import Mixing
from escgoal.analyses.model.posterior import Posterior
from escgoal.version import __version__

LARGEST_BYTES = 2_000_000_000
_LONGEST_WRITE_SECONDS = 60


def cache_folder() -> Path:
    return Path(os.environ.get("ESCGOAL_CACHE") or platformdirs.user_cache_dir("escgoal", appauthor=False))


@cache
def code_version(*patterns: str) -> str:
    """The versions that matter, and the text of some of our own modules, which can change within a version."""
    matches = [sorted(Path(__file__).parents[2].glob(pattern)) for pattern in patterns]
    assert all(matches), "a module has been moved, and changes to it would go unnoticed"
    sources = [path.read_bytes() for paths in matches for path in paths]
    return digest(__version__, *map(installed_version, ("jax", "jaxlib", "numpyro", "numpy", "scipy")), *sources)


@cache
def installed_version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:40]


def read_entry(name: str) -> bytes | None:
    try:
        content = (cache_folder() / name).read_bytes()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(cache_folder() / name)
    body, checksum = content[:-32], content[-32:]
    return body if hashlib.sha256(body).digest() == checksum else None


def write_entry(name: str, body: bytes) -> None:
    path = cache_folder() / name
    temporary = path.with_suffix(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(body + hashlib.sha256(body).digest())
        temporary.replace(path)
    except OSError:
        with suppress(OSError):
            temporary.unlink()


def remembered(name: str, make: Callable[[], bytes]) -> bytes:
    if (body := read_entry(name)) is None:
        write_entry(name, body := make())
    return body


def has_fit(key: str) -> bool:
    return os.path.isfile(cache_folder() / "fits" / key)  # noqa: PTH113 (Path.is_file raises on a folder we cannot enter)


def load_fit(key: str, run: str | None = None) -> Posterior | None:
    """With `run`, only a fit that this run made will do."""
    if (body := read_entry(f"fits/{key}")) is None:
        return None
    try:
        with np.load(io.BytesIO(body), allow_pickle=False) as stored:
            draws = {name: stored[name] for name in stored.files}
        about = json.loads(draws.pop("about").item())
        for part in ("mixing", "yearly"):
            about["health"][part] = {name: Mixing(**values) for name, values in about["health"][part].items()}
        posterior = Posterior(draws, about["years"], about["brood_years"], Health(**about["health"]))
    except (ValueError, KeyError, TypeError, zipfile.BadZipFile):
        return None
    return posterior if run in (None, about["run"]) else None


def save_fit(key: str, posterior: Posterior, run: str) -> None:
    about = {
        "years": posterior.years,
        "brood_years": posterior.brood_years,
        "health": dataclasses.asdict(posterior.health),
        "run": run,
    }
    buffer = io.BytesIO()
    np.savez(buffer, about=json.dumps(about), **posterior.draws)  # type: ignore[arg-type]
    write_entry(f"fits/{key}", buffer.getvalue())


def prune() -> None:
    """Drops the entries used longest ago once the cache passes its size, and any left unfinished."""
    entries, total = [], 0
    for folder in ("fits", "programs", "compiled", "receipts", "drawings", "templates"):
        with suppress(OSError):
            for path in (cache_folder() / folder).iterdir():
                with suppress(OSError):
                    entries.append((path.stat(), path))
    for status, entry in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        total += status.st_size
        abandoned = entry.suffix == ".part" and time.time() - status.st_mtime > _LONGEST_WRITE_SECONDS
        if abandoned or total > LARGEST_BYTES:
            with suppress(OSError):
                entry.unlink()
