"""Calculates the live view from a recorder's frames, on a thread that nobody waits for."""

import math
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
from ...trial import Alarm, Bridge, Feed, Status
from .progress import STALE_AFTER_S, Progress, recorder_alarms, shown_channels

if TYPE_CHECKING:
    from ...trial import Readings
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


class _Follower:
    """One bridge, with the node of its pickup."""

    def __init__(self, subject: Subject, index: int) -> None:
        self._subject, self._index, ship = subject, index, subject.ship_file.ship
        self.channel = channel = ship.channel[index]
        self._next_numbers = dict.fromkeys((channel.node, ship.pickup.node or channel.node), 0)
        self._timebases: dict[int, Timebase] = {}
        self.signal: NodeSignal | None = None

    @property
    def readings(self) -> "Readings | None":
        return self.signal.monitor.readings if self.signal else None

    def age_s(self, progress: Progress) -> float:
        """Of the newest sample on show, by its own node's clock."""
        node, readings = self.channel.node, self.readings
        if readings is None or (now_s := progress.now_s(node)) is None:
            return math.inf
        return now_s + self._timebases[node].start_s - readings.time_s

    def follow(self, node: int, run: Run, progress: Progress) -> None:
        if self.signal is None and node == self.channel.node:
            self._begin(progress)
        if self.signal and node in self._next_numbers:
            self._catch_up(node, run.first_number, progress)
            self._take(node, run, progress)

    def finish(self, progress: Progress) -> None:
        if self.signal:
            for node in self._next_numbers:
                self._catch_up(node, None, progress)
            self.signal.finish()

    def _catch_up(self, node: int, before_number: int | None, progress: Progress) -> None:
        """A resumed recorder does not fetch again what the file holds."""
        length = self._subject.lengths.get(node, 0)
        end_number = length if before_number is None else min(length, before_number)
        if self._next_numbers[node] < end_number:
            with Recording(self._subject.path) as recording:
                for run in recording.runs(node, self._next_numbers[node], end_number):
                    self._take(node, run, progress)

    def _begin(self, progress: Progress) -> None:
        from .signal import NodeSignal

        stream, subject = progress.streams[self.channel.node], self._subject
        own = [entry for entry in subject.calibrations if entry.node_id in (b"", stream.node_id)]
        self.signal = NodeSignal(Particulars(subject.ship_file), self._index, own, subject.path, stream.sample_rate_hz)
        for pickup_node in self._next_numbers.keys() - {self.channel.node}:
            self._catch_up(pickup_node, None, progress)

    def _take(self, node: int, run: Run, progress: Progress) -> None:
        assert self.signal
        if run.first_number < self._next_numbers[node]:
            return  # it was read from the file
        if node not in self._timebases:
            start_s = progress.seconds.get(1, 0.0) - progress.seconds.get(node, 0.0)
            self._timebases[node] = Timebase(start_s, run.settings.sample_rate_hz, 0.0)
        self.signal.feed(node, run, self._timebases[node])
        self._next_numbers[node] = run.first_number + run.sample_count


class NodeFeed(Feed):
    def __init__(self, subject: Subject, on_mark: Callable[[str], None]) -> None:
        super().__init__(Particulars(subject.ship_file).name, subject.path.name)
        self._on_mark = on_mark
        self._followers = [_Follower(subject, index) for index in shown_channels(subject.ship_file.ship)]
        self._progress = Progress()
        self._waiting: queue.SimpleQueue[tuple[int, Run] | None] = queue.SimpleQueue()
        self._has_ended = False

    def __exit__(self, *_: object) -> None:
        self._waiting.put(None)
        super().__exit__()

    def hand_over(self, progress: Progress | None, runs: Sequence[tuple[int, Run]]) -> None:
        """Each run with its node. With no `progress`, the last stands. It never waits."""
        self._progress = progress or self._progress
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
        readings = min(self._followers, key=lambda one: one.age_s(self._progress)).readings
        return self._progress.status(readings.time_s if readings else None, has_ended=self._has_ended)

    def bridges(self) -> list[Bridge]:
        return [
            Bridge(
                one.channel.name,
                one.signal.monitor if one.signal else None,
                one.channel.shaft if one.channel.measures == "torque" else None,
                is_stale=one.age_s(self._progress) > STALE_AFTER_S and not self._has_ended,
            )
            for one in self._followers
        ]

    def alarms(self, status: Status) -> list[Alarm]:
        return recorder_alarms(status, self.failure) + super().alarms(status)

    def _work(self) -> None:
        while (item := self._waiting.get()) and not self.failure:
            before = [one.readings for one in self._followers]
            for one in self._followers:
                one.follow(*item, self._progress)
            if any(one.readings is not old for one, old in zip(self._followers, before, strict=True)):
                self._take_stock()
                self._announce()
        for one in () if self.failure else self._followers:
            one.finish(self._progress)
        self._take_stock()
        self._has_ended = not self.failure

    def _take_stock(self) -> None:
        first = self._followers[0].signal
        self.monitor = first.monitor if first else None
        self.simulated = any(stream.simulated for stream in self._progress.streams.values())
        notices = (notice for one in self._followers if one.signal for notice in one.signal.notices)
        self.notices = list(dict.fromkeys(notices))
