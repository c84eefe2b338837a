"""Salmon escapement goals, from a stock's data to the finished document. docs/python.md shows the functions here."""

from typing import TYPE_CHECKING, Any

from escgoal.version import __version__

if TYPE_CHECKING:
    from escgoal.api import (
        InputError,
        Outcome,
        assess,
        build,
        charts,
        concern,
        copy_examples,
        fit,
        init,
        load,
        memo,
        new,
        open_review,
        preview,
        report,
        results,
        slides,
        status,
        tables,
        verify,
    )

__all__ = [
    "InputError", "Outcome", "__version__", "assess", "build", "charts", "concern", "copy_examples", "fit",
    "init", "load", "memo", "new", "open_review", "preview", "report", "results", "slides", "status", "tables",
    "verify",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """The library is imported on first use, so that --help answers at once."""
    if name in __all__:
        from importlib import import_module

        return getattr(import_module("escgoal.api"), name)
    raise AttributeError(f"module 'escgoal' has no attribute {name!r}")
