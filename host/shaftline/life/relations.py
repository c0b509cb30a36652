"""What the recordings of one shaft say of each other, apart from the time of day: clocks that several share."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from .entry import Entry
from .fingerprint import anchors_of, compare

SharedClock = dict[int, float]  # by entry: what the clock reads at that input's time 0
_SMALL_OVERLAP = 0.01  # of a file: a sketch can miss as much, so it is taken from the time columns
_DATES_AGREE_S = 120.0
_NEIGHBOURS_COMPARED = 8
_NOTABLY_ALIKE = 0.05


def named_clocks(entries: Sequence[Entry]) -> list[SharedClock]:
    """A node's count of samples since it booted, and the times within one file."""
    clocks: dict[str, SharedClock] = defaultdict(dict)
    for index, entry in enumerate(entries):
        for name, reading_s in entry.coverage.shared_clocks.items():
            clocks[name][index] = reading_s
    return [clock for clock in clocks.values() if len(clock) > 1]


def continued_columns(entries: Sequence[Entry]) -> list[SharedClock]:
    """Tables whose time column takes up where another's ends. Among several, the nearest before it by name."""
    own = {i: clock_s for i, entry in enumerate(entries) if (clock_s := entry.coverage.own_clock_s) is not None}
    ends = sorted((clock_s + entries[index].coverage.end_s, index) for index, clock_s in own.items())
    chains: dict[int, SharedClock] = {}
    is_continued = set()

    def can_follow(earlier: int, later: int) -> bool:
        first, second = entries[earlier], entries[later]
        overlap_s = own[earlier] + first.coverage.end_s - own[later] - second.coverage.start_s
        dates_agree = (
            first.utc_s is None
            or second.utc_s is None
            or abs(second.utc_s - own[later] - first.utc_s + own[earlier]) < _DATES_AGREE_S
        )
        most_s = max(_SMALL_OVERLAP * first.coverage.duration_s, 1.5 / first.coverage.sample_rate_hz)
        return earlier in chains and earlier not in is_continued and overlap_s <= most_s and dates_agree

    longest_s = max((entries[index].coverage.duration_s for index in own), default=0.0)
    for index in sorted(own, key=lambda index: own[index] + entries[index].coverage.start_s):
        coverage = entries[index].coverage
        start_s, slack_s = own[index] + coverage.start_s, 1.5 / coverage.sample_rate_hz
        first = bisect_left(ends, (start_s - slack_s, -1))
        end = bisect_right(ends, (start_s + slack_s + _SMALL_OVERLAP * longest_s, len(entries)))
        found = [other for _, other in ends[first:end] if can_follow(other, index)]
        earlier = min(found, key=lambda other: (other > index, abs(other - index)), default=None)
        is_continued.add(earlier)
        chains[index] = {} if earlier is None else chains[earlier]
        chains[index][index] = own[index]
    return list({id(chain): chain for chain in chains.values() if len(chain) > 1}.values())


def shared_samples(
    entries: Sequence[Entry], chains: Sequence[SharedClock]
) -> tuple[list[SharedClock], list[tuple[int, int]]]:
    """The pairs whose samples line up, and those that share samples but do not."""
    chain_of = {index: number for number, chain in enumerate(chains) for index in chain}
    clocks, doubts = [], []
    for one, other in _pairs_with_a_common_hash(entries):
        if one in chain_of and chain_of[one] == chain_of.get(other):
            continue
        first, second = entries[one].coverage, entries[other].coverage
        spans_s = np.array([first.start_s, first.end_s]), np.array([second.start_s, second.end_s])
        likeness = compare(anchors_of(first.sketch), anchors_of(second.sketch), spans_s, 1 / first.sample_rate_hz)
        if likeness.offset_s is not None:
            clocks.append({one: 0.0, other: likeness.offset_s})
        elif likeness.is_same_pattern and first.own_clock_s != second.own_clock_s:
            if first.utc_s is None and second.utc_s is None:
                clocks.append({one: first.own_clock_s or 0.0, other: second.own_clock_s or 0.0})
        elif likeness.shared > _NOTABLY_ALIKE and not first.simulated:
            doubts.append((one, other))
    return clocks, doubts


def _pairs_with_a_common_hash(entries: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    """A hash that thousands hold, as that of a flat line, pairs only neighbours."""
    order = sorted(range(len(entries)), key=lambda index: entries[index].coverage.own_clock_s or 0.0)
    parts = [anchors_of(entries[index].coverage.sketch)["hash"] for index in order]
    hashes = np.concatenate([np.empty(0, np.uint64), *parts])
    by_hash = np.argsort(hashes, kind="stable")
    hashes, owners = hashes[by_hash], np.repeat(np.array(order, np.int32), [len(part) for part in parts])[by_hash]
    pairs = [np.empty(0, np.int64)]
    for distance in range(1, _NEIGHBOURS_COMPARED + 1):
        at = np.flatnonzero(hashes[:-distance] == hashes[distance:])
        pairs.append(np.unique(owners[at].astype(np.int64) * len(entries) + owners[at + distance]))
    return (divmod(pair, len(entries)) for pair in np.unique(np.concatenate(pairs)).tolist())
