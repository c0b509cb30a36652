"""What a record with shaft speed says beyond its damage: manoeuvres, vibration and power."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ...ship.particulars import Particulars
from ...signals.block import ShipSpeed
from ...signals.source import Calibrated
from ..fatigue.sn_line import life_used_hours
from ..judge.judge import Judgement
from ..judge.vibration_checks import Barring
from ..manoeuvres.phases import CrashAstern, Phase, find_phases
from ..manoeuvres.profile import SpeedBand, operating_profile
from ..manoeuvres.steady import SteadyRun, find_steady_runs
from ..vibration.assessment import Vibration, assess_vibration, vibration_json
from ..vibration.tones import Tone
from .analyser import Analyser

DEFAULT_REPEATS = 100


@dataclass(frozen=True)
class Trial:
    repeats: int = DEFAULT_REPEATS  # the n of "life used by n such manoeuvres"
    ship_speed: ShipSpeed | None = None
    phases: list[Phase] = field(default_factory=list)
    crash_asterns: list[CrashAstern] = field(default_factory=list)
    steady_runs: list[SteadyRun] = field(default_factory=list)
    profile: list[SpeedBand] = field(default_factory=list)
    vibration: Vibration | None = None
    barring: Barring | None = None
    ringing_s: list[tuple[float, float]] = field(default_factory=list)
    may_hide_crash: bool = False  # a controllable pitch, with neither it nor the ship's speed logged

    @property
    def cautions(self) -> list[str]:
        cautions = list(self.vibration.cautions) if self.vibration else []
        if unknown := [phase for phase in self.phases if not phase.end_known]:
            cautions.append(
                f"The ship's speed is not known after {unknown[0].start_s:.0f} s, so the boundaries between braking, "
                "standstill and astern cannot be known: all three are given as braking. Add a log with --ship-speed."
            )
        if self.may_hide_crash:
            cautions.append("No crash stop by pitch can be found without --pitch or --ship-speed.")
        return cautions

    def as_json(self, design_life_years: float) -> dict[str, Any]:
        manoeuvres = [
            {
                "name": "crash-astern",
                **asdict(crash),
                "life_used_hours": (hours := life_used_hours(crash.damage, design_life_years)),
                "repeats": self.repeats,
                "repeated_damage": self.repeats * crash.damage,
                "repeated_life_used_hours": self.repeats * hours,
            }
            for crash in self.crash_asterns
        ]
        return {
            "phases": [asdict(phase) for phase in self.phases],
            "manoeuvres": manoeuvres,
            **vibration_json(self.vibration),
            **{
                key: [asdict(part) for part in getattr(self.barring, name, [])]
                for key, name in (
                    ("barred_ranges", "ranges"),
                    ("over_limit_ranges", "over_limit"),
                    ("passages", "passages"),
                )
            },
            "ringing": [{"start_s": start_s, "end_s": end_s} for start_s, end_s in self.ringing_s],
            "operating_profile": [asdict(band) for band in self.profile],
            "steady_runs": [asdict(run) for run in self.steady_runs],
        }


def vibration_of(measured: Analyser, particulars: Particulars, hum: Tone | None) -> Vibration | None:
    law, tally, from_s = measured.fatigue.method.law, measured.judge.tally, measured.start_s
    if not (law and tally and measured.orders):
        return None
    in_span_s = [(start_s - from_s, end_s - from_s) for start_s, end_s in tally.ringing.spans_s]
    return assess_vibration(
        measured.orders,
        law,
        particulars,
        ringing_s=in_span_s,
        hum=hum,
        snippets=measured.listener.snippets(),
        sample_rate_hz=measured.sample_rate_hz,
    )


def assess_trial(
    measured: Analyser,
    judgement: Judgement,
    particulars: Particulars,
    *,
    ship_speed: ShipSpeed | None,
    pitch: Calibrated | None,
    vibration: Vibration | None,
    repeats: int,
) -> Trial:
    law, ticks, tally = measured.fatigue.method.law, judgement.ticks, measured.judge.tally
    if law is None or measured.damage_only:
        return Trial(repeats)
    ringing_s = tally.ringing.spans_s if tally else []
    phases, crashes = find_phases(ticks, law, ship_speed, pitch.blocks() if pitch else None)
    return Trial(
        repeats=repeats,
        ship_speed=ship_speed,
        phases=phases,
        crash_asterns=crashes,
        steady_runs=find_steady_runs(ticks, law, measured.knm_per_mpa),
        profile=operating_profile(ticks, law, measured.knm_per_mpa),
        vibration=vibration,
        barring=judgement.barring,
        ringing_s=ringing_s,
        may_hide_crash=particulars.ship.propeller.pitch == "controllable" and not (pitch or ship_speed),
    )
