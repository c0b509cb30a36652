"""Decides which of the frames that the recorder lacks goes out next."""

from .archive import Archive
from .ticks import ticks_since

# Requests are served again until a newer poll replaces them, because that poll may be lost too.
_REPEAT_MS = 60


class Sender:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.wanted_from = 0
        self._wanted = b""
        self._next_bit = 0
        self._round_ms = 0

    def want(self, wanted_from: int, wanted: bytes) -> None:
        # A round in progress carries on from the same frame, or a long one would never reach its end.
        if self._next_bit < 8 * len(self._wanted):
            self._next_bit = max(0, self.wanted_from + self._next_bit - wanted_from)
        else:
            self._next_bit = 0
        if self._next_bit >= 8 * len(wanted):
            self._next_bit = 0
        self.wanted_from = wanted_from
        self._wanted = wanted

    def next_wanted(self, now_ms: int) -> "memoryview | None":
        bits = 8 * len(self._wanted)
        if self._next_bit >= bits and ticks_since(now_ms, self._round_ms) >= _REPEAT_MS:
            self._next_bit = 0
        while self._next_bit < bits:
            bit = self._next_bit
            self._next_bit += 1
            self._round_ms = now_ms
            if self._wanted[bit >> 3] >> (bit & 7) & 1 and (frame := self.archive.frame(self.wanted_from + bit)):
                return frame
        return None
