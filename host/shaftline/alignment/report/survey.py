"""The sections that show a measured alignment."""

from collections.abc import Sequence

from ...report.frame import Part, Section, Table
from ..design import Design
from ..gauges.gauged import Gauged, assumed_offsets
from ..gauges.layout import undetermined
from ..jack.jacked import Jacked
from ..result.design import bearing_names
from ..survey import Survey, Surveyed
from .cells import BLANK, by_bearing, column, fixed, load_decimals, plan_parts, plan_remarks, table_of, with_bounds
from .figures import fits_figure, jack_figure, reactions_figure

_GAUGES_A_FIGURE = 6


def undetermined_remarks(design: Design, gauged: Gauged) -> list[str]:
    reasons = undetermined(design.line, [reading.gauge for reading in gauged.readings])
    return [
        f"The gauges cannot determine {', '.join(name for name in reasons if reasons[name] == why)} by statics: {why}."
        for why in dict.fromkeys(reasons.values())
    ]


def comparison_section(design: Design, surveyed: Surveyed) -> Section:
    line, gauged, decimals = design.line, surveyed.gauged, load_decimals(surveyed.calculated.load_kn)
    by_jack = {jack.bearing: jack.reaction_kn for jack in surveyed.jacked}
    columns = {"Calculated, kN": column(surveyed.calculated.reactions_kn, decimals)}
    if gauged:
        columns["Gauges, kN"] = with_bounds(gauged.reactions_kn, decimals)
    columns["Jack, kN"] = column(map(by_jack.get, bearing_names(line)), decimals)
    notes = []
    if gauged:
        columns["Three gauges, kN"] = with_bounds(gauged.paper_reactions_kn, decimals)
        columns["From offsets, kN"] = with_bounds(gauged.inferred_reactions_kn, decimals)
        notes = [
            *undetermined_remarks(design, gauged),
            "± holds 95 times in 100. Gauges: least squares over all of them. Three gauges: the equations of Kim et "
            "al. From offsets: the beam model on the measured offsets; this trusts the model forward of the gauges.",
        ]
    parts: list[Part] = [by_bearing(line, columns), *notes, reactions_figure(bearing_names(line), surveyed)]
    return Section(f"Reactions: {surveyed.name}", parts)


def gauges_section(design: Design, gauged: Gauged) -> Section:
    line, readings, name = design.line, gauged.readings, gauged.calculated.condition.name
    decimals = load_decimals(gauged.calculated.load_kn) + 1
    stations = design.solver.gauge_stations[[reading.gauge for reading in readings]]
    moments = {
        "Gauge": [line.gauges[reading.gauge].name for reading in readings],
        "Calculated, kN·m": column(gauged.calculated.curves.moment_knm[stations], decimals),
        "Vertical, kN·m": column((reading.moment_knm for reading in readings), decimals),
        "Reading ±, kN·m": column((reading.uncertainty_knm for reading in readings), decimals),
        "Left over, kN·m": column(gauged.residuals_knm, decimals),
        "Horizontal, kN·m": column((reading.horizontal_knm for reading in readings), decimals),
    }
    parts: list[Part] = [table_of(moments)]
    if fitted := [reading for reading in readings if reading.fits]:
        rows = [
            (
                line.gauges[reading.gauge].name,
                fit.direction,
                *column((fit.vertical_microstrain, fit.horizontal_microstrain, fit.residual_microstrain), 3),
                fixed(fit.r_squared, 4),
            )
            for reading in fitted
            for fit in reading.fits
        ]
        headings = ("Gauge", "Turning", "Vertical, µε", "Horizontal, µε", "Scatter, µε", "R²")
        parts.append(Table(headings, rows, (0, 1)))
        for first in range(0, len(fitted), _GAUGES_A_FIGURE):
            parts.append(fits_figure(design.solver, fitted[first : first + _GAUGES_A_FIGURE], name))
    if gauged.horizontal_reactions_kn:
        heading = "Horizontal reaction, toward the 90° side, kN"
        parts.append(by_bearing(line, {heading: with_bounds(gauged.horizontal_reactions_kn, decimals - 1)}))
    return Section(f"Moments: {name}", parts)


def offsets_sections(survey: Survey) -> list[Section]:
    line = survey.design.line
    gauged = [(surveyed, surveyed.gauged) for surveyed in survey.conditions if surveyed.gauged]
    if not gauged:
        return []
    assumed = assumed_offsets(line).tolist()
    datum = " and ".join(name for name, is_datum in zip(bearing_names(line), assumed, strict=True) if is_datum)

    def measured(cells: list[str], word: str) -> list[str]:
        return [word if is_datum and cell != BLANK else cell for cell, is_datum in zip(cells, assumed, strict=True)]

    parts: list[Part] = [f"Moments cannot show a straight line, so the offsets of {datum} are assumed, not measured."]
    for surveyed, result in gauged:
        columns = {
            f"Given ({surveyed.name}), mm": column(surveyed.calculated.offsets_mm, 3),
            "Measured, mm": measured(with_bounds(result.offsets_mm, 3), "assumed"),
            "Difference, mm": measured(column(result.offsets_mm.values - surveyed.calculated.offsets_mm, 3), BLANK),
        }
        if surveyed.hull_deflection_mm:
            columns[f"Hull deflection since {gauged[0][0].name}, mm"] = measured(
                with_bounds(surveyed.hull_deflection_mm, 3), "assumed"
            )
        parts.append(by_bearing(line, columns))
    shims: list[Part] = ["The gauges do not give every offset, so no shim change can be worked out."]
    if plan := survey.shims:
        shims = [*plan_remarks(plan, line), *plan_parts(plan, line, gauged[0][1].offsets_mm.values.tolist())]
        if plan.changes_mm is not None:
            shims.append(f"The offsets are those in the condition {gauged[0][0].name}; the change holds for all.")
        if plan.feasible and plan.changes_mm is not None and not plan.changes_mm.any():
            shims = ["No shim change is needed: the line as found meets the limits on load, slope and flange."]
    return [Section("Offsets and hull deflection", parts), Section("Shims", shims)]


def jack_section(title: str, jacks: Sequence[Jacked]) -> Section:
    decimals = load_decimals(10 * jacks[0].curve.load_kn)
    columns = {
        "Bearing": [jack.bearing or "not named" for jack in jacks],
        "Break, mm": column((jack.curve.up.break_lift_mm for jack in jacks), 3),
        "Up, kN": column((jack.curve.up.zero_lift_load_kn for jack in jacks), decimals),
        "Down, kN": column((jack.curve.down.zero_lift_load_kn for jack in jacks), decimals),
        "Jack load, kN": column((jack.curve.load_kn for jack in jacks), decimals),
        "Factor": column((jack.factor for jack in jacks), 4),
        "Reaction, kN": column((jack.reaction_kn for jack in jacks), decimals),
        "Scatter ±, kN": column((jack.uncertainty_kn for jack in jacks), decimals),
    }
    return Section(title, [table_of(columns), *map(jack_figure, jacks)])
