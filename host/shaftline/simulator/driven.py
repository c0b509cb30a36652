"""A ship that lies at rest until her telegraph is rung."""

from collections.abc import Callable, Iterator

from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .scenarios.orders import LOWEST, STRETCH_S, hold, ncr_rpm, ramp
from .vessel import Motion, Vessel

# Shares of MCR speed, as in the crash-astern scenario.
_REVERSING, _ASTERN = 0.16, 0.7
_RISE_PER_S = 0.03
_STILL_RPM, _STILL_FOR_S = 0.01, 2.0


def driven_motion(particulars: Particulars, orders: Iterator[str], on_rest: Callable[[bool], None]) -> Iterator[Motion]:
    """It takes one order a stretch. The engine starts the other way only once the shaft has slowed."""
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
    wanted_rpm = {"ahead": ncr_rpm(particulars), "stop": 0.0, "crash-astern": -_ASTERN * mcr_rpm}
    vessel, set_rpm = Vessel(particulars, 0.0, seed=0), 0.0
    still_s = _STILL_FOR_S
    for order in orders:
        way = (wanted_rpm[order] > 0) - (wanted_rpm[order] < 0)
        still_s = still_s + STRETCH_S if not way and abs(vessel.speed_rpm) < _STILL_RPM else 0.0
        on_rest(still_s >= _STILL_FOR_S)
        if not way or way * vessel.speed_rpm < -_REVERSING * mcr_rpm:
            set_rpm = 0.0
            yield from hold(vessel, 0.0, STRETCH_S)
            continue
        from_rpm = way * max(way * set_rpm, LOWEST * mcr_rpm)
        set_rpm = way * min(abs(from_rpm) + _RISE_PER_S * STRETCH_S * mcr_rpm, abs(wanted_rpm[order]))
        yield from ramp(vessel, from_rpm, set_rpm, STRETCH_S)
