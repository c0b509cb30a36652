"""Each passage through a barred speed range."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import true_runs
from ...torsion import BarredRange
from ..manoeuvres.log import Ticks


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
