"""Packs samples as SPEC.md says, on a board. Compiled to machine code by viper."""

import micropython  # type: ignore[import-not-found, import-untyped, unused-ignore]

from .envelope import FrameError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    ptr8: TypeAlias = Any


@micropython.viper  # type: ignore[untyped-decorator, unused-ignore]
def pack(samples: ptr8, count: int, channels: int, packed: ptr8) -> int:
    """Return the number of bytes written. A difference is kept as its value plus 2²³, so that it is never negative."""
    stride = 3 * channels
    out = 0
    for channel in range(channels):
        start = 3 * channel
        end = start + stride * count
        first = samples[start] << 16 | samples[start + 1] << 8 | samples[start + 2]
        least = 0xFFFFFF if count > 1 else 0x800000
        most = 0
        before = first
        at = start + stride
        while at < end:
            code = samples[at] << 16 | samples[at + 1] << 8 | samples[at + 2]
            step = code - before + 0x800000 & 0xFFFFFF
            if step < least:
                least = step
            if step > most:
                most = step
            before = code
            at += stride
        width = 0
        while most - least >= 1 << width:
            width += 1
        for index in range(3):
            packed[out + index] = first >> 16 - 8 * index
            packed[out + 3 + index] = (least ^ 0x800000) >> 16 - 8 * index
        packed[out + 6] = width
        out += 7
        bits = 0
        held = 0
        before = first
        at = start + stride
        while at < end:
            code = samples[at] << 16 | samples[at + 1] << 8 | samples[at + 2]
            bits = (bits & 0x7F) << width | (code - before + 0x800000 & 0xFFFFFF) - least
            held += width
            while held >= 8:
                held -= 8
                packed[out] = bits >> held
                out += 1
            before = code
            at += stride
        if held:
            packed[out] = bits << 8 - held
            out += 1
    return out


def unpack(packed: memoryview, count: int, channels: int) -> "tuple[memoryview, int]":  # noqa: ARG001
    raise FrameError("a node does not unpack")
