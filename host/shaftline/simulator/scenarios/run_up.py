"""A thirtieth of the time at rest, for a zero; a start; an even rise to MCR speed; a short hold."""

from collections.abc import Iterator

from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..vessel import Motion, Vessel
from .orders import LOWEST, STRETCH_S, hold, ramp

USUAL_DURATION_S = 300.0


def motion(particulars: Particulars, duration_s: float | None, seed: int) -> Iterator[Motion]:
    total_s, mcr_rpm = duration_s or USUAL_DURATION_S, particulars.number(KEYS.engine.mcr_speed_rpm)
    vessel = Vessel(particulars, 0.0, seed)
    yield from hold(vessel, 0.0, total_s / 30)
    yield from hold(vessel, LOWEST * mcr_rpm, total_s / 15)
    yield from ramp(vessel, LOWEST * mcr_rpm, mcr_rpm, total_s * 5 / 6)
    yield from hold(vessel, mcr_rpm, total_s / 15 + (4 * STRETCH_S if duration_s else 0))
