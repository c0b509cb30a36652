"""The sections that show a calculated alignment."""

from ...report.frame import Part, Section, Table
from ..design import Design
from ..result.design import solution_json
from .cells import by_bearing, column, fixed, load_decimals, table_of
from .figures import Named, flange_figure


def named_solutions(design: Design) -> Named:
    return [(solution.condition.name, solution) for solution in design.solutions]


def reactions_section(design: Design) -> Section:
    line, decimals = design.line, load_decimals(design.solutions[0].load_kn)
    results = {solution.condition.name: solution_json(design, solution) for solution in design.solutions}

    def side_by_side(kind: str, key: str, unit: str, places: int) -> dict[str, list[str]]:
        return {f"{name}, {unit}": column((row[key] for row in found[kind]), places) for name, found in results.items()}

    parts: list[Part] = [
        by_bearing(
            line,
            {
                "Position, m": column(line.bearing_positions_m, 3),
                "Straight line, kN": column(design.straight_reactions_kn, decimals),
                **side_by_side("bearings", "reaction_kn", "kN", decimals),
            },
        ),
        "Offsets:",
        by_bearing(line, side_by_side("bearings", "offset_mm", "mm", 3)),
    ]
    if any(bearing.length_mm for bearing in line.bearings):
        parts += ["Pressures:", by_bearing(line, side_by_side("bearings", "pressure_mpa", "MPa", 3))]
    if line.gauges:
        names = {"Gauge": [gauge.name for gauge in line.gauges]}
        parts += [
            "Moments at the gauges:",
            table_of(names | side_by_side("gauges", "moment_knm", "kN·m", decimals + 1)),
        ]
    flanges = [found["flange"] or {} for found in results.values()]
    overall = {
        "Condition": list(results),
        "Load, kN": column((found["load_kn"] for found in results.values()), decimals),
        "Aft slope, mrad": column((found["aft_slope_mrad"] for found in results.values()), 3),
        "Most stress, MPa": column((found["max_stress_mpa"] for found in results.values()), 1),
        "Flange shear, kN": column((flange.get("shear_kn") for flange in flanges), decimals),
        "Flange moment, kN·m": column((flange.get("moment_knm") for flange in flanges), decimals),
    }
    parts.append(table_of(overall))
    if line.flange:
        parts.append(flange_figure(line.flange, named_solutions(design)))
    return Section("Calculated reactions", parts)


def influence_section(design: Design) -> Section:
    influence, decimals = design.solver.supports.influence_kn_per_mm(), load_decimals(design.solutions[0].load_kn)
    names = [f"{number} {bearing.name}" for number, bearing in enumerate(design.line.bearings, 1)]
    columns = {str(number): column(values, decimals) for number, values in enumerate(influence.T, 1)}
    return Section(
        "Influence numbers",
        [
            table_of({"kN/mm": names, **columns}),
            "The change in the row's reaction when the column's bearing is raised 1 mm, with all in contact.",
        ],
    )


def installation_sections(design: Design) -> list[Section]:
    sections, decimals = [], load_decimals(design.solutions[0].load_kn)
    if design.couplings:
        flanges = [(c.name, fixed(c.gap_mm, 3), fixed(c.sag_mm, 3)) for c in design.couplings]
        supports = [(s.name, fixed(s.offset_mm, 3), fixed(s.reaction_kn, decimals)) for s in design.open_supports]
        parts: list[Part] = [
            Table(("Coupling", "Gap, mm", "Sag, mm"), flanges),
            f"Condition: {design.couplings[0].condition}. A positive gap is wider at the bottom. A positive sag has "
            "the aft flange higher. The open shafts rest on:",
            Table(("Support", "Offset, mm", "Reaction, kN"), supports),
        ]
        sections.append(Section("Gap and sag", parts))
    jacks = [
        (
            bearing.name,
            fixed(bearing.jack_position_m, 3),
            fixed(correction.factor, 4),
            fixed(reaction_kn / correction.factor, decimals),
        )
        for bearing, correction, reaction_kn in zip(
            design.line.bearings, design.jack_corrections, design.solutions[0].reactions_kn, strict=True
        )
        if correction
    ]
    if jacks:
        headings = ("Bearing", "Jack at, m", "Factor", f"Jack load ({design.solutions[0].condition.name}), kN")
        sections.append(Section("Jack correction factors", [Table(headings, jacks)]))
    return sections
