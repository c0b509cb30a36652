"""Cuts a record into phases, and finds its crash asterns. The phases are those of Choi et al. (2023)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...base.arrays import Flags, true_runs
from ...signals.block import Block, ShipSpeed
from ..fatigue.method import MeanStressLaw
from .log import TURNING, Ticks
from .pitch import by_pitch, by_torque

STANDSTILL_KN = 0.5
# Shares of MCR speed.
_LEAST_APPROACH = 0.3
_LEAST_ASTERN = 0.1
_SHORTEST_S = 5.0  # a briefer stop or turn is part of what surrounds it
_LONGEST_COAST_S = 1800.0
_LONGEST_LOG_GAP_S = 30.0
_LONGEST_FAILED_START_S, _LONGEST_RETRY_S = 60.0, 180.0
_LONGEST_TICK_S = 30.0  # a slower log cannot show a crash stop
_Run = tuple[int, int, int]  # first tick, end tick and way: 1 ahead, −1 astern, 0 stopped


@dataclass(frozen=True)
class Phase:
    name: str
    start_s: float
    end_s: float
    damage: float
    end_known: bool  # False for braking that may hide a standstill and going astern


@dataclass(frozen=True)
class CrashAstern:
    start_s: float  # the engine is stopped, or the pitch begins to come off
    reversal_s: float
    end_s: float  # the propeller stops pulling astern, or the record ends
    approach_speed_rpm: float
    damage: float
    starts: int  # of the engine astern, the failed ones too
    found_by: str  # "speed"; or for a controllable pitch, "pitch" or "torque"


def find_phases(
    ticks: Ticks, law: MeanStressLaw, ship: ShipSpeed | None, pitch: Iterable[Block] | None = None
) -> tuple[list[Phase], list[CrashAstern]]:
    """The phases cover the record without a break, so their damage adds up to the whole."""
    runs = _runs_of_turning(ticks, law.mcr_speed_rpm)
    cuts: dict[int, tuple[str, bool]] = {
        first: (("astern", "stopped", "ahead")[way + 1], True) for first, _, way in runs
    }
    driving = _is_driving(ticks, law)
    crashes = []

    def add_crash(start: int, reversal: int, end: int, approach_rpm: float, starts: int, found_by: str) -> None:
        times_s, damage = map(ticks.time_s, (start, reversal, end)), float(ticks.damage[start:end].sum())
        crashes.append(CrashAstern(next(times_s), next(times_s), next(times_s), approach_rpm, damage, starts, found_by))

    def approach_rpm(earliest: int, stop: int) -> float:
        return float(np.median(ticks.speed_rpm[max(earliest, stop - ticks.count(10)) : max(stop, earliest + 1)]))

    sees_crashes = ticks.tick_s <= _LONGEST_TICK_S
    for place, last_place in _attempts_astern(ticks, law, runs, driving) if sees_crashes else ():
        first, (last_first, end, _) = runs[place][0], runs[last_place]
        ahead = next((run for run in runs[max(0, place - 2) : place] if run[2] > 0), None)
        if ahead and ticks.time_s(first) - ticks.time_s(ahead[1]) < _LONGEST_COAST_S:
            stop = _engine_stop(ticks, driving, ahead[0], ahead[1])
            if stop < ahead[1]:
                cuts[stop] = ("windmilling", True)
            if (
                stop > ahead[0]
                and approach_rpm(ahead[0], stop) >= _LEAST_APPROACH * law.mcr_speed_rpm
                and -ticks.speed_rpm[first:end].min() >= _LEAST_ASTERN * law.mcr_speed_rpm
            ):
                add_crash(stop, first, end, approach_rpm(ahead[0], stop), _starts(ticks, law, stop, end), "speed")
            for between, _, way in runs[place:last_place]:
                cuts[between] = (("braking", "stopped", "windmilling")[way + 1], True)
            cuts[last_first] = ("braking", False)
        cuts.update(_by_ship_speed(ticks, ship, last_first, end))
    reversals = by_pitch(ticks, law, pitch) if pitch else by_torque(ticks, law, ship) if ship else ()
    for found in reversals if sees_crashes else ():
        if any(found.start < cut <= found.reversal for cut in cuts):
            continue  # the shaft stopped on the way, so this is no reversal of pitch alone
        found_end = min([found.end, *(cut for cut in cuts if cut > found.reversal)])
        if found_end < len(ticks):
            cuts.setdefault(found_end, ("ahead", True))
        cuts[found.start] = ("reversing", True)
        cuts[found.reversal] = ("braking", False) if found.start < found.reversal else ("astern", True)
        cuts.update(_by_ship_speed(ticks, ship, found.reversal, found_end))
        if found.is_crash:
            how = "pitch" if pitch else "torque"
            add_crash(found.start, found.reversal, found_end, approach_rpm(0, found.start), 0, how)
    phases = [
        Phase(
            cuts[first][0], ticks.time_s(first), ticks.time_s(end), float(ticks.damage[first:end].sum()), cuts[first][1]
        )
        for first, end in pairwise([*sorted(cuts), len(ticks)])
    ]
    return phases, sorted(crashes, key=lambda crash: crash.start_s)


def _attempts_astern(ticks: Ticks, law: MeanStressLaw, runs: list[_Run], driving: Flags) -> list[tuple[int, int]]:
    """The places of the first and the last run astern of each manoeuvre. A start that fails is soon tried again."""
    attempts: list[tuple[int, int]] = []
    for place, (first, _, way) in enumerate(runs):
        if way >= 0:
            continue
        if attempts:
            tried, failed, _ = runs[attempts[-1][1]]
            was_driven_ahead = driving[failed:first] & (ticks.speed_rpm[failed:first] > 0.25 * law.mcr_speed_rpm)
            if (
                (failed - tried) * ticks.tick_s <= _LONGEST_FAILED_START_S
                and (first - failed) * ticks.tick_s <= _LONGEST_RETRY_S
                and was_driven_ahead.sum() < ticks.count(_SHORTEST_S)
            ):
                attempts[-1] = attempts[-1][0], place
                continue
        attempts.append((place, place))
    return attempts


def _starts(ticks: Ticks, law: MeanStressLaw, first: int, end: int) -> int:
    """How often the shaft was set turning astern, however briefly."""
    shares = ticks.smoothed(ticks.speed_rpm, 1.0)[first:end] / law.mcr_speed_rpm
    is_astern = shares[(shares < -2 * TURNING) | (shares > -TURNING)] < -TURNING
    return len(true_runs(is_astern)[0])


def _runs_of_turning(ticks: Ticks, mcr_speed_rpm: float) -> list[_Run]:
    """Neighbours differ."""
    speed_rpm = ticks.smoothed(ticks.speed_rpm, 1.0)
    ways = np.where(np.abs(speed_rpm) > TURNING * mcr_speed_rpm, np.sign(speed_rpm), 0).astype(np.int64)
    bounds = [0, *(np.flatnonzero(np.diff(ways)) + 1).tolist(), len(ways)]
    lasting = [(first, end) for first, end in pairwise(bounds) if end - first >= ticks.count(_SHORTEST_S)]
    runs: list[_Run] = []
    for first, end in lasting or [max(pairwise(bounds), key=lambda run: run[1] - run[0])]:
        way = int(ways[first])
        if runs and runs[-1][2] == way:
            runs[-1] = (runs[-1][0], end, way)
        elif runs:
            cut = (
                first
                if way * runs[-1][2] >= 0
                else runs[-1][1] + int(np.argmin(np.abs(speed_rpm[runs[-1][1] : first + 1])))
            )
            runs[-1:] = [(runs[-1][0], cut, runs[-1][2]), (cut, end, way)]
        else:
            runs.append((0, end, way))
    runs[-1] = (runs[-1][0], len(ways), runs[-1][2])
    return runs


def _is_driving(ticks: Ticks, law: MeanStressLaw) -> Flags:
    """The shaft carries a fair share of what the propeller law asks at its speed."""
    needed_mpa = np.maximum(0.3 * law.mean_mpa(ticks.speed_rpm), 0.02 * law.mcr_stress_mpa)
    return ticks.smoothed(ticks.stress_mpa, 2.0) > needed_mpa


def _engine_stop(ticks: Ticks, driving: Flags, first: int, end: int) -> int:
    """The tick at which the torque of a run ahead begins its last fall."""
    starts, lasts = true_runs(driving[first:end])
    lasting = lasts[lasts - starts >= ticks.count(_SHORTEST_S)]
    if not len(lasting):
        return first
    idle = first + int(lasting[-1]) + 1
    speed_rpm = ticks.speed_rpm[first:idle]
    if (
        end - idle < ticks.count(_SHORTEST_S)
        and speed_rpm[-min(len(speed_rpm), ticks.count(10))] < 0.5 * speed_rpm.max()
    ):
        # Driving at a crawl to the very reversal is what a wrong zero looks like, so go by the speed.
        return first + int(np.flatnonzero(speed_rpm >= 0.95 * np.quantile(speed_rpm, 0.95))[-1]) + 1
    earliest = max(first, idle - ticks.count(10))
    level_mpa = np.median(ticks.stress_mpa[max(first, earliest - ticks.count(10)) : earliest + 1])
    held = np.flatnonzero(ticks.smoothed(ticks.stress_mpa[earliest:idle], 1.0) >= 0.85 * level_mpa)
    return earliest + int(held[-1]) + 1 if len(held) else idle


def _by_ship_speed(
    ticks: Ticks, ship: ShipSpeed | None, first: int, end: int
) -> Iterator[tuple[int, tuple[str, bool]]]:
    """The phases of a run astern. Speed over ground has no sign, so the ship has stopped where it is least."""
    if ship is None:
        return
    times_s = ticks.middles_s[first:end]
    after = np.minimum(np.searchsorted(ship.time_s, times_s), len(ship.time_s) - 1)
    nearest_s = np.minimum(
        np.abs(ship.time_s[after] - times_s), np.abs(ship.time_s[np.maximum(after - 1, 0)] - times_s)
    )
    is_logged = nearest_s <= _LONGEST_LOG_GAP_S / 2
    speed_kn = np.where(is_logged, ticks.smoothed(np.interp(times_s, ship.time_s, np.abs(ship.speed_kn)), 8.0), np.inf)
    if not is_logged.any():
        return
    least = int(np.argmin(speed_kn))
    rises = speed_kn[least:][is_logged[least:]].max() > speed_kn[least] + STANDSTILL_KN
    if speed_kn[least] > STANDSTILL_KN and not rises:
        if speed_kn[is_logged][0] > speed_kn[least] + STANDSTILL_KN:
            yield first, ("braking", bool(is_logged[-1]))
        return
    # In a current or a sideways drift the least speed is not zero.
    slow = np.flatnonzero(speed_kn <= max(STANDSTILL_KN, np.hypot(speed_kn[least], 0.6 * STANDSTILL_KN)))
    begins, ends = int(slow[0]), int(slow[-1]) + 1
    if not is_logged[max(0, begins - 1) : ends + 1].all():
        return
    if begins:
        yield first, ("braking", True)
    yield first + begins, ("standstill" if begins or speed_kn[least] <= STANDSTILL_KN else "astern", True)
    if first + ends < end and (begins or speed_kn[least] <= STANDSTILL_KN):
        yield first + ends, ("astern", True)
