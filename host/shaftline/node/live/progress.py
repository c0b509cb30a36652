"""How a recorder is getting on, as a snapshot that can be sent to another process, and what a display makes of it."""

import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...recording.notes import Mark
from ...recording.schema import Stream
from ...ship.model import Ship
from ...trial import Alarm, Status

if TYPE_CHECKING:
    from ..link.recorder import Recorder

STALE_AFTER_S = 1.5
LOW_BATTERY_V = 3.5


def shown_channel(ship: Ship) -> int:
    return next((index for index, channel in enumerate(ship.channel) if channel.measures == "torque"), 0)


def shown_nodes(ship: Ship) -> set[int]:
    """That of the bridge which is shown, and that of the pickup."""
    node = ship.channel[shown_channel(ship)].node
    return {node, ship.pickup.node or node}


@dataclass(frozen=True)
class Progress:
    seconds: dict[int, float] = field(default_factory=dict)  # each node's own time, once it has answered
    streams: dict[int, Stream] = field(default_factory=dict)
    recorded_s: float = 0.0
    marks: list[Mark] = field(default_factory=list)
    silent_nodes: list[str] = field(default_factory=list)
    battery_v: float | None = None
    signal_dbm: int | None = None
    taken_s: float = field(default_factory=time.monotonic)

    @staticmethod
    def of(recorder: "Recorder", ship: Ship) -> "Progress":
        """Safe from any thread."""
        seconds = {node: at_s for node in {1, *shown_nodes(ship)} if (at_s := recorder.seconds_now(node)) is not None}
        health = recorder.health(ship.channel[shown_channel(ship)].node)
        return Progress(
            seconds=seconds,
            streams={node: recorder.stream(node) for node in seconds},
            recorded_s=recorder.recorded_s,
            marks=recorder.saved_marks,
            silent_nodes=recorder.silent_nodes,
            battery_v=health.battery_mv / 1000 if health and health.battery_mv else None,
            signal_dbm=health.signal_dbm or None if health else None,
        )

    def status(self, newest_s: float | None, *, has_ended: bool) -> Status:
        """`newest_s` is the time of the newest sample on show. A recorder that stops reporting goes stale too."""
        now_s = self.seconds[1] + time.monotonic() - self.taken_s if 1 in self.seconds else None
        age_s = None if now_s is None or newest_s is None else max(0.0, now_s - newest_s)
        state = "waiting" if age_s is None else "stale" if age_s > STALE_AFTER_S else "live"
        return Status(
            state="ended" if has_ended else state,
            time_s=(newest_s if state == "live" or has_ended else now_s) or 0.0,
            marks=self.marks,
            age_s=age_s,
            silent_nodes=self.silent_nodes,
            battery_v=self.battery_v,
            signal_dbm=self.signal_dbm,
        )


def recorder_alarms(status: Status, failure: object) -> list[Alarm]:
    alarms = [Alarm("alarm", f"{name} is silent") for name in status.silent_nodes]
    if status.state == "stale":
        alarms.insert(0, Alarm("alarm", f"No data for {status.age_s:.0f} s"))
    if failure:
        alarms.insert(0, Alarm("alarm", f"The live view has failed, but the recording goes on ({failure})"))
    if status.battery_v and status.battery_v < LOW_BATTERY_V:
        alarms.append(Alarm("warning", "The battery is low"))
    return alarms
