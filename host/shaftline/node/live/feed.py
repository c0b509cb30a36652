"""Watches a recorder. Its thread hands over frames and never waits for this one."""

import queue
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import InputError
from ...recording.clock import Timebase
from ...recording.notes import Calibration
from ...recording.reader import Recording, Run
from ...ship.file import ShipFile
from ...ship.particulars import Particulars
from ...trial import Alarm, Feed, Status
from ..link.recorder import Recorder

if TYPE_CHECKING:
    from .signal import NodeSignal

STALE_AFTER_S = 1.5
LOW_BATTERY_V = 3.5
_MOST_WAITING_FRAMES = 20_000


class NodeFeed(Feed):
    recorder: Recorder  # to be set before it is entered

    def __init__(
        self,
        ship_file: ShipFile,
        path: Path,
        calibrations: Sequence[Calibration],
        earlier: Recording | None,
        *,
        calculates: bool = True,
    ) -> None:
        """`earlier` is the recording as it was before it was resumed."""
        self._particulars = Particulars(ship_file)
        super().__init__(self._particulars.name, path.name)
        self._path, self._calibrations, self._earlier = path, calibrations, earlier
        ship = ship_file.ship
        self._index = next((index for index, channel in enumerate(ship.channel) if channel.measures == "torque"), 0)
        self._node = ship.channel[self._index].node
        self._nodes = {self._node, ship.pickup.node or self._node} if calculates else set()
        self._waiting: queue.SimpleQueue[tuple[int, Run] | None] = queue.SimpleQueue()
        self._next_numbers = dict.fromkeys(self._nodes, 0)
        self._timebases: dict[int, Timebase] = {}
        self._signal: NodeSignal | None = None
        self._has_ended = False

    def __exit__(self, *_: object) -> None:
        self._waiting.put(None)
        super().__exit__()

    @property
    def on_runs(self) -> dict[int, Callable[[Run], None]]:
        return {node: partial(self._hand_over, node) for node in self._nodes}

    def add_mark(self, text: str) -> None:
        if self._has_ended:
            raise InputError("The recording has ended. Add the mark with `shaftline replay`.")
        self.recorder.add_mark(text)

    def status(self) -> Status:
        recorder, readings = self.recorder, self.monitor and self.monitor.readings
        now_s, health = recorder.seconds_now(1), recorder.health(self._node)
        newest_s = readings.time_s if readings else None
        if now_s is not None and not self._nodes:
            newest_s = recorder.recorded_s
        age_s = None if now_s is None or newest_s is None else max(0.0, now_s - newest_s)
        state = "waiting" if age_s is None else "stale" if age_s > STALE_AFTER_S else "live"
        return Status(
            state="ended" if self._has_ended else state,
            time_s=(newest_s if state == "live" or self._has_ended else now_s) or 0.0,
            marks=recorder.saved_marks,
            age_s=age_s,
            silent_nodes=recorder.silent_nodes,
            battery_v=health.battery_mv / 1000 if health and health.battery_mv else None,
            signal_dbm=health.signal_dbm or None if health else None,
        )

    def alarms(self, status: Status) -> list[Alarm]:
        alarms = [Alarm("alarm", f"{name} is silent") for name in status.silent_nodes]
        if status.state == "stale":
            alarms.insert(0, Alarm("alarm", f"No data for {status.age_s:.0f} s"))
        if self.failure:
            alarms.insert(0, Alarm("alarm", f"The live view has failed, but the recording goes on ({self.failure})"))
        if status.battery_v and status.battery_v < LOW_BATTERY_V:
            alarms.append(Alarm("warning", "The battery is low"))
        return alarms + super().alarms(status)

    def _hand_over(self, node: int, run: Run) -> None:
        if self._waiting.qsize() > _MOST_WAITING_FRAMES:
            self.failure = self.failure or RuntimeError("this computer is too slow for it")
        if not self.failure:
            self._waiting.put((node, run))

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
        if self._earlier and node in self._earlier.nodes and self._next_numbers[node] != before_number:
            for run in self._earlier.runs(node, self._next_numbers[node], before_number):
                self._take(node, run)

    def _begin(self) -> None:
        from .signal import NodeSignal

        stream = self.recorder.stream(self._node)
        own = [entry for entry in self._calibrations if entry.node_id in (b"", stream.node_id)]
        self._signal = NodeSignal(self._particulars, self._index, own, self._path, stream.sample_rate_hz)
        self.simulated, self.monitor = stream.simulated, self._signal.monitor
        for pickup_node in self._nodes - {self._node}:
            self._catch_up(pickup_node, None)

    def _take(self, node: int, run: Run) -> None:
        assert self._signal
        rate_hz = run.settings.sample_rate_hz
        if node not in self._timebases:
            start_s = (self.recorder.seconds_now(1) or 0.0) - (self.recorder.seconds_now(node) or 0.0)
            self._timebases[node] = Timebase(start_s if node > 1 else 0.0, rate_hz, 0.0)
        self._signal.feed(node, run, self._timebases[node])
        self._next_numbers[node] = run.first_number + run.sample_count
        self.notices = self._signal.notices
