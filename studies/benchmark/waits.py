"""The waits of a day's writing, as shares of the first release's. The two versions take turns."""

import http.client
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from studies import pages
from studies.benchmark.timing import against, escgoal

FIRST_RELEASE, LAST_RELEASE = "9fcd576", "055a7e7"
TURNS = 3
KETA = Path("escgoal/examples/keta-chinook")
SOUND = pages.SHARED / "field-files" / "pws-review-2020"

# The arguments of a turn, given its number and whether it is the first release's.
Arguments = Callable[[int, bool], Sequence[object]]


def checkout_of(commit: str, work: Path) -> Path | None:
    archive = subprocess.run(["git", "archive", commit], cwd=pages.ROOT, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(work / commit, filter="data")
    return work / commit


def _in_turns(arguments: Arguments, checkouts: Sequence[Path], work: Path, *, cold: bool) -> list[float]:
    """Each version's median. A turn that is not counted comes first, unless the cache is to be empty."""
    seconds: dict[Path, list[float]] = {checkout: [] for checkout in checkouts}
    for turn in range(cold, TURNS + 1):
        for number, checkout in enumerate(checkouts):
            cache, out = work / f"waits-cache-{number}", work / f"waits-{number}"
            for folder in (cache, out) if cold else ():
                shutil.rmtree(folder, ignore_errors=True)
            run = escgoal(*arguments(turn, number == 1), "--out", out, cache=cache, checkout=checkout)
            seconds[checkout] += [run.seconds] if turn else []
    return [median(each) for each in seconds.values()]


def _sound(_: int, is_first_release: bool) -> list[object]:
    """The first release cannot read a table of findings."""
    return ["memo", SOUND / "goals-and-escapements.csv", *([] if is_first_release else [SOUND / "findings.csv"])]


def waits(work: Path) -> str:
    if not (earlier := checkout_of(FIRST_RELEASE, work)):
        return f"This checkout lacks commit {FIRST_RELEASE}, so there is nothing to compare with."
    for checkout in (pages.ROOT, earlier):
        subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "escgoal"], check=True)
    cases: list[tuple[str, Arguments, float]] = [
        ("A first memo, with an empty cache", lambda *_: ["memo", KETA], 0.75),
        (
            "A memo after a change of finding",
            lambda turn, _: ["memo", KETA, "--set", f"finding.lower={180 + turn}"],
            0.5,
        ),
        ("A review copy again", lambda *_: ["report", "--review", KETA], 0.6),
        *([("Prince William Sound’s memo", _sound, 0.3)] if SOUND.exists() else []),
    ]
    rows = []
    for number, (name, arguments, target) in enumerate(cases):
        ours, theirs = _in_turns(arguments, (pages.ROOT, earlier), work, cold=number == 0)
        rows.append([name, f"{ours:.1f} s", f"{theirs:.1f} s", *against(ours / theirs, target, ".2f")])
    return pages.table(["Wait", "Now", "Version 0.1.0", "Share", "Target"], rows)


def redrawing(work: Path) -> str:
    """The last release wrote its charts' Vega-Lite by hand, and so never loaded Altair or pandas."""
    if not (earlier := checkout_of(LAST_RELEASE, work)):
        return f"This checkout lacks commit {LAST_RELEASE}, so there is nothing to compare with."
    for checkout in (pages.ROOT, earlier):
        subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "escgoal"], check=True)
    area = Path("escgoal/examples/simulated-area")
    arguments = ["memo", area, "--settings", area / "escgoal.toml"]
    ours, theirs = _in_turns(lambda *_: arguments, (pages.ROOT, earlier), work / "redrawing", cold=False)
    row = ["The simulated area’s memo, again", f"{ours:.1f} s", f"{theirs:.1f} s", *against(ours / theirs, 1.2, ".2f")]
    return pages.table(["Wait", "Now", "Version 0.2.0", "Share", "Target"], [row])


def preview_seconds(work: Path) -> float:
    """From the saving of a stock's prose to the server's having the new memo."""
    stock = Path(shutil.copytree(pages.ROOT / KETA, work / "previewed"))
    command = [sys.executable, "-u", "-m", "escgoal", "preview", stock, "--no-browser"]
    environment = os.environ | {"ESCGOAL_CACHE": str(work / "waits-cache-0")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            port = int(re.findall(r":(\d+)/", process.stdout.readline())[0])
            edition, times = _next_edition(port, ""), []
            for turn in range(TURNS):
                began = time.perf_counter()
                (stock / "rationale.md").write_text(f"Draft {turn}, on {{{{S_msy}}}} spawners.", encoding="utf-8")
                edition = _next_edition(port, edition)
                times.append(time.perf_counter() - began)
        finally:
            process.kill()
    return median(times)


def _next_edition(port: int, edition: str) -> str:
    news = {"serial": "", "edition": edition}
    while news["edition"] == edition:
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("GET", f"/news?{news['serial']}")
        news = json.load(connection.getresponse())
    return news["edition"]
