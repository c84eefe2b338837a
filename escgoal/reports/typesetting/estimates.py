"""Tells the estimates in a text from its exact numbers, for verify, which allows only estimates to differ.

While `marked` lasts, each number that is rounded for print is followed by a character that stands for its value.
"""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

Form = TypeVar("Form", bound=Callable[..., str])

MARKS = "\U000f0000-\U000ffffd"
_FIRST, _MOST = 0xF0000, 0xFFFD
_marks: ContextVar[dict[float, str] | None] = ContextVar("marks", default=None)


@contextmanager
def marked() -> Iterator[dict[float, str]]:
    """Gives the mark of each value that has been written so far."""
    marks: dict[float, str] = {}
    token = _marks.set(marks)
    try:
        yield marks
    finally:
        _marks.reset(token)


def of_estimates(form: Form) -> Form:
    @functools.wraps(form)
    def written(value: Any, *arguments: Any, **options: Any) -> str:
        text, marks = form(value, *arguments, **options), _marks.get()
        if marks is None or value is None or not value % 1 > 0:
            return text
        return text + marks.setdefault(float(value), chr(_FIRST + min(len(marks), _MOST)))

    return cast(Form, written)
