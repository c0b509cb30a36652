"""The barred speed range, after IACS UR M68 (from general knowledge), and each passage through it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, true_runs
from ..manoeuvres.log import Ticks
from .orders import OrderCurves
from .resonances import Resonance

_WIDEST_BRIDGED = 0.1  # of the speed: between points further apart, nothing was measured


@dataclass(frozen=True)
class BarredRange:
    from_rpm: float
    to_rpm: float


@dataclass(frozen=True)
class Passage:
    from_rpm: float
    to_rpm: float
    start_s: float
    end_s: float
    duration_s: float
    direction: str
    kind: str  # "up", "down", or "partial" if the shaft left on the side that it came from
    damage: float


def least_barred_range(critical_rpm: float, mcr_speed_rpm: float) -> BarredRange:
    """16·n_c/(18 − λ_c) to (18 − λ_c)·n_c/16."""
    factor = (18 - critical_rpm / mcr_speed_rpm) / 16
    return BarredRange(*sorted((critical_rpm / factor, critical_rpm * factor)))


def ranges_over_limit(
    curves: OrderCurves, limit_mpa: Floats, resonances: Sequence[Resonance], mcr_speed_rpm: float
) -> list[BarredRange]:
    """Every speed at which the overall amplitude passes the limit, and the least range about its critical speed."""
    speeds_rpm, excess_mpa = curves.speed_rpm, np.nan_to_num(curves.overall_mpa - limit_mpa, nan=-np.inf)

    def edge_rpm(inside: int, outside: int) -> float:
        if not 0 <= outside < len(speeds_rpm) or abs(speeds_rpm[outside] / speeds_rpm[inside] - 1) > _WIDEST_BRIDGED:
            return float(speeds_rpm[inside])
        share = excess_mpa[inside] / (excess_mpa[inside] - excess_mpa[outside])
        return float(speeds_rpm[inside] + share * (speeds_rpm[outside] - speeds_rpm[inside]))

    over = [
        BarredRange(edge_rpm(first, first - 1), edge_rpm(last, last + 1))
        for first, last in zip(*true_runs(excess_mpa > 0), strict=True)
    ]
    ranges = list(over)
    # Noise can break a flank into slivers, which belong to the peak beside them.
    for stretch in merged(over, within=0.03):
        inside = (stretch.from_rpm <= speeds_rpm) & (speeds_rpm <= stretch.to_rpm)
        critical_rpm = [peak.speed_rpm for peak in resonances if stretch.from_rpm <= peak.speed_rpm <= stretch.to_rpm]
        centre_rpm = (
            critical_rpm[0] if critical_rpm else float(speeds_rpm[inside][np.argmax(curves.overall_mpa[inside])])
        )
        ranges += [stretch, least_barred_range(centre_rpm, mcr_speed_rpm)]
    return ranges


def merged(ranges: Sequence[BarredRange], within: float = 0.0) -> list[BarredRange]:
    joined: list[BarredRange] = []
    for part in sorted(ranges, key=lambda part: part.from_rpm):
        if joined and part.from_rpm <= joined[-1].to_rpm * (1 + within):
            joined[-1] = BarredRange(joined[-1].from_rpm, max(joined[-1].to_rpm, part.to_rpm))
        else:
            joined.append(part)
    return joined


def passages_through(barred: BarredRange, ticks: Ticks) -> list[Passage]:
    signed_rpm = ticks.smoothed(ticks.speed_rpm, 0.75)
    speed_rpm = np.abs(signed_rpm)
    sides = (speed_rpm > barred.to_rpm).astype(np.int64) - (speed_rpm < barred.from_rpm)
    passages = []
    for first, last in zip(*(ends.tolist() for ends in true_runs(sides == 0)), strict=True):
        rise = sides[min(last + 1, len(sides) - 1)] - sides[max(first - 1, 0)]
        start_s, end_s = ticks.time_s(first), ticks.time_s(last + 1)
        passages.append(
            Passage(
                from_rpm=barred.from_rpm,
                to_rpm=barred.to_rpm,
                start_s=start_s,
                end_s=end_s,
                duration_s=end_s - start_s,
                direction="ahead" if signed_rpm[first] > 0 else "astern",
                kind={2: "up", -2: "down"}.get(int(rise), "partial"),
                damage=float(ticks.damage[first : last + 1].sum()),
            )
        )
    return passages
