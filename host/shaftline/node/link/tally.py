"""Which of one boot's frames have come, which are safe on disk, and which to ask for again."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from shaftline_wire.messages import MAX_WANTED_BYTES


class Tally:
    def __init__(self, start_sequence: int, spans: Iterable[tuple[int, int]] = ()) -> None:
        """`spans` have come already: each is a first frame, and the one after the last."""
        self.settled_before = start_sequence  # each earlier frame has come, or is beyond recall
        self.safe_before = start_sequence
        self.safe_later = 0, 0  # the newest span on disk, beyond frames that are lacking
        self.end_sequence: int | None = None  # the first frame that the recording does not need
        self._known_before = start_sequence
        self._bounds: list[int] = []  # of the later spans that have come: first, end, first, end…
        for first, end in spans:
            self._add_span(first, end)

    @property
    def complete(self) -> bool:
        return self.end_sequence is not None and self.settled_before >= self.end_sequence

    @property
    def lacking(self) -> int:
        """How many frames are known to exist, are needed, and have not come."""
        end = self._needed_before
        bounds = [min(bound, end) for bound in self._bounds]
        return max(0, end - self.settled_before - sum(bounds[1::2]) + sum(bounds[::2]))

    def add(self, sequence: int) -> None:
        self._add_span(sequence, sequence + 1)

    def node_holds(self, oldest_sequence: int, next_sequence: int) -> None:
        self._known_before = max(self._known_before, next_sequence)
        self._add_span(self.settled_before, oldest_sequence)

    def end_before(self, sequence: int) -> None:
        self.end_sequence = sequence if self.end_sequence is None else min(self.end_sequence, sequence)

    def mark_safe(self) -> None:
        self.safe_before = self.settled_before
        first, end = self._bounds[-2:] or (0, 0)
        if self.end_sequence is not None:  # what follows the end need not be kept either
            first, end = (
                min(first, self.end_sequence) if end >= self.end_sequence else self.end_sequence,
                self._known_before,
            )
        self.safe_later = first, end

    def wanted(self) -> bytes:
        """A bit a frame from `settled_before`, set for those that have not come."""
        start = self.settled_before
        count = max(0, min(self._needed_before - start, 8 * MAX_WANTED_BYTES))
        bits = (1 << count) - 1
        for bound in self._bounds[: bisect_left(self._bounds, start + count)]:
            bits ^= (1 << count) - (1 << bound - start)
        return bits.to_bytes((bits.bit_length() + 7) // 8, "little")

    @property
    def _needed_before(self) -> int:
        return self._known_before if self.end_sequence is None else min(self._known_before, self.end_sequence)

    def _add_span(self, first: int, end: int) -> None:
        first = max(first, self.settled_before)
        if first >= end:
            return
        self._known_before = max(self._known_before, end)
        bounds = self._bounds
        low, high = bisect_left(bounds, first), bisect_right(bounds, end)
        bounds[low:high] = [first] * (low % 2 == 0) + [end] * (high % 2 == 0)
        if bounds[0] == self.settled_before:
            self.settled_before = bounds[1]
            del bounds[:2]
