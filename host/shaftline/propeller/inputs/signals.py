"""The two signals that the propeller's checks read: the shaft's torque, and a blade's stress."""

from dataclasses import replace

from ...base.errors import InputError
from ...formats.units import find_unit
from ...ship.keys import KEYS
from ...ship.overrides import OverriddenParticulars
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.source import Calibrated, Selection, Source
from ...signals.table.source import TableSource
from ..materials import GRADES, grade_of


def shaft_torque(source: Source, selection: Selection, particulars: Particulars) -> Calibrated:
    """In kN·m. A column of torque needs no shaft in the ship file, since any diameter cancels out."""
    scaling = particulars
    is_torque = isinstance(source, TableSource) and source.load(selection).unit.quantity in ("torque", "power")
    if not particulars.has(KEYS.shaft.outer_diameter_mm) and is_torque:
        scaling = OverriddenParticulars(particulars.file, {KEYS.shaft.outer_diameter_mm: ("any diameter", 1000.0)})
    stress = source.stress(selection, scaling)
    for warning in list(scaling.warnings):
        particulars.warn(warning)
    return replace(stress, unit="kNm", factor=stress.factor * knm_per_mpa(scaling))


def blade_stress(source: Source, column: str, clock: Selection, particulars: Particulars) -> tuple[Calibrated, bool]:
    """In MPa, from stress or from one gauge's strain; and whether its times are known."""
    channel = source.channel(column)
    unit = find_unit(channel.unit or "")
    if unit is None or unit.quantity not in ("stress", "strain"):
        problem = f"is in {channel.unit}" if channel.unit else "has no unit"
        raise InputError(
            f"{source.path}: --channel {column!r} {problem}. Choose a blade's stress or strain, and if its heading "
            "has no unit write COLUMN:MPa or COLUMN:microstrain; for volts, give a factor: "
            '"COLUMN:20 MPa".'
        )
    factor = unit.factor * (1e-6 * _modulus_mpa(particulars) if unit.quantity == "strain" else 1.0)
    if not isinstance(source, TableSource):
        if clock.time or clock.speed or clock.pulses or clock.rate_hz:
            raise InputError(
                f"{source.path}: a recording has its own clock. Leave out --time, --rate, --speed and --pulses."
            )
        channel = source.channel(column, clock)
        return replace(channel, unit="MPa", factor=channel.factor * factor), True
    is_timed = source.has_clock(column, clock)
    if not (is_timed or clock.start or clock.end):
        clock = replace(clock, rate_hz=1.0)
    selection = replace(clock, stress=column) if unit.quantity == "stress" else replace(clock, strain=column)
    # Only the samples, their times and their speed are wanted: the scale found there is a shaft's.
    as_shaft = source.stress(selection, OverriddenParticulars(None, {}))
    origin = replace(as_shaft.origin, load=channel.origin.load, is_timed=is_timed)
    stress = Calibrated(as_shaft.signal, "MPa", channel.zero, channel.factor * factor, as_shaft.facts, origin=origin)
    return stress, is_timed


def _modulus_mpa(particulars: Particulars) -> float:
    grade = grade_of(particulars.value(KEYS.propeller.material)) or "CU3"
    return 1e3 * particulars.value_or(KEYS.blade.youngs_modulus_gpa, GRADES[grade].modulus_mpa / 1e3)
