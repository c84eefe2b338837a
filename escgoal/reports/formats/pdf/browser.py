"""A PDF printed by the Edge or Chrome that is already on the machine, for where WeasyPrint cannot run."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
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
)  # fmt: skip
_POLICY = (
    '<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
    "style-src 'unsafe-inline'; img-src data:; font-src data:\">"
)
_PAGE_NUMBER = re.compile(r'(<span class="page" data-to="#([^"]+)">)(?=</span>)')
_RULES = TEMPLATES / "style" / "browser.css"
_SECONDS_ALLOWED = 900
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


def found_browser() -> str:
    named = os.environ.get("ESCGOAL_BROWSER")
    if program := next(filter(None, map(shutil.which, [named] if named else _candidates())), None):
        return program
    if named:
        raise InputError(f"No PDF was written: ESCGOAL_BROWSER names {named}, which is no program. Mend or unset it.")
    cure = _PANGO.get(sys.platform, "run `apt install libpango-1.0-0 libpangoft2-1.0-0`")
    raise InputError(
        "No PDF was written, because the Pango library is missing and no Edge or Chrome was found. Install one of "
        f"those, or name it in ESCGOAL_BROWSER; or to get Pango, {cure}."
    )


def to_pdf(html: str, attachments: Sequence[Attachment], program: str) -> Printed:
    """A browser cannot look up a page's number, so a table of contents is filled in from a first printing."""
    if re.search(r"(?i)<meta\b[^>]*http-equiv", html):
        raise InputError("No PDF was written: a template has <meta http-equiv>, which could load a file. Take it out.")
    html = _POLICY + for_tagging(html).replace("</style>", _RULES.read_text(encoding="utf-8") + "</style>", 1)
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
    page, printed = folder / "page.html", folder / "page.pdf"
    page.write_text(html, encoding="utf-8")
    printed.unlink(missing_ok=True)
    # A browser will not start as root with its sandbox on. Only containers run so.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [program, *_OFFLINE, *as_root, f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={printed}"]
    try:
        subprocess.run([*command, page.as_uri()], capture_output=True, timeout=_SECONDS_ALLOWED, check=False)
        return pikepdf.open(io.BytesIO(printed.read_bytes()))
    except (OSError, subprocess.TimeoutExpired, pikepdf.PdfError):
        raise InputError(
            f"No PDF was written: Pango is missing, and {program} did not print. Your organisation may have turned "
            "that off. Name another browser in ESCGOAL_BROWSER, or open the HTML and print it from there."
        ) from None


def _pages_of_targets(pdf: Any) -> dict[str, int]:
    numbers = {page.objgen: number for number, page in enumerate(pdf.pages)}
    return {name[1:]: numbers[place[0].objgen] for name, place in pdf.Root.get("/Dests", {}).items()}
