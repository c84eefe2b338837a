"""The commands that start a review and build it."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import escgoal
from escgoal.cli.messages import announcing, complain, unconverged
from escgoal.cli.options import FITTING, NoBrowser, Paths, Port, shared

_MOST_CHANGES = 8


@shared()
def open_review(paths: Paths = None, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Work on a review in the browser: point at its tables, see the numbers, choose the goals and build."""
    with suppress(KeyboardInterrupt):
        escgoal.open_review(paths, port=port, on_start=announcing("The page", in_browser=not no_browser))


@shared("overrides")
def new(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Workbooks, CSV files or stock files.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The review's folder.")] = Path(),
    **options: Any,
) -> None:
    """Start a review, or add files to it: list each sheet in escgoal.toml. Exit 1 if questions are left."""
    from escgoal.reports.typesetting.numbers import counted

    outcome = escgoal.new(files, out=out, **options)
    complain(outcome.problems, outcome.warnings)
    where = "" if out.resolve() == Path.cwd().resolve() else f"In {out}, "
    if outcome.problems:
        left = counted(outcome.problems, "question is", "questions are")
        advice = f"{left} left. {where}{'a' if where else 'A'}nswer each with: escgoal check --save --set ..."
    else:
        advice = f"{where}{'s' if where else 'S'}ee the numbers with escgoal check, and then run escgoal build."
    typer.echo(f"Wrote {outcome.written[0]}. {advice}")
    raise typer.Exit(outcome.exit_status)


@shared("overrides", "templates", *FITTING)
def build(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The review's folder.")] = Path(),
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. Default: escgoal-out in the review's.")
    ] = None,
    formats: Annotated[
        str | None, typer.Option("--format", metavar="LIST", help="Default: html and pdf, and docx if it is installed.")
    ] = None,
    **options: Any,
) -> None:
    """Write a review's whole package: memo, report, review copy, status update and slides."""
    outcome = escgoal.build(folder, out=out, formats=formats, progress=True, **options)
    complain(outcome.problems, outcome.warnings)
    unconverged(outcome)
    if outcome.changes:
        typer.echo("Since the last build:")
        more = len(outcome.changes) - _MOST_CHANGES
        for line in [*outcome.changes[:_MOST_CHANGES], *([f"And {more:,} more, in index.html."] if more > 0 else [])]:
            typer.echo(f"  {line}")
    index = next((path for path in outcome.written if path.name == "index.html"), outcome.written[0])
    documents = [
        path for path in outcome.written if path.parent == index.parent and path.stem not in ("index", "check")
    ]
    made = dict.fromkeys(path.stem for path in documents if path not in outcome.up_to_date)
    same = dict.fromkeys(path.stem for path in documents if path.stem not in made)
    lines = [f"{label}: {', '.join(names)}." for label, names in (("Wrote", made), ("Unchanged", same)) if names]
    typer.echo("\n".join([*lines, f"Open {index}"]))
    raise typer.Exit(outcome.exit_status)
