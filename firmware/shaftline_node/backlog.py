"""The newest frames, kept in storage made once so that any of them can be sent again."""

from array import array

from shaftline_wire.fields import copy_into

# One poll can ask for this many, so every held frame can be asked for at once.
MAX_FRAMES = 512


class Backlog:
    """Holds the frames `oldest_sequence` up to `next_sequence`. When it is full the oldest goes."""

    def __init__(self, size_bytes: int) -> None:
        self._storage = memoryview(bytearray(size_bytes))
        self._starts = array("I", bytes(4 * MAX_FRAMES))
        self._lengths = array("H", bytes(2 * MAX_FRAMES))
        self._first_samples = array("Q", bytes(8 * MAX_FRAMES))
        self._write_at = 0
        self.oldest_sequence = 0
        self.next_sequence = 0

    def add(self, frame: memoryview, first_sample: int) -> None:
        if self.next_sequence - self.oldest_sequence == MAX_FRAMES:
            self.oldest_sequence += 1
        if self._write_at + len(frame) > len(self._storage):
            self._drop_frames_starting_before(len(self._storage))
            self._write_at = 0
        end = self._write_at + len(frame)
        self._drop_frames_starting_before(end)
        copy_into(self._storage, self._write_at, frame)
        slot = self.next_sequence % MAX_FRAMES
        self._starts[slot] = self._write_at
        self._lengths[slot] = len(frame)
        self._first_samples[slot] = first_sample
        self._write_at = end
        self.next_sequence += 1

    def holds(self, sequence: int) -> bool:
        return self.oldest_sequence <= sequence < self.next_sequence

    @property
    def size_bytes(self) -> int:
        return len(self._storage)

    def bytes_from(self, sequence: int) -> int:
        """What this frame and all later ones take up."""
        if sequence >= self.next_sequence:
            return 0
        start = self._starts[max(sequence, self.oldest_sequence) % MAX_FRAMES]
        return (self._write_at - start - 1) % len(self._storage) + 1

    def frame(self, sequence: int) -> memoryview:
        slot = sequence % MAX_FRAMES
        return self._storage[self._starts[slot] : self._starts[slot] + self._lengths[slot]]

    def first_sample(self, sequence: int) -> int:
        return self._first_samples[sequence % MAX_FRAMES]

    def _drop_frames_starting_before(self, end: int) -> None:
        while (
            self.oldest_sequence < self.next_sequence
            and self._write_at <= self._starts[self.oldest_sequence % MAX_FRAMES] < end
        ):
            self.oldest_sequence += 1
