"""The app's routes. Each of /api/ takes a JSON object and gives one."""

import secrets
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route

from ..base.errors import InputError
from ..base.files import file_stamp
from ..base.web import guarded_site, is_secret, json_object, static_file
from ..formats.units import symbols_of
from ..node import RECORDING_FILE, remembered_nodes
from ..ship.examples import example_files, example_ships
from ..ship.file import MAX_SHIP_FILE_BYTES, load_ship
from ..signals.source import LOAD_OPTIONS
from ..simulator import ring, rung
from ..trial import live_routes
from ..version import __version__
from . import ship_form
from .folder import Folder, Trial, free_name
from .jobs import Job
from .live import PhoneView, Relay, own_addresses
from .plot.store import window
from .steps import command_of, has_samples, recording_job, serial_ports, start_step, stop_step
from .uploads import MAX_UPLOAD_BYTES, receive_file, send_file

_STATIC = Path(__file__).parent / "static"
_MAX_REQUEST_BYTES = 4 * MAX_SHIP_FILE_BYTES
_TIME_TO_STOP_S = 15.0
_Json = dict[str, Any]


def _api(name: str, work: Callable[[_Json], _Json]) -> Route:
    """A refusal is an answer like any other, for the page to show beside its button."""

    async def answer(request: Request) -> Response:
        asked = await json_object(request, _MAX_REQUEST_BYTES)
        return await _answered(run_in_threadpool(work, asked))

    return Route(f"/api/{name}", answer, methods=["POST"])


async def _answered(work: Awaitable[_Json]) -> Response:
    try:
        return JSONResponse(await work)
    except InputError as error:
        refusal = str(error)
    except OSError as error:
        refusal = f"{error.filename or 'A file'}: {error.strerror}. Check the disk and the folder."
    return JSONResponse({"refused": refusal.encode(errors="replace").decode()})


