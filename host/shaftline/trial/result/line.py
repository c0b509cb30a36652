"""What a record says of the whole line: the tuned model, and each section's stress, limits and damage."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.checks import Check, failed
from ...base.cores import feed_each
from ...report.numbers import hours
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.source import Calibrated
from ..fatigue.sn_line import life_used_hours
from ..fatigue.stream import FatigueAnalyser
from ..judge.fatigue_checks import Counted, fatigue_findings
from ..judge.findings import Findings, not_made, unless_failed
from ..judge.judge import Judge, Judgement
from ..judge.tally import VibrationTally
from ..judge.vibration_checks import CONTINUOUS, stress_findings
from ..vibration.assessment import Vibration
from .analyser import Analyser

if TYPE_CHECKING:  # a ship file with no model need not wait for these
    from ...torsion import LineSection
    from ..sections.route import Stop
    from ..sections.tuned import TunedModel
    from ..sections.watch import LineWatch, SectionWatch


@dataclass(frozen=True)
class SectionResult:
    """Without `fatigue` it is not assessed, for `reason`."""

    stop: Stop
    fatigue: FatigueAnalyser | None = None
    tally: VibrationTally | None = None
    doubt: float = 0.0  # of the transfer, as a share of the amplitude
    reason: str = ""
    findings: Findings = field(default_factory=Findings)

    @property
    def section(self) -> LineSection:
        return self.stop.section

    @property
    def damage(self) -> float | None:
        return self.fatigue.main.damage if self.fatigue else None

    @property
    def most_damage(self) -> float | None:
        """With every amplitude greater by the doubt, on the S-N line of the worst cycle."""
        if self.fatigue is None or not (worst := self.fatigue.main.worst):
            return self.damage
        amplitudes_mpa = worst[0].amplitude_mpa * np.array([1, 1 + self.doubt])
        found, most = self.fatigue.method.line.damage_per_cycle(amplitudes_mpa, np.full(2, worst[0].line_mean_mpa))[0]
        return self.fatigue.main.damage * float(most / found if found else 1.0)

    @property
    def limit_share(self) -> float | None:
        """The greatest vibratory stress, over the continuous limit at its speed."""
        tally = self.tally
        if tally is None or tally.rule is None:
            return None
        curves = [curve.peak_mpa / tally.rule.at(curve.speed_rpm).continuous_mpa for curve in tally.curves()]
        return max((share for shares in curves for share in shares.tolist() if math.isfinite(share)), default=None)

    @property
    def only_passed(self) -> bool:
        """It was over the continuous limit, but only on the way through a barred range."""
        passes = any(check.passes and check.name.startswith(CONTINUOUS.name) for check in self.findings.checks)
        return passes and (self.limit_share or 0) > 1

    def as_json(self) -> dict[str, Any]:
        amplitude_mpa = self.fatigue.max_amplitude_mpa if self.fatigue else None
        return {
            "name": self.section.name,
            "label": self.section.label,
            "measured": self.stop.is_measured,
            "max_amplitude_mpa": amplitude_mpa,
            "amplitude_bound_mpa": None if amplitude_mpa is None else self.doubt * amplitude_mpa,
            "continuous_limit_share": self.limit_share,
            "damage": self.damage,
            "most_damage": self.most_damage,
            **({"reason": self.reason} if self.reason else {}),
        }


@dataclass(frozen=True)
class Line:
    tuned: TunedModel
    sections: list[SectionResult]

    @property
    def weakest(self) -> SectionResult | None:
        """One that fails a check comes before any with more damage."""
        assessed = [each for each in self.sections if each.fatigue]
        return max(assessed, key=lambda each: (bool(failed(each.findings.checks)), each.damage), default=None)

    def weakest_in_words(self, design_life_years: float) -> str:
        if (weakest := self.weakest) is None:
            return ""
        among = " of those assessed" * any(each.reason and each.section.carries_drive for each in self.sections)
        used = hours(life_used_hours(weakest.damage or 0.0, design_life_years))
        more = "where the gauges are" if weakest.stop.is_measured else f"which used {used}"
        return f"Weakest section{among}: {weakest.section.label}, {more}"

    def as_json(self) -> dict[str, Any]:
        of_sections = {
            "sections": [each.as_json() for each in self.sections],
            "weakest_section": self.weakest.section.name if self.weakest else None,
        }
        return {"fitted_model": self.tuned.as_json()} | (of_sections if self.sections else {})


def line_findings(line: Line | None, *, damage_only: bool) -> Findings:
    """But for those of the gauged section, which the record's own hold."""
    if others := [each.findings for each in (line.sections if line else []) if not each.stop.is_measured]:
        return sum(others, Findings())
    reason = "It needs their diameters in [[drivetrain.mass]]."
    if damage_only:
        reason = "Only the damage at the gauges was asked for. Another section may have more."
    return Findings([Check(name="Other sections of the line", reason=reason)])


