"""Puts a shaft's recordings in order, and gives each moment to one of them. The order of adding plays no part."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .entry import Entry, Stretch
from .relations import SharedClock, continued_columns, named_clocks, shared_samples

_CLOCK_SLACK_S = 1.5  # times of day are often rounded to the second


@dataclass(frozen=True)
class Overlap:
    other: str
    duration_s: float
    by_clock_alone: bool  # nothing in the samples bears it out


@dataclass
class Place:
    entry: Entry
    series: int = -1  # recordings that share a clock, directly or through others
    series_s: float = 0.0  # that clock at this input's time 0
    utc_s: float | None = None  # likewise
    left_out: list[Stretch] = field(default_factory=list)
    overlaps: list[Overlap] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def is_counted(self) -> bool:
        coverage = self.entry.coverage
        left_s = sum(to_s - from_s for from_s, to_s in coverage.stretches) - _common_s(
            self.left_out, coverage.stretches
        )
        return not self.left_out or left_s > 2.5 / coverage.sample_rate_hz

    @property
    def is_out_of_date(self) -> bool:
        """It was counted with other overlaps than it has now."""
        return self.is_counted and self.left_out != self.entry.count.left_out

    def follows(self, earlier: "Place") -> bool:
        """With no time between them."""
        coverage = self.entry.coverage
        gap_s = self.series_s + coverage.start_s - earlier.series_s - earlier.entry.coverage.end_s
        return self.series == earlier.series and gap_s < 1.5 / coverage.sample_rate_hz


def arrange(entries: Iterable[Entry]) -> list[Place]:
    """Dated recordings by their dates, then the others by their names."""
    # Of two files of one name, the one that was saved later is taken for the corrected one.
    named = sorted(entries, key=lambda entry: (_naturally(entry.name), -entry.saved_ns, entry.coverage.identity))
    places = [Place(entry) for entry in named]
    chains = continued_columns(named)
    matches, doubts = shared_samples(named, chains)
    clocks = [*named_clocks(named), *matches, *chains]
    _join_into_series(places, clocks)
    for one, other in doubts:
        if places[one].series != places[other].series:
            places[other].doubts.append(
                f"It shares samples with {named[one].name}, but they do not line up, so both are counted in full. If "
                "one is an edited copy, take it out."
            )
    order = _in_order(places)
    rank = {index: position for position, index in enumerate(order)}
    settled: set[tuple[int, int]] = set()
    for clock in clocks:
        for pair in _overlapping(places, clock, rank):
            if pair not in settled:
                settled.add(pair)
                _leave_out(places[pair[1]], places[pair[0]], clock[pair[0]] - clock[pair[1]], by_clock_alone=False)
    _settle_by_time_of_day(places, rank)
    return [places[index] for index in order]


def _naturally(name: str) -> list[tuple[str, int]]:
    """So that part 2 comes before part 10, and `log` before `log-0002`."""
    stem = name.rpartition(".")[0] or name
    return [(text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]*)", stem.casefold())]


def _join_into_series(places: list[Place], clocks: Sequence[SharedClock]) -> None:
    clocks_of = defaultdict(list)
    for number, clock in enumerate(clocks):
        for index in clock:
            clocks_of[index].append(number)
    unvisited = set(range(len(clocks)))
    for first, place in enumerate(places):
        if place.series >= 0:
            continue
        place.series, members = first, [first]
        for index in members:
            for number in (number for number in clocks_of[index] if number in unvisited):
                unvisited.remove(number)
                for other, reading_s in clocks[number].items():
                    if places[other].series < 0:
                        places[other].series = first
                        places[other].series_s = places[index].series_s + reading_s - clocks[number][index]
                        members.append(other)
        _date([places[index] for index in members])


def _date(series: list[Place]) -> None:
    """By one of its recordings, so that a laptop's clock which is set in between cannot upset their order."""
    dates = [
        (place.entry.stated_utc_s is None, place.series_s, place.entry.utc_s - place.series_s)
        for place in series
        if place.entry.utc_s is not None
    ]
    for place in series if dates else ():
        place.utc_s = min(dates)[2] + place.series_s


