"""The report of `shaftline fit investigate`."""

from ...report.figures import GREY, ORANGE, RED, Figure, axis, line, numbers, points
from ...report.frame import Part, Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ..fit.check import ASTERN_TORQUE_RATIO
from ..fit.investigation import Investigation
from ..fit.keyless import RULE_SAFETY

_OVERLOAD = f"{ASTERN_TORQUE_RATIO:g} × MCR"
_CURVE_POINTS_DRAWN = 2000
_METHOD = (
    ("Force at the tip", "torque / radius"),
    ("Force of a dent", "the curve's stress at a shortening equal to its depth, on half a cylinder: π/2·width·length"),
    ("Slip torque", "Ds/2·√((µ·P·A)² − (θ·P·A − T)²), from IACS UR K3, with the thrust T negative astern"),
    ("Locking pin", "π/4·d² × shear strength, against the nut's friction × 2.8 × the tip force"),
    ("Source", "Baik (2011), with three departures:"),
    ("1. Contact stress", "The tip force over the cone's area leaves out lever and friction; UR K3's is used."),
    ("2. Cooling", "Bronze shrinks more than steel, so cold tightens the fit; it does not loosen it."),
    ("3. Impact force", "A force divided by a time is no force. The dent's own force is the force of the impact."),
)  # fmt: skip


def _verdict(case: Investigation) -> Verdict:
    loads = (
        f"The dents and {_OVERLOAD} torque together" if case.dents else f"The loads known, up to {_OVERLOAD} torque,"
    )
    key_figures = [
        (f"Slip torque at {case.sea_temperature_c:g} °C", f"{figure(case.slip_torque_knm)} kN·m"),
        (f"{_OVERLOAD} torque", f"{figure(ASTERN_TORQUE_RATIO * case.mcr_torque_knm)} kN·m"),
    ]
    if case.dents:
        key_figures.append(("Torque of all dents at once", f"{figure(case.dents_torque_knm)} kN·m"))
    if case.pin:
        key_figures.append(("Locking pin", "shears" if case.pin.shears else "holds"))
    if case.explains_slip:
        return Verdict(f"{loads} are enough to slip this fit", "fail", key_figures, case.cautions)
    further = (
        f"They reach {case.worst_torque_knm / case.slip_torque_knm:.0%} of the slip torque. If the boss did slip, "
        "look for a short push-up, poor contact, oil left in the joint, or loads that left no mark."
    )
    return Verdict(f"{loads} are too small to slip this fit", "caution", key_figures, [further, *case.cautions])


def _loads_section(case: Investigation) -> Section:
    joint, mcr_knm, reserve = case.mounting.joint, case.mcr_torque_knm, RULE_SAFETY - ASTERN_TORQUE_RATIO
    holding = f"{figure(case.holding_pressure_mpa)} MPa" if case.holding_pressure_mpa else "none can"
    facts = {
        "MCR torque": f"{figure(mcr_knm)} kN·m",
        "Tip speed": f"{case.tip_speed_m_per_s:.1f} m/s",
        f"Tip force; × {RULE_SAFETY:g}": f"{figure(case.tip_force_kn)} kN; {figure(case.design_tip_force_kn)} kN",
        f"{RULE_SAFETY:g} × MCR less {_OVERLOAD} astern": f"{figure(reserve * mcr_knm)} kN·m, {reserve:.1f} × MCR",
        "Cone's mean diameter; area": f"{joint.mean_diameter_mm:.2f} mm; {joint.area_mm2:,.0f} mm²",
        f"Pressure to hold {RULE_SAFETY:g} × MCR torque alone": holding,
        f"Slip torque at {case.sea_temperature_c:g} °C, ahead; astern": (
            f"{figure(case.ahead_slip_torque_knm)}; {figure(case.astern_slip_torque_knm)} kN·m"
        ),
    }
    bars = {"MCR torque": mcr_knm, f"{_OVERLOAD} astern": ASTERN_TORQUE_RATIO * mcr_knm}
    if case.dents_torque_knm:
        bars |= {"All dents at once": case.dents_torque_knm, f"Dents and {_OVERLOAD}": case.worst_torque_knm}
    bars |= {"Slips astern": case.astern_slip_torque_knm, "Slips ahead": case.ahead_slip_torque_knm}
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": list(bars),
        "x": numbers(list(bars.values())),
        "text": [figure(torque_knm) for torque_knm in bars.values()],
        "marker": {"color": [GREY] * (len(bars) - 2) + [RED] * 2},
    }
    layout = {"xaxis": axis("Torque, kN·m"), "yaxis": axis("", autorange="reversed")}
    chart = Figure("The loads, in grey, against the torques at which the boss slips.", [trace], layout, height_px=280)
    return Section("The engine's load and the fit's grip", [chart, Table((), list(facts.items()))])


