"""The bodies of frames. Each class writes itself into a buffer and reads itself back."""

import struct
import sys

from .envelope import MAX_FRAME_BYTES, NO_ID, FrameError
from .fields import copy_into, unpack_from
from .storage import Holding, LogPart, Orders, Storage

if sys.implementation.name == "micropython":
    from .packing_viper import pack, unpack
else:
    from .packing_numpy import pack, unpack

SAMPLE_RATES_HZ = (500, 1000, 2000, 4000)
GAINS = (1, 2, 4, 8, 16, 32, 64, 128)
MAX_CHANNELS = 4
SAMPLE_BYTES = 3
MAX_SAMPLE_BYTES = 1152
SAMPLE_NUMBER_LIMIT = 1 << 48

EDGE_BYTES = 4
MAX_EDGES = 32
EDGE_TICKS_PER_SAMPLE = 4096
EDGE_AHEAD = 0x10
EDGE_ASTERN = 0x20
_LEVELS_NEXT_AHEAD = (1, 3, 0, 2)

# Modes: what the converter is looking at. Only MODE_MEASURE is load.
MODE_MEASURE = 0
MODE_SHORTED = 1
MODE_TEST_POSITIVE = 2
MODE_TEST_NEGATIVE = 3
MODE_SHUNT = 4

SETTING_SIMULATED = 1
_SETTING_NODE_SHIFT = 4

DATA_CLOCK_ESTIMATED = 1
DATA_EDGES_LOST = 2
_DATA_PACKED = 0x80

CONVERTER_ID_HIGH_BYTE = 0x24

STATUS_YOURS = 1
STATUS_BUSY = 2
STATUS_FINISHED = 4
_STATUS_STORAGE = 8

POLL_GOODBYE = 1
_POLL_ORDERS = 2
MAX_WANTED_BYTES = 64


class Settings:
    """Fixed from one boot to the next."""

    _LAYOUT = ">HBHIB"
    BYTES = 10

    def __init__(
        self, sample_rate_hz: int, channel_count: int, gain_codes: int, divider_ppm: int, flags: int = 0
    ) -> None:
        self.sample_rate_hz = sample_rate_hz
        self.channel_count = channel_count
        self.gain_codes = gain_codes  # log2 of channel n's gain in bits 4n+2:4n
        self.divider_ppm = divider_ppm  # the share of the excitation that the converter reads
        self.flags = flags

    @property
    def node_number(self) -> int:
        """Which of the ship file's nodes this is."""
        return (self.flags >> _SETTING_NODE_SHIFT & 7) + 1

    def gain(self, channel: int) -> int:
        return 1 << (self.gain_codes >> 4 * channel & 7)

    def fields(self) -> "tuple[int, int, int, int, int]":
        return self.sample_rate_hz, self.channel_count, self.gain_codes, self.divider_ppm, self.flags

    def write(self, body: memoryview, offset: int) -> None:
        struct.pack_into(self._LAYOUT, body, offset, *self.fields())

    @staticmethod
    def read(body: memoryview, offset: int) -> "Settings":
        settings = Settings(*unpack_from(Settings._LAYOUT, body, offset))
        if (
            settings.sample_rate_hz not in SAMPLE_RATES_HZ
            or not 1 <= settings.channel_count <= MAX_CHANNELS
            or not 0 < settings.divider_ppm <= 1_000_000
        ):
            raise FrameError("impossible settings")
        return settings


def node_flags(node_number: int) -> int:
    """`Settings.flags` for a node's number, from 1 to 8."""
    return (node_number - 1 & 7) << _SETTING_NODE_SHIFT


def gain_codes(gain: int, channel_count: int) -> int:
    """`Settings.gain_codes` for channels that share one gain, a power of two."""
    code = GAINS.index(gain)
    return sum(code << 4 * channel for channel in range(channel_count))


class Health:
    _LAYOUT = ">HbII"
    BYTES = 11

    def __init__(self, battery_mv: int = 0, signal_dbm: int = 0, overruns: int = 0, converter_faults: int = 0) -> None:
        self.battery_mv = battery_mv
        self.signal_dbm = signal_dbm
        self.overruns = overruns
        self.converter_faults = converter_faults

    def fields(self) -> "tuple[int, int, int, int]":
        return self.battery_mv, self.signal_dbm, self.overruns, self.converter_faults

    def write(self, body: memoryview, offset: int) -> None:
        struct.pack_into(self._LAYOUT, body, offset, *self.fields())

    @staticmethod
    def read(body: memoryview, offset: int) -> "Health":
        return Health(*unpack_from(Health._LAYOUT, body, offset))


