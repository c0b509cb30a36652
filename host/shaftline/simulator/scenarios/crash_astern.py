"""The procedure of Choi et al. (2023), section 2.2."""

from collections.abc import Iterator

from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..vessel import Motion, Vessel
from .orders import LOWEST, STRETCH_S, hold, ncr_rpm, ramp

USUAL_DURATION_S = 900.0
FUEL_OFF_S = 120.0
# The paper's speeds, as shares of its ship's MCR speed.
_REVERSING, _ASTERN = 15 / 93.4, 65 / 93.4


def motion(particulars: Particulars, duration_s: float | None, seed: int) -> Iterator[Motion]:
    ahead_rpm, mcr_rpm = ncr_rpm(particulars), particulars.number(KEYS.engine.mcr_speed_rpm)
    vessel = Vessel(particulars, ahead_rpm, seed)
    yield from hold(vessel, ahead_rpm, FUEL_OFF_S)
    while vessel.speed_rpm > _REVERSING * mcr_rpm:
        yield from hold(vessel, 0.0, STRETCH_S)
    yield from hold(vessel, -LOWEST * mcr_rpm, 10)
    yield from ramp(vessel, -LOWEST * mcr_rpm, -_ASTERN * mcr_rpm, 20)
    yield from hold(vessel, -_ASTERN * mcr_rpm, duration_s or 360)
