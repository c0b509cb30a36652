"""What a record with shaft speed says beyond its damage: manoeuvres, vibration and power."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ...ship.particulars import Particulars
from ...signals.block import ShipSpeed
from ..fatigue.sn_line import life_used_hours
from ..manoeuvres.phases import CrashAstern, Phase, find_phases
from ..manoeuvres.steady import SteadyRun, find_steady_runs
from ..vibration.assessment import Vibration, assess_vibration, vibration_json
from .analyser import Analyser

DEFAULT_REPEATS = 100


@dataclass(frozen=True)
class Trial:
    repeats: int = DEFAULT_REPEATS  # the n of "life used by n such manoeuvres"
    ship_speed: ShipSpeed | None = None
    phases: list[Phase] = field(default_factory=list)
    crash_asterns: list[CrashAstern] = field(default_factory=list)
    steady_runs: list[SteadyRun] = field(default_factory=list)
    vibration: Vibration | None = None

    @property
    def failures(self) -> list[str]:
        return self.vibration.failures if self.vibration else []

    @property
    def cautions(self) -> list[str]:
        cautions = list(self.vibration.cautions) if self.vibration else []
        if unknown := [phase for phase in self.phases if not phase.end_known]:
            cautions.append(
                f"The ship's speed is not known after {unknown[0].start_s:.0f} s, so the boundaries between braking, "
                "standstill and astern cannot be known: all three are given as braking. Add a log with --ship-speed."
            )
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
            "steady_runs": [asdict(run) for run in self.steady_runs],
        }


def assess_trial(measured: Analyser, particulars: Particulars, ship_speed: ShipSpeed | None, repeats: int) -> Trial:
    law = measured.fatigue.method.law
    if law is None or measured.orders is None:
        return Trial(repeats)
    ticks = measured.log.ticks(measured.end_s)
    return Trial(
        repeats,
        ship_speed,
        *find_phases(ticks, law, ship_speed),
        find_steady_runs(ticks, law, measured.knm_per_mpa),
        assess_vibration(measured.orders, ticks, law, particulars),
    )
