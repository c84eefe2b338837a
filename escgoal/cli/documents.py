"""The commands that write documents."""

import re
import shlex
import subprocess
import sys
from contextlib import suppress
from typing import Annotated, Any

import typer

import escgoal
from escgoal.cli.messages import announcing, finish
from escgoal.cli.options import FITTING, REVIEWING, WRITING, NoBrowser, Paths, Port, shared
from escgoal.problems import InputError

Detail = Annotated[str, typer.Option(metavar="brief|full", help="full has every table and optional analysis.")]


@shared(*WRITING, *REVIEWING, *FITTING)
def memo(paths: Paths = None, detail: Detail = "brief", **options: Any) -> None:
    """Write the Board of Fisheries memo for one stock or a whole area."""
    finish(escgoal.memo(paths, detail=detail, progress=True, **options), options["out"])


@shared(*WRITING, *REVIEWING, "previous", *FITTING)
def report(
    paths: Paths = None,
    review: Annotated[
        bool, typer.Option("--review", help="The reviewers' copy: numbered, with diagnostics and inputs.")
    ] = False,
    **options: Any,
) -> None:
    """Write the full report, in the Fishery Manuscript layout."""
    command = (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["escgoal", *sys.argv[1:]])
    finish(escgoal.report(paths, review=review, command=command, progress=True, **options), options["out"])


@shared("out", "figures", *REVIEWING, *FITTING)
def slides(paths: Paths = None, **options: Any) -> None:
    """Write the oral report as PowerPoint. The numbers are in the speaker's notes."""
    finish(escgoal.slides(paths, progress=True, **options), options["out"])


@shared(*WRITING, *REVIEWING, *FITTING)
def concern(paths: Paths = None, **options: Any) -> None:
    """Write the stock-of-concern memo. With no recommendation stated, it is a screening for staff."""
    finish(escgoal.concern(paths, progress=True, **options), options["out"])


@shared(*REVIEWING, "previous", *FITTING)
def preview(
    paths: Paths = None,
    document: Annotated[str, typer.Option(metavar="NAME", help="memo, report, status or concern.")] = "memo",
    detail: Detail = "brief",
    port: Port = 0,
    no_browser: NoBrowser = False,
    **options: Any,
) -> None:
    """Show a document in the browser, redrawn as you save its files. Nothing is written."""
    started = announcing(f"The {document}", in_browser=not no_browser)
    with suppress(KeyboardInterrupt):
        escgoal.preview(paths, document=document, detail=detail, port=port, on_start=started, **options)


@shared(*WRITING, *REVIEWING, "previous")
def status(
    paths: Paths = None,
    year: Annotated[
        int | None, typer.Option(metavar="Y", help="The year to report on. Default: the last with a count.")
    ] = None,
    screen: Annotated[
        str | None,
        typer.Option(
            metavar="M/N", help="Watch stocks below goal in M of the last N years. Several: 4/5,5/7. Default: 4/5."
        ),
    ] = None,
    # The options for fitting are accepted and have no effect, so that one set of options suits every document.
    seed: Annotated[int | None, typer.Option(hidden=True)] = None,
    jobs: Annotated[int | None, typer.Option(hidden=True)] = None,
    refit: Annotated[bool, typer.Option("--no-cache", hidden=True)] = False,
    **options: Any,
) -> None:
    """Write the annual status update and its workbook. Nothing is fitted."""
    if screen and not re.fullmatch(r"\d+/\d+(, ?\d+/\d+)*", screen):
        raise InputError(f"--screen {screen}: give the misses and then the years, such as 4/5.")
    screens = [(int(misses), int(years)) for misses, years in re.findall(r"(\d+)/(\d+)", screen or "")]
    finish(escgoal.status(paths, year=year, screen=screens, **options), options["out"])
