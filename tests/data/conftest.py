from pathlib import Path

import pytest

from escgoal.data.load import load_stocks
from escgoal.spec.overrides import parse


@pytest.fixture
def read(write):
    """Loads a table given as text, with --set assignments, and any table of goals."""

    def loaded(text, *assignments, goals=None):
        paths = [write("s.csv", text), *([write("goals.csv", goals)] if goals else [])]
        return load_stocks(paths, parse(assignments))

    return loaded


@pytest.fixture
def case():
    """Loads one of the files in cases/, or the escapements and goals of one of its folders."""

    def loaded(name, *assignments):
        path = Path(__file__).parent / "cases" / name
        return load_stocks(sorted(path.iterdir()) if path.is_dir() else [path], parse(assignments))

    return loaded
