import os
import time

import pytest

from escgoal.analyses.running.workers import spread

HELD = []


def grow(number):
    """Joblib looks at a worker's memory at most once a second."""
    HELD.append(b"x" * 320_000_000 if HELD else b"")
    time.sleep(1.1)
    return number, os.getpid()


def test_a_worker_that_grows_is_replaced_quietly_and_loses_no_task(recwarn):
    pytest.importorskip("psutil", reason="joblib measures its workers only with psutil")
    numbers, workers = zip(*spread(grow, range(6), 2), strict=True)
    assert (numbers, len(set(workers)) > 2, list(recwarn)) == (tuple(range(6)), True, [])
