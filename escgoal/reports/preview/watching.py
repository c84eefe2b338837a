"""Notices when a document's files are saved.

They are polled, because a system's own notices of change do not come from the network drives where staff keep them.
"""

import os
import time
from collections.abc import Iterator
from pathlib import Path

Stamp = tuple[int, int, int] | None
# An editor may save in several steps.
_SECONDS_TO_SETTLE = 0.04


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _is_locked(path: Path) -> bool:
    """As a workbook is while Excel saves it, or while OneDrive sends it."""
    try:
        path.open("rb").close()
    except (OSError, ValueError):
        return path.is_file()
    return False


class Watcher:
    def __init__(self) -> None:
        self._folders: dict[Path, tuple[str, ...]] = {}
        self._stamps: dict[Path, Stamp] = {}
        self._locked: set[Path] = set()

    def reading(self, path: Path) -> None:
        """A file is stamped before it is read, so that a save in the middle of a redraw is not missed."""
        if path not in self._stamps:
            self._stamps[path] = _stamp(path)
        if _is_locked(path):
            self._locked.add(path)

    def written(self, path: Path) -> None:
        """For a change that the caller made, and so need not be told of."""
        self._stamps[path] = _stamp(path)

    def settled_changes(self) -> set[Path]:
        """Since this was last asked. A file that could not be opened, and now can, is among them."""
        changed = more = self._changes()
        while more:
            time.sleep(_SECONDS_TO_SETTLE)
            changed = changed | (more := self._changes())
        return changed

    def _changes(self) -> set[Path]:
        stamps = {path: _stamp(path) for path in (*self._stamps, *self._listed())}
        changed = {path for path, stamp in stamps.items() if stamp != self._stamps.get(path)}
        self._stamps = stamps
        freed = {path for path in self._locked if not _is_locked(path)}
        self._locked -= freed
        return changed | freed

    def watch_folder(self, folder: Path, *endings: str) -> None:
        """A file that appears beneath it, with one of these endings to its name, is a change too."""
        if folder not in self._folders:
            self._folders[folder] = endings
            for path in self._listed():
                self.reading(path)

    def _listed(self) -> Iterator[Path]:
        for folder, endings in self._folders.items():
            for parent, subfolders, names in os.walk(folder):
                subfolders[:] = [name for name in subfolders if not name.startswith(".")]
                yield from (Path(parent, name) for name in names if name.casefold().endswith(endings))
