"""Which of one boot's frames have come, which are safe on disk, and which to ask for again."""

from shaftline_wire.messages import MAX_WANTED_BYTES


class Tally:
    def __init__(self, start_sequence: int) -> None:
        self.settled_before = start_sequence  # each earlier frame has come, or is beyond recall
        self.safe_before = start_sequence
        self.end_sequence: int | None = None  # the first frame that the recording does not need
        self._known_before = start_sequence
        self._later: set[int] = set()

    @property
    def complete(self) -> bool:
        return self.end_sequence is not None and self.settled_before >= self.end_sequence

    def add(self, sequence: int) -> None:
        self._known_before = max(self._known_before, sequence + 1)
        if sequence >= self.settled_before:
            self._later.add(sequence)
            self._settle()

    def node_holds(self, oldest_sequence: int, next_sequence: int) -> None:
        self._known_before = max(self._known_before, next_sequence)
        if oldest_sequence > self.settled_before:
            self.settled_before = oldest_sequence
            self._later = {sequence for sequence in self._later if sequence >= oldest_sequence}
            self._settle()

    def end_before(self, sequence: int) -> None:
        self.end_sequence = sequence if self.end_sequence is None else min(self.end_sequence, sequence)

    def mark_safe(self) -> None:
        self.safe_before = self.settled_before

    def wanted(self) -> bytes:
        """A bit a frame from `settled_before`, set for those that have not come."""
        end = min(self._known_before, self.settled_before + 8 * MAX_WANTED_BYTES)
        if self.end_sequence is not None:
            end = min(end, self.end_sequence)
        sequences = range(self.settled_before, end)
        bits = sum(1 << bit for bit, sequence in enumerate(sequences) if sequence not in self._later)
        return bits.to_bytes((bits.bit_length() + 7) // 8, "little")

    def _settle(self) -> None:
        while self.settled_before in self._later:
            self._later.remove(self.settled_before)
            self.settled_before += 1
