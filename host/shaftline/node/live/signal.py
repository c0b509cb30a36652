"""Calibrates a node's frames as they come, by the steps that `analyze` takes on the recording."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from shaftline_wire.messages import MODE_MEASURE

from ...base.errors import InputError
from ...base.progress import OnProgress
from ...recording.clock import Timebase
from ...recording.notes import Calibration
from ...recording.reader import Run
from ...ship.particulars import Particulars
from ...signals.block import EMPTY_BLOCK, Block, SpeedJoiner
from ...signals.bridge_scale import bridge_as_strain
from ...signals.gauges.calibration import channel_keys, knm_per_mpa, microstrain_per_mv_per_v, mpa_per_microstrain
from ...signals.recorded.calibrations import apply_calibrations
from ...signals.recorded.signal import PickupReader, bridge_block
from ...trial import Monitor

_COUNTED_EVERY_S = 0.45  # runs come ten times a second, which is more often than counting is worth
_LONGEST_WAIT_S = 600.0  # for a zero span to end, or for a pickup on another node


class _HeldSignal:
    """The samples that came before the zero was known."""

    has_speed, length, unused_samples = True, 0, 0

    def __init__(self, sample_rate_hz: float) -> None:
        self.sample_rate_hz = sample_rate_hz
        self.warnings: list[str] = []
        self.held: list[Block] = []

    def unused_between(self, first_number: int, end_number: int) -> int:  # noqa: ARG002
        return 0

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:  # noqa: ARG002
        return iter(self.held)


class NodeSignal:
    def __init__(
        self, particulars: Particulars, index: int, calibrations: Sequence[Calibration], path: Path, rate_hz: int
    ) -> None:
        self._particulars, self._index, self._path = particulars, index, path
        channel = particulars.ship.channel[self._index]
        self._node, self._pickup_node = channel.node, particulars.ship.pickup.node or channel.node
        self._input = particulars.ship.channels_of(channel.node).index(channel)
        self._zero, self._factor = 0.0, 1.0
        self._zero_due_s: float | None = None  # None once it is taken
        is_stress = channel.measures == "torque"
        try:
            if is_stress:
                own = [entry for entry in calibrations if entry.channel == channel.name]
                apply_calibrations(particulars, self._index, own, particulars.ship)
                knm_per_mpa(particulars)
                self._factor = microstrain_per_mv_per_v(particulars, self._index) * mpa_per_microstrain(particulars)
                is_measured = particulars.is_measured(channel_keys(self._index).zero_mv_per_v)
                self._zero_due_s = channel.zero_span_s[1] if channel.zero_span_s and not is_measured else 0.0
        except InputError as error:
            is_stress = False
            particulars.warn(f"The bridge's output is shown in place of torque: {error}")
        self.monitor = Monitor(particulars, rate_hz, has_speed=True, is_stress=is_stress)
        self.monitor.has_speed = self._has_edges = False
        self._signal = _HeldSignal(rate_hz)
        self._joiner = SpeedJoiner()
        self._pickup: PickupReader | None = None
        self._speed_rpm, self._settled_s = 0.0, -math.inf
        self._counted_s = -math.inf
        self._take_zero(0.0)

    @property
    def notices(self) -> list[str]:
        waiting = (
            [f"Torque has no zero until {self._zero_due_s:g} s, when zero_span_s ends."] if self._zero_due_s else []
        )
        return [*waiting, *self._particulars.warnings]

    def feed(self, node: int, run: Run, timebase: Timebase) -> None:
        if node == self._pickup_node:
            ship = self._particulars.ship
            self._pickup = self._pickup or PickupReader(timebase, ship.pickup.magnets or 1, bool(ship.pickup.inverted))
            times_s, speeds_rpm, self._settled_s = self._pickup.feed(run)
            self._joiner.add_speeds(times_s, speeds_rpm)
            self._speed_rpm = float(speeds_rpm[-1]) if len(speeds_rpm) else self._speed_rpm
            self._has_edges |= bool(len(run.edge_codes))
            self.monitor.has_speed |= self._pickup.tracker.pass_count > 1  # until then it is not known, and not zero
        if node != self._node:
            return
        block = bridge_block(run, self._input, timebase) if run.mode == MODE_MEASURE else EMPTY_BLOCK
        if not len(block):
            return
        self._joiner.add_samples(block)
        self.monitor.show(self._calibrated(block).with_speed(np.full(len(block), self._speed_rpm)))
        now_s = block.time_at(-1)
        if now_s - self._counted_s >= _COUNTED_EVERY_S:
            self._counted_s = now_s
            self._count(self._joiner.release(max(self._settled_s, now_s - _LONGEST_WAIT_S)))

    def finish(self) -> None:
        self.monitor.has_speed = self._has_edges
        self._count(self._joiner.release(math.inf))
        self._take_zero(math.inf)
        self.monitor.finish()

    def _calibrated(self, block: Block) -> Block:
        return block.with_values((block.values - self._zero) * self._factor)

    def _count(self, block: Block) -> None:
        if self._zero_due_s is None:
            self.monitor.count(self._calibrated(block))
        elif len(block):
            self._signal.held.append(block)
            self._take_zero(float(block.time_s[-1]))

    def _take_zero(self, now_s: float) -> None:
        if self._zero_due_s is None or now_s < min(self._zero_due_s, _LONGEST_WAIT_S):
            return
        try:
            self._zero = bridge_as_strain(self._signal, self._particulars, self._index, self._path).zero
        except InputError:
            self._particulars.warn("zero_span_s was not reached in time, so the torque shown here has no zero.")
        self._zero_due_s = None
        while self._signal.held:
            self._count(self._signal.held.pop(0))
