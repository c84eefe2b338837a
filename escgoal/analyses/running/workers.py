"""Worker processes, which end when their parent does."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from multiprocessing import Pipe
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")


def spread(task: Callable[..., R], items: Iterable[T], workers: int, *arguments: object) -> Iterator[R]:
    """Joblib's workers are fresh processes on every system: a fork hangs once JAX or vl-convert has run."""
    from joblib import Parallel, delayed

    # Joblib replaces a worker that has grown by 300 MB, as one does that compiles many models. No task is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
    listening, _ = _lifeline()
    parallel = Parallel(
        workers, backend="loky", return_as="generator", max_nbytes=None, initializer=_follow, initargs=(listening,)
    )
    yield from parallel(delayed(task)(item, *arguments) for item in items)


@cache
def _lifeline() -> tuple[Any, Any]:
    """A pipe that nothing is ever sent down. The system closes it when this process ends, even if it is killed."""
    return Pipe(duplex=False)


def _follow(lifeline: Any) -> None:
    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
