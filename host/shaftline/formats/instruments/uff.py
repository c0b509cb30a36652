"""Universal File Format, data set 58, as text or binary.

The pyuff package reads it too, and our tests compare with it. It is not used here because it needs eight times the
file's size in memory, and refuses the field widths and exponents that some programs write.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...base.arrays import Floats
from ...base.files import open_input
from ..dates import written_s
from ..encoding import code_page
from ..libraries import read_as
from ..table import Column, EvenClock, check_width
from ..units import find_unit
from .channels import Channel, ChannelTable, named_apart
from .spool import Spool, Spooled

_KIND = "a UFF file"
_GENERAL, _TIME_RESPONSE = 0, 1
_SINGLE, _DOUBLE = 2, 4  # the other types are complex
_BIG_ENDIAN, _IEEE = 2, 2
_HEADER_LINES = 11
_LONGEST_LINE = 1 << 16
_BLOCK_BYTES = 1 << 20
_DELIMITER = re.compile(rb"(?m)^ {4}-1[ \r\x1a\0]*$")
_JOINED_SIGN = re.compile(rb"(?<=\d)(?=[-+]\d*\.)")
_AS_E = bytes.maketrans(b"Dd", b"EE")


class _CutOffError(Exception):
    pass


@dataclass(frozen=True)
class _Header:
    name: str
    entity: str
    unit: str
    x_unit: str
    date: str
    is_signal: bool
    is_double: bool
    is_even: bool
    length: int
    x_start: float
    x_step: float

    @staticmethod
    def of(lines: list[bytes], encoding: str | None) -> "_Header":
        encoding = encoding or code_page(b"".join(lines))[0]
        name, _, date, _, _, function, form, x_axis, y_axis, *_ = (line.decode(encoding, "replace") for line in lines)
        fields = _JOINED_SIGN.sub(b" ", form.encode().translate(_AS_E)).split()
        function_type, value_type = int(function[:5]), int(fields[0])
        return _Header(
            name=_label(name) or _label(function[31:41]) or _label(y_axis[26:46]),
            entity=_label(function[31:41]),
            unit=_label(y_axis[47:]),
            x_unit=_label(x_axis[47:]) or "s" * (function_type == _TIME_RESPONSE),
            date=date,
            is_signal=function_type in (_GENERAL, _TIME_RESPONSE) and value_type in (_SINGLE, _DOUBLE),
            is_double=value_type == _DOUBLE,
            is_even=int(fields[2]) != 0,
            length=max(0, int(fields[1])),
            x_start=float(fields[3]),
            x_step=float(fields[4]),
        )


def _label(text: str) -> str:
    return "" if text.strip().upper() == "NONE" else text.strip()


def _text_blocks(file: BinaryIO) -> Iterator[bytes]:
    """Whole lines up to the data set's end, after which the file is left."""
    size_bytes = 1 << 12  # most data sets are short
    while block := file.read(size_bytes) + file.readline(_LONGEST_LINE):
        if b"    -1" in block and (end := _DELIMITER.search(block)):
            file.seek(end.end() - len(block), 1)
            yield block[: end.start()]
            return
        yield block if block.endswith(b"\n") else block[: block.rfind(b"\n") + 1]
        size_bytes = min(4 * size_bytes, _BLOCK_BYTES)
    raise _CutOffError


def _numbers(block: bytes, header: _Header) -> Floats:
    """Fields of any width, so long as a space or a sign parts them; otherwise of the standard's widths."""
    block = block.translate(_AS_E)
    for cut in (bytes.split, lambda text: _JOINED_SIGN.sub(b" ", text).split()):
        try:
            return np.array(cut(block), np.float64)
        except ValueError:
            continue
    widths, fields = [*[13] * (not header.is_even), 20 if header.is_double else 13], []
    for line in block.splitlines():
        start, line = 0, line.rstrip()
        for width in cycle(widths):
            if start >= len(line):
                break
            fields.append(line[start : (start := start + width)])
    return np.array(fields, np.float64)


def _text_part(values: Spooled, stride: int, place: int, _file: BinaryIO, start: int, end: int) -> Floats:
    return values[stride * start : stride * end][place::stride]


def _binary_part(offset: int, record: np.dtype[Any], field: str, file: BinaryIO, start: int, end: int) -> Any:
    file.seek(offset + start * record.itemsize)
    return np.frombuffer(file.read((end - start) * record.itemsize), record)[field]


def _binary_record(file: BinaryIO, header: _Header, order: str) -> np.dtype[Any]:
    """Leaves the file after the data set. Uneven times are single by the standard, and double from some writers."""
    start, y_type = file.tell(), f"{order}f{8 if header.is_double else 4}"
    for x_type in [None] if header.is_even else [f"{order}f4", y_type]:
        record = np.dtype([*[("x", x_type)] * (x_type is not None), ("y", y_type)])
        file.seek(start + header.length * record.itemsize)
        if end := re.match(rb"[\r\n]* {0,4}-1\b", after := file.read(12)):
            file.seek(end.end() - len(after), 1)
            return record
    if len(after) < 6:
        raise _CutOffError
    raise ValueError(f"{header.name!r} has another length than its header says")


