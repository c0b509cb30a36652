"""Mains hum and what comes once a turn, each with its share of the damage. Only a record with one is read again."""

from dataclasses import replace

import numpy as np

from ...ship.model import Ship
from ...signals.source import Calibrated
from ..plausibility import exciting_order
from ..vibration.assessment import Vibration
from ..vibration.tones import Tone, ToneCanceller
from .analyser import Analyser
from .fault_damage import Recount

_LEAST_HUM, _LEAST_HUM_MPA = 0.01, 0.1  # of the largest amplitude
_LEAST_OF_MCR, _LEAST_OF_STRONGEST = 0.03, 0.1
_NOTABLE_SHARE = 0.1


def find_hum(measured: Analyser, ship: Ship) -> Tone | None:
    major_order = exciting_order(ship)
    hum = measured.listener.hum(measured.orders.orders if measured.orders else np.empty(0), major_order)
    least_mpa = max(_LEAST_HUM * measured.fatigue.max_amplitude_mpa, _LEAST_HUM_MPA)
    return hum if hum and hum.amplitude_mpa >= least_mpa and not measured.damage_only else None


def weigh_tones(stress: Calibrated, measured: Analyser, hum: Tone | None, vibration: Vibration | None) -> list[Tone]:
    tones, method, damage = [hum] if hum else [], measured.fatigue.method, measured.fatigue.main.damage
    if method.law and vibration and (first_mpa := dict(vibration.strongest_orders).get(1.0)):
        least_mpa = max(
            _LEAST_OF_MCR * method.law.mcr_stress_mpa, _LEAST_OF_STRONGEST * vibration.strongest_orders[0][1]
        )
        tones += [Tone("once a turn", None, first_mpa)] * (first_mpa >= least_mpa)
    if not tones or not damage:
        return []
    pairs = [(ToneCanceller(tone, measured.sample_rate_hz), Recount(method)) for tone in tones]
    for block in method.speed_screen(measured.sample_rate_hz).over(stress.blocks()):
        for canceller, recount in pairs:
            recount.feed(canceller.feed(block))
    weighed = [
        replace(tone, damage_share=max(0.0, 1 - recount.finish() / damage))
        for tone, (_, recount) in zip(tones, pairs, strict=True)
    ]
    return [tone for tone in weighed if tone.frequency_hz or (tone.damage_share or 0) >= _NOTABLE_SHARE]


def tone_warning(tone: Tone) -> str:
    size = f"{tone.amplitude_mpa:.3g} MPa"
    if tone.frequency_hz:
        return (
            f"Mains hum of {size} at {tone.frequency_hz:.1f} Hz makes {tone.damage_share:.0%} of the damage. It is not "
            "the shaft's: check the screening of the leads, or filter it out with --lowpass."
        )
    return (
        f"{size} once a turn makes {tone.damage_share:.0%} of the damage. It may be crosstalk from bending, which is "
        "no torsion, or a weak cylinder. If it stays on the turning gear, it is crosstalk."
    )
