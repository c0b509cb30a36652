"""What each kind of fault adds to the damage, found by counting again. A clean record is not read twice."""

from dataclasses import dataclass

from ...base.arrays import add_in_order
from ...signals.block import Block
from ...signals.counting.counter import Cycles
from ...signals.counting.timed import BlockCounter, timed
from ...signals.screening.fault_flags import FLAT, NOTABLE_STRESS_MPA, Screen
from ...signals.screening.faults import Faults
from ...signals.source import Calibrated
from ..fatigue.damage import MinerSum
from ..fatigue.stream import FatigueMethod
from ..judge.fatigue_checks import Counted

_SHARE_THAT_MATTERS = 0.01


@dataclass(frozen=True)
class FaultDamage:
    """Each is of the signal as it came, before any treatment. All are 0 where nothing was counted again."""

    spikes: float = 0.0  # the damage with them, less that without
    flat_lines: float = 0.0  # likewise
    clipping: float = 0.0  # of the cycles that turn on a clipped sample
    as_it_came: float = 0.0
    is_treated: bool = False
    has_spikes_removed: bool = False
    sound: Counted | None = None  # without spikes and flat lines, if there are any

    @property
    def untreated(self) -> float | None:
        return self.as_it_came if self.is_treated else None

    @property
    def spikes_matter(self) -> bool:
        return not self.has_spikes_removed and self.spikes > _SHARE_THAT_MATTERS * self.as_it_came

    @property
    def is_inflated(self) -> bool:
        remaining = self.as_it_came - self.spikes * self.has_spikes_removed
        return self.spikes_matter or self.flat_lines > _SHARE_THAT_MATTERS * remaining


class Recount:
    def __init__(self, method: FatigueMethod, faults: Faults | None = None) -> None:
        self._gate_mpa = method.gate_mpa
        self._faults = faults
        self._counter = BlockCounter()
        self.miner = MinerSum(method.line, method.law if method.uses_law else None)
        self.clipped_damage = 0.0

    def feed(self, block: Block) -> None:
        if len(block):
            self._add(*self._counter.feed(block))

    def finish(self) -> float:
        self._add(*self._counter.finish())
        return self.miner.damage

    def _add(self, cycles: Cycles, starts: Block, ends: Block) -> None:
        counts = cycles.range >= self._gate_mpa
        damage = self.miner.add(timed(cycles, starts, ends)[counts])
        if self._faults:
            is_clipped = self._faults.is_clipped(starts) | self._faults.is_clipped(ends)
            self.clipped_damage = add_in_order(self.clipped_damage, damage[is_clipped[counts]])


def fault_damage(stress: Calibrated, faults: Faults, method: FatigueMethod, *, despiked: bool) -> FaultDamage:
    if not (stress.untreated or faults.spikes.count or faults.flat_lines.count or faults.clipping.count):
        return FaultDamage()
    whole, without_spikes, without_either = (Recount(method, faults) for _ in range(3))
    rate_hz = stress.signal.sample_rate_hz
    screen = Screen(rate_hz, stress.signal.has_speed, NOTABLE_STRESS_MPA)
    for flagged in screen.over(method.speed_screen(rate_hz).over((stress.untreated or stress).blocks())):
        mended = flagged.block.with_values(flagged.mended)
        whole.feed(flagged.block)
        if faults.spikes.count:
            without_spikes.feed(mended)
        if faults.flat_lines.count:
            without_either.feed(mended[flagged.flags != FLAT])
    as_it_came = whole.finish()
    despiked_damage = without_spikes.finish() if faults.spikes.count else as_it_came
    sound_damage = without_either.finish() if faults.flat_lines.count else despiked_damage
    sound = without_either if faults.flat_lines.count else without_spikes if faults.spikes.count else None
    return FaultDamage(
        spikes=as_it_came - despiked_damage,
        flat_lines=despiked_damage - sound_damage,
        clipping=whole.clipped_damage,
        as_it_came=as_it_came,
        is_treated=stress.untreated is not None,
        has_spikes_removed=despiked,
        sound=Counted.of(sound.miner) if sound else None,
    )