class Site:
    def __init__(self, path: Path) -> None:
        self._folder = Folder(path)
        # A report's address is seen by the report, so it holds a secret that can only read.
        self._token, self._reading_secret = secrets.token_hex(16), secrets.token_hex(16)
        self._relays: dict[Trial, Relay] = {}
        self._phones: dict[Trial, PhoneView] = {}
        self._changing = threading.Lock()
        calls = {
            "about": self._about,
            "trials": self._trials,
            "trial": self._state,
            "new-trial": self._new_trial,
            "new-run": self._new_run,
            "ship": lambda asked: ship_form.read_form(self._trial(asked).ship),
            "save-ship": self._save_ship,
            "start": lambda asked: start_step(self._folder, self._trial(asked), asked["step"]).status(),
            "command": lambda asked: {"command": command_of(self._trial(asked), asked["step"])},
            "stop": self._stop,
            "telegraph": self._telegraph,
            "window": lambda asked: window(self._trial(asked), asked),
            "devices": lambda _: {"ports": serial_ports(), "addresses": own_addresses()},
            "phone": self._phone,
        }
        routes = [
            *(_api(name, self._understood(work)) for name, work in calls.items()),
            Route("/api/upload", self._upload, methods=["PUT"]),
            Route("/file/{secret}", self._file),
            Mount("/live/t{trial:str}", routes=live_routes(self._watched, self._token)),
            Route("/", self._page),
            Route("/{name}", self._page),
        ]
        self.pages = guarded_site(routes, self._token)

    def close(self) -> list[Path]:
        """End all but the recordings of real nodes, and return their folders."""
        for phone in self._phones.values():
            phone.close()
        going_on = []
        for trial in self._folder.trials():
            recorder = recording_job(trial)
            if recorder.is_running and not rung(trial.path):
                going_on.append(trial.path)
                continue
            stop_step(recorder)
            recorder.wait(_TIME_TO_STOP_S)
            for job in Job.all_of(trial):
                if job.note.get("name") != "flash":
                    stop_step(job)
        return going_on

    @staticmethod
    def _understood(work: Callable[[_Json], _Json]) -> Callable[[_Json], _Json]:
        def checked(asked: _Json) -> _Json:
            try:
                return work(asked)
            except InputError:
                raise
            except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
                raise InputError("The request is not understood.") from None

        return checked

    def _trial(self, asked: _Json) -> Trial:
        return self._folder.trial(asked["trial"])

    def _page(self, request: Request) -> Response:
        return static_file(_STATIC, request.path_params.get("name", "app.html"), self._token)

    def _about(self, _: _Json) -> _Json:
        return {
            "version": __version__,
            "folder": str(self._folder.root),
            "files_at": f"file/{self._reading_secret}",
            "max_upload_bytes": MAX_UPLOAD_BYTES,
            "examples": example_ships(),
            "tables": ship_form.declaration(),
            "units": {quantity: symbols_of(quantity) for quantity in ("time", "speed", "angle", *LOAD_OPTIONS)},
        }

    def _trials(self, _: _Json) -> _Json:
        listed = []
        for trial in self._folder.trials():
            with suppress(OSError):  # a folder that is somebody else's
                listed.append(self._summary(trial))
        return {"trials": sorted(listed, key=lambda trial: -trial["changed_s"])}

    def _summary(self, trial: Trial) -> _Json:
        ship, recorder, files = None, recording_job(trial), trial.files()
        with suppress(InputError):
            ship = load_ship(trial.ship).ship.ship.name
        return {
            "name": trial.name,
            "ship": ship,
            "has_ship": any(path.name == "ship.toml" for path in files),
            "is_rehearsal": rung(trial.path) is not None,
            "recordings": sum(path.suffix == ".shaft" for path in files),
            "reports": sum(path.suffix == ".html" for path in files),
            "changed_s": trial.path.stat().st_mtime,
            "recording": recorder.status()["state"] if recorder.note else None,
        }

    def _state(self, asked: _Json) -> _Json:
        trial, nodes, bridges, problem = self._trial(asked), {}, [], None
        with suppress(InputError):
            channels = load_ship(trial.ship).ship.channel
            bridges = [{"name": one.name, "node": one.node, "measures": one.measures} for one in channels]
        try:
            nodes = remembered_nodes(trial.path)
        except InputError as error:
            problem = str(error)
        files = []
        for path in trial.files():
            with suppress(FileNotFoundError):
                files.append({"name": path.name, "size": path.stat().st_size, "changed_s": path.stat().st_mtime})
        phone = self._phones.get(trial)
        return self._summary(trial) | {
            "path": str(trial.path),
            "ship_stamp": file_stamp(trial.path / "ship.toml"),
            "bridges": bridges,
            "nodes": {number: {"url": node.url, "key_file": str(node.key_file)} for number, node in nodes.items()},
            "nodes_problem": problem,
            "files": files,
            "ledgers": self._folder.ledgers(),
            "run": trial.run,
            "has_samples": has_samples(trial),
            "jobs": {job.slot: job.status() for job in Job.all_of(trial)},
            "telegraph": rung(trial.path),
            "phone": phone and {"url": phone.url, "picture": phone.picture},
            "live_at": f"live/t{trial.name.encode().hex()}x/",
        }

    def _ship_text_from(self, asked: _Json) -> str | None:
        if "example" in asked:
            return example_files(asked["example"])[0].read_text(encoding="utf-8")
        if "copy_of" in asked:
            return ship_form.ship_text(self._folder.trial(asked["copy_of"]).file(asked.get("file", "ship.toml")))
        return None

    def _new_trial(self, asked: _Json) -> _Json:
        name, text = asked["name"].strip(), self._ship_text_from(asked)
        trial = self._folder.new_trial(free_name(self._folder.root, name) if asked.get("may_number") else name)
        ship_form.save_text(trial.ship, text or ship_form.blank_text(), "")
        if "copy_of" in asked and not rung((other := self._folder.trial(asked["copy_of"])).path):
            trial.take_nodes_of(other)
        return {"name": trial.name}

    def _new_run(self, asked: _Json) -> _Json:
        trial = self._trial(asked)
        if recording_job(trial).is_running:
            raise InputError("Stop the recording first.")
        trial.keep_run(free_name(trial.path, RECORDING_FILE))
        return {}

    def _save_ship(self, asked: _Json) -> _Json:
        """From the form's values, from text, or from another file. With `only_checks`, nothing is written."""
        trial, other = self._trial(asked), self._ship_text_from(asked)
        with self._changing:
            if "values" in asked:
                text, problems = ship_form.edited_text(ship_form.ship_text(trial.ship), asked["values"])
            else:
                problems = ship_form.problems_in(text := asked["text"] if other is None else other)
            if problems or asked.get("only_checks"):
                return {"problems": problems}
            if other is not None and trial.ship.exists():
                trial.ship.rename(trial.path / free_name(trial.path, "ship-before.toml"))
            ship_form.save_text(trial.ship, text, asked["stamp"] if other is None else "")
        return ship_form.read_form(trial.ship)

    def _stop(self, asked: _Json) -> _Json:
        stop_step(Job(self._trial(asked), asked["slot"]))
        return {}

    def _telegraph(self, asked: _Json) -> _Json:
        trial = self._trial(asked)
        if not Job(trial, "rehearse").is_running:
            raise InputError("The simulated ship is not running. Start her first.")
        ring(trial.path, asked["order"])
        return {}

    def _relay(self, trial: Trial) -> Relay:
        return self._relays.setdefault(trial, Relay(trial))

    def _watched(self, request: Request) -> Relay:
        try:
            name = bytes.fromhex(request.path_params["trial"].removesuffix("x")).decode()
        except ValueError:
            raise HTTPException(404, "There is no such page.") from None
        return self._relay(self._folder.trial(name))

    def _phone(self, asked: _Json) -> _Json:
        """With no address, it ends the view."""
        trial = self._trial(asked)
        with self._changing:
            if before := self._phones.pop(trial, None):
                before.close()
            if asked.get("address"):
                self._phones[trial] = PhoneView(self._relay(trial), asked["address"])
        return {}

    async def _upload(self, request: Request) -> Response:
        async def receive() -> _Json:
            trial = self._folder.trial(request.query_params.get("trial"))
            return {"name": await receive_file(request, trial, request.query_params.get("name", ""))}

        return await _answered(receive())

    def _file(self, request: Request) -> Response:
        if not is_secret(request.path_params["secret"], self._reading_secret):
            raise HTTPException(403, "Open the file from the app's page.")
        query = request.query_params
        return send_file(self._folder.trial(query.get("trial")).file(query.get("name")), saves="save" in query)
