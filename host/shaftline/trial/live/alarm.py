"""What needs the engineer's attention now."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Alarm:
    level: str  # "alarm" or "warning"
    text: str
