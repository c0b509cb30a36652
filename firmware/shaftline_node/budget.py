"""How the board's memory is shared out, and the settings that a node has unless told otherwise."""

from shaftline_wire import messages

from .backlog import MAX_FRAMES

DEFAULT_SAMPLE_RATE_HZ = 2000
DEFAULT_GAIN = 64
DEFAULT_UDP_PORT = 4747
SETTINGS_FILE = "shaftline.json"
SETTINGS_VERSION = 2
FAULT_FILE = "fault.txt"
SPILL_FOLDER = "spill"
CARD_FOLDER = "shaftline"
MAX_BRIDGES = 3  # the converter's fourth channel reads the excitation

# 2.00 kΩ over 1.00 kΩ, the lower one loaded by the converter's 300 kΩ.
DIVIDER_PPM = 332_594
SHUNT_OHM = 87_150

RECORD_BYTES = 24  # one conversion and the pickup's levels, as DMA stores them
_BUFFER_BYTES = 280_000
FRAMES_PER_SECOND = 10

SECTOR_BYTES = 4096
# Few files, because littlefs takes a time that grows with the square of their number. Its links take 480 bytes.
SPILL_FILE_BYTES = 64 * SECTOR_BYTES - 480
SPILL_KB = 2240  # of the file system's 2560 kB, what the firmware and littlefs leave at the least
CARD_FILE_BYTES = 16 << 20
CATCH_UP_S = 5  # until the first file is delivered, and makes room
PLANNED_BITS = 16  # of a packed sample; noise alone takes 12


def ring_records(sample_rate_hz: int) -> int:
    """1.7 s of conversions: 1.5 s without the processor, the frame that was not yet full, and time to copy."""
    return sample_rate_hz * 17 // 10


def backlog_bytes(sample_rate_hz: int) -> int:
    return _BUFFER_BYTES - RECORD_BYTES * ring_records(sample_rate_hz)


def samples_per_frame(sample_rate_hz: int, bridges: int) -> int:
    return min(sample_rate_hz // FRAMES_PER_SECOND, messages.MAX_SAMPLE_BYTES // (messages.SAMPLE_BYTES * bridges))


def frame_bytes(sample_rate_hz: int, bridges: int, bits: int = PLANNED_BITS) -> int:
    """With one edge of the pickup."""
    from shaftline_wire.seal import sealed_bytes  # reading a ship file need not load the cipher

    channel_bytes = 7 + (bits * (samples_per_frame(sample_rate_hz, bridges) - 1) + 7) // 8
    return sealed_bytes(messages.Data.FIXED_BYTES + bridges * channel_bytes + messages.EDGE_BYTES)


def stored_frames(stored_kb: int, each_bytes: int) -> int:
    """How many fit in files. On average half a frame's room is unused at the end of each."""
    return stored_kb * (SPILL_FILE_BYTES - each_bytes // 2) // (256 * each_bytes)


def ride_out_s(sample_rate_hz: int, bridges: int, stored_kb: int = SPILL_KB, bits: int = PLANNED_BITS) -> int:
    """The longest blackout that loses nothing, with time to catch up."""
    each_bytes = frame_bytes(sample_rate_hz, bridges, bits)
    frames = min(MAX_FRAMES, backlog_bytes(sample_rate_hz) // each_bytes - 1) + stored_frames(stored_kb, each_bytes)
    return frames * samples_per_frame(sample_rate_hz, bridges) // sample_rate_hz - (CATCH_UP_S if stored_kb else 1)
