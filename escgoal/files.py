"""The one place where a user's file is opened and decoded."""

import codecs
import os
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from escgoal.problems import MAX_FILE_BYTES, InputError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZEROS: dict[tuple[bool, ...], str] = {
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
}
UNREADABLE = "\x00"
# Zeros at the end of a file are only padding, so a last character that was cut in half is first marked otherwise.
_UNDECODED = "\uffff"
codecs.register_error("escgoal.unreadable", lambda error: (_UNDECODED, getattr(error, "end", 0)))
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
            neighbours = [other.name for other in path.parent.glob("*") if not is_hidden(other)]
            hint = suggestion(path.name, sorted(neighbours)) if neighbours else "Check the folder and the name."
            raise InputError(f"{path}: there is no such file. {hint}")
        if not path.is_file():
            raise InputError(f"{path}: this is not a file. Name the file itself.")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"{path}: the file is {size / 1e6:,.0f} MB and the limit is {limit / 1e6:.0f} MB. Save a smaller copy."
            )
        return path.read_bytes()
    except PermissionError:
        raise InputError(
            f"{path}: cannot be read. If Excel or OneDrive is saving it, try again in a moment. Otherwise close it in "
            "other programs, and check that you may open it."
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}). Check that it opens in another program.") from None


def is_lock_file(path: Path) -> bool:
    return path.name.startswith("~$")


def is_hidden(path: Path) -> bool:
    return path.name.startswith(".") or is_lock_file(path)


def decode(content: bytes, encoding: str | None = None) -> str:
    """Text in any Unicode form or in a code page, with plain line ends. What cannot be decoded becomes UNREADABLE."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding or _by_its_zeros(content))
    if encoding in ("utf-8", "utf-8-sig"):
        # Guessing among code pages misreads short files, so any byte that is not Unicode is taken as Western Windows.
        try:
            text = content.decode(encoding)
        except UnicodeError:
            text = content.decode(encoding, "surrogateescape").translate(_STRAY_BYTES)
    else:
        text = content.decode(encoding, "escgoal.unreadable")
    text = text.rstrip("\x00\x1a").replace(_UNDECODED, UNREADABLE)
    # Word's breaks of line and page come along with pasted text.
    text = text.replace("\v", " ").replace("\f", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


def _by_its_zeros(content: bytes) -> str:
    """In UTF-16 and UTF-32 most characters of a table have bytes of zero, always in the same places."""
    head = content[:2000].rstrip(b"\x00")
    mostly_zero = tuple(2 * head[place::4].count(0) > len(head[place::4]) for place in range(4))
    return _ZEROS.get(mostly_zero, "utf-8")


def clean(text: str) -> str:
    """Text as it looks: nothing invisible, and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _FULL_WIDTH))
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(text.split())


def read_text(path: Path) -> str:
    text = decode(read_bytes(path))
    if UNREADABLE in text:
        line = text.count("\n", 0, text.index(UNREADABLE)) + 1
        raise InputError(f"{path}, line {line}: this is not readable text. Save the file again as UTF-8.")
    return text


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


def name_in(folder: Path, path: Path) -> str:
    """What a file in that folder would call this one."""
    try:
        return Path(os.path.relpath(path.absolute(), folder.absolute())).as_posix()
    except ValueError:  # On Windows there is no relative path to another drive.
        return path.resolve().as_posix()


def is_confined() -> bool:
    return _CONFINED.get()


@contextmanager
def confined() -> Iterator[None]:
    """For files from a stranger: while this lasts, they can name nothing outside their folder and raise no limit."""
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
