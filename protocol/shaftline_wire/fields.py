"""Fixed fields, and the one way in which bytes are copied into a buffer."""

import struct

from .envelope import FrameError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .envelope import Bytes


def unpack_from(layout: str, body: memoryview, offset: int) -> "tuple[Any, ...]":
    if len(body) < offset + struct.calcsize(layout):
        raise FrameError("body too short")
    return struct.unpack_from(layout, body, offset)


def copy_into(target: memoryview, offset: int, source: "Bytes") -> int:
    """Return where the copy ends. On assigning to a slice, MicroPython moves all that follows it: so nothing does."""
    end = offset + len(source)
    target[offset:end][:] = source
    return end


class Fields:
    """Attributes named in `NAMES`, laid out as `LAYOUT` says. All begin as zeros."""

    LAYOUT = ""
    NAMES: "tuple[str, ...]" = ()

    def __init__(self) -> None:
        self.read(memoryview(bytes(struct.calcsize(self.LAYOUT))), 0)

    def write(self, body: memoryview, offset: int) -> int:
        struct.pack_into(self.LAYOUT, body, offset, *[getattr(self, name) for name in self.NAMES])
        return offset + struct.calcsize(self.LAYOUT)

    def read(self, body: memoryview, offset: int) -> int:
        for name, value in zip(self.NAMES, unpack_from(self.LAYOUT, body, offset)):
            setattr(self, name, value)
        return offset + struct.calcsize(self.LAYOUT)
