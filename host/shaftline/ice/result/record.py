"""A record searched for ice: its verdict, its warnings, and the object that `--json` prints."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...base.checks import Check
from ...propeller import SlipWatch
from ...ship.particulars import Particulars
from ...signals.screening.faults import Faults
from ...trial import Analysis, TunedModel
from ..inputs import IceSignal
from ..measuring.errors import PeakBound
from ..measuring.estimator import Estimator
from ..measuring.impacts import LEAST_SPEED_SHARE
from ..measuring.open_water import BASELINE_TURNS
from ..measuring.tally import IceTally
from ..rule.spectrum import LEAST_PEAKS_TO_FIT, Weibull, cycles_reaching

_LONG_EVENT_SHARE = 0.6  # of the time over which the open-water level is found
_DOUBTFUL_NOISE_SHARE = 0.5  # of the threshold
_IMPLAUSIBLE_SPEED_RATIO = 1.5
_IMPLAUSIBLE_TORQUE_RATIO = 5.0


@dataclass(frozen=True)
class RuleLoads:
    polar_class: str
    ice_torque_knm: float
    cycles: float  # Z·N_ice

    def cycles_above(self, torque_knm: float) -> float:
        return float(cycles_reaching(torque_knm / self.ice_torque_knm, self.cycles))

    @property
    def weibull_scale_knm(self) -> float:
        """The rule's spectrum is Weibull's with a shape of 1 and this scale."""
        return self.ice_torque_knm / math.log(self.cycles)


@dataclass(frozen=True)
class IceRecord:
    path: Path
    simulated: bool
    particulars: Particulars
    signal: IceSignal
    estimator: Estimator
    tuned: TunedModel
    tally: IceTally
    samples: int
    faults: Faults
    rule: RuleLoads | None
    fatigue: Analysis | None
    slip: SlipWatch | None
    not_assessed: list[Check]  # the reason is what each needs
    input_warnings: list[str]

    @property
    def sample_rate_hz(self) -> float:
        return self.signal.torque.signal.sample_rate_hz

    @property
    def duration_s(self) -> float:
        return self.signal.torque.signal.length / self.sample_rate_hz

    @property
    def searched_s(self) -> float:
        """Without the gaps, the edges of each stretch, and the time at rest or nearly so."""
        return self.tally.turning_samples / self.sample_rate_hz

    @property
    def missing_samples(self) -> int:
        signal = self.signal.torque.signal
        return signal.length - signal.unused_samples - self.samples

    @property
    def peak_knm(self) -> float | None:
        return self.tally.worst.ice_torque_knm if self.tally.worst else None

    @cached_property
    def peak_bound(self) -> PeakBound | None:
        return self.tally.peak_bound()

    @property
    def peak_over_rule(self) -> float | None:
        return self.peak_knm / self.rule.ice_torque_knm if self.peak_knm and self.rule else None

    @cached_property
    def weibull(self) -> Weibull | None:
        return self.tally.weibull()

    @property
    def lifetime_peak_knm(self) -> float | None:
        """The fit, carried to as many impacts above the threshold as the rule expects in the ship's life."""
        if not (self.weibull and self.rule):
            return None
        return float(self.weibull.reached_once_in(max(self.rule.cycles_above(self.estimator.threshold_knm), 1.0)))

    @property
    def failures(self) -> list[str]:
        failures, power = [], self.tally.power.result()
        if self.rule and self.tally.worst and self.tally.worst.ice_torque_knm > self.rule.ice_torque_knm:
            failures.append(
                f"At {self.tally.worst.time_s:.2f} s the ice torque, {self.peak_knm:,.4g} kN·m, passed the "
                f"{self.rule.ice_torque_knm:,.4g} that {self.rule.polar_class} expects once in the ship's life."
            )
        if not self.searched_s:
            failures.append(
                f"The speed never reaches {LEAST_SPEED_SHARE:.0%} of MCR speed, so no impact could be found. Check the "
                "speed signal and its unit."
            )
        elif power and power.mean < 0:
            failures.append(
                "Torque and speed have opposite signs, as if the propeller drove the engine, so ice would be missed. "
                "Check the sign of each: ahead is positive."
            )
        if clipped := self.faults.clipping.samples:
            failures.append(f"{clipped:,} samples are clipped, so the true ice torque may be larger.")
        if self.faults.flat_lines.count:
            first_s = self.faults.flat_lines.spans[0].start_s
            failures.append(
                f"The torque does not vary from {first_s:.2f} s. A dead signal can hide ice, or look like it."
            )
        if self.missing_samples:
            failures.append(
                f"{self.missing_samples:,} samples are missing. No impact was looked for in a gap, or within "
                f"{self.estimator.settling_s:.2g} s of one, and the true damage may be larger."
            )
        if unknown := self.signal.samples_without_angle:
            failures.append(
                f"{unknown:,} samples have a torque but no angle, so no impact was looked for there. Check the encoder."
            )
        if self.fatigue and (overloads := self.fatigue.measured.fatigue.main.overload_count):
            failures.append(f"{overloads:,} stress cycles are overloads, outside the fatigue method. See `analyze`.")
        elif self.fatigue and self.fatigue.damage >= 1:
            failures.append("The damage is 1 or more: the whole fatigue life is used.")
        return failures + (self.slip.failures if self.slip else [])

    @property
    def cautions(self) -> list[str]:
        cautions, estimator = [*self.particulars.warnings, *self.input_warnings], self.estimator
        if (noise_knm := self.tally.noise_knm or 0) > _DOUBTFUL_NOISE_SHARE * estimator.threshold_knm:
            cautions.append(
                f"At {estimator.bandwidth_hz:g} Hz the noise reaches {noise_knm:.3g} kN·m, against a threshold of "
                f"{estimator.threshold_knm:.3g}. It adds to the peaks, and can pass for impacts. Lower --bandwidth, "
                "or raise --threshold."
            )
        if self.peak_knm and not self.peak_bound:
            cautions.append(
                "The milling never pauses for long enough to show the noise, so the bandwidth was not suited to it and "
                "the peak has no bound. Give a record with some turns of open water."
            )
        rule, peak_knm, bound = self.rule, self.peak_knm, self.peak_bound
        if rule and peak_knm and bound and 0 <= rule.ice_torque_knm - peak_knm < bound.total_knm:
            cautions.append("The peak is under the rule's ice torque, but by less than its own uncertainty.")
        if self.faults.spikes.count:
            cautions.append(
                f"The torque has lone spikes ({self.faults.spikes.count:,}, the first at "
                f"{self.faults.spikes.spans[0].start_s:.2f} s), which can pass for impacts. Add --despike."
            )
        if self.signal.is_coarse:
            cautions.append(
                "The angle often stands still from one sample to the next, so its steps can pass for impacts. Lower "
                "--bandwidth, or add --speed-sensor pickup."
            )
        if self.searched_s and (blind_s := self.tally.loaded_at_rest_samples / self.sample_rate_hz) > estimator.turn_s:
            cautions.append(
                f"For {blind_s:.3g} s the shaft carried torque at under {LEAST_SPEED_SHARE:.0%} of MCR speed, where "
                "ice is not looked for. Unless the shaft stalled or reversed, check the speed signal."
            )
        worst, around = self.tally.worst, self.tally.around_worst
        if worst and around and worst.ice_torque_knm > _IMPLAUSIBLE_TORQUE_RATIO * abs(around.shaft_torque_knm).max():
            cautions.append(
                f"The peak at {worst.time_s:.2f} s is over {_IMPLAUSIBLE_TORQUE_RATIO:g} times any torque that the "
                "shaft felt then. A jump in the angle or speed does that: check it, or cut it off with --from or --to."
            )
        speed_rpm = self.tally.speed_rpm.result()
        if speed_rpm and speed_rpm.mean > _IMPLAUSIBLE_SPEED_RATIO * estimator.mcr_speed_rpm:
            cautions.append(
                f"The mean speed, {speed_rpm.mean:.4g} rpm, is far above engine.mcr_speed_rpm. If it was measured "
                "beyond a gear, name that mass in drivetrain.speed_at."
            )
        if self.tally.log.longest_s > _LONG_EVENT_SHARE * BASELINE_TURNS * estimator.turn_s:
            cautions.append(
                f"One event lasts {self.tally.log.longest_s:.3g} s. In unbroken milling the steady part of the ice "
                "torque passes for open water, so the peaks read low. The propeller's whole torque is not affected."
            )
        if (self.peak_over_rule or 0) <= 1 and self.rule and (self.lifetime_peak_knm or 0) > self.rule.ice_torque_knm:
            cautions.append("Carried to the rule's number of impacts, the Weibull fit passes the rule's ice torque.")
        if self.tally.log.impact_count >= LEAST_PEAKS_TO_FIT and not self.weibull:
            cautions.append("No Weibull distribution fits the peaks.")
        return list(dict.fromkeys(cautions))

    def as_json(self) -> dict[str, Any]:
        log, rule, fatigue, weibull = self.tally.log, self.rule, self.fatigue, self.weibull
        torque_knm = self.tally.propeller_torque_knm.result()
        return {
            "ship": self.particulars.name,
            "simulated": self.simulated,
            **self.signal.torque.read_as_json(),
            "samples": self.samples,
            "missing_samples": self.missing_samples,
            "duration_s": self.duration_s,
            "searched_s": self.searched_s,
            "speed_sensor": self.signal.sensor,
            "fitted_model": self.tuned.as_json(),
            "bandwidth_hz": self.estimator.bandwidth_hz,
            "threshold_knm": self.estimator.threshold_knm,
            "propeller_torque_knm": torque_knm and asdict(torque_knm),
            "peak_ice_torque_knm": self.peak_knm,
            "peak_uncertainty_knm": self.peak_bound and self.peak_bound.total_knm,
            "peak_uncertainty_parts": self.peak_bound and asdict(self.peak_bound),
            "noise_knm": self.tally.noise_knm,
            "impact_count": log.impact_count,
            "event_count": log.event_count,
            "impacts": [asdict(impact) for impact in log.impacts],
            "events": [asdict(event) for event in log.events],
            "weibull": weibull
            and {"shape": weibull.shape, "scale_knm": weibull.scale, "lifetime_peak_knm": self.lifetime_peak_knm},
            "rule": rule
            and {
                "polar_class": rule.polar_class,
                "ice_torque_knm": rule.ice_torque_knm,
                "peak_ratio": self.peak_over_rule,
                "impacts_above_threshold": rule.cycles_above(self.estimator.threshold_knm),
                "weibull_scale_knm": rule.weibull_scale_knm,
            },
            "damage": fatigue and fatigue.damage,
            "life_used_hours": fatigue and fatigue.life_used_hours,
            "slip": self.slip and self.slip.as_json(),
            "not_assessed": [{"name": item.name, "needs": item.reason} for item in self.not_assessed],
            "passes": not self.failures,
            "defaults": self.particulars.defaults,
            "warnings": [*self.failures, *self.cautions],
        }
