"""A PDF printed by the Edge or Chrome that is already on the machine, for where WeasyPrint cannot run."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pikepdf

from escgoal.problems import InputError
from escgoal.reports.formats.pdf.browser_tags import for_tagging, mend_tags
from escgoal.reports.formats.pdf.job import Attachment, Printed
from escgoal.reports.templating import TEMPLATES

_COMMANDS = (
    "msedge",
    "microsoft-edge",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chromium",
    "chromium-browser",
)
_ON_WINDOWS = (r"Microsoft\Edge\Application\msedge.exe", r"Google\Chrome\Application\chrome.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_OFFLINE = (
    "--headless", "--disable-gpu", "--no-first-run", "--disable-extensions", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-quic", "--no-proxy-server", "--use-mock-keychain",
    "--host-resolver-rules=MAP * ~NOTFOUND", "--no-pdf-header-footer", "--generate-pdf-document-outline",
    "--edge-skip-compat-layer-relaunch",
)  # fmt: skip
_POLICY = (
    '<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
    "style-src 'unsafe-inline'; img-src data:; font-src data:\">"
)
_PAGE_NUMBER = re.compile(r'(<span class="page" data-to="#([^"]+)">)(?=</span>)')
_RULES = TEMPLATES / "style" / "browser.css"
_SECONDS_ALLOWED = 900
_SECONDS_TO_RELAUNCH = 10
_FIRST_WITH_PAGE_NUMBERS = 131
_PANGO = {
    "win32": "install MSYS2 and run `pacman -S mingw-w64-x86_64-pango` in its shell",
    "darwin": "run `brew install pango`",
}


def _candidates() -> Iterator[str]:
    yield from _COMMANDS
    for folder in filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA"))):
        yield from (str(Path(folder, name)) for name in _ON_WINDOWS)
    yield from (f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS)


class _NotPrintedError(Exception):
    """Says why one browser did not print."""


def _browsers() -> list[str]:
    named = os.environ.get("ESCGOAL_BROWSER")
    found = filter(None, map(shutil.which, [named] if named else _candidates()))
    if programs := list({os.path.realpath(program): program for program in found}.values()):
        return programs
    if named:
        raise InputError(f"No PDF was written: ESCGOAL_BROWSER names {named}, which is no program. Mend or unset it.")
    cure = _PANGO.get(sys.platform, "run `apt install libpango-1.0-0 libpangoft2-1.0-0`")
    raise InputError(
        "No PDF was written, because the Pango library is missing and no Edge or Chrome was found. Install one of "
        f"those, or name it in ESCGOAL_BROWSER; or to get Pango, {cure}."
    )


def to_pdf(html: str, attachments: Sequence[Attachment]) -> Printed:
    """By the first browser that will."""
    if re.search(r"(?i)<meta\b[^>]*http-equiv", html):
        raise InputError("No PDF was written: a template has <meta http-equiv>, which could load a file. Take it out.")
    html = _POLICY + for_tagging(html).replace("</style>", _RULES.read_text(encoding="utf-8") + "</style>", 1)
    reasons = []
    for program in _browsers():
        try:
            return _by(program, html, attachments)
        except _NotPrintedError as reason:
            reasons.append(f"{program} {reason}.")
    raise InputError(
        f"No PDF was written: Pango is not in use, and no browser printed it. {' '.join(reasons)} Name another "
        "browser in ESCGOAL_BROWSER, or open the HTML and print it from there."
    )


def _by(program: str, html: str, attachments: Sequence[Attachment]) -> Printed:
    """A browser cannot look up a page's number, so a table of contents is filled in from a first printing."""
    with tempfile.TemporaryDirectory(prefix="escgoal-", ignore_cleanup_errors=True) as folder:
        pdf = _printed(html, program, Path(folder))
        if _PAGE_NUMBER.search(html):
            pages = _pages_of_targets(pdf)
            first = min(pages.get(found[2], len(pdf.pages)) for found in _PAGE_NUMBER.finditer(html))
            html = _PAGE_NUMBER.sub(
                lambda found: f"{found[1]}<span>{pages.get(found[2], first) - first + 1}</span>", html
            )
            pdf = _printed(html, program, Path(folder))
    version = re.search(r"Skia/PDF m(\d+)", str(pdf.docinfo.get("/Producer", "")))
    is_old = version and int(version[1]) < _FIRST_WITH_PAGE_NUMBERS
    mend_tags(pdf, html)
    for each in attachments:
        pdf.attachments[each.name] = pikepdf.AttachedFileSpec(
            pdf, each.content, description=each.description, filename=each.name, relationship=pikepdf.Name.Source
        )
    pdf.save(content := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate, deterministic_id=True)
    lacking = ", which is too old to number the pages" if is_old else ""
    return Printed(
        content.getvalue(), [f"Pango is not in use, so the PDF was printed with {Path(program).stem}{lacking}."]
    )


def _printed(html: str, program: str, folder: Path) -> Any:
    own = Path(tempfile.mkdtemp(dir=folder))
    page, printed, profile = own / "page.html", own / "page.pdf", own / "profile"
    page.write_text(html, encoding="utf-8")
    # A browser will not start as root with its sandbox on. Only containers run so.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [program, *_OFFLINE, *as_root, f"--user-data-dir={profile}", f"--print-to-pdf={printed}", page.as_uri()]
    try:
        ended = subprocess.run(command, capture_output=True, timeout=_SECONDS_ALLOWED, check=False)
    except OSError as error:
        raise _NotPrintedError(f"could not be started ({error.strerror or error})") from None
    except subprocess.TimeoutExpired:
        raise _NotPrintedError(f"had not finished after {_SECONDS_ALLOWED // 60} minutes") from None
    # Edge may start itself again and end its first process, which leaves the second to print.
    deadline = time.monotonic() + _SECONDS_ALLOWED
    while not (ended.returncode or _is_whole(printed) or _is_idle(profile) or time.monotonic() > deadline):
        time.sleep(0.1)
    if not _is_whole(printed):
        said = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise _NotPrintedError(f"ended with status {ended.returncode} and no PDF" + (f' ("{said}")' if said else ""))
    return pikepdf.open(io.BytesIO(printed.read_bytes()))


def _is_whole(pdf: Path) -> bool:
    try:
        return pdf.read_bytes().rstrip().endswith(b"%%EOF")
    except OSError:
        return False


def _is_idle(profile: Path) -> bool:
    """Whether no browser has had the profile open for a while. One that has keeps a lock in it."""
    is_locked = any(os.path.lexists(profile / name) for name in ("SingletonLock", "lockfile"))
    changed = (profile if profile.exists() else profile.parent).stat().st_mtime
    return not is_locked and time.time() - changed > _SECONDS_TO_RELAUNCH


def _pages_of_targets(pdf: Any) -> dict[str, int]:
    numbers = {page.objgen: number for number, page in enumerate(pdf.pages)}
    return {name[1:]: numbers[place[0].objgen] for name, place in pdf.Root.get("/Dests", {}).items()}
