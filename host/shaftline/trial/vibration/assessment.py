"""What a record's torsional vibration is made of: its orders and resonances, beside the mass-elastic model."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...ship.keys import KEYS
from ...ship.model import Ship
from ...ship.particulars import Particulars
from ...torsion import mass_elastic
from ..fatigue.method import MeanStressLaw
from .firing import Misreading, firing_order, hear_firing
from .orders import SPECTRUM_TURNS, OrderCurves, OrderTracker, strongest_orders
from .resonances import NaturalFrequency, Resonance, find_resonances, natural_frequencies
from .tones import Snippet, Tone

_SCALE_ERRORS = 0.004, 0.03  # less is within the method's own error; more, and the order cannot be told
_HUM_IMAGES = 0.1  # at a low rate, resampling leaves images of the hum up to this share of it
_LEAST_FIRING = 0.03  # of the stress at MCR
_SHOCK_TURNS = 4  # a window this much earlier can hold a shock


@dataclass(frozen=True)
class Vibration:
    tracker: OrderTracker
    curves: list[OrderCurves]
    strongest_orders: list[tuple[float, float]]
    resonances: list[Resonance]
    frequencies: list[NaturalFrequency]
    cautions: list[str]
    misreadings: list[Misreading]

    @property
    def first_mode_hz(self) -> float | None:
        """As measured, if it was met."""
        return next((row.measured_hz or row.calculated_hz for row in self.frequencies), None)


def vibration_json(vibration: Vibration | None) -> dict[str, Any]:
    if vibration is None:
        return {key: [] for key in ("orders", "resonances", "natural_frequencies")}
    return {
        "orders": [{"order": order, "amplitude_mpa": mpa} for order, mpa in vibration.strongest_orders],
        "resonances": [asdict(resonance) for resonance in vibration.resonances],
        "natural_frequencies": [asdict(frequency) for frequency in vibration.frequencies],
    }


def assess_vibration(
    tracker: OrderTracker,
    law: MeanStressLaw,
    particulars: Particulars,
    *,
    ringing_s: Sequence[tuple[float, float]],
    hum: Tone | None,
    snippets: Sequence[Snippet],
    sample_rate_hz: float,
) -> Vibration:
    """`ringing_s` counts from the start of the span."""

    def is_hum(frequency_hz: float, amplitude_mpa: float) -> bool:
        return bool(
            hum and abs(frequency_hz / (hum.frequency_hz or 1) - 1) < 0.03 and amplitude_mpa < 1.5 * hum.amplitude_mpa
        )

    def is_false(peak: Resonance, at_s: float) -> bool:
        margin_s = _SHOCK_TURNS * 60 / peak.speed_rpm
        rings = any(start_s - margin_s <= at_s <= 2 * end_s - start_s + margin_s for start_s, end_s in ringing_s)
        return rings or is_hum(peak.frequency_hz, peak.amplitude_mpa)

    all_curves = tracker.curves()
    resonances = find_resonances(all_curves, law.mcr_stress_mpa, is_false)
    calculated_hz = (
        mass_elastic(particulars).natural_frequencies_hz().tolist() if particulars.has(KEYS.drivetrain.mass) else []
    )
    frequencies = natural_frequencies(resonances, calculated_hz)
    cautions = [
        f"The natural frequency measured at {row.measured_hz:.2f} Hz is {row.deviation_percent:+.1f} % from the "
        f"calculated {row.calculated_hz:.2f} Hz, more than 5 %. Check the mass-elastic model."
        for row in frequencies
        if row.agrees is False
    ]
    speeds_rpm, waterfall_mpa = tracker.waterfall()
    least_mpa = _HUM_IMAGES * hum.amplitude_mpa if hum else 0.0
    peaks = [
        (order, mpa)
        for order, mpa in strongest_orders(tracker.spectrum_orders, tracker.spectrum_mpa())
        if mpa > least_mpa
        and not is_hum(order * speeds_rpm[np.argmax(waterfall_mpa[:, round(order * SPECTRUM_TURNS)])] / 60, mpa)
    ]
    scale = _speed_scale(peaks, particulars.ship)
    heard = hear_firing(snippets, sample_rate_hz, particulars.ship, tracker.orders, _LEAST_FIRING * law.mcr_stress_mpa)
    if scale != 1 and heard.bears_out_scale:
        cautions.append(
            f"The speed reads true in steady running, but about {abs(scale - 1):.1%} {'high' if scale > 1 else 'low'} "
            "while it changes, as one does that is logged late or seldom. A resonance's speed is out by as much."
        )
    elif scale != 1:
        cautions.append(
            f"Order {peaks[0][0] * scale:g} shows at {peaks[0][0]:.2f}, so the speed reads about {abs(scale - 1):.1%} "
            f"{'high' if scale > 1 else 'low'}, and with it the power. Check the tacho's scale."
        )
    orders = [(round(order * scale * SPECTRUM_TURNS) / SPECTRUM_TURNS, mpa) for order, mpa in peaks]
    return Vibration(tracker, all_curves, orders, resonances, frequencies, cautions, heard.misreadings)


def _speed_scale(peaks: list[tuple[float, float]], ship: Ship) -> float:
    """The speed as read over the true one, where the strongest order just misses the firing order or the blades'."""
    expected = [order * times for order in (firing_order(ship), ship.propeller.blades) if order for times in (1, 2)]
    if not peaks or not expected:
        return 1.0
    scale = min((order / peaks[0][0] for order in expected), key=lambda scale: abs(scale - 1))
    return scale if _SCALE_ERRORS[0] < abs(scale - 1) < _SCALE_ERRORS[1] else 1.0
