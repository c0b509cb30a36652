"""Steady running at NCR, with a block of ice in the propeller every quarter of a minute or so."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...ice import (
    CASES,
    POLAR_CLASSES,
    Milling,
    milling_case,
    milling_series,
    require_table_blades,
    rule_torque_knm,
    torque_keys,
)
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..vessel import Motion, Vessel
from .orders import STRETCH_S, hold, ncr_rpm

USUAL_DURATION_S = 120.0
_FIRST_S, _PAUSES_S = 10.0, (12.0, 18.0)
# Shares of the rule's torque, which comes once in a ship's life: the least, and the mean of an exponential excess.
_LEAST_SHARE, _MEAN_EXCESS_SHARE = 0.2, 0.15
_MOST_MEAN_SHARE = 0.7  # of MCR torque, over a turn: more would stall the simulated engine
_TYPICAL_TORQUE_RATIO = 2.0  # Q_max over MCR torque


@dataclass(frozen=True)
class Encounter:
    time_s: float
    case: int
    milling: Milling


def encounters(particulars: Particulars, seed: int) -> Iterator[Encounter]:
    """The truth, without end: the rule's four cases in turn, each at a random share of the rule's torque."""
    require_table_blades(particulars)
    polar_class = POLAR_CLASSES[particulars.value(KEYS.ice.polar_class)]
    blades, mcr_knm = int(particulars.value(KEYS.propeller.blades)), particulars.mcr_torque_knm()
    if all(map(particulars.has, torque_keys(particulars))):
        rule_knm = rule_torque_knm(particulars, polar_class)
    else:
        rule_knm = _TYPICAL_TORQUE_RATIO * mcr_knm
        particulars.warn("The ship file lacks what the rule's ice torque needs, so twice MCR torque stood for it.")
    random, time_s = np.random.default_rng([seed, 0, 1]), _FIRST_S
    while True:
        for case in CASES:
            share = min(_LEAST_SHARE + random.exponential(_MEAN_EXCESS_SHARE), 1.0)
            torque_knm = min(share * rule_knm, _MOST_MEAN_SHARE * mcr_knm / milling_series(case, blades).mean)
            yield Encounter(time_s, case, milling_case(case, blades, 1e3 * torque_knm, polar_class.ice_thickness_m))
            time_s += STRETCH_S * round(random.uniform(*_PAUSES_S) / STRETCH_S)


def motion(particulars: Particulars, duration_s: float | None, seed: int) -> Iterator[Motion]:
    speed_rpm, coming = ncr_rpm(particulars), encounters(particulars, seed)
    encounter, vessel = next(coming), Vessel(particulars, speed_rpm, seed)
    for stretch in range(round((duration_s + STRETCH_S if duration_s else USUAL_DURATION_S) / STRETCH_S + 0.49)):
        if stretch * STRETCH_S >= encounter.time_s and not vessel.is_milling:
            vessel.meet_ice(encounter.milling)
            encounter = next(coming)
        yield from hold(vessel, speed_rpm, STRETCH_S)
