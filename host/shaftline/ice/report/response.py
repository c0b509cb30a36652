"""The report of `shaftline ice respond`, and its share of the report of `ice check`."""

from itertools import pairwise

from ...base.arrays import RAD_S_PER_RPM
from ...report.frame import Part, Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure
from ...torsion import resonant_speeds_rad_s
from ..response.methods import ElementTorque, Response
from .figures import milling_figure, speed_sweep_figure

SOURCE = "IACS UR I3, Rev. 2, with the clause numbers of Korean Register's text in force from July 2024."
_MODES_LISTED = 6
_METHODS = {
    "time-domain": "Each blade adds C_q·Q_max·sin(180°·φ/α) for 2·H turns, ramped over the first and the last; "
    "φ follows the propeller as it slows. The governor raises the engine's torque up to its curve, the water's "
    "torque goes with the square of the speed, and the engine's harmonics start at the worst phase for "
    "each spring. Q_peak is the greatest torque, and Q_Amax half the greatest range. Clause 305.6(3).",
    "frequency-domain": "Q_peak = Q_emax + Q_opw + Q_ice, for endless milling by the rule's series, at the worst "
    "speed. A spring carries the share I/I_t of the series' mean. The amplitudes of the engine's orders are added "
    "without regard to phase. Clause 305.7(3).",
    "estimate": "Q_r = Q_emax + Q_vib + Q_max·I/I_t, allowed only with no blade-order resonance from 80 % of bollard "
    "speed to 120 % of MCR speed. Clause 305.6(4).",
}


def _springs(response: Response) -> list[str]:
    names = response.plant.model.names
    return [f"{name} – {following}" for name, following in pairwise(names)]


def _where(element: ElementTorque) -> str:
    return f"case {element.case}, {element.speed_rpm:.1f} rpm" if element.case else "–"


def design_table(response: Response) -> Table:
    return Table.of(
        [
            {
                f"Spring ({response.method})": name,
                "Speed ratio": f"{ratio:g}",
                "Q_peak, kN·m": figure(element.peak_knm),
                "Q_Amax, kN·m": figure(element.amplitude_knm),
                "Peak from": _where(element),
            }
            for name, ratio, element in zip(
                _springs(response), response.plant.model.speed_ratios, response.design, strict=False
            )
        ],
        (0, 4),
    )


def _methods_table(response: Response) -> Table:
    estimate = response.estimate
    return Table.of(
        [
            {
                "Spring; kN·m": name,
                "Time: peak": figure(response.in_time[spring].peak_knm),
                "Time: amplitude": figure(response.in_time[spring].amplitude_knm),
                "Frequency: peak": figure(response.in_frequency[spring].peak_knm),
                "Frequency: amplitude": figure(response.in_frequency[spring].amplitude_knm),
                "Estimate": figure(estimate[spring].peak_knm) if estimate else "not allowed",
            }
            for spring, name in enumerate(_springs(response))
        ]
    )


def _runs_table(response: Response) -> Table:
    records = [
        {
            "Start": run.start.name,
            "Speed, rpm": f"{run.start.speed_rad_s / RAD_S_PER_RPM:.1f}",
            "Torque, kN·m": figure(run.start.torque_nm / 1e3),
            "Case": str(run.case),
            "Least speed, rpm": "stall" if run.stalled else f"{run.least_speed_rad_s / RAD_S_PER_RPM:.1f}",
            "Last spring: peak": figure(response.in_own_knm(run.peaks_nm)[-1]),
            "Last spring: amplitude": figure(response.in_own_knm(run.amplitudes_nm)[-1]),
        }
        for run in response.runs
    ]
    return Table.of(records, failed_rows=[row for row, run in enumerate(response.runs) if run.stalled])


def _modes_table(response: Response) -> Table:
    plant = response.plant
    orders = {"Blade": plant.blades} | ({"Firing": plant.firing_order} if plant.firing_order else {})
    speeds = {name: resonant_speeds_rad_s(plant.model, order) / RAD_S_PER_RPM for name, order in orders.items()}
    return Table.of(
        [
            {"Mode": str(mode + 1), "Frequency, Hz": figure(frequency_hz)}
            | {f"{name} order meets it at, rpm": figure(speeds_rpm[mode]) for name, speeds_rpm in speeds.items()}
            for mode, frequency_hz in enumerate(plant.model.natural_frequencies_hz()[:_MODES_LISTED])
        ]
    )


def response_parts(response: Response) -> list[Part]:
    """By the method that feeds the checks."""
    parts: list[Part] = [
        f"{_METHODS[response.method]} Each torque is at its spring's own speed.",
        design_table(response),
    ]
    if response.method == "time-domain":
        parts += [milling_figure(response), _runs_table(response)]
    elif response.method == "frequency-domain":
        parts.append(speed_sweep_figure(response))
    return [*parts, _modes_table(response)]


def verdict(response: Response) -> Verdict:
    last, stalls = response.design[-1], len(response.stalls)
    headline = f"{response.polar_class.name}: the propeller shaft peaks at {figure(last.peak_knm)} kN·m"
    findings = [*response.particulars.warnings, *response.findings()]
    return Verdict(
        headline + f", and stalls in {stalls} of {len(response.runs)} runs" * bool(stalls),
        "caution" if findings else "pass",
        [
            ("Ice torque Q_max", f"{figure(response.ice_torque_knm)} kN·m"),
            ("Peak over MCR torque", figure(1e3 * last.peak_knm / response.plant.mcr_torque_nm, 3)),
            ("First mode", f"{figure(response.plant.model.natural_frequencies_hz()[0], 3)} Hz"),
            ("Change on halving the step", f"{100 * response.step_change:.3f} %"),
        ],
        findings,
    )


def summary(response: Response) -> list[str | Table]:
    return [design_table(response), _methods_table(response), _runs_table(response), _modes_table(response)]


def report(response: Response) -> Report:
    sections = [
        Section(
            "Design torques",
            [
                "These feed the checks of the shaft line. Each is at its spring's own speed.",
                design_table(response),
                "The rule's three methods side by side:",
                _methods_table(response),
            ],
        ),
        Section("Time domain", [_METHODS["time-domain"], milling_figure(response), _runs_table(response)]),
        Section(
            "Frequency domain", [_METHODS["frequency-domain"], speed_sweep_figure(response), _modes_table(response)]
        ),
        Section("The estimate, and the source", [_METHODS["estimate"], SOURCE]),
        inputs_section(response.particulars),
    ]
    return Report("Torsional response to ice", response.particulars.name, verdict(response), sections)
