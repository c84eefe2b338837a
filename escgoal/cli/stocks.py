"""The commands that start a stock and fit it."""

from pathlib import Path
from typing import Annotated, Any

import typer

import escgoal
from escgoal.cli.messages import finish
from escgoal.cli.options import FITTING, READING, Paths, shared


@shared()
def examples(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to copy them into.")]) -> None:
    """Copy the examples, each to a folder of its own."""
    for path in escgoal.copy_examples(folder):
        typer.echo(path)


@shared("overrides")
def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or Excel file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. Default: the file's own.")
    ] = None,
    **options: Any,
) -> None:
    """Write a commented stock.toml for a data file. It never overwrites one."""
    for path in escgoal.init(file, out=out, **options):
        typer.echo(f"Wrote {path}")


@shared("out", *READING, *FITTING)
def fit(paths: Paths = None, **options: Any) -> None:
    """Fit each stock, and write its results.json, tables and draws."""
    finish(escgoal.fit(paths, progress=True, **options), options["out"])
