"""The ADS131M04's codes and delay. Source: TI datasheet SBAS890."""

import numpy as np
from numpy.typing import NDArray

from shaftline_wire.messages import EDGE_TICKS_PER_SAMPLE

from ..base.arrays import Flags, Floats, Integers, Quantity

REFERENCE_V = 1.2
FULL_SCALE_CODE = 1 << 23
# At gains of 32 and more. The figure for 500 S/s is scaled from that for 1000 S/s.
NOISE_V_RMS = {500: 0.55e-6, 1000: 0.77e-6, 2000: 1.00e-6, 4000: 1.20e-6}
# Far below the 2.5 V supply: the bridge is shorted or unpowered, and the ratio would be noise over noise.
LEAST_EXCITATION_V = 1.0
Codes = NDArray[np.int32]


def unpack_codes(packed: bytes | memoryview, channel_count: int, channel: int) -> Codes:
    """One channel of interleaved 24-bit big-endian two's complement samples."""
    stride = 3 * channel_count
    # Each sample is read with the byte after it, which the shift drops while it extends the sign.
    words: Codes = np.ndarray((len(packed) // stride,), ">i4", bytes(packed) + bytes(stride), 3 * channel, (stride,))
    codes = words.astype(np.int32)
    codes >>= 8
    return codes


def unpack_channels(packed: bytes | memoryview, channel_count: int) -> Codes:
    """A row a channel."""
    return np.ascontiguousarray(unpack_codes(packed, 1, 0).reshape(-1, channel_count).T)


def pack_channels(codes: Codes) -> bytes:
    """The reverse of `unpack_channels`."""
    samples = codes.T.ravel()
    packed = np.empty(len(samples), [("high", ">i2"), ("low", "u1")])
    packed["high"], packed["low"] = samples >> 8, samples
    return packed.view(np.uint8).tobytes()


def unpack_edges(packed: bytes, first_numbers: int | Integers) -> tuple[Floats, Integers]:
    """Each edge's fractional sample number, and its code. `first_numbers` are those of the edges' frames."""
    words = np.frombuffer(packed, ">u4").astype(np.int64)
    numbers: Floats = (words >> 8).astype(np.float64) / EDGE_TICKS_PER_SAMPLE + first_numbers
    return numbers, words & 0xFF


def is_clipped(codes: Codes) -> Flags:
    return (codes >= FULL_SCALE_CODE - 1) | (codes <= -FULL_SCALE_CODE)


def input_v(code: Quantity, gain: float | Floats) -> Quantity:
    """V = code × 1.2 V / (gain × 2²³)."""
    return code * REFERENCE_V / (gain * FULL_SCALE_CODE)  # type: ignore[return-value]


def excitation_v(code: Quantity, divider_ppm: float | Floats) -> Quantity:
    """The bridge's supply, which the fourth channel reads through a divider at gain 1."""
    return input_v(code, divider_ppm * 1e-6)


def filter_delay_s(sample_rate_hz: float) -> float:
    """Half the filter's length: sinc³ at 4000 S/s, then a plain average down to the sample rate."""
    return 1.5 / 4000 + (1 / sample_rate_hz - 1 / 4000) / 2
