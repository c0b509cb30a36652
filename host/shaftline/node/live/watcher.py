"""The recorder's side of the live view.

The view is calculated and served by `display`, a process of its own. Loading a library or compiling a loop holds
Python's lock, or the system's, for as long as it likes; there, it cannot hold the recorder's.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Self

from ...base.errors import InputError
from ...base.processes import APART
from ...recording.reader import Run
from ...ship.particulars import Particulars
from ...trial import Alarm, Feed, LiveServer, Readout, Status
from .feed import MOST_WAITING_FRAMES, TOO_SLOW, Subject
from .progress import STALE_AFTER_S, Progress, recorder_alarms, shown_nodes

if TYPE_CHECKING:
    from ..link.recorder import Recorder

_LEAST_INTERVAL_S, _LONGEST_INTERVAL_S = 0.08, 0.2  # between messages to the view, which shows no more than that
_LONGEST_JOINED_S = 0.2
_PATIENCE_S = 120.0  # for the view to catch up, once the recording is over and closed


class Watcher(Feed):
    recorder: "Recorder"  # to be set before it is entered

    def __init__(self, subject: Subject, port: int | None) -> None:
        """With no port there is no view, and only the recorder's own state is known."""
        super().__init__(Particulars(subject.ship_file).name, subject.path.name)
        if port:
            LiveServer(self, port).server_close()  # so that one that is in use is refused before recording
        self._subject, self._port = subject, port
        self._waiting: queue.SimpleQueue[tuple[int, Run]] = queue.SimpleQueue()
        self._unsent: list[tuple[int, Run]] = []
        self._ending, self._has_answered = threading.Event(), threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._readout, self._url = Readout(), ""

    def __enter__(self) -> Self:
        return self if self._port is None else super().__enter__()

    def __exit__(self, failure: object = None, *_: object) -> None:
        self.pass_on()
        self._ending.set()
        try:
            if self._thread.is_alive() and not failure:
                with suppress(KeyboardInterrupt):
                    self._thread.join(_PATIENCE_S)
        finally:
            if self._process:
                self._process.kill()
                self._process.wait()

    @property
    def on_runs(self) -> dict[int, Callable[[Run], None]]:
        nodes = () if self._port is None else shown_nodes(self._subject.ship_file.ship)
        return {node: partial(self._hand_over, node) for node in nodes}

    @property
    def damage(self) -> float | None:
        """Of the whole recording, if the view followed it to its end."""
        is_whole = self._readout.is_final and not self._failure and not self.recorder.has_late_frames
        return self._readout.damage if is_whole else None

    def pass_on(self, _recorded_s: float = 0.0) -> None:
        """After each of the recorder's steps, so that the frames which came together are shown together."""
        runs, self._unsent = self._unsent, []
        if self._waiting.qsize() > MOST_WAITING_FRAMES:
            self.failure = self.failure or RuntimeError(TOO_SLOW)
        for item in () if self.failure else runs:
            self._waiting.put(item)

    def page_url(self, patience_s: float) -> str:
        """Empty if there is no page, or none yet."""
        if self._port is not None:
            self._has_answered.wait(patience_s)
        return self._url

    def readout(self) -> Readout:
        """Figures that have fallen behind the recorder are left out."""
        readout = self._readout
        is_behind = readout.time_s is None or self.recorder.recorded_s - readout.time_s > STALE_AFTER_S
        return Readout(notices=readout.notices) if is_behind else readout

    def add_mark(self, text: str) -> None:
        if self._ending.is_set():
            raise InputError("The recording has ended. Add the mark with `shaftline replay`.")
        self.recorder.add_mark(text)

    def status(self) -> Status:
        progress = self._progress()
        return progress.status(progress.recorded_s, has_ended=self._ending.is_set())

    def alarms(self, status: Status) -> list[Alarm]:
        return recorder_alarms(status, self._failure) + list(self.readout().alarms)

    @property
    def _failure(self) -> object:
        return self.failure or self._readout.failure

    def _progress(self) -> Progress:
        return Progress.of(self.recorder, self._subject.ship_file.ship)

    def _hand_over(self, node: int, run: Run) -> None:
        self._unsent.append((node, run))

    def _work(self) -> None:
        """Starts the view, and listens to it."""
        try:
            process = self._process = _start_display()
            assert process.stdout
            threading.Thread(target=self._speak, args=(process,), daemon=True).start()
            with process.stdout as said, suppress(EOFError, pickle.UnpicklingError):
                self._url = pickle.load(said)
                self._has_answered.set()
                while not self._readout.is_final:
                    if isinstance(message := pickle.load(said), Readout):
                        self._readout = message
                    else:
                        self.recorder.add_mark(message)
            if not self._readout.is_final:
                raise RuntimeError("its process has ended")
        finally:
            self._has_answered.set()

    def _new_runs(self) -> list[tuple[int, Run]]:
        """Joined where they follow one another, since the view's cost is by the run."""
        try:
            runs = [self._waiting.get(timeout=_LONGEST_INTERVAL_S)]
        except queue.Empty:
            return []
        for node, run in (self._waiting.get() for _ in range(self._waiting.qsize())):
            last_node, last = runs[-1]
            is_short = last.sample_count < _LONGEST_JOINED_S * last.settings.sample_rate_hz
            if node == last_node and is_short and last.is_followed_by(run):
                runs[-1] = node, last.joined(run)
            else:
                runs.append((node, run))
        return runs

    def _speak(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin
        with suppress(OSError), process.stdin as heard:
            pickle.dump((self._subject, self._port), heard)
            is_last, sent_s, progress = False, 0.0, None
            while not is_last:
                heard.flush()
                time.sleep(max(0.0, sent_s + _LEAST_INTERVAL_S - time.monotonic()))
                is_last = self._ending.is_set()
                runs, sent_s = self._new_runs(), time.monotonic()
                news = None
                if is_last or not progress or not progress.still_serves({node for node, _ in runs}):
                    news = progress = self._progress()
                pickle.dump((news, runs), heard, pickle.HIGHEST_PROTOCOL)
            pickle.dump(None, heard)


def _start_display() -> "subprocess.Popen[bytes]":
    """Apart from the terminal, so that Ctrl-C reaches only the recorder. It imports from where this process does."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.display"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        **APART,
    )
