"""The bodies of frames. Each class writes itself into a buffer and reads itself back."""

import struct

from .envelope import NO_ID, FrameError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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

DATA_CLOCK_ESTIMATED = 1
DATA_EDGES_LOST = 2

CONVERTER_ID_HIGH_BYTE = 0x24

STATUS_YOURS = 1
STATUS_BUSY = 2
STATUS_FINISHED = 4

POLL_GOODBYE = 1
MAX_WANTED_BYTES = 64


def _unpack(layout: str, body: memoryview, offset: int) -> "tuple[Any, ...]":
    if len(body) < offset + struct.calcsize(layout):
        raise FrameError("body too short")
    return struct.unpack_from(layout, body, offset)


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

    def gain(self, channel: int) -> int:
        return 1 << (self.gain_codes >> 4 * channel & 7)

    def fields(self) -> "tuple[int, int, int, int, int]":
        return self.sample_rate_hz, self.channel_count, self.gain_codes, self.divider_ppm, self.flags

    def write(self, body: memoryview, offset: int) -> None:
        struct.pack_into(self._LAYOUT, body, offset, *self.fields())

    @staticmethod
    def read(body: memoryview, offset: int) -> "Settings":
        settings = Settings(*_unpack(Settings._LAYOUT, body, offset))
        if (
            settings.sample_rate_hz not in SAMPLE_RATES_HZ
            or not 1 <= settings.channel_count <= MAX_CHANNELS
            or not 0 < settings.divider_ppm <= 1_000_000
        ):
            raise FrameError("impossible settings")
        return settings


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
        return Health(*_unpack(Health._LAYOUT, body, offset))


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
            self.flags,
            self.excitation_code,
            self.edge_count,
        )
        edges_at, end = self._extent()
        body[self.FIXED_BYTES : edges_at] = self.samples[: edges_at - self.FIXED_BYTES]
        body[edges_at:end] = self.edges[: end - edges_at]
        return end

    @staticmethod
    def read(body: memoryview) -> "Data":
        data = Data(Settings.read(body, 0), Health.read(body, Settings.BYTES), body, body)
        (
            data.first_sample,
            data.sample_count,
            data.mode,
            data.flags,
            data.excitation_code,
            data.edge_count,
        ) = _unpack(Data._LAYOUT, body, _OWN_FIELDS_AT)
        edges_at, end = data._extent()
        if not data.sample_count or end > len(body) or data.first_sample >= SAMPLE_NUMBER_LIMIT:
            raise FrameError("impossible counts")
        data.samples = body[Data.FIXED_BYTES : edges_at]
        data.edges = body[edges_at:end]
        return data

    def _extent(self) -> "tuple[int, int]":
        edges_at = self.FIXED_BYTES + SAMPLE_BYTES * self.settings.channel_count * self.sample_count
        return edges_at, edges_at + EDGE_BYTES * self.edge_count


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
            self.flags,
            self.oldest_sequence,
            self.start_sequence,
            self.next_sequence,
            self.start_sample,
            self.framed_samples,
            self.clock_sample,
            self.converter_id,
            self.pickup_levels,
        )
        return self.BYTES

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
        ) = _unpack(Status._LAYOUT, body, _OWN_FIELDS_AT)
        if max(status.start_sample, status.framed_samples, status.clock_sample) >= SAMPLE_NUMBER_LIMIT:
            raise FrameError("impossible counts")
        return status


class Poll:
    """All that a recorder ever says: who it is, what it has safe, what it lacks, which mode it wants."""

    _LAYOUT = ">8sIBBIIB"
    FIXED_BYTES = 23

    def __init__(self) -> None:
        self.boot_id = NO_ID
        self.challenge = 0
        self.flags = 0
        self.mode = MODE_MEASURE
        self.acknowledged_before = 0
        self.wanted_from = 0
        self.wanted = b""  # bit n, least significant first, asks for frame `wanted_from + n`

    def write(self, body: memoryview) -> int:
        struct.pack_into(
            self._LAYOUT,
            body,
            0,
            self.boot_id,
            self.challenge,
            self.flags,
            self.mode,
            self.acknowledged_before,
            self.wanted_from,
            len(self.wanted),
        )
        end = self.FIXED_BYTES + len(self.wanted)
        body[self.FIXED_BYTES : end] = self.wanted
        return end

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
            wanted_bytes,
        ) = _unpack(Poll._LAYOUT, body, 0)
        if wanted_bytes > min(MAX_WANTED_BYTES, len(body) - Poll.FIXED_BYTES) or poll.mode > MODE_SHUNT:
            raise FrameError("impossible poll")
        poll.wanted = bytes(body[Poll.FIXED_BYTES : Poll.FIXED_BYTES + wanted_bytes])
        return poll
