"""Notices when a document's files are saved.

They are polled, because a system's own notices of change do not come from the network drives where staff keep them.
"""

import os
from collections.abc import Iterator
from pathlib import Path

Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Watcher:
    def __init__(self) -> None:
        self._folders: dict[Path, tuple[str, ...]] = {}
        self._stamps: dict[Path, Stamp] = {}

    def reading(self, path: Path) -> None:
        """A file is stamped before it is read, so that a save in the middle of a redraw is not missed."""
        if path not in self._stamps:
            self._stamps[path] = _stamp(path)

    def changes(self) -> set[Path]:
        """Since this was last asked."""
        stamps = {path: _stamp(path) for path in (*self._stamps, *self._listed())}
        changed = {path for path, stamp in stamps.items() if stamp != self._stamps.get(path)}
        self._stamps = stamps
        return changed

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
