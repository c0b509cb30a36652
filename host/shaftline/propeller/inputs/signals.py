"""The two signals that the propeller's checks read: the shaft's torque, and a blade's stress."""

from dataclasses import replace

from ...base.errors import InputError
from ...formats.opening import open_table
from ...formats.units import find_unit
from ...ship.keys import KEYS
from ...ship.overrides import OverriddenParticulars
from ...ship.particulars import Particulars
from ...signals.columns import detect
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.recorded.source import RecordingSource
from ...signals.source import LOAD_QUANTITIES, Calibrated, Selection, Source
from ..materials import GRADES, grade_of


def _is_torque_column(source: Source, selection: Selection) -> bool:
    if isinstance(source, RecordingSource) or selection.stress or selection.strain or selection.bridge:
        return False
    load = None if selection.torque else detect(open_table(source.path, selection.reading), *LOAD_QUANTITIES)
    return load is None or load.unit.quantity == "torque"


def shaft_torque(source: Source, selection: Selection, particulars: Particulars) -> Calibrated:
    """In kN·m. A column of torque needs no shaft in the ship file, since any diameter cancels out."""
    scaling = particulars
    if not particulars.has(KEYS.shaft.outer_diameter_mm) and _is_torque_column(source, selection):
        scaling = OverriddenParticulars(None, {KEYS.shaft.outer_diameter_mm: ("any diameter", 1000.0)})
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
            "has no unit write COLUMN:MPa or COLUMN:microstrain."
        )
    factor = unit.factor * (1e-6 * _modulus_mpa(particulars) if unit.quantity == "strain" else 1.0)
    if isinstance(source, RecordingSource):
        if clock.time or clock.speed or clock.rate_hz:
            raise InputError(f"{source.path}: a recording has its own clock. Leave out --time, --rate and --speed.")
        channel = source.channel(column, clock)
        return replace(channel, unit="MPa", factor=channel.factor * factor), True
    is_timed = bool(clock.time or clock.rate_hz or detect(open_table(source.path, clock.reading), "time"))
    if not (is_timed or clock.start or clock.end):
        clock = replace(clock, rate_hz=1.0)
    selection = replace(clock, stress=column) if unit.quantity == "stress" else replace(clock, strain=column)
    # Only the samples, their times and their speed are wanted: the scale found there is a shaft's.
    as_shaft = source.stress(selection, OverriddenParticulars(None, {}))
    return Calibrated(as_shaft.signal, "MPa", 0.0, factor, as_shaft.facts), is_timed


def _modulus_mpa(particulars: Particulars) -> float:
    grade = grade_of(particulars.value(KEYS.propeller.material)) or "CU3"
    return 1e3 * particulars.value_or(KEYS.blade.youngs_modulus_gpa, GRADES[grade].modulus_mpa / 1e3)
