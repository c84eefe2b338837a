"""Tells the files that escgoal wrote, and that nobody has edited since, from a user's own.

Each folder that we write to has a list of their hashes, which goes with it to a colleague's machine. The cache has them
too, in case the list is deleted.
"""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from escgoal.analyses.running import cache
from escgoal.reports.files import released

LIST = ".escgoal-files"

_RESULT_KEYS = {"format", "version", "stock", "model", "parameters"}


def written_by_us(path: Path) -> bool:
    try:
        content = path.read_bytes()
    except OSError:
        return False
    listed, digest = _listed(path.parent), _hash(content)
    if (digest, path.name) in listed or cache.read_entry(_receipt(digest)) is not None:
        return True
    if path.suffix == ".json":
        return _as_results(content).get("version") in released.VERSIONS
    return _could_be_released(path, listed) and released.bears_our_mark(path.suffix, content)


def _could_be_released(path: Path, listed: set[tuple[str, str]]) -> bool:
    """Tables, draws and workbooks do not say which version wrote them."""
    if path.suffix in (".csv", ".npz") and (results := stored_results(path.parent)):
        return results["version"] in released.VERSIONS and path.name in results.get("files", [])
    return path.suffix not in (".csv", ".npz", ".xlsx") or path.name not in {name for _, name in listed}


def remember(contents: Mapping[Path, bytes]) -> None:
    """The list is only ever added to, so that two processes can write to one folder."""
    digests = {path: _hash(content) for path, content in contents.items()}
    for folder in {path.parent for path in contents}:
        entries = {(digest, path.name) for path, digest in digests.items() if path.parent == folder}
        if new := sorted(entries - _listed(folder)):
            with suppress(OSError), (folder / LIST).open("ab") as file:
                file.write("".join(f"{digest}  {name}\n" for digest, name in new).encode())
    for digest in digests.values():
        cache.write_entry(_receipt(digest), b"")


def stored_results(folder: Path) -> dict[str, Any]:
    """The results.json that we wrote in a stock's folder; empty if there is none."""
    try:
        return _as_results((folder / "results.json").read_bytes())
    except OSError:
        return {}


def _listed(folder: Path) -> set[tuple[str, str]]:
    try:
        lines = (folder / LIST).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return set()
    return {(digest, name) for digest, _, name in (line.partition("  ") for line in lines)}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _receipt(digest: str) -> str:
    return f"receipts/{digest}"


def _as_results(content: bytes) -> dict[str, Any]:
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) and set(stored) >= _RESULT_KEYS else {}
