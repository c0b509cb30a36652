"""Plays an input through the monitor at any pace, with pause and seek."""

import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from ...base.errors import InputError
from ...base.progress import unwatched
from ...recording.notes import Mark
from ...recording.writer import RecordingWriter
from ...ship.particulars import Particulars
from ...signals.block import EMPTY_BLOCK, Block
from ...signals.recorded.source import RecordingSource
from ...signals.source import Calibrated, Source
from .feed import Feed, Status
from .monitor import Monitor

_STEP_S = 0.05


def check_pace(pace: float) -> None:
    if not pace >= 0.001:
        raise InputError(f"The pace is {pace:g}. Give times real time, from 0.001; inf is as fast as can be.")


class Replay(Feed):
    def __init__(self, source: Source, stress: Calibrated, particulars: Particulars, pace: float) -> None:
        super().__init__(particulars.name, source.path.name)
        self._source, self._stress, self._particulars = source, stress, particulars
        self.simulated, self.notices = source.simulated, [*particulars.warnings, *source.warnings]
        self._marks = source.recording.marks() if isinstance(source, RecordingSource) else []
        self._end_s = self._find_end_s()
        self._pace, self._paused, self._closing = pace, False, False
        self._seek_s: float | None = None
        self._orders = threading.Lock()
        self._marking = threading.Lock()
        self.ended = threading.Event()
        self._rewind()

    def __exit__(self, *_: object) -> None:
        self._closing = True
        super().__exit__()

    def status(self) -> Status:
        state = "ended" if self.ended.is_set() else "paused" if self._paused else "replay"
        return Status(
            state if self._seek_s is None else "seeking",
            self._now_s,
            self._marks,
            duration_s=self._end_s,
            pace=self._pace if math.isfinite(self._pace) else None,
        )

    def control(self, paused: bool | None, pace: float | None, seek_s: float | None) -> None:
        if pace is not None:
            check_pace(pace)
        with self._orders:
            self._paused = self._paused if paused is None else paused
            self._pace = pace or self._pace
            if seek_s is not None:
                self._seek_s = min(max(0.0, seek_s), self._end_s)
        self._announce()

    def add_mark(self, text: str) -> None:
        if not isinstance(self._source, RecordingSource):
            raise InputError(f"{self.source} is not a recording, so it cannot keep marks. Note the time instead.")
        time_s = self._now_s
        with self._marking, RecordingWriter(self._source.path) as writer:
            mark = Mark(time_s, writer.add_mark(time_s, text))
            writer.commit(patient=True)
            self._marks = sorted([*self._marks, mark], key=lambda mark: mark.time_s)
        self._announce()

    def _find_end_s(self) -> float:
        if isinstance(self._source, RecordingSource):
            node = self._source.recording.nodes[0]
            return self._source.recording.length(node) / self._source.recording.sample_rate_hz(node)
        last_s = max((float(block.time_s[-1]) for block in self._stress.blocks(unwatched) if len(block)), default=0.0)
        return last_s + 1 / self._stress.signal.sample_rate_hz

    def _rewind(self) -> None:
        """Damage depends on all that went before, so going back is starting again."""
        signal = self._stress.signal
        self._monitor = Monitor(self._particulars, signal.sample_rate_hz, has_speed=signal.has_speed, is_stress=True)
        self.monitor, self._now_s = self._monitor, 0.0
        self._blocks: Iterator[Block] = self._stress.blocks(unwatched)
        self._ahead = EMPTY_BLOCK
        self.ended.clear()

    def _work(self) -> None:
        try:
            stepped_s = time.monotonic()
            while not self._closing:
                elapsed_s, stepped_s = time.monotonic() - stepped_s, time.monotonic()
                if (seek_s := self._seek_s) is not None:
                    if seek_s < self._now_s:
                        self._rewind()
                    self._play_towards(seek_s)
                    with self._orders:
                        if self._seek_s == seek_s and (self._now_s >= seek_s or self.ended.is_set()):
                            self._seek_s = None
                    stepped_s = time.monotonic()
                elif not self._paused and not self.ended.is_set():
                    self._play_towards(self._now_s + self._pace * max(elapsed_s, 1e-3))
                else:
                    time.sleep(_STEP_S)
                    continue
                self._announce()
                if self._seek_s is None:
                    time.sleep(max(0.0, stepped_s + _STEP_S - time.monotonic()))
        finally:
            self.ended.set()

    def _play_towards(self, until_s: float) -> None:
        """For one step at most, so that orders are heard however far there is to go."""
        deadline_s = time.monotonic() + _STEP_S
        while time.monotonic() < deadline_s:
            if not len(self._ahead):
                if (block := next(self._blocks, None)) is None:
                    self._monitor.finish()
                    self._now_s = self._end_s
                    self.ended.set()
                    return
                self._ahead = block
                continue
            count = int(np.searchsorted(self._ahead.time_s, until_s, side="right"))
            due, self._ahead = self._ahead[:count], self._ahead[count:]
            self._monitor.show(due)
            self._monitor.count(due)
            self._now_s = until_s if len(self._ahead) else float(due.time_s[-1])
            if len(self._ahead):
                return
