"""Lays one node's samples on another's clock, through the laptop's clock.

Each reading says that the node had reached a sample some time between a poll and its answer, so it is right to
half that round trip. A line through the quickest readings gives offset and drift.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Integers

# Over less than this, the scatter of the readings would outweigh any crystal's drift.
_LEAST_SPAN_FOR_DRIFT_S = 30.0


@dataclass(frozen=True)
class Timebase:
    start_s: float
    rate_hz: float
    error_s: float  # a bound, against the first node

    def time_s(self, number: Floats | Integers) -> Floats:
        return self.start_s + number / self.rate_hz


def _against_host(readings: Floats, nominal_rate_hz: float, epoch_s: float) -> Timebase:
    """`readings` has the columns sample number, host time and round trip."""
    quick = readings[readings[:, 2] <= np.median(readings[:, 2])]
    numbers, times_s, round_trips_s = quick[:, 0] + 0.5, quick[:, 1] - epoch_s, quick[:, 2]
    period_s = 1 / nominal_rate_hz
    if np.ptp(times_s) >= _LEAST_SPAN_FOR_DRIFT_S:
        period_s = float(np.polyfit(numbers, times_s, 1)[0])
    start_s = float(np.mean(times_s - numbers * period_s))
    error_s = np.max(np.abs(times_s - start_s - numbers * period_s) + round_trips_s / 2) + period_s / 2
    return Timebase(start_s, 1 / period_s, float(error_s))


def align(readings: Floats, rate_hz: float, reference_readings: Floats, reference_rate_hz: float) -> Timebase:
    epoch_s = float(reference_readings[0, 1])
    own = _against_host(readings, rate_hz, epoch_s)
    reference = _against_host(reference_readings, reference_rate_hz, epoch_s)
    reference_s_per_host_s = reference.rate_hz / reference_rate_hz
    return Timebase(
        (own.start_s - reference.start_s) * reference_s_per_host_s,
        own.rate_hz / reference_s_per_host_s,
        own.error_s + reference.error_s,
    )
