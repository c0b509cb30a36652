"""How far an analysis's numbers can be trusted: its zero, its scale, its ship file and its uncertainty."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...base.checks import Check
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.template import example_values
from ...signals.gauges.calibration import SHUNT_TOLERANCE, mpa_per_microstrain
from ...signals.gauges.uncertainty import Budget, contributions
from ...signals.source import Calibrated
from ..fatigue.sn_line import HIGH_CYCLES, LOW_CYCLES
from ..judge.findings import Findings, not_made
from ..judge.judge import Judgement
from ..manoeuvres.log import Ticks
from .analyser import Analyser

# Shares of the torque that the budget is stated at.
_NOTABLE_DRIFT = 0.01
_RESTLESS = 0.02  # root mean square
_SHUNT = Check(name="Shunt check of the scale", clause="shaftline's own", limit=100 * SHUNT_TOLERANCE, unit="%")


@dataclass(frozen=True)
class Provenance:
    budget: Budget
    has_zero: bool  # it was taken or given, or a rest bears it out
    has_bound: bool  # also where another instrument's zero is taken on trust
    drift_knm: float | None
    at_rest_knm: float | None
    findings: Findings


def assess_provenance(
    stress: Calibrated,
    measured: Analyser,
    judgement: Judgement,
    particulars: Particulars,
    zero_span_s: tuple[float, float] | None,
) -> Provenance:
    fatigue, extent, rests, scale = (
        measured.fatigue,
        measured.stress_mpa,
        judgement.rests,
        measured.knm_per_mpa,
    )
    assert extent
    at_mpa = fatigue.method.law.mcr_stress_mpa if fatigue.method.law else max(extent.max, -extent.min)
    record, is_bridge = stress.calibration, stress.measured_as in ("counts", "bridge")
    zeros = [used for used in particulars.used if "zero_mv" in used.key or used.key.startswith("zero,")]
    is_measured = bool(zero_span_s) or any(used.origin not in ("ship file", "default") for used in zeros)
    cautions = []
    if is_off := bool(rests.first and rests.offset_mpa and not is_measured):
        assert rests.first
        cautions.append(
            f"At rest the torque reads {rests.offset_mpa * scale:+.4g} kN·m. That is an offset of the zero, and mean "
            f"torque and power are off by as much. Add --zero-span {rests.first.start_s:g}:{rests.first.end_s:g}."
        )
    has_zero = not is_off and (is_measured or (is_bridge and stress.has_zero) or rests.first is not None)
    drift_mpa, between = None, "its readings before and after"
    if record and record.drift_mv_per_v is not None:
        drift_mpa = record.drift_mv_per_v * stress.factor
    elif rests.first and rests.last and rests.first is not rests.last:
        drift_mpa, between = rests.last.stress_mpa - rests.first.stress_mpa, "the first and the closing rest"
    elif rests.last and is_measured and not (zero_span_s and zero_span_s[1] > rests.last.start_s):
        drift_mpa, between = rests.last.stress_mpa, "its reading and the closing rest"
    if drift_mpa and abs(drift_mpa) > _NOTABLE_DRIFT * at_mpa:
        cautions.append(
            f"The zero drifted by {drift_mpa * scale:+.4g} kN·m between {between}. Mean torque and power are "
            "uncertain by as much."
        )
    left_mpa = rests.offset_mpa if is_measured else 0.0
    if abs(left_mpa) > 1.01 * abs(drift_mpa or 0.0):
        cautions.append(f"With its zero taken, the torque still reads {left_mpa * scale:+.4g} kN·m at rest.")
    scatter_mpa = _scatter_mpa(stress, judgement.ticks, zero_span_s or _span_in_ship_file(particulars, stress))
    if scatter_mpa > _RESTLESS * at_mpa > 0:
        cautions.append(
            f"The zero is restless: the torque scattered by {scatter_mpa * scale:.3g} kN·m while it was taken. Take it "
            "again with the shaft at rest."
        )
    has_bound = has_zero or not (is_bridge or is_off)
    zero_percent, is_strain = None, is_bridge or stress.measured_as == "strain"
    if has_bound and at_mpa and (is_strain or drift_mpa or left_mpa):
        least_mpa = (
            particulars.value(KEYS.uncertainty.zero_microstrain) * mpa_per_microstrain(particulars) if is_strain else 0
        )
        zero_percent = 100 * max(least_mpa, abs(drift_mpa or 0.0), abs(left_mpa)) / at_mpa
    worst = fatigue.main.worst[0] if fatigue.main.worst else None
    exponent = None
    if worst and worst.low_cycle_limit_mpa > worst.high_cycle_limit_mpa > 0:
        exponent = math.log(HIGH_CYCLES / LOW_CYCLES) / math.log(worst.low_cycle_limit_mpa / worst.high_cycle_limit_mpa)
    parts = contributions(particulars, stress.measured_as, zero_percent, measured.has_speed)
    return Provenance(
        budget=Budget(at_mpa * scale, parts, exponent),
        has_zero=has_zero,
        has_bound=has_bound,
        drift_knm=None if drift_mpa is None else drift_mpa * scale,
        at_rest_knm=rests.first.stress_mpa * scale if rests.first else None,
        findings=Findings(cautions=[*_example_warnings(particulars), *cautions]) + _shunt_findings(stress),
    )


def _span_in_ship_file(particulars: Particulars, stress: Calibrated) -> tuple[float, float] | None:
    if stress.measured_as not in ("counts", "bridge"):
        return None
    torques = [channel for channel in particulars.ship.channel if channel.measures == "torque"]
    span_s = next((one for one in torques if one.name == stress.facts.get("Channel")), torques[0]).zero_span_s
    return (span_s[0], span_s[1]) if span_s else None


def _scatter_mpa(stress: Calibrated, ticks: Ticks, span_s: tuple[float, float] | None) -> float:
    """The root mean square of the signal about its zero, while that was taken."""
    if span_s:
        inside = ticks.measured & (span_s[0] <= ticks.middles_s) & (ticks.middles_s < span_s[1])
        return (
            float(np.sqrt(np.mean(ticks.deviation_mpa[inside] ** 2) + ticks.stress_mpa[inside].var()))
            if inside.any()
            else 0.0
        )
    entries = stress.calibration.entries if stress.calibration else ()
    latest = {entry.stage: entry.deviation_mv_per_v for entry in entries if entry.kind == "zero"}
    return max(latest.values(), default=0.0) * abs(stress.factor)


def _shunt_findings(stress: Calibrated) -> Findings:
    if stress.calibration is None:
        return Findings()
    if (error_percent := stress.calibration.shunt_error_percent) is None:
        missing = (
            "The recording has no shunt check, so nothing bears out its scale. `shaftline calibrate shunt` takes one."
        )
        return Findings([not_made(_SHUNT, "None was taken.")], cautions=[missing])
    check = replace(_SHUNT, value=abs(error_percent))
    if check.passes:
        return Findings([check])
    doubt = f"The shunt's step is {error_percent:+.1f} % out, so no stress can be relied on."
    return Findings([not_made(check, doubt)], unchecked=[doubt])


def _example_warnings(particulars: Particulars) -> list[str]:
    ship = particulars.ship
    if all(
        part.model_dump(exclude_unset=True) == example_values(part) for part in (ship.engine, ship.shaft, ship.fatigue)
    ):
        return [
            "The ship file's engine and shaft are still those of the example that `init` wrote. Put in your ship's."
        ]
    if ship.ship.name == example_values(ship.ship)["name"]:
        return ["The ship file still has the example's name. Check that each of its values is your ship's."]
    return []


def uncertainty_json(provenance: Provenance, damages: list[float], has_speed: bool) -> dict[str, Any]:
    """With no zero, torque and power have no bound. The damage's bounds take in all of `damages`."""
    budget, factors = provenance.budget, provenance.budget.damage_factors()
    return {
        "at_torque_knm": budget.at_torque_knm,
        "stress_percent": budget.total_percent("stress"),
        "torque_percent": budget.total_percent("torque") if provenance.has_bound else None,
        "power_percent": budget.total_percent("power") if provenance.has_bound and has_speed else None,
        "least_damage": factors and factors[0] * min(damages),
        "most_damage": factors and factors[1] * max(damages),
        "contributions": [asdict(part) for part in budget.contributions],
    }
