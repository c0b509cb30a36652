"""The damage of a measured blade stress, and what it would come to in the blade's life."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...base.arrays import Extent, add_in_order
from ...base.errors import InputError
from ...base.progress import OnProgress
from ...ship.blade import MAX_STRESS_MPA
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.source import Calibrated, Selection, Source
from ...signals.thinning import Envelope
from ..blade.miner import BladeMiner
from ..inputs.signals import blade_stress

_SHARE_WORTH_A_WARNING = 0.1


@dataclass(frozen=True)
class BladeHistory:
    path: Path
    simulated: bool
    read: Calibrated
    miner: BladeMiner
    stress_mpa: Extent
    trace: Envelope
    missing_samples: int
    duration_s: float | None  # of the samples that are there
    revolutions: float | None
    lifetime_damage: float | None
    input_warnings: list[str]

    @property
    def peak_stress_mpa(self) -> float:
        return max(-self.stress_mpa.min, self.stress_mpa.max)

    @property
    def hours_to_crack(self) -> float | None:
        return self.duration_s / 3600 / self.miner.damage if self.duration_s and self.miner.damage > 1e-200 else None

    @property
    def failures(self) -> list[str]:
        failures = []
        if self.miner.damage > 1:
            failures.append("The measured history alone uses more than the blade's fatigue life.")
        elif (self.lifetime_damage or 0) > 1:
            failures.append(
                f"Kept up for the life asked, the measured history gives a damage of {self.lifetime_damage:.3g}: "
                "the blade cracks."
            )
        return failures + self.losses

    @property
    def losses(self) -> list[str]:
        lost = {"missing": self.missing_samples, "clipped": self.miner.clipped_samples}
        return [
            f"{samples:,} samples are {how}, so the true damage may be larger."
            for how, samples in lost.items()
            if samples
        ]

    @property
    def cautions(self) -> list[str]:
        miner, cautions = self.miner, list(self.input_warnings)
        if miner.gated_damage > _SHARE_WORTH_A_WARNING * miner.damage:
            cautions.append(
                f"Cycles of less than {miner.gate_mpa:g} MPa amplitude were left out as noise. The curve would charge "
                f"them a further {miner.gated_damage:.3g}, mostly for their mean stress; --gate-mpa 0 counts them."
            )
        if miner.ripple_damage > _SHARE_WORTH_A_WARNING * miner.damage:
            cautions.append(
                f"{miner.ripple_damage / miner.damage:.0%} of the damage is from slight cycles on a high mean (R above "
                "0.9), far outside the curve's tests. If they are noise, raise --gate-mpa above it."
            )
        if miner.worst and miner.worst[0] < -miner.worst[1]:
            cautions.append(
                "The measured stress is compressive, and its mean was not charged. The blade's other face bears it "
                "in tension and cracks first; check also the gauge's sign."
            )
        if self.lifetime_damage is None:
            cautions.append(
                "The history was not carried over the blade's life. That needs its times, and either "
                "[[blade.condition]] entries or a life asked and a speed column."
            )
        return cautions

    def as_json(self) -> dict[str, Any]:
        miner = self.miner
        return {
            "simulated": self.simulated,
            **self.read.read_as_json(),
            "samples": miner.stress_mpa.count,
            "missing_samples": self.missing_samples,
            "clipped_samples": miner.clipped_samples,
            "duration_s": self.duration_s,
            "revolutions": self.revolutions,
            "stress_mpa": asdict(self.stress_mpa),
            "cycle_count": miner.cycle_count,
            "max_amplitude_mpa": miner.max_amplitude_mpa,
            "damage": miner.damage,
            "gated_damage": miner.gated_damage,
            "hours_to_crack": self.hours_to_crack,
            "lifetime_damage": self.lifetime_damage,
        }


def rate_history(
    source: Source,
    column: str,
    clock: Selection,
    particulars: Particulars,
    life_cycles: float | None,
    service_speed_rpm: float | None,
    on_progress: OnProgress,
) -> BladeHistory:
    """`service_speed_rpm` counts the history's revolutions where it has no speed of its own."""
    stress, is_timed = blade_stress(source, column, clock, particulars)
    signal = stress.signal
    miner = BladeMiner(particulars.value(KEYS.blade.gate_mpa))
    trace, speed_sum_rpm = Envelope(max_bins=4096), 0.0
    for block in stress.blocks(on_progress):
        if (wild := np.flatnonzero(np.abs(block.values) > MAX_STRESS_MPA)).size:
            raise InputError(
                f"{source.path}: sample {block.number[wild[0]]} of {column!r} is {block.values[wild[0]]:.4g} MPa, "
                "which no blade bears. Check the unit, and empty any cell that marks an overflow."
            )
        miner.feed(block)
        trace.add(block)
        speed_sum_rpm = add_in_order(speed_sum_rpm, np.abs(block.speed_rpm))
    samples, extent = miner.stress_mpa.count, miner.stress_mpa.result()
    if extent is None or samples < 2:
        raise InputError(f"{source.path}: fewer than two usable samples. Check that the file was copied whole.")
    miner.finish()
    duration_s = samples / signal.sample_rate_hz if is_timed else None
    speed_rpm = speed_sum_rpm / samples if signal.has_speed else service_speed_rpm
    revolutions = speed_rpm * duration_s / 60 if speed_rpm is not None and duration_s else None
    return BladeHistory(
        path=source.path,
        simulated=source.simulated,
        read=stress,
        miner=miner,
        stress_mpa=extent,
        trace=trace,
        missing_samples=signal.length - signal.unused_samples - samples,
        duration_s=duration_s,
        revolutions=revolutions,
        lifetime_damage=miner.damage * life_cycles / revolutions if life_cycles and revolutions else None,
        input_warnings=[*source.warnings, *signal.warnings],
    )
