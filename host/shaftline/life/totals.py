"""Adds up a shaft's recordings, with the cycles that run from one into another."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..torsion import mass_elastic
from ..trial import HOURS_PER_YEAR, life_used_hours, stops_of
from .counting import band_of
from .entry import Count, PhaseShare, Share
from .open_cycles import carried_cycles, open_reversals
from .rating import rate_carried
from .sections import SectionLife, other_section
from .timeline import Place

_PRESENT_S = HOURS_PER_YEAR * 3600  # "present usage" is that of the history's last year
Band = tuple[float, float] | None  # from and up to, in rpm; None where speed was not measured
_Key = TypeVar("_Key", bound=Hashable)


@dataclass
class Part:
    """One recording's part in the life. A cycle belongs where its second reversal is."""

    place: Place
    history_s: float  # when it starts, counted from the start of the first
    phases: list[PhaseShare]
    bands: list[tuple[Band, Share]]
    max_amplitude_mpa: float

    @property
    def count(self) -> Count:
        return self.place.entry.count

    @property
    def damage(self) -> float:
        return math.fsum(phase.damage for phase in self.phases)

    @property
    def covered_s(self) -> float:
        return self.count.samples / self.place.entry.coverage.sample_rate_hz

    @property
    def history_end_s(self) -> float:
        return self.history_s + self.place.entry.coverage.duration_s


@dataclass
class Life:
    particulars: Particulars
    places: Sequence[Place]
    parts: list[Part] = field(default_factory=list)  # of the places that are counted
    shortfalls: list[str] = field(default_factory=list)  # why recordings may be missing from it
    carried_overloads: int = 0
    spanning_damage: float = 0.0  # of the cycles that start in one recording and end in another

    @property
    def design_life_years(self) -> float:
        return self.particulars.value(KEYS.ship.design_life_years)

    @property
    def simulated(self) -> bool:
        return any(part.place.entry.coverage.simulated for part in self.parts)

    @property
    def damage(self) -> float:
        return math.fsum(part.damage for part in self.parts)

    @property
    def life_used_hours(self) -> float:
        return life_used_hours(self.damage, self.design_life_years)

    @property
    def overloads(self) -> int:
        return self.carried_overloads + sum(part.count.overloads for part in self.parts)

    @property
    def span_s(self) -> float:
        return max((part.history_end_s for part in self.parts), default=0.0)

    @property
    def covered_hours(self) -> float:
        return math.fsum(part.covered_s for part in self.parts) / 3600

    @property
    def uncovered_hours(self) -> float:
        return max(0.0, round(self.span_s - 3600 * self.covered_hours, 4)) / 3600

    @property
    def damage_per_hour(self) -> float | None:
        return self._per_hour([part.damage for part in self.parts])

    @property
    def remaining_life_hours(self) -> float | None:
        return self.remaining_hours([part.damage for part in self.parts])

    def _per_hour(self, damages: Sequence[float]) -> float | None:
        since_s = self.span_s - _PRESENT_S
        recent = [pair for pair in zip(self.parts, damages, strict=True) if pair[0].history_end_s > since_s]
        covered_s = math.fsum(part.covered_s for part, _ in recent)
        return 3600 * math.fsum(damage for _, damage in recent) / covered_s if covered_s else None

    def remaining_hours(self, damages: Sequence[float]) -> float | None:
        """Of running like that recorded, given each part's damage. None where that does no damage."""
        if (damage := math.fsum(damages)) >= 1:
            return 0.0
        rate = self._per_hour(damages)
        return (1 - damage) / rate if rate and rate > 1e-300 else None

    @cached_property
    def sections(self) -> list[SectionLife]:
        """Those that have a diameter."""
        if not (self.parts and self.particulars.ship.drivetrain.has_diameters):
            return []
        counts, damages = [part.count for part in self.parts], [part.damage for part in self.parts]
        most_mpa = max(part.max_amplitude_mpa for part in self.parts)
        return [
            SectionLife(stop, damages, most_mpa, self.overloads) if stop.is_measured else other_section(stop, counts)
            for stop in stops_of(self.particulars, mass_elastic(self.particulars), has_speed=False)
        ]

    @property
    def weakest(self) -> SectionLife | None:
        assessed = [each for each in self.sections if each.damage is not None]
        return max(assessed, key=lambda each: each.damage or 0.0, default=None)

    @property
    def worst_damages(self) -> list[float]:
        """Each part's, at the weakest section that is known."""
        own, weakest = [part.damage for part in self.parts], self.weakest
        return max(own, weakest.damages if weakest else own, key=math.fsum)

    @property
    def worst_damage(self) -> float:
        return math.fsum(self.worst_damages)

    def by_voyage(self) -> dict[str | None, Share]:
        return _summed((part.place.entry.voyage, Share(part.damage, part.covered_s)) for part in self.parts)

    def by_manoeuvre(self) -> dict[str, Share]:
        phases = (phase for part in self.parts for phase in part.phases)
        shares = _summed((phase.name, Share(phase.damage, phase.duration_s)) for phase in phases)
        return dict(sorted(shares.items(), key=lambda item: -item[1].damage))

    def by_speed_band(self) -> dict[Band, Share]:
        shares = _summed(band for part in self.parts for band in part.bands)
        return dict(sorted(shares.items(), key=lambda item: item[0] or (math.inf,)))


