"""A finished analysis: its verdict, its warnings, and the object that `--json` prints."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ...base.arrays import Extent
from ...base.checks import Check
from ...recording.notes import Mark
from ...report.numbers import figure, hours
from ...ship.particulars import Particulars
from ...signals.counting.verify import Verification
from ...signals.source import Calibrated
from ..fatigue.sn_line import life_used_hours
from ..judge.findings import Findings, Outcome
from ..judge.judge import Judgement
from ..judge.rule_checks import rule_findings
from ..plausibility import hand_warning, sign_warning
from ..pulse_scale import pulse_scale_findings
from ..vibration.tones import Tone
from .analyser import Analyser
from .fault_damage import FaultDamage
from .fault_warnings import fault_cautions, fault_failures
from .line import Line, line_findings
from .provenance import Provenance, uncertainty_json
from .running import Trial
from .tones import tone_warning

_MEANS_DIFFER = 2.0
_NOTABLE_DAMAGE = 1e-9
_DATA = Check(name="Sound data")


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
    judgement: Judgement
    line: Line | None
    tones: list[Tone]
    pitch_column: str | None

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
    def other_damage(self) -> float | None:
        """By the other choice of mean stress, if that is over twice or under half the result."""
        fatigue = self.measured.fatigue
        other = fatigue.measured_mean if fatigue.method.uses_law else fatigue.speed_mean
        if other is None or max(other.damage, self.damage) <= _MEANS_DIFFER * min(other.damage, self.damage):
            return None
        return other.damage

    @property
    def other_mean(self) -> str:
        return "as measured" if self.measured.fatigue.method.uses_law else "by speed"

    @property
    def is_lower_bound(self) -> bool:
        faults = self.measured.faults
        is_short = faults.clipping.samples or faults.flat_lines.samples or self.missing_samples
        return bool(is_short or self.judgement.is_lower_bound) and not self.fault_damage.is_inflated

    @cached_property
    def findings(self) -> Findings:
        """All of them, each kind in order of weight. A further part of the analysis adds its own here."""
        trial, vibration = self.trial, self.trial.vibration
        found = self._data_findings() + Findings(cautions=self._sign_warnings())
        found += Findings(cautions=self.provenance.findings.cautions) + self.judgement.findings + self._slip_findings()
        found += line_findings(self.line, damage_only=self.measured.damage_only)
        has_range = bool(trial.barring and trial.barring.in_force)
        found += rule_findings(
            self.particulars, vibration.first_mode_hz if vibration else None, has_barred_range=has_range
        )
        found += replace(self.provenance.findings, cautions=[])
        if self.stress.origin.pulses and (law := self.measured.fatigue.method.law):
            orders = vibration.strongest_orders if vibration else []
            found += pulse_scale_findings(self.judgement.ticks, law, self.particulars.ship, orders)
        if found.faults:
            found.checks.append(replace(_DATA, reason="The data are faulty or too sparse: see the warnings."))
        return found + Findings(cautions=self._lesser_cautions())

    @property
    def verdict(self) -> Outcome:
        return self.findings.verdict

    @property
    def headline(self) -> str:
        years = self.measured.design_life_years
        life = f"{hours(self.life_used_hours)} of the shaft's {years:g}-year life"
        life += " at the gauges" * self.particulars.ship.drivetrain.has_diameters
        if self.fault_damage.is_inflated:
            words = f"With its faults left in, this record used {life}"
        else:
            words = f"This record used {'at least ' * self.is_lower_bound}{life}"
        if self.other_damage is not None:
            words += f", or {hours(life_used_hours(self.other_damage, years))} with the mean stress {self.other_mean}"
        if self.line and (weakest := self.line.weakest_in_words(years)):
            words += f". {weakest}"
        return f"{self.findings.in_words}. {words}"

    @property
    def failures(self) -> list[str]:
        """The limits that were passed, and the reasons why the damage cannot be taken as it stands."""
        return self.findings.failures

    def _data_findings(self) -> Findings:
        faults = fault_failures(self.measured.faults, self.fault_damage)
        if self.missing_samples:
            faults.append(
                f"{self.missing_samples:,} samples ({self.missing_samples / self.measured.sample_rate_hz:.4g} s) are "
                "missing. They were not filled in, so the true damage may be larger."
            )
        if self.verification and self.verification.first_difference:
            faults.append(f"The count differs from {self.verification.peer}: {self.verification.first_difference}.")
        if self.stress.origin.pulses and self.stress.origin.pulses.is_doubtful:
            faults.append("The speed from the pulses is in doubt, and with it the limits that depend on speed.")
        return Findings(faults=faults)

    def _sign_warnings(self) -> list[str]:
        measured, law = self.measured, self.measured.fatigue.method.law
        unsigned = sign_warning(measured.faults.screen, law, measured.speed_rpm)
        warning = unsigned or (hand_warning(self.judgement.ticks, law) if law else None)
        return [warning] if warning else []

    def _slip_findings(self) -> Findings:
        if (slip := self.measured.slip) is None or slip.least is None:
            return Findings()
        reason = " ".join(slip.failures)
        margin = slip.least.margin
        return Findings(
            [
                Check(
                    name="Margin against slip of the propeller",
                    clause="UR K3's slip torque",
                    value=margin,
                    relation=">",
                    limit=1.0,
                    reason=reason,
                )
            ]
        )

    def _lesser_cautions(self) -> list[str]:
        cautions = [tone_warning(tone) for tone in self.tones]
        if (other := self.other_damage) and other > max(self.damage, _NOTABLE_DAMAGE):
            cautions.append(
                f"With the mean stress {self.other_mean}, the damage is {figure(other, 3)} against "
                f"{figure(self.damage, 3)}, since the torque was off the propeller law. Neither choice is always the "
                "safe one."
            )
        cautions += [*self.particulars.warnings, *self.input_warnings, *self.stress.signal.warnings]
        return cautions + fault_cautions(self.measured.faults, self.fault_damage, self.damage) + self.trial.cautions

    def uncertainty(self) -> dict[str, Any]:
        damages = [self.damage, *([] if self.other_damage is None else [self.other_damage])]
        bounds = uncertainty_json(self.provenance, damages, self.measured.has_speed)
        return bounds | ({"most_damage": None} if self.judgement.is_lower_bound else {})

    def as_json(self) -> dict[str, Any]:
        measured, fatigue = self.measured, self.measured.fatigue
        stress_mpa, verification = measured.stress_mpa, self.verification
        trial = self.trial.as_json(measured.design_life_years)
        origin = self.stress.origin.as_json()
        if self.pitch_column:
            origin["columns"]["pitch"] = self.pitch_column
        return {
            "verdict": self.verdict,
            "headline": self.headline,
            "ship": self.particulars.name,
            "simulated": self.simulated,
            **origin,
            "samples": measured.samples,
            "missing_samples": self.missing_samples,
            "clipped_samples": measured.clipping.samples,
            "sample_rate_hz": measured.sample_rate_hz,
            "start_s": measured.start_s,
            "duration_s": measured.duration_s,
            "torque_knm": _extent(stress_mpa and stress_mpa.scaled(measured.knm_per_mpa)),
            "stress_mpa": _extent(stress_mpa),
            "speed_rpm": _extent(measured.speed_rpm),
            "power_kw": _extent(measured.power_kw),
            "cycle_count": fatigue.cycle_count,
            "max_amplitude_mpa": fatigue.max_amplitude_mpa,
            "damage": self.damage,
            "damage_is_lower_bound": self.is_lower_bound,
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
            "tacho_glitches": [asdict(span) for span in measured.speed_screen.glitches.spans],
            "tones": None if measured.damage_only else [asdict(tone) for tone in self.tones],
            "damage_from_clipping": self.fault_damage.clipping,
            "damage_from_flat_lines": self.fault_damage.flat_lines,
            "damage_from_spikes": self.fault_damage.spikes,
            "damage_untreated": self.fault_damage.untreated,
            **(dict.fromkeys(trial) if measured.damage_only else trial),
            **(self.line.as_json() if self.line else {}),
            "slip": measured.slip and measured.slip.as_json(),
            "marks": [asdict(mark) for mark in self.marks],
            "has_zero": self.provenance.has_zero,
            "at_rest_knm": self.provenance.at_rest_knm,
            "zero_drift_knm": self.provenance.drift_knm,
            "calibration": self.stress.calibration and self.stress.calibration.as_json(),
            "uncertainty": self.uncertainty(),
            "verified": verification and verification.first_difference is None,
            "checks": [check.as_json() for check in self.findings.checks],
            "passes": not self.failures,
            "defaults": self.particulars.defaults,
            "warnings": self.findings.warnings,
        }

    def _cycle(self, cycle: dict[str, Any]) -> dict[str, Any]:
        return {"time_s": cycle["end_s"], **cycle, "speed_rpm": cycle["speed_rpm"] if self.measured.has_speed else None}


def _extent(extent: Extent | None) -> dict[str, float | None]:
    return asdict(extent) if extent else dict.fromkeys(("min", "mean", "max"))
