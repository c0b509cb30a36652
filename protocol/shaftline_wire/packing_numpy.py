"""Packs and unpacks samples as SPEC.md says, on a laptop."""

from functools import lru_cache
from typing import Any

from .envelope import FrameError

_HEAD_BYTES = 7  # the first code, the least difference, and the width
_SIGN = 1 << 23
_MASK = (1 << 24) - 1


def pack(samples: memoryview, count: int, channels: int, packed: memoryview) -> int:
    """Return the number of bytes written."""
    import numpy as np

    codes = np.frombuffer(samples, np.uint8, 3 * count * channels).reshape(count, channels, 3) @ (1 << 16, 1 << 8, 1)
    parts = []
    for first, steps in zip(codes[0].tolist(), ((codes[1:] - codes[:-1] + _SIGN) & _MASK).T, strict=True):
        least = int(steps.min()) if count > 1 else _SIGN
        width = (int(steps.max(initial=least)) - least).bit_length()
        bits = np.unpackbits((steps - least).astype(">u4").view(np.uint8)).reshape(-1, 32)[:, 32 - width :]
        parts += [(first << 32 | (least ^ _SIGN) << 8 | width).to_bytes(_HEAD_BYTES), np.packbits(bits).tobytes()]
    whole = b"".join(parts)
    packed[: len(whole)] = whole
    return len(whole)


def unpack(packed: memoryview, count: int, channels: int) -> tuple[memoryview, int]:
    """The samples as three bytes each, and the number of bytes that they took."""
    import numpy as np

    widths, at = [], 0
    for _ in range(channels):
        if at + _HEAD_BYTES > len(packed) or (width := packed[at + _HEAD_BYTES - 1]) > 24:
            raise FrameError("impossible packing")
        widths.append(width)
        at += _channel_bytes(count, width)
    if at > len(packed):
        raise FrameError("impossible packing")
    starts, shifts, masks = _places(count, tuple(widths))
    words = np.ndarray(at + 1, ">u4", bytes(packed[:at]) + bytes(4), 0, (1,))  # one begins at every byte
    fields = words[starts] >> shifts & masks
    fields[2:] += fields[0]
    codes = fields[1:].cumsum(axis=0, dtype=np.uint32)
    return memoryview(codes.astype(">u4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()), at


def _channel_bytes(count: int, width: int) -> int:
    return _HEAD_BYTES + ((count - 1) * width + 7) // 8


@lru_cache(maxsize=128)
def _places(count: int, widths: tuple[int, ...]) -> tuple[Any, Any, Any]:
    """Of each field: the byte where it starts, and the shift and the mask that cut it from the word there.

    A column is a channel. The rows are its least difference, its first code, and the rest.
    """
    import numpy as np

    heads = 8 * np.cumsum([0, *(_channel_bytes(count, width) for width in widths[:-1])])
    bits = np.vstack((heads + 24, heads, heads + 8 * _HEAD_BYTES + np.outer(np.arange(count - 1), widths)))
    lengths = np.full(bits.shape, 24)
    lengths[2:] = widths
    return bits // 8, (32 - bits % 8 - lengths).astype(np.uint32), ((1 << lengths) - 1).astype(np.uint32)
