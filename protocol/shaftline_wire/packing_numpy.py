"""Packs and unpacks samples as SPEC.md says, on a laptop."""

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

    codes, at = np.empty((count, channels), np.int64), 0
    for channel in range(channels):
        head = int.from_bytes(packed[at : at + _HEAD_BYTES])
        least, width = head >> 8 & _MASK, head & 0xFF
        start = at + _HEAD_BYTES
        at = start + ((count - 1) * width + 7) // 8
        if width > 24 or at > len(packed):
            raise FrameError("impossible packing")
        bits = np.unpackbits(np.frombuffer(packed[start:at], np.uint8), count=(count - 1) * width)
        codes[0, channel] = head >> 32
        codes[1:, channel] = bits.reshape(count - 1, width) @ (1 << np.arange(width - 1, -1, -1)) + least
    return memoryview(codes.cumsum(axis=0).astype(">u4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()), at
