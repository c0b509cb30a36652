"""A finished analysis: its verdict, its warnings, and the object that `--json` prints."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...base.arrays import Extent
from ...recording.notes import Mark
from ...ship.particulars import Particulars
from ...signals.counting.verify import Verification
from ...signals.source import Calibrated
from ..fatigue.sn_line import life_used_hours
from .analyser import Analyser
from .fault_damage import FaultDamage
from .fault_warnings import fault_cautions, fault_failures, plausibility_warnings
from .provenance import Provenance, uncertainty_json
from .running import Trial

_LOADED_AT_REST_S = 5.0


@dataclass(frozen=True)
class Analysis:
    path: Path
    simulated: bool
    particulars: Particulars
    stress: Calibrated
    measured: Analyser
    input_warnings: list[str]
    verification: Verification | None
    fault_damage: FaultDamage
    trial: Trial
    provenance: Provenance
    marks: list[Mark]

    @property
    def damage(self) -> float:
        return self.measured.fatigue.main.damage

    @property
    def life_used_hours(self) -> float:
        return life_used_hours(self.damage, self.measured.design_life_years)

    @property
    def missing_samples(self) -> int:
        return self.measured.gaps.samples - self.stress.signal.unused_samples

    @property
    def failures(self) -> list[str]:
        """The limits that were passed, and the reasons why the damage cannot be taken as it stands."""
        measured, main = self.measured, self.measured.fatigue.main
        failures = []
        if main.overloads:
            largest = main.overloads[0]
            failures.append(
                f"{main.overload_count:,} overloads are outside the method, the largest {largest.amplitude_mpa:.4g} "
                f"MPa at {largest.end_s:.2f} s. Their damage is a charge, not a calculation."
            )
        elif self.damage >= 1:
            failures.append("The damage is 1 or more: the whole fatigue life is used.")
        failures += fault_failures(measured.faults, self.fault_damage)
        if self.missing_samples:
            failures.append(
                f"{self.missing_samples:,} samples ({self.missing_samples / measured.sample_rate_hz:.4g} s) are "
                "missing. They were not filled in, so the true damage may be larger."
            )
        if self.verification and self.verification.first_difference:
            failures.append(f"The count differs from {self.verification.peer}: {self.verification.first_difference}.")
        return failures + self.trial.failures + (measured.slip.failures if measured.slip else [])

    @property
    def cautions(self) -> list[str]:
        measured, fatigue = self.measured, self.measured.fatigue
        cautions = [*self.particulars.warnings, *self.input_warnings, *self.stress.signal.warnings]
        cautions += fault_cautions(measured.faults, self.fault_damage, self.damage)
        cautions += plausibility_warnings(measured, self.particulars.ship)
        if measured.damage_only:
            cautions.append("As asked, only the damage was found: vibration was not held against its limits.")
        if not measured.has_speed:
            cautions.append("The input has no shaft speed, so each cycle's own mean stress set its S-N line.")
        if measured.loaded_at_rest.samples > _LOADED_AT_REST_S * measured.sample_rate_hz:
            cautions.append(
                f"From {measured.loaded_at_rest.spans[0].start_s:.1f} s the speed reads zero while the shaft carries "
                "torque. Check the pickup and the zero, and prefer the damage by measured mean."
            )
        if fatigue.measured_mean.overloads and not fatigue.main.overloads:
            cautions.append(
                f"By their measured mean stress, {fatigue.measured_mean.overload_count:,} cycles are overloads, the "
                f"largest at {fatigue.measured_mean.overloads[0].end_s:.2f} s."
            )
        return cautions + self.trial.cautions

    def as_json(self) -> dict[str, Any]:
        measured, fatigue = self.measured, self.measured.fatigue
        stress_mpa, verification = measured.stress_mpa.result(), self.verification
        trial = self.trial.as_json(measured.design_life_years)
        return {
            "ship": self.particulars.name,
            "simulated": self.simulated,
            "samples": measured.stress_mpa.count,
            "missing_samples": self.missing_samples,
            "clipped_samples": measured.clipping.samples,
            "sample_rate_hz": measured.sample_rate_hz,
            "start_s": measured.start_s,
            "duration_s": measured.duration_s,
            "torque_knm": _extent(stress_mpa and stress_mpa.scaled(measured.knm_per_mpa)),
            "stress_mpa": _extent(stress_mpa),
            "speed_rpm": _extent(measured.speed_rpm.result()),
            "power_kw": _extent(measured.power_kw),
            "cycle_count": fatigue.cycle_count,
            "max_amplitude_mpa": fatigue.max_amplitude_mpa,
            "damage": self.damage,
            "life_used_hours": self.life_used_hours,
            "mean_stress": "speed" if fatigue.method.uses_law else "measured",
            "damage_speed_mean": fatigue.speed_mean and fatigue.speed_mean.damage,
            "damage_measured_mean": fatigue.measured_mean.damage,
            "damage_peak_count": fatigue.peak_count and fatigue.peak_count.damage,
            "overload_count": fatigue.main.overload_count,
            "overloads": [self._cycle(asdict(cycle)) for cycle in fatigue.main.overloads],
            "worst_cycles": [self._cycle(asdict(cycle)) for cycle in fatigue.main.worst],
            "gaps": [asdict(span) for span in measured.gaps.spans],
            "clipping": [asdict(span) for span in measured.clipping.spans],
            "flat_lines": [asdict(span) for span in measured.faults.flat_lines.spans],
            "spike_count": measured.faults.spikes.count,
            "spikes": [asdict(span) for span in measured.faults.spikes.spans],
            "damage_from_clipping": self.fault_damage.clipping,
            "damage_from_flat_lines": self.fault_damage.flat_lines,
            "damage_from_spikes": self.fault_damage.spikes,
            "damage_untreated": self.fault_damage.untreated,
            **(dict.fromkeys(trial) if measured.damage_only else trial),
            "slip": measured.slip and measured.slip.as_json(),
            "marks": [asdict(mark) for mark in self.marks],
            "has_zero": self.provenance.has_zero,
            "zero_drift_knm": self.provenance.drift_knm,
            "calibration": self.stress.calibration and self.stress.calibration.as_json(),
            "uncertainty": uncertainty_json(self.provenance, self.damage, measured.has_speed),
            "verified": verification and verification.first_difference is None,
            "passes": not self.failures,
            "defaults": self.particulars.defaults,
            "warnings": [*self.failures, *self.cautions],
        }

    def _cycle(self, cycle: dict[str, Any]) -> dict[str, Any]:
        return {"time_s": cycle["end_s"], **cycle, "speed_rpm": cycle["speed_rpm"] if self.measured.has_speed else None}


def _extent(extent: Extent | None) -> dict[str, float | None]:
    return asdict(extent) if extent else dict.fromkeys(("min", "mean", "max"))
