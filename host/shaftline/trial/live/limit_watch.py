"""Holds the vibratory stress of every working cycle against the limits at its speed."""

import math

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...ship.particulars import Particulars
from ...signals.block import EMPTY_BLOCK, Block
from ...torsion import VibrationLimits, vibration_limits

_SLOWEST_CYCLE_HZ = 0.25
_SPEEDS = 121
_FASTEST = 1.2  # of MCR speed


class LimitWatch:
    def __init__(self, particulars: Particulars, sample_rate_hz: float, *, judges: bool) -> None:
        self._particulars = particulars
        self._rate_hz = sample_rate_hz
        self._cycles_per_turn = 0.5 if particulars.ship.engine.strokes == 4 else 1.0
        self._open = EMPTY_BLOCK
        self.barred_s = self.forbidden_s = -math.inf  # when each was last the case
        self.speeds_rpm: Floats = np.linspace(0, _FASTEST * (particulars.ship.engine.mcr_speed_rpm or 0), _SPEEDS)
        self.peaks_mpa: Floats = np.full(_SPEEDS, np.nan)
        self.curves: VibrationLimits | None = None
        self.notices: list[str] = []
        try:
            self.curves = vibration_limits(particulars, self.speeds_rpm) if judges else None
        except InputError as error:
            self.notices.append(f"No limits are watched: {error}")

    def at(self, speed_rpm: float) -> tuple[float | None, float | None]:
        """The continuous and the transient limit."""
        if self.curves is None:
            return None, None
        limits = vibration_limits(self._particulars, np.array([speed_rpm]))
        continuous_mpa, transient_mpa = float(limits.continuous_mpa[0]), float(limits.transient_mpa[0])
        return None if math.isnan(continuous_mpa) else continuous_mpa, None if math.isnan(
            transient_mpa
        ) else transient_mpa

    def feed(self, block: Block, recent: Block) -> Block:
        """`recent` ends with `block`. Return its last working cycle."""
        cycle_s = 1 / float(self._cycle_hz(block.speed_rpm[-1:])[0])
        last = recent[int(np.searchsorted(recent.time_s, recent.time_s[-1] - cycle_s, side="right")) :]
        if self.curves:
            samples = Block.join([self._open, block])
            cycles = np.floor(np.cumsum(self._cycle_hz(samples.speed_rpm)) / self._rate_hz)
            starts = np.flatnonzero(np.diff(cycles, prepend=-1))
            self._open = samples[int(starts[-1]) :]
            ranges_mpa = np.maximum.reduceat(samples.values, starts) - np.minimum.reduceat(samples.values, starts)
            middles = (starts[:-1] + starts[1:]) // 2
            self._judge(
                np.append(samples.time_s[middles], last.time_s[-1]),
                np.abs(np.append(samples.speed_rpm[middles], last.speed_rpm[-1])),
                np.append(ranges_mpa[:-1], np.ptp(last.values)) / 2,
            )
        return last

    def _cycle_hz(self, speed_rpm: Floats) -> Floats:
        return np.maximum(np.abs(speed_rpm) * (self._cycles_per_turn / 60), _SLOWEST_CYCLE_HZ)

    def _judge(self, time_s: Floats, speed_rpm: Floats, amplitude_mpa: Floats) -> None:
        places = np.minimum(np.rint(speed_rpm / self.speeds_rpm[1]), _SPEEDS - 1).astype(np.int64)
        np.fmax.at(self.peaks_mpa, places, amplitude_mpa)
        # An overspeed has no limit of its own, and must not silence the alarm.
        limits = vibration_limits(self._particulars, np.minimum(speed_rpm, self.speeds_rpm[-1] * 1.04 / _FASTEST))
        highest_mpa = np.fmax(limits.continuous_mpa, limits.transient_mpa)
        self.barred_s = float(np.max(time_s[amplitude_mpa > limits.continuous_mpa], initial=self.barred_s))
        self.forbidden_s = float(np.max(time_s[amplitude_mpa > highest_mpa], initial=self.forbidden_s))
