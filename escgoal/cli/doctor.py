"""The command that tries this machine. It loads no library itself, because a blocked one is what it looks for."""

import os
import platform
import subprocess
import sys
import textwrap
from pathlib import Path

import typer

from escgoal.problems import remedy_for_library
from escgoal.version import __version__

_TRIALS = {
    "cache": "Keep results in the cache",
    "worker": "Start a worker process",
    "fit": "Fit a model",
    "chart": "Draw a chart",
    "pdf": "Print a PDF",
    "word": "Write a Word file",
}
_SECONDS_ALLOWED = 600


def doctor() -> None:
    """Try a fit, a chart, a PDF and more on this machine, and say how to mend what fails. Exit 1 if any does."""
    typer.echo(f"escgoal {__version__}, in {Path(__file__).parents[1]}")
    typer.echo(f"Python {platform.python_version()}, at {sys.executable}")
    typer.echo(f"{platform.platform()}, {platform.machine()}, {os.cpu_count()} cores\n")
    failures = 0
    for name, what in _TRIALS.items():
        passed, said = _tried(name)
        failures += not passed
        typer.echo(f"{'ok' if passed else 'FAILED':<8}{what}")
        if said:
            typer.echo(textwrap.indent(said, " " * 8))
    typer.echo("\nIf you cannot mend that yourself, send all of this to IT." if failures else "\nEverything works.")
    raise typer.Exit(1 if failures else 0)


def _tried(name: str) -> tuple[bool, str]:
    """Whether it passed, and what there is to say of it."""
    command = [sys.executable, "-P", "-X", "utf8", "-m", "escgoal.api.trials", name]
    try:
        ended = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", timeout=_SECONDS_ALLOWED, check=False
        )
    except OSError as error:
        return False, f"Python could not start a copy of itself ({error}). Ask IT to allow {sys.executable} to."
    except subprocess.TimeoutExpired:
        return False, "It had not finished after ten minutes. Ask IT whether a virus scanner is holding it."
    if ended.returncode == 0 or ended.stdout.strip():
        return ended.returncode == 0, ended.stdout.strip()
    cause = ended.stderr.strip().rpartition("\n")[2] or f"It stopped with status {ended.returncode}, and no message."
    return False, f"{cause}\n{remedy_for_library(cause)}"
