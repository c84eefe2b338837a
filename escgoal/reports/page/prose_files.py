"""The Markdown files that the page's boxes of prose are kept in."""

import os
from itertools import count
from pathlib import Path

from escgoal import files
from escgoal.reports.page.state import State

PLACES = ("introduction", "discussion", "acknowledgments", "abstract", "study_area", "methods", "recommendations")
_FOLDER = "prose"


def named(state: State, place: str) -> Path | None:
    name = getattr(state.settings.prose, place)
    return files.beside(state.file.parent, name) if name else None


def text_of(state: State, place: str) -> str:
    path = named(state, place)
    return files.read_text(path).strip() if path and path.is_file() else ""


def new_name(state: State, place: str) -> str:
    """One that no file has."""
    names = (f"{_FOLDER}/{place.replace('_', '-')}{f'-{number}' if number > 1 else ''}.md" for number in count(1))
    return next(name for name in names if not os.path.lexists(state.file.parent / name))
