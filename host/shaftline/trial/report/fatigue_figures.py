"""The figures of a fatigue report."""

import numpy as np

from ...base.arrays import Floats
from ...recording.notes import Mark
from ...report import figures
from ...report.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Figure, Spec, axis, line, panel, points
from ...signals.screening.quality import Span
from ...signals.thinning import Envelope
from ..fatigue.sn_line import HIGH_CYCLES, LOW_CYCLES
from ..result.analyser import Analyser
from ..result.running import Trial

_EVENTS_DRAWN, _PHASES_DRAWN = 40, 20


def _broken_at_gaps(trace: Envelope, gaps: list[Span]) -> tuple[Floats, Floats]:
    """No line is drawn across a gap that is wide enough to see."""
    middles_s = [(gap.start_s + gap.end_s) / 2 for gap in gaps if gap.samples > trace.samples_per_bin]
    places = np.searchsorted(trace.time_s, middles_s)
    return np.insert(trace.time_s, places, middles_s), np.insert(trace.values, places, np.nan)


def history_figure(measured: Analyser, trial: Trial, marks: list[Mark]) -> Figure:
    time_s, stress_mpa = _broken_at_gaps(measured.stress_trace, measured.gaps.spans)
    panels = [
        ("Torque, kN·m", time_s, stress_mpa * measured.knm_per_mpa, BLUE),
        ("Stress, MPa", time_s, stress_mpa, PURPLE),
    ]
    if measured.has_speed:
        panels.append(("Speed, rpm", *_broken_at_gaps(measured.speed_trace, measured.gaps.spans), GREEN))
    if ship := trial.ship_speed:
        shown = np.flatnonzero((measured.start_s <= ship.time_s) & (ship.time_s <= measured.end_s))
        shown = shown[:: len(shown) // 2048 + 1]
        panels.append(("Ship, kn", ship.time_s[shown], ship.speed_kn[shown], GREY))
    panels.append(("Damage", *measured.fatigue.damage_in_time.running_total(measured.end_s), RED))
    traces = [
        line(x, y, title, colour, width=0.7 if index < 2 else 1.8, yaxis=panel(index))
        for index, (title, x, y, colour) in enumerate(panels)
    ]
    layout = figures.stacked_axes("Time, s", [title for title, *_ in panels], range=[measured.start_s, measured.end_s])
    layout["showlegend"] = False
    bands = [
        (measured.gaps, GREY, "Grey bands are gaps. "),
        (measured.clipping, RED, "Red bands are clipped. "),
        (measured.faults.flat_lines, BLUE, "Blue bands are flat lines. "),
        (measured.faults.spikes, ORANGE, "Orange lines mark spikes. "),
    ]
    layout["shapes"] = [
        figures.shaded(span.start_s, span.end_s, colour) for log, colour, _ in bands for span in log.spans
    ]
    events = [(phase.start_s, phase.name, GREY) for phase in trial.phases if 1 < len(trial.phases) <= _PHASES_DRAWN]
    events += [(mark.time_s, mark.name[:30], ORANGE) for mark in marks[:_EVENTS_DRAWN]]
    layout["annotations"] = [figures.event_label(*event) for event in events]
    layout["shapes"] += [figures.event_line(time_s, colour) for time_s, _, colour in events]
    layout["margin"] = {"l": 64, "r": 16, "t": 70 if events else 28, "b": 44}
    per_bin = measured.stress_trace.samples_per_bin
    thinning = (
        f"The least and the greatest of every {per_bin:,} samples are drawn, so no peak is lost. "
        if per_bin > 2
        else ""
    )
    key = "".join(meaning for log, _, meaning in bands if log.count)
    key += "The phases are too many to mark. " * (len(trial.phases) > _PHASES_DRAWN)
    key += f"The first {_EVENTS_DRAWN} marks are drawn. " * (len(marks) > _EVENTS_DRAWN)
    caption = f"{thinning}{key}A cycle's damage is added at its second reversal. Drag to zoom."
    return Figure(caption, traces, layout, height_px=96 * len(panels) + 110)


def sn_figure(measured: Analyser) -> Figure:
    fatigue = measured.fatigue
    amplitudes_mpa, exceedances = fatigue.spectrum.exceedances()
    worst = fatigue.main.worst[0]
    means = [
        ("no mean stress", 0.0, GREEN, "dot"),
        (f"worst cycle's mean, {worst.line_mean_mpa:.3g} MPa", worst.line_mean_mpa, RED, "solid"),
    ]
    if law := fatigue.method.law:
        means.append((f"MCR, {law.mcr_stress_mpa:.3g} MPa", law.mcr_stress_mpa, ORANGE, "dash"))
    traces: list[Spec] = [line(exceedances, amplitudes_mpa, "Counted: cycles of this amplitude or more", width=2)]
    traces[0]["line"]["shape"] = "vh"
    cycles = np.array([1e2, LOW_CYCLES, HIGH_CYCLES, 1e10])
    top_mpa = fatigue.max_amplitude_mpa
    for name, mean_mpa, colour, dash in means:
        if fatigue.method.line.exists_at(mean_mpa):
            line_mpa = fatigue.method.line.amplitude_mpa(cycles, mean_mpa)
            traces.append(line(cycles, line_mpa, f"S-N line: {name}", colour, dash=dash))
            top_mpa = max(top_mpa, line_mpa[0])
    traces.append(points(exceedances[:1], [fatigue.max_amplitude_mpa], "Largest", showlegend=False))
    least_mpa = min(1.0, fatigue.max_amplitude_mpa / 30)
    layout = {
        "xaxis": axis("Cycles", type="log", range=[-0.5, 10], dtick=1),
        "yaxis": axis(
            "Stress amplitude, MPa", type="log", range=np.log10([least_mpa, 1.2 * top_mpa]).tolist(), dtick="D2"
        ),
    }
    caption = (
        "The line runs through the limits at 10⁴ and 3×10⁶ cycles, with no endurance limit. Each cycle is rated on "
        f"the line of its {'mean stress by speed' if fatigue.method.uses_law else 'measured mean stress'}."
    )
    return Figure(caption, traces, layout, height_px=400)
