"""What a recording keeps beside its samples: marks, calibrations, and the ship's NMEA sentences."""

import re
from dataclasses import dataclass

from ..base.errors import InputError

MAX_MARK_CHARACTERS = 200


@dataclass(frozen=True)
class Mark:
    time_s: float
    name: str


def mark_name(text: str, count: int) -> str:
    """A user's text as the name of the recording's next mark, after `count` others."""
    name = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())
    if len(name) > MAX_MARK_CHARACTERS:
        raise InputError(f"A mark's name has at most {MAX_MARK_CHARACTERS} characters. Shorten it.")
    return name or f"mark {count + 1}"


@dataclass(frozen=True)
class Calibration:
    """One reading of one bridge."""

    utc: str
    stage: str  # "before" or "after" the samples
    node_id: bytes  # empty for what was not read from a node
    channel: str
    kind: str  # "zero", "turn ahead", "turn astern" or "shunt", in mV/V; or "leads", in ohms
    value: float
    deviation_mv_per_v: float = 0.0
    samples: int = 0
    excitation_v: float = 0.0
