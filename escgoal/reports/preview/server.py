"""Serves an app to browsers on this machine, and to no other site that they have open."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from hmac import compare_digest
from typing import Any

from flask import Flask, Response, request
from werkzeug.middleware.dispatcher import DispatcherMiddleware
from werkzeug.serving import WSGIRequestHandler, make_server

from escgoal.problems import InputError

# A document carries its own scripts, styles and pictures, and may ask for nothing but news of itself.
DOCUMENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; font-src data:; "
    "connect-src 'self'; frame-ancestors 'self'; form-action 'none'; base-uri 'none'"
)
_LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_REFUSAL = "This page is only for the address that escgoal printed. Copy the whole of it."


class _Quiet(WSGIRequestHandler):
    def log(self, *_: Any) -> None:
        """The terminal is for what the user must mend."""


@contextmanager
def serving(app: Flask, port: int, token: str = "") -> Iterator[str]:
    """Gives the app's address. With a token, that is the first part of every path."""
    try:
        # Werkzeug would look up this machine's name, which can take seconds on a laptop that is offline.
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"--port {port} cannot be used ({error.strerror}). Leave it out, or choose another.") from None
    with listener:
        port = listener.getsockname()[1]
        _guard(app, port, token)
        mounted = DispatcherMiddleware(app, {f"/{token}": app}) if token else app
        server = make_server(_LOOPBACK, port, mounted, threaded=True, request_handler=_Quiet, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://{_LOOPBACK}:{port}/{token}{'/' if token else ''}"
        finally:
            server.shutdown()
            server.server_close()


def _guard(app: Flask, port: int, token: str) -> None:
    hosts = {f"{name}:{port}" for name in (_LOOPBACK, "localhost")}

    @app.before_request
    def refuse_strangers() -> Response | None:
        """Another site can point its own name at this machine, or post a form to it."""
        host, origin = request.headers.get("Host", "").casefold(), request.headers.get("Origin")
        is_our_page = origin == f"http://{host}" or (origin is None and request.method in ("GET", "HEAD"))
        has_token = compare_digest(request.script_root.lstrip("/").encode(), token.encode())
        return None if host in hosts and is_our_page and has_token else Response(_REFUSAL, 403, mimetype="text/plain")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", DOCUMENT_POLICY)
        return response
