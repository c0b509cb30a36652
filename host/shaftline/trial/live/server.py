"""Serves the live page. Its server has a thread of its own, which shares no lock with the recorder."""

import json
import math
import re
import secrets
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from pydantic_core import PydanticSerializationError, to_json
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from ...base.errors import InputError
from ...base.web import Listener, guarded_site, json_object, static_file
from .feed import Feed
from .state import live_state

MAX_BODY_BYTES = 4096
_LONGEST_POLL_S = 0.4
_STATE_KEPT_S = 0.02
_STATIC = Path(__file__).parent / "static"


class Watched(Protocol):
    """What stands behind a live page. Its methods are called on threads that may wait."""

    def state(self, after: int | None, bridge: int) -> bytes:
        """As JSON, once there is news since the version `after`, or a moment has passed."""

    def add_mark(self, name: str) -> None: ...


def live_routes(watched_by: Callable[[Request], Watched], token: str) -> list[Route]:
    """The page, its state and its marks: all that a watcher needs."""

    def page(request: Request) -> Response:
        return static_file(_STATIC, request.path_params.get("name", "live.html"), token)

    def state(request: Request) -> Response:
        after, bridge = (re.fullmatch(r"\d{1,18}", request.query_params.get(key, "")) for key in ("after", "bridge"))
        content = watched_by(request).state(int(after[0]) if after else None, int(bridge[0]) if bridge else 0)
        return Response(content, media_type="application/json")

    async def mark(request: Request) -> Response:
        name = (await json_object(request, MAX_BODY_BYTES)).get("name", "")
        if not isinstance(name, str):
            raise InputError("A mark's name is text.")
        await run_in_threadpool(watched_by(request).add_mark, name)
        return JSONResponse({})

    return [Route("/", page), Route("/state", state), Route("/mark", mark, methods=["POST"]), Route("/{name}", page)]


def _as_json(state: dict[str, Any]) -> bytes:
    """pydantic writes numbers several times as fast as `json`, but refuses a file's name that is not text."""
    try:
        return to_json(state, inf_nan_mode="null")
    except PydanticSerializationError:
        return json.dumps(state, allow_nan=False, separators=(",", ":")).encode()


class LiveServer(Listener):
    def __init__(self, feed: Feed, port: int) -> None:
        """Port 0 is any free one."""
        self._feed, token = feed, secrets.token_hex(16)
        self._state_lock = threading.Lock()
        self._state = (-1, -1, -math.inf, b"")
        routes = [Route("/replay", self._control, methods=["POST"]), *live_routes(lambda _: self, token)]
        super().__init__(guarded_site(routes, token), port, "--live-port")

    def state(self, after: int | None, bridge: int) -> bytes:
        """Made once for all the browsers that ask together."""
        if after is not None:
            self._feed.wait_for_news(after, _LONGEST_POLL_S)
        with self._state_lock:
            *made_of, made_s, _ = self._state
            if made_of != [self._feed.version, bridge] or time.monotonic() - made_s > _STATE_KEPT_S:
                state = live_state(self._feed, bridge)
                self._state = state["version"], bridge, time.monotonic(), _as_json(state)
            return self._state[-1]

    def add_mark(self, name: str) -> None:
        self._feed.add_mark(name)

    async def _control(self, request: Request) -> Response:
        order: dict[str, Any] = await json_object(request, MAX_BODY_BYTES)
        try:
            pace, seek_s = (float(order[key]) if key in order else None for key in ("pace", "seek_s"))
        except (ValueError, TypeError, OverflowError):
            raise InputError("The request is not understood.") from None
        self._feed.control(bool(order["paused"]) if "paused" in order else None, pace, seek_s)
        return JSONResponse({})
