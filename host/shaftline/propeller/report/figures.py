"""The figures of a blade report."""

from itertools import cycle

import numpy as np

from ...report.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Figure, Spec, axis, label, line, points
from ..blade.fatigue import MEAN_STRESS_SHARE, fatigue_strength_mpa, stress_scale_for
from ..result.blade import BladeResult
from ..result.history import BladeHistory


def _life_line(cycles: float, name: str, colour: str, dash: str = "solid", width: float = 1.5) -> Spec:
    """Level on the compressive side, where the mean earns no credit."""
    strength_mpa = fatigue_strength_mpa(cycles)
    means_mpa = [-1e4, 0, strength_mpa / MEAN_STRESS_SHARE]
    return line(means_mpa, [strength_mpa, strength_mpa, 0], name, colour, dash=dash, width=width)


def _stress_marks(result: BladeResult) -> list[Spec]:
    marks = []
    for name, colour, symbol, fails in (("Points", BLUE, "circle", False), ("Points that fail", RED, "x", True)):
        if group := [point for point in result.points if (point.passes is False) == fails]:
            mark = points([p.mean_mpa for p in group], [p.amplitude_mpa for p in group], name, colour, symbol=symbol)
            texts = [label(point.name) for point in group]
            marks.append(mark | {"mode": "markers+text", "text": texts, "textposition": "top center"})
    if result.history and (worst := result.history.miner.worst):
        marks.append(points([worst[0]], [worst[1]], "Worst measured cycle", PURPLE, symbol="square"))
    return marks


def _plane(marks: list[Spec], reach_mean_mpa: float, reach_amplitude_mpa: float) -> Spec:
    means_mpa = [0.0, reach_mean_mpa, *(mean for mark in marks for mean in mark["x"])]
    amplitudes_mpa = [reach_amplitude_mpa, *(amplitude for mark in marks for amplitude in mark["y"])]
    return {
        "xaxis": axis("Mean stress, MPa", range=[1.2 * min(means_mpa), 1.2 * max(means_mpa)]),
        "yaxis": axis("Stress amplitude, MPa", range=[0, 1.15 * max(amplitudes_mpa)]),
    }


def constant_life_figure(result: BladeResult) -> Figure:
    lives = ((1e7, "10⁷ cycles", ORANGE, "dot"), (1e8, "10⁸", GREEN, "dash"), (1e9, "10⁹", BLUE, "solid"))
    rays = [
        line([0, 1e4], [0, 1e4 * (1 - ratio) / (1 + ratio)], f"R = {ratio:g}", GREY, dash=dash, width=0.8)
        for ratio, dash in ((0.0, "solid"), (0.4, "longdash"))
    ]
    marks = _stress_marks(result)
    caption = "Each line joins the stresses of one life. The tests behind them were made at R = −1, 0 and 0.4."
    layout = _plane(marks, 100, fatigue_strength_mpa(1e7))
    return Figure(caption, [*(_life_line(*life) for life in lives), *rays, *marks], layout, height_px=400)


def endurance_figure(result: BladeResult) -> Figure:
    marks, cycles = _stress_marks(result), result.cycles or 1e9
    name = f"Life asked, {cycles:.3g} cycles" if result.cycles else "10⁹ cycles"
    traces = [_life_line(cycles, name, BLUE, width=2.5)]
    styles = cycle(zip((GREEN, ORANGE, PURPLE, GREY), ("diamond", "triangle-up", "star", "cross"), strict=True))
    for given, (colour, symbol) in zip(result.particulars.ship.blade.line or [], styles, strict=False):
        corners = np.array([(corner.mean_mpa, corner.amplitude_mpa) for corner in given.points]).T
        mark = points(corners[0], corners[1], given.name, colour, symbol=symbol)
        marks.append(mark | ({"mode": "lines+markers", "line": {"dash": "dash"}} if given.points[1:] else {}))
    rated = [
        (point, stress_scale_for(point.damage)) for point in result.points if point.thickness_factor and point.damage
    ]
    for point, scale in rated:
        reach = max(1.0, scale)
        ray = [0, reach * point.mean_mpa], [0, reach * point.amplitude_mpa]
        traces.append(line(*ray, point.name, GREY, dash="dot", width=0.8, showlegend=False))
    if rated:
        allowed = np.array([(scale * point.mean_mpa, scale * point.amplitude_mpa) for point, scale in rated]).T
        traces.append(points(allowed[0], allowed[1], "Allowable, at the same R", BLUE, symbol="circle-open"))
    caption = "A point above the line of the life asked cracks too soon. A thicker blade moves it down its dotted ray."
    if any((each.mean_factor, each.amplitude_factor) != (1, 1) for each in result.conditions):
        caption += " The allowable stresses take in all the conditions, and so lie off the line."
    strength_mpa = fatigue_strength_mpa(cycles)
    return Figure(caption, [*traces, *marks], _plane(marks, 2 * strength_mpa, strength_mpa), height_px=420)


def history_figure(history: BladeHistory) -> Figure:
    trace = history.trace
    layout = {"xaxis": axis("Time, s" if history.duration_s else "Sample"), "yaxis": axis("Blade stress, MPa")}
    caption = "The measured stress. However long the record, no peak is left out of the drawing."
    return Figure(caption, [line(trace.time_s, trace.values, "Stress", width=0.7)], layout, height_px=280)
