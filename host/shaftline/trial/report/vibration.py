"""The report's torsional vibration."""

import numpy as np

from ...base.arrays import Floats
from ...report import figures
from ...report.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Figure, Spec, axis, line, numbers, points
from ...report.frame import Part, Section, Table
from ...report.numbers import figure, share
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...torsion import vibration_limits
from ..judge.tally import VibrationTally
from ..result.analysis import Analysis
from ..vibration.assessment import Vibration
from ..vibration.passages import Passage
from ..vibration.resonances import SLOW_PASSAGE_CYCLES

_ORDERS_DRAWN = 4
_PASSAGES_LISTED = 40


def broken_where_unmeasured(speeds_rpm: Floats, values: Floats) -> tuple[Floats, Floats]:
    holes = np.flatnonzero(speeds_rpm[1:] > 1.15 * speeds_rpm[:-1]) + 1
    return np.insert(speeds_rpm, holes, speeds_rpm[holes]), np.insert(values, holes, np.nan)


def limit_traces(particulars: Particulars) -> list[Spec]:
    speeds_rpm = particulars.number(KEYS.engine.mcr_speed_rpm) * np.linspace(0, 1.05, 211)
    limits = vibration_limits(particulars, speeds_rpm)
    return [
        line(speeds_rpm, limits.continuous_mpa, "Continuous limit", RED, dash="dash"),
        line(speeds_rpm, limits.transient_mpa, "Transient limit", RED),
    ]


def _against_speed(analysis: Analysis, vibration: Vibration, tally: VibrationTally) -> Figure:
    largest_mpa = np.max([curves.amplitudes_mpa.max(axis=0) for curves in vibration.curves] or [[0]], axis=0)
    columns = [at for at in np.argsort(-largest_mpa)[:_ORDERS_DRAWN] if largest_mpa[at] > 0.03 * largest_mpa.max()]
    traces, titles, named = [], [], set()
    for index, overall in enumerate(tally.curves()):
        dots = {"mode": "lines+markers", "marker": {"size": 4}}
        own = [line(*broken_where_unmeasured(overall.speed_rpm, overall.peak_mpa), "Overall", "#17212b") | dots]
        for curves in (curves for curves in vibration.curves if curves.direction == overall.direction):
            is_point = np.ptp(curves.speed_rpm) < 0.03 * curves.speed_rpm[0]  # too short a line to see
            own += [
                line(
                    *broken_where_unmeasured(curves.speed_rpm, curves.amplitudes_mpa[:, at]),
                    f"Order {curves.orders[at]:g}",
                    colour,
                )
                | ({"mode": "markers", "marker": {"color": colour}} if is_point else {})
                for at, colour in zip(columns, (BLUE, ORANGE, GREEN, PURPLE), strict=False)
            ]
        own += limit_traces(analysis.particulars) if tally.rule else []
        traces += [
            trace
            | {"yaxis": figures.panel(index), "showlegend": trace["name"] not in named, "legendgroup": trace["name"]}
            for trace in own
        ]
        named |= {trace["name"] for trace in own}
        titles.append(f"Amplitude {overall.direction}, MPa")
    layout = figures.stacked_axes("Speed, rpm", titles)
    ranges = analysis.trial.barring.in_force if analysis.trial.barring else []
    layout["shapes"] = [figures.shaded(part.from_rpm, part.to_rpm, RED) for part in ranges]
    caption = (
        "Overall is the largest vibratory stress of any working cycle at that speed, and is what the limits apply to. "
        "The orders are means, and have no line where the speed changed too fast."
    )
    return Figure(
        caption + " The band is the barred range: the whole line's, which another section may widen." * bool(ranges),
        traces,
        layout,
        height_px=110 + 220 * len(titles),
    )


