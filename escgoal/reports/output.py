"""Writes files whole or not at all, and never over an input."""

import errno
import os
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from escgoal.data.problems import InputError


def write_all(contents: Mapping[Path, bytes], inputs: Collection[Path] = ()) -> list[Path]:
    """Every file is written under a temporary name before any is renamed. `inputs` are resolved paths."""
    for path in contents:
        if path.resolve() in inputs:
            raise InputError(f"{path}: this is one of the inputs, and will not be written over. Choose another --out.")
    temporary = {path: path.with_name(f".{uuid.uuid4().hex[:12]}.part") for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary[path].write_bytes(content)
            if path.exists():
                os.close(
                    os.open(path, os.O_WRONLY)
                )  # A file that Windows has locked fails here, before any is replaced.
        for path in contents:
            temporary[path].replace(path)
    except OSError as error:
        raise InputError(f"{path}: {_cure(error)}") from None
    finally:
        for leftover in temporary.values():
            with suppress(OSError):
                leftover.unlink()
    return list(contents)


def _cure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return "there is no room on the disk. Free some space and run again; earlier files are as they were."
    if isinstance(error, PermissionError):
        return "cannot be written. If it is open in a viewer, close it and run again; or choose another --out."
    return f"cannot be written ({error.strerror or error}). Choose another --out."
