"""Signs that gauge readings are not what they were taken for."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..jack.jacked import Jacked
from ..model import ShaftLine
from ..solver import LineSolver
from .gauged import Gauged

_SIDEWAYS_SHARE = 0.3
_LARGE_MOMENT_SHARE = 0.5
_JACK_ERROR_SHARE = 0.1  # for its calibration and factor, which its scatter does not show


def doubts(solver: LineSolver, gauged: Gauged) -> Iterator[str]:
    line, readings, condition = solver.line, gauged.readings, gauged.calculated.condition.name
    names = np.array([line.gauges[reading.gauge].name for reading in readings])
    moments_knm = np.array([reading.moment_knm for reading in readings])
    across_knm = np.array([reading.horizontal_knm or 0.0 for reading in readings])
    expected_knm = gauged.calculated.curves.moment_knm[solver.gauge_stations[[reading.gauge for reading in readings]]]
    if gauged.widening > 1:
        yield (
            f"The gauges disagree with one another ({condition}) by up to {np.abs(gauged.residuals_knm).max():.3g} "
            f"kN·m, more than their uncertainty allows, so the uncertainties were widened {gauged.widening:.1f} times. "
            "Check each gauge's position, sign and factor."
        )
    if one_way := [name for name, reading in zip(names, readings, strict=True) if len(reading.fits) == 1]:
        yield (
            f"{', '.join(one_way)}: turned one way only ({condition}), so the side force of the turning gear and of "
            "friction is in the result and not in its uncertainty. Turn both ways."
        )
    if (sideways := np.abs(across_knm) > _SIDEWAYS_SHARE * np.hypot(moments_knm, across_knm).max()).any():
        yield (
            f"{', '.join(names[sideways])}: the horizontal moment is large ({condition}). Either the line is out "
            "sideways, or the angle is not counted from the top and the vertical moment is wrong too. Check the angles."
        )
    is_large = np.minimum(np.abs(moments_knm), np.abs(expected_knm)) > _LARGE_MOMENT_SHARE * np.abs(expected_knm).max()
    if (reversed_ := is_large & (moments_knm * expected_knm < 0)).any():
        yield (
            f"{', '.join(names[reversed_])}: the moment has the opposite sign to the calculated one ({condition}). "
            "Check that sagging is positive, and which way round the bridge is wired."
        )
    on_engine = np.array([bearing.mount == "engine" for bearing in line.bearings])
    seems_lifted = (gauged.inferred_reactions_kn.values < 0) | (gauged.calculated.lifts_mm > 0)
    if on_engine.sum() > 2 and seems_lifted[on_engine].any():
        yield (
            f"The shaft seems to have lifted off an engine bearing ({condition}). The offsets, and the reactions and "
            "shims drawn from them, take it to touch them all, and are only rough. Jack the engine's bearings."
        )
    reactions = gauged.reactions_kn
    for bearing, value_kn, bound_kn in zip(line.bearings, reactions.values, reactions.uncertainties, strict=True):
        if value_kn < -bound_kn:
            yield (
                f"The gauges show {bearing.name!r} pulling the shaft down ({condition}). Either the shaft bears on "
                "its top shell, or a moment or a weight is wrong."
            )
        elif value_kn <= bound_kn:
            yield (
                f"{bearing.name!r} cannot be told from unloaded ({condition}). Its offset is then the shaft's height, "
                "and the bearing may lie lower: measure again after any shim change."
            )


def disagreements(line: ShaftLine, gauged: Gauged, jacks: Sequence[Jacked]) -> Iterator[str]:
    names = [bearing.name for bearing in line.bearings]
    for jack in jacks:
        if jack.bearing is None or (jack_kn := jack.reaction_kn) is None:
            continue
        index = names.index(jack.bearing)
        found = gauged.inferred_reactions_kn if np.isnan(gauged.reactions_kn.values[index]) else gauged.reactions_kn
        value_kn, bound_kn = found.values[index], found.uncertainties[index]
        if abs(jack_kn - value_kn) > np.hypot(bound_kn, jack.uncertainty_kn or 0.0) + _JACK_ERROR_SHARE * jack_kn:
            yield (
                f"The jack and the gauges disagree on {jack.bearing!r} ({gauged.calculated.condition.name}): "
                f"{jack_kn:,.1f} kN against {value_kn:,.1f} ± {bound_kn:,.1f} kN. Check the jack's calibration and "
                "position, the gauges, and that both were read in one condition."
            )
