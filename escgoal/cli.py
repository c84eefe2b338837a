"""The command line. It parses options and calls the library, which it imports only once a command runs."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from escgoal.data.problems import InputError
from escgoal.version import __version__

if TYPE_CHECKING:
    from escgoal.api import Outcome

app = typer.Typer(
    help="Salmon escapement goals: from a stock's counts, harvests and ages to the finished document.",
    epilog="Exit status: 0 done; 1 a stock or format failed and the rest was written; 2 bad input, nothing written; "
    "3 written, but a fit did not converge.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_MOST_PROBLEMS = 200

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

_OUT = Path("escgoal-out")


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


@app.command()
def examples(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to copy them into.")]) -> None:
    """Copy the example stocks, each to a folder of its own."""
    with _library() as api:
        for path in api.copy_examples(folder):
            typer.echo(path)


@app.command()
def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or Excel file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. Default: the file's own.")
    ] = None,
    overrides: Set = None,
) -> None:
    """Write a commented stock.toml for a data file. It never overwrites one."""
    with _library() as api:
        for path in api.init(file, out=out, overrides=_parsed(overrides)):
            typer.echo(f"Wrote {path}")


@app.command()
def check(
    paths: Paths,
    as_json: Annotated[bool, typer.Option("--json", help="Print the series that were read, as JSON.")] = False,
    overrides: Set = None,
    goals: Goals = None,
) -> None:
    """Say how the files were read and what is wrong with them. Nothing is fitted."""
    with _library():
        from escgoal.data.load import load_stocks
        from escgoal.reports.check import describe
        from escgoal.reports.results import check_results

        loaded = load_stocks(paths, _parsed(overrides), goals)
        if not loaded.stocks:
            raise InputError(*loaded.problems)
        if as_json:
            typer.echo(json.dumps({"stocks": list(map(check_results, loaded.stocks))}, indent=1))
        else:
            typer.echo("\n\n".join(map(describe, loaded.stocks)))
        _complain(loaded.problems, loaded.warnings)
        raise typer.Exit(1 if loaded.problems else 0)


@app.command()
def fit(
    paths: Paths,
    out: Out = _OUT,
    overrides: Set = None,
    goals: Goals = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Fit each stock, and write its results.json, tables and draws."""
    with _library() as api:
        _finish(
            api.fit(
                paths,
                out=out,
                overrides=_parsed(overrides),
                goals=goals,
                seed=seed,
                jobs=jobs,
                cache=not no_cache,
                progress=True,
            ),
            out,
        )


@app.command()
def memo(
    paths: Paths,
    out: Out = _OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Write the Board of Fisheries memo for one stock or many."""
    with _library() as api:
        options = _document_options(out, formats, overrides, goals, settings, templates)
        _finish(api.memo(paths, **options, seed=seed, jobs=jobs, cache=not no_cache, progress=True), out)


@app.command()
def report(
    paths: Paths,
    review: Annotated[
        bool, typer.Option("--review", help="The reviewers' copy: numbered, with diagnostics and inputs.")
    ] = False,
    out: Out = _OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Write the full report, in the Fishery Manuscript layout."""
    with _library() as api:
        options = _document_options(out, formats, overrides, goals, settings, templates)
        command = (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["escgoal", *sys.argv[1:]])
        _finish(
            api.report(
                paths,
                review=review,
                **options,
                seed=seed,
                jobs=jobs,
                cache=not no_cache,
                progress=True,
                command=command,
            ),
            out,
        )


@app.command()
def status(
    paths: Paths,
    year: Annotated[
        int | None, typer.Option(metavar="Y", help="The year to report on. Default: the last with a count.")
    ] = None,
    screen: Annotated[
        str | None, typer.Option(metavar="M/N", help="Watch stocks below goal in M of the last N years. Default: 4/5.")
    ] = None,
    out: Out = _OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Annotated[int | None, typer.Option(hidden=True)] = None,
    jobs: Annotated[int | None, typer.Option(hidden=True)] = None,
    no_cache: Annotated[bool, typer.Option("--no-cache", hidden=True)] = False,
) -> None:
    """Write the annual status update and its workbook. Nothing is fitted."""
    # The options for fitting are accepted and have no effect, so that one set of options suits every document.
    with _library() as api:
        if screen and not re.fullmatch(r"\d+/\d+", screen):
            raise InputError(f"--screen {screen}: give the misses and then the years, such as 4/5.")
        rule = tuple(map(int, screen.split("/"))) if screen else None
        _finish(
            api.status(
                paths, year=year, screen=rule, **_document_options(out, formats, overrides, goals, settings, templates)
            ),
            out,
        )


def _document_options(
    out: Path,
    formats: str,
    overrides: list[str] | None,
    goals: Path | None,
    settings: Path | None,
    templates: Path | None,
) -> dict[str, Any]:
    return {
        "out": out,
        "formats": formats,
        "overrides": _parsed(overrides),
        "goals": goals,
        "settings": settings,
        "templates": templates,
    }


def _parsed(assignments: list[str] | None) -> dict[str, Any]:
    from escgoal.data.spec.overrides import parse

    return parse(assignments or [])


@contextmanager
def _library() -> Iterator[Any]:
    try:
        import escgoal

        yield escgoal
    except InputError as error:
        _complain(error.problems)
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        typer.echo("Stopped. Finished fits are kept, so running the same command again resumes.", err=True)
        raise typer.Exit(130) from None


def _complain(problems: Sequence[str], warnings: Sequence[str] = ()) -> None:
    problems = [*problems, *(f"Warning: {warning}" for warning in warnings)]
    for problem in problems[:_MOST_PROBLEMS]:
        typer.echo(problem, err=True)
    if len(problems) > _MOST_PROBLEMS:
        typer.echo(f"There are {len(problems) - _MOST_PROBLEMS:,} more problems.", err=True)


def _finish(outcome: "Outcome", out: Path) -> None:
    folder = out.absolute()
    for path in (path for path in outcome.written if path.parent == folder):
        typer.echo(f"Wrote {out / path.name}")
    stocks = sorted({path.parent.name for path in outcome.written if path.parent != folder})
    if stocks:
        typer.echo(
            f"Wrote results in {out / stocks[0]}"
            if len(stocks) == 1
            else f"Wrote results for {len(stocks):,} stocks in {out}"
        )
    _complain(outcome.problems, outcome.warnings)
    for name in outcome.unconverged:
        typer.echo(
            f"{name}: a fit did not converge, so its numbers are not to be relied on. See diagnostics in its "
            "results.json; "
            "raise sampler.max_draws, or give the weakly known parameter a prior.",
            err=True,
        )
    raise typer.Exit(outcome.exit_status)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack a letter in a stock's name.
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    app(prog_name="escgoal")
