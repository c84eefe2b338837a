"""Opens a review copy that came from someone else. Nothing in it is trusted."""

import io
import json
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from escgoal import files
from escgoal.problems import MAX_FILE_BYTES, MAX_STOCKS, MAX_UNPACKED_BYTES, InputError
from escgoal.reports.formats.pdf.job import Attachment
from escgoal.reports.review_copy.attachments import RECORD, Making, is_plain_name
from escgoal.reports.review_copy.passages import Line, lines_of
from escgoal.spec.settings import DEFAULT_NAME
from escgoal.stock import Stock

T = TypeVar("T")

_MOST_FILES = 4 * MAX_STOCKS
_MOST_PAGES = 20_000
# In points, a little less than an inch.
_MARGIN = 70.5
_ASK_AGAIN = "Ask its authors for the review copy as escgoal wrote it."


@dataclass(frozen=True)
class Record:
    """What a copy says of itself: each file's hash, and each stock's figures under its file's name or its id."""

    hashes: dict[str, str]
    figures: dict[str, dict[str, float | None]]
    making: Making | None


@dataclass(frozen=True)
class ReviewCopy:
    """The first release attached no `record`."""

    attachments: list[Attachment]
    record: Record | None
    text: str
    lines: list[Line]

    @property
    def making(self) -> Making | None:
        """No release before 0.3.0 recorded it."""
        return self.record.making if self.record else None

    def figures_for(self, stock: Stock) -> dict[str, float | None]:
        return (self.about(self.record.figures, stock) if self.record else None) or {}

    @staticmethod
    def about(recorded: Mapping[str, T], stock: Stock) -> T | None:
        return recorded.get(stock.origin.name, recorded.get(stock.id))

    @property
    def version(self) -> str | None:
        found = re.search(r"was made on .{10,20} with escgoal (\d[\w.]*\w)", self.text)
        return found[1] if found else None


def opened(path: Path) -> ReviewCopy:
    import pikepdf
    import pypdfium2

    content = files.read_bytes(path, MAX_UNPACKED_BYTES)
    try:
        with pikepdf.open(io.BytesIO(content)) as reader:
            attachments = _attachments(reader, path)
        with pypdfium2.PdfDocument(content) as pdf:
            pages = [_texts_of(pdf[i]) for i in range(min(len(pdf), _MOST_PAGES))]
    except InputError:
        raise
    except Exception:  # A damaged PDF can fail in any way at all inside its readers.
        raise InputError(f"{path}: this is not a PDF that can be read. {_ASK_AGAIN}") from None
    if not any(each.name.casefold().endswith(("stock.toml", DEFAULT_NAME)) for each in attachments):
        raise InputError(
            f"{path}: no stock file is attached, so this is not a review copy. Ask its authors for the "
            "report-review.pdf that escgoal report --review writes."
        )
    record = next((_record(each.content, path) for each in attachments if each.name == RECORD), None)
    lines = lines_of([body for _, body in pages])
    return ReviewCopy(attachments, record, " ".join(word for whole, _ in pages for word in whole.split()), lines)


def _texts_of(page: Any) -> tuple[str, str]:
    """Whole, and without the running heads and the numbers of pages and paragraphs, which are in the margins."""
    text, (width, height) = page.get_textpage(), page.get_size()
    return text.get_text_bounded(), text.get_text_bounded(_MARGIN, _MARGIN, width, height - _MARGIN)


def _attachments(reader: Any, path: Path) -> list[Attachment]:
    found: dict[str, Attachment] = {}
    room = MAX_UNPACKED_BYTES
    for name, stream in _embedded(reader):
        if not is_plain_name(name):
            raise InputError(f"{path}: the attachment {name[:80]!r} has no plain file name. {_ASK_AGAIN}")
        if name.casefold() in found:
            raise InputError(f'{path}: two attachments are called "{name}". {_ASK_AGAIN}')
        content = _inflated(stream, min(room, MAX_FILE_BYTES))
        if content is None or len(found) == _MOST_FILES:
            raise InputError(
                f'{path}: at "{name}" the attachments pass the limits of {MAX_FILE_BYTES / 1e6:.0f} MB each, '
                f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB in all and {_MOST_FILES:,} files. Nothing was unpacked."
            )
        found[name.casefold()], room = Attachment(name, content), room - len(content)
    return list(found.values())


def _embedded(reader: Any) -> Iterator[tuple[str, Any]]:
    """The tree is walked here because the library would keep only one of two attachments with the same name."""
    waiting = [reader.Root.get("/Names", {}).get("/EmbeddedFiles", {})]
    for _ in range(_MOST_FILES):
        if not waiting:
            return
        node = waiting.pop()
        waiting += node.get("/Kids", [])
        entries = list(node.get("/Names", []))
        for name, specification in zip(entries[::2], entries[1::2], strict=True):
            yield str(name), specification["/EF"]["/F"]


def _inflated(stream: Any, limit: int) -> bytes | None:
    """None if it passes the limit, which is found without holding more than that."""
    named = stream.get("/Filter")
    filters = "" if named is None else named.unparse().decode().strip("[] ")
    if filters not in ("", "/FlateDecode"):
        raise ValueError("escgoal compresses an attachment once, or not at all")
    raw = stream.read_raw_bytes()
    content = zlib.decompressobj().decompress(raw, limit + 1) if filters else raw
    return bytes(content) if len(content) <= limit else None


def _record(content: bytes, path: Path) -> Record:
    try:
        stored = json.loads(content)
        if stored["format"] != 1:
            raise InputError(f"{path}: this review copy is in a newer format. Upgrade escgoal.")
        figures = {
            stock: {name: None if value is None else float(value) for name, value in values.items()}
            for stock, values in stored["figures"].items()
        }
        making = Making.model_validate(stored["making"]) if "making" in stored else None
        return Record({name: str(value) for name, value in stored["sha256"].items()}, figures, making)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path}: its attachment {RECORD} is damaged. {_ASK_AGAIN}") from None
