"""What the page and the terminal watch: a monitor, and the thread that feeds it."""

import threading
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from ...base.errors import InputError
from ...recording.notes import Mark
from .alarm import Alarm

if TYPE_CHECKING:
    from .monitor import Monitor


@dataclass(frozen=True)
class Status:
    state: str  # "waiting", "live", "stale", "behind", "replay", "paused", "seeking" or "ended"
    time_s: float = 0.0  # the right edge of the traces
    marks: list[Mark] = field(default_factory=list)
    age_s: float | None = None  # of the newest sample from a node
    silent_nodes: list[str] = field(default_factory=list)
    battery_v: float | None = None
    signal_dbm: int | None = None
    ride_out_s: float | None = None  # the blackout that the node can still bear
    waiting_s: float | None = None  # on the node
    battery_left_s: float | None = None
    ride_out_text: str = ""
    waiting_text: str = ""
    battery_left_text: str = ""
    node_troubles: list[str] = field(default_factory=list)
    duration_s: float | None = None  # of a replay
    pace: float | None = None


@dataclass(frozen=True)
class Bridge:
    name: str
    monitor: "Monitor | None"  # None until its node has answered
    shaft: str | None = None  # where the ship has several
    is_stale: bool = False  # while others may not be


class Feed:
    """A failure here is shown, and goes no further: the recording must not depend on its view."""

    def __init__(self, ship: str, source: str) -> None:
        self.ship, self.source = ship, source
        self.simulated = False
        self.monitor: Monitor | None = None
        self.notices: list[str] = []
        self.failure: Exception | None = None
        self.version = 0
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._guarded, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.join()

    def status(self) -> Status:
        raise NotImplementedError

    def add_mark(self, text: str) -> None:
        raise NotImplementedError

    def control(self, paused: bool | None, pace: float | None, seek_s: float | None) -> None:  # noqa: ARG002
        raise InputError("Only a replay can be paused or moved.")

    def bridges(self) -> list[Bridge]:
        """The first is that of `monitor`."""
        return [Bridge("", self.monitor)]

    def bridge_alarms(self) -> list[Alarm]:
        bridges = self.bridges()
        return [
            Alarm(alarm.level, f"{bridge.name}: {alarm.text}") if len(bridges) > 1 else alarm
            for bridge in bridges
            for alarm in (bridge.monitor.alarms() if bridge.monitor else [])
        ]

    def alarms(self, status: Status) -> list[Alarm]:  # noqa: ARG002
        return self.bridge_alarms()

    def wait_for_news(self, seen_version: int, timeout_s: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.version != seen_version, timeout_s)

    def _announce(self) -> None:
        with self._changed:
            self.version += 1
            self._changed.notify_all()

    def _work(self) -> None:
        raise NotImplementedError

    def _guarded(self) -> None:
        try:
            self._work()
        except Exception as error:
            self.failure = error
        self._announce()