_OWN_FIELDS_AT = Settings.BYTES + Health.BYTES


class Data:
    """Consecutive samples, all taken in one mode, and the pickup's edges among them."""

    _LAYOUT = ">QHBBiB"
    FIXED_BYTES = _OWN_FIELDS_AT + 17

    def __init__(self, settings: Settings, health: Health, samples: memoryview, edges: memoryview) -> None:
        self.settings = settings
        self.health = health
        self.samples = samples
        self.edges = edges
        self.first_sample = 0
        self.sample_count = 0
        self.mode = MODE_MEASURE
        self.flags = 0
        self.excitation_code = 0
        self.edge_count = 0
        self.is_packed = True  # on the wire only: `samples` always has three bytes a code

    def add_edge(self, ticks: int, levels_before: int, levels_after: int) -> None:
        """Append an edge that came `ticks` after the first sample."""
        code = levels_before << 2 | levels_after
        if _LEVELS_NEXT_AHEAD[levels_before] == levels_after:
            code |= EDGE_AHEAD
        elif _LEVELS_NEXT_AHEAD[levels_after] == levels_before:
            code |= EDGE_ASTERN
        struct.pack_into(">I", self.edges, EDGE_BYTES * self.edge_count, ticks << 8 | code)
        self.edge_count += 1

    def write(self, body: memoryview) -> int:
        self.settings.write(body, 0)
        self.health.write(body, Settings.BYTES)
        struct.pack_into(
            self._LAYOUT,
            body,
            _OWN_FIELDS_AT,
            self.first_sample,
            self.sample_count,
            self.mode,
            self.flags | _DATA_PACKED * self.is_packed,
            self.excitation_code,
            self.edge_count,
        )
        channels = self.settings.channel_count
        if self.is_packed:
            end: int = self.FIXED_BYTES + pack(self.samples, self.sample_count, channels, body[self.FIXED_BYTES :])
        else:
            end = copy_into(body, self.FIXED_BYTES, self.samples[: SAMPLE_BYTES * channels * self.sample_count])
        return copy_into(body, end, self.edges[: EDGE_BYTES * self.edge_count])

    @staticmethod
    def read_head(body: memoryview) -> "Data":
        """All but the samples and the edges."""
        data = Data(Settings.read(body, 0), Health.read(body, Settings.BYTES), body[:0], body[:0])
        (
            data.first_sample,
            data.sample_count,
            data.mode,
            flags,
            data.excitation_code,
            data.edge_count,
        ) = unpack_from(Data._LAYOUT, body, _OWN_FIELDS_AT)
        data.flags, data.is_packed = flags & ~_DATA_PACKED, bool(flags & _DATA_PACKED)
        sample_bytes = SAMPLE_BYTES * data.settings.channel_count * data.sample_count
        if not 0 < sample_bytes <= MAX_FRAME_BYTES or data.first_sample >= SAMPLE_NUMBER_LIMIT:
            raise FrameError("impossible counts")
        return data

    @staticmethod
    def read(body: memoryview) -> "Data":
        data, rest = Data.read_head(body), body[Data.FIXED_BYTES :]
        channels = data.settings.channel_count
        if data.is_packed:
            data.samples, edges_at = unpack(rest, data.sample_count, channels)
        else:
            edges_at = SAMPLE_BYTES * channels * data.sample_count
            data.samples = rest[:edges_at]
        end = edges_at + EDGE_BYTES * data.edge_count
        if end > len(rest):
            raise FrameError("impossible counts")
        data.edges = rest[edges_at:end]
        return data


