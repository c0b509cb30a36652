"""Finds the stretches of steady running, for the power that they took."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...signals.gauges.bridge import power_kw
from ..fatigue.method import MeanStressLaw
from .log import Ticks

SHORTEST_RUN_S = 30.0
SPEED_BAND = 0.02
TORQUE_BAND = 0.10
_FEWEST_TICKS = 3  # in a slow log, one or two rows show nothing steady
_SMOOTHING_S = 10.0  # takes out waves


@dataclass(frozen=True)
class SteadyRun:
    start_s: float
    end_s: float
    speed_rpm: float
    torque_knm: float
    power_kw: float
    curve_power_kw: float
    light_running_percent: float | None  # ahead only


def shortest_run_s(ticks: Ticks) -> float:
    return max(SHORTEST_RUN_S, _FEWEST_TICKS * ticks.tick_s)


def light_running_percent(power_ratio: float) -> float:
    """How much faster the shaft turns than the propeller curve would at this power: (P_curve/P)^(1/3) − 1."""
    return 100 * (math.pow(power_ratio, -1 / 3) - 1)


@compiled
def _end_of_band(speed: Floats, stress: Floats, first: int) -> int:
    """The first tick that takes the speed or the stress out of its band. NaN is in no band."""
    slowest = fastest = speed[first]
    least = most = stress[first]
    for tick in range(first, len(speed)):
        if np.isnan(speed[tick]):
            return tick
        slowest, fastest = min(slowest, speed[tick]), max(fastest, speed[tick])
        least, most = min(least, stress[tick]), max(most, stress[tick])
        if fastest - slowest > SPEED_BAND * abs(speed[first]) or most - least > TORQUE_BAND * abs(stress[first]):
            return tick
    return len(speed)


def find_steady_runs(ticks: Ticks, law: MeanStressLaw, knm_per_mpa: float) -> list[SteadyRun]:
    speed_rpm, stress_mpa = (ticks.smoothed(values, _SMOOTHING_S) for values in (ticks.speed_rpm, ticks.stress_mpa))
    is_driven = (np.abs(speed_rpm) > 0.1 * law.mcr_speed_rpm) & (
        stress_mpa * np.sign(speed_rpm) > 0.1 * law.mean_mpa(speed_rpm)
    )
    speed_rpm[~is_driven | (ticks.smoothed(ticks.measured * 1.0, _SMOOTHING_S) == 0)] = np.nan
    runs, first, step = [], 0, ticks.count(2.0)
    while first < len(ticks):
        end = _end_of_band(speed_rpm, stress_mpa, first)
        # A band that begins on the tail of a ramp would end early, and split one run in two.
        while first + step < end and _end_of_band(speed_rpm, stress_mpa, first + step) > end + 5 * step:
            first += step
            end = _end_of_band(speed_rpm, stress_mpa, first)
        if ticks.time_s(end) - ticks.time_s(first) >= shortest_run_s(ticks) * (1 - 1e-9):
            runs.append(_measure(ticks, first, end, law, knm_per_mpa))
            first = end
        else:
            first += step
    return runs


def _measure(ticks: Ticks, first: int, end: int, law: MeanStressLaw, knm_per_mpa: float) -> SteadyRun:
    speed_rpm, stress_mpa, product = (
        float(values[first:end][ticks.measured[first:end]].mean())
        for values in (ticks.speed_rpm, ticks.stress_mpa, ticks.stress_times_speed)
    )
    taken_kw = power_kw(product * knm_per_mpa, 1.0)
    curve_kw = power_kw(law.mean_mpa(speed_rpm) * knm_per_mpa, abs(speed_rpm))
    margin = light_running_percent(taken_kw / curve_kw) if speed_rpm > 0 and taken_kw > 0 else None
    return SteadyRun(
        start_s=ticks.time_s(first),
        end_s=ticks.time_s(end),
        speed_rpm=speed_rpm,
        torque_knm=stress_mpa * knm_per_mpa,
        power_kw=taken_kw,
        curve_power_kw=curve_kw,
        light_running_percent=margin,
    )