def _temperature_section(case: Investigation) -> Section:
    change = case.temperature
    how = "tightens" if change.tightening_percent >= 0 else "loosens"
    facts = {
        "From mounting to the sea": f"{change.mounting_temperature_c:g} to {change.sea_temperature_c:g} °C",
        "The boss": f"{how} by {abs(change.tightening_percent):.4f} % of the cone's diameter",
        "Pressure": f"{change.mounting_pressure_mpa:.2f} to {change.sea_pressure_mpa:.2f} MPa",
        "Slip torque with no thrust": (
            f"{figure(change.mounting_slip_torque_knm)} to {figure(change.sea_slip_torque_knm)} kN·m"
        ),
    }
    return Section("The change with temperature", [Table((), list(facts.items()))])


def _dents_section(case: Investigation) -> Section:
    records = [
        {
            "Found": str(dent.count),
            "Depth, mm": f"{dent.depth_mm:g}",
            "Area, mm²": figure(dent.area_mm2),
            "Stress, MPa": figure(dent.stress_mpa),
            "Force, kN": figure(dent.force_kn, 3),
            "Radius, m": f"{dent.radius_m:g}",
            "Torque, kN·m": figure(dent.torque_knm),
            "Needed to slip": figure(dent.dents_to_slip, 3),
        }
        for dent in case.dents
    ]
    parts: list[Part] = [
        Table.of(records, text_columns=()),
        "Force and torque are those of one dent; the last column is how many must be made at the same instant to "
        "slip the boss unaided. A dent gives only the order of its force. The propeller's inertia takes part of a "
        "blow, and ice can load a blade far more without denting it.",
    ]
    if case.curve:
        drawn = slice(None, None, len(case.curve.stress_mpa) // _CURVE_POINTS_DRAWN + 1)
        traces = [
            line(case.curve.shortening_mm[drawn], case.curve.stress_mpa[drawn], "Compression test"),
            points([dent.depth_mm for dent in case.dents], [dent.stress_mpa for dent in case.dents], "Dents", ORANGE),
        ]
        layout = {"xaxis": axis("Shortening, mm", rangemode="tozero"), "yaxis": axis("Stress, MPa", rangemode="tozero")}
        parts.append(Figure("Each dent's stress is read at its depth.", traces, layout, height_px=280))
    return Section("The dents", parts)


def investigation_steps(case: Investigation) -> list[Section]:
    sections = [_loads_section(case), *([_dents_section(case)] if case.dents else []), _temperature_section(case)]
    if pin := case.pin:
        facts = [
            ("Force that shears it", f"{figure(pin.shear_force_kn)} kN"),
            ("Force on it once the boss slips", f"{figure(pin.load_kn)} kN: it {'shears' if pin.shears else 'holds'}"),
        ]
        note = "The force is the one at the blade tip. At the pin's own, smaller radius the same torque gives more."
        sections.append(Section("The locking pin", [Table((), facts), note]))
    return sections


def investigation_report(case: Investigation) -> Report:
    sections = [*investigation_steps(case), Section("Method", [Table((), _METHOD)]), inputs_section(case.particulars)]
    return Report("Propeller slip investigation", case.particulars.name, _verdict(case), sections)
