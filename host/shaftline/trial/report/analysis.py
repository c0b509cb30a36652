"""The report of `shaftline analyze`."""

from ...propeller import slip_section
from ...report.frame import Report, Section, Table, inputs_section
from ...report.numbers import count, figure, hours, share
from ...signals.recorded.source import checksum_of
from ..fatigue.damage import RatedCycle
from ..fatigue.sn_line import life_used_hours
from ..result.analysis import Analysis
from .fatigue_figures import history_figure, sn_figure
from .line import line_sections
from .manoeuvres import manoeuvre_sections, power_sections
from .record import calibration_section, particulars_section, signatures_section, uncertainty_section
from .screening import fault_parts, span_parts
from .verdict import checks_table, not_assessed_table, passing_note, verdict
from .vibration import vibration_sections

_OVERLOADS_LISTED = 10
_FORMULAS = (
    ("Bridge output, from a recording", "counts × divider ratio / (gain × excitation counts), less the zero"),
    ("Strain of one gauge", "ε = bridge output / gauge factor"),
    ("Shear stress", "τ = 2·G·ε"),
    ("Torque; power", "T = τ·π·(D⁴ − d⁴)/(16·D); P = T·ω. Positive is ahead."),
    ("Rainflow count", "ASTM E1049, unbinned; amplitude a is half the range; what stays open counts as half cycles"),
    ("Peak count", "each excursion from a centred, triangular running mean is half a cycle"),
    ("A cycle's speed n", "the faster of its two reversals"),
    ("Mean stress by speed", "τm = τ₀·(n / n at MCR)², with τ₀ the stress at MCR torque"),
    ("Mean stress as measured", "τm = the magnitude of the cycle's own mean"),
    ("Limit at 10⁴ cycles", "τLC = σy / (2·SL·KL) − τm, with S the safety and K the influence factor"),
    ("Limit at 3×10⁶ cycles", "τHC = (0.24·σy + 42 − 0.15·τm) / (SH·KH)"),
    ("Cycles to failure", "N = 3×10⁶·(τHC / a)^m, with m = ln 300 / ln(τLC / τHC)"),
    ("Damage; life used", "D = Σ count / N; D × design life, at 8,766 hours a year"),
    ("Yield strength σy", "counted up to 0.7·σB, unless fatigue.yield_cap says otherwise"),
    ("Peak stress; torque reversal", "|τ| ≤ σy / (2·SL·KL); αt·(τmax − τmin) ≤ 2·σy / (1.25·√3)"),
    (
        "Overload",
        "a > τLC, charged by the line up to D = 1 a cycle. Where a high mean leaves no line, one of three times the "
        "slope at no mean runs through τLC, or through a tenth of the peak limit if that is more.",
    ),
    ("Vibratory stress", "half the range within a working cycle, less any change of load that goes only one way"),
    (
        "Continuous vibration limit",
        "τC = (σB + 160)/18·cK·cD·(3 − 2λ²), the bracket 1.38 from λ = 0.9; cD = 0.35 + 0.93·D^−0.2",
    ),
    ("Transient vibration limit", "τT = 1.7·τC/√cK, up to λ = 0.8; λ = n / n at MCR (IACS UR M68)"),
    ("Barred range", "where the amplitude passes τC, and at least 16·nc/(18 − λc) to (18 − λc)·nc/16"),
    ("Source of the fatigue method", "DNV-CG-0038 as applied by Choi, Seo, Kim, Lee and Lee (2023)"),
)


def extents_table(analysis: Analysis) -> Table:
    result = analysis.as_json()
    quantities = {
        "torque_knm": "Torque, kN·m",
        "stress_mpa": "Shear stress, MPa",
        "speed_rpm": "Speed, rpm",
        "power_kw": "Power, kW",
    }
    rows = [
        (name, *map(figure, result[key].values()))
        for key, name in quantities.items()
        if result[key]["mean"] is not None
    ]
    return Table(("", "Least", "Mean", "Most"), rows)


def methods_table(analysis: Analysis) -> Table:
    fatigue, years = analysis.measured.fatigue, analysis.measured.design_life_years
    methods = [
        ("Rainflow, mean stress by speed", fatigue.speed_mean),
        ("Rainflow, mean stress as measured", fatigue.measured_mean),
        ("Peaks about the running mean", fatigue.peak_count),
    ]
    rows = [
        (
            name + " (the result)" * (miner is fatigue.main),
            figure(miner.damage, 3),
            hours(life_used_hours(miner.damage, years)),
        )
        for name, miner in methods
        if miner
    ]
    return Table(("Method", "Damage", "Life used"), rows)


