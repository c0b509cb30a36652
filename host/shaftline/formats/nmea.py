"""The ship's speed from NMEA 0183 sentences, as they arrive or as a logger saved them."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import pynmea2

from ..base.errors import InputError
from ..base.files import open_input, read_head, unicode_encoding

MAX_SENTENCE_CHARACTERS = 1000
# Best first. VBW is along the ship and through the water; RMC and VTG are over the ground.
SPEED_KINDS = ("VBW", "RMC", "VTG", "VHW")
_SENTENCE = re.compile(r"\$[A-Z]{2}([A-Z]{3}),[ -#%-~]*")
_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:?\d\d)?")
_HEADING_FRESH_S = 3.0


@dataclass(frozen=True)
class Fix:
    kind: str
    time_s: float
    speed_kn: float  # as the sentence gives it
    ahead_kn: float  # along the ship, where course and heading are known; else the same


def sentence_in(line: str) -> str | None:
    """The part of a line that is a sentence of speed or heading."""
    match = _SENTENCE.search(line[:MAX_SENTENCE_CHARACTERS])
    return match[0].rstrip() if match and match[1] in (*SPEED_KINDS, "HDT") else None


def is_sound(sentence: str) -> bool:
    try:
        pynmea2.parse(sentence)
    except ValueError:
        return False
    return True


def _number(message: object, field: str) -> float | None:
    try:
        value = float(getattr(message, field))
    except (AttributeError, TypeError, ValueError):
        return None
    return value if math.isfinite(value) else None


def read_fixes(timed_sentences: Iterable[tuple[float | None, str]]) -> Iterator[Fix]:
    """A sentence without a time takes RMC's own, in seconds since 1970. Bad checksums and void fixes are left out."""
    heading_deg, heading_s, own_s = None, -math.inf, None
    for given_s, sentence in timed_sentences:
        try:
            message = pynmea2.parse(sentence)
            kind = message.sentence_type
            if kind == "RMC" and given_s is None:
                own_s = datetime.combine(message.datestamp, message.timestamp, UTC).timestamp()
        except (ValueError, TypeError, AttributeError):
            continue
        if (time_s := own_s if given_s is None else given_s) is None:
            continue
        if kind == "HDT":
            heading_deg, heading_s = _number(message, "heading"), time_s
            continue
        speed_field, course_field, validity = {
            "VBW": ("lon_water_spd", "", "data_validity_water_spd"),
            "RMC": ("spd_over_grnd", "true_course", "status"),
            "VTG": ("spd_over_grnd_kts", "true_track", "faa_mode"),
            "VHW": ("water_speed_knots", "", ""),
        }[kind]
        speed_kn, course_deg = _number(message, speed_field), _number(message, course_field)
        if speed_kn is None or getattr(message, validity, "") in ("V", "N"):
            continue
        along = 1.0
        if course_deg is not None and heading_deg is not None and abs(time_s - heading_s) <= _HEADING_FRESH_S:
            along = math.cos(math.radians(course_deg - heading_deg))
        yield Fix(kind, time_s, speed_kn, along * speed_kn)


def is_nmea(path: Path) -> bool:
    head = read_head(path, 8192)
    lines = [line for line in head.decode(unicode_encoding(head), errors="replace").splitlines() if line.strip()]
    return 2 * sum(re.search(r"[$!][A-Z]{4,5},", line[:80]) is not None for line in lines) > len(lines)


def logged_fixes(path: Path) -> Iterator[Fix]:
    """Times are seconds since 1970: the stamp before each line, if it has one."""

    def sentences() -> Iterator[tuple[float | None, str]]:
        encoding = unicode_encoding(read_head(path, 400))
        with open_input(path) as raw, open(raw.fileno(), encoding=encoding, errors="replace", closefd=False) as file:
            while line := file.readline(MAX_SENTENCE_CHARACTERS):
                if sentence := sentence_in(line):
                    yield _stamp_s(line[: line.index("$")]), sentence

    return read_fixes(sentences())


def _stamp_s(text: str) -> float | None:
    try:
        stamp = datetime.fromisoformat(match[0]) if (match := _STAMP.search(text)) else None
    except ValueError:
        return None
    return stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp() if stamp else None


def best_kind(fixes: Iterable[Fix]) -> str | None:
    """A ship sends its speed several times over. Mixing them would make it jump."""
    return min({fix.kind for fix in fixes}, key=SPEED_KINDS.index, default=None)


def no_fixes(path: Path) -> InputError:
    return InputError(
        f"{path}: no valid fix with a time. The log needs RMC sentences, or a date and time before each line."
    )
