"""Each section's diameter against the rule's least. Source: Korean Register's Part 5, chapter 3, 203 to 205."""

from dataclasses import replace

from ..base.checks import Check
from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from .limits import DIAMETER_FACTORS, least_diameter_of
from .sections import LineSection

_KEYED_PROPELLER_FACTOR = 1.26


def diameter_check(section: LineSection, own: Particulars) -> Check:
    check = Check(
        name=f"Least diameter: {section.label}",
        clause="KR Pt 5 ch. 3, 203–205",
        value=own.number(KEYS.shaft.outer_diameter_mm),
        relation="≥",
        unit="mm",
    )
    try:
        least_mm = least_diameter_of(own)
    except InputError as error:
        return replace(check, reason=str(error))
    if section.keys.keyed_propeller and own.ship.shaft.design_feature == "propeller-end":
        least_mm *= _KEYED_PROPELLER_FACTOR / DIAMETER_FACTORS["propeller-end"]
    return replace(check, limit=least_mm)
