"""The commands that start a stock and fit it."""

from pathlib import Path
from typing import Annotated

import typer

from escgoal.cli.messages import finish, library
from escgoal.cli.options import DEFAULT_OUT, Goals, Jobs, NoCache, Out, Paths, Seed, Set, parsed


def examples(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to copy them into.")]) -> None:
    """Copy the example stocks, each to a folder of its own."""
    with library() as api:
        for path in api.copy_examples(folder):
            typer.echo(path)


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or Excel file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. Default: the file's own.")
    ] = None,
    overrides: Set = None,
) -> None:
    """Write a commented stock.toml for a data file. It never overwrites one."""
    with library() as api:
        for path in api.init(file, out=out, overrides=parsed(overrides)):
            typer.echo(f"Wrote {path}")


def fit(
    paths: Paths,
    out: Out = DEFAULT_OUT,
    overrides: Set = None,
    goals: Goals = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Fit each stock, and write its results.json, tables and draws."""
    with library() as api:
        finish(
            api.fit(
                paths,
                out=out,
                overrides=parsed(overrides),
                goals=goals,
                seed=seed,
                jobs=jobs,
                cache=not no_cache,
                progress=True,
            ),
            out,
        )
