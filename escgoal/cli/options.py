"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

Paths = Annotated[
    list[Path], typer.Argument(metavar="PATH", help="Stock files, folders of them, or CSV or Excel files.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")]
Formats = Annotated[
    str, typer.Option("--format", metavar="LIST", help="Any of html, pdf and docx, with commas between.")
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a stock-file key, as in model.errors=independent. Repeatable."
    ),
]
Goals = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table of goals, one row for each goal of each stock.")
]
Settings = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Agency details and headings. Default: escgoal.toml, if there is one here."),
]
Templates = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Templates that replace the built-in ones of the same names.")
]
Seed = Annotated[
    int | None,
    typer.Option(min=0, max=2**32 - 1, metavar="N", help="The random seed. Default: the stock file's, or 1."),
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Processes to fit in. Default: one for each core, when there are many fits."),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Refit even if nothing has changed.")]
DEFAULT_OUT = Path("escgoal-out")


def parsed(assignments: list[str] | None) -> dict[str, Any]:
    from escgoal.data.spec.overrides import parse

    return parse(assignments or [])
