"""Mode shapes, the Campbell diagram, and one section's amplitude against speed."""

import numpy as np

from ...report.figures import COLOURS, GREY, RED, Figure, axis, label, line, points, shaded
from ..response import Response
from ..result.calculation import TOP_SPEED, Calculation
from ..sections import LineSection

_MODES_DRAWN, _ORDERS_DRAWN = 3, 4
_INK = "#17212b"


def shapes_figure(found: Calculation) -> Figure:
    model, traces = found.model, []
    # Each spring is a line of its own, so that a branch shows as one.
    ends = np.column_stack((np.arange(len(model.joins)), model.joins, model.joins)).ravel()
    breaks = np.tile([0.0, 0.0, np.nan], len(model.joins))
    for mode, frequency_hz in enumerate(model.natural_frequencies_hz()[:_MODES_DRAWN]):
        name = f"Mode {mode + 1}, {frequency_hz:.4g} Hz"
        traces.append(
            line(ends, model.modes.angles_rad[mode, ends] + breaks, name, COLOURS[mode], mode="lines+markers")
        )
    ticks = {"tickvals": list(range(len(model.names))), "ticktext": [label(name[:24]) for name in model.names]}
    layout = {"xaxis": axis("", **ticks), "yaxis": axis("Relative angle")}
    return Figure("Mode shapes, undamped, with angles referred to the propeller's speed.", traces, layout)


def campbell_figure(found: Calculation, mcr_rpm: float) -> Figure:
    top_rpm, frequencies_hz = TOP_SPEED * mcr_rpm, found.model.natural_frequencies_hz()
    modes = max(2, min(_MODES_DRAWN + 2, max((critical.mode for critical in found.criticals), default=0)))
    top_hz = 1.15 * float(frequencies_hz[:modes][-1])
    traces, labels = [], []
    for order in found.orders.tolist():
        end_rpm = min(top_rpm, 60 * top_hz / order)
        traces.append(
            line([0, end_rpm], [0, order * end_rpm / 60], f"Order {order:g}", GREY, width=0.8, showlegend=False)
        )
        place = {"xanchor": "left"} if end_rpm == top_rpm else {"yanchor": "bottom"}
        text = {"text": f"{order:.3g}", "showarrow": False, "font": {"color": GREY, "size": 10}}
        labels += [{"x": end_rpm, "y": order * end_rpm / 60, **text, **place}] * (
            len(found.orders) <= 24 or order <= 12
        )
    for mode, frequency_hz in enumerate(frequencies_hz[:modes]):
        traces.append(line([0, top_rpm], [frequency_hz] * 2, f"Mode {mode + 1}", COLOURS[mode], width=2))
    drawn = [critical for critical in found.criticals if critical.mode <= modes]
    speeds_rpm, met_hz = [each.speed_rpm for each in drawn], [each.frequency_hz for each in drawn]
    traces.append(points(speeds_rpm, met_hz, "Critical speed", _INK, symbol="circle-open"))
    traces.append(line([mcr_rpm] * 2, [0, top_hz], "MCR", _INK, dash="dot", width=1))
    layout = {
        "xaxis": axis("Propeller's speed, rpm", range=[0, 1.04 * top_rpm]),
        "yaxis": axis("Frequency, Hz", range=[0, 1.06 * top_hz]),
        "annotations": labels,
        "shapes": [shaded(part.from_rpm, part.to_rpm, RED) for part in found.barred],
    }
    return Figure("Campbell diagram. Orders are counted a turn of the propeller.", traces, layout, height_px=420)


def section_figure(found: Calculation, section: LineSection, sweep: Response) -> Figure:
    scale, unit = (section.knm_per_mpa, "MPa") if section.knm_per_mpa else (1.0, "kN·m")
    speeds_rpm, by_order = sweep.speeds_rpm, sweep.by_order_knm[section.spring] / scale
    traces = [line(speeds_rpm, sweep.total_knm[section.spring] / scale, "All orders", _INK, width=2)]
    if sweep.misfiring_knm is not None:
        traces.append(line(speeds_rpm, sweep.misfiring_knm[section.spring] / scale, "Worst misfire", GREY, dash="dot"))
    for column, colour in zip(np.argsort(-by_order.max(axis=0))[:_ORDERS_DRAWN], COLOURS, strict=False):
        traces.append(line(speeds_rpm, by_order[:, column], f"Order {sweep.orders[column]:.4g}", colour, width=1))
    limits = found.limits(section, sweep)
    for name, knm, dash in (
        ("Continuous", limits.continuous_knm, "dash"),
        ("Transient", limits.transient_knm, "solid"),
    ):
        traces += [line(speeds_rpm, knm / scale, f"{name} limit", RED, dash=dash)] * bool(np.isfinite(knm).any())
    layout = {
        "xaxis": axis("Propeller's speed, rpm"),
        "yaxis": axis(f"Amplitude, {unit}", rangemode="tozero"),
        "shapes": [shaded(part.from_rpm, part.to_rpm, RED) for part in found.barred],
    }
    band = " The band is the whole line's barred range." * bool(found.barred)
    return Figure(f"{section.label}: half the range of all orders, and the largest orders.{band}", traces, layout, 320)
