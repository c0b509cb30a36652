"""What follows the colon in COLUMN:UNIT: a unit alone, or what a raw signal stands for.

kNm    100 kNm    100 kNm/V    100 kNm zero 2.5    4..20 mA = 0..800 kNm    -1
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError
from ..formats.units import find_unit

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+|\.(?!\.))?|\.\d+)(?:[eE][-+]?\d+)?"
_TO = r"(?:\s*(?:\.\.\.?|to)\s*|-(?=\d))"
_RANGES = re.compile(rf"({_NUMBER}){_TO}({_NUMBER})\s*([^=]*?)\s*=\s*({_NUMBER}){_TO}({_NUMBER})\s*(.*)")
_FACTOR = re.compile(rf"({_NUMBER}|[-+])\s*(.*?)(?:,?\s*\bzero(?: at)?[\s=]*({_NUMBER})\s*(\S*))?")
_ELECTRICAL = {
    **dict.fromkeys(("v", "volt", "volts", "vdc"), ("V", 1.0)),
    "mv": ("V", 1e-3),
    **dict.fromkeys(("uv", "μv"), ("V", 1e-6)),
    **dict.fromkeys(("a", "amp", "amps"), ("A", 1.0)),
    "ma": ("A", 1e-3),
}
_SOUND_LOOP_MA = (3.6, 21.0)  # NAMUR NE 43: at or beyond these, a transmitter or its wiring has failed
_FORMS = '"COLUMN:kNm", "COLUMN:100 kNm", "COLUMN:100 kNm zero 2.5" or "COLUMN:4..20 = 0..800 kNm"'


@dataclass(frozen=True)
class Scale:
    """A value in `unit` is (reading − zero) × factor."""

    unit: str | None = None
    factor: float = 1.0
    zero: float | None = None
    has_factor: bool = False
    loop_ma: float | None = None  # what 1 in the column is, if it is a 4 to 20 mA loop's

    def __str__(self) -> str:
        factor = f"{self.factor:.10g} " * (self.has_factor or self.factor != 1)
        return f"{factor}{self.unit or ''}".strip() + (f" zero {self.zero:.10g}" if self.zero else "")

    def reversed(self) -> "Scale":
        return replace(self, factor=-self.factor)

    def has_failed(self, readings: Floats) -> Flags:
        if self.loop_ma is None:
            return np.zeros(len(readings), np.bool_)
        return (readings * self.loop_ma <= _SOUND_LOOP_MA[0]) | (readings * self.loop_ma >= _SOUND_LOOP_MA[1])


AS_IT_IS = Scale()


def electrical(unit: str | None) -> tuple[str, float] | None:
    """V or A, and how many of them the unit is."""
    return _ELECTRICAL.get(unicodedata.normalize("NFKC", unit or "").strip().casefold())


def read_scale(written: str | None, own_unit: str | None, place: str) -> Scale:
    """`own_unit` is the column's; `place` names the file and the option, for messages."""
    text = " ".join(unicodedata.normalize("NFKC", written or "").replace("−", "-").replace("–", "-").split())
    refusal = f"{place}: {written!r} is not understood."
    if len(text) > 200:
        raise InputError(f"{place}: what follows the colon is too long. Write it like {_FORMS}.")
    if ranges := _RANGES.fullmatch(text):
        low, high = (_number(ranges[at], refusal) * _in_own(ranges[3], own_unit, place) for at in (1, 2))
        least, most = (_number(ranges[at], refusal) for at in (4, 5))
        if low == high or least == most:
            raise InputError(f"{refusal} Each range needs two different ends.")
        factor = (most - least) / (high - low)
        is_loop = (_number(ranges[1], refusal), _number(ranges[2], refusal)) == (4, 20)
        is_loop = is_loop and electrical(ranges[3] or own_unit) in (None, ("A", 1e-3))
        scale = Scale(ranges[6], factor, low - least / factor, True, 4 / low if is_loop else None)
    elif (parts := _FACTOR.fullmatch(text)) and (text[0] in "+-" or not find_unit(text)):
        factor, unit = _number(parts[1] + "1" * (parts[1] in "+-"), refusal), parts[2]
        above, _, below = unit.replace(" per ", "/").rpartition("/")
        if not find_unit(unit) and above and (electrical(below) or below.strip() == own_unit):
            factor, unit = factor / _in_own(below, own_unit, place), above.strip()
        zero = None if parts[3] is None else _number(parts[3], refusal) * _in_own(parts[4], own_unit, place)
        is_loop = electrical(own_unit) == ("A", 1e-3) and zero is not None and zero > _SOUND_LOOP_MA[0]
        scale = Scale(unit, factor, zero, True, 1.0 if is_loop else None)
    else:
        scale = Scale(text)
    unit = scale.unit or own_unit
    known = find_unit(unit or "")
    # `find_unit` passes over dots and dashes, which here could be what is left of a number.
    if scale.has_factor and re.match(r"[-+.,*=]|\d(?!/)|/ ?\d|to\b|.*\bzero\b", scale.unit or ""):
        raise InputError(f"{refusal} Write it like {_FORMS}.")
    if not (1e-15 <= abs(scale.factor) <= 1e15 and abs(scale.zero or 0) <= 1e15):
        raise InputError(f"{refusal} The size of a factor is from 1e-15 to 1e15.")
    return replace(scale, unit=known.symbol if known else unit)


def _number(text: str, refusal: str) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{refusal} In {text}, write a decimal point or leave the comma out.")
    number = float(text.replace(",", "."))
    if not math.isfinite(number):
        raise InputError(f"{refusal} {text} is too large.")
    return number


def _in_own(unit: str, own_unit: str | None, place: str) -> float:
    """How many of the column's unit one `unit` is. A column without a unit is taken to be in it."""
    if not unit.strip() or not own_unit or unit.strip() == own_unit:
        return 1.0
    stated, own = electrical(unit), electrical(own_unit)
    if not stated or not own or stated[0] != own[0]:
        raise InputError(f"{place}: the column is in {own_unit}, not in {unit.strip()}. Give its scale in {own_unit}.")
    return stated[1] / own[1]
