"""The ratio of a section's torque to the gauges', at each frequency, and how far it can be trusted.

For any load that comes from the engine's side of both, the ratio depends only on the line from there to the propeller.
For a load on the propeller it depends on the rest. At a natural frequency the two agree.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...base.arrays import Floats
from ...torsion import LineSection, MassElastic, Phasors, forced_torques_nm

MOST_RATIO = 5.0  # beyond it the gauges lie near a node, and the rest of the ratio counts as doubt
FREQUENCY_DOUBT = 0.05  # of the parts between the gauges and the section, which no fit of a mode settles
_INERTIA_DOUBT = 0.1
_STEP = 0.0025  # of the frequency


@dataclass(frozen=True)
class Ratio:
    value: Phasors
    doubt: Floats


def why_unreached(section: LineSection, gauged: LineSection, model: MassElastic) -> str:
    """Empty if the ratio holds whatever the engine's loads are."""
    shares, pair = model.carried_shares(), (section.spring, gauged.spring)
    if model.speed_ratios[gauged.spring] != 1:
        return "The gauges do not turn with the propeller."
    if section.is_gauged:
        return ""
    if not section.carries_drive:
        return "It is part of the engine or of a side branch, whose loads the gauges cannot tell apart."
    is_in_line = model.behind[pair] or model.behind[pair[::-1]]
    if not (gauged.carries_drive and is_in_line and np.isclose(shares[pair[0]], shares[pair[1]])):
        return "A load that was not measured enters the line between it and the gauges."
    return ""


def ratios(
    model: MassElastic, springs: list[int], frequencies_hz: Floats, speed_per_rad_s: float, *, by_engine: bool
) -> list[Ratio]:
    """Of torques referred to the propeller's speed. `speed_per_rad_s` says at what speed a frequency is met."""
    reach = round(FREQUENCY_DOUBT / _STEP)
    logs = np.log(np.maximum(frequencies_hz, frequencies_hz[1]))
    grid = np.arange(logs[0] - reach * _STEP, logs[-1] + (reach + 2) * _STEP, _STEP)
    rad_s = 2 * np.pi * np.exp(grid)
    masses = np.flatnonzero(model.engine_shares) if by_engine else [len(model.joins)]
    # One crank stands for all: a sum over several could vanish at some frequency, and leave 0/0.
    behind = [mass for mass in masses if not by_engine or model.behind[model.gauge_spring, mass]] or masses
    torques = forced_torques_nm(model, rad_s, {int(behind[-1]): np.ones(1, np.complex128)}, speed_per_rad_s * rad_s)
    nearest, found = np.rint((logs - grid[0]) / _STEP).astype(np.int64), []
    for spring in springs:
        with np.errstate(divide="ignore", invalid="ignore"):
            whole = np.nan_to_num(torques[spring] / torques[model.gauge_spring], nan=1e6, posinf=1e6, neginf=-1e6)
        value = whole[nearest] / np.maximum(1.0, np.abs(whole[nearest]) / MOST_RATIO)
        around = sliding_window_view(whole, 2 * reach + 1)[nearest - reach]
        found.append(Ratio(value, np.abs(around - value[:, None]).max(axis=1) + _INERTIA_DOUBT * np.abs(value - 1)))
    return found
