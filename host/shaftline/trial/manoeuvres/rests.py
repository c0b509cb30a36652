"""Where the speed reads zero: a true rest, which shows the zero of the torque, or a dead tacho."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import true_runs
from ..fatigue.method import MeanStressLaw
from .log import TURNING, Ticks

_SHORTEST_S, _SHORTEST_MIDWAY_S = 5.0, 30.0  # a shaft that is stopped in a manoeuvre may be held against the wake
_SETTLING_S, _LIVELY_S = 1.0, 8.0
# Shares of the stress at MCR.
_FRICTION = 0.02  # what bearings can lock in
_LOADED = 0.2
_LIVELY = 0.03  # root mean square


@dataclass(frozen=True)
class Rest:
    start_s: float
    end_s: float
    stress_mpa: float


@dataclass(frozen=True)
class Rests:
    first: Rest | None = None
    last: Rest | None = None  # one after the shaft has turned; it may be the first too
    offset_mpa: float = 0.0  # the first's stress, where friction cannot explain it
    dead_tacho_s: float | None = None


def find_rests(ticks: Ticks, law: MeanStressLaw, hum_mpa: float) -> Rests:
    is_still = np.abs(ticks.speed_rpm) <= TURNING * law.mcr_speed_rpm
    is_lively = ticks.smoothed(ticks.deviation_mpa, 1.0) > _LIVELY * law.mcr_stress_mpa + hum_mpa
    rests, dead_s = [], None
    for first, last in zip(*(ends.tolist() for ends in true_runs(is_still)), strict=True):
        end, is_all = last + 1, last + 1 - first == len(ticks)
        if end - first < ticks.count(_SHORTEST_S) and not is_all:
            continue
        lively = first + np.flatnonzero(is_lively[first:end] & ticks.measured[first:end])
        is_loaded = abs(ticks.stress_mpa[first:end].mean()) > _LOADED * law.mcr_stress_mpa
        if len(lively) >= min(ticks.count(_LIVELY_S), len(ticks) / 2):
            dead_s = ticks.time_s(int(lively[0])) if dead_s is None else dead_s
        elif is_loaded and (is_all or _load_runs_on(ticks, law, first, end)):
            dead_s = ticks.time_s(first) if dead_s is None else dead_s
        elif first == 0 or end == len(ticks) or end - first >= ticks.count(_SHORTEST_MIDWAY_S):
            margin = int(_SETTLING_S / ticks.tick_s)
            inside = slice(first + margin * (first > 0), end - margin * (end < len(ticks)))
            if len(levels_mpa := ticks.stress_mpa[inside][ticks.measured[inside]]):
                rests.append(Rest(ticks.time_s(inside.start), ticks.time_s(inside.stop), float(np.median(levels_mpa))))
    if not rests:
        return Rests(dead_tacho_s=dead_s)
    has_turned = not is_still[: round((rests[-1].start_s - ticks.start_s) / ticks.tick_s)].all()
    offset_mpa = rests[0].stress_mpa * (abs(rests[0].stress_mpa) > _FRICTION * law.mcr_stress_mpa)
    return Rests(rests[0], rests[-1] if has_turned else None, offset_mpa, dead_s)


def _load_runs_on(ticks: Ticks, law: MeanStressLaw, first: int, end: int) -> bool:
    """Whether the speed comes or goes at a stroke while the load stays as it was."""
    step = ticks.count(1.0) + 1
    return any(
        abs(ticks.speed_rpm[outside]) > 0.3 * law.mcr_speed_rpm
        and abs(ticks.stress_mpa[outside] - ticks.stress_mpa[inside]) < 0.25 * abs(ticks.stress_mpa[inside])
        for inside, outside in ((first, first - step), (end - 1, end - 1 + step))
        if 0 <= outside < len(ticks)
    )
