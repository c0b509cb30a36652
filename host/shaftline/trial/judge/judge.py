"""Watches a shaft's stress and speed, and says at any moment what they come to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Extent
from ...base.errors import InputError
from ...ship.particulars import Particulars
from ...signals.block import Block
from ...signals.screening.fault_flags import FLAT, NOTABLE_STRESS_MPA, SPIKE, Flagged
from ...signals.screening.faults import Faults
from ...signals.screening.quality import GapLog, SpanLog, is_slow_log
from ...torsion import LimitRule, limit_rule
from ..fatigue.method import MeanStressLaw, mean_stress_law
from ..fatigue.sn_line import SnLine
from ..manoeuvres.log import TURNING, ShaftLog, Ticks
from ..manoeuvres.rests import Rests, find_rests
from ..plausibility import (
    filter_warning,
    is_far_too_small,
    is_too_slow,
    is_wrong_speed,
    rate_warning,
    share_missed_by_shape,
    size_warning,
    slow_tacho_warning,
)
from ..vibration.firing import Misreading
from .fatigue_checks import Counted, Extremes, fatigue_findings
from .findings import Findings, unless_failed
from .swings import SwingCutter, Swings, no_swings
from .tacho import misread_findings
from .tally import VibrationTally
from .vibration_checks import Barring, find_barring, vibration_findings, vibration_not_assessed

_NO_CYCLE = "No working cycle has samples enough to show its vibration."
_LONGEST_BRIDGED_S = 3.0  # any longer, and the tacho was dead for a time
_SWINGS_AT_ONCE = 4096
_MOST_GLITCHED = 0.1  # of the record


@dataclass(frozen=True)
class Judgement:
    findings: Findings
    ticks: Ticks
    rests: Rests
    barring: Barring | None  # None where vibration was not held against limits
    is_lower_bound: bool  # the rate is too low, or the filter too narrow, to show the cycles that do the damage
    offset_mpa: float | None  # what the signal reads with no load, if that is known


class Judge:
    """Feed it blocks of stress in MPa, their speed screened for glitches; then `finish`.

    Spikes and flat lines are the instrument's doing, so the limits are held against the rest.
    """

    def __init__(
        self,
        particulars: Particulars,
        sample_rate_hz: float,
        *,
        has_speed: bool = True,
        start_s: float = 0.0,
        sees_vibration: bool = True,
        is_prompt: bool = True,
    ) -> None:
        """Unless it `is_prompt`, it judges many working cycles at once: quicker, but behind until the end."""
        self._least_swings = 1 if is_prompt else _SWINGS_AT_ONCE
        self._waiting = no_swings(sample_rate_hz)
        self._particulars, self._rate_hz = particulars, sample_rate_hz
        self.has_speed = has_speed  # may be cleared, until a node shows that it has a pickup
        self.law: MeanStressLaw | None = None
        self.tally: VibrationTally | None = None
        self._unseen = "As asked, only the damage was found: vibration was not held against its limits."
        rule: LimitRule | None = None
        try:
            self.law = mean_stress_law(particulars) if has_speed else None
            rule = limit_rule(particulars) if has_speed and sees_vibration else None
        except InputError as error:
            self._unseen = f"Vibration was not held against UR M68's limits: {error}"
        if self.law and sees_vibration and not is_slow_log(sample_rate_hz):
            self.tally = VibrationTally(rule, sample_rate_hz, self.law.mcr_speed_rpm, self.law.mcr_stress_mpa)
        self.faults = Faults(sample_rate_hz, has_speed, NOTABLE_STRESS_MPA)
        self.gaps = GapLog(sample_rate_hz)
        self.log = ShaftLog(start_s, sample_rate_hz)
        self.extremes = Extremes(-math.inf, 0.0, math.inf, 0.0)
        self.end_s = start_s
        self._next_number = 0
        self._cutter = SwingCutter(sample_rate_hz, particulars.ship.engine.strokes)

    def feed(self, block: Block) -> list[Block]:
        """Return the sound samples, which come about a second late."""
        if not len(block):
            return []
        self.gaps.feed(block)
        self.log.feed(block)
        self._next_number, self.end_s = block.number_at(-1) + 1, block.time_at(-1) + 1 / self._rate_hz
        return self._take(self.faults.feed(block))

    def finish(self, length: int | None = None) -> list[Block]:
        """`length` counts the input's samples, the missing ones too."""
        sound = self._take([self.faults.finish()])
        self._hold(self._cutter.open_swing(), is_last=True)
        if length is not None:
            self.end_s = round(self.end_s + (length - self._next_number) / self._rate_hz, 9)
            self.gaps.finish(length, self.end_s)
        return sound

    def judgement(
        self,
        counted: Counted | None,
        line: SnLine | None,
        *,
        glitches: SpanLog | None = None,
        has_zero: bool = True,
        is_sweep: bool = False,
        hum_mpa: float = 0.0,
        lowpass_hz: float | None = None,
        elsewhere: Sequence[VibrationTally] = (),
        misreadings: Sequence[Misreading] = (),
    ) -> Judgement:
        """`counted` is of the sound samples. Without `line`, only vibration is judged.

        `elsewhere` are the tallies of the line's other sections, which bar speeds too.
        """
        particulars, ticks, tally = self._particulars, self.log.ticks(self.end_s), self.tally
        law = self.law if self.has_speed else None
        rests = find_rests(ticks, law, hum_mpa) if law else Rests()
        speeds = Extent(ticks.speed_rpm.min(), 0.0, ticks.speed_rpm.max()) if law else None
        found, barring = Findings(), None
        offset_mpa = rests.offset_mpa or (0.0 if has_zero or rests.first else None)
        if line and math.isfinite(self.extremes.top_mpa):
            sound = None if is_wrong_speed(law, speeds) else counted  # the speed sets the mean stress
            found += fatigue_findings(sound, self.extremes, line, particulars, offset_mpa)
            if rests.dead_tacho_s is not None:
                found.checks[:2] = unless_failed(found.checks[:2], "The speed, which sets the mean stress, reads zero.")
        if law is None or tally is None or tally.rule is None:
            found += self._without_vibration()
        else:
            barring = find_barring([tally, *elsewhere], ticks, particulars)
            vibration = vibration_findings(tally, barring, ticks, particulars, is_sweep=is_sweep, hum_mpa=hum_mpa)
            vibration = misread_findings(vibration, misreadings, [tally, *elsewhere])
            found += _as_far_as_speed_allows(vibration, tally, ticks, law, rests)
        found += self._speed_findings(rests, glitches, ticks)
        if line and (odd := size_warning(self.faults.screen, line.yield_strength_mpa, law, speeds)):
            if is_wrong_speed(law, speeds) or is_far_too_small(self.faults.screen, law, speeds):
                found = Findings(faults=[odd]) + found.unless_failed("The input is implausible.")
            else:
                found = Findings(cautions=[odd]) + found
        if filtered := filter_warning(lowpass_hz, particulars.ship, speeds):
            found = found.unless_failed("The filter is too narrow.") + Findings(unchecked=[filtered])
        too_slow = self._hides_peaks(found, speeds)
        if warning := rate_warning(self.faults.screen, self._rate_hz, particulars.ship, speeds):
            (found.faults if too_slow else found.cautions).append(warning)
        if too_slow:
            found = found.unless_failed("The sample rate is too low.")
        return Judgement(found, ticks, rests, barring, too_slow or bool(filtered), offset_mpa)

    def _hides_peaks(self, found: Findings, speeds: Extent | None) -> bool:
        """What is faster than the machinery may be noise, and matters only if its true peaks could pass a limit."""
        seen = 1 - share_missed_by_shape(self.faults.screen, self._rate_hz)
        stresses = (check.compared for check in found.checks if check.passes and check.unit == "MPa")
        is_near = seen < 1 and any(value > seen * limit for value, limit in stresses)
        return is_near or is_too_slow(self._rate_hz, self._particulars.ship, speeds)

    def _without_vibration(self) -> Findings:
        if not self.has_speed:
            why = (
                "The input has no shaft speed, so vibration was not held against its limits, and each cycle's own "
                "mean stress set its S-N line."
            )
            return Findings(vibration_not_assessed("The input has no shaft speed."), unchecked=[why])
        if is_slow_log(self._rate_hz):
            return Findings(vibration_not_assessed("The sample rate is too low."))
        return Findings(vibration_not_assessed(self._unseen), unchecked=[self._unseen])

    def _speed_findings(self, rests: Rests, glitches: SpanLog | None, ticks: Ticks) -> Findings:
        found = Findings()
        if rests.dead_tacho_s is not None:
            found.faults.append(
                f"From {rests.dead_tacho_s:.1f} s the speed reads zero while the shaft carries torque or vibrates, so "
                "vibration there was not assessed. Check the pickup and the zero, and prefer the damage by measured "
                "mean."
            )
        if glitches and glitches.count:
            is_ruinous = glitches.samples / self._rate_hz > _MOST_GLITCHED * (ticks.end_s - ticks.start_s)
            is_ruinous |= any(span.end_s - span.start_s > _LONGEST_BRIDGED_S for span in glitches.spans)
            (found.faults if is_ruinous else found.cautions).append(glitch_warning(glitches, self._rate_hz))
        return found

    def _take(self, parts: list[Flagged]) -> list[Block]:
        sound = []
        for flagged in parts:
            block = flagged.block
            if flagged.present & SPIKE:
                block = block.with_values(flagged.mended)
            sound.append(block[flagged.flags != FLAT] if flagged.present & FLAT else block)
        swings = [self._cutter.feed(block) for block in sound]
        self._hold(sum(swings[1:], swings[0]))
        return sound

    def _hold(self, swings: Swings, *, is_last: bool = False) -> None:
        swings = self._waiting = self._waiting + swings
        if len(swings) < self._least_swings and not is_last:
            return
        self._waiting = swings[:0]
        if len(swings):
            known = self.extremes
            top = max((known.top_mpa, known.top_s), swings.top(), key=lambda peak: peak[0])
            self.extremes = Extremes(*top, *min((known.bottom_mpa, known.bottom_s), swings.bottom()))
        if self.tally and (len(swings) or is_last):
            self.tally.add(swings, is_last=is_last)


