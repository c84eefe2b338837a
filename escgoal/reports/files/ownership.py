"""Tells the files that escgoal wrote, in any version, from a user's own.

A file is known by what it holds. A Word, PowerPoint or Excel file that someone has since saved is theirs, because those
programs put their own version in it.
"""

import hashlib
import io
import json
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from escgoal.analyses.running import cache

_RESULT_KEYS = {"format", "version", "stock", "model", "parameters"}
_TABLE_HEADERS = (
    b"parameter,median,", b"quantity,year,median,", b"quantity,brood_year,median,", b"escapement,units,",
    b"rule,lower,upper,units", b"goal,year,count,units,", b"chain,ln_alpha,",
)  # fmt: skip
_FIRST_WORKBOOK_SHEETS = (b"By area", b"By species", b"By year", b"Escapements", b"Changes", b"To watch")
_PNG_ENDING = 12
_UNSAVED_OFFICE_FILE = b"<AppVersion>12.0000</AppVersion>"


def written_by_us(path: Path) -> bool:
    try:
        content = path.read_bytes()
    except OSError:
        return False
    if path.suffix in (".csv", ".npz") and path.name not in stored_results(path.parent).get("files", []):
        return False
    return _bears_our_mark(path.suffix, content) or cache.read_entry(_receipt(content)) is not None


def remember(path: Path, content: bytes) -> None:
    """Keeps a receipt for a file with no mark of ours, such as a page from a user's own template."""
    if not _bears_our_mark(path.suffix, content):
        cache.write_entry(_receipt(content), b"")


def sealed(picture: bytes, suffix: str) -> bytes:
    """With a hash of itself inside, which any later edit breaks."""
    seal = b"escgoal " + hashlib.sha256(picture).hexdigest().encode()
    if suffix == ".svg":
        return picture + b"<!--" + seal + b"-->"
    text = b"Software\0" + seal
    chunk = len(text).to_bytes(4) + b"tEXt" + text + zlib.crc32(b"tEXt" + text).to_bytes(4)
    return picture[:-_PNG_ENDING] + chunk + picture[-_PNG_ENDING:]


def _is_sealed(content: bytes, suffix: str) -> bool:
    ending = _PNG_ENDING if suffix == ".png" else 0
    body = content[: len(content) - ending - len(sealed(b"", suffix))]
    return sealed(body + content[len(content) - ending :], suffix) == content


def stored_results(folder: Path) -> dict[str, Any]:
    """The results.json that we wrote in a stock's folder; empty if there is none."""
    try:
        return _as_results((folder / "results.json").read_bytes())
    except OSError:
        return {}


def _receipt(content: bytes) -> str:
    return f"receipts/{hashlib.sha256(content).hexdigest()}"


def _as_results(content: bytes) -> dict[str, Any]:
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) and set(stored) >= _RESULT_KEYS else {}


def _bears_our_mark(suffix: str, content: bytes) -> bool:
    match suffix:
        case ".json":
            return bool(_as_results(content))
        case ".csv":
            return content.removeprefix(b"\xef\xbb\xbf").startswith(_TABLE_HEADERS)
        case ".npz":
            return bool(_part(content, "brood_years.npy"))
        case ".html":
            return b'<meta name="generator" content="escgoal' in content[:4096]
        case ".pdf":
            return _is_our_pdf(content)
        case ".docx":
            unsaved = _UNSAVED_OFFICE_FILE in _part(content, "docProps/app.xml")
            return unsaved and b">escgoal " in _part(content, "docProps/custom.xml")
        case ".svg" | ".png":
            return _is_sealed(content, suffix)
        case ".pptx":
            return b"<Application>escgoal " in _part(content, "docProps/app.xml")
        case ".xlsx":
            about = _part(content, "docProps/app.xml")
            return _UNSAVED_OFFICE_FILE in about and all(sheet in about for sheet in _FIRST_WORKBOOK_SHEETS)
    return False


def _part(content: bytes, name: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(name) as part:
            return part.read(100_000)
    except (zipfile.BadZipFile, KeyError, zlib.error, RuntimeError, EOFError):
        return b""


def _is_our_pdf(content: bytes) -> bool:
    """Our name is in a compressed stream of objects. A viewer that adds comments appends a second ending."""
    if len(re.findall(rb"startxref\s+\d+\s+%%EOF", content)) != 1:
        return False
    for stream in re.finditer(rb"/Type /ObjStm[^>]*>>\s*stream\r?\n", content):
        with suppress(zlib.error):
            if b"/Creator (escgoal " in zlib.decompressobj().decompress(content[stream.end() :], 500_000_000):
                return True
    return False
