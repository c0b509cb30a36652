"""The engine orders that scenarios are made of."""

from collections.abc import Iterator

from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..dynamics import STEPS_PER_SECOND
from ..vessel import Motion, Order, Vessel

STRETCH_S = 0.5
STRETCH_STEPS = round(STRETCH_S * STEPS_PER_SECOND)
# Shares of MCR speed. NCR is that of Choi et al. (2023), section 2.2.
_NCR = 82.7 / 93.4
LOWEST = 0.25


def ramp(vessel: Vessel, from_rpm: float, to_rpm: float, duration_s: float) -> Iterator[Motion]:
    stretches = max(1, round(duration_s / STRETCH_S))
    step_rpm = (to_rpm - from_rpm) / stretches
    for index in range(stretches):
        yield vessel.advance(Order(from_rpm + index * step_rpm, from_rpm + (index + 1) * step_rpm), STRETCH_STEPS)


def hold(vessel: Vessel, speed_rpm: float, duration_s: float) -> Iterator[Motion]:
    return ramp(vessel, speed_rpm, speed_rpm, duration_s)


def ncr_rpm(particulars: Particulars) -> float:
    return particulars.value_or(
        KEYS.engine.ncr_speed_rpm, round(_NCR * particulars.number(KEYS.engine.mcr_speed_rpm), 2)
    )
