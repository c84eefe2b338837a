"""The one place where a user's file is opened and decoded."""

import codecs
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from escgoal.data.problems import MAX_FILE_BYTES, InputError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\ufeff"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# Python keeps a byte that is not UTF-8 as a surrogate. Each is given its meaning in the Western Windows code page.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_CONFINED = ContextVar("confined", default=False)
_LISTENER: ContextVar[Callable[[Path], None] | None] = ContextVar("listener", default=None)
_TOML_ESCAPES = str.maketrans({"\b": "\\b", "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r"})


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    if listener := _LISTENER.get():
        listener(path)
    try:
        if not path.exists():
            neighbours = [other.name for other in path.parent.glob("*") if not other.name.startswith(".")]
            hint = suggestion(path.name, sorted(neighbours)) if neighbours else "Check the folder and the name."
            raise InputError(f"{path}: there is no such file. {hint}")
        if not path.is_file():
            raise InputError(f"{path}: this is not a file. Name the file itself.")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"{path}: the file is {size / 1e6:,.0f} MB and the limit is {limit / 1e6:.0f} MB. "
                "Save the yearly totals in a file of their own."
            )
        return path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}). Close it in other programs and check access.") from None


def decode(content: bytes, path: Path) -> str:
    """Text in any Unicode form or in the Windows code page, with plain line ends."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # Guessing among code pages misreads short files, so any byte that is not Unicode is taken as Western Windows.
    with suppress(UnicodeError):
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeError:
            text = content.decode(encoding or "utf-8", "surrogateescape").translate(_STRAY_BYTES)
        if "\x00" not in (text := text.rstrip("\x00\x1a")):
            return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    raise InputError(f"{path}: this is not readable text or an Excel workbook. Save it again as UTF-8 or as .xlsx.")


def clean(text: str) -> str:
    """Text as it looks: nothing invisible, and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _FULL_WIDTH))
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(text.split())


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def beside(folder: Path, name: str) -> Path:
    """A file named in a stock or settings file. Windows separators work everywhere."""
    if (typed := name.translate(_TOML_ESCAPES)) != name:
        mended = typed.replace("\\", "/")
        raise InputError(
            f"{folder / typed}: between double quotation marks, a backslash and the letter after it stand for one "
            f'unprintable character. Write the name with forward slashes: "{mended}".'
        )
    as_on_windows = PureWindowsPath(name)
    if _CONFINED.get() and (as_on_windows.anchor or ".." in as_on_windows.parts or ":" in name):
        raise InputError(f'"{name}": this is outside the folder of attachments, and so is not read.')
    return folder / name.replace("\\", "/")


@contextmanager
def confined() -> Iterator[None]:
    """For files from a stranger: while this lasts, they can name nothing outside their own folder."""
    token = _CONFINED.set(True)
    try:
        yield
    finally:
        _CONFINED.reset(token)


@contextmanager
def announced(listener: Callable[[Path], None]) -> Iterator[None]:
    """While this lasts, `listener` is told of each file just before it is read, whether or not it is there."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
