"""The outside of a frame: header, CRC-32, and finding frames in a byte stream."""

import binascii
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    Bytes = bytes | bytearray | memoryview

SYNC = b"\xa5\x5c"
VERSION = 2

DATA = 1
STATUS = 2
REFUSED = 3
POLL = 0x81

_HEADER = ">2sBBH8s8sI"
HEADER_BYTES = 26
CRC_BYTES = 4
MIN_FRAME_BYTES = HEADER_BYTES + CRC_BYTES
MAX_FRAME_BYTES = 1400
NO_ID = bytes(8)


class FrameError(Exception):
    """Bytes that must not be believed."""


class VersionError(FrameError):
    """An intact frame of a protocol version that this code does not speak."""


class Header:
    def __init__(self, kind: int, node_id: bytes, boot_id: bytes, sequence: int) -> None:
        self.version = VERSION if kind in (DATA, STATUS) else 1  # a node of any version must understand a poll
        self.kind = kind
        self.node_id = node_id
        self.boot_id = boot_id
        self.sequence = sequence


def write_header(frame: memoryview, header: Header) -> None:
    """Fill the header of `frame`, which already has its final length."""
    struct.pack_into(
        _HEADER,
        frame,
        0,
        SYNC,
        header.version,
        header.kind,
        len(frame),
        header.node_id,
        header.boot_id,
        header.sequence,
    )


def write_crc(frame: memoryview) -> None:
    end = len(frame) - CRC_BYTES
    struct.pack_into(">I", frame, end, binascii.crc32(frame[:end]))


def _crc_holds(frame: memoryview) -> bool:
    end = len(frame) - CRC_BYTES
    stated: int = struct.unpack_from(">I", frame, end)[0]
    return binascii.crc32(frame[:end]) == stated


def read_header(frame: "Bytes") -> Header:
    """Check the length, CRC and version of one whole frame."""
    if not MIN_FRAME_BYTES <= len(frame) <= MAX_FRAME_BYTES:
        raise FrameError("impossible length")
    sync, version, kind, length, node_id, boot_id, sequence = struct.unpack_from(_HEADER, frame, 0)
    if sync != SYNC or length != len(frame) or not _crc_holds(memoryview(frame)):
        raise FrameError("damaged")
    if not 1 <= version <= VERSION:
        raise VersionError(version)
    header = Header(kind, node_id, boot_id, sequence)
    header.version = version
    return header


def refusal() -> bytes:
    """The answer to a poll sealed with another key. It tells nothing about the node."""
    frame = memoryview(bytearray(MIN_FRAME_BYTES))
    write_header(frame, Header(REFUSED, NO_ID, NO_ID, 0))
    write_crc(frame)
    return bytes(frame)


class StreamSplitter:
    """Cuts the node's serial output into frames, finding its place again after damage."""

    def __init__(self) -> None:
        self._pending = b""
        self._in_step = False

    def feed(self, chunk: bytes) -> "list[bytes]":
        """Return the frames completed by `chunk`; each damaged stretch appears as one empty frame."""
        stream = self._pending + chunk
        frames = []
        start = 0
        while len(stream) - start >= MIN_FRAME_BYTES:
            length = stream[start + 4] << 8 | stream[start + 5]
            if stream[start : start + 2] == SYNC and MIN_FRAME_BYTES <= length <= MAX_FRAME_BYTES:
                if start + length > len(stream):
                    break
                frame = stream[start : start + length]
                if _crc_holds(memoryview(frame)):
                    frames.append(frame)
                    self._in_step = True
                    start += length
                    continue
            if self._in_step:
                frames.append(b"")
                self._in_step = False
            start = stream.find(SYNC, start + 1)
            if start < 0:
                start = len(stream) - 1  # it may be the first half of a sync word
        self._pending = stream[start:]
        return frames


def to_line(frame: "Bytes") -> bytes:
    """A frame for the node's serial input: text, so that no byte of it is taken for Ctrl-C."""
    return b"\n" + binascii.hexlify(frame) + b"\n"


class LineSplitter:
    """The reverse of `to_line`. Lines that are not hexadecimal are dropped."""

    def __init__(self) -> None:
        self._pending = b""

    def feed(self, chunk: bytes) -> "list[bytes]":
        lines = (self._pending + chunk).split(b"\n")
        self._pending = lines.pop()[: 2 * MAX_FRAME_BYTES + 1]
        frames = []
        for line in lines:
            if len(line) >= 2 * MIN_FRAME_BYTES:
                try:
                    frames.append(binascii.unhexlify(line.strip()))
                except ValueError:
                    continue
        return frames
