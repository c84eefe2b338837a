"""The commands that check files: how they were read, and whether a review copy's figures can be had again."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import escgoal
from escgoal.cli.messages import complain
from escgoal.cli.options import READING, Paths, shared

_MOST_DESCRIBED = 8


@shared(*READING, "findings")
def check(
    paths: Paths = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the series, warnings and questions as JSON.")] = False,
    full: Annotated[bool, typer.Option("--full", help="Describe each stock, even where there are many.")] = False,
    save: Annotated[bool, typer.Option("--save", help="Keep this run's --set options in escgoal.toml.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write check.html here: each sheet, coloured by what its cells were taken for."
        ),
    ] = None,
    **options: Any,
) -> None:
    """Say how the files were read and what is wrong with them. Nothing is fitted."""
    from escgoal.api.checking import checked, write_page
    from escgoal.api.keeping import saved
    from escgoal.reports.check.text import describe, describe_ledgers, overview
    from escgoal.reports.exports.results_json import check_report

    file, found = saved(paths, **options) if save else (None, checked(paths, **options))
    loaded = found.loaded
    warnings = loaded.warnings if loaded.stocks else []
    if as_json:
        typer.echo(json.dumps(check_report(loaded.stocks, loaded.problems, warnings), indent=1))
    elif len(loaded.stocks) > _MOST_DESCRIBED and not full:
        typer.echo(
            f"{overview(loaded.stocks)}\n\nFor each stock's columns and notes, and the cells left out, add --full."
        )
    elif loaded.stocks:
        typer.echo("\n\n".join([*map(describe, loaded.stocks), describe_ledgers(loaded.ledgers)]))
    for line in found.other_tables:
        typer.echo(line, err=as_json)
    complain(loaded.problems, warnings)
    if file:
        typer.echo(f"Saved in {file}", err=as_json)
    if out:
        typer.echo(f"Wrote {write_page(loaded, out)}", err=as_json)
    if loaded.problems:
        raise typer.Exit(1 if loaded.stocks else 2)


@shared("jobs")
def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE.pdf", help="A review copy, from report --review.")],
    keep: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Leave its inputs in this new folder, to try --set on them.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="List every figure, and not only the main ones.")] = False,
    **options: Any,
) -> None:
    """Rerun a review copy, and compare its figures and pages. Exit 0 if all agree, and 1 if not."""
    from escgoal.reports.review_copy.comparison import described

    found = escgoal.verify(file, keep=keep, progress=True, **options)
    complain(found.problems, found.warnings)
    typer.echo("\n".join(described(found, every=every)))
    if found.kept:
        typer.echo(f"The inputs are in {found.kept}. To try another assumption, run in that folder:")
        typer.echo("  escgoal report . --set model.errors=independent")
    raise typer.Exit(found.exit_status)
