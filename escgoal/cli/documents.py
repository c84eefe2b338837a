"""The commands that write documents."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from escgoal.cli.messages import finish, library
from escgoal.cli.options import (
    DEFAULT_OUT,
    Formats,
    Goals,
    Jobs,
    NoCache,
    Out,
    Paths,
    Seed,
    Set,
    Settings,
    Templates,
    parsed,
)
from escgoal.data.problems import InputError

Findings = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table of findings. It may instead be named among the paths.")
]
Previous = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="An earlier edition of the table, or its status.xlsx. Revised counts are bold."),
]


def memo(
    paths: Paths,
    detail: Annotated[
        str, typer.Option(metavar="brief|full", help="full has every table and optional analysis.")
    ] = "brief",
    out: Out = DEFAULT_OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    findings: Findings = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Write the Board of Fisheries memo for one stock or a whole area."""
    with library() as api:
        options = _document_options(out, formats, overrides, goals, findings, settings, templates)
        finish(api.memo(paths, detail=detail, **options, seed=seed, jobs=jobs, cache=not no_cache, progress=True), out)


def report(
    paths: Paths,
    review: Annotated[
        bool, typer.Option("--review", help="The reviewers' copy: numbered, with diagnostics and inputs.")
    ] = False,
    out: Out = DEFAULT_OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    findings: Findings = None,
    previous: Previous = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Seed = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Write the full report, in the Fishery Manuscript layout."""
    with library() as api:
        options = _document_options(out, formats, overrides, goals, findings, settings, templates)
        command = (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["escgoal", *sys.argv[1:]])
        finish(
            api.report(
                paths,
                review=review,
                previous=previous,
                **options,
                seed=seed,
                jobs=jobs,
                cache=not no_cache,
                progress=True,
                command=command,
            ),
            out,
        )


def status(
    paths: Paths,
    year: Annotated[
        int | None, typer.Option(metavar="Y", help="The year to report on. Default: the last with a count.")
    ] = None,
    screen: Annotated[
        str | None,
        typer.Option(
            metavar="M/N", help="Watch stocks below goal in M of the last N years. Several: 4/5,5/7. Default: 4/5."
        ),
    ] = None,
    out: Out = DEFAULT_OUT,
    formats: Formats = "html,pdf",
    overrides: Set = None,
    goals: Goals = None,
    findings: Findings = None,
    previous: Previous = None,
    settings: Settings = None,
    templates: Templates = None,
    seed: Annotated[int | None, typer.Option(hidden=True)] = None,
    jobs: Annotated[int | None, typer.Option(hidden=True)] = None,
    no_cache: Annotated[bool, typer.Option("--no-cache", hidden=True)] = False,
) -> None:
    """Write the annual status update and its workbook. Nothing is fitted."""
    # The options for fitting are accepted and have no effect, so that one set of options suits every document.
    with library() as api:
        if screen and not re.fullmatch(r"\d+/\d+(, ?\d+/\d+)*", screen):
            raise InputError(f"--screen {screen}: give the misses and then the years, such as 4/5.")
        screens = [tuple(map(int, each.split("/"))) for each in screen.split(",")] if screen else None
        options = _document_options(out, formats, overrides, goals, findings, settings, templates)
        finish(api.status(paths, year=year, screen=screens, previous=previous, **options), out)


def _document_options(
    out: Path,
    formats: str,
    overrides: list[str] | None,
    goals: Path | None,
    findings: Path | None,
    settings: Path | None,
    templates: Path | None,
) -> dict[str, Any]:
    return {
        "out": out,
        "formats": formats,
        "overrides": parsed(overrides),
        "goals": goals,
        "findings": findings,
        "settings": settings,
        "templates": templates,
    }