class _Reader:
    def __init__(self, path: Path, file: BinaryIO, encoding: str | None) -> None:
        self._path = path
        self._file = file
        self._encoding = encoding
        self._spool = Spool()
        self.channels: list[Channel] = []
        self.prefixes: list[str] = []
        self.warnings: list[str] = []
        self.dates: list[str] = []
        self.others = 0

    def read_set(self, place: int) -> bool:
        """False at the end of the file."""
        while not (line := self._file.readline(_LONGEST_LINE)).strip(b" \r\n\x1a\0"):
            if not line:
                return False
        if line.strip() != b"-1":
            raise ValueError(f"data set {place} does not start with -1")
        kind = self._file.readline(_LONGEST_LINE)
        is_binary = kind[6:7].lower() == b"b"
        if kind[:6].strip() != b"58":
            self._skip(kind, is_binary)
            return True
        lines = [self._file.readline(_LONGEST_LINE) for _ in range(_HEADER_LINES)]
        if not lines[-1].endswith(b"\n"):
            raise _CutOffError
        header = _Header.of(lines, self._encoding)
        if not header.is_signal:
            self.others += 1
            self._skip(kind, is_binary, lines_read=_HEADER_LINES)
        elif is_binary:
            order, number_format = map(int, kind[7:].split()[:2])
            if number_format != _IEEE:
                raise ValueError("its numbers are in DEC's or IBM's format; export it as text")
            offset = self._file.tell()
            part = partial(_binary_part, offset, _binary_record(self._file, header, "<>"[order == _BIG_ENDIAN]))
            self._add(header, place, header.length, partial(part, "x"), partial(part, "y"))
        else:
            values = self._spool.add(_numbers(block, header) for block in _text_blocks(self._file))
            stride = 1 if header.is_even else 2
            part = partial(_text_part, values, stride)
            if len(values) - stride * header.length > 5:  # a last line may be filled with zeros
                raise ValueError(f"{header.name!r} has more samples than the {header.length:,} that its header says")
            length = min(header.length, len(values) // stride)
            self._add(header, place, length, partial(part, 0), partial(part, stride - 1))
        return True

    def _skip(self, kind: bytes, is_binary: bool, lines_read: int = 0) -> None:
        if is_binary:
            lines, size_bytes = map(int, kind[7:].split()[2:4])
            for _ in range(min(lines, 1000) - lines_read):
                self._file.readline(_LONGEST_LINE)
            self._file.seek(max(0, size_bytes), 1)
        for _ in _text_blocks(self._file):
            pass

    def _add(self, header: _Header, place: int, length: int, x_part: Any, y_part: Any) -> None:
        """The signal, after a column of its times if they are uneven."""
        column = replace(Column.headed(header.name or f"set {place}", header.unit), group=str(place))
        x_unit = find_unit(header.x_unit)
        if x_unit and x_unit.quantity == "time" and header.is_even:
            column = replace(
                column, clock=EvenClock.of_step(header.x_step * x_unit.factor, header.x_start * x_unit.factor)
            )
        elif x_unit and x_unit.quantity == "time":
            times = replace(Column.headed(f"time of {column.name}", x_unit.symbol), group=column.group)
            column = replace(column, clock=len(self.channels))
            self.channels.append(Channel(times, length, x_part))
        self.channels.append(Channel(column, length, y_part))
        self.prefixes += [header.entity or str(place)] * (len(self.channels) - len(self.prefixes))
        self.dates.append(header.date)
        check_width(self._path, len(self.channels))
        if length < header.length:
            self.warnings.append(f"{column.name!r} has {length:,} of its {header.length:,} samples.")


def open_uff(path: Path, encoding: str | None) -> ChannelTable:
    with read_as(path, _KIND), open_input(path) as file:
        reader, place = _Reader(path, file, encoding), 1
        try:
            while reader.read_set(place):
                place += 1
        except _CutOffError:
            if not reader.channels:
                raise ValueError("it is cut off") from None
            reader.warnings.append("The file is cut off, and its last data set was left out.")
    if reader.others:
        reader.warnings.append(f"{reader.others:,} data sets are spectra or other functions, and were left out.")
    date = reader.dates[0].strip() if reader.dates else ""
    return ChannelTable(
        path,
        _KIND,
        named_apart(reader.channels, reader.prefixes),
        opener=partial(open_input, path),
        warnings=reader.warnings,
        zero_utc_s=written_s(date) if re.search(r"\d:\d", date) else None,
    )
