"""A mode's frequency and damping, from the shape of one order's peak. The pace of the passage is allowed for."""

import math
from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...torsion import MeasuredMode
from ..vibration.orders import OrderCurves
from ..vibration.resonances import Resonance

FITTED_MODES = 3
LEAST_CYCLES = 12  # within 3 % of the peak's speed
_SPAN = 0.15  # of that speed, to each side
_LEAST_POINTS = 12
_MOST_MISFIT = 0.08  # of the peak's height
_LEAST_DAMPING_OVER_PACE = 0.5  # of √β; with less, the peak's width is the passage's doing


def swept_amplitude(detuning: Floats, damping_ratio: float, pace: float) -> Floats:
    """|∫ exp(−(ζ + iδ)·s + iβ·s²/2) ds| from 0 to ∞: one mode's answer, when δ = f/f_n − 1 grows by β a radian.

    With β = 0 it is the steady 1/|ζ + iδ|. The integral is a value of Faddeeva's function.
    """
    from scipy.special import wofz

    if not pace:
        return 1 / np.hypot(damping_ratio, detuning)
    root = np.sqrt(-0.5j * pace)
    return np.asarray(np.abs(math.sqrt(math.pi) / (2 * root) * wofz((1j * damping_ratio - detuning) / (2 * root))))


def fit_peak(curves: OrderCurves, peak: Resonance) -> tuple[float, float | None] | None:
    """The frequency in Hz, and the damping ratio if the passage was slow enough to show it."""
    from scipy.optimize import least_squares

    offsets = curves.speed_rpm / peak.speed_rpm - 1
    heights = curves.amplitudes_mpa[:, int(np.argmin(np.abs(curves.orders - peak.order)))] / peak.amplitude_mpa
    near = np.abs(offsets) <= _SPAN
    if near.sum() < _LEAST_POINTS or peak.cycles_near_peak < LEAST_CYCLES:
        return None
    offsets, heights, pace = offsets[near], heights[near], 0.06 / (2 * np.pi * peak.cycles_near_peak)

    def misfits(guess: Floats, own_pace: float) -> Floats:
        shift, log_damping, log_size, power = guess
        ratios = (1 + offsets) / (1 + shift)
        # (r² − 1)/2r and 1/r make the steady curve exactly that of one mass on a spring.
        shape = swept_amplitude((ratios - 1 / ratios) / 2, math.exp(log_damping), own_pace) / ratios
        return np.asarray(math.exp(log_size) * shape * ratios**power - heights)

    # The curve does not say whether the speed rose, fell, or went in steps.
    start, bounds = [0.0, math.log(0.03), math.log(0.03), 1.0], ([-0.08, -7, -9, -3], [0.08, -1, 0, 5])
    best = min(
        (
            least_squares(misfits, start, bounds=bounds, args=(own,), loss="soft_l1", f_scale=0.03)
            for own in (0, pace, -pace)
        ),
        key=lambda fit: fit.cost,
    )
    if np.sqrt(np.mean(best.fun**2)) > _MOST_MISFIT or best.active_mask[0]:
        return None
    damping_ratio = math.exp(best.x[1])
    is_shown = damping_ratio >= _LEAST_DAMPING_OVER_PACE * math.sqrt(pace) and not best.active_mask[1]
    return peak.frequency_hz * (1 + float(best.x[0])), damping_ratio if is_shown else None


def nearest_mode(frequency_hz: float, calculated_hz: Floats) -> int:
    return int(np.argmin(np.abs(np.log(calculated_hz / frequency_hz))))


def fit_modes(
    all_curves: Sequence[OrderCurves], resonances: Sequence[Resonance], calculated_hz: Floats
) -> list[MeasuredMode]:
    """Each of the first modes, by the largest of its resonances that can be fitted.

    A mode with a close neighbour is left, since the two make one peak of another shape.
    """
    found: dict[int, MeasuredMode] = {}
    for peak in resonances:
        mode = nearest_mode(peak.frequency_hz, calculated_hz)
        curves = next(each for each in all_curves if each.direction == peak.direction)
        is_alone = (np.abs(np.log(calculated_hz / calculated_hz[mode])) < 2 * _SPAN).sum() == 1
        if mode < FITTED_MODES and is_alone and mode not in found and (fit := fit_peak(curves, peak)):
            found[mode] = MeasuredMode(mode, *fit, 60 * fit[0] / peak.order)
    return [found[mode] for mode in sorted(found)]