@dataclass(frozen=True)
class FollowedLine:
    """The line before it is judged."""

    tuned: TunedModel
    watch: LineWatch | None

    def reason(self, place: int) -> str:
        assert self.watch
        stop, stray_hz = self.watch.route.stops[place], self.tuned.stray_hz
        if stray_hz and stop.method and not stop.section.is_gauged:
            return f"The largest resonance, at {stray_hz:.2f} Hz, is far from every mode of the model."
        return self.watch.route.trust(place).reason

    @property
    def tallies(self) -> list[VibrationTally]:
        """Of the other sections that can be trusted. They bar speeds too."""
        watches = self.watch.watches if self.watch else {}
        return [watch.tally for place, watch in watches.items() if watch.tally and not self.reason(place)]


def follow_line(
    measured: Analyser, stress: Calibrated, particulars: Particulars, vibration: Vibration | None
) -> FollowedLine | None:
    """The first pass knew only the ship file's model. If the record has tuned it, the record is read again."""
    if measured.damage_only or not particulars.has(KEYS.drivetrain.mass):
        return None
    from ..sections.tuned import tuned_model
    from ..sections.watch import LineWatch

    tuned = tuned_model(particulars, *((vibration.curves, vibration.resonances) if vibration else ()))
    watch, rate_hz = measured.line, measured.sample_rate_hz
    if watch and watch.route.has_work and tuned.modes:
        watch = tuned_watch = LineWatch(particulars, tuned.model, rate_hz, has_speed=True, sees_vibration=True)
        screen = Judge(particulars, rate_hz, sees_vibration=False)
        blocks = measured.fatigue.method.speed_screen(rate_hz).over(stress.blocks())
        feed_each(blocks, [lambda block: tuned_watch.feed(screen.feed(block))])
        watch.feed(screen.finish())
        watch.finish()
    return FollowedLine(tuned, watch)


def judge_line(
    followed: FollowedLine,
    fatigue: FatigueAnalyser,
    judge: Judge,
    judgement: Judgement,
    particulars: Particulars,
    *,
    is_sweep: bool = False,
) -> Line:
    """At any moment of the record. `fatigue`, `judge` and `judgement` are those of the gauges."""
    if (line := followed.watch) is None:
        return Line(followed.tuned, [])
    results = []
    for place, stop in enumerate(line.route.stops):
        if stop.is_measured:
            results.append(SectionResult(stop, fatigue, judge.tally, findings=judgement.findings))
        elif reason := followed.reason(place):
            check = Check(name=f"Stress and damage: {stop.section.label}", reason=reason)
            unchecked = [f"{stop.section.label}: not assessed. {reason}"] * stop.section.carries_drive
            results.append(SectionResult(stop, reason=reason, findings=Findings([check], unchecked=unchecked)))
        else:
            watch, doubt = line.watches[place], line.route.trust(place).doubt
            counted = Counted.of(watch.fatigue.so_far(has_speed=judge.has_speed))
            found = _findings(stop, watch, counted, judgement, knm_per_mpa(particulars), doubt, is_sweep)
            results.append(SectionResult(stop, watch.fatigue, watch.tally, doubt, findings=found))
    return Line(followed.tuned, results)


def _findings(
    stop: Stop,
    watch: SectionWatch,
    counted: Counted,
    judgement: Judgement,
    gauge_knm_per_mpa: float,
    doubt: float,
    is_sweep: bool,
) -> Findings:
    own, label, tally, main = stop.own, stop.section.label, watch.tally, judgement.findings
    offset_mpa = judgement.offset_mpa and judgement.offset_mpa * gauge_knm_per_mpa / knm_per_mpa(own)
    found = fatigue_findings(counted, watch.extremes, watch.fatigue.method.line, own, offset_mpa)
    if tally and tally.turning_s and judgement.barring:
        found += stress_findings(tally, judgement.ticks, own, is_sweep, 0.0)
    elif watch.unseen and judgement.barring:
        found.unchecked.append(f"Vibration was not held against its limits: {watch.unseen}")
    checks = []
    for check in unless_failed(found.checks, "") if main.faults else found.checks:
        if check.passes and _is_within_doubt(check, tally, doubt):
            near = f"{check.name} is within the transfer's bound, {doubt:.0%}, of its limit."
            found.unchecked.append(near)
            check = not_made(check, near)
        if check.passes is not None or check.reason in found.unchecked:
            reason = f"{label}: {check.reason}" if check.passes is False else check.reason
            checks.append(replace(check, name=f"{check.name}: {label}", reason=reason))
    if not (stop.section.has_own_notch or stop.section.is_gauged):
        found.cautions.append("It has no notch of its own in the ship file, and was given that of [fatigue].")
    return Findings(
        checks,
        unchecked=[f"{label}: {text}" for text in found.unchecked if text not in main.unchecked],
        cautions=[f"{label}: {text}" for text in found.cautions if text not in main.cautions],
    )


def _is_within_doubt(check: Check, tally: VibrationTally | None, doubt: float) -> bool:
    if check.unit != "MPa":
        return False
    if check.name == CONTINUOUS.name and tally:
        # On the way through a barred range, some cycle always lies just under the limit.
        held = [tally.unbarrable, None if tally.episodes.over_limit else tally.steady]
        return any(cycle and cycle.share * (1 + doubt) > 1 for cycle in held)
    value, limit = check.compared
    return value * (1 + doubt) > limit
