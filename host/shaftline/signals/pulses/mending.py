"""Numbers a run of pulses by the marks that gave them, allowing for those that were missed or doubled.

A gap is mended only if the shaft ran steadily before it, and the pulses after it fall where that pace would put them.
So a shaft that slows, stops or turns round is believed.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from .spacing import aligned

_SUDDEN = 1.25  # times the gap before
_LEAP = 1.7
_TOLERANCE = 0.15  # of a gap
_MOST_MISSED = 8
_WITNESSES = 4
_AT_ONCE = 256


@dataclass(frozen=True)
class Mended:
    times_s: Floats
    marks: Floats  # how far the shaft has turned by then, in even gaps
    missed: int
    doubled: int
    leaps: list[tuple[float, float]]  # of the pace, left as they were: when, and the shorter time for an even gap


class _Mender:
    def __init__(self, edges_s: Floats, spacing: Floats, step_s: float) -> None:
        self._edges_s, self._step_s = edges_s, step_s
        self._spacing = aligned(spacing, np.diff(edges_s[: 2 * len(spacing) + 5]))
        self._turned = np.zeros(len(edges_s))  # since the edge before that was kept; 0 for one that is left out
        self._at = 0
        self._paces_s: list[float] = []  # the time for an even gap, over the last few
        self._missed = 0
        self._leaps: list[tuple[float, float]] = []

    def run(self) -> Mended:
        edges_s, turned = self._edges_s, self._turned
        while self._at < len(edges_s) - 1:
            pace_s = self._steady_pace_s()
            if self._take_plain(self._paces_s[-1] if self._paces_s else pace_s):
                continue
            if pace_s and (place := self._place(self._at, 0, pace_s)) and self._is_witnessed(*place, pace_s):
                self._take(*place)
                continue
            # The pace has changed, or the marks have been lost count of.
            self._spacing = aligned(self._spacing, np.diff(edges_s[self._at : self._at + 2 * len(self._spacing) + 5]))
            self._take(self._at + 1, 1)
            if max(self._paces_s[-2:]) > _LEAP * min(self._paces_s[-2:]) + self._step_s:
                self._leaps.append((float(edges_s[self._at]), min(self._paces_s[-2:])))
        is_kept = np.append(True, turned[1:] > 0)
        return Mended(edges_s[is_kept], np.cumsum(turned)[is_kept], self._missed, int((~is_kept).sum()), self._leaps)

    def _gaps(self, skipped: int, count: int) -> Floats:
        return self._spacing[(skipped + np.arange(count)) % len(self._spacing)]

    def _paces_ahead_s(self, count: int) -> Floats:
        gaps_s = np.diff(self._edges_s[self._at : self._at + count + 1])
        return gaps_s / self._gaps(0, len(gaps_s))

    def _steady_pace_s(self) -> float | None:
        """From the last gaps; at the start of a run, from what most of the first ones agree on."""
        is_start = len(self._paces_s) < 2
        paces_s = self._paces_ahead_s(7) if is_start else np.array(self._paces_s)
        pace_s = float(np.median(paces_s) if is_start else paces_s.mean())
        agree = np.abs(paces_s - pace_s) <= 0.1 * pace_s + self._step_s
        return pace_s if (agree.sum() > max(2, len(agree) / 2) if is_start else agree.all()) else None

    def _take_plain(self, pace_s: float | None) -> bool:
        """Takes the edges up to the first that comes suddenly soon or late."""
        paces_s = self._paces_ahead_s(_AT_ONCE)
        gaps = self._gaps(0, len(paces_s))
        before_s = np.append(pace_s or paces_s[0], paces_s[:-1])
        is_sudden = np.maximum(paces_s, before_s) > _SUDDEN * np.minimum(paces_s, before_s) + self._step_s / gaps
        # A stray edge just before a true one looks plain itself, so the last before a sudden one is looked at too.
        count = max(0, int(np.argmax(is_sudden)) - 1) if is_sudden.any() else len(paces_s)
        self._turned[self._at + 1 : self._at + 1 + count] = gaps[:count]
        self._moved(self._at + count, count, paces_s[:count][-3:].tolist())
        return count > 0

    def _take(self, edge: int, marks: int) -> None:
        self._turned[edge] = self._gaps(0, marks).sum()
        self._missed += marks - 1
        self._moved(edge, marks, [(self._edges_s[edge] - self._edges_s[self._at]) / self._turned[edge]])

    def _moved(self, edge: int, marks: int, paces_s: list[float]) -> None:
        self._at, self._spacing = edge, np.roll(self._spacing, -marks)
        self._paces_s = [*self._paces_s, *paces_s][-3:]

    def _place(self, edge: int, skipped: int, pace_s: float) -> tuple[int, int] | None:
        """The next edge that falls on a mark, and how many marks on that is."""
        gaps = self._gaps(skipped, _MOST_MISSED + 1)
        later_s = self._edges_s[edge + 1 : edge + 5] - self._edges_s[edge]
        errors_s = np.abs(later_s[:, None] - pace_s * np.cumsum(gaps))
        # The pace may be changing, which tells the more the further the mark is.
        fits = errors_s <= pace_s * np.minimum(gaps, 1) * (_TOLERANCE + 0.04 * np.arange(len(gaps))) + self._step_s
        fits[1:, 1:] = False  # a stray edge and a missed one together are more likely the shaft's own vibration
        if not fits.any():
            return None
        mark = int(np.argmax(fits.any(axis=0)))
        return edge + 1 + int(np.argmin(errors_s[:, mark])), mark + 1

    def _is_witnessed(self, edge: int, marks: int, pace_s: float) -> bool:
        """The next edges fall on marks too, one of them plainly: twice or half the speed would give none."""
        is_plain = (edge, marks) == (self._at + 1, 1)
        for _ in range(_WITNESSES):
            if is_plain or edge == len(self._edges_s) - 1:
                return True
            if (place := self._place(edge, marks, pace_s)) is None:
                return False
            is_plain = place == (edge + 1, 1)
            pace_s = (self._edges_s[place[0]] - self._edges_s[self._at]) / self._gaps(0, marks + place[1]).sum()
            edge, marks = place[0], marks + place[1]
        return is_plain


def mend(edges_s: Floats, spacing: Floats, step_s: float) -> Mended:
    """`spacing` is as `learn_spacing` gives it. `step_s` is the sampling's, by which any edge may be off."""
    return _Mender(edges_s, spacing, step_s).run()
