"""What a set of gauge positions can tell, known before any gauge is glued."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ..model import ShaftLine
from .statics import ILL_CONDITIONED_GAIN, gains


def layout_gains(line: ShaftLine, gauges: Sequence[int]) -> Floats:
    return gains(np.array([line.gauges[gauge].position_m for gauge in gauges]), line.bearing_positions_m)


def conditioning_warnings(line: ShaftLine, gauges: Sequence[int]) -> list[str]:
    poor = [
        f"{bearing.name} ({gain:.0f} times)"
        for bearing, gain in zip(line.bearings, layout_gains(line, gauges), strict=True)
        if gain > ILL_CONDITIONED_GAIN
    ]
    advice = "Set the gauges of a span further apart, and a lone gauge well forward of the bearing aft of it."
    return [f"The gauge positions are ill-conditioned: they magnify errors for {', '.join(poor)}. {advice}"] * bool(
        poor
    )


def undetermined(line: ShaftLine, gauges: Sequence[int]) -> dict[str, str]:
    """Each bearing that statics cannot find, and why."""
    foremost_m = max(line.gauges[gauge].position_m for gauge in gauges)
    return {
        bearing.name: "no gauge further forward"
        if foremost_m <= bearing.position_m
        else "too few gauges between the bearings"
        for bearing, gain in zip(line.bearings, layout_gains(line, gauges), strict=True)
        if np.isnan(gain)
    }
