"""HBK catman's binary files.

The apread package reads them too, and our tests compare with it. It is not used here because it asks questions
on the terminal, drops a channel that is alone at its rate, and needs OpenCV and Matplotlib.
"""

import struct
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.files import open_input
from ..dates import serial_day_s
from ..encoding import decode_label
from ..libraries import read_as
from ..table import Column, EvenClock, check_width, is_time_channel
from .channels import Channel, ChannelTable

_KIND = "a catman file"
_OVERFLOW_MARK = -1e6
_RESERVED_TEXTS = 32
_PRECISION_AT = 140  # in a channel's extended header
_SAMPLE_TYPES = {0: "<f8", 1: "<f4", 2: "<u2"}
_FULL_SCALE_COUNTS = 32_767


def is_catman(head: bytes) -> bool:
    """It starts with its version, and with where its samples start."""
    return len(head) > 80 and 5010 <= struct.unpack_from("<h", head)[0] <= 5020 and head[5] == 0


@dataclass(frozen=True)
class _Header:
    column: Column
    length: int
    step_s: float
    start_utc_s: float | None
    sample_type: np.dtype[Any]

    @property
    def scale_bytes(self) -> int:
        """Two-byte samples follow their least and their greatest value."""
        return 16 if self.sample_type.itemsize == 2 else 0


class _Cursor:
    def __init__(self, file: BinaryIO, encoding: str | None) -> None:
        self._file = file
        self._encoding = encoding

    def take(self, layout: str) -> Any:
        return struct.unpack(f"<{layout}", self._file.read(struct.calcsize(f"<{layout}")))

    def sized(self, size_layout: str = "H") -> bytes:
        size = self.take(size_layout)[0]
        if size > 1 << 24:
            raise ValueError("its header is damaged")
        return self._file.read(size)

    def text(self) -> str:
        return decode_label(self.sized(), self._encoding)

    def channel(self) -> _Header:
        _, length = self.take("hI")
        name, unit = self.text(), self.text()
        self.sized()  # comment
        kind, _, _ = self.take("hhd")
        extended = self.sized("I")
        self.take(f"{self.take('2xB')[0]}dh")  # linearisation and thermocouple
        self.sized()  # formula
        self.sized("I")  # sensor
        if kind != 0 and length:
            raise ValueError(f"channel {name!r} holds text or objects")
        start_day, step_ms = struct.unpack_from("<2d", extended)
        precision = extended[_PRECISION_AT] if len(extended) > _PRECISION_AT else 0
        return _Header(
            column=Column.headed(name, unit),
            length=length,
            step_s=step_ms / 1e3,
            start_utc_s=serial_day_s(start_day),
            sample_type=np.dtype(_SAMPLE_TYPES[precision]),
        )


def _part(header: _Header, offset: int, file: BinaryIO, start: int, end: int) -> Floats:
    size = header.sample_type.itemsize
    file.seek(offset + header.scale_bytes + start * size)
    values = np.frombuffer(file.read((end - start) * size), header.sample_type).astype(np.float64)
    if not header.scale_bytes:
        return values
    file.seek(offset)
    least, most = struct.unpack("<2d", file.read(16))
    return np.asarray(values * ((most - least) / _FULL_SCALE_COUNTS) + least, np.float64)


def _clock(header: _Header, times: dict[int, _Header]) -> EvenClock | int | None:
    """A time channel shows pauses, but is too coarse to use unless it is in double precision."""
    stated = EvenClock.of_step(header.step_s)
    for index, other in times.items():
        is_alike = other.length == header.length and (not stated or abs(other.step_s / header.step_s - 1) < 1e-3)
        if is_alike and (other.sample_type.itemsize == 8 or not stated):
            return index
    return stated


def open_catman(path: Path, encoding: str | None) -> ChannelTable:
    with read_as(path, _KIND), open_input(path) as file:
        cursor = _Cursor(file, encoding)
        _, offset = cursor.take("hI")
        for _ in range(1 + _RESERVED_TEXTS):
            cursor.sized()
        count, _ = cursor.take("Hi")
        check_width(path, count)
        cursor.take(f"{count + 1}i")
        headers = [header for header in (cursor.channel() for _ in range(count)) if header.length]
    times = {index: header for index, header in enumerate(headers) if is_time_channel(header.column)}
    channels = []
    for header in headers:
        column = replace(header.column, clock=_clock(header, times), group=str(header.length))
        channels.append(Channel(column, header.length, partial(_part, header, offset)))
        offset += header.scale_bytes + header.length * header.sample_type.itemsize
    if offset > path.stat().st_size:
        raise InputError(f"{path}: this catman file is cut off; it should have {offset:,} bytes. Copy it again.")
    return ChannelTable(
        path,
        _KIND,
        channels,
        opener=partial(open_input, path),
        overflow_marks=[_OVERFLOW_MARK],
        zero_utc_s=min((header.start_utc_s for header in headers if header.start_utc_s), default=None),
    )
