"""A record's torsional vibration, judged by the ship's limits and its mass-elastic model."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...torsion import mass_elastic, vibration_limits
from ..fatigue.method import MeanStressLaw
from ..manoeuvres.log import Ticks
from . import barred
from .barred import BarredRange, Passage
from .orders import OrderCurves, OrderTracker, strongest_orders
from .resonances import NaturalFrequency, Resonance, find_resonances, natural_frequencies


@dataclass(frozen=True)
class Vibration:
    tracker: OrderTracker
    curves: list[OrderCurves]
    has_limits: bool
    resonances: list[Resonance]
    frequencies: list[NaturalFrequency]
    barred_ranges: list[BarredRange]
    passages: list[Passage]
    failures: list[str]
    cautions: list[str]

    @property
    def strongest_orders(self) -> list[tuple[float, float]]:
        return strongest_orders(self.tracker.spectrum_orders, self.tracker.spectrum_mpa())


def vibration_json(vibration: Vibration | None) -> dict[str, Any]:
    if vibration is None:
        return {key: [] for key in ("orders", "resonances", "natural_frequencies", "barred_ranges", "passages")}
    return {
        "orders": [{"order": order, "amplitude_mpa": mpa} for order, mpa in vibration.strongest_orders],
        "resonances": [asdict(resonance) for resonance in vibration.resonances],
        "natural_frequencies": [asdict(frequency) for frequency in vibration.frequencies],
        "barred_ranges": [asdict(part) for part in vibration.barred_ranges],
        "passages": [asdict(passage) for passage in vibration.passages],
    }


def assess_vibration(tracker: OrderTracker, ticks: Ticks, law: MeanStressLaw, particulars: Particulars) -> Vibration:
    all_curves = tracker.curves()
    resonances = find_resonances(all_curves, law.mcr_stress_mpa)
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
    failures, over, has_limits = [], [], True
    for curves in all_curves:
        try:
            limits = vibration_limits(particulars, curves.speed_rpm)
        except InputError as error:
            cautions.append(f"Vibration was not held against UR M68's limits: {error}")
            has_limits = False
            break
        over += barred.ranges_over_limit(curves, limits.continuous_mpa, resonances, law.mcr_speed_rpm)
        no_passing = np.isnan(limits.transient_mpa)
        for name, amplitude_mpa, limit_mpa in (
            ("transient limit", curves.overall_peak_mpa, limits.transient_mpa),
            (
                "continuous limit, where no range may be barred",
                curves.overall_mpa,
                np.where(no_passing, limits.continuous_mpa, np.nan),
            ),
        ):
            worst = int(np.argmax(np.nan_to_num(amplitude_mpa / limit_mpa)))
            if amplitude_mpa[worst] > limit_mpa[worst]:
                failures.append(
                    f"At {curves.speed_rpm[worst]:.1f} rpm {curves.direction} the vibratory stress, "
                    f"{amplitude_mpa[worst]:.1f} MPa, is over the {name} ({limit_mpa[worst]:.1f} MPa)."
                )
    ranges = barred.merged(over)
    approved = particulars.ship.vibration.barred_range_rpm
    if approved and any(part.from_rpm < 0.98 * approved[0] or part.to_rpm > 1.02 * approved[1] for part in ranges):
        cautions.append(
            f"The measured barred range reaches beyond the ship file's, {approved[0]:g} to {approved[1]:g} rpm."
        )
    watched = barred.merged([*ranges, *([BarredRange(*approved)] if approved else [])])
    passages = sorted(
        (found for part in watched for found in barred.passages_through(part, ticks)), key=lambda found: found.start_s
    )
    return Vibration(
        tracker=tracker,
        curves=all_curves,
        has_limits=has_limits,
        resonances=resonances,
        frequencies=frequencies,
        barred_ranges=ranges,
        passages=passages,
        failures=failures,
        cautions=cautions,
    )