def _waterfall(vibration: Vibration) -> list[Part]:
    tracker = vibration.tracker
    speeds_rpm, amplitudes_mpa = tracker.waterfall()
    if len(speeds_rpm) < 5:
        return []
    strong = [order for order, _ in vibration.strongest_orders[:4]] or [1.0]
    top_hz = min(tracker.spectrum_orders[-1], max(8.0, 1.3 * max(strong))) * speeds_rpm[-1] / 60
    edges_hz = np.linspace(0, top_hz, 161)
    # A line for each speed, the spectrum laid out in frequency; the largest in each step, so that no peak is lost.
    rows = []
    for speed_rpm, spectrum_mpa in zip(speeds_rpm, amplitudes_mpa, strict=True):
        frequencies_hz = tracker.spectrum_orders * speed_rpm / 60
        row = np.interp((edges_hz[:-1] + edges_hz[1:]) / 2, frequencies_hz, spectrum_mpa, right=np.nan)
        shown = frequencies_hz < top_hz
        np.fmax.at(row, (frequencies_hz[shown] / edges_hz[1]).astype(np.int64), spectrum_mpa[shown])
        rows.append(row)
    grid_rpm = np.arange(speeds_rpm[0], speeds_rpm[-1] + tracker.waterfall_step_rpm / 2, tracker.waterfall_step_rpm)
    nearest = np.abs(grid_rpm[:, None] - speeds_rpm).argmin(axis=1)
    grid = np.where((np.abs(speeds_rpm[nearest] / grid_rpm - 1) < 0.05)[:, None], np.array(rows)[nearest], np.nan)
    top = np.log10(max(np.nanmax(grid), 1e-6))
    decades = np.arange(np.ceil(top - 3), top + 0.01)
    ticks = [f"{10**decade:g}" for decade in decades]
    heat = {
        "type": "heatmap",
        "x": numbers(grid_rpm),
        "y": numbers((edges_hz[:-1] + edges_hz[1:]) / 2),
        "z": [numbers(column, 3) for column in np.log10(np.maximum(grid, 1e-12)).T],
        "zmin": top - 3,
        "zmax": top,
        "colorscale": [[0, "#f4f7fa"], [0.4, "#9cc3e0"], [0.7, BLUE], [1, "#3a0a08"]],
        "hoverinfo": "x+y",
        "colorbar": {"title": {"text": "MPa"}, "thickness": 12, "tickvals": numbers(decades), "ticktext": ticks},
    }
    found = vibration.resonances
    rings = points(
        [peak.speed_rpm for peak in found],
        [peak.frequency_hz for peak in found],
        "Resonance",
        ORANGE,
        symbol="circle-open",
        showlegend=False,
    )
    rings["marker"] |= {"size": 16, "line": {"width": 2}}
    labels = [
        {
            "x": speeds_rpm[-1],
            "y": order * speeds_rpm[-1] / 60,
            "text": f"{order:g}",
            "showarrow": False,
            "xanchor": "left",
            "font": {"color": GREY},
        }
        for order in strong
    ]
    layout = {
        "xaxis": axis("Speed, rpm", showgrid=False),
        "yaxis": axis("Frequency, Hz", range=[0, top_hz], showgrid=False),
        "annotations": labels,
    }
    caption = (
        "Waterfall: the largest amplitude over eight turns, ahead or astern, and blank where the speed changed too "
        "fast. Orders slope; rings mark resonances."
    )
    return [Figure(caption, [heat, rings], layout, height_px=360)]


def resonances_table(vibration: Vibration) -> Table:
    rows = [
        {
            "Resonance": f"order {peak.order:g}, {peak.direction}"
            + ", passed quickly" * (peak.cycles_near_peak < SLOW_PASSAGE_CYCLES),
            "Speed, rpm": f"{peak.speed_rpm:.1f}",
            "Frequency, Hz": f"{peak.frequency_hz:.2f}",
            "Order's amplitude, MPa": figure(peak.amplitude_mpa, 3),
        }
        for peak in vibration.resonances
    ]
    return Table.of(rows)


def ringing_parts(analysis: Analysis) -> list[str]:
    spans_s = analysis.trial.ringing_s
    return [
        f"At {start_s:.1f} s{' and later' * (len(spans_s) > 1)} the shaft rang after a shock, as from a clutch or from "
        "ice. That counts in the damage and against the limits, but is no resonance."
        for start_s, _ in spans_s[:1]
    ]


def _frequencies_table(vibration: Vibration) -> Table:
    rows = [
        (
            "not met" if row.measured_hz is None else f"{row.measured_hz:.2f}",
            "no model" if row.calculated_hz is None else f"{row.calculated_hz:.2f}",
            "–"
            if row.deviation_percent is None
            else f"{row.deviation_percent:+z.1f} %" + ", over 5 %" * (not row.agrees),
        )
        for row in vibration.frequencies
    ]
    failed = [index for index, row in enumerate(vibration.frequencies) if row.agrees is False]
    return Table(("Natural frequency measured, Hz", "Calculated, Hz", "Difference"), rows, (), failed)


def _passages_table(analysis: Analysis, passages: list[Passage]) -> Table:
    rows = [
        {
            "Passage": f"{passage.kind}, {passage.direction}",
            "Range, rpm": f"{passage.from_rpm:.1f}–{passage.to_rpm:.1f}",
            "At, s": f"{passage.start_s:.1f}",
            "Time in it, s": f"{passage.duration_s:.1f}",
            "Damage": figure(passage.damage, 3),
            "Share": share(passage.damage, analysis.damage),
        }
        for passage in passages[:_PASSAGES_LISTED]
    ]
    return Table.of(rows)


def vibration_sections(analysis: Analysis) -> list[Section]:
    vibration, barring, tally = analysis.trial.vibration, analysis.trial.barring, analysis.measured.judge.tally
    if vibration is None or tally is None:
        return []
    if not tally.curves():
        return [Section("Torsional vibration", ["No working cycle was seen with the shaft turning."])]
    strongest = ", ".join(f"{order:g} ({figure(mpa, 3)} MPa)" for order, mpa in vibration.strongest_orders[:5])
    parts: list[Part] = [_against_speed(analysis, vibration, tally), *_waterfall(vibration)]
    parts += [f"The strongest orders, as root mean squares over the whole record: {strongest}."] * bool(strongest)
    parts.append(
        resonances_table(vibration) if vibration.resonances else "No resonance could be traced through its peak."
    )
    parts += ringing_parts(analysis)
    parts += [_frequencies_table(vibration)] * bool(vibration.frequencies)
    if any(peak.cycles_near_peak < SLOW_PASSAGE_CYCLES for peak in vibration.resonances):
        parts.append("A quick passage reads low and late, so a frequency is taken from a slow one where there is one.")
    passages = barring.passages if barring else []
    parts += [_passages_table(analysis, passages)] * bool(passages)
    if len(passages) > _PASSAGES_LISTED:
        parts.append(f"The first {_PASSAGES_LISTED} of {len(passages):,} passages are listed.")
    return [Section("Torsional vibration", parts)]
