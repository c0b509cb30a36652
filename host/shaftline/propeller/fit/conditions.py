"""What UR K3 asks of a keyless fit besides its push-up."""

from functools import partial

from ...base.checks import Check
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from .keyless import Joint
from .particulars import rule_drive_factor

YES_OR_NO = "yes or no"  # the unit of a condition that holds, 1, or does not, 0
_STEEPEST_TAPER = 1 / 15
_TAPER_ROUNDING = 1e-3  # 1 in 15 is written 0.0667
_LEAST_CONTACT_PERCENT = 70.0
_Check = partial(Check, clause="UR K3.1")


def rule_conditions(particulars: Particulars, joint: Joint) -> list[Check]:
    fit = KEYS.fit
    return [
        _taper(joint),
        _friction(particulars, joint),
        _drive_factor(particulars),
        _contact(particulars),
        _stated(
            particulars,
            fit.contact_bands,
            wanted=False,
            name="No band without contact",
            failure="A band without contact runs round the boss or along it, which UR K3 does not accept.",
        ),
        _stated(
            particulars,
            fit.nut_secured,
            wanted=True,
            name="A nut, secured to the shaft",
            failure="UR K3 asks for a nut that holds the propeller and is itself secured to the shaft.",
        ),
        *_beyond_the_formulas(particulars, joint),
    ]


def _taper(joint: Joint) -> Check:
    is_on_limit = abs(joint.taper / _STEEPEST_TAPER - 1) < _TAPER_ROUNDING
    return _Check(
        name="Taper",
        value=_STEEPEST_TAPER if is_on_limit else joint.taper,
        limit=_STEEPEST_TAPER,
        reason=f"The taper, 1 in {1 / joint.taper:.4g}, is steeper than UR K3's 1 in 15.",
    )


def _friction(particulars: Particulars, joint: Joint) -> Check:
    check, rule = partial(_Check, name="Friction counted on", value=joint.friction), KEYS.fit.friction.default
    if joint.friction > rule and particulars.value(KEYS.fit.method) == "dry":
        return check(reason="UR K3 gives none for a dry fit: agree it with the class society")
    return check(
        limit=rule,
        reason=f"A friction of {joint.friction:g} is counted on, and UR K3 allows {rule:g} with oil injection.",
    )


def _drive_factor(particulars: Particulars) -> Check:
    least, ship = rule_drive_factor(particulars), particulars.ship
    factor = ship.fit.drive_factor or least
    check = partial(Check, name="Drive factor c", clause="UR K3.4", value=factor, relation="≥")
    if factor < least and not (ship.fit.drive and ship.engine.type):
        return check(reason=f"needs {KEYS.fit.drive if ship.engine.type else KEYS.engine.type}")
    return check(limit=least, reason=f"The drive factor is {factor:g}, and UR K3 asks {least:g} of a direct diesel.")


def _contact(particulars: Particulars) -> Check:
    key = KEYS.fit.contact_percent
    check = partial(_Check, name="Contact area", relation="≥", limit=_LEAST_CONTACT_PERCENT, unit="%")
    if not particulars.has(key):
        return check(reason=f"needs {key}")
    percent = particulars.number(key)
    return check(
        value=percent, reason=f"The contact is {percent:g} % of the cone, and UR K3 asks {_LEAST_CONTACT_PERCENT:g} %."
    )


def _stated(particulars: Particulars, key: Key[bool], *, wanted: bool, name: str, failure: str) -> Check:
    check = partial(_Check, name=name, relation="≥", limit=1.0, unit=YES_OR_NO)
    if not particulars.has(key):
        return check(reason=f"needs {key}")
    return check(value=float(particulars.value_or(key, wanted) == wanted), reason=failure)


def _beyond_the_formulas(particulars: Particulars, joint: Joint) -> list[Check]:
    checks = []
    if particulars.value(KEYS.fit.sleeve):
        checks.append(_Check(name="A fit on a sleeve", reason="the rule's formulas do not hold for it"))
    if joint.bore_mm:
        checks.append(Check(name="A hollow shaft", clause="UR K3.3", reason="the rule's formulas are for solid ones"))
    if not particulars.has(KEYS.propeller.material):
        checks.append(_Check(name="Cast iron's lower stress limit", reason=f"needs {KEYS.propeller.material}"))
    return checks
