"""Stored frames on one volume: a folder a log, named by its number and boot; a file named by its first frame."""

import os
from binascii import hexlify, unhexlify

from shaftline_wire.fields import copy_into
from shaftline_wire.storage import ABSENT, FILE_SUFFIX, FULL, READY

from .backlog import Backlog
from .budget import SECTOR_BYTES
from .frame_file import FrameFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .interfaces import Volume

_NO_SPACE = 28
_SECTOR_KB = SECTOR_BYTES // 1024


def log_name(number: int, boot_id: bytes) -> str:
    return f"{number:04d}-{hexlify(boot_id).decode()}"


def read_log_name(name: str) -> "tuple[int, bytes] | None":
    try:
        number, boot = name.split("-")
        return (int(number), unhexlify(boot)) if len(boot) == 16 and len(number) < 10 else None
    except ValueError:
        return None


def _names(folder: str) -> "Iterator[str]":
    if hasattr(os, "ilistdir"):  # a list of a full card's names would not fit the heap
        return (entry[0] for entry in os.ilistdir(folder))
    return iter(os.listdir(folder))


class Files:
    """Of one boot or one log, in order."""

    def __init__(self, boot_id: bytes) -> None:
        self.boot_id = boot_id
        self.firsts: "list[int]" = []
        self.logs: "list[str]" = []

    def add(self, first: int, log: str) -> None:
        index = self.count_to(first)
        self.firsts.insert(index, first)
        self.logs.insert(index, log)

    def count_to(self, sequence: int) -> int:
        """How many begin with this frame or an earlier one."""
        low, high = 0, len(self.firsts)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self.firsts[middle] <= sequence else (low, middle)
        return low


