"""Follows each spell over the continuous limit: where it lay in speed, and whether the shaft was passing through."""

import math
from dataclasses import dataclass, field, replace

_PROGRESS = 0.007  # of the speed: a sweep keeps reaching speeds this much beyond all before
# A spell ends once the speed is so far outside it, as a share, and the stress has been under the limit for so long.
_ENDINGS = (0.10, 0.0), (0.01, 10.0), (-1.0, 30.0)
_SLOW = 0.01  # of the speed, in a cycle: any quicker, and a resonance reads late
_WIDEST_BRIDGED = 0.15  # of the speed: between cycles further apart, nothing was measured
_JOINED_WITHIN = 0.03  # noise can break a flank into slivers


@dataclass(frozen=True)
class Held:
    """One working cycle against a limit."""

    time_s: float
    speed_rpm: float
    amplitude_mpa: float
    limit_mpa: float

    @property
    def share(self) -> float:
        return self.amplitude_mpa / self.limit_mpa


def worse(one: Held | None, other: Held | None) -> Held | None:
    return other if one is None or (other and other.share > one.share) else one


@dataclass(frozen=True)
class OverLimit:
    """Speeds at which the continuous limit was passed."""

    from_rpm: float
    to_rpm: float
    peak_rpm: float
    peak_mpa: float


@dataclass(frozen=True)
class Dwell:
    """Time over the limit in which the speed reached nothing new."""

    start_s: float = 0.0
    duration_s: float = 0.0
    worst: Held | None = None


@dataclass
class _Spell:
    start_s: float
    last_s: float
    lowest_rpm: float
    highest_rpm: float
    over_s: float = 0.0
    dwell: Dwell = field(default_factory=Dwell)

    def has_ended(self, now_s: float, speed_rpm: float, *, is_over: bool) -> bool:
        outside = 0.0 if is_over else max(0.0, 1 - speed_rpm / self.lowest_rpm, speed_rpm / self.highest_rpm - 1)
        return any(outside > share and now_s - self.last_s >= under_s - 1e-6 for share, under_s in _ENDINGS)


class Episodes:
    def __init__(self) -> None:
        self.over_limit: list[OverLimit] = []
        self.slowly_rpm = math.inf, -math.inf  # the least and the greatest such speed that was met slowly
        self.longest_dwell = Dwell()
        self.longest_over_s = self.longest_start_s = 0.0
        self.begins_over = False
        self.last_over: Held | None = None
        self.last_over_until_s = -math.inf
        self._spell: _Spell | None = None
        self._last: tuple[Held, float] | None = None

    @property
    def is_open(self) -> bool:
        return self._spell is not None

    def add(self, cycle: Held, start_s: float, duration_s: float, mean_rpm: float, *, rings: bool) -> None:
        """Cycles that are under the limit may be left out while none is open, but for the last of them."""
        last, self._last, speed_rpm = self._last, (cycle, mean_rpm), max(abs(mean_rpm), 1e-9)
        if self._spell and self._spell.has_ended(start_s, speed_rpm, is_over=cycle.share > 1):
            self._spell = None
        if cycle.share <= 1:
            if last and last[0] is self.last_over:
                self._cover(last[0], cycle)
            return
        self.begins_over |= last is None
        if not rings:
            self.last_over, self.last_over_until_s = cycle, start_s + 2 * duration_s
            self._cover(cycle, last[0] if last else cycle)
            if last and abs(mean_rpm - last[1]) <= _SLOW * speed_rpm:
                self.slowly_rpm = min(self.slowly_rpm[0], speed_rpm), max(self.slowly_rpm[1], speed_rpm)
        spell = self._spell = self._spell or _Spell(start_s, start_s, speed_rpm, speed_rpm, dwell=Dwell(start_s))
        if not spell.lowest_rpm / (1 + _PROGRESS) <= speed_rpm <= spell.highest_rpm * (1 + _PROGRESS):
            spell.lowest_rpm, spell.highest_rpm = min(spell.lowest_rpm, speed_rpm), max(spell.highest_rpm, speed_rpm)
            spell.dwell = Dwell(start_s)
        dwell = spell.dwell = Dwell(
            spell.dwell.start_s, spell.dwell.duration_s + duration_s, worse(spell.dwell.worst, cycle)
        )
        spell.last_s, spell.over_s = start_s + duration_s, spell.over_s + duration_s
        if dwell.duration_s > self.longest_dwell.duration_s:
            self.longest_dwell = dwell
        if spell.over_s > self.longest_over_s:
            self.longest_over_s, self.longest_start_s = spell.over_s, spell.start_s

    def _cover(self, over: Held, beside: Held) -> None:
        """From a cycle that is over the limit to its neighbour, or to where the limit is crossed between them."""
        inside_rpm, outside_rpm = abs(over.speed_rpm), abs(beside.speed_rpm)
        if beside.share <= 1:
            excess, lack = over.amplitude_mpa - over.limit_mpa, beside.limit_mpa - beside.amplitude_mpa
            is_near = abs(outside_rpm - inside_rpm) <= _WIDEST_BRIDGED * inside_rpm
            outside_rpm = inside_rpm + is_near * (outside_rpm - inside_rpm) * excess / (excess + lack)
        elif abs(outside_rpm - inside_rpm) > 2 * _WIDEST_BRIDGED * inside_rpm:
            outside_rpm = inside_rpm
        new = OverLimit(min(inside_rpm, outside_rpm), max(inside_rpm, outside_rpm), inside_rpm, over.amplitude_mpa)
        apart = []
        for old in self.over_limit:
            if old.from_rpm > new.to_rpm * (1 + _JOINED_WITHIN) or new.from_rpm > old.to_rpm * (1 + _JOINED_WITHIN):
                apart.append(old)
            else:
                ends = {"from_rpm": min(old.from_rpm, new.from_rpm), "to_rpm": max(old.to_rpm, new.to_rpm)}
                new = replace(old if old.peak_mpa >= new.peak_mpa else new, **ends)
        self.over_limit = sorted([*apart, new], key=lambda part: part.from_rpm)
