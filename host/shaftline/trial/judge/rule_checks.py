"""The rules' conditions on the plant itself. Sources: Korean Register (KR) 2025, Part 5; IACS UR M51 (Rev.4)."""

from dataclasses import replace

from ...base.checks import Check
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...torsion import least_diameter_of
from .findings import Findings, not_made

_KR_ONLY = 'Korean Register\'s own. It needs ship.rules = "kr".'
_DIAMETER = Check(name="Least diameter", clause="KR Pt 5 Ch 3, 203 to 205", relation="≥", unit="mm")
_CRITICAL = Check(name="Major critical, as a share of MCR speed", clause="KR Pt 5 Ch 4, 204", unit="")
_KEYWAY = Check(name="No keyway with a barred range", clause="KR Pt 5 Ch 4, table 5.4.1(2)", limit=0)
_AVOIDED = 0.8, 1.1


def rule_findings(particulars: Particulars, first_mode_hz: float | None, *, has_barred_range: bool) -> Findings:
    ship, found = particulars.ship, Findings([_diameter(particulars)])
    if ship.engine.type in (None, "diesel"):
        found += _major_critical(particulars, first_mode_hz)
        unseen = "It takes a run of its own."
        found.checks.append(Check(name="One cylinder misfiring", clause="KR Pt 5 Ch 4, 206.1(3)", reason=unseen))
    if ship.propeller.pitch == "controllable":
        unseen = "Analyse a sweep at each."
        found.checks.append(Check(name="Both full and zero pitch", clause="KR Pt 5 Ch 4, 206.1(2)", reason=unseen))
    if has_barred_range:
        found += _keyway(particulars)
        unseen = "The fuel index is not recorded."
        found.checks.append(Check(name="Stable running at the range's borders", clause="UR M51, 4.5.1", reason=unseen))
    return found


def _diameter(particulars: Particulars) -> Check:
    if particulars.ship.ship.rules != "kr":
        return not_made(_DIAMETER, _KR_ONLY)
    try:
        least_mm, outer_mm = least_diameter_of(particulars), particulars.number(KEYS.shaft.outer_diameter_mm)
    except InputError as error:
        return not_made(_DIAMETER, str(error))
    reason = f"The shaft's diameter, {outer_mm:g} mm, is under the rule's least, {least_mm:.1f} mm."
    return replace(_DIAMETER, value=outer_mm, limit=least_mm, reason=reason)


def _major_critical(particulars: Particulars, first_mode_hz: float | None) -> Findings:
    """Order n of a two-stroke with n cylinders, and n and n/2 of a four-stroke, in the one-node mode."""
    engine, is_asked = particulars.ship.engine, particulars.ship.ship.rules == "kr"
    if not (first_mode_hz and engine.cylinders and engine.strokes and engine.mcr_speed_rpm):
        reason = "It needs a resonance or a [drivetrain], and the engine's cylinders and strokes."
        return Findings([not_made(_CRITICAL, reason if is_asked else _KR_ONLY)])
    per_order = 60 * first_mode_hz / (engine.mcr_speed_rpm * (engine.gear_ratio or 1))
    orders = {engine.cylinders, 2 * engine.cylinders / engine.strokes}
    order = min(orders, key=lambda order: abs(per_order / order - sum(_AVOIDED) / 2))
    ratio = per_order / order
    is_below = ratio < sum(_AVOIDED) / 2
    reason = (
        f"Order {order:g} meets the first mode at {ratio:.2f} of MCR speed. From 0.8 to 1.1, Korean Register allows "
        "that only by special approval."
    )
    check = replace(
        _CRITICAL, value=ratio, relation="<" if is_below else ">", limit=_AVOIDED[not is_below], reason=reason
    )
    return (
        Findings([check]) if is_asked else Findings([not_made(check, _KR_ONLY)], cautions=[reason] * (not check.passes))
    )


def _keyway(particulars: Particulars) -> Findings:
    feature = particulars.ship.shaft.design_feature
    if feature is None:
        return Findings([not_made(_KEYWAY, "It needs shaft.design_feature.")])
    if not feature.startswith("keyway"):
        return Findings([replace(_KEYWAY, value=0)])
    reason = "The shaft has a keyway and a barred range. The rule in general allows none: the class must decide."
    if particulars.ship.ship.rules == "kr":
        return Findings([replace(_KEYWAY, value=1, reason=reason)])
    return Findings([not_made(_KEYWAY, reason)], cautions=[reason])
