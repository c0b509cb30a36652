"""The spectra of many windows at once, by Stockham's form of the fast Fourier transform.

numpy's takes two windows at a time, and was a tenth of a long record's time. Here one point of many windows lies side
by side, so that each step is a few vector instructions. No window's result depends on its neighbours.
It is in single precision once the mean is off, so a line is right to a millionth of the window's largest.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...base.vectors import add_in_any_order

_WIDE = 32  # windows at once
_Singles = NDArray[np.float32]
_Complexes = NDArray[np.complex64]


@compiled
def _butterflies(
    source: _Singles, target: _Singles, one: int, other: int, to: int, run: int, turn: np.complex64
) -> None:
    """Each array has a row of real parts and a row of imaginary."""
    for step in range(run):
        first, second = np.uint64(one + step), np.uint64(other + step)
        even, odd = np.uint64(to + step), np.uint64(to + run + step)
        a, b, c, d = source[0, first], source[1, first], source[0, second], source[1, second]
        target[0, even], target[1, even] = a + c, b + d
        target[0, odd] = (a - c) * turn.real - (b - d) * turn.imag
        target[1, odd] = (a - c) * turn.imag + (b - d) * turn.real


@compiled
def _part(work: _Singles, turns: _Complexes, found: Floats) -> None:
    """The squared lines of real windows, whose even and odd points were transformed as one complex series."""
    half = len(turns) - 1
    for line in range(len(found)):
        turn, own, mirror = turns[line], line % half * _WIDE, (half - line) % half * _WIDE
        for lane in range(found.shape[1]):
            a, b = work[0, np.uint64(own + lane)], work[1, np.uint64(own + lane)]
            c, d = work[0, np.uint64(mirror + lane)], work[1, np.uint64(mirror + lane)]
            real = a + c + turn.real * (b + d) + turn.imag * (a - c)
            imaginary = b - d + turn.imag * (b + d) - turn.real * (a - c)
            found[line, lane] = (np.float64(real) ** 2 + np.float64(imaginary) ** 2) / 4


@compiled
def _squares(points: Floats, firsts: Integers, taper: Floats, turns: _Complexes, lines: int) -> Floats:
    half = len(turns) - 1
    squares, row, found = np.empty((len(firsts), lines)), np.empty(2 * half), np.empty((lines, _WIDE))
    # The spare ends keep the rows from falling on the same lines of the cache.
    work, spare = np.zeros((2, half * _WIDE + 80), np.float32), np.empty((2, half * _WIDE + 80), np.float32)
    for base in range(0, len(firsts), _WIDE):
        count = min(_WIDE, len(firsts) - base)
        for lane in range(count):
            _taper(points, firsts[base + lane], taper, row)
            for at in range(half):
                place = np.uint64(at * _WIDE + lane)
                work[0, place], work[1, place] = row[np.uint64(2 * at)], row[np.uint64(2 * at + 1)]
        pairs, run = half // 2, _WIDE
        while pairs:
            for pair in range(pairs):
                turn = turns[2 * pair * run // _WIDE]
                _butterflies(work, spare, pair * run, (pair + pairs) * run, 2 * pair * run, run, turn)
            work, spare, pairs, run = spare, work, pairs // 2, 2 * run
        _part(work, turns, found)
        for lane in range(count):
            for line in range(lines):
                squares[np.uint64(base + lane), line] = found[line, lane]
    return squares


@compiled
def _taper(points: Floats, first: int, taper: Floats, row: Floats) -> None:
    """A window without its mean, which would leak into the first line. The even lines do not mind it."""
    datum, width = points[first], len(row)
    if width < len(taper):
        for at in range(width):
            early, late = points[np.uint64(first + at)] - datum, points[np.uint64(first + width + at)] - datum
            row[at] = taper[at] * early + taper[np.uint64(width + at)] * late
        return
    total = 0.0  # always of a whole window, so always in the same order
    for at in range(width):
        total = add_in_any_order(total, points[np.uint64(first + at)] - datum)
    for at in range(width):
        row[at] = taper[at] * (points[np.uint64(first + at)] - datum - total / width)


@cache
def _tables(length: int, folds: int) -> tuple[Floats, _Complexes]:
    taper, width = 2 - 2 * np.cos(2 * np.pi / length * np.arange(length)), length // folds
    return taper, np.exp(-2j * np.pi / width * np.arange(width // 2 + 1)).astype(np.complex64)


def hann_squares(points: Floats, firsts: Integers, length: int, lines: int, folds: int) -> Floats:
    """A row a window: the first squared lines through a Hann window of mean 2. `length` is a power of two.

    `folds` is 1 or 2: folding a window in two leaves just its even lines, for half the work.
    """
    return _squares(points, firsts, *_tables(length, folds), lines)
