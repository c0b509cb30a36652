"""A ship's S-N line and mean stress law, taken from its ship file."""

from dataclasses import dataclass

from ...base.arrays import Quantity
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ...signals.gauges.calibration import knm_per_mpa
from . import notch
from .sn_line import SnLine, counted_yield_mpa, propeller_law_stress_mpa

_LOW_KEY, _HIGH_KEY = KEYS.fatigue.low_cycle_influence, KEYS.fatigue.high_cycle_influence


@dataclass(frozen=True)
class MeanStressLaw:
    mcr_speed_rpm: float
    mcr_stress_mpa: float

    def mean_mpa(self, speed_rpm: Quantity) -> Quantity:
        return propeller_law_stress_mpa(speed_rpm, self.mcr_speed_rpm, self.mcr_stress_mpa)


def mean_stress_law(particulars: Particulars) -> MeanStressLaw:
    stress_mpa = particulars.mcr_torque_knm() / knm_per_mpa(particulars)
    particulars.note("stress at MCR, MPa", stress_mpa, "from MCR torque and the diameters")
    return MeanStressLaw(particulars.number(KEYS.engine.mcr_speed_rpm), stress_mpa)


def yield_in_fatigue_mpa(particulars: Particulars) -> float:
    yield_mpa = particulars.number(KEYS.shaft.yield_strength_mpa)
    if not particulars.has(KEYS.shaft.tensile_strength_mpa):
        particulars.warn(
            "The ship file has no shaft.tensile_strength_mpa, so all of the yield strength was counted. If it is over "
            "0.7 of the tensile strength, the damage is too low."
        )
        return yield_mpa
    cap = particulars.ship.fatigue.yield_cap or KEYS.fatigue.yield_cap.default
    counted_mpa = counted_yield_mpa(yield_mpa, particulars.number(KEYS.shaft.tensile_strength_mpa), cap)
    if counted_mpa < yield_mpa or particulars.has(KEYS.fatigue.yield_cap):
        particulars.value(KEYS.fatigue.yield_cap)
        particulars.note("yield strength counted in fatigue, MPa", counted_mpa, f"{cap:g} of the tensile strength")
    return counted_mpa


def is_yield_capped(particulars: Particulars) -> bool:
    return yield_in_fatigue_mpa(particulars) < particulars.number(KEYS.shaft.yield_strength_mpa)


def sn_line(particulars: Particulars) -> SnLine:
    particulars.require(KEYS.shaft.outer_diameter_mm, KEYS.shaft.yield_strength_mpa)
    low_influence, high_influence = _influence_factors(particulars)
    line = SnLine(
        yield_in_fatigue_mpa(particulars),
        particulars.value(KEYS.fatigue.low_cycle_safety),
        low_influence,
        particulars.value(KEYS.fatigue.high_cycle_safety),
        high_influence,
    )
    if not line.exists_at(0.0):
        raise InputError(
            f"{particulars.file.origin}: with these factors the low-cycle limit "
            f"({line.low_cycle_limit_mpa(0.0):.1f} MPa) is not above the high-cycle limit "
            f"({line.high_cycle_limit_mpa(0.0):.1f} MPa). Check [fatigue] and shaft.yield_strength_mpa."
        )
    return line


def _influence_factors(particulars: Particulars) -> tuple[float, float]:
    if particulars.has(_LOW_KEY) and particulars.has(_HIGH_KEY):
        return particulars.number(_LOW_KEY), particulars.number(_HIGH_KEY)
    if not particulars.has(KEYS.fatigue.stress_concentration):
        cure = ", or describe the notch with fatigue.stress_concentration, notch_radius_mm and roughness_ra_um"
        particulars.require(_LOW_KEY, _HIGH_KEY, cure=cure)
    particulars.require(KEYS.fatigue.notch_radius_mm, KEYS.shaft.tensile_strength_mpa)
    if particulars.has(KEYS.fatigue.roughness_ry_um):
        roughness_um = particulars.number(KEYS.fatigue.roughness_ry_um)
    else:
        from_ra_um = notch.RY_PER_RA * particulars.number(KEYS.fatigue.roughness_ra_um)
        roughness_um = particulars.derived(KEYS.fatigue.roughness_ry_um, from_ra_um, "6 × Ra")
    concentration = particulars.number(KEYS.fatigue.stress_concentration)
    steel = yield_in_fatigue_mpa(particulars), particulars.number(KEYS.shaft.tensile_strength_mpa)
    radius_mm = particulars.number(KEYS.fatigue.notch_radius_mm)

    def given_or(key: Key[float], calculated: float) -> float:
        return (
            particulars.number(key) if particulars.has(key) else particulars.derived(key, calculated, "from the notch")
        )

    return (
        given_or(_LOW_KEY, notch.low_cycle_influence(concentration, *steel, roughness_um)),
        given_or(_HIGH_KEY, notch.high_cycle_influence(concentration, radius_mm, *steel, roughness_um)),
    )
