"""Knows the files of versions 0.1.0 and 0.2.0, which kept no list of hashes, by the marks that they bear.

An edit is seen only where it disturbs a mark, as when Office puts its own version in a file that it saves.
"""

import hashlib
import io
import re
import zipfile
import zlib
from contextlib import suppress

VERSIONS = ("0.1.0", "0.2.0")

_OUR_NAME = rb"escgoal 0\.[12]\.0\b"
_TABLE_HEADER = re.compile(
    rb"(parameter|quantity,year|quantity,brood_year|escapement,units),median(,q[\d.]+)+"
    rb"|escapement,units,profile,percent_of_maximum,probability|rule,lower,upper,units"
    rb"|goal,year,count,units,lower,upper,outcome,p_below,p_within,p_above|chain,ln_alpha,beta,sigma,phi,S_msy"
)
_FIRST_WORKBOOK_SHEETS = (b"By area", b"By species", b"By year", b"Escapements", b"Changes", b"To watch")
_UNSAVED_OFFICE_FILE = b"<AppVersion>12.0000</AppVersion>"


def bears_our_mark(suffix: str, content: bytes) -> bool:
    match suffix:
        case ".csv":
            return _is_our_table(content)
        case ".npz":
            return bool(_part(content, "brood_years.npy"))
        case ".html":
            return bool(re.search(b'<meta name="generator" content="' + _OUR_NAME, content[:4096]))
        case ".pdf":
            return _is_our_pdf(content)
        case ".docx":
            unsaved = _UNSAVED_OFFICE_FILE in _part(content, "docProps/app.xml")
            return unsaved and bool(re.search(b">" + _OUR_NAME, _part(content, "docProps/custom.xml")))
        case ".svg" | ".png":
            return _is_sealed(content, suffix)
        case ".pptx":
            return bool(re.search(b"<Application>" + _OUR_NAME, _part(content, "docProps/app.xml")))
        case ".xlsx":
            about = _part(content, "docProps/app.xml")
            return _UNSAVED_OFFICE_FILE in about and all(sheet in about for sheet in _FIRST_WORKBOOK_SHEETS)
    return False


def _is_our_table(content: bytes) -> bool:
    """With our header whole, and no row wider than it."""
    header, *rows = content.removeprefix(b"\xef\xbb\xbf").splitlines() or [b""]
    widths = {re.sub(rb'"[^"]*"', b"", row).count(b",") for row in (header, *rows)}
    return bool(_TABLE_HEADER.fullmatch(header)) and len(widths) == 1


def _is_sealed(content: bytes, suffix: str) -> bool:
    """A picture holds the hash of what it was without it: an SVG in a last comment, and a PNG in a chunk of text."""
    pattern = rb"<!--escgoal (\w{64})-->" if suffix == ".svg" else rb"(?s).{4}tEXtSoftware\0escgoal (\w{64}).{4}"
    seal = re.search(pattern, content)
    return seal is not None and hashlib.sha256(content.replace(seal[0], b"")).hexdigest().encode() == seal[1]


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
            objects = zlib.decompressobj().decompress(content[stream.end() :], 500_000_000)
            if re.search(rb"/Creator \(" + _OUR_NAME, objects):
                return True
    return False
