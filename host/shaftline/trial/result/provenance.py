"""How far an analysis's numbers can be trusted: its zero and its uncertainty."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import mpa_per_microstrain
from ...signals.gauges.uncertainty import Budget, contributions
from ...signals.source import Calibrated
from ..fatigue.sn_line import HIGH_CYCLES, LOW_CYCLES
from .analyser import Analyser

_NOTABLE_DRIFT = 0.01  # of the torque that the budget is stated at


@dataclass(frozen=True)
class Provenance:
    budget: Budget
    has_zero: bool
    drift_knm: float | None


def assess_provenance(stress: Calibrated, measured: Analyser, particulars: Particulars) -> Provenance:
    fatigue, extent = measured.fatigue, measured.stress_mpa.result()
    assert extent
    at_mpa = fatigue.method.law.mcr_stress_mpa if fatigue.method.law else max(extent.max, -extent.min)
    record = stress.calibration
    drift_mpa = record.drift_mv_per_v * stress.factor if record and record.drift_mv_per_v is not None else None
    zero_percent = None
    if stress.measured_as in ("counts", "bridge", "strain") and stress.has_zero and at_mpa:
        least_mpa = particulars.value(KEYS.uncertainty.zero_microstrain) * mpa_per_microstrain(particulars)
        zero_percent = 100 * max(least_mpa, abs(drift_mpa or 0.0)) / at_mpa
    drift_knm = None if drift_mpa is None else drift_mpa * measured.knm_per_mpa
    if drift_mpa and abs(drift_mpa) > _NOTABLE_DRIFT * at_mpa:
        particulars.warn(
            f"The zero drifted by {drift_knm:+.4g} kN·m between its readings before and after. Mean torque and power "
            "are uncertain by as much."
        )
    worst = fatigue.main.worst[0] if fatigue.main.worst else None
    exponent = None
    if worst and worst.low_cycle_limit_mpa > worst.high_cycle_limit_mpa > 0:
        exponent = math.log(HIGH_CYCLES / LOW_CYCLES) / math.log(worst.low_cycle_limit_mpa / worst.high_cycle_limit_mpa)
    parts = contributions(particulars, stress.measured_as, zero_percent, measured.has_speed)
    return Provenance(Budget(at_mpa * measured.knm_per_mpa, parts, exponent), stress.has_zero, drift_knm)


def uncertainty_json(provenance: Provenance, damage: float, has_speed: bool) -> dict[str, Any]:
    """With no zero, torque and power have no bound."""
    budget, factors = provenance.budget, provenance.budget.damage_factors()
    return {
        "at_torque_knm": budget.at_torque_knm,
        "stress_percent": budget.total_percent("stress"),
        "torque_percent": budget.total_percent("torque") if provenance.has_zero else None,
        "power_percent": budget.total_percent("power") if provenance.has_zero and has_speed else None,
        "least_damage": factors and factors[0] * damage,
        "most_damage": factors and factors[1] * damage,
        "contributions": [asdict(part) for part in budget.contributions],
    }
