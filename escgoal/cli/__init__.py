"""The command line. It parses options and calls the library, which it imports only once a command runs."""

import atexit
import gc
import re
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from escgoal.cli import checking, doctor, documents, reviews, stocks
from escgoal.cli.options import OWN_PROCESS
from escgoal.version import __version__

app = typer.Typer(
    help="Salmon escapement goals: from an area's table, or a stock's counts, harvests and ages, to the finished "
    "document. Begin with: escgoal open",
    epilog="Exit status: 0 done; 1 a stock or format failed and the rest was written; 2 bad input, nothing written; "
    "3 written, but a fit did not converge.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"escgoal {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


class _Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        """Without the Python types that Typer prints after the arguments."""
        return re.sub(r"(?<= )<[\w\[\]]+>", lambda found: " " * len(found[0]), super().get_help(ctx))


app.command("open", cls=_Command)(reviews.open_review)
for _command in (
    stocks.examples,
    reviews.new,
    checking.check,
    reviews.build,
    stocks.init,
    stocks.fit,
    documents.preview,
    documents.memo,
    documents.report,
    documents.slides,
    documents.status,
    documents.concern,
    checking.verify,
    doctor.doctor,
):
    app.command(cls=_Command)(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack a letter in a stock's name.
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    # Most of a run is spent loading libraries, whose objects the collector would otherwise search again and again.
    gc.set_threshold(100_000, 50, 100)
    atexit.register(gc.freeze)
    app(prog_name="escgoal", obj=OWN_PROCESS)
