"""The objects that `ice check --json` and `ice respond --json` print."""

from dataclasses import asdict
from typing import Any

from ...base.arrays import RAD_S_PER_RPM
from ...base.checks import Check
from ..checks.assessment import Assessment
from ..response.methods import Response

# They are always in the result, as null where they do not apply.
_SOME_SHIPS_LOADS = ("blade_bolt_moment_knm", "fatigue_waiver_mpa")


def _check(check: Check) -> dict[str, Any]:
    return {
        **check.as_json(),
        "limit_is": "minimum" if check.relation == "≥" else "maximum",
        "margin_percent": check.margin_percent,
    }


def _design_torques(response: Response) -> list[dict[str, Any]]:
    model = response.plant.model
    return [
        {"after": name, "speed_ratio": float(ratio), **asdict(element)}
        for name, ratio, element in zip(model.names, model.speed_ratios, response.design, strict=False)
    ]


def check_warnings(assessment: Assessment) -> list[str]:
    calc, response = assessment.stated.calc, assessment.stated.response
    findings = response.findings() if response and response.method == "time-domain" else []
    return [*calc.particulars.warnings, *findings]


def check_json(assessment: Assessment) -> dict[str, Any]:
    stated = assessment.stated
    calc = stated.calc
    return {
        "ship": calc.particulars.name,
        "polar_class": calc.polar_class.name,
        "loads": {load.key: calc.value_of(load.key) for load in calc.loads}
        | {key: None for key in _SOME_SHIPS_LOADS if all(load.key != key for load in calc.loads)},
        "load_cases": [asdict(case) for case in stated.load_cases],
        "design_torques": _design_torques(stated.response) if stated.response else [],
        "gear_spectra": [asdict(spectrum) for spectrum in stated.gear_spectra],
        "checks": [_check(check) for check in calc.checks],
        "not_assessed": [
            {"name": item.name, "clause": item.clause, "needs": item.reason} for item in calc.not_assessed
        ],
        "passes": assessment.passes,
        "highest_class": assessment.highest_class,
        "classes": [
            {
                "polar_class": each.polar_class.name,
                "passes": assessment.passes_in(each),
                "assessed": len(each.checks),
                "failed": [check.name for check in each.failed],
            }
            for each in assessment.calculations
        ],
        "defaults": calc.particulars.defaults,
        "warnings": check_warnings(assessment),
    }


def response_json(response: Response) -> dict[str, Any]:
    model, estimate = response.plant.model, response.estimate
    elements = [
        {
            **design,
            "time_domain": asdict(response.in_time[spring]),
            "frequency_domain": asdict(response.in_frequency[spring]),
            "estimate_knm": estimate[spring].peak_knm if estimate else None,
        }
        for spring, design in enumerate(_design_torques(response))
    ]
    runs = [
        {
            "start": run.start.name,
            "speed_rpm": run.start.speed_rad_s / RAD_S_PER_RPM,
            "case": run.case,
            "least_speed_rpm": run.least_speed_rad_s / RAD_S_PER_RPM,
            "stalled": run.stalled,
            "peaks_knm": response.in_own_knm(run.peaks_nm).tolist(),
            "amplitudes_knm": response.in_own_knm(run.amplitudes_nm).tolist(),
        }
        for run in response.runs
    ]
    return {
        "ship": response.particulars.name,
        "polar_class": response.polar_class.name,
        "ice_torque_knm": response.ice_torque_knm,
        "natural_frequencies_hz": model.natural_frequencies_hz().tolist(),
        "design_torque": response.method,
        "elements": elements,
        "runs": runs,
        "stalled": bool(response.stalls),
        "step_change_percent": 100 * response.step_change,
        "defaults": response.particulars.defaults,
        "warnings": [*response.particulars.warnings, *response.findings()],
    }
