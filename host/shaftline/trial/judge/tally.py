"""Holds every working cycle against the vibration limits at its speed, in bounded memory."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from ...torsion import LimitRule
from ..manoeuvres.log import TURNING
from ..plausibility import FASTEST_PLAUSIBLE
from .episodes import Episodes, Held, worse
from .ringing import RingingFinder
from .swings import Swings

_STEADY = 0.005  # of the speed, from one cycle to the next
_LEAST_SHOCK = 0.05  # of the stress at MCR
_SPEED_STEP, _SPEED_BINS = 0.01, 440  # from where the shaft counts as turning, to the fastest that is plausible


@dataclass(frozen=True)
class CycleLimits:
    continuous_mpa: Floats  # beyond the rule's last speed, that of its last
    transient_mpa: Floats  # NaN where no range may be barred
    is_beyond: Flags

    @property
    def highest_mpa(self) -> Floats:
        return np.fmax(self.continuous_mpa, self.transient_mpa)


def limits_at(rule: LimitRule, speeds_rpm: Floats) -> CycleLimits:
    limits = rule.at(np.append(speeds_rpm, rule.top_rpm))
    is_beyond = np.isnan(limits.continuous_mpa[:-1])
    continuous_mpa = np.where(is_beyond, limits.continuous_mpa[-1], limits.continuous_mpa[:-1])
    return CycleLimits(continuous_mpa, limits.transient_mpa[:-1], is_beyond)


@dataclass(frozen=True)
class OverallCurve:
    direction: str
    speed_rpm: Floats  # without its sign
    peak_mpa: Floats


class VibrationTally:
    def __init__(self, rule: LimitRule | None, sample_rate_hz: float, mcr_rpm: float, mcr_mpa: float) -> None:
        self.rule, self.sample_rate_hz = rule, sample_rate_hz
        self.ringing = RingingFinder(sample_rate_hz, _LEAST_SHOCK * mcr_mpa)
        self.episodes = Episodes()
        # The worst cycles: by the transient limit; and by the continuous one, where none is higher or it was kept.
        self.passing: Held | None = None
        self.unbarrable: Held | None = None
        self.steady: Held | None = None
        self.unsteady: Held | None = None
        self.beyond_s = self.turning_s = self.fastest_rpm = 0.0
        self._slowest_rpm, self._possible_rpm = TURNING * mcr_rpm, FASTEST_PLAUSIBLE * mcr_rpm
        self._peaks: Floats = np.zeros((2, 2 * _SPEED_BINS))  # amplitudes, and the speeds at which they came
        self._last_rpm = math.nan

    def add(self, new: Swings, *, is_last: bool = False) -> None:
        is_sound = new.shows_vibration & (np.abs(new.speed_rpm) <= self._possible_rpm)
        swings, rings = self.ringing.feed(new[is_sound], is_last=is_last)
        if not len(swings):
            return
        speeds_rpm, amplitudes_mpa, means_rpm = swings.speed_rpm, swings.amplitude_mpa, swings.mean_rpm
        turns = np.abs(speeds_rpm) > self._slowest_rpm
        self._chart(speeds_rpm[turns], amplitudes_mpa[turns])
        self.turning_s += float(swings.duration_s[turns].sum())
        self.fastest_rpm = max(self.fastest_rpm, float(np.abs(speeds_rpm).max()))
        if self.rule is None:
            return
        limits = limits_at(self.rule, speeds_rpm)
        columns = swings.time_s, speeds_rpm, amplitudes_mpa

        def worst(among: Flags, limits_mpa: Floats) -> Held | None:
            at = int(np.argmax(np.where(among, amplitudes_mpa / limits_mpa, -1)))
            return Held(*(float(column[at]) for column in (*columns, limits_mpa))) if among[at] else None

        may_pass, is_over = ~np.isnan(limits.transient_mpa), amplitudes_mpa > limits.continuous_mpa
        is_steady = np.abs(np.diff(means_rpm, prepend=self._last_rpm)) <= _STEADY * np.abs(means_rpm)
        self._last_rpm = float(means_rpm[-1])
        self.passing = worse(self.passing, worst(may_pass, limits.transient_mpa))
        self.unbarrable = worse(self.unbarrable, worst(~may_pass, limits.continuous_mpa))
        self.steady = worse(self.steady, worst(turns & ~is_over & is_steady, limits.continuous_mpa))
        self.unsteady = worse(self.unsteady, worst(turns & ~is_over, limits.continuous_mpa))
        self.beyond_s += float(swings.duration_s[limits.is_beyond].sum())
        followed = np.flatnonzero(turns)
        if not (self.episodes.is_open or is_over.any()):
            followed = followed[-1:]
        rows = np.column_stack((*columns, limits.continuous_mpa, swings.start_s, swings.duration_s, means_rpm, rings))
        for *cycle, start_s, duration_s, mean_rpm, is_ringing in rows[followed].tolist():
            self.episodes.add(Held(*cycle), start_s, duration_s, mean_rpm, rings=bool(is_ringing))

    def curves(self) -> list[OverallCurve]:
        """The largest amplitude in each step of 1 % in speed."""
        found = []
        for direction, (peaks_mpa, speeds_rpm) in zip(("ahead", "astern"), np.split(self._peaks, 2, 1), strict=True):
            if (is_met := speeds_rpm > 0).any():
                found.append(OverallCurve(direction, speeds_rpm[is_met], peaks_mpa[is_met]))
        return found

    def _chart(self, speeds_rpm: Floats, amplitudes_mpa: Floats) -> None:
        steps = np.minimum(np.log(np.abs(speeds_rpm) / self._slowest_rpm) / _SPEED_STEP, _SPEED_BINS - 1)
        bins = steps.astype(np.int64) + _SPEED_BINS * (speeds_rpm < 0)
        np.maximum.at(self._peaks[0], bins, amplitudes_mpa)
        is_peak = amplitudes_mpa == self._peaks[0, bins]
        self._peaks[1, bins[is_peak]] = np.abs(speeds_rpm[is_peak])
