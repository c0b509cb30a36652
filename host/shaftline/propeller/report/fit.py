"""The report of `shaftline fit`."""

import math

from ...base.checks import Check, failed
from ...report.figures import BLUE, GREEN, GREY, ORANGE, RED, Figure, axis, line, points
from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ..fit.check import ASTERN_TORQUE_RATIO, FitCheck
from ..fit.conditions import YES_OR_NO
from ..fit.keyless import COLD_C, RULE_SAFETY, WARM_C
from ..result.fit import FitResult
from .slip import slip_section, slip_summary

_WORKSHOP_C = 20.0  # the rule's 35 °C would headline a push-up too short for any cooler day
_FORMULAS = (
    ("The cone", "θ = taper / 2; Ds its mean diameter; A = π·Ds·L; K = boss diameter / Ds; k = bore / Ds"),
    ("Force round the cone", "F = 2·c·Q / Ds, with Q the MCR torque and c the drive factor"),
    ("Least pressure, at 35 °C", "P = S·[−S·θ·T + √(µ²·T² + B·F²)]/(A·B); B = µ² − S²·θ²; S = 2.8; T is thrust"),
    ("Push-up", "δ = P·Ds/(2θ)·[((K² + 1)/(K² − 1) + νb)/Eb + ((1 + k²)/(1 − k²) − νs)/Es]"),
    ("The shaft's steel", "Es = 205.9 GPa; νs = 0.29; αs = 12×10⁻⁶ /K"),
    ("Mounted at t °C", "δt = δ35 + Ds/(2θ)·(αb − αs)·(35 − t)"),
    ("Push-up load", "W = A·P·(µ + θ)"),
    ("Boss stress (von Mises, at its bore)", "σ = P·√(3K⁴ + 1)/(K² − 1)"),
    ("Its limit, at 0 °C", "0.7 of the proof strength; for cast iron, 0.3 of the tensile strength"),
    ("Thrust, if not given", "1762·P/V or 57.4×10⁶·P/(pitch·n), in N, kW, kn, mm and rpm: whichever needs more"),
    ("Slip torque", "Ds/2·√((µ·P·A)² − (θ·P·A − T)²): the first formula at S = 1, with T negative astern"),
    ("Source", "IACS UR K3, Corr. 2; the bore's term is Lamé's"),
)  # fmt: skip


def _limits_mm(least_mm: float, greatest_mm: float) -> tuple[str, str]:
    """Rounded inwards, so that a push-up read from the table is within the window."""
    return f"{math.ceil(least_mm * 100) / 100:.2f}", f"{math.floor(greatest_mm * 100) / 100:.2f}"


def _window_mm(check: FitCheck, temperature_c: float) -> str:
    window = check.window_at(temperature_c)
    return " to ".join(_limits_mm(window.min_push_up_mm, window.max_push_up_mm)) + " mm"


def _headline(result: FitResult, temperature_c: float) -> str:
    check, record = result.check, result.record
    as_made = f"push-up of {check.made.push_up_mm:g} mm at {temperature_c:g} °C"
    if not check.possible:
        return "This fit is impossible: no push-up both holds the boss and spares it"
    if record and record.watch.failures:
        return "The recorded torque reached the slip torque"
    if unmet := failed(check.conditions):
        return f"The fit does not meet UR K3: {'; '.join(each.name[0].lower() + each.name[1:] for each in unmet)}"
    if check.failures:
        return f"The fit fails with a push-up of {check.made.push_up_mm:.2f} mm at {temperature_c:g} °C"
    if result.failures:
        return "No check of the fit fails, but the record is incomplete"
    if check.meets_rule:
        return f"The fit, with a {as_made}, meets UR K3"
    if check.push_up_is_given:
        return f"The {as_made} is within its window, but not all of UR K3 was assessed"
    if check.temperature_is_given:
        return f"At {temperature_c:g} °C, push the boss up by {_window_mm(check, temperature_c)}"
    return (
        f"Mounted at {temperature_c:g} °C, push the boss up by {_window_mm(check, temperature_c)}. At another "
        "temperature, read the table or give --mounting-temperature-c"
    )


