"""Holds the tacho to the engine's firing, whose frequency tells the speed whatever the tacho reads."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...ship.model import Ship
from .tones import Snippet, is_near_mains

_LEAST_CYCLES, _PADDING = 6, 8
_STEADY = 0.01  # of the speed, from a snippet's first half to its second
_FURTHEST = 1.6  # the true speed over the reading, or the reverse
_TRUE, _ON_AN_ORDER, _OF_SCALE = 0.002, 0.01, 0.03  # shares of the frequency
_FIRING_IS_THERE = 0.25  # of the strongest tone
_PURE = 0.5  # of a snippet's vibration, in the mean square


@dataclass(frozen=True)
class Misreading:
    """A moment at which the shaft vibrates at no order of the speed that was read."""

    time_s: float
    read_rpm: float
    true_rpm: float  # if the tone is the firing
    frequency_hz: float


@dataclass(frozen=True)
class FiringHeard:
    misreadings: list[Misreading]
    bears_out_scale: bool  # in steady running, the firing is just where the tacho puts it


def firing_order(ship: Ship) -> float:
    """Counted a turn of the gauged shaft; 0 if it is not known."""
    engine = ship.engine
    return (
        2 * engine.cylinders / engine.strokes * (engine.gear_ratio or 1) if engine.cylinders and engine.strokes else 0
    )


def hear_firing(
    snippets: Iterable[Snippet], sample_rate_hz: float, ship: Ship, orders: Floats, least_mpa: float
) -> FiringHeard:
    """A tone at one of the machinery's `orders` proves nothing, and nor does one beside which the firing shows."""
    firing = firing_order(ship) * (ship.engine.type in (None, "diesel"))
    majors = np.outer([firing, ship.propeller.blades or firing], [1, 2])
    found, true_count, is_in_a_row, has_lasted = [], 0, False, False
    for snippet in snippets if firing else ():
        early_rpm, late_rpm = (abs(float(half.mean())) for half in np.array_split(snippet.speed_rpm, 2))
        turn_hz, length = (early_rpm + late_rpm) / 120, len(snippet.values)
        if (
            abs(late_rpm - early_rpm) > _STEADY * early_rpm
            or firing * turn_hz * length < _LEAST_CYCLES * sample_rate_hz
        ):
            continue
        window, step_hz = np.hanning(length), sample_rate_hz / (_PADDING * length)
        values = (snippet.values - np.average(snippet.values, weights=window)) * window
        amplitudes_mpa = 2 * np.abs(np.fft.rfft(values, _PADDING * length)) / window.sum()
        peak = 1 + int(np.argmax(amplitudes_mpa[1:-1]))
        left, top_mpa, right = amplitudes_mpa[peak - 1 : peak + 2].tolist()
        if top_mpa < max(least_mpa, left, right) or top_mpa**2 / 2 < _PURE * np.sum(values**2) / np.sum(window**2):
            continue
        frequency_hz = step_hz * (peak + (right - left) / (2 * (2 * top_mpa - left - right)))
        order = frequency_hz / turn_hz
        miss = float(np.abs(order / majors - 1).min())
        true_count += miss < _TRUE
        # The tone's own skirt lies on a firing order that is near it.
        lines = (firing * turn_hz - frequency_hz) / (_PADDING * step_hz)
        skirt = abs(np.sinc(lines) / (1 - lines**2)) if abs(abs(lines) - 1) > 1e-6 else 0.5
        at_firing_mpa = amplitudes_mpa[min(round(firing * turn_hz / step_hz), len(amplitudes_mpa) - 1)]
        is_misread = (
            miss >= _OF_SCALE
            and 1 / _FURTHEST < order / firing < _FURTHEST
            and np.abs(order / orders - 1).min() > _ON_AN_ORDER
            and abs(at_firing_mpa / top_mpa - skirt) < _FIRING_IS_THERE
            and not is_near_mains(frequency_hz)
        )
        if is_misread:
            found.append(Misreading(snippet.start_s, 60 * turn_hz, 60 * frequency_hz / firing, frequency_hz))
        has_lasted, is_in_a_row = has_lasted or (is_misread and is_in_a_row), is_misread
    # One alone may be the ringing after a shock.
    return FiringHeard(found if has_lasted else [], true_count > 1)
