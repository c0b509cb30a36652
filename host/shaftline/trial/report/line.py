"""The report's whole line: each section, and the measurement beside the calculation."""

import numpy as np

from ...base.errors import InputError
from ...report.figures import COLOURS, Figure, axis, line
from ...report.frame import Part, Section, Table
from ...report.numbers import figure
from ...torsion import MassElastic, Response, blade_loads, engine_loads, forced_response
from ..result.analysis import Analysis
from ..result.line import Line
from ..sections.mode_fit import LEAST_CYCLES
from ..vibration.orders import OrderCurves
from .vibration import broken_where_unmeasured, limit_traces

_ORDERS_DRAWN, _SECTIONS_DRAWN, _CHANGES_LISTED = 3, 4, 6


def sections_table(analysis: Analysis) -> list[Table]:
    if not (analysis.line and analysis.line.sections):
        return []
    rows, weakest = [], analysis.line.weakest
    for each in analysis.line.sections:
        amplitude_mpa, share = each.fatigue.max_amplitude_mpa if each.fatigue else None, each.limit_share
        marks = " (gauges)" * each.section.is_gauged + " (weakest)" * (each is weakest)
        bound = f" ± {figure(each.doubt * amplitude_mpa, 2)}" if amplitude_mpa and each.doubt else ""
        rows.append(
            {
                "Section": each.section.label + marks,
                "Diameter, mm": f"{each.stop.own.ship.shaft.outer_diameter_mm:g}",
                "Largest cycle's amplitude, MPa": "not assessed" if each.reason else figure(amplitude_mpa, 3) + bound,
                "Of continuous limit": "–" if share is None else f"{share:.0%}" + ", in passing" * each.only_passed,
                "Damage": figure(each.damage, 3),
                "At most": figure(each.most_damage, 3) if each.doubt else "–",
            }
        )
    return [Table.of(rows)]


def _sections_parts(analysis: Analysis, whole: Line) -> list[Part]:
    parts: list[Part] = [
        *sections_table(analysis),
        "The other sections' stress is worked out from the gauges' with the model, order by order, and judged by each "
        "one's own limits and notch. The bounds are those of that transfer alone. Over the continuous limit a section "
        "may only pass through. Elsewhere in this report, stress and damage are those at the gauges.",
        *(f"{each.section.label}: {each.reason}" for each in whole.sections if each.reason),
    ]
    others = [each for each in whole.sections if not each.stop.is_measured]
    for each in sorted(others, key=lambda each: -(each.limit_share or 0))[:_SECTIONS_DRAWN]:
        if each.tally and (curves := each.tally.curves()):
            traces = [
                line(*broken_where_unmeasured(curve.speed_rpm, curve.peak_mpa), curve.direction.capitalize(), colour)
                | {"mode": "lines+markers", "marker": {"size": 4}}
                for curve, colour in zip(curves, COLOURS, strict=False)
            ]
            traces += limit_traces(each.stop.own) if each.section.is_shafting else []
            layout = {"xaxis": axis("Speed, rpm"), "yaxis": axis("Amplitude, MPa", rangemode="tozero")}
            caption = f"{each.section.label}: the largest vibratory stress at each speed, worked out from the gauges."
            parts.append(Figure(caption, traces, layout, height_px=300))
    return parts


