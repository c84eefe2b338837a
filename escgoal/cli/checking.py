"""The command that says how files were read."""

import json
from typing import Annotated

import typer

from escgoal.cli.messages import complain, library
from escgoal.cli.options import Goals, Paths, Set, parsed
from escgoal.data.problems import InputError


def check(
    paths: Paths,
    as_json: Annotated[bool, typer.Option("--json", help="Print the series that were read, as JSON.")] = False,
    overrides: Set = None,
    goals: Goals = None,
) -> None:
    """Say how the files were read and what is wrong with them. Nothing is fitted."""
    with library():
        from escgoal.data.load import load_stocks
        from escgoal.reports.check import describe
        from escgoal.reports.results import check_results

        loaded = load_stocks(paths, parsed(overrides), goals)
        if not loaded.stocks:
            raise InputError(*loaded.problems)
        if as_json:
            typer.echo(json.dumps({"stocks": list(map(check_results, loaded.stocks))}, indent=1))
        else:
            typer.echo("\n\n".join(map(describe, loaded.stocks)))
        complain(loaded.problems, loaded.warnings)
        raise typer.Exit(1 if loaded.problems else 0)
