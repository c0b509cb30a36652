"""Raises an alarm as soon as a cycle is over a limit, by the judge's own cycles and limits."""

import math

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...torsion import LimitRule, VibrationLimits, limit_rule
from ..judge.swings import SwingCutter
from ..judge.tally import limits_at

_SPEEDS = 121
_FASTEST = 1.2  # of MCR speed


class LimitWatch:
    """It cannot wait for the speed to settle or for the screening, so the judge has the last word."""

    def __init__(self, particulars: Particulars, sample_rate_hz: float, *, judges: bool) -> None:
        self._cutter = SwingCutter(sample_rate_hz, particulars.ship.engine.strokes)
        self._rule: LimitRule | None = None
        self.barred_s = self.forbidden_s = -math.inf  # when each was last the case
        self.speeds_rpm: Floats = np.linspace(0, _FASTEST * (particulars.ship.engine.mcr_speed_rpm or 0), _SPEEDS)
        self.peaks_mpa: Floats = np.full(_SPEEDS, np.nan)
        self.notices: list[str] = []
        try:
            self._rule = limit_rule(particulars) if judges else None
        except InputError as error:
            self.notices.append(f"No limits are watched: {error}")
        self.curves: VibrationLimits | None = self._rule.at(self.speeds_rpm) if self._rule else None

    def at(self, speed_rpm: float) -> tuple[float | None, float | None]:
        """The continuous and the transient limit."""
        if self._rule is None:
            return None, None
        limits = self._rule.at(np.array([speed_rpm]))
        continuous_mpa, transient_mpa = float(limits.continuous_mpa[0]), float(limits.transient_mpa[0])
        return None if math.isnan(continuous_mpa) else continuous_mpa, None if math.isnan(
            transient_mpa
        ) else transient_mpa

    def feed(self, block: Block) -> None:
        """Samples whose speed is known."""
        if self._rule:
            swings = self._cutter.feed(block) + self._cutter.open_swing()
            swings = swings[swings.shows_vibration]
            time_s, speeds_rpm, amplitudes_mpa = swings.time_s, np.abs(swings.speed_rpm), swings.amplitude_mpa
            places = np.minimum(np.rint(speeds_rpm / self.speeds_rpm[1]), _SPEEDS - 1).astype(np.int64)
            np.fmax.at(self.peaks_mpa, places, amplitudes_mpa)
            limits = limits_at(self._rule, speeds_rpm)
            self.barred_s = float(np.max(time_s[amplitudes_mpa > limits.continuous_mpa], initial=self.barred_s))
            self.forbidden_s = float(np.max(time_s[amplitudes_mpa > limits.highest_mpa], initial=self.forbidden_s))

    def last_cycle(self, recent: Block) -> Block:
        since_s = recent.time_s[-1] - self._cutter.cycle_s(float(recent.speed_rpm[-1]))
        return recent[int(np.searchsorted(recent.time_s, since_s, side="right")) :]