def _fit_parts(analysis: Analysis, whole: Line) -> list[Part]:
    tuned, fitted = whole.tuned, whole.tuned.as_json()["modes"]
    parts: list[Part] = []
    if fitted:
        rows = [
            {
                "Mode": str(mode["mode"]),
                "Met at, rpm": f"{mode['speed_rpm']:.1f}",
                "Calculated, Hz": f"{mode['calculated_hz']:.3f}",
                "Fitted, Hz": f"{mode['fitted_hz']:.3f}",
                "Difference": f"{100 * (mode['fitted_hz'] / mode['calculated_hz'] - 1):+z.1f} %",
                "Damping calculated": f"{mode['calculated_damping_ratio']:.1%}",
                "Damping fitted": f"{ratio:.1%}" if (ratio := mode["fitted_damping_ratio"]) else "passed too quickly",
            }
            for mode in fitted
        ]
        parts += [
            Table.of(rows),
            "The fit allows for the pace of the passage, and so may differ from the frequency measured at the peak.",
        ]
    else:
        parts.append(
            f"No mode was fitted to this record: that takes a clean resonance near a lone mode of the model, passed in "
            f"{LEAST_CYCLES} cycles or more."
        )
    changes = sorted(tuned.stiffness_changes.items(), key=lambda item: -abs(item[1]))
    masses = analysis.particulars.ship.drivetrain.mass or []
    listed = "; ".join(
        f"{masses[spring].spring_name or f'after {masses[spring].name}'} {change:+.1%}"
        for spring, change in changes[:_CHANGES_LISTED]
    )
    if changes:
        why = "the fit" if fitted else "the frequencies that the ship file states as measured"
        rest = f"; and {len(changes) - _CHANGES_LISTED} more by less" * (len(changes) > _CHANGES_LISTED)
        parts.append(f"To meet {why}, these stiffnesses were changed: {listed}{rest}. No inertia was changed.")
    if any(mode["fitted_damping_ratio"] for mode in fitted):
        parts.append("Each damping of the model was scaled by its share of the mode's loss, to meet the fitted ratio.")
    if [mode["mode"] for mode in fitted][:1] == [1]:
        parts.append(
            f"To keep the fit, write measured_frequencies_hz = [{fitted[0]['fitted_hz']:.4g}] in [drivetrain]."
        )
    return parts


def _orders_figure(analysis: Analysis, whole: Line, all_curves: list[OrderCurves]) -> list[Part]:
    particulars, tuned = analysis.particulars, whole.tuned
    try:
        engine, blades = engine_loads(particulars), blade_loads(particulars)
    except InputError as error:
        return [f"The amplitudes could not be calculated: {error}"]
    if not (engine or blades):
        return ["The ship file gives no loads, so no amplitudes were calculated."]
    speeds_rpm = (particulars.ship.engine.mcr_speed_rpm or 0.0) * np.linspace(0.1, 1.1, 401)

    def calculated(model: MassElastic) -> Response:
        return forced_response(model, engine, blades, speeds_rpm)

    responses = [("calculated", "dash", calculated(tuned.calculated))]
    if tuned.modes or tuned.stiffness_changes:
        responses.append(("tuned", "solid", calculated(tuned.model)))
    spring, knm_per_mpa, first = tuned.model.gauge_spring, analysis.measured.knm_per_mpa, responses[0][2]
    traces, tracked = [], all_curves[0].orders
    for column, colour in zip(
        np.argsort(-first.by_order_knm[spring].max(axis=0))[:_ORDERS_DRAWN], COLOURS, strict=False
    ):
        name, distances = f"Order {first.orders[column]:.4g}", np.abs(tracked - first.orders[column])
        for how, dash, response in responses:
            traces.append(
                line(
                    speeds_rpm,
                    response.by_order_knm[spring, :, column] / knm_per_mpa,
                    f"{name}, {how}",
                    colour,
                    dash=dash,
                )
            )
        for curves in all_curves if distances.min() < 0.01 else []:
            symbol = "circle" if curves.direction == "ahead" else "x-thin-open"
            trace = line(
                curves.speed_rpm, curves.amplitudes_mpa[:, distances.argmin()], f"{name}, {curves.direction}", colour
            )
            traces.append(trace | {"mode": "markers", "marker": {"color": colour, "size": 4, "symbol": symbol}})
    caption = (
        "At the gauges. Points are measured; lines are calculated for steady running on the propeller's curve. With "
        "the fuel off or astern the loads are others, and a quick passage reads low and late."
    )
    layout = {"xaxis": axis("Speed, rpm"), "yaxis": axis("Amplitude, MPa", rangemode="tozero")}
    return [Figure(caption, traces, layout, height_px=400)]


def line_sections(analysis: Analysis) -> list[Section]:
    if (whole := analysis.line) is None:
        return []
    sections, vibration = [], analysis.trial.vibration
    if vibration and vibration.curves:
        parts = [*_fit_parts(analysis, whole), *_orders_figure(analysis, whole, vibration.curves)]
        sections.append(Section("Measured beside calculated", parts))
    if whole.sections:
        sections.append(Section("Every section of the line", _sections_parts(analysis, whole)))
    return sections
