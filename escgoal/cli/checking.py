"""The command that says how files were read."""

import json
from pathlib import Path
from typing import Annotated

import typer

from escgoal.cli.messages import complain, library
from escgoal.cli.options import Goals, Paths, Set, parsed


def check(
    paths: Paths,
    as_json: Annotated[bool, typer.Option("--json", help="Print the series that were read, as JSON.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write check.html here: each sheet, coloured by what its cells were taken for."
        ),
    ] = None,
    overrides: Set = None,
    goals: Goals = None,
) -> None:
    """Say how the files were read and what is wrong with them. Nothing is fitted."""
    with library():
        from escgoal.api.checking import checked, write_page
        from escgoal.reports.check.text import describe, describe_ledger
        from escgoal.reports.results import check_results

        found = checked(paths, parsed(overrides), goals)
        loaded = found.loaded
        if as_json and loaded.stocks:
            typer.echo(json.dumps({"stocks": list(map(check_results, loaded.stocks))}, indent=1))
        elif loaded.stocks:
            typer.echo("\n\n".join([*map(describe, loaded.stocks), "\n".join(map(describe_ledger, loaded.ledgers))]))
        for line in found.other_tables:
            typer.echo(line, err=as_json)
        complain(loaded.problems, loaded.warnings if loaded.stocks else ())
        if out:
            typer.echo(f"Wrote {write_page(loaded, out)}", err=as_json)
        raise typer.Exit(0 if not loaded.problems else 1 if loaded.stocks else 2)