class Shelf:
    """Any method but `mount` and `fail` may raise OSError, which the caller hands to `fail`."""

    def __init__(self, volume: "Volume | None", boot_id: bytes, file_bytes: int, *, has_links: bool) -> None:
        self.volume = volume
        self._file_bytes = file_bytes
        self._has_links = has_links
        self._own, self._other = Files(boot_id), Files(b"")
        self._writing: "Any" = None
        self._log = ""
        self._first = self._written_bytes = self._sectors = self._sector_end = 0
        self._begun_bytes = 0  # of the frame `written_before`
        self.reader = FrameFile()
        self.state = ABSENT
        self.free_kb = self.held_kb = 0
        self.mounts = 0
        self.written_before = self.safe_before = 0

    @property
    def is_readable(self) -> bool:
        return self.state in (READY, FULL)

    @property
    def is_writing(self) -> bool:
        return self._writing is not None

    def mount(self) -> None:
        if self.volume is None:
            return
        try:
            self.free_kb = self.volume.mount()
            self._make_folder(self.volume.root)
            self._own, self._other = self._list(self._own.boot_id), Files(b"")
            self.state = READY
            self.mounts += 1
            self._use(0)
        except OSError:
            self.fail(None)

    def fail(self, error: "OSError | None") -> None:
        assert self.volume
        writing, self._writing = self._writing, None
        for file in (self.reader, writing):
            try:
                if file:
                    file.close()
            except OSError:
                pass
        if error and error.args[0] == _NO_SPACE:
            self.state, self.free_kb = FULL, 0
        else:
            self.volume.unmount()
            trouble = self.volume.trouble
            if trouble != ABSENT:  # one that has been pulled stays reported
                self.state = trouble
            self.free_kb = 0

    def path(self, *names: str) -> str:
        assert self.volume
        return "/".join((self.volume.root,) + names)

    def has_mark(self, name: str) -> bool:
        return self.is_readable and name in _names(self.path())

    def set_mark(self, name: str, is_set: bool) -> None:
        if is_set and not self.has_mark(name):
            open(self.path(name), "wb").close()
        elif not is_set and self.has_mark(name):
            os.remove(self.path(name))

    def logs(self) -> "list[str]":
        return sorted(name for name in _names(self.path()) if read_log_name(name)) if self.is_readable else []

    def files_of(self, boot_id: bytes) -> Files:
        if boot_id == self._own.boot_id:
            return self._own
        if boot_id != self._other.boot_id:
            self._other = self._list(boot_id)
        return self._other

    def files_in(self, log: str, files: Files) -> Files:
        for name in _names(self.path(log)):
            try:
                if name[8:].upper() == FILE_SUFFIX:
                    files.add(int(name[:8], 16), log)
            except ValueError:
                continue
        return files

    def file_path(self, first: int, log: str) -> str:
        return self.path(log, f"{first:08X}{FILE_SUFFIX}")

    def first_from(self, files: Files, sequence: int) -> "memoryview | None":
        """The first sound frame of this number or higher. `reader.sequence` is its number."""
        for index in range(max(0, files.count_to(sequence) - 1), len(files.firsts)):
            self.reader.open(self.file_path(files.firsts[index], files.logs[index]), files.boot_id)
            if frame := self.reader.first_from(sequence, files.firsts[index]):
                return frame
        return None

    def last(self, files: Files, end_index: int) -> "memoryview | None":
        """The last sound frame in the files before this one."""
        for index in range(end_index - 1, -1, -1):
            self.reader.open(self.file_path(files.firsts[index], files.logs[index]), files.boot_id)
            if frame := self.reader.last():
                return frame
        return None

    def write_sector(self, log: str, backlog: Backlog, buffer: memoryview) -> None:
        """Add frames from `written_before` on, as far as the sector's end. They are safe after `flush` or `close`.

        A frame may be cut there: littlefs copies a sector that was flushed part full, which doubles its erases.
        """
        if self._writing is None:
            if not backlog.holds(self.written_before):
                return
            self._open(log)
        if self._written_bytes == self._sector_end:
            self._sector_end += SECTOR_BYTES - self._has_links * _link_bytes(self._sectors)
            self._sectors += 1
            self._use(_SECTOR_KB)
        sequence, begun, length, room = (
            self.written_before,
            self._begun_bytes,
            0,
            self._sector_end - self._written_bytes,
        )
        is_full = False
        while length < room and backlog.holds(sequence):
            rest = backlog.frame(sequence)[begun:]
            if is_full := self._written_bytes + length + len(rest) > self._file_bytes:
                break
            taken = min(len(rest), room - length)
            length = copy_into(buffer, length, rest[:taken])
            sequence, begun = (sequence + 1, 0) if taken == len(rest) else (sequence, begun + taken)
        self._writing.write(buffer[:length])
        self._written_bytes += length
        self.written_before, self._begun_bytes = sequence, begun
        if is_full or self.state != READY:
            self.close()

    def _open(self, log: str) -> None:
        if log not in self._own.logs:
            self._make_folder(self.path(log))
        self._writing = open(self.file_path(self.written_before, log), "wb")
        self._log, self._first = log, self.written_before
        self._written_bytes = self._sectors = self._sector_end = self._begun_bytes = 0
        self._own.add(self._first, log)

    def flush(self) -> None:
        if self._writing:
            self._writing.flush()
            self.safe_before = self.written_before
            if self.reader.path == self.file_path(self._first, self._log):
                self.reader.close()  # an open file keeps the length that it had

    def close(self) -> None:
        if self._writing:
            self.flush()
            self._writing.close()
            self._writing = None

    def is_open(self, files: Files, index: int) -> bool:
        return self.is_writing and files is self._own and files.firsts[index] == self._first

    def remove(self, files: Files, index: int) -> None:
        log = files.logs[index]
        path = self.file_path(files.firsts[index], log)
        if self.reader.path == path:
            self.reader.close()
        size_bytes = os.stat(path)[6]
        os.remove(path)
        del files.firsts[index], files.logs[index]
        if log not in files.logs:
            self.remove_if_empty(log)
        self._use(-sectors_kb(size_bytes))

    def remove_if_empty(self, log: str) -> None:
        if not any(_names(self.path(log))):
            os.rmdir(self.path(log))

    def _use(self, size_kb: int) -> None:
        self.free_kb = max(0, self.free_kb - size_kb)
        self.held_kb = max(0, self.held_kb + size_kb)
        self.state = READY if self.free_kb else FULL

    def _list(self, boot_id: bytes) -> Files:
        files, ending = Files(boot_id), log_name(0, boot_id)[4:]
        for log in [name for name in _names(self.path()) if name.endswith(ending)]:
            self.files_in(log, files)
        return files

    def _make_folder(self, path: str) -> None:
        try:
            os.stat(path)
        except OSError:
            os.mkdir(path)


def sectors_kb(size_bytes: int) -> int:
    return (size_bytes + SECTOR_BYTES - 1) // SECTOR_BYTES * _SECTOR_KB


def _link_bytes(index: int) -> int:
    """What littlefs keeps of a file's sector: a link for each power of two that divides its index."""
    return 4 + _link_bytes(index >> 1) * (1 - index % 2) if index else 0