class Status:
    """The node's answer to a poll."""

    _LAYOUT = ">8sIIBIIIQQQHB"
    BYTES = _OWN_FIELDS_AT + 56

    def __init__(self, settings: Settings, health: Health) -> None:
        self.settings = settings
        self.health = health
        self.session_id = NO_ID
        self.poll_sequence = 0
        self.challenge = 0
        self.flags = 0
        self.oldest_sequence = 0
        self.start_sequence = 0
        self.next_sequence = 0
        self.start_sample = 0
        self.framed_samples = 0
        self.clock_sample = 0
        self.converter_id = 0
        self.pickup_levels = 0
        self.storage: "Storage | None" = None  # a node of version 1 has none
        self.holding = Holding()
        self.log_part = LogPart()

    def write(self, body: memoryview) -> int:
        self.settings.write(body, 0)
        self.health.write(body, Settings.BYTES)
        struct.pack_into(
            self._LAYOUT,
            body,
            _OWN_FIELDS_AT,
            self.session_id,
            self.poll_sequence,
            self.challenge,
            self.flags | (_STATUS_STORAGE if self.storage else 0),
            self.oldest_sequence,
            self.start_sequence,
            self.next_sequence,
            self.start_sample,
            self.framed_samples,
            self.clock_sample,
            self.converter_id,
            self.pickup_levels,
        )
        if self.storage is None:
            return self.BYTES
        return self.log_part.write(body, self.holding.write(body, self.storage.write(body, self.BYTES)))

    @staticmethod
    def read(body: memoryview) -> "Status":
        status = Status(Settings.read(body, 0), Health.read(body, Settings.BYTES))
        (
            status.session_id,
            status.poll_sequence,
            status.challenge,
            status.flags,
            status.oldest_sequence,
            status.start_sequence,
            status.next_sequence,
            status.start_sample,
            status.framed_samples,
            status.clock_sample,
            status.converter_id,
            status.pickup_levels,
        ) = unpack_from(Status._LAYOUT, body, _OWN_FIELDS_AT)
        if status.flags & _STATUS_STORAGE:
            status.flags ^= _STATUS_STORAGE
            status.storage = Storage()
            status.log_part.read(body, status.holding.read(body, status.storage.read(body, Status.BYTES)))
        ends = status.holding.end_sample, status.log_part.end_sample
        if max(status.start_sample, status.framed_samples, status.clock_sample, *ends) >= SAMPLE_NUMBER_LIMIT:
            raise FrameError("impossible counts")
        return status


class Poll:
    """All that a recorder ever says: who it is, what it has safe, what it lacks, which mode it wants."""

    _LAYOUT = ">8sIBBII"
    _WANTED_AT = 22

    def __init__(self) -> None:
        self.boot_id = NO_ID
        self.challenge = 0
        self.flags = 0
        self.mode = MODE_MEASURE
        self.acknowledged_before = 0
        self.wanted_from = 0
        self.wanted = b""  # bit n, least significant first, asks for frame `wanted_from + n`
        self.orders: "Orders | None" = None  # a node of version 1 ignores them

    def write(self, body: memoryview) -> int:
        struct.pack_into(
            self._LAYOUT,
            body,
            0,
            self.boot_id,
            self.challenge,
            self.flags | (_POLL_ORDERS if self.orders else 0),
            self.mode,
            self.acknowledged_before,
            self.wanted_from,
        )
        end = _write_wanted(body, self._WANTED_AT, self.wanted)
        return _write_wanted(body, self.orders.write(body, end), self.orders.wanted) if self.orders else end

    @staticmethod
    def read(body: memoryview) -> "Poll":
        poll = Poll()
        (
            poll.boot_id,
            poll.challenge,
            poll.flags,
            poll.mode,
            poll.acknowledged_before,
            poll.wanted_from,
        ) = unpack_from(Poll._LAYOUT, body, 0)
        if poll.mode > MODE_SHUNT:
            raise FrameError("impossible poll")
        poll.wanted = _read_wanted(body, Poll._WANTED_AT)
        if poll.flags & _POLL_ORDERS:
            poll.flags ^= _POLL_ORDERS
            poll.orders = Orders()
            poll.orders.wanted = _read_wanted(body, poll.orders.read(body, Poll._WANTED_AT + 1 + len(poll.wanted)))
        return poll


def _write_wanted(body: memoryview, offset: int, wanted: bytes) -> int:
    body[offset] = len(wanted)
    return copy_into(body, offset + 1, wanted)


def _read_wanted(body: memoryview, offset: int) -> bytes:
    if offset >= len(body) or body[offset] > min(MAX_WANTED_BYTES, len(body) - offset - 1):
        raise FrameError("impossible poll")
    return bytes(body[offset + 1 : offset + 1 + body[offset]])
