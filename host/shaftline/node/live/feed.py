"""Calculates the live view from a recorder's frames, on a thread that nobody waits for."""

import queue
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import InputError
from ...recording.clock import Timebase
from ...recording.notes import Calibration, mark_name
from ...recording.reader import Recording, Run
from ...recording.schema import Stream
from ...ship.file import ShipFile
from ...ship.particulars import Particulars
from ...trial import Alarm, Feed, Status
from .progress import Progress, recorder_alarms, shown_channel, shown_nodes

if TYPE_CHECKING:
    from .signal import NodeSignal

MOST_WAITING_FRAMES = 20_000
TOO_SLOW = "this computer is too slow for it"


@dataclass(frozen=True)
class Subject:
    """The recording that is watched, as it was when the recorder opened it."""

    ship_file: ShipFile
    path: Path
    calibrations: Sequence[Calibration]
    lengths: Mapping[int, int]  # by node: the samples that a resumed file had

    @staticmethod
    def of(
        ship_file: ShipFile, path: Path, calibrations: Sequence[Calibration], streams: Sequence[Stream]
    ) -> "Subject":
        ends = sorted((stream.number_of(stream.end_sample), stream.node) for stream in streams)
        return Subject(ship_file, path, calibrations, {node: end for end, node in ends})


class NodeFeed(Feed):
    def __init__(self, subject: Subject, on_mark: Callable[[str], None]) -> None:
        self._particulars = Particulars(subject.ship_file)
        super().__init__(self._particulars.name, subject.path.name)
        self._subject, self._on_mark = subject, on_mark
        ship = subject.ship_file.ship
        self._index = shown_channel(ship)
        self._node, self._nodes = ship.channel[self._index].node, shown_nodes(ship)
        self._progress = Progress()
        self._waiting: queue.SimpleQueue[tuple[int, Run] | None] = queue.SimpleQueue()
        self._next_numbers = dict.fromkeys(self._nodes, 0)
        self._timebases: dict[int, Timebase] = {}
        self._signal: NodeSignal | None = None
        self._has_ended = False

    def __exit__(self, *_: object) -> None:
        self._waiting.put(None)
        super().__exit__()

    def hand_over(self, progress: Progress, runs: Sequence[tuple[int, Run]]) -> None:
        """Each run with its node. It never waits."""
        self._progress = progress
        if self._waiting.qsize() > MOST_WAITING_FRAMES:
            self.failure = self.failure or RuntimeError(TOO_SLOW)
        for item in () if self.failure else runs:
            self._waiting.put(item)

    def add_mark(self, text: str) -> None:
        if self._has_ended:
            raise InputError("The recording has ended. Add the mark with `shaftline replay`.")
        mark_name(text, 0)  # a refusal belongs to the page that sent it
        self._on_mark(text)

    def status(self) -> Status:
        readings = self.monitor and self.monitor.readings
        return self._progress.status(readings.time_s if readings else None, has_ended=self._has_ended)

    def alarms(self, status: Status) -> list[Alarm]:
        return recorder_alarms(status, self.failure) + super().alarms(status)

    def _work(self) -> None:
        while (item := self._waiting.get()) and not self.failure:
            node, run = item
            if self._signal is None:
                if node != self._node:
                    continue
                self._begin()
            self._catch_up(node, run.first_number)
            before = self.monitor and self.monitor.readings
            self._take(node, run)
            if self.monitor and self.monitor.readings is not before:
                self._announce()
        if self._signal and not self.failure:
            for node in self._nodes:
                self._catch_up(node, None)
            self._signal.finish()
        self._has_ended = not self.failure

    def _catch_up(self, node: int, before_number: int | None) -> None:
        """A resumed recorder does not fetch again what the file holds."""
        length = self._subject.lengths.get(node, 0)
        end_number = length if before_number is None else min(length, before_number)
        if self._next_numbers[node] < end_number:
            with Recording(self._subject.path) as recording:
                for run in recording.runs(node, self._next_numbers[node], end_number):
                    self._take(node, run)

    def _begin(self) -> None:
        from .signal import NodeSignal

        stream, subject = self._progress.streams[self._node], self._subject
        own = [entry for entry in subject.calibrations if entry.node_id in (b"", stream.node_id)]
        self._signal = NodeSignal(self._particulars, self._index, own, subject.path, stream.sample_rate_hz)
        self.simulated, self.monitor = stream.simulated, self._signal.monitor
        for pickup_node in self._nodes - {self._node}:
            self._catch_up(pickup_node, None)

    def _take(self, node: int, run: Run) -> None:
        assert self._signal
        if run.first_number < self._next_numbers[node]:
            return  # it was read from the file
        if node not in self._timebases:
            seconds = self._progress.seconds
            start_s = seconds.get(1, 0.0) - seconds.get(node, 0.0)
            self._timebases[node] = Timebase(start_s, run.settings.sample_rate_hz, 0.0)
        self._signal.feed(node, run, self._timebases[node])
        self._next_numbers[node] = run.first_number + run.sample_count
        self.notices = self._signal.notices
