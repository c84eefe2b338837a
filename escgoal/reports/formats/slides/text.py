"""Marked-up words in a PowerPoint paragraph, and the room that they take."""

import math
import re
from collections.abc import Iterator
from typing import Any

from pptx.util import Pt

from escgoal.reports.typesetting.spacing import text_width

LEADING = 1.2
_BASELINES = {"sub": "-25000", "sup": "30000"}
# Lines break early, at a word, and a bold face is wider.
_RAGGEDNESS = 1.08


def words(element: Any) -> str:
    return re.sub(r"[ \n]+", " ", element.text_content()).strip()


def lines(element: Any, size: float, width: float) -> int:
    return max(1, math.ceil(_RAGGEDNESS * size * text_width(words(element)) / width))


def write(paragraph: Any, element: Any, size: float | None = None, *, bold: bool = False) -> None:
    """With no `size`, the type is the layout's."""
    follows_space = True
    for text, tags in _runs(element, frozenset()):
        text = re.sub(r"[ \n]+", " ", text).lstrip(" " if follows_space else "")
        if not text:
            continue
        follows_space, run = text.endswith(" "), paragraph.add_run()
        run.text = text
        run.font.bold, run.font.italic = (bold or "b" in tags) or None, "i" in tags or None
        run.font.size = Pt(size) if size else None
        for tag in tags & set(_BASELINES):
            run.font._element.set("baseline", _BASELINES[tag])
    if paragraph.runs:
        paragraph.runs[-1].text = paragraph.runs[-1].text.rstrip()


def _runs(element: Any, tags: frozenset[str]) -> Iterator[tuple[str, frozenset[str]]]:
    yield element.text or "", tags
    for child in element:
        if isinstance(child.tag, str):
            yield from _runs(child, tags | {child.tag})
        yield child.tail or "", tags
