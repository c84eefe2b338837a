"""Writes files whole or not at all, and only over files that escgoal wrote."""

import errno
import os
import re
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from escgoal.problems import InputError
from escgoal.reports.files import ownership

NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)

_PARTIAL_NAME = re.compile(r"\.[0-9a-f]{12}(?:[0-9a-f]{20})?\.part")


def write_all(contents: Mapping[Path, bytes], inputs: Collection[Path] = ()) -> list[Path]:
    """Every file is written under a temporary name before any is renamed. `inputs` are resolved paths."""
    if refusals := [refusal for path in contents if (refusal := _refusal(path, inputs))]:
        raise InputError(*refusals)
    return replace_all(contents)


def replace_all(contents: Mapping[Path, bytes]) -> list[Path]:
    """Whoever wrote them. A file that would not change is left alone, so that a shared folder has nothing to send."""
    paths = list(contents)
    contents = {path: content for path, content in contents.items() if not _holds(path, content)}
    temporary = {path: partial_name(path.parent) for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary[path].write_bytes(content)
        for path in contents:
            temporary[path].replace(path)
    except OSError as error:
        raise InputError(f"{path}: {_cure(error)}") from None
    finally:
        for leftover in temporary.values():
            with suppress(OSError):
                leftover.unlink()
    return paths


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return path.stat().st_size == len(content) and path.read_bytes() == content
    return False


def write_output(contents: Mapping[Path, bytes], inputs: Collection[Path]) -> list[Path]:
    """Writes files that a later run may replace."""
    written = write_all(contents, inputs)
    ownership.remember(contents)
    return written


def partial_name(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex[:12]}.part"


def partial_files(folder: Path) -> Iterator[Path]:
    """The files being written in a folder, or left there by a run that was killed."""
    with suppress(OSError):
        yield from (path for path in folder.iterdir() if _PARTIAL_NAME.fullmatch(path.name))


def _refusal(path: Path, inputs: Collection[Path]) -> str | None:
    if not os.path.lexists(path):
        return None
    if Path(os.path.realpath(path)) in inputs:
        return f"{path}: this is one of the inputs, and will not be written over. Choose another --out."
    try:
        if path.is_file():
            os.close(os.open(path, os.O_WRONLY))  # A file that Windows has locked fails here, before any is replaced.
    except OSError as error:
        return f"{path}: {_cure(error)}"
    if not (path.is_file() and ownership.written_by_us(path)):
        return (
            f"{path}: escgoal did not write this file, or it has been edited since, so it will not be written over. "
            "Move or rename it, or choose another --out."
        )
    return None


def _cure(error: OSError) -> str:
    if error.errno in NO_ROOM:
        return "there is no room on the disk. Free some space and run again; earlier files are as they were."
    if isinstance(error, PermissionError):
        return "cannot be written. If it is open in a viewer, close it and run again; or choose another --out."
    return f"cannot be written ({error.strerror or error}). Choose another --out."
