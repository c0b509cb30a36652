"""Finds the samples that two files share, where no clock says so.

Each run of 32 samples is hashed, and the least hashes are kept with their times: a bottom-k sketch (Broder, 1997).
Two files keep the same hashes from a stretch that both hold, and the times say how they line up.
"""

import base64
import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Integers
from ..base.compiled import compiled
from ..base.vectors import fetch_ahead

KEPT = 1024
_RUN_SAMPLES = 32
_AT_ONCE = 512
_AGREEMENT = 0.8
_PERIODIC_SHARE = 0.2
_ANCHOR = np.dtype([("hash", "<u8"), ("time_s", "<f8")])  # the time is NaN for a run that occurs more than once
Words = NDArray[np.uint64]
Anchors = NDArray[np.void]


@compiled
def _scrambled(word: np.uint64) -> np.uint64:
    """The finaliser of SplitMix64."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@compiled
def _least_hashes(words: Words, state: Words, salt: np.uint64, greatest: np.uint64) -> tuple[Integers, Words]:
    """The runs whose hashes are at most `greatest`: where each ends, and its hash.

    Each shift pushes two bits out, so after 32 samples a sample has left no trace.
    """
    ends, kept, found = np.empty(len(words), np.int64), np.empty_like(words), 0
    hashes, rolling = np.empty(_AT_ONCE, np.uint64), state[0]
    for first in range(0, len(words), _AT_ONCE):
        count, least = min(_AT_ONCE, len(words) - first), ~np.uint64(0)
        for at in range(count):  # in three loops, of which two compile to vector instructions
            hashes[at] = _scrambled(words[np.uint64(first + at)] ^ salt)
        for at in range(count):
            fetch_ahead(words, first + at, 1)
            hashes[at] = rolling = (rolling << np.uint64(2)) + hashes[at]
        for at in range(count):
            hashes[at] = _scrambled(hashes[at])
            least = min(least, hashes[at])
        for at in range(count if least <= greatest else 0):
            ends[found], kept[found] = first + at, hashes[at]
            found += hashes[at] <= greatest
    state[0] = rolling
    return ends[:found], kept[:found]


class Sketcher:
    """Sketches that were made with different salts share nothing."""

    def __init__(self, salt: str) -> None:
        self._salt = np.frombuffer(hashlib.sha256(salt.encode()).digest(), "<u8")[0]
        self._state = np.zeros(1, np.uint64)
        self._fed = 0
        self._anchors: Anchors = np.empty(0, _ANCHOR)

    def feed(self, words: Words, times_at: Callable[[Integers], Floats]) -> None:
        first = 0
        while first < len(words):
            end = first + max(4 * KEPT, 4 * self._fed)  # at first most hashes are small enough, and must be sorted
            self._take(words[first:end], first, times_at)
            first = end

    def _take(self, words: Words, first: int, times_at: Callable[[Integers], Floats]) -> None:
        ends, hashes = _least_hashes(words, self._state, self._salt, _greatest_kept(self._anchors))
        is_whole = self._fed + ends >= _RUN_SAMPLES - 1
        self._fed += len(words)
        if not is_whole.any():
            return
        known = self._anchors
        every_s = np.concatenate((known["time_s"], times_at(first + ends[is_whole])))
        least, firsts, times = np.unique(np.concatenate((known["hash"], hashes[is_whole])), True, return_counts=True)
        self._anchors = np.empty(min(KEPT, len(least)), _ANCHOR)
        self._anchors["hash"] = least[:KEPT]
        self._anchors["time_s"] = np.where(times > 1, np.nan, every_s[firsts])[:KEPT]

    def sketch(self) -> str:
        return base64.b64encode(self._anchors.tobytes()).decode()


def anchors_of(sketch: str) -> Anchors:
    return np.frombuffer(base64.b64decode(sketch), _ANCHOR)


def _greatest_kept(anchors: Anchors) -> np.uint64:
    return np.uint64(anchors["hash"][-1] if len(anchors) == KEPT else 2**64 - 1)


@dataclass(frozen=True)
class Likeness:
    offset_s: float | None = None  # the first file's time at the second's time 0, if they line up
    is_same_pattern: bool = False  # both repeat one pattern, which lines up anywhere
    shared: float = 0.0  # of the smaller one's runs


def compare(first: Anchors, second: Anchors, spans_s: tuple[Floats, Floats], step_s: float) -> Likeness:
    """`spans_s` are each file's first and last time."""
    limit = min(_greatest_kept(first), _greatest_kept(second))
    first, second = first[first["hash"] <= limit], second[second["hash"] <= limit]
    _, in_first, in_second = np.intersect1d(first["hash"], second["hash"], assume_unique=True, return_indices=True)
    if not len(in_first):
        return Likeness()
    if any(np.isnan(anchors["time_s"]).mean() > _PERIODIC_SHARE for anchors in (first, second)):
        return Likeness(is_same_pattern=len(in_first) >= _AGREEMENT * min(len(first), len(second)))
    offsets_s = first["time_s"][in_first] - second["time_s"][in_second]
    offsets_s = np.sort(offsets_s[~np.isnan(offsets_s)])
    if not len(offsets_s):
        return Likeness()
    offset_s = float(offsets_s[len(offsets_s) // 2])
    from_s = max(spans_s[0][0], spans_s[1][0] + offset_s) + _RUN_SAMPLES * step_s
    to_s = min(spans_s[0][1], spans_s[1][1] + offset_s)
    expected = max(
        np.count_nonzero((from_s <= times_s) & (times_s <= to_s))
        for times_s in (first["time_s"], second["time_s"] + offset_s)
    )
    lines_up = np.count_nonzero(np.abs(offsets_s - offset_s) < 2 * step_s) >= _AGREEMENT * expected
    return Likeness(offset_s if lines_up else None, shared=len(offsets_s) / min(len(first), len(second)))