def _verdict(result: FitResult) -> Verdict:
    check, record = result.check, result.record
    temperature_c = check.made.temperature_c if check.temperature_is_given else _WORKSHOP_C
    unassessed = [f"Not assessed: {each.name} ({each.reason})." for each in check.rule_checks if each.passes is None]
    loosest = check.loosest
    key_figures = [
        (f"Window at {temperature_c:g} °C", _window_mm(check, temperature_c) if check.possible else "none"),
        (f"Safety against slip ({RULE_SAFETY:g} asked)", f"{check.rule_safety:.2f}"),
        (f"Slip torque astern, {loosest.temperature_c:g} °C", f"{figure(loosest.astern_slip_torque_knm)} kN·m"),
    ]
    if record:
        key_figures.append(("Least margin recorded", slip_summary(record.watch)))
    return Verdict(
        _headline(result, temperature_c),
        "fail" if result.failures else "caution" if result.cautions or unassessed else "pass",
        key_figures,
        [*result.failures, *result.cautions, *unassessed],
    )


def _amount(check: Check, value: float | None, relation: str = "") -> str:
    if value is None:
        return "–"
    if check.unit == YES_OR_NO:
        return "yes" if value else "no"
    return f"{relation} {value:.4g} {check.unit}".strip()


def _checks_section(checks: list[Check]) -> Section:
    rows = [
        (
            check.name,
            check.clause or "–",
            _amount(check, check.value),
            _amount(check, check.limit, check.relation),
            {True: "met", False: "NOT MET", None: f"not assessed: {check.reason}"}[check.passes],
        )
        for check in checks
    ]
    unmet = [row for row, check in enumerate(checks) if check.passes is False]
    return Section("Checks", [Table(("Check", "Clause", "Value", "Limit", "Result"), rows, (0, 1, 4), unmet)])


def _window_section(check: FitCheck) -> Section:
    rows = [
        (
            f"{row.temperature_c:g}",
            *_limits_mm(row.min_push_up_mm, row.max_push_up_mm),
            *(f"{pressure_mpa:.2f}" for pressure_mpa in (row.min_pressure_mpa, row.max_pressure_mpa)),
            *map(figure, (row.min_load_kn, row.max_load_kn)),
        )
        for row in check.window
    ]
    headings = ("Mounted at, °C", "Least, mm", "Most, mm", "Least, MPa", "Most, MPa", "Least load, kN", "Most load, kN")
    temperatures_c = [row.temperature_c for row in check.window]
    fill = {"fill": "tonexty", "fillcolor": "rgba(18,128,92,0.15)"} if check.possible else {}
    traces = [
        line(temperatures_c, [row.min_push_up_mm for row in check.window], "Least, against slip", BLUE, width=2),
        line(temperatures_c, [row.max_push_up_mm for row in check.window], "Most, against yield", RED, width=2) | fill,
    ]
    if check.push_up_is_given:
        traces.append(points([check.made.temperature_c], [check.made.push_up_mm], "As made", ORANGE, symbol="diamond"))
    layout = {"xaxis": axis("Temperature of boss and shaft at mounting, °C", dtick=5), "yaxis": axis("Push-up, mm")}
    caption = "The push-up must lie in the shaded band." if check.possible else "The least lies above the most."
    return Section(
        "Push-up, pressure and load against mounting temperature",
        [
            Figure(caption, traces, layout),
            Table(headings, rows, (), () if check.possible else range(len(rows))),
            "Push-up counts from the start point of metal-to-metal contact, and its limits are rounded inwards.",
        ],
    )


