"""A blade's stress points, each rated over the conditions of its service by Miner's sum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...ship.blade import BladePoint, EnduranceLine
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from . import fatigue
from .revolutions import lifetime_revolutions

_LEAST_LIFE_YEARS = 0.001
# Less is a life of over 1e200 cycles, whose reciprocal and roots would overflow.
_LEAST_DAMAGE_PER_CYCLE = 1e-200


@dataclass(frozen=True)
class ServiceCondition:
    name: str
    days_per_year: float
    speed_rpm: float
    mean_factor: float
    amplitude_factor: float
    revolutions: float  # in the design life


@dataclass(frozen=True)
class LineRating:
    name: str
    allowable_amplitude_mpa: float | None
    thickness_factor: float | None


@dataclass(frozen=True)
class PointRating:
    """Where nothing varies there is no crack, no allowable amplitude and no need of thickness: those are None."""

    name: str
    radius_ratio: float | None
    mean_mpa: float
    amplitude_mpa: float
    stress_ratio: float | None
    peak_stress_mpa: float  # the largest magnitude in any condition
    cycles_to_crack: float | None
    damage: float | None  # this and the rest need a life asked
    condition_damage: list[float]
    allowable_amplitude_mpa: float | None
    thickness_factor: float | None
    required_thickness_mm: float | None
    lines: list[LineRating]
    passes: bool | None


def design_life_years(particulars: Particulars) -> float:
    years = particulars.value(KEYS.ship.design_life_years)
    if years < _LEAST_LIFE_YEARS:
        raise InputError(
            f"{particulars.file.origin}: a design life of {years:g} years is too short. Give {_LEAST_LIFE_YEARS:g} or "
            "more, or ask for the life with --cycles."
        )
    return years


def service_conditions(particulars: Particulars) -> list[ServiceCondition]:
    conditions = []
    for number, condition in enumerate(particulars.ship.blade.condition or [], 1):
        key = KEYS.blade.condition.entry(number)
        days, speed_rpm = particulars.number(key.days_per_year), particulars.number(key.speed_rpm)
        factors = particulars.value(key.mean_factor), particulars.value(key.amplitude_factor)
        revolutions = lifetime_revolutions(days, speed_rpm, design_life_years(particulars))
        conditions.append(ServiceCondition(condition.name, days, speed_rpm, *factors, revolutions))
    return conditions


def point_name(point: BladePoint, number: int) -> str:
    return point.name or (f"{point.radius_ratio:g}R" if point.radius_ratio else f"point {number}")


def rate_point(
    point: BladePoint,
    name: str,
    cycles: float | None,
    conditions: Sequence[ServiceCondition],
    lines: Sequence[EnduranceLine],
    proof_strength_mpa: float,
) -> PointRating:
    """The conditions share `cycles` as they share the revolutions. With none, the point's stress acts throughout."""
    service = [(each.revolutions, each.mean_factor, each.amplitude_factor) for each in conditions] or [(1.0, 1.0, 1.0)]
    revolutions, mean_factors, amplitude_factors = np.array(service).T
    means_mpa, amplitudes_mpa = point.mean_mpa * mean_factors, point.amplitude_mpa * amplitude_factors
    parts = revolutions / revolutions.sum() * fatigue.damage_per_cycle(means_mpa, amplitudes_mpa)
    per_cycle = float(parts.sum())
    cracks = per_cycle > _LEAST_DAMAGE_PER_CYCLE
    peak_mpa = float((np.abs(means_mpa) + amplitudes_mpa).max())
    damage = per_cycle * cycles if cycles else None
    allowable_mpa = factor = None
    if cracks and damage:
        scale = fatigue.stress_scale_for(damage)
        allowable_mpa, factor = point.amplitude_mpa * scale, fatigue.thickness_factor(1.0, scale)
    return PointRating(
        name=name,
        radius_ratio=point.radius_ratio,
        mean_mpa=point.mean_mpa,
        amplitude_mpa=point.amplitude_mpa,
        stress_ratio=fatigue.stress_ratio(point.mean_mpa, point.amplitude_mpa),
        peak_stress_mpa=peak_mpa,
        cycles_to_crack=1 / per_cycle if cracks else None,
        damage=damage,
        condition_damage=(parts * cycles).tolist() if cycles and conditions else [],
        allowable_amplitude_mpa=allowable_mpa,
        thickness_factor=factor,
        required_thickness_mm=factor * point.thickness_mm if factor and point.thickness_mm else None,
        lines=[_against_line(point, line) for line in lines],
        passes=False if peak_mpa > proof_strength_mpa else None if damage is None else damage <= 1,
    )


def _against_line(point: BladePoint, line: EnduranceLine) -> LineRating:
    corners = [(corner.mean_mpa, corner.amplitude_mpa) for corner in line.points]
    allowable_mpa = fatigue.amplitude_on_line_mpa(corners, point.mean_mpa, point.amplitude_mpa)
    factor = fatigue.thickness_factor(point.amplitude_mpa, allowable_mpa) if allowable_mpa else None
    return LineRating(line.name, allowable_mpa, factor)
