"""The figures of the alignment reports."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...report.figures import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Figure,
    Spec,
    axis,
    label,
    line,
    panel,
    points,
    stacked_axes,
)
from ..gauges.readings import GaugeReading
from ..gauges.sine_fit import ASTERN, bending_microstrain
from ..jack.jacked import Jacked
from ..model import Flange
from ..solver import LineSolver, Solution
from ..survey import Surveyed

Named = Sequence[tuple[str, Solution]]
_POSITION = "Position from the aft end, m"
_DASHES = ("solid", "dash", "dot", "dashdot")
_MOST_POINTS = 400


def _style(index: int) -> tuple[str, str]:
    """Dashes let a curve show through one that lies on it."""
    return COLOURS[index % len(COLOURS)], _DASHES[index % len(_DASHES)]


def _labelled(xs: Sequence[float], heights: Sequence[float], names: Sequence[str], place: str, **more: Any) -> Spec:
    marks = points(xs, heights, "", showlegend=False, **more)
    return marks | {
        "mode": "markers+text",
        "text": [label(name) for name in names],
        "textposition": place,
        "textfont": {"size": 10},
        "hoverinfo": "text+x",
        "cliponaxis": False,
    }


def _drawing(solver: LineSolver) -> list[Spec]:
    """The shaft in section, with its bearings below and its gauges and masses above."""
    shaft, segments = solver.line, solver.line.segments
    x_m = np.repeat(segments.ends_m, 2)[1:-1]
    traces = []
    for diameters_m, fill in ((segments.outer_m, "#cfd6dd"), (segments.inner_m, "white")):
        radii_mm = 500 * diameters_m.ravel()
        outline = np.concatenate((x_m, x_m[::-1], x_m[:1])), np.concatenate((radii_mm, -radii_mm[::-1], radii_mm[:1]))
        traces.append(line(*outline, "Shaft", GREY, width=0.8, fill="toself", fillcolor=fill, showlegend=False))
    top_mm = 500 * float(segments.outer_m.max())
    for entries, height, place, colour, symbol in (
        (shaft.bearings, -1.25, "bottom center", BLUE, "triangle-up"),
        (shaft.gauges, 1.2, "top center", GREEN, "square"),
        (shaft.masses, 2.6, "top center", GREY, "triangle-down"),
    ):
        xs, names = [entry.position_m for entry in entries], [entry.name for entry in entries]
        # A name that would run into the one before it goes on a second line.
        order, crowded = np.argsort(xs), np.zeros(len(xs), np.bool_)
        for before, after in pairwise(order):
            needed_m = 0.0045 * (len(names[before]) + len(names[after])) * segments.ends_m[-1]
            crowded[after] = not crowded[before] and xs[after] - xs[before] < needed_m
        marks = _labelled(xs, [height * top_mm] * len(xs), names, place, colour=colour, symbol=symbol)
        second_line = "<br>{}" if height < 0 else "{}<br> "
        marks["text"] = [
            second_line.format(text) if low else text for text, low in zip(marks["text"], crowded, strict=True)
        ]
        traces.append(marks)
    return traces


def line_figure(solver: LineSolver, solutions: Named) -> Figure:
    traces, bearings_m = _drawing(solver), solver.line.bearing_positions_m
    for index, (name, solution) in enumerate(solutions):
        colour, dash = _style(index)
        shared: Spec = {"yaxis": panel(1), "legendgroup": str(index)}
        traces.append(line(solver.beam.x_m, solution.curves.deflection_mm, name, colour, dash=dash, **shared))
        marks = points(bearings_m, solution.offsets_mm, name, colour, symbol="triangle-up", showlegend=False)
        traces.append(marks | shared)
    length_m, top_mm = float(solver.beam.x_m[-1]), 500 * float(solver.line.segments.outer_m.max())
    layout = stacked_axes(_POSITION, ["", "Deflection, mm"], range=[-0.03 * length_m, 1.04 * length_m], zeroline=False)
    layout["yaxis"] |= {"visible": False, "range": [-3 * top_mm, 4.2 * top_mm], "domain": [0.62, 1]}
    layout["yaxis2"]["domain"] = [0, 0.6]
    caption = (
        "The shaft, not to scale, with its bearings, gauges and masses; and its centre line on the bearings' offsets."
    )
    return Figure(caption, traces, layout | {"showlegend": True}, height_px=440)


def diagrams_figure(solver: LineSolver, solutions: Named, measured: Sequence[Sequence[GaugeReading]] = ()) -> Figure:
    """`measured` goes with the first solutions, in their order."""
    titles = {
        "slope_mrad": "Slope, mrad",
        "shear_kn": "Shear, kN",
        "moment_knm": "Moment, kN·m",
        "stress_mpa": "Stress, MPa",
    }
    traces = []
    for index, (name, solution) in enumerate(solutions):
        curves, (colour, dash) = solver.diagrams(solution), _style(index)
        for row, key in enumerate(titles):
            shared: Spec = {"yaxis": panel(row), "legendgroup": str(index), "showlegend": row == 0}
            traces.append(line(curves["position_m"], curves[key], name, colour, dash=dash, **shared))
    for index, readings in enumerate(measured):
        gauges_m = [solver.line.gauges[reading.gauge].position_m for reading in readings]
        marks = points(gauges_m, [reading.moment_knm for reading in readings], "Gauges", _style(index)[0])
        traces.append(marks | {"yaxis": panel(2), "legendgroup": str(index), "showlegend": False})
    caption = "Sagging is positive. Shear is the net upward force aft of a place. Stress is that of bending alone."
    layout = stacked_axes(_POSITION, list(titles.values())) | {"showlegend": True}
    return Figure(caption + " The dots are the gauges." * bool(measured), traces, layout, height_px=620)


def flange_figure(flange: Flange, solutions: Named) -> Figure:
    shear_kn, moment_knm = np.vstack((flange.permitted.corners, flange.permitted.corners[:1])).T
    traces = [line(shear_kn, moment_knm, "Permitted", GREY, fill="toself", fillcolor="rgba(18,128,92,0.1)")]
    for index, (name, solution) in enumerate(solutions):
        if (load := solution.flange_load) is not None:
            traces.append(points(load[:1], load[1:], name, _style(index)[0]))
    layout = {"xaxis": axis("Shear, kN"), "yaxis": axis("Moment, kN·m")}
    return Figure("The load at the engine's flange, in the maker's polygon.", traces, layout, height_px=320)


def reactions_figure(names: Sequence[str], surveyed: Surveyed) -> Figure:
    def bars(name: str, colour: str, values_kn: Sequence[float | None], bounds_kn: Sequence[float] = ()) -> Spec:
        heights = line(np.zeros(0), np.array(values_kn, float), name)["y"]
        whiskers = {"array": np.nan_to_num(bounds_kn).tolist(), "visible": bool(len(bounds_kn)), "thickness": 1}
        return {
            "type": "bar",
            "x": [label(text) for text in names],
            "y": heights,
            "name": name,
            "marker": {"color": colour},
            "error_y": whiskers,
        }

    traces = [bars("Calculated", GREY, surveyed.calculated.reactions_kn.tolist())]
    if gauged := surveyed.gauged:
        reactions = gauged.reactions_kn
        traces.append(bars("Gauges", BLUE, reactions.values.tolist(), reactions.uncertainties.tolist()))
    if by_jack := {jack.bearing: jack.reaction_kn for jack in surveyed.jacked}:
        traces.append(bars("Jack", ORANGE, [by_jack.get(name) for name in names]))
    layout = {"xaxis": axis("", type="category"), "yaxis": axis("Reaction, kN")}
    return Figure(
        f"Reactions in the condition {surveyed.name}. A missing bar was not measured.", traces, layout, height_px=280
    )


def fits_figure(solver: LineSolver, readings: Sequence[GaugeReading], condition: str) -> Figure:
    around_deg, traces, seen = np.linspace(0, 360, 73), [], set()
    for row, reading in enumerate(readings):
        for fit in reading.fits:
            colour, every = ORANGE if fit.direction == ASTERN else BLUE, -(-len(fit.angle_deg) // _MOST_POINTS)
            shared: Spec = {"yaxis": panel(row), "legendgroup": fit.direction}
            marks = points(fit.angle_deg[::every], fit.microstrain[::every], fit.direction, colour, showlegend=False)
            marks["marker"]["size"] = 4
            sine = bending_microstrain(around_deg, fit.vertical_microstrain, fit.horizontal_microstrain)
            curve = line(around_deg, sine, fit.direction, colour, width=1, showlegend=fit.direction not in seen)
            traces += [marks | shared, curve | shared]
            seen.add(fit.direction)
    titles = [f"{solver.line.gauges[reading.gauge].name}, µε" for reading in readings]
    layout = stacked_axes("Angle of the gauge from the top, °", titles, range=[-3, 363], dtick=45) | {
        "showlegend": True
    }
    caption = f"Readings, less their zero, and the sines fitted to them: {condition}."
    return Figure(caption, traces, layout, height_px=110 * len(readings) + 80)


def jack_figure(jack: Jacked) -> Figure:
    traces = []
    for name, branch, colour in (("Going up", jack.curve.up, BLUE), ("Coming down", jack.curve.down, ORANGE)):
        ends_mm = np.array([0.0, branch.lift_mm[branch.used].max()])
        fitted_kn = branch.zero_lift_load_kn + branch.stiffness_kn_per_mm * ends_mm
        traces += [
            points(branch.lift_mm, branch.load_kn, name, colour, symbol="circle-open", showlegend=False),
            points(branch.lift_mm[branch.used], branch.load_kn[branch.used], name, colour),
            line(ends_mm, fitted_kn, name, colour, dash="dash", width=1, showlegend=False),
        ]
    traces.append(points([0.0], [jack.curve.load_kn], "Jack load", RED, symbol="diamond"))
    layout = {"xaxis": axis("Lift, mm"), "yaxis": axis("Load, kN", rangemode="tozero")}
    caption = f"Jack-up{f' of {jack.bearing}' if jack.bearing else ''}. The lines are fitted to the filled points."
    return Figure(caption, traces, layout, height_px=340)
