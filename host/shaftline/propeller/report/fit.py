"""The report of `shaftline fit`."""

import math

from ...report.figures import BLUE, GREEN, GREY, ORANGE, RED, Figure, axis, line, points
from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ..fit.check import ASTERN_TORQUE_RATIO, FitCheck
from ..fit.keyless import COLD_C, RULE_SAFETY, STRESS_SHARE, WARM_C
from ..result.fit import FitResult
from .slip import slip_section, slip_summary

_FORMULAS = (
    ("The cone", "θ = taper / 2; Ds its mean diameter; A = π·Ds·L; K = boss diameter / Ds; k = bore / Ds"),
    ("Force round the cone", "F = 2·c·Q / Ds, with Q the MCR torque and c the drive factor"),
    ("Least pressure, at 35 °C", "P = S·[−S·θ·T + √(µ²·T² + B·F²)]/(A·B); B = µ² − S²·θ²; S = 2.8; T is thrust"),
    ("Push-up", "δ = P·Ds/(2θ)·[((K² + 1)/(K² − 1) + νb)/Eb + ((1 + k²)/(1 − k²) − νs)/Es]"),
    ("The shaft's steel", "Es = 205.9 GPa; νs = 0.29; αs = 12×10⁻⁶ /K"),
    ("Mounted at t °C", "δt = δ35 + Ds/(2θ)·(αb − αs)·(35 − t)"),
    ("Push-up load", "W = A·P·(µ + θ)"),
    ("Boss stress (von Mises, at its bore)", "σ = P·√(3K⁴ + 1)/(K² − 1); at 0 °C at most 0.7 of the proof strength"),
    ("Slip torque", "Ds/2·√((µ·P·A)² − (θ·P·A − T)²): the first formula at S = 1, with T negative astern"),
    ("Source", "IACS UR K3; the bore's term is Lamé's"),
)  # fmt: skip


def _limits_mm(least_mm: float, greatest_mm: float) -> tuple[str, str]:
    """Rounded inwards, so that a push-up read from the table is within the window."""
    return f"{math.ceil(least_mm * 100) / 100:.2f}", f"{math.floor(greatest_mm * 100) / 100:.2f}"


def _verdict(result: FitResult) -> Verdict:
    check, record = result.check, result.record
    made, window = check.made, check.window_at(check.made.temperature_c)
    limits = " to ".join(_limits_mm(window.min_push_up_mm, window.max_push_up_mm))
    if not check.possible:
        headline = "This fit is impossible: no push-up both holds the boss and spares it"
    elif record and record.watch.failures:
        headline = "The recorded torque reached the slip torque"
    elif check.failures:
        headline = f"The fit fails with a push-up of {made.push_up_mm:.2f} mm at {made.temperature_c:g} °C"
    elif result.failures:
        headline = "The fit meets UR K3, but the record is incomplete"
    elif check.push_up_is_given:
        headline = f"The push-up of {made.push_up_mm:g} mm at {made.temperature_c:g} °C meets UR K3"
    else:
        headline = f"At {made.temperature_c:g} °C, push the boss up by {limits} mm"
    loosest = check.loosest
    key_figures = [
        (f"Window at {made.temperature_c:g} °C", f"{limits} mm" if check.possible else "none"),
        (f"Safety against slip ({RULE_SAFETY:g} asked)", f"{check.rule_safety:.2f}"),
        (f"Slip torque astern, {loosest.temperature_c:g} °C", f"{figure(loosest.astern_slip_torque_knm)} kN·m"),
    ]
    if record:
        key_figures.append(("Least margin recorded", slip_summary(record.watch)))
    return Verdict(
        headline,
        "fail" if result.failures else "caution" if result.cautions else "pass",
        key_figures,
        [*result.failures, *result.cautions],
    )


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
    share = tightest.boss_stress_mpa / check.proof_strength_mpa
    facts = {
        "Cone": f"mean diameter {joint.mean_diameter_mm:.2f} mm; area {joint.area_mm2:,.0f} mm²",
        "Shaft": f"hollow, with a bore of {joint.bore_mm:g} mm" if joint.bore_mm else "solid",
        f"Least pressure at {WARM_C:g} °C": f"{check.least.pressure_mpa(WARM_C):.2f} MPa",
        f"Greatest pressure at {COLD_C:g} °C": f"{check.greatest.pressure_mpa(COLD_C):.2f} MPa",
        "Push-up": f"{made.push_up_mm:.2f} mm at {made.temperature_c:g} °C",
        "Push-up load": f"{figure(check.made_load_kn)} kN",
        f"Boss stress at {tightest.temperature_c:g} °C": (
            f"{tightest.boss_stress_mpa:.1f} MPa, {share:.0%} of its proof strength "
            f"({STRESS_SHARE:.0%} allowed at {check.greatest.temperature_c:g} °C)"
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
    failed = [n for n, row in enumerate(check.slip) if min(row.ahead_overload_margin, row.astern_overload_margin) <= 1]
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
            Table(headings, rows, (), failed),
            "A margin is the slip torque over the torque carried: the boss slips at 1. The rule's safety is smaller, "
            "since it also covers the drive factor, the thrust and the cone's wedging.",
        ],
    )


def fit_summary(result: FitResult) -> list[Section]:
    check, record = result.check, result.record
    sections = [_window_section(check), _made_section(check), _slip_section(check)]
    return sections + ([slip_section(record.watch, record.torque_knm)] if record else [])


def fit_report(result: FitResult) -> Report:
    particulars, record = result.check.particulars, result.record
    sections = fit_summary(result)
    if record:
        lost = f"{record.samples:,}; {record.missing_samples:,}; {record.watch.clipped_samples:,}"
        facts = {"Input": record.path.name, **record.facts, "Samples used; missing; clipped": lost}
        sections.append(Section("Data quality", [Table((), list(facts.items()))]))
    sections += [Section("Formulas", [Table((), _FORMULAS)]), inputs_section(particulars)]
    subject = particulars.name + (f" · {record.path.name}" if record else "")
    return Report("Keyless propeller fit", subject, _verdict(result), sections, bool(record and record.simulated))
