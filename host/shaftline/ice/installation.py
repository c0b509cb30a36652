"""The propeller and how it is driven, taken from the ship file, with the rule's values for what is not given."""

from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..ship.paths import Key
from .rule import loads
from .rule.classes import POLAR_CLASSES, PolarClass
from .rule.loads import Screw
from .rule.milling import TABLE_BLADES

_SCREW_KEYS = (
    KEYS.propeller.blades,
    KEYS.propeller.diameter_m,
    KEYS.propeller.hub_diameter_m,
    KEYS.propeller.expanded_area_ratio,
)
FIXED_PITCH_SPEED_SHARE = 0.85
_BOLLARD_PITCH_SHARE = 0.7
_USUAL_PITCH_RATIOS = (0.35, 2.0)


def torque_keys(particulars: Particulars) -> list[Key[object]]:
    """What Q_max needs."""
    keys = [KEYS.ice.polar_class, *_SCREW_KEYS, KEYS.propeller.pitch, KEYS.engine.mcr_speed_rpm]
    if not particulars.has(KEYS.ice.bollard_pitch_07_m):
        keys.append(KEYS.propeller.pitch_07_m)
    if particulars.ship.propeller.pitch == "fixed":
        keys.append(KEYS.engine.type)
    return keys


def load_keys(particulars: Particulars) -> list[Key[object]]:
    """What the blade forces, Q_max and N_ice need."""
    return [*torque_keys(particulars), KEYS.propeller.position]


def stated_class(particulars: Particulars) -> PolarClass:
    return POLAR_CLASSES[particulars.text(KEYS.ice.polar_class)]


def screw_of(particulars: Particulars) -> Screw:
    blades, diameter_m, hub_m, area_ratio = map(particulars.number, _SCREW_KEYS)
    if hub_m >= 0.75 * diameter_m:
        raise InputError(
            f"{particulars.file.origin}: propeller.hub_diameter_m ({hub_m:g}) reaches the radius at which the rule "
            f"loads the blades. Check it against diameter_m ({diameter_m:g})."
        )
    return Screw(int(blades), diameter_m, hub_m, area_ratio, particulars.value(KEYS.propeller.ducted))


def require_table_blades(particulars: Particulars, cure: str = "") -> None:
    blades = particulars.ship.propeller.blades
    if blades is not None and blades not in TABLE_BLADES:
        raise InputError(
            f"{particulars.file.origin}: propeller.blades is {blades}, but the rule's milling tables cover 3 to 6 "
            f"blades. Check the number, or agree an excitation with the class society{cure}."
        )


def is_controllable(particulars: Particulars) -> bool:
    return particulars.text(KEYS.propeller.pitch) == "controllable"


def is_fixed_on_diesel(particulars: Particulars) -> bool:
    return not is_controllable(particulars) and particulars.text(KEYS.engine.type) == "diesel"


def bollard_speed_rpm(particulars: Particulars) -> float:
    """Source: table 2.14."""
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm)
    usual_rpm = round(FIXED_PITCH_SPEED_SHARE * mcr_rpm, 9) if is_fixed_on_diesel(particulars) else mcr_rpm
    speed_rpm = particulars.value_or(KEYS.ice.bollard_speed_rpm, usual_rpm)
    if not 0.3 * mcr_rpm <= speed_rpm <= 1.05 * mcr_rpm:
        raise InputError(
            f"{particulars.file.origin}: ice.bollard_speed_rpm is {speed_rpm:g}, and engine.mcr_speed_rpm "
            f"{mcr_rpm:g}. Give both at the propeller shaft; the first is from 30 to 105 % of the second."
        )
    return speed_rpm


def bollard_pitch_m(particulars: Particulars) -> float:
    """Source: 305.6(1)."""
    if particulars.has(KEYS.ice.bollard_pitch_07_m):
        return particulars.number(KEYS.ice.bollard_pitch_07_m)
    pitch_m = particulars.number(KEYS.propeller.pitch_07_m)
    if is_controllable(particulars):
        return particulars.value_or(KEYS.ice.bollard_pitch_07_m, round(_BOLLARD_PITCH_SHARE * pitch_m, 9))
    return pitch_m


def rule_torque_knm(particulars: Particulars, polar_class: PolarClass) -> float:
    """Q_max."""
    speed_rps = bollard_speed_rpm(particulars) / 60
    screw, pitch_m = screw_of(particulars), bollard_pitch_m(particulars)
    if not _USUAL_PITCH_RATIOS[0] <= pitch_m / screw.diameter_m <= _USUAL_PITCH_RATIOS[1]:
        particulars.warn(
            f"The pitch at bollard, {pitch_m:.3g} m, is {pitch_m / screw.diameter_m:.2g} of the diameter. Q_max "
            "depends on it: check that pitch_07_m is a length in metres, and not the pitch ratio."
        )
    return loads.ice_torque_knm(polar_class, screw, pitch_m, speed_rps)


def depth_m(particulars: Particulars) -> float:
    return particulars.value_or(KEYS.propeller.depth_m, particulars.number(KEYS.propeller.diameter_m) / 2)


def rule_cycles(particulars: Particulars, polar_class: PolarClass) -> float:
    """N_ice, for one blade."""
    immersion = loads.immersion_factor(polar_class, depth_m(particulars), screw_of(particulars).radius_m)
    speed_rps, position = particulars.number(KEYS.engine.mcr_speed_rpm) / 60, particulars.text(KEYS.propeller.position)
    if position == "pulling" and not particulars.has(KEYS.propeller.azimuthing):
        particulars.warn(
            "A pulling propeller is usually on a thruster that turns, which has a fifth more ice loads. It was taken "
            "as fixed: give propeller.azimuthing to settle it."
        )
    icebreaker, azimuthing = particulars.value(KEYS.ice.icebreaker), particulars.value(KEYS.propeller.azimuthing)
    return loads.load_cycles(polar_class, position, immersion, speed_rps, icebreaker, azimuthing=azimuthing)
