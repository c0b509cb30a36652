"""Commands as child processes.

A job writes to files, not pipes, and has a session of its own: the app can neither hold it up nor take it down, and
finds it again after a restart. Each has a slot in its trial, such as `trial.shaft.zero.1`, and replaces the last there.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from ..base.errors import InputError
from ..base.files import whole_file
from ..base.processes import APART
from ..report.terminal import PROGRESS_LINE, PROGRESS_VARIABLE
from .folder import Trial

_LOG_BYTES = 32_000
_TIME_TO_TIDY_S = 2.0
_LINES_SHOWN = 6
_children: dict[int, "subprocess.Popen[bytes]"] = {}


def as_typed(words: Sequence[str]) -> str:
    if sys.platform == "win32":
        return " ".join(word if re.fullmatch(r"[\w./:=-]+", word) else f'"{word}"' for word in ["shaftline", *words])
    return shlex.join(["shaftline", *words])


class Job:
    def __init__(self, trial: Trial, slot: object) -> None:
        if not isinstance(slot, str) or not re.fullmatch(r"[a-z][a-z0-9.-]{0,79}", slot):
            raise InputError("The request is not understood.")
        self.trial, self.slot = trial, slot

    @staticmethod
    def all_of(trial: Trial) -> list["Job"]:
        return [Job(trial, path.stem) for path in sorted((trial.own / "jobs").glob("*.json"))]

    @property
    def stop_file(self) -> Path:
        return self._path("stop")

    @property
    def note(self) -> dict[str, Any]:
        """What was started. Empty if nothing was."""
        try:
            return dict(json.loads(self._path("json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    @property
    def is_running(self) -> bool:
        return self._is_running(self.note)

    def start(self, module: str, words: Sequence[str], **noted: object) -> None:
        self.stop_file.parent.mkdir(parents=True, exist_ok=True)
        for ending in ("stop", "stopping", "cancelled"):
            self._path(ending).unlink(missing_ok=True)
        # With a safe path, nothing that was dropped into the trial's folder can be imported.
        variables = {"PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8", PROGRESS_VARIABLE: "1"}
        if paths := os.environ.get("PYTHONPATH"):
            variables["PYTHONPATH"] = os.pathsep.join(str(Path(path).resolve()) for path in paths.split(os.pathsep))
        arguments = ["-m", module, *words]
        with self._path("out").open("wb") as out, self._path("err").open("wb") as err:
            process = subprocess.Popen(
                [sys.executable, *arguments],
                cwd=self.trial.path,
                env=os.environ | variables,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                **APART,
            )
        _children[process.pid] = process
        with whole_file(self._path("json")) as draft:
            note = {"pid": process.pid, "arguments": arguments, "started_s": time.time(), **noted}
            draft.write_text(json.dumps(note), encoding="ascii")

    def ask_to_stop(self) -> None:
        self.stop_file.touch()
        self._path("stopping").touch()

    def cancel(self) -> None:
        """It is interrupted where a system can do that, so that it tidies up, and otherwise killed."""
        if not self._is_running(note := self.note):
            return
        self._path("cancelled").touch()
        with suppress(psutil.Error):
            first = psutil.Process(note["pid"])
            family = [first, *first.children(recursive=True)]
            if sys.platform != "win32":
                first.send_signal(signal.SIGINT)
                self.wait(_TIME_TO_TIDY_S)
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
        self.wait(_TIME_TO_TIDY_S)
        if not any(other.note.get("writes") and other.is_running for other in Job.all_of(self.trial)):
            for draft in self.trial.path.glob(".shaftline-" + "[0-9a-f]" * 12):
                # Empty, if the job was killed before it wrote.
                if note.get("writes") and all(path.name in note["writes"] for path in draft.glob("*")):
                    shutil.rmtree(draft, ignore_errors=True)

    def wait(self, patience_s: float) -> None:
        deadline_s = time.monotonic() + patience_s
        while self.is_running and time.monotonic() < deadline_s:
            time.sleep(0.03)

    def log(self) -> str:
        """Its standard error; of a long one, the start and the end."""
        try:
            with self._path("err").open("rb") as file:
                head = file.read(_LOG_BYTES)
                file.seek(max(file.tell(), file.seek(0, os.SEEK_END) - _LOG_BYTES))
                return (head + file.read()).decode(errors="replace").replace("\r", "")
        except OSError:
            return ""

    def status(self) -> dict[str, Any]:
        """Its state is running, done, failed, cancelled, or interrupted by a crash."""
        note = self.note
        is_running = self._is_running(note)  # before its output is read, which is then whole
        log, result, is_cancelled = self.log(), None, self._path("cancelled").exists()
        with suppress(OSError, ValueError):
            result = None if is_running else json.loads(self._path("out").read_bytes())
        said, *failure = re.split(r"(?m)^(?:[Ee]rror: |(?=Traceback \(most))", log, maxsplit=1)
        error = failure[0].strip() if failure and not is_running else None
        state = "running" if is_running else "failed" if error else "done" if result is not None else "interrupted"
        if is_cancelled and not is_running and result is None:  # whatever it said as it was cut short
            state, error = "cancelled", None
        shares = PROGRESS_LINE.findall(said)
        return {
            **{key: note.get(key) for key in ("started_s", "command", "asked", "writes")},
            "state": state,
            "is_stopping": is_running and self._path("stopping").exists(),
            "share": float(shares[-1]) if shares else None,
            "lines": [line for line in said.splitlines() if line and not PROGRESS_LINE.match(line)][-_LINES_SHOWN:],
            "result": result,
            "error": error,
        }

    def _path(self, ending: str) -> Path:
        return self.trial.own / "jobs" / f"{self.slot}.{ending}"

    @staticmethod
    def _is_running(note: dict[str, Any]) -> bool:
        """A process is known by its words, since its number is used again, and its age moves with the clock."""
        if not note:
            return False
        child = _children.get(note["pid"])
        if child and list(child.args)[1:] == note["arguments"]:  # type: ignore[arg-type]
            return child.poll() is None
        try:
            return bool(psutil.Process(note["pid"]).cmdline()[-len(note["arguments"]) :] == note["arguments"])
        except psutil.Error:
            return False
