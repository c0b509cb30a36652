"""Finds frames in a stored file, which is sealed frames back to back, in rising order and perhaps damaged."""

from array import array

from shaftline_wire import envelope
from shaftline_wire.envelope import HEADER_BYTES, MAX_FRAME_BYTES, FrameError

from .backlog import MAX_FRAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BOOT_ID_AT = 14
_WALK_FRAMES = 12  # further than this, halving is quicker
_LONGEST_DAMAGE_BYTES = 65_536


class FrameFile:
    """One file is open at a time. A frame that it returns holds until the next call, and `sequence` is its number."""

    def __init__(self) -> None:
        self._buffer = memoryview(bytearray(MAX_FRAME_BYTES))
        self._hints = array("I", bytes(4 * MAX_FRAMES))  # where frames were last seen; checked when used
        self._file: "Any" = None
        self._boot_id = b""
        self._size = self._at = self._end = 0
        self.path = ""
        self.sequence = -1

    def open(self, path: str, boot_id: bytes) -> None:
        if path != self.path:
            self.close()
            self._file = open(path, "rb")
            self.path, self._boot_id, self._size = path, boot_id, self._file.seek(0, 2)
            self.sequence, self._at, self._end = -1, 0, 0

    def close(self) -> None:
        file, self._file, self.path = self._file, None, ""
        if file:
            file.close()

    def first_from(self, sequence: int, first_in_file: int) -> "memoryview | None":
        """The first sound frame of this number or higher."""
        known, at = (self.sequence, self._end) if 0 <= self.sequence < sequence else (first_in_file, 0)
        if sequence > known + 1:
            frame = self._read(self._hints[sequence % MAX_FRAMES])
            if frame and self.sequence == sequence:
                return frame
        if sequence > known + _WALK_FRAMES:
            end = self._size
            while end - at > 4 * MAX_FRAME_BYTES:
                middle = (at + end) // 2
                if self._scan(middle) and self.sequence <= sequence:
                    at = self._at
                else:
                    end = middle
        while (frame := self._scan(at)) and self.sequence < sequence:
            at = self._end
        return frame

    def last(self) -> "memoryview | None":
        for reach in (3 * MAX_FRAME_BYTES, _LONGEST_DAMAGE_BYTES):
            at, last_at = max(0, self._size - reach), -1
            while self._scan(at):
                at, last_at = self._end, self._at
            if last_at >= 0:
                return self._read(last_at)
        return None

    def _scan(self, at: int) -> "memoryview | None":
        """The first sound frame that begins here or later."""
        end = min(self._size, at + _LONGEST_DAMAGE_BYTES)
        while at + HEADER_BYTES < end:
            if frame := self._read(at):
                return frame
            self._file.seek(at + 1 + _BOOT_ID_AT)
            found = self._file.read(512).find(self._boot_id)
            at += 1 + (found if found >= 0 else 512 - len(self._boot_id))
        return None

    def _read(self, at: int) -> "memoryview | None":
        buffer = self._buffer
        if at + HEADER_BYTES > self._size:
            return None
        self._file.seek(at)
        self._file.readinto(buffer[:HEADER_BYTES])
        length = buffer[4] << 8 | buffer[5]
        if buffer[0] != envelope.SYNC[0] or not HEADER_BYTES < length <= min(MAX_FRAME_BYTES, self._size - at):
            return None
        self._file.readinto(buffer[HEADER_BYTES:length])
        try:
            header = envelope.read_header(buffer[:length])
        except FrameError:
            return None
        if header.boot_id != self._boot_id:
            return None  # after a power cut, a file can end in what an older one left there
        self.sequence, self._at, self._end = header.sequence, at, at + length
        self._hints[header.sequence % MAX_FRAMES] = at
        return buffer[:length]
