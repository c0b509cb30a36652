"""The ship's speed from NMEA 0183 sentences, and the time that they state."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from .dates import moment_s

MAX_SENTENCE_CHARACTERS = 1000
# Best first, each with the fields of its speed, its course and its validity. VBW is along the ship, and has a sign.
_FIELDS = {
    "VBW": ("lon_water_spd", "", "data_validity_water_spd"),
    "VBW over ground": ("lon_grnd_spd", "", "data_validity_grnd_spd"),
    "RMC": ("spd_over_grnd", "true_course", "status"),
    "VTG": ("spd_over_grnd_kts", "true_track", "faa_mode"),
    "VHW": ("water_speed_knots", "", ""),
}
SPEED_KINDS = tuple(_FIELDS)
OVER_GROUND = ("VBW over ground", "RMC", "VTG")
SENTENCE = re.compile(r"\$[A-Z]{2}([A-Z]{3}),[ -#%-)+-~]*(\*[0-9A-Za-z]{0,2})?")
_HEADING_FRESH_S = 3.0


@dataclass(frozen=True)
class Fix:
    kind: str
    time_s: float
    speed_kn: float  # as the sentence gives it
    ahead_kn: float  # along the ship, where course and heading are known; else the same


@dataclass(frozen=True)
class Moment:
    seconds: float  # since 1970, or else since midnight
    is_dated: bool


def sentence_in(line: str) -> str | None:
    """The part of a line that is a sentence of speed or heading."""
    match = SENTENCE.search(line[:MAX_SENTENCE_CHARACTERS])
    return match[0].rstrip() if match and match[1] in (*SPEED_KINDS, "HDT") else None


def _parsed(sentence: str) -> Any:
    import pynmea2

    return pynmea2.parse(sentence)


def is_sound(sentence: str) -> bool:
    try:
        _parsed(sentence)
    except ValueError:
        return False
    return True


def _number(message: object, field: str) -> float | None:
    try:
        value = float(getattr(message, field))
    except (AttributeError, TypeError, ValueError):
        return None
    return value if math.isfinite(value) else None


def own_moment(sentence: str) -> Moment | None:
    """The time that a sentence states. A receiver without a fix may not know it."""
    if sentence[3:6] not in ("RMC", "ZDA", "GGA", "GLL", "GNS"):
        return None
    try:
        message = _parsed(sentence)
        if getattr(message, "status", "") == "V" or getattr(message, "gps_qual", 1) == 0:
            return None
        clock = message.timestamp
        seconds = 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6
    except (ValueError, TypeError, AttributeError):
        return None
    try:
        utc_s = moment_s(datetime.combine(message.datestamp, clock, UTC))
    except (ValueError, TypeError, AttributeError, OverflowError):
        utc_s = None
    return Moment(utc_s or seconds, is_dated=utc_s is not None)


def read_fixes(timed_sentences: Iterable[tuple[float, str]]) -> Iterator[Fix]:
    """Bad checksums and void fixes are left out."""
    heading_deg, heading_s = None, -math.inf
    for time_s, sentence in timed_sentences:
        try:
            message = _parsed(sentence)
            own_kind = message.sentence_type
        except (ValueError, TypeError, AttributeError):
            continue
        if own_kind == "HDT":
            heading_deg, heading_s = _number(message, "heading"), time_s
        for kind in (kind for kind in SPEED_KINDS if kind.startswith(own_kind)):
            speed_field, course_field, validity = _FIELDS[kind]
            speed_kn, course_deg = _number(message, speed_field), _number(message, course_field)
            if speed_kn is None or getattr(message, validity, "") in ("V", "N"):
                continue
            along = 1.0
            if course_deg is not None and heading_deg is not None and abs(time_s - heading_s) <= _HEADING_FRESH_S:
                along = math.cos(math.radians(course_deg - heading_deg))
            yield Fix(kind, time_s, speed_kn, along * speed_kn)


def best_kind(fixes: Iterable[Fix]) -> str | None:
    """A ship sends its speed several times over. Mixing them would make it jump."""
    return min({fix.kind for fix in fixes}, key=SPEED_KINDS.index, default=None)
