"""What the node's converter leaves of a sine. Source: TI datasheet SBAS890."""

import numpy as np

from ...base.arrays import Floats

_SINC3_RATE_HZ = 4000


def converter_gain(frequency_hz: Floats, sample_rate_hz: float) -> Floats:
    """Sinc³ at 4000 S/s, then a plain average down to the sample rate."""
    return np.sinc(frequency_hz / _SINC3_RATE_HZ) ** 2 * np.sinc(frequency_hz / sample_rate_hz)
