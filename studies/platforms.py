"""Checks that escgoal installs with no compiler on the systems that staff have, and works on its oldest libraries."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from uv import find_uv_bin

ROOT = Path(__file__).parents[1]
EVERY_PYTHON = ("3.11", "3.12", "3.13", "3.14")
# Each with the release of macOS, and the Pythons that it is promised for.
SYSTEMS = {
    "Windows": ("x86_64-pc-windows-msvc", "", EVERY_PYTHON),
    "macOS 13, Intel": ("x86_64-apple-darwin", "13.0", EVERY_PYTHON),
    "macOS 13, Apple silicon": ("aarch64-apple-darwin", "13.0", ("3.11", "3.12")),
    "macOS 14, Apple silicon": ("aarch64-apple-darwin", "14.0", EVERY_PYTHON),
}
# Pure Python, and published as source alone.
NEED_NO_COMPILER = ("pylatexenc",)


def unresolved(system: str, macos: str, python: str) -> str:
    """Why there is no set of wheels for that system; empty if there is one."""
    command = [find_uv_bin(), "pip", "compile", "--quiet", str(ROOT / "pyproject.toml"), "--extra", "word"]
    command += ["--python-platform", system, "--python-version", python]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos}
    # An installer takes the newest versions whether or not they have wheels, so those are what must have them.
    newest = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if newest.returncode:
        return newest.stderr
    command += ["--constraints", "-", "--only-binary", ":all:", *(f"--no-binary={name}" for name in NEED_NO_COMPILER)]
    return subprocess.run(
        command, input=newest.stdout, env=environment, capture_output=True, text=True, check=False
    ).stderr


def run_on_lowest_versions(folder: Path) -> None:
    uv, python = find_uv_bin(), folder / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    area = ["stocks/simulated-area", "--settings", "stocks/simulated-area/escgoal.toml"]
    escgoal = python.with_name("escgoal")
    for command in (
        [uv, "venv", "--quiet", "--python", sys.executable, "env"],
        [uv, "pip", "install", "--quiet", "--python", python, "--resolution", "lowest-direct", "--extra", "word",
         "--requirements", ROOT / "pyproject.toml", ROOT],
        [escgoal, "doctor"],
        [escgoal, "examples", "stocks"],
        [escgoal, "memo", *area, "--format", "html,pdf,docx", "--figures"],
        [escgoal, "slides", *area],
        [escgoal, "report", *area, "--review"],
        [escgoal, "verify", "escgoal-out/report-review.pdf"],
    ):  # fmt: skip
        environment = os.environ | {"ESCGOAL_CACHE": str(folder / "cache")}
        subprocess.run(list(map(str, command)), cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)


def main() -> None:
    faults = []
    for name, (system, macos, pythons) in SYSTEMS.items():
        for python in pythons:
            faults.append(fault := unresolved(system, macos, python))
            print(f"{name}, Python {python}: {fault or 'every library has a wheel'}")
    with tempfile.TemporaryDirectory() as folder:
        run_on_lowest_versions(Path(folder))
    print("On the lowest versions, an area's documents are written and its review copy is verified.")
    sys.exit(any(faults))


if __name__ == "__main__":
    main()
