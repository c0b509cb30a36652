"""The last seconds of a signal, its alarms, and its damage so far. One thread feeds it; any may read it."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.checks import failed
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import EMPTY_BLOCK, Block, Tail
from ...signals.gauges.bridge import power_kw
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.screening.speed_glitches import SpeedScreen
from ...torsion import measuring_model
from ..fatigue.sn_line import life_used_hours
from ..fatigue.stream import FatigueAnalyser, fatigue_method
from ..judge.fatigue_checks import Counted
from ..judge.findings import Findings
from ..judge.judge import Judge
from ..result.fault_damage import FaultDamage
from ..result.line import FollowedLine, judge_line, line_findings
from ..sections.tuned import tuned_model
from ..sections.watch import LineWatch
from .alarm import Alarm
from .limit_watch import LimitWatch

_WINDOW_S = 30.0
_WINDOW_SAMPLES = (200, 240_000)
_ALARM_HELD_S = 5.0
_JUDGED_EVERY_S = 2.0


@dataclass(frozen=True)
class Readings:
    """Means are over the last working cycle. None where the input or the ship file cannot give one."""

    time_s: float
    torque_knm: float | None
    bridge_mv_per_v: float | None  # in place of a torque that cannot be calibrated
    speed_rpm: float | None
    power_kw: float | None
    vibration_mpa: float | None
    continuous_limit_mpa: float | None
    transient_limit_mpa: float | None


class Monitor:
    def __init__(self, particulars: Particulars, sample_rate_hz: float, *, has_speed: bool, is_stress: bool) -> None:
        """It takes stress in MPa or, unless `is_stress`, a bridge's output in mV/V."""
        self.sample_rate_hz = sample_rate_hz
        self.has_speed = has_speed  # may be cleared, until a node shows that it has a pickup
        self.knm_per_mpa = knm_per_mpa(particulars) if is_stress else None
        self.window_s = float(np.clip(_WINDOW_S * sample_rate_hz, *_WINDOW_SAMPLES)) / sample_rate_hz
        self.limits = LimitWatch(particulars, sample_rate_hz, judges=is_stress and has_speed)
        self.notices = list(self.limits.notices)
        self._life_years = particulars.value(KEYS.ship.design_life_years)
        self._particulars = particulars
        self._fatigue: FatigueAnalyser | None = None
        self._sound_fatigue: FatigueAnalyser | None = None  # without spikes and flat lines
        self._sound: list[Block] = []  # until the next judgement
        try:
            if is_stress:
                method = fatigue_method(particulars, has_speed and particulars.has(KEYS.engine.mcr_speed_rpm))
                self._fatigue = FatigueAnalyser(method, sample_rate_hz, counts_peaks=False)
                self._sound_fatigue = FatigueAnalyser(method, sample_rate_hz, counts_peaks=False)
        except InputError as error:
            self.notices.append(f"No damage is shown: {error}")
        self._judge = Judge(particulars, sample_rate_hz, has_speed=has_speed) if is_stress else None
        self._line: FollowedLine | None = None
        try:
            if self._judge and self._fatigue and particulars.ship.drivetrain.has_diameters:
                watch = LineWatch(
                    particulars,
                    measuring_model(particulars),
                    sample_rate_hz,
                    has_speed=self._fatigue.method.law is not None,
                    sees_vibration=self._judge.tally is not None,
                    is_prompt=True,
                )
                self._line = FollowedLine(tuned_model(particulars), watch)
        except InputError as error:
            self.notices.append(f"Only the gauges' section is judged: {error}")
        self._speed_screen = SpeedScreen(sample_rate_hz, particulars.ship.engine.mcr_speed_rpm if has_speed else None)
        self._counted: Counted | None = None
        self._judged_s = -math.inf
        self.findings = Findings()  # of all that has been counted
        self.recent, self._tail = EMPTY_BLOCK, Tail()
        self.readings: Readings | None = None
        self.damage: float | None = None
        self.overload_count = self.clipped_samples = self.missing_samples = 0
        self.speed_known_from_s = self._clipped_s = -math.inf
        self._next_number = 0
        self._spectrum: tuple[float, tuple[float, Floats]] = -math.inf, (0.0, np.empty(0))  # with its time

    @property
    def life_used_hours(self) -> float | None:
        return None if self.damage is None else life_used_hours(self.damage, self._life_years)

    @property
    def _is_dirty(self) -> bool:
        return bool(self._judge and (self._judge.faults.spikes.count or self._judge.faults.flat_lines.count))

    def show(self, block: Block) -> None:
        """Samples as soon as they are known, with the last speed that is."""
        if not len(block):
            return
        now_s = float(block.time_s[-1])
        if not self.has_speed:
            self.speed_known_from_s = now_s
        self.missing_samples += int(block.number[-1]) + 1 - self._next_number - len(block)
        self._next_number = int(block.number[-1]) + 1
        if block.clipped.any():
            self.clipped_samples += int(block.clipped.sum())
            self._clipped_s = float(block.time_s[block.clipped][-1])
        self.recent = self._tail.add(block, since_s=now_s - self.window_s)
        if self.has_speed:
            self.limits.feed(block)
        cycle = self.limits.last_cycle(self.recent)
        mean, scale = float(cycle.values.mean()), self.knm_per_mpa
        speed_rpm = float(block.speed_rpm[-1]) if self.has_speed else None
        continuous_limit_mpa, transient_limit_mpa = self.limits.at(speed_rpm) if speed_rpm is not None else (None, None)
        self.readings = Readings(
            time_s=now_s,
            torque_knm=mean * scale if scale else None,
            bridge_mv_per_v=None if scale else mean,
            speed_rpm=speed_rpm,
            power_kw=power_kw(mean * scale, speed_rpm) if scale and speed_rpm is not None else None,
            vibration_mpa=float(np.ptp(cycle.values)) / 2 if scale else None,
            continuous_limit_mpa=continuous_limit_mpa,
            transient_limit_mpa=transient_limit_mpa,
        )

    def recent_spectrum(self) -> tuple[float, Floats]:
        """As `spectrum`. It is made anew once a tenth of its samples are new, and not for every picture."""
        recent, span_s = self.recent, self.window_s / 8
        first_s, newest_s = recent.time_at(0), recent.time_at(-1)
        if newest_s - self._spectrum[0] >= min(span_s, newest_s - first_s) / 10:
            self._spectrum = newest_s, spectrum(recent, self.sample_rate_hz, span_s)
        return self._spectrum[1]

    def count(self, block: Block) -> None:
        """The same samples once their speed is settled, so that damage and checks are those of `analyze`."""
        self._count(self._speed_screen.feed(block) if len(block) else [])
        if self._judge and self._judge.end_s >= self._judged_s + _JUDGED_EVERY_S:
            self._pass_judgement(self._judge)

    def finish(self) -> None:
        """No more samples will come."""
        self._count(self._speed_screen.finish())
        if self._judge:
            self._sound += self._judge.finish()
            self._pass_judgement(self._judge, is_last=True)

    def _count(self, blocks: list[Block]) -> None:
        for block in blocks:
            if self._judge:
                self._sound += self._judge.feed(block)
            if self._fatigue:
                self._fatigue.feed(block)
                self._counted = Counted.of(self._fatigue.so_far(has_speed=self.has_speed))
                self.damage, self.overload_count = self._counted.damage, self._counted.overload_count

    def _follow_sound(self, *, is_last: bool) -> None:
        """Once a judgement, since many small blocks would cost far more than one large."""
        sound, self._sound = Block.join(self._sound), []
        if self._sound_fatigue and len(sound):
            self._sound_fatigue.feed(sound)
        if self._line and (watch := self._line.watch):
            watch.feed([sound])
            if is_last:
                watch.finish()

    def _pass_judgement(self, judge: Judge, *, is_last: bool = False) -> None:
        if not judge.end_s:
            return
        self._follow_sound(is_last=is_last)
        judge.has_speed, self._judged_s, faults = self.has_speed, judge.end_s, judge.faults
        counted, added = self._counted, FaultDamage()
        if self._is_dirty and counted and self._sound_fatigue:
            sound = Counted.of(self._sound_fatigue.so_far(has_speed=self.has_speed))
            added = FaultDamage(spikes=counted.damage - sound.damage, as_it_came=counted.damage)
            counted = min(counted, sound, key=lambda each: each.damage)
        judgement = judge.judgement(
            counted,
            self._fatigue.method.line if self._fatigue else None,
            glitches=self._speed_screen.glitches,
            elsewhere=self._line.tallies if self._line else (),
        )
        found = judgement.findings
        if added.spikes_matter or faults.flat_lines.count or faults.clipping.count or judge.gaps.count:
            found.faults.append("Samples are missing, clipped or faulty. `shaftline analyze` says what that costs.")
        if self._fatigue is None:
            found.unchecked.append("Fatigue was not checked.")
        elif self._line:
            line = judge_line(self._line, self._fatigue, judge, judgement, self._particulars)
            found += line_findings(line, damage_only=False)
        elif self._particulars.ship.drivetrain.has_diameters:
            found.unchecked.append("The line's other sections were not checked.")
        self.findings = found

    def alarms(self) -> list[Alarm]:
        """A brief one is held for a few seconds, so that it is seen."""
        since_s, alarms = (self.readings.time_s if self.readings else 0.0) - _ALARM_HELD_S, []
        since_glitch_s = -math.inf
        if any(glitch.end_s > since_s for glitch in self._speed_screen.glitches.spans[-1:]):
            alarms.append(Alarm("warning", "The tacho glitched"))
            since_glitch_s = self._speed_screen.glitches.spans[-1].end_s
        if self.has_speed and self.limits.forbidden_s > max(since_s, since_glitch_s):
            alarms.append(Alarm("alarm", "Vibration over its limit: leave this speed"))
        elif self.has_speed and self.limits.barred_s > since_s:
            alarms.append(Alarm("warning", "Vibration over the continuous limit: pass through quickly"))
        if self._clipped_s > since_s:
            alarms.append(Alarm("alarm", "The converter is clipping: peaks are lost"))
        # A spike is no overload, so after one the judge's count stands.
        checks = (check for check in failed(self.findings.checks) if check.name == "Overloads")
        if overloads := next((check.value for check in checks), 0) if self._is_dirty else self.overload_count:
            alarms.append(Alarm("alarm", f"Overloads: {overloads:,.0f}"))
        if names := [check.name for check in failed(self.findings.checks) if check.name != "Overloads"]:
            alarms.append(Alarm("alarm", f"Failed so far: {'; '.join(names)}"))
        return alarms


def spectrum(recent: Block, sample_rate_hz: float, span_s: float) -> tuple[float, Floats]:
    """The step in Hz and the amplitudes, of the newest samples that no gap breaks, through a Hann window."""
    newest = recent[-max(16, round(span_s * sample_rate_hz)) :]
    values = newest.values[newest.number - newest.number[-1] == np.arange(1 - len(newest), 1)]
    if len(values) < 16:
        return 0.0, np.empty(0)
    window, length = np.hanning(len(values)), 4 * len(values)  # padded, so that a peak between lines keeps its height
    return sample_rate_hz / length, 2 * np.abs(np.fft.rfft((values - values.mean()) * window, length)) / window.sum()
