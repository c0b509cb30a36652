"""The low-pass filter of `--lowpass`."""

from itertools import pairwise

import numpy as np

from ...base.arrays import Floats
from ..block import Block

ORDER = 4


class LowPass:
    """A Butterworth filter, run forwards. It starts afresh after a gap, where it would ring on the jump."""

    def __init__(self, cutoff_hz: float, sample_rate_hz: float) -> None:
        from scipy import signal

        self._filter = signal.sosfilt
        self._sections = signal.butter(ORDER, cutoff_hz, fs=sample_rate_hz, output="sos")
        self._state: Floats = np.zeros((len(self._sections), 2))
        self._datum = 0.0  # taken off first, so that the filter starts at rest
        self._last_number = -2

    def feed(self, block: Block) -> Block:
        if not len(block):
            return block
        follows_gap = np.diff(block.number, prepend=self._last_number) != 1
        filtered = np.empty(len(block))
        for first, end in pairwise(sorted({0, *np.flatnonzero(follows_gap).tolist(), len(block)})):
            if follows_gap[first]:
                self._datum, self._state = float(block.values[first]), np.zeros_like(self._state)
            part, self._state = self._filter(self._sections, block.values[first:end] - self._datum, zi=self._state)
            filtered[first:end] = part + self._datum
        self._last_number = int(block.number[-1])
        return block.with_values(filtered)
