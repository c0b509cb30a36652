"""What every page that we serve has in common: a server on a thread, and a guard that admits only the page itself."""

import hmac
import json
import logging
import re
import socket
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .errors import InputError

LOOPBACK = "127.0.0.1"
TOKEN_HEADER = "X-Shaftline-Token"
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows' own list may be wrong
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'self'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_secret(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


class _Guard:
    """Another site's page has another Origin or, if its name was pointed at this computer, another Host."""

    def __init__(self, app: ASGIApp, *, hosts: Sequence[str], token: str, front_path: str) -> None:
        self._app, self._token, self._front_path = app, token, front_path
        # Any port, since it may have been forwarded.
        self._own_host = re.compile(rf"({'|'.join(map(re.escape, hosts))})(:\d+)?")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(scope)
        await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> str | None:
        headers, only_reads = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        host, may_be_a_link = headers.get("Host", ""), only_reads and scope["path"] == self._front_path
        is_own_site = may_be_a_link or headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_own_origin = headers.get("Origin", f"http://{host}") == f"http://{host}"
        if not (self._own_host.fullmatch(host) and is_own_site and is_own_origin):
            return "Open the address that shaftline gave."
        needs_token = not only_reads or scope["path"].startswith("/api/")
        if needs_token and not is_secret(headers.get(TOKEN_HEADER, ""), self._token):
            return "Only shaftline's own page may ask this. Load it again."
        return None


def guarded_site(routes: Sequence[BaseRoute], token: str, *, host: str = LOOPBACK, front_path: str = "/") -> Starlette:
    """All that changes anything, and all under /api/, needs `token`, which only the site's own pages hold."""

    def refuse(_request: Request, error: Exception) -> Response:
        return PlainTextResponse(str(error).encode(errors="replace"), 400)

    hosts = [host, "localhost"] if host == LOOPBACK else [host]
    site = Starlette(
        routes=routes,
        middleware=[Middleware(_Guard, hosts=hosts, token=token, front_path=front_path)],
        exception_handlers={InputError: refuse},
    )
    site.router.redirect_slashes = False
    return site


def static_file(folder: Path, name: str, token: str) -> Response:
    if name not in {path.name for path in folder.iterdir() if path.suffix in _MEDIA_TYPES}:
        raise HTTPException(404, "There is no such page.")
    content = (folder / name).read_bytes()
    content = content.replace(b"{token}", token.encode()) if name.endswith(".html") else content
    return Response(content, media_type=_MEDIA_TYPES[Path(name).suffix])


async def json_object(request: Request, max_bytes: int) -> dict[str, Any]:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > max_bytes:
            raise HTTPException(413, f"Send at most {max_bytes:,} bytes.")
    try:
        found = json.loads(body)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise InputError("The request is not understood.")
    return found


class Listener:
    """It takes its port when it is made, and serves while it is entered."""

    def __init__(self, site: ASGIApp, port: int, option: str, *, host: str = LOOPBACK) -> None:
        """Port 0 is any free one. `option` is how the user chose it."""
        try:
            self._socket = socket.create_server((host, port))
        except OSError as error:
            raise InputError(f"{option} {port}: cannot be used ({error.strerror}). Choose another.") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.port: int = self._socket.getsockname()[1]
        self.url = f"http://{host}:{self.port}/"
        # A browser that went away is no news for the terminal.
        logging.getLogger("asyncio").setLevel(logging.CRITICAL)
        config = uvicorn.Config(
            site,
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level=logging.ERROR,
            access_log=False,
            proxy_headers=False,
            server_header=False,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([self._socket],), daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """A browser that hangs is not waited for."""
        self._server.should_exit = True
        self._thread.join(1.0)

    def server_close(self) -> None:
        """Of one that was never entered."""
        self._socket.close()