def _as_far_as_speed_allows(
    vibration: Findings, tally: VibrationTally, ticks: Ticks, law: MeanStressLaw, rests: Rests
) -> Findings:
    """A speed that reads too low is given limits that are too kind, so it can still fail the shaft."""
    if rests.dead_tacho_s is not None:
        return vibration.unless_failed("The speed reads zero while the shaft works.")
    if np.abs(ticks.speed_rpm).max() <= TURNING * law.mcr_speed_rpm:
        still = "The shaft did not turn, so its vibration could not be judged."
        return vibration.unless_failed("The speed reads zero.") + Findings(unchecked=[still])
    if not tally.turning_s:
        return Findings(vibration_not_assessed(_NO_CYCLE), unchecked=[_NO_CYCLE])
    if slow := slow_tacho_warning(ticks, law, rests.offset_mpa):
        return vibration.unless_failed("The speed may read low.") + Findings(unchecked=[slow])
    return vibration


def glitch_warning(glitches: SpanLog, sample_rate_hz: float) -> str:
    return (
        f"The tacho has {glitches.count:,} glitch{'es' * (glitches.count > 1)}, the first at "
        f"{glitches.spans[0].start_s:.2f} s: for {glitches.samples / sample_rate_hz:.3g} s in all the speed leaps away "
        "and back. Nothing was judged by that reading; the speed was bridged."
    )