def _made_section(check: FitCheck) -> Section:
    made, tightest, joint = check.made, check.tightest, check.joint
    share = tightest.boss_stress_mpa / check.strength_mpa
    facts = {
        "Cone": f"mean diameter {joint.mean_diameter_mm:.2f} mm; area {joint.area_mm2:,.0f} mm²",
        "Shaft": f"hollow, with a bore of {joint.bore_mm:g} mm" if joint.bore_mm else "solid",
        f"Least pressure at {WARM_C:g} °C": f"{check.least.pressure_mpa(WARM_C):.2f} MPa",
        f"Greatest pressure at {COLD_C:g} °C": f"{check.greatest.pressure_mpa(COLD_C):.2f} MPa",
        "Push-up": f"{made.push_up_mm:.2f} mm at {made.temperature_c:g} °C",
        "Push-up load": f"{figure(check.made_load_kn)} kN",
        f"Boss stress at {tightest.temperature_c:g} °C": (
            f"{tightest.boss_stress_mpa:.1f} MPa, {share:.0%} of its {check.strength.name} "
            f"({check.strength.share:.0%} allowed at {check.greatest.temperature_c:g} °C)"
        ),
        f"Shaft stress from the fit at {tightest.temperature_c:g} °C": f"{check.shaft_stress_mpa:.1f} MPa",
    }
    title = "The fit as made" if check.push_up_is_given else "The fit at the least push-up"
    return Section(title, [Table((), list(facts.items()))])


def _slip_section(check: FitCheck) -> Section:
    overload = f"{ASTERN_TORQUE_RATIO:g} × MCR"
    rows = [
        (
            f"{row.temperature_c:g}",
            f"{row.pressure_mpa:.2f}",
            *map(figure, (row.ahead_slip_torque_knm, row.astern_slip_torque_knm)),
            f"{row.ahead_mcr_margin:.2f} / {row.astern_mcr_margin:.2f}",
            f"{row.ahead_overload_margin:.2f} / {row.astern_overload_margin:.2f}",
        )
        for row in check.slip
    ]
    headings = ("Sea, °C", "Pressure, MPa", "Ahead, kN·m", "Astern, kN·m", "Margin at MCR", f"Margin at {overload}")
    slipping = [
        n for n, row in enumerate(check.slip) if min(row.ahead_overload_margin, row.astern_overload_margin) <= 1
    ]
    temperatures_c = [row.temperature_c for row in check.slip]
    ends_c = temperatures_c[0], temperatures_c[-1]
    traces = [
        line(temperatures_c, [row.ahead_slip_torque_knm for row in check.slip], "Slips ahead", BLUE, width=2),
        line(temperatures_c, [row.astern_slip_torque_knm for row in check.slip], "Slips astern", GREEN, dash="dash"),
        line(ends_c, [ASTERN_TORQUE_RATIO * check.mcr_torque_knm] * 2, overload, ORANGE, dash="dashdot"),
        line(ends_c, [check.mcr_torque_knm] * 2, "MCR torque", GREY, dash="dot"),
    ]
    layout = {"xaxis": axis("Sea temperature, °C", dtick=5), "yaxis": axis("Torque, kN·m", rangemode="tozero")}
    caption = (
        f"Ahead, {figure(check.thrusts.ahead_kn)} kN of thrust presses the boss on; astern, "
        f"{figure(-check.thrusts.astern_kn)} kN pulls it off. The nut is given no credit."
    )
    return Section(
        "Slip torque, and its margin ahead / astern",
        [
            Figure(caption, traces, layout),
            Table(headings, rows, (), slipping),
            "A margin is the slip torque over the torque carried: the boss slips at 1. The rule's safety is smaller, "
            "since it also covers the drive factor, the thrust and the cone's wedging.",
        ],
    )


def fit_summary(result: FitResult) -> list[Section]:
    check, record = result.check, result.record
    sections = [_checks_section(check.checks), _window_section(check), _made_section(check), _slip_section(check)]
    if record is None:
        return sections
    read = Section("What was read", [Table((), [(record.path.name, record.read.what_was_read)])])
    return [*sections, read, slip_section(record.watch, record.torque_knm)]


def fit_report(result: FitResult) -> Report:
    particulars, record = result.check.particulars, result.record
    sections = fit_summary(result)
    if record:
        lost = f"{record.samples:,}; {record.missing_samples:,}; {record.watch.clipped_samples:,}"
        facts = {"Input": record.path.name, **record.read.facts, "Samples used; missing; clipped": lost}
        sections.append(Section("Data quality", [Table((), list(facts.items()))]))
    sections += [Section("Formulas", [Table((), _FORMULAS)]), inputs_section(particulars)]
    subject = particulars.name + (f" · {record.path.name}" if record else "")
    return Report("Keyless propeller fit", subject, _verdict(result), sections, bool(record and record.simulated))