def _cycle_cells(cycle: RatedCycle, analysis: Analysis) -> dict[str, str]:
    return {
        "From, s": f"{cycle.start_s:.3f}",
        "To, s": f"{cycle.end_s:.3f}",
        "Speed, rpm": f"{cycle.speed_rpm:.1f}" if analysis.measured.has_speed else "–",
        "Amplitude, MPa": f"{cycle.amplitude_mpa:.2f}",
        "Mean, MPa": f"{cycle.mean_mpa:.2f}",
        "τm, MPa": f"{cycle.line_mean_mpa:.2f}",
        "τLC, MPa": f"{cycle.low_cycle_limit_mpa:.2f}",
        "τHC, MPa": f"{cycle.high_cycle_limit_mpa:.2f}",
        "Count": count(cycle.count),
        "Damage": f"{cycle.damage:.2e}",
        "Share": share(cycle.damage, analysis.damage),
    }


def _cycles_table(cycles: list[RatedCycle], analysis: Analysis) -> Table:
    return Table.of([_cycle_cells(cycle, analysis) for cycle in cycles], text_columns=())


def _quality_section(analysis: Analysis) -> Section:
    measured, check = analysis.measured, analysis.verification
    verified = "not asked for (--verify)"
    if check:
        verified = (
            check.first_difference
            or f"all {check.cycles_compared:,} cycles and half cycles equal those of {check.peer}"
        )
    summed, checksum = checksum_of(analysis.path)
    facts = {
        "Input": analysis.path.name,
        f"Its {summed}": checksum,
        "Read": analysis.stress.what_was_read,
        **analysis.stress.facts,
        "Sample rate": f"{measured.sample_rate_hz:,.6g} a second",
        "Samples used": f"{measured.samples:,}",
        "Samples missing; clipped": f"{analysis.missing_samples:,}; {measured.clipping.samples:,}",
        "Cycles counted": count(measured.fatigue.cycle_count),
        "Count checked against a second counter": verified,
    }
    return Section(
        "Data quality",
        [
            Table((), list(facts.items())),
            *span_parts("Gaps", measured.gaps),
            *fault_parts(measured.faults, analysis.fault_damage, measured.sample_rate_hz),
            *span_parts("Tacho glitches", measured.speed_screen.glitches, " The speed was bridged across them."),
        ],
    )


def checks_section(analysis: Analysis) -> Section:
    made, not_made = checks_table(analysis.findings.checks), not_assessed_table(analysis.findings.checks)
    key = (
        "Each value is the one nearest to its limit, and need not be the largest. The largest cycle may span a "
        "change of load, and so exceed any vibratory stress. KR is Korean Register's Rules of 2025; † marks "
        "what is from general knowledge, not from the text."
    )
    return Section(
        "Checks", [*[made] * bool(made.rows), *passing_note(analysis), *[not_made] * bool(not_made.rows), key]
    )


def detail_sections(analysis: Analysis) -> list[Section]:
    measured, main = analysis.measured, analysis.measured.fatigue.main
    sections = [
        Section(
            "Torque, stress, speed and damage",
            [history_figure(measured, analysis.trial, analysis.marks), extents_table(analysis)],
        ),
        *manoeuvre_sections(analysis),
        Section(
            "Cycles against the S-N lines",
            [sn_figure(measured), methods_table(analysis)] if main.worst else ["No cycle was counted."],
        ),
    ]
    if main.overloads:
        listed = main.overloads[:_OVERLOADS_LISTED]
        sections.append(
            Section(
                "Overloads", [f"The largest {len(listed)} of {main.overload_count:,}.", _cycles_table(listed, analysis)]
            )
        )
    if main.worst:
        sections.append(Section("The worst cycles", [_cycles_table(main.worst, analysis)]))
    return [
        *sections,
        *vibration_sections(analysis),
        *line_sections(analysis),
        *power_sections(analysis),
        *([slip_section(measured.slip)] if measured.slip else []),
        particulars_section(analysis),
        calibration_section(analysis),
        uncertainty_section(analysis),
        _quality_section(analysis),
        Section("Formulas", [Table((), _FORMULAS)]),
        inputs_section(analysis.particulars),
    ]


def fatigue_report(analysis: Analysis) -> Report:
    subject = f"{analysis.particulars.name} · {analysis.path.name}"
    return Report(
        "Shaft fatigue and vibration report" if analysis.measured.has_speed else "Shaft fatigue report",
        subject,
        verdict(analysis),
        [checks_section(analysis), *detail_sections(analysis), signatures_section(analysis)],
        analysis.simulated,
    )
