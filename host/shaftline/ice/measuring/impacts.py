"""Finds each blade's impact in the ice torque, and groups the impacts into events."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Integers

_SEPARATION = 0.7  # of a blade's passage
_EVENT_GAP_TURNS = 2
LEAST_SPEED_SHARE = 0.15  # of MCR speed. Slower, a pickup is too late to tell a start from a blow.
KEPT = 200


@dataclass(frozen=True)
class Impact:
    time_s: float
    ice_torque_knm: float
    propeller_torque_knm: float
    speed_rpm: float


@dataclass
class Event:
    """Impacts that follow closely: one block of ice, or one stretch of milling."""

    start_s: float
    end_s: float
    impacts: int
    peak_ice_torque_knm: float
    least_speed_rpm: float  # at an impact, without its sign


def blade_peaks(ice: Floats, speed_rad_s: Floats, sample_rate_hz: float, blades: int, threshold: float) -> Integers:
    """The peaks above the threshold, at most one for each blade's passage: the rule counts its loads so."""
    from scipy.signal import find_peaks

    peaks: Integers = find_peaks(ice, height=threshold)[0]
    path_rad = np.cumsum(np.abs(speed_rad_s))[peaks] / sample_rate_hz
    reach_rad = _SEPARATION * math.tau / blades
    firsts, ends = np.searchsorted(path_rad, path_rad - reach_rad), np.searchsorted(path_rad, path_rad + reach_rad)
    kept = np.ones(len(peaks), np.bool_)
    for index in np.argsort(-ice[peaks], kind="stable").tolist():
        if kept[index]:
            kept[firsts[index] : ends[index]] = False
            kept[index] = True
    return peaks[kept]


class EventLog:
    """Takes peaks in order of time. An event must begin with a blow: other peaks are the water's or the engine's."""

    def __init__(self, mcr_speed_rpm: float) -> None:
        self._least_speed_rpm = LEAST_SPEED_SHARE * mcr_speed_rpm
        self._open: Event | None = None
        self._events: list[Event] = []
        self._impacts: list[Impact] = []
        self.event_count = 0
        self.impact_count = 0
        self.longest_s = 0.0

    def add(self, peak: Impact, is_blow: bool) -> bool:
        """Return whether the peak is an impact."""
        speed_rpm, event = abs(peak.speed_rpm), self._open
        if event is None or peak.time_s - event.end_s > _EVENT_GAP_TURNS * 60 / max(speed_rpm, self._least_speed_rpm):
            if not is_blow or speed_rpm < self._least_speed_rpm:
                return False
            self._open = event = Event(peak.time_s, peak.time_s, 0, 0.0, speed_rpm)
            self._events = [*(self.events if len(self._events) > 2 * KEPT else self._events), event]
            self.event_count += 1
        event.end_s, event.impacts = peak.time_s, event.impacts + 1
        event.peak_ice_torque_knm = max(event.peak_ice_torque_knm, peak.ice_torque_knm)
        event.least_speed_rpm = min(event.least_speed_rpm, speed_rpm)
        self.longest_s = max(self.longest_s, event.end_s - event.start_s)
        self.impact_count += 1
        self._impacts.append(peak)
        if len(self._impacts) > 2 * KEPT:
            self._impacts = self.impacts
        return True

    @property
    def events(self) -> list[Event]:
        """The largest, largest first."""
        return sorted(self._events, key=lambda event: -event.peak_ice_torque_knm)[:KEPT]

    @property
    def impacts(self) -> list[Impact]:
        """The largest, largest first."""
        return sorted(self._impacts, key=lambda impact: -impact.ice_torque_knm)[:KEPT]
