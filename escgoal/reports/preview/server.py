"""Serves one document, and news of it, to browsers on this machine."""

import json
import os
import threading
from dataclasses import asdict, dataclass, replace
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import Any
from uuid import uuid4

from escgoal.problems import InputError
from escgoal.reports.templating import TEMPLATES

_TEMPLATES = TEMPLATES / "preview"
_LOOPBACK = "127.0.0.1"
_SECONDS_TO_WAIT_FOR_NEWS = 20
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "img-src data:; font-src data:; connect-src 'self'; frame-ancestors 'none'; form-action 'none'",
}


@dataclass(frozen=True)
class News:
    """`edition` changes with the document, and `serial` with anything."""

    serial: str = ""
    edition: str = ""
    working: str = ""
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_stale: bool = False


class Server(ThreadingHTTPServer):
    # On Windows, reusing an address would let another program take over the port.
    allow_reuse_address = os.name != "nt"

    def __init__(self, port: int) -> None:
        try:
            super().__init__((_LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(
                f"--port {port} cannot be used ({error.strerror}). Leave it out, or choose another."
            ) from None
        self.hosts = {f"{name}:{self.server_port}" for name in (_LOOPBACK, "localhost")}
        self._changed, self._news = threading.Condition(), News(uuid4().hex)
        self._html = (_TEMPLATES / "waiting.html").read_text(encoding="utf-8")

    def server_bind(self) -> None:
        """Without looking up this machine's name, which can take seconds on a laptop that is offline."""
        TCPServer.server_bind(self)
        self.server_port = self.server_address[1]

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that closes in the middle of an answer is no fault."""

    @property
    def url(self) -> str:
        return f"http://{_LOOPBACK}:{self.server_port}/"

    def tell(self, html: str | None = None, **news: Any) -> None:
        with self._changed:
            if html is not None and html != self._html:
                self._html, news["edition"] = html, uuid4().hex
            self._news = replace(self._news, serial=uuid4().hex, **news)
            self._changed.notify_all()

    def page(self) -> str:
        with self._changed:
            html, news = self._html, self._news
        overlay = (_TEMPLATES / "overlay.html").read_text(encoding="utf-8")
        overlay = overlay.replace("NEWS", json.dumps(asdict(news)).replace("<", "\\u003c"), 1)
        before, end, after = html.rpartition("</body>")
        return f"{before}{overlay}{end}{after}" if end else html + overlay

    def news_after(self, serial: str) -> str:
        with self._changed:
            self._changed.wait_for(lambda: self._news.serial != serial, _SECONDS_TO_WAIT_FOR_NEWS)
            return json.dumps(asdict(self._news))


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        # Another site can point its own name at this machine, and its pages would then be allowed to read ours.
        if self.headers.get("Host", "").casefold() not in self.server.hosts:
            self._answer(HTTPStatus.FORBIDDEN, "text/plain", "This page is only for the address that escgoal printed.")
        elif path == "/":
            self._answer(HTTPStatus.OK, "text/html", self.server.page())
        elif path == "/news":
            self._answer(HTTPStatus.OK, "application/json", self.server.news_after(query))
        else:
            self._answer(HTTPStatus.NOT_FOUND, "text/plain", "There is only the document here.")

    def _answer(self, status: HTTPStatus, kind: str, text: str) -> None:
        body = text.encode(errors="replace")
        self.send_response(status)
        for name, value in {**_HEADERS, "Content-Type": f"{kind}; charset=utf-8", "Content-Length": len(body)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: Any) -> None:
        """The terminal is for what the user must mend."""