def add_up(places: Sequence[Place], particulars: Particulars) -> Life:
    life = Life(particulars, places)
    reach_s, first_utc_s = 0.0, None
    for place in filter(lambda place: place.is_counted, places):
        coverage, count = place.entry.coverage, place.entry.count
        if place.is_out_of_date:
            raise InputError(
                f"{place.entry.name}: the ledger was made by a shaftline that saw other overlaps. Bring it up to date "
                "with `shaftline life add LEDGER --ship SHIP`."
            )
        previous = life.parts[-1] if life.parts else None
        history_s = reach_s
        if previous and previous.place.series == place.series:
            step_s = place.series_s - previous.place.series_s - previous.place.entry.coverage.start_s
            history_s = previous.history_s + step_s + coverage.start_s
        elif place.utc_s is not None:
            first_utc_s = place.utc_s + coverage.start_s if first_utc_s is None else first_utc_s
            history_s = place.utc_s + coverage.start_s - first_utc_s
            if (coverage.simulated or place.doubts) and not place.overlaps:  # its date cannot be taken at its word
                history_s = max(history_s, reach_s)
        bands: list[tuple[Band, Share]] = [(_band(n, count.band_rpm), share) for n, share in count.bands.items()]
        if not count.has_speed:
            bands = [(None, Share(phase.damage, phase.duration_s)) for phase in count.phases]
        part = Part(place, history_s, list(count.phases), bands, count.max_amplitude_mpa)
        if previous and place.follows(previous.place):
            _carry_braking_on(previous.phases[-1], part.phases)
        life.parts.append(part)
        reach_s = max(reach_s, part.history_end_s)
    _add_carried_cycles(life)
    return life


def _carry_braking_on(last: PhaseShare, phases: list[PhaseShare]) -> None:
    """A recording that begins in the middle of braking cannot know that the ship was going ahead."""
    if last.name == "braking" and not last.end_known and phases[0].name == "astern":
        phases[0] = replace(phases[0], name="braking", end_known=False)


def _add_carried_cycles(life: Life) -> None:
    reversals = [open_reversals(part.count.open_reversals, part.count.has_speed) for part in life.parts]
    cycles, firsts, owners = carried_cycles(reversals)
    damage, amplitude_mpa, life.carried_overloads = rate_carried(cycles, life.particulars)
    life.spanning_damage = math.fsum(damage[firsts != owners])
    by_owner = np.argsort(owners, kind="stable")
    groups = np.split(by_owner, np.searchsorted(owners[by_owner], np.arange(1, len(life.parts))))
    for part, own in zip(life.parts, groups, strict=False):
        part.max_amplitude_mpa = float(amplitude_mpa[own].max(initial=part.max_amplitude_mpa))
        _charge(part, damage[own], cycles.end_s[own], cycles.speed_rpm[own])


def _charge(part: Part, damage: Floats, end_s: Floats, speed_rpm: Floats) -> None:
    later_starts_s = [phase.start_s for phase in part.phases[1:]]
    added = np.bincount(np.searchsorted(later_starts_s, end_s, side="right"), damage, len(part.phases)).tolist()
    part.phases = [replace(phase, damage=phase.damage + more) for phase, more in zip(part.phases, added, strict=True)]
    has_speed, band_rpm = ~np.isnan(speed_rpm), part.count.band_rpm
    if not has_speed.all():
        part.bands.append((None, Share(float(damage[~has_speed].sum()), 0.0)))
    numbers, damage = band_of(speed_rpm[has_speed], band_rpm), damage[has_speed]
    for number in set(numbers.tolist()):
        part.bands.append((_band(number, band_rpm), Share(float(damage[numbers == number].sum()), 0.0)))


def _band(number: int, band_rpm: float) -> Band:
    return round(number * band_rpm, 6), round((number + 1) * band_rpm, 6)


def _summed(shares: Iterable[tuple[_Key, Share]]) -> dict[_Key, Share]:
    groups = defaultdict(list)
    for key, share in shares:
        groups[key].append(share)
    return {
        key: Share(math.fsum(share.damage for share in group), math.fsum(share.duration_s for share in group))
        for key, group in groups.items()
    }
