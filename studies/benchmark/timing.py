"""Whole processes, timed. It needs Linux or macOS, for each process's peak memory."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from studies import pages


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    errors: str


def timed(*command: object, cwd: Path | None = None, cache: Path | None = None) -> Run:
    # An installed program has its bytecode, so a checkout is allowed to keep it too.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment |= {"ESCGOAL_CACHE": str(cache)} if cache else {}
    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors, cwd=cwd, env=environment
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        errors.seek(0)
        return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), errors.read().decode())


def escgoal(*arguments: object, cache: Path, checkout: Path = pages.ROOT) -> Run:
    run = timed(sys.executable, "-m", "escgoal", *arguments, cwd=checkout, cache=cache)
    if "Traceback" in run.errors:
        raise SystemExit(run.errors)
    return run


def against(measured: float, target: float, form: str, *, at_least: bool = False) -> list[str]:
    """The cells for a measurement and its target."""
    is_met = measured >= target if at_least else measured <= target
    return [f"{measured:{form}}" if is_met else f"**{measured:{form}}, missed**", f"{target:,g}"]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text(encoding="utf-8")) if info.exists() else None
    return (
        f"{name[1] if name else platform.processor()}, {os.cpu_count()} cores, {platform.system()}, Python "
        f"{platform.python_version()}"
    )
