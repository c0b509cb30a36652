"""How a recorder is getting on, as a snapshot that can be sent to another process, and what a display makes of it."""

import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...recording.notes import Mark
from ...recording.schema import Stream
from ...ship.model import Ship
from ...trial import Alarm, Status
from ..link.reserves import Reserves, in_words

if TYPE_CHECKING:
    from ..link.recorder import Recorder

STALE_AFTER_S = 1.5
_FRESH_S = 0.35
LOW_BATTERY_S = 1800.0
SHORT_RIDE_OUT_S = 30.0


def shown_channels(ship: Ship) -> list[int]:
    """All of them, torque first."""
    return sorted(range(len(ship.channel)), key=lambda index: ship.channel[index].measures != "torque")


def shown_nodes(ship: Ship) -> set[int]:
    return {channel.node for channel in ship.channel} | {ship.pickup.node or 1}


@dataclass(frozen=True)
class Progress:
    seconds: dict[int, float] = field(default_factory=dict)  # each node's own time, once it has answered
    streams: dict[int, Stream] = field(default_factory=dict)
    recorded_s: float = 0.0
    marks: list[Mark] = field(default_factory=list)
    silent_nodes: list[str] = field(default_factory=list)
    battery_v: float | None = None
    signal_dbm: int | None = None
    reserves: dict[str, Reserves] = field(default_factory=dict)  # by each node's name
    has_late_frames: bool = False
    taken_s: float = field(default_factory=time.monotonic)

    @staticmethod
    def of(recorder: "Recorder", ship: Ship) -> "Progress":
        """Safe from any thread. Of several nodes, it has the weakest cell and signal."""
        seconds = {node: at_s for node in {1, *shown_nodes(ship)} if (at_s := recorder.seconds_now(node)) is not None}
        healths = [health for node in seconds if (health := recorder.health(node))]
        return Progress(
            seconds=seconds,
            streams={node: recorder.stream(node) for node in seconds},
            recorded_s=recorder.recorded_s,
            marks=recorder.saved_marks,
            silent_nodes=recorder.silent_nodes,
            battery_v=min((health.battery_mv / 1000 for health in healths if health.battery_mv), default=None),
            signal_dbm=min((health.signal_dbm for health in healths if health.signal_dbm), default=None),
            reserves=recorder.reserves(),
            has_late_frames=recorder.has_late_frames,
        )

    def still_serves(self, nodes: set[int]) -> bool:
        """Whether it is fresh enough to go with the runs of these nodes."""
        return time.monotonic() - self.taken_s < _FRESH_S and nodes <= self.streams.keys()

    def now_s(self, node: int) -> float | None:
        """By that node's clock."""
        return self.seconds[node] + time.monotonic() - self.taken_s if node in self.seconds else None

    def status(self, newest_s: float | None, *, has_ended: bool) -> Status:
        """`newest_s` is the time of the newest sample on show. A recorder that stops reporting goes stale too."""
        now_s = self.now_s(1)
        age_s = None if now_s is None or newest_s is None else max(0.0, now_s - newest_s)
        state = "waiting" if age_s is None else "stale" if age_s > STALE_AFTER_S else "live"
        if state == "stale" and now_s is not None and now_s - self.recorded_s <= STALE_AFTER_S:
            state = "behind"  # the samples come, and only their view is late
        return Status(
            state="ended" if has_ended else state,
            time_s=(newest_s if state == "live" or has_ended else now_s) or 0.0,
            marks=self.marks,
            age_s=age_s,
            silent_nodes=self.silent_nodes,
            battery_v=self.battery_v,
            signal_dbm=self.signal_dbm,
            **self._reserves(),
        )

    def _reserves(self) -> dict[str, Any]:
        """Of several nodes, the worst of each."""
        if not (nodes := self.reserves.values()):
            return {}
        ride_out_s, waiting_s = min(node.ride_out_s for node in nodes), max(node.waiting_s for node in nodes)
        left_s = min((node.battery_left_s for node in nodes if node.battery_left_s is not None), default=None)
        troubles = [
            f"{name}: {trouble}" if len(nodes) > 1 else trouble
            for name, node in self.reserves.items()
            for trouble in node.troubles.values()
        ]
        late = "The damage shown leaves out samples that came late. They are in the recording"
        return {
            "ride_out_s": ride_out_s,
            "waiting_s": waiting_s,
            "battery_left_s": left_s,
            "ride_out_text": in_words(ride_out_s),
            "waiting_text": f"{in_words(waiting_s)} waiting" if waiting_s else "nothing waiting",
            "battery_left_text": "" if left_s is None else f"about {in_words(left_s)}",
            "node_troubles": troubles + [late] * self.has_late_frames,
        }


def recorder_alarms(status: Status, failure: object) -> list[Alarm]:
    alarms = [Alarm("alarm", f"{name} is silent") for name in status.silent_nodes]
    if status.state == "stale":
        alarms.insert(0, Alarm("alarm", f"No data for {status.age_s:.0f} s"))
    if status.state == "behind" and not failure:
        alarms.append(Alarm("warning", f"This view is {status.age_s:.0f} s behind, but the recording is not"))
    if failure:
        alarms.insert(0, Alarm("alarm", f"The live view has failed, but the recording goes on ({failure})"))
    if status.silent_nodes and status.ride_out_s is not None and status.ride_out_s < SHORT_RIDE_OUT_S:
        full = f"full in {status.ride_out_text}" if status.ride_out_s >= 1 else "full, and samples are being lost"
        alarms.append(Alarm("alarm", f"The node is {full}"))
    if status.battery_left_s is not None and status.battery_left_s < LOW_BATTERY_S:
        alarms.append(Alarm("warning", "The battery is low"))
    return alarms + [Alarm("warning", trouble) for trouble in status.node_troubles]
