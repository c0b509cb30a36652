"""Whether a speed from pulses is a multiple of the true one, which the pulses themselves cannot show."""

import math
from collections.abc import Sequence

import numpy as np

from ..ship.model import Ship
from .fatigue.method import MeanStressLaw
from .judge.findings import Findings
from .manoeuvres.log import TURNING, Ticks
from .vibration.firing import firing_order

_SAME_ORDER = 0.03  # less is a tacho's scale, of which the orders tell
_LEAST_WHOLE_ORDER_RATIO = 1.4  # a whole order nearer than this to the firing order may well be the strongest
_MOST_LOAD, _LEAST_LOAD = 2.8, 0.3  # of the propeller law's; half or twice the speed gives 4 or 0.25
_CURE = "Check the pulses a turn, and that the logger takes 3 samples or more of each."


def pulse_scale_findings(
    ticks: Ticks, law: MeanStressLaw, ship: Ship, strongest_orders: Sequence[tuple[float, float]]
) -> Findings:
    """The torque alone may be off the propeller law, and another order the strongest; not both by one ratio."""
    turning = ticks.measured & (np.abs(ticks.speed_rpm) > TURNING * law.mcr_speed_rpm)
    if not turning.any():
        return Findings()
    speeds_rpm = np.abs(ticks.speed_rpm[turning])
    load = float(np.median(np.abs(ticks.stress_mpa[turning]) / law.mean_mpa(speeds_rpm)))
    torque = f"the torque is {load:.2g} times the propeller law's"
    order = strongest_orders[0][0] if strongest_orders else 0.0
    if load and (exciting := _order_meant(order, math.sqrt(load), ship)):
        return Findings(
            unchecked=[
                f"The speed from the pulses is in doubt: the true one seems {order / exciting:.2g} times as high, "
                f"since order {exciting:g} shows at {order:.3g} and {torque}. {_CURE}"
            ]
        )
    if not _LEAST_LOAD < load < _MOST_LOAD:
        return Findings(cautions=[f"At the speed from the pulses, {torque}. {_CURE} Check the load's scale too."])
    return Findings()


def _order_meant(order: float, speed_ratio: float, ship: Ship) -> float | None:
    """The firing order or the blades' that would show as `order`, were the true speed about this many times higher."""
    expected = [each for each in (firing_order(ship), ship.propeller.blades) if each]
    if not order or any(abs(order / each - 1) < _SAME_ORDER for each in expected):
        return None
    least = math.log(_LEAST_WHOLE_ORDER_RATIO) if abs(order - round(order)) < 0.1 else 0.0
    for each in expected:
        apart = abs(math.log(order / each))
        if apart > least and abs(math.log(order / each / speed_ratio)) < min(0.2, apart / 2):
            return each
    return None
