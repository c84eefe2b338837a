"""The options that several commands share, each declared once."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from escgoal.cli.messages import plain_errors

Command = Callable[..., None]

# Given to the app when it is the whole program, and not a part of a script or a test.
OWN_PROCESS = "own process"
DEFAULT_OUT = Path("escgoal-out")
Paths = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="PATH", help="A review's folder, CSV or Excel files, or stock files. Default: the review that is here."
    ),
]
Port = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help="Default: any that is free.", show_default=False)
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


def _option(kind: Any, default: Any, *flags: str, **settings: Any) -> tuple[Any, Any]:
    return Annotated[kind, typer.Option(*flags, **settings)], default


def _file(explanation: str) -> tuple[Any, Any]:
    return _option(Path | None, None, metavar="FILE", help=explanation)


_OPTIONS = {
    "out": _option(Path, DEFAULT_OUT, metavar="DIR", help="The folder to write to."),
    "formats": _option(
        str, "html,pdf", "--format", metavar="LIST", help="Any of html, pdf and docx, with commas between."
    ),
    "figures": _option(bool, False, "--figures", help="Also write each figure to figures/, as SVG, PNG and CSV."),
    "overrides": _option(
        list[str] | None, None, "--set", metavar="KEY=VALUE",
        help="Override a stock-file key, as in model.errors=independent. Repeatable.",
    ),
    "goals": _file("A table of goals, one row for each goal of each stock."),
    "findings": _file("A table of findings. It may instead be named among the paths."),
    "previous": _file("An earlier edition of the table, or its status.xlsx. Revised counts are bold."),
    "settings": _file("Agency details, headings and prose. Default: escgoal.toml, if there is one here."),
    "templates": _option(
        Path | None, None, metavar="DIR", help="Templates that replace the built-in ones of the same names."
    ),
    "seed": _option(
        int | None, None, min=0, max=2**32 - 1, metavar="N", help="The random seed. Default: the stock file's, or 1."
    ),
    "jobs": _option(
        int | None, None, min=1, metavar="N",
        help="Processes to fit in. Default: one for each core, when there are many fits.",
    ),
    "no_cache": _option(bool, False, "--no-cache", help="Refit even if nothing has changed."),
}  # fmt: skip

WRITING = ("out", "formats", "figures")
READING = ("overrides", "goals")
REVIEWING = (*READING, "findings", "settings", "templates")
FITTING = ("seed", "jobs", "no_cache")


def shared(*names: str) -> Callable[[Command], Command]:
    """Gives a command these options. They reach its **options as the library's keywords."""

    def with_options(command: Command) -> Command:
        @functools.wraps(command)
        def run(context: typer.Context, **given: Any) -> None:
            if context.obj == OWN_PROCESS:
                _start_early(command.__name__, given.get("formats") or "")
            with plain_errors():
                if "overrides" in given:
                    from escgoal.spec.overrides import parse

                    given["overrides"] = parse(given["overrides"] or [])
                if "no_cache" in given:
                    given["cache"] = not given.pop("no_cache")
                command(**given)

        parameters = [each for each in inspect.signature(command).parameters.values() if each.kind != each.VAR_KEYWORD]
        parameters += [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, annotation=_OPTIONS[name][0], default=_OPTIONS[name][1]
            )
            for name in names
        ]
        parameters.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context))
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return with_options


def _start_early(command: str, formats: str) -> None:
    """The renderers load on other cores while the files are read. A status update has too few charts to gain."""
    if "pdf" in formats.casefold() and command != "build":
        from escgoal.reports.formats.pdf import subprocess_printer

        subprocess_printer.start_early()
    if command in ("memo", "report", "slides", "concern", "preview", "build"):
        from escgoal.reports.charts import vega

        vega.warm_up()
