"""The ADS131M04's filter, noise and clipping. Source: TI datasheet SBAS890."""

import numpy as np

from ..base.arrays import Floats
from .dynamics import STEPS_PER_SECOND

_SINC3 = np.array([0, 1, 4, 6, 4, 1, 0]) / 16  # three boxes of 250 µs, seen every 125 µs


class DecimationFilter:
    """Sinc³ at 4000 S/s, then a plain average down to the sample rate."""

    def __init__(self, sample_rate_hz: int) -> None:
        self.steps_per_sample = STEPS_PER_SECOND // sample_rate_hz
        comb = np.zeros(self.steps_per_sample - 1)
        comb[::2] = 2 / self.steps_per_sample
        self._kernel = np.convolve(_SINC3, comb)
        self._history: Floats | None = None

    def feed(self, values: Floats) -> tuple[Floats, Floats]:
        """The samples finished at every `steps_per_sample`-th step, and the input at the middle of each."""
        reach = len(self._kernel) - 1
        # Before the first step, the signal is taken to have come along the same slope.
        history = 2 * values[0] - values[reach:0:-1] if self._history is None else self._history
        padded = np.concatenate((history, values))
        self._history = padded[-reach:]
        every = self.steps_per_sample
        return np.convolve(padded, self._kernel, "valid")[::every], padded[reach // 2 : -(reach // 2) : every]


def packed_codes(input_v: Floats, gain: int) -> bytes:
    """24-bit big-endian codes, clipped at ±1.2 V / gain."""
    codes = np.clip(np.rint(input_v * (gain * 2**23 / 1.2)), -(2**23), 2**23 - 1).astype(">i4")
    return codes.reshape(-1, 1).view(np.uint8)[:, 1:].tobytes()
