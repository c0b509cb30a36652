"""On the turning gear: a little over one turn ahead, a rest, and the same astern. No engine data are needed."""

import math
from collections.abc import Iterator

import numpy as np

from ...alignment import LineSolver, shaft_line
from ...base.arrays import Floats
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..dynamics import STEPS_PER_SECOND
from ..sensors import TurningGearMotion, index_angle_rad
from ..vessel import Motion
from .orders import STRETCH_S, STRETCH_STEPS

USUAL_DURATION_S = 120.0
_QUICKEST_S = 10.0  # a shorter recording ends before the turning does
_REST_SHARE = 0.02
_LEAD_RAD = math.radians(20)
_FRICTION = 0.1  # of a journal with no oil film
_WHEEL_RADIUS_JOURNALS = 2.5


def motion(particulars: Particulars, duration_s: float | None, seed: int) -> Iterator[Motion]:  # noqa: ARG001
    if not particulars.ship.channel:
        raise InputError(
            f'{particulars.file.origin}: this needs a [[channel]] for each gauge, with its name, measures = "bending" '
            "and gauge_factor. Add them to the ship file; after three, go on with node = 2."
        )
    return _stretches(particulars, duration_s or USUAL_DURATION_S, *_friction(particulars))


def _friction(particulars: Particulars) -> tuple[float, float]:
    """The torque that turns the line, in N·m, and the pinion's force that gives it, in N."""
    if not particulars.has(KEYS.line.section):
        return 0.0, 0.0
    solver = LineSolver(shaft_line(particulars))
    journals_m = solver.journal_diameters_mm() / 1e3
    torque_nm = 1e3 * _FRICTION * float(solver.solve(solver.line.conditions[0]).reactions_kn @ journals_m) / 2
    return torque_nm, torque_nm / (_WHEEL_RADIUS_JOURNALS * float(journals_m[-1]))


def _one_way(time_s: Floats, length_s: float, lead_rad: float) -> tuple[Floats, Floats]:
    """Angle and speed of a move that starts at time zero, and is up to speed within half the lead."""
    speed_rad_s = (2 * math.pi + 3 * lead_rad) / length_s
    ramp_s = lead_rad / speed_rad_s
    rising_s, falling_s = np.clip(time_s, 0, ramp_s), np.clip(time_s - length_s + ramp_s, 0, ramp_s)
    at_speed_s = np.clip(time_s, ramp_s, length_s) - ramp_s + (rising_s**2 - falling_s**2) / (2 * ramp_s)
    return speed_rad_s * at_speed_s, speed_rad_s * (rising_s - falling_s) / ramp_s


def _stretches(particulars: Particulars, duration_s: float, torque_nm: float, force_n: float) -> Iterator[Motion]:
    total_s = max(duration_s, _QUICKEST_S)
    rest_s, way_s = _REST_SHARE * total_s, (1 - 3 * _REST_SHARE) * total_s / 2
    lead_rad = min(_LEAD_RAD, math.pi / (particulars.ship.pickup.magnets or 1))
    start_rad = index_angle_rad(particulars) - lead_rad
    for stretch in range(math.ceil(duration_s / STRETCH_S)):
        time_s = (stretch * STRETCH_STEPS + np.arange(STRETCH_STEPS)) / STEPS_PER_SECOND
        ahead_rad, ahead_rad_s = _one_way(time_s - rest_s, way_s, lead_rad)
        astern_rad, astern_rad_s = _one_way(time_s - 2 * rest_s - way_s, way_s, lead_rad)
        speed_rad_s, still = ahead_rad_s - astern_rad_s, np.zeros(STRETCH_STEPS)
        way = np.sign(speed_rad_s)
        yield TurningGearMotion(
            way * torque_nm, speed_rad_s, start_rad + ahead_rad - astern_rad, still, still, gear_force_n=way * force_n
        )
