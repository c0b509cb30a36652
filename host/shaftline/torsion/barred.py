"""Barred speed ranges. Source: Korean Register's Part 5, chapter 4, 206, which carries UR M68."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class BarredRange:
    from_rpm: float
    to_rpm: float


def least_barred_range(critical_rpm: float, mcr_speed_rpm: float) -> BarredRange:
    """16·n_c/(18 − λ_c) to (18 − λ_c)·n_c/16."""
    factor = (18 - critical_rpm / mcr_speed_rpm) / 16
    return BarredRange(*sorted((critical_rpm / factor, critical_rpm * factor)))


def merged(ranges: Sequence[BarredRange], within: float = 0.0) -> list[BarredRange]:
    joined: list[BarredRange] = []
    for part in sorted(ranges, key=lambda part: part.from_rpm):
        if joined and part.from_rpm <= joined[-1].to_rpm * (1 + within):
            joined[-1] = BarredRange(joined[-1].from_rpm, max(joined[-1].to_rpm, part.to_rpm))
        else:
            joined.append(part)
    return joined
