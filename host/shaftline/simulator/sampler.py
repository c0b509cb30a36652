"""Gives the firmware what the board's drivers would, from a simulated shaft."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from shaftline_node import budget
from shaftline_wire import messages
from shaftline_wire.messages import Data, Settings

from ..base.arrays import RAD_S_PER_RPM, Floats
from ..recording.converter import NOISE_V_RMS
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .converter import DecimationFilter, packed_codes
from .dynamics import STEPS_PER_SECOND
from .sensors import Bridge, HallPair
from .vessel import Motion

_HALL_DELAY_S = 13e-6
_KN_PER_M_S = 3600 / 1852


@dataclass(frozen=True)
class Truth:
    """What the shaft and the ship really did, at the instants that the samples stand for."""

    time_s: Floats
    torque_knm: Floats
    speed_rpm: Floats
    ship_speed_kn: Floats


class SimulatedSampler:
    converter_id = 0x2400

    def __init__(
        self,
        particulars: Particulars,
        node: int,
        motion: Iterator[Motion],
        duration_s: float | None,
        seed: int,
        on_truth: Callable[[Truth], None] | None = None,
    ) -> None:
        channels = particulars.bridges_of(node)
        rate_hz = int(particulars.value(KEYS.simulator.sample_rate_hz))
        self._gain = int(particulars.value(KEYS.simulator.gain))
        gain_codes = messages.gain_codes(self._gain, len(channels))
        flags = messages.SETTING_SIMULATED | messages.node_flags(node)
        self.settings = Settings(rate_hz, len(channels), gain_codes, budget.DIVIDER_PPM, flags)
        self._motion = motion
        self._on_truth = on_truth
        self._random = np.random.default_rng([seed, node])
        self._bridges = [(Bridge(particulars, index), DecimationFilter(rate_hz)) for index in channels]
        self._truth_filters = [DecimationFilter(rate_hz) for _ in range(3)]
        self._pickup = HallPair(particulars, self._random)
        self._end = max(1, round(duration_s * rate_hz)) if duration_s else math.inf
        self._outputs_v_per_v: Floats = np.empty((0, len(channels)))  # from `framed_samples` on
        self._edges: deque[tuple[float, int, int]] = deque()
        self.framed_samples = 0
        self.ship_speeds_kn: deque[tuple[float, float]] = deque(maxlen=64)  # each with its time
        self._mode = messages.MODE_MEASURE
        self.now_s = 0.0
        self._simulate_to(1)  # a bad ship file shows now, and the compiler's pause comes before the clock starts

    @property
    def finished(self) -> bool:
        return self.framed_samples >= self._end

    @property
    def pickup_levels(self) -> int:
        return self._edges[0][1] if self._edges else self._pickup.levels

    def clock_sample(self) -> int:
        return int(self.now_s * self.settings.sample_rate_hz)

    def set_mode(self, mode: int) -> None:
        self._mode = mode

    def fill(self, data: Data, max_samples: int) -> bool:
        first = self.framed_samples
        if self.finished or self.clock_sample() < min(first + max_samples, self._end):
            return False
        self._simulate_to(first + max_samples)
        end = int(min(first + max_samples, self._end))
        if len(self._edges) > messages.MAX_EDGES:
            end = max(first + 1, min(end, int(self._edges[messages.MAX_EDGES][0])))
        if end == first:
            return False
        while self._edges and self._edges[0][0] < end and data.edge_count < messages.MAX_EDGES:
            sample, before, after = self._edges.popleft()
            data.add_edge(max(0, int((sample - first) * messages.EDGE_TICKS_PER_SAMPLE)), before, after)

        # The supply wanders, so a calibration that took it for 2.5 V would show.
        excitation_v = 2.48 + 0.005 * math.sin(first / self.settings.sample_rate_hz / 40)
        input_v = self._input_v(self._outputs_v_per_v[: end - first], excitation_v)
        noise_v = NOISE_V_RMS[self.settings.sample_rate_hz] * self._random.standard_normal(input_v.shape)
        packed = packed_codes(input_v + noise_v, self._gain)
        data.samples[: len(packed)] = packed
        data.first_sample, data.sample_count, data.mode = first, end - first, self._mode
        data.excitation_code = round(excitation_v * budget.DIVIDER_PPM * 1e-6 / 1.2 * 2**23)
        self._outputs_v_per_v, self.framed_samples = self._outputs_v_per_v[end - first :], end
        return True

    def _input_v(self, outputs_v_per_v: Floats, excitation_v: float) -> Floats:
        if self._mode == messages.MODE_MEASURE:
            return outputs_v_per_v * excitation_v
        if self._mode == messages.MODE_SHUNT:
            arms_ohm = np.array([bridge.resistance_ohm for bridge, _ in self._bridges])
            shunted_ohm = 1 / (1 / arms_ohm + 1 / budget.SHUNT_OHM)
            shunted_v: Floats = (outputs_v_per_v + arms_ohm / (arms_ohm + shunted_ohm) - 0.5) * excitation_v
            return shunted_v
        sign = {messages.MODE_TEST_POSITIVE: 1, messages.MODE_TEST_NEGATIVE: -1}.get(self._mode, 0)
        return np.full(outputs_v_per_v.shape, sign * 2 / 15 * 1.2 / self._gain)

    def _simulate_to(self, sample: int) -> None:
        rate_hz = self.settings.sample_rate_hz
        while (first := self.framed_samples + len(self._outputs_v_per_v)) < min(sample, self._end):
            motion = next(self._motion, None)
            if motion is None:
                self._end = first
                return
            outputs = np.column_stack(
                [filter_.feed(bridge.output_v_per_v(motion))[0] for bridge, filter_ in self._bridges]
            )
            self._outputs_v_per_v = np.concatenate((self._outputs_v_per_v, outputs))
            for step, before, after in self._pickup.edges(motion.angle_rad):
                self._edges.append((first + (step / STEPS_PER_SECOND + _HALL_DELAY_S) * rate_hz, before, after))
            self.ship_speeds_kn.append((first / rate_hz, float(motion.ship_speed_m_s[0]) * _KN_PER_M_S))
            if self._on_truth:
                count = int(min(len(outputs), self._end - first))
                signals = (
                    motion.torque_nm / 1e3,
                    motion.speed_rad_s / RAD_S_PER_RPM,
                    motion.ship_speed_m_s * _KN_PER_M_S,
                )
                truths = [f.feed(signal)[1][:count] for f, signal in zip(self._truth_filters, signals, strict=True)]
                self._on_truth(Truth(np.arange(first, first + count) / rate_hz, *truths))
