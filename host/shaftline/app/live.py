"""A trial's live page, passed on from its recorder: inside the app, and on a phone."""

import http.client
import json
import re
import secrets
import socket
import time
from contextlib import ExitStack, closing, suppress
from typing import Any

import psutil
import segno
from starlette.routing import Mount

from ..base.errors import InputError
from ..base.web import LOOPBACK, TOKEN_HEADER, Listener, guarded_site
from ..trial import Alarm, live_routes, resting_state
from .folder import Trial
from .steps import recording_job

_PATIENCE_S = 1.2  # less than the page's own
_REST_S = 0.4


class Relay:
    """The recorder's own page can watch and mark, and so nothing that is passed on can do more."""

    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._port: int | None = None

    def state(self, after: int | None, bridge: int) -> bytes:
        with suppress(OSError, http.client.HTTPException):
            status, content = self._ask("GET", f"/state?bridge={bridge}" + f"&after={after}" * (after is not None))
            if status == 200:
                return content
        job, had_answered, self._port = recording_job(self._trial), self._port, None
        state, alarms = "idle", []
        if job.is_running and not job.status()["is_stopping"]:
            state = "lost" if had_answered or self._find_port() else "waiting"
        elif job.note and job.status()["state"] in ("interrupted", "failed"):
            alarms = [Alarm("alarm", "The recording has broken off. Resume it on the laptop.")]
        time.sleep(0 if had_answered else _REST_S / 2)
        return json.dumps(resting_state(state, self._trial.name, self._trial.run, alarms)).encode()

    def add_mark(self, name: str) -> None:
        try:
            token = re.findall(r'name="token" content="(\w+)"', self._ask("GET", "/")[1].decode())[0]
            status, reply = self._ask("POST", "/mark", json.dumps({"name": name}), {TOKEN_HEADER: token})
        except (OSError, http.client.HTTPException, IndexError):
            raise InputError("Not marked: nothing is being recorded, or the recorder does not answer.") from None
        if status != 200:
            raise InputError(reply.decode())

    def _find_port(self) -> int | None:
        job = recording_job(self._trial)
        found = job.is_running and re.search(r"Live page: http://127\.0\.0\.1:(\d+)/", job.log())
        return int(found[1]) if found else None

    def _ask(self, method: str, path: str, body: str | None = None, headers: Any = None) -> tuple[int, bytes]:
        port = self._port = self._port or self._find_port()
        if not port:
            raise ConnectionError
        with closing(http.client.HTTPConnection(LOOPBACK, port, timeout=_PATIENCE_S)) as connection:
            connection.request(method, path, body, headers or {})
            reply = connection.getresponse()
            return reply.status, reply.read()


def own_addresses() -> dict[str, str]:
    """This computer's, each with its network's name. Loopback comes last."""
    found = {
        address.address: name
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if address.family == socket.AF_INET and not address.address.startswith(("127.", "169.254."))
    }
    return found | {LOOPBACK: "this computer only"}


class PhoneView:
    """A server of its own, which has no route but the live page's, and those only behind its secret."""

    def __init__(self, relay: Relay, host: object) -> None:
        if not isinstance(host, str) or host not in own_addresses():
            raise InputError("This computer has no such address now. Join the phone's network, and choose again.")
        secret, token = secrets.token_urlsafe(16), secrets.token_hex(16)
        routes = [Mount(f"/{secret}", routes=live_routes(lambda _: relay, token))]
        self._stack = ExitStack()
        site = guarded_site(routes, token, host=host, front_path=f"/{secret}/")
        self.url = f"{self._stack.enter_context(Listener(site, 0, 'Port', host=host)).url}{secret}/"
        self.picture = segno.make(self.url, error="m").svg_data_uri(scale=6, light="#fff")

    def close(self) -> None:
        self._stack.close()
