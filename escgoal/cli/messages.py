"""What a command prints as it ends, and its exit status."""

import threading
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from escgoal.problems import InputError

if TYPE_CHECKING:
    from escgoal.api import Outcome

_MOST_PROBLEMS = 200


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turns what the library raises into a message and an exit status."""
    try:
        yield
    except InputError as error:
        complain(error.problems)
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        typer.echo("Stopped. Finished fits are kept, so running the same command again resumes.", err=True)
        raise typer.Exit(130) from None


def complain(problems: Sequence[str], warnings: Sequence[str] = ()) -> None:
    from escgoal.reports.check.text import question

    problems = [*map(question, problems), *(f"Warning: {warning}" for warning in warnings)]
    for problem in problems[:_MOST_PROBLEMS]:
        typer.echo(problem, err=True)
    if len(problems) > _MOST_PROBLEMS:
        typer.echo(f"There are {len(problems) - _MOST_PROBLEMS:,} more problems.", err=True)


def finish(outcome: "Outcome", out: Path) -> None:
    folder = out.absolute()
    for path in (path for path in outcome.written if path.parent == folder):
        typer.echo(f"Wrote {out / path.name}")
    if figures := sum(path.suffix == ".svg" for path in outcome.written):
        typer.echo(f"Wrote {figures:,} {'figure' if figures == 1 else 'figures'} in {out / 'figures'}")
    stocks = sorted({path.parent.name for path in outcome.written if path.suffix == ".json"})
    if stocks:
        typer.echo(
            f"Wrote results in {out / stocks[0]}"
            if len(stocks) == 1
            else f"Wrote results for {len(stocks):,} stocks in {out}"
        )
    complain(outcome.problems, outcome.warnings)
    unconverged(outcome)
    raise typer.Exit(outcome.exit_status)


def unconverged(outcome: "Outcome") -> None:
    for warning in outcome.unsound:
        typer.echo(f"{warning} See its results.json.", err=True)


def announcing(what: str, *, in_browser: bool) -> Callable[[str], None]:
    """For a command that serves a page, once it has an address."""

    def started(url: str) -> None:
        typer.echo(f"{what} is at {url} for this machine only. Press Ctrl+C to stop.")
        if in_browser:
            # A browser in the terminal would not return until it was closed.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    return started