def _in_order(places: Sequence[Place]) -> list[int]:
    def key(index: int) -> tuple[float, ...]:
        place, entry = places[index], places[index].entry
        coverage = entry.coverage
        start_s = round(place.series_s + coverage.start_s, 5)
        when = (1, place.series) if place.utc_s is None else (0, round(place.utc_s - place.series_s + start_s, 5))
        # Of two that start together, the longer, the more complete, and the better calibrated.
        return (*when, start_s, -round(coverage.duration_s, 5), -coverage.samples, -entry.calibrations, index)

    return sorted(range(len(places)), key=key)


def _overlapping(places: Sequence[Place], clock: SharedClock, rank: dict[int, int]) -> Iterator[tuple[int, int]]:
    """Each pair with the one that comes first, first."""
    running: list[int] = []
    for index in sorted(clock, key=lambda index: clock[index] + places[index].entry.coverage.start_s):
        coverage = places[index].entry.coverage
        start_s = clock[index] + coverage.start_s + 0.75 / coverage.sample_rate_hz
        running = [other for other in running if clock[other] + places[other].entry.coverage.end_s > start_s]
        yield from ((other, index) if rank[other] < rank[index] else (index, other) for other in running)
        running.append(index)


def _settle_by_time_of_day(places: Sequence[Place], rank: dict[int, int]) -> None:
    """A simulation's date is only when it was made."""
    clock = {
        index: place.entry.utc_s
        for index, place in enumerate(places)
        if place.entry.utc_s is not None and not place.entry.coverage.simulated
    }
    for one, other in _overlapping(places, clock, rank):
        first, second, offset_s = places[one], places[other], clock[one] - clock[other]
        common_s = _common_s(_shifted(first.entry.coverage.stretches, offset_s), second.entry.coverage.stretches)
        if first.series == second.series or common_s < _CLOCK_SLACK_S:
            continue
        if first.entry.coverage.node and first.entry.coverage.node == second.entry.coverage.node:
            second.doubts.append(
                f"By the clock it overlaps {first.entry.name}, but one node made both, in turn. A clock was wrong, so "
                "both are counted in full."
            )
        else:
            _leave_out(second, first, offset_s, by_clock_alone=True)


def _leave_out(place: Place, holder: Place, offset_s: float, *, by_clock_alone: bool) -> None:
    """`offset_s` is the time in `place` at the holder's time 0."""
    coverage = place.entry.coverage
    held = _shifted(holder.entry.coverage.stretches, offset_s)
    if (common_s := _common_s(held, coverage.stretches)) < 0.5 / coverage.sample_rate_hz:
        return
    place.overlaps.append(Overlap(holder.entry.name, common_s, by_clock_alone))
    merged: list[Stretch] = []
    # Cut between samples, where rounding cannot move one across.
    for from_s, to_s in sorted([*place.left_out, *_shifted(held, -0.5 / coverage.sample_rate_hz)]):
        if merged and from_s <= merged[-1][1]:
            earlier = merged.pop()
            from_s, to_s = earlier[0], max(to_s, earlier[1])
        merged.append((round(from_s, 7), round(to_s, 7)))
    place.left_out = merged


def _shifted(stretches: Sequence[Stretch], offset_s: float) -> list[Stretch]:
    return [(from_s + offset_s, to_s + offset_s) for from_s, to_s in stretches]


def _common_s(some: Sequence[Stretch], others: Sequence[Stretch]) -> float:
    """Both are in order, and neither overlaps itself."""
    total_s, one, other = 0.0, 0, 0
    while one < len(some) and other < len(others):
        total_s += max(0.0, min(some[one][1], others[other][1]) - max(some[one][0], others[other][0]))
        one, other = (one + 1, other) if some[one][1] < others[other][1] else (one, other + 1)
    return total_s
