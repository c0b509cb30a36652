"""Puts frames in order for the live view."""

from collections import deque
from collections.abc import Callable

from shaftline_node.backlog import MAX_FRAMES

from ...recording.reader import Run

# A frame that the node has dropped may still be on its way, and the recording would then have it.
_LATEST_ARRIVAL_S = 1.0
# The view waits for as much as a node's memory holds. It does not wait for what the node has had to store.
_MOST_AWAITED = MAX_FRAMES


class Ordering:
    def __init__(self, on_run: Callable[[Run], None]) -> None:
        self._on_run = on_run
        self._waiting: dict[int, Run] = {}
        self._settled: deque[tuple[float, int]] = deque()
        self._next = self._skipped_before = 0
        self.has_skipped = False  # frames that the recording will have all the same

    def restart(self, sequence: int) -> None:
        self.flush()
        self._settled.clear()
        self._next, self._skipped_before = sequence, 0

    def add(self, sequence: int, run: Run) -> None:
        if sequence >= self._next:
            self._waiting[sequence] = run
            self._hand_on(self._next)

    def settle(self, before_sequence: int, now_s: float, lacking: int) -> None:
        """No earlier frame will be sent again, and `lacking` later ones are yet to come."""
        if lacking > _MOST_AWAITED or before_sequence < self._skipped_before:
            self.has_skipped = True
            self.flush()
            self._skipped_before = self._skipped_before if lacking <= _MOST_AWAITED else self._next
        self._settled.append((now_s, before_sequence))
        while now_s - self._settled[0][0] > _LATEST_ARRIVAL_S:
            self._hand_on(self._settled.popleft()[1])

    def flush(self) -> None:
        self._hand_on(max(self._waiting, default=0))

    def _hand_on(self, skip_to: int) -> None:
        for sequence in sorted(self._waiting):
            if sequence > max(self._next, skip_to):
                break
            self._on_run(self._waiting.pop(sequence))
            self._next = sequence + 1
