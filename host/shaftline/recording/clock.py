"""Lays one node's samples on another's clock, through the laptop's clock.

Each reading says that the node had reached a sample some time between a poll and its answer, so it is right to
half that round trip. A line through the quickest readings gives offset and drift.

The laptop's clock can be set, or stand still in sleep. A node's cannot, so the first node shows each step, and it is
taken out of every node's readings. Readings have the columns sample number, host time, round trip, and their order in
the file.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Integers

# Over less than this, the scatter of the readings would outweigh any crystal's drift.
_LEAST_SPAN_FOR_DRIFT_S = 30.0
_MOST_DRIFT = 300e-6  # of two cheap crystals, one hot
_LEAST_STEP_S = 0.02
LATEST_S = 3e10  # no clock reads later


@dataclass(frozen=True)
class Timebase:
    start_s: float
    rate_hz: float
    error_s: float  # a bound, against the first node

    def time_s(self, number: Floats | Integers) -> Floats:
        return self.start_s + number / self.rate_hz


def _jumps_s(readings: Floats, rate_hz: float) -> Floats:
    """Before each reading: how far the laptop's clock jumped, or zero if drift and round trips can explain it."""
    elapsed_s = np.diff(readings[:, 0]) / rate_hz
    jumps_s = np.diff(readings[:, 1]) - elapsed_s
    doubt_s = _LEAST_STEP_S + (readings[1:, 2] + readings[:-1, 2]) / 2 + _MOST_DRIFT * np.abs(elapsed_s)
    is_step = np.abs(jumps_s) > doubt_s
    steady_s = elapsed_s[~is_step].sum()
    drift = jumps_s[~is_step].sum() / steady_s if steady_s >= _LEAST_SPAN_FOR_DRIFT_S else 0.0
    return np.concatenate(([0.0], np.where(is_step, jumps_s - drift * elapsed_s, 0.0)))[: len(readings)]


def steps_s(readings: Floats, rate_hz: float) -> list[float]:
    jumps_s = _jumps_s(readings, rate_hz)
    return list(jumps_s[jumps_s != 0].tolist())


def _shifts_s(readings: Floats, rate_hz: float, reference: Floats, reference_shifts_s: Floats) -> Floats:
    """How far the laptop's clock had been moved at each reading, as the reference's readings around it show."""
    around = np.searchsorted(reference[:, 3], readings[:, 3])[:, None] + np.arange(-2, 2)
    around = np.clip(around, 0, len(reference) - 1)
    choices_s = reference_shifts_s[around]
    shifts_s: Floats = choices_s[:, 0].copy()
    offsets_s = readings[:, 1] - readings[:, 0] / rate_hz
    for at in np.flatnonzero(np.ptp(choices_s, axis=1)):  # beside a step, it may be of either side
        if at:
            misfits_s = offsets_s[at] - choices_s[at] - (offsets_s[at - 1] - shifts_s[at - 1])
        else:
            misfits_s = readings[0, 1] - reference[around[0], 1]
        shifts_s[at] = choices_s[at, np.argmin(np.abs(misfits_s))]
    return shifts_s


def _against_host(readings: Floats, nominal_rate_hz: float, epochs_s: Floats) -> Timebase:
    """A step that is left is a restart that could not be placed. It must not bend the rate, but it is an error."""
    times_s = readings[:, 1] - epochs_s
    left_s = np.cumsum(_jumps_s(np.column_stack((readings[:, 0], times_s, readings[:, 2])), nominal_rate_hz))
    is_quick = readings[:, 2] <= np.median(readings[:, 2])
    numbers, times_s, round_trips_s = readings[is_quick, 0] + 0.5, (times_s - left_s)[is_quick], readings[is_quick, 2]
    period_s = 1 / nominal_rate_hz
    if np.ptp(times_s) >= _LEAST_SPAN_FOR_DRIFT_S:
        period_s = float(np.polyfit(numbers, times_s, 1)[0])
    start_s = float(np.mean(times_s - numbers * period_s))
    error_s = np.max(np.abs(times_s - start_s - numbers * period_s) + round_trips_s / 2) + period_s / 2
    return Timebase(start_s, 1 / period_s, float(error_s + np.abs(left_s).max()))


def align(readings: Floats, rate_hz: float, reference_readings: Floats, reference_rate_hz: float) -> Timebase:
    epoch_s = float(reference_readings[0, 1])
    shifts_s = np.cumsum(_jumps_s(reference_readings, reference_rate_hz))
    own = _against_host(readings, rate_hz, epoch_s + _shifts_s(readings, rate_hz, reference_readings, shifts_s))
    reference = _against_host(reference_readings, reference_rate_hz, epoch_s + shifts_s)
    reference_s_per_host_s = reference.rate_hz / reference_rate_hz
    return Timebase(
        (own.start_s - reference.start_s) * reference_s_per_host_s,
        own.rate_hz / reference_s_per_host_s,
        own.error_s + reference.error_s,
    )
