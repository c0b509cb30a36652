"""Turns the numbers that instruments write for "over range" or "no value" into gaps."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..base.arrays import Flags, Floats, true_runs
from .table import Rows, Table, Tally

_BEYOND_ANY_MEASUREMENT = 1e30  # 9.9e37 and the largest single-precision number are common marks
# A load can pass through these, so they are marks only where the signal jumps to them.
_USUAL_MARKS = (-999.0, -999.25, -999.9, -999.99, -6999.0, -7999.0, 6999.0, 7999.0, -9999.0, 9999.0, -9999.9, 9999.9,
                -9999.99, 9999.99, -99_999.0, 99_999.0, -999_999.0, 999_999.0, -1e6)  # fmt: skip
_NEIGHBOURS = 16


class _ColumnMarks:
    def __init__(self, certain: Sequence[float]) -> None:
        self._certain = certain
        self._recent: Floats = np.empty(0)

    def find(self, values: Floats) -> Flags | None:
        least, most = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
        found = None
        if max(-least, most) >= _BEYOND_ANY_MEASUREMENT:
            found = np.abs(values) >= _BEYOND_ANY_MEASUREMENT
        if marks := [mark for mark in _USUAL_MARKS if least <= mark <= most]:
            suspect = np.isin(values, marks)
            if suspect.any():
                found = self._jumped_to(values, suspect) | (found if found is not None else False)
        tail = values[-_NEIGHBOURS:] if found is None else values[~found][-_NEIGHBOURS:]
        self._recent = np.concatenate((self._recent, tail[np.isfinite(tail)]))[-_NEIGHBOURS:]
        return found

    def _jumped_to(self, values: Floats, suspect: Flags) -> Flags:
        sound = np.flatnonzero(~suspect & (np.abs(values) < _BEYOND_ANY_MEASUREMENT))
        known = np.concatenate((self._recent, values[sound]))
        found = np.isin(values, self._certain)
        for first, last in zip(*true_runs(suspect & ~found), strict=True):
            start = max(0, len(self._recent) + int(np.searchsorted(sound, first)) - _NEIGHBOURS)
            near = known[start : start + _NEIGHBOURS]
            distance = np.abs(near - values[first]).min(initial=np.inf)
            found[first : last + 1] = distance > max(abs(values[first]) / 2, 3 * np.abs(np.diff(near)).max(initial=0))
        return found


def without_overflow(
    table: Table, columns: Sequence[int], blocks: Iterable[Rows], certain: Sequence[float] = ()
) -> Iterator[Rows]:
    """`certain` are those of the usual marks that this format is known to use."""
    finders = [_ColumnMarks(certain) for _ in columns]
    tallies = [
        Tally(table.warnings, f"Overflow marks in {table.columns[column].name!r} were read as gaps")
        for column in columns
    ]
    for rows in blocks:
        if not len(rows.lines):
            continue
        for place, values in enumerate(rows.values):
            if (found := finders[place].find(values)) is not None and found.any():
                rows.values[place] = np.where(found, np.nan, values)
                tallies[place].add(int(rows.lines[np.argmax(found)]), int(found.sum()))
        yield rows
