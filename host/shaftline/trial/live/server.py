"""Serves the live page on loopback. Each browser has a thread of its own, which shares no lock with the recorder."""

import hmac
import json
import math
import os
import re
import secrets
import socketserver
import threading
import time
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib import resources
from typing import Any, Self

from ...base.errors import InputError
from .feed import Feed
from .state import live_state

MAX_CONNECTIONS = 32
MAX_BODY_BYTES = 4096
_LONGEST_POLL_S = 0.4
_STATE_KEPT_S = 0.02
_FILES = {"/": ("live.html", "text/html"), "/live.css": ("live.css", "text/css")} | {
    f"/{name}": (name, "text/javascript") for name in ("live.js", "live_plots.js")
}
# Any port, since a phone reaches the page through a forwarded one.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class LiveServer(socketserver.ThreadingTCPServer):
    daemon_threads = True
    block_on_close = False
    allow_reuse_address = os.name != "nt"  # on Windows it would share a port that is in use
    request_queue_size = MAX_CONNECTIONS

    def __init__(self, feed: Feed, port: int) -> None:
        """Port 0 is any free one."""
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            raise InputError(f"--live-port {port}: cannot be used ({error.strerror}). Choose another.") from None
        self.feed = feed
        self.token = secrets.token_hex(16)
        self.url = f"http://127.0.0.1:{self.server_address[1]}/"
        self.is_closed = False
        self._places = threading.BoundedSemaphore(MAX_CONNECTIONS)
        self._state_lock = threading.Lock()
        self._state = (-1, -math.inf, b"")

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.is_closed = True
        self.shutdown()
        self.server_close()

    def verify_request(self, *_: object) -> bool:
        return self._places.acquire(blocking=False)

    def process_request_thread(self, request: Any, client_address: Any) -> None:
        try:
            super().process_request_thread(request, client_address)
        finally:
            self._places.release()

    def handle_error(self, *_: object) -> None:
        """A browser that went away is no news for the terminal."""

    def state(self) -> bytes:
        """Made once for all the browsers that ask together."""
        with self._state_lock:
            version, made_s, _ = self._state
            if version != self.feed.version or time.monotonic() - made_s > _STATE_KEPT_S:
                state = live_state(self.feed)
                content = json.dumps(state, allow_nan=False, separators=(",", ":")).encode()
                self._state = state["version"], time.monotonic(), content
            return self._state[2]


class _Handler(BaseHTTPRequestHandler):
    server: LiveServer
    protocol_version = "HTTP/1.1"
    timeout = 5
    disable_nagle_algorithm = True

    def log_message(self, *_: object) -> None:
        pass

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if not self._is_own_page(may_be_a_link=path == "/"):
            self._refuse(HTTPStatus.FORBIDDEN, "Open the address that shaftline printed.")
        elif path == "/state":
            if seen := re.fullmatch(r"after=(\d{1,18})", query):
                self.server.feed.wait_for_news(int(seen[1]), _LONGEST_POLL_S)
            self._send(HTTPStatus.OK, self.server.state(), "application/json")
        elif path in _FILES:
            name, kind = _FILES[path]
            content = (resources.files(__package__) / "static" / name).read_bytes()
            self._send(HTTPStatus.OK, content.replace(b"{token}", self.server.token.encode()), kind)
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        token, length = self.headers.get("X-Shaftline-Token", ""), self.headers.get("Content-Length", "")
        if not self._is_own_page() or not hmac.compare_digest(token.encode(), self.server.token.encode()):
            self._refuse(HTTPStatus.FORBIDDEN, "Only the live page may post here. Load it again.")
        elif self.path not in ("/mark", "/replay"):
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")
        elif not re.fullmatch(r"\d{1,9}", length) or int(length) > MAX_BODY_BYTES:
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"Send at most {MAX_BODY_BYTES} bytes.")
        else:
            try:
                self._obey(json.loads(self.rfile.read(int(length))))
            except InputError as error:
                self._refuse(HTTPStatus.BAD_REQUEST, str(error))
            except (ValueError, TypeError, AttributeError, RecursionError, OverflowError):
                self._refuse(HTTPStatus.BAD_REQUEST, "The request is not understood.")
            else:
                self._send(HTTPStatus.OK, b"{}", "application/json")

    def _obey(self, order: dict[str, Any]) -> None:
        if self.path == "/mark":
            self.server.feed.add_mark(order.get("name", ""))
        else:
            pace, seek_s = (float(order[key]) if key in order else None for key in ("pace", "seek_s"))
            self.server.feed.control(bool(order["paused"]) if "paused" in order else None, pace, seek_s)

    def _is_own_page(self, *, may_be_a_link: bool = False) -> bool:
        """Another site's page has another Origin or, if its name was pointed at loopback, another Host."""
        host = self.headers.get("Host", "")
        is_own_site = may_be_a_link or self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_own_origin = self.headers.get("Origin", f"http://{host}") == f"http://{host}"
        return bool(_OWN_HOST.fullmatch(host)) and is_own_site and is_own_origin

    def _refuse(self, status: HTTPStatus, message: str) -> None:
        self.close_connection = True
        self._send(status, message.encode(errors="replace"), "text/plain")

    def _send(self, status: HTTPStatus, content: bytes, kind: str) -> None:
        self.close_connection |= self.server.is_closed
        self.send_response(status)
        headers = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(content)), **_HEADERS}
        for name, value in (headers | ({"Connection": "close"} if self.close_connection else {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)
