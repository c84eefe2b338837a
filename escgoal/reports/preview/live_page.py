"""The latest version of one document, and the news of it that a browser waits for."""

import json
import threading
import time
from dataclasses import asdict, dataclass, replace
from typing import Any
from uuid import uuid4

from escgoal.reports.templating import TEMPLATES

_TEMPLATES = TEMPLATES / "preview"
_SECONDS_TO_WAIT_FOR_NEWS = 1


@dataclass(frozen=True)
class News:
    """`edition` changes with the document, and `serial` with anything."""

    serial: str = ""
    edition: str = ""
    working: str = ""
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_stale: bool = False


class LivePage:
    def __init__(self) -> None:
        self._changed, self._news = threading.Condition(), News(uuid4().hex)
        self._html = (_TEMPLATES / "waiting.html").read_text(encoding="utf-8")
        self._asked_at = time.monotonic()

    @property
    def is_watched(self) -> bool:
        """Whether some browser is still asking for news."""
        return time.monotonic() - self._asked_at < 1.5 * _SECONDS_TO_WAIT_FOR_NEWS

    def tell(self, html: str | None = None, **news: Any) -> None:
        with self._changed:
            if html is not None and html != self._html:
                self._html, news["edition"] = html, uuid4().hex
            self._news = replace(self._news, serial=uuid4().hex, **news)
            self._changed.notify_all()

    def page(self) -> bytes:
        with self._changed:
            html, news = self._html, self._news
        overlay = (_TEMPLATES / "overlay.html").read_text(encoding="utf-8")
        overlay = overlay.replace("NEWS", json.dumps(asdict(news)).replace("<", "\\u003c"), 1)
        before, end, after = html.rpartition("</body>")
        return (f"{before}{overlay}{end}{after}" if end else html + overlay).encode(errors="replace")

    def news_after(self, serial: bytes) -> dict[str, Any]:
        self._asked_at = time.monotonic()
        with self._changed:
            self._changed.wait_for(lambda: self._news.serial.encode() != serial, _SECONDS_TO_WAIT_FOR_NEWS)
            return asdict(self._news)
