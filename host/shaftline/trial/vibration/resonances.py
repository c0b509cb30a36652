"""Resonances in the order curves, and the natural frequencies that they point to."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from .orders import OrderCurves

FREQUENCY_TOLERANCE = 0.05
SLOW_PASSAGE_CYCLES = 30  # with fewer near its peak, a resonance reads low and late
_HALF_POWER = math.sqrt(0.5)
_OVER_NOISE = 5.0
_IMAGES = 0.03  # of the strongest order: at a low rate, resampling leaves this much of it at others
_LEAST_SHARE_OF_LARGEST = 0.05
_LEAST_SHARE_OF_MCR_STRESS = 0.005
# As shares of the peak's speed: it is the highest point this near; it falls to half power this near; and
# the speeds on both sides were swept this far, with no hole as wide.
_ALONE_WITHIN, _FALLS_WITHIN, _SWEPT = 0.12, 0.35, 0.06


@dataclass(frozen=True)
class Resonance:
    order: float
    speed_rpm: float
    frequency_hz: float
    amplitude_mpa: float
    direction: str
    cycles_near_peak: float  # within 3 % of its speed


@dataclass(frozen=True)
class NaturalFrequency:
    measured_hz: float | None
    calculated_hz: float | None
    deviation_percent: float | None
    agrees: bool | None


def find_resonances(
    all_curves: Sequence[OrderCurves], mcr_stress_mpa: float, is_false: Callable[[Resonance, float], bool]
) -> list[Resonance]:
    """Largest first. One that was met both ahead and astern is listed once. `is_false` is told a peak and its time."""
    least_mpa = _LEAST_SHARE_OF_MCR_STRESS * mcr_stress_mpa
    candidates = [peak for curves in all_curves for peak, at_s in _peaks(curves, least_mpa) if not is_false(peak, at_s)]
    found: list[Resonance] = []
    for peak in sorted(candidates, key=lambda peak: -peak.amplitude_mpa):
        is_known = any(
            known.order == peak.order and abs(peak.speed_rpm / known.speed_rpm - 1) < _ALONE_WITHIN for known in found
        )
        if not is_known and (not found or peak.amplitude_mpa >= _LEAST_SHARE_OF_LARGEST * found[0].amplitude_mpa):
            found.append(peak)
    return found


def _peaks(curves: OrderCurves, least_mpa: float) -> Iterator[tuple[Resonance, float]]:
    speeds_rpm = curves.speed_rpm
    floor_mpa = np.maximum(_OVER_NOISE * curves.floor_mpa, _IMAGES * curves.amplitudes_mpa.max(axis=1))
    for column, order in enumerate(curves.orders.tolist()):
        curve = curves.amplitudes_mpa[:, column]
        # A strong order whose amplitude changes within a window spills into its neighbours.
        spill_mpa = 0.25 * curves.amplitudes_mpa[:, np.abs(curves.orders - order) <= 2].max(axis=1)
        stands_out = curve > np.maximum(np.maximum(floor_mpa, spill_mpa), least_mpa)
        is_top = np.concatenate(([False], (curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:]), [False]))
        for at in np.flatnonzero(stands_out & is_top[: len(curve)]).tolist():
            if _is_resonance(speeds_rpm / speeds_rpm[at] - 1, curve / curve[at], at):
                speed_rpm, amplitude_mpa = _summit(speeds_rpm, curve, at)
                cycles = order * float(curves.turns[np.abs(speeds_rpm / speed_rpm - 1) < 0.03].sum())
                peak = Resonance(order, speed_rpm, order * speed_rpm / 60, amplitude_mpa, curves.direction, cycles)
                yield peak, float(curves.peak_s[at, column])


def _is_resonance(offsets: Floats, shares: Floats, at: int) -> bool:
    if shares[np.abs(offsets) < _ALONE_WITHIN].max() > 1:
        return False
    for side in (slice(at, None), slice(at, None, -1)):
        distances = np.abs(offsets[side])
        fallen = np.flatnonzero((shares[side] <= _HALF_POWER) & (distances >= _SWEPT / 2))
        if not len(fallen) or distances[fallen[0]] > _FALLS_WITHIN or distances[-1] < _SWEPT:
            return False
        if np.diff(distances[: fallen[0] + 1]).max() > _SWEPT or shares[side][: fallen[0]].max() > 1:
            return False
    return True


def _summit(speeds_rpm: Floats, curve_mpa: Floats, at: int) -> tuple[float, float]:
    """Near its top, a single mode's 1/amplitude² is a parabola in speed. Fitting it takes out the noise."""
    low = np.flatnonzero(curve_mpa < 0.85 * curve_mpa[at])
    first, end = min(at - 1, low[low < at].max() + 1), max(at + 2, low[low > at].min())
    offsets_rpm = speeds_rpm[first:end] - speeds_rpm[at]
    bend, slope, level = np.polyfit(
        offsets_rpm, (curve_mpa[at] / np.maximum(curve_mpa[first:end], 1e-3 * curve_mpa[at])) ** 2, 2
    )
    if (
        bend > 0
        and offsets_rpm[0] < -slope / (2 * bend) < offsets_rpm[-1]
        and (least := level - slope**2 / (4 * bend)) > 0.9
    ):
        return float(speeds_rpm[at] - slope / (2 * bend)), float(curve_mpa[at] / math.sqrt(least))
    return float(speeds_rpm[at]), float(curve_mpa[at])


def natural_frequencies(resonances: Sequence[Resonance], calculated_hz: Sequence[float]) -> list[NaturalFrequency]:
    """Resonances of about one frequency are one mode, measured by the largest that was passed slowly.

    Each is set beside the nearest calculated mode. The first three of those are listed even if they were not met.
    """
    measured_hz: list[float] = []
    for resonance in sorted(resonances, key=lambda peak: peak.cycles_near_peak < SLOW_PASSAGE_CYCLES):
        if all(abs(resonance.frequency_hz / known_hz - 1) > 0.15 for known_hz in measured_hz):
            measured_hz.append(resonance.frequency_hz)
    rows, unmet_hz = [], set(calculated_hz[:3])
    for frequency_hz in measured_hz:
        nearest_hz = min(calculated_hz, key=lambda other_hz: abs(math.log(other_hz / frequency_hz)), default=None)
        if nearest_hz is None:
            rows.append(NaturalFrequency(frequency_hz, None, None, None))
        else:
            deviation = frequency_hz / nearest_hz - 1
            rows.append(
                NaturalFrequency(frequency_hz, nearest_hz, 100 * deviation, abs(deviation) <= FREQUENCY_TOLERANCE)
            )
            unmet_hz.discard(nearest_hz)
    rows += [NaturalFrequency(None, frequency_hz, None, None) for frequency_hz in unmet_hz]
    return sorted(rows, key=lambda row: row.measured_hz or row.calculated_hz or 0.0)
