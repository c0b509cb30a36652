"""What a poll may ask of a node's storage, and what a status says of it."""

from .fields import Fields

ORDER_VISIT = 1  # this session records nothing of the present, so its acknowledgements count for nothing
ORDER_START_LOG = 2
ORDER_STOP_LOG = 4
ORDER_END_RECORDING = 8  # as the goodbye of a recorder that has vanished

STORAGE_RECORDING = 1
STORAGE_LOGGING = 2
STORAGE_FLASH_FAILED = 4

# The state of the card, and within the node also of the flash.
ABSENT, READY, FULL, SLOW, FAILED, UNFORMATTED = 0, 1, 2, 3, 4, 5

IN_MEMORY, IN_FLASH, ON_CARD = 0, 1, 2
LOG_EMPTY = 1
LOG_OTHER_KEY = 2

FILE_SUFFIX = ".SLG"


class Orders(Fields):
    LAYOUT = ">BIIIH8sIII"
    NAMES = (
        "flags", "stored_from", "later_from", "later_before", "log_index", "boot_id", "safe_from", "safe_before",
        "wanted_from",
    )  # fmt: skip
    flags: int
    stored_from: int  # the poll's acknowledgement reaches back to this frame
    later_from: int  # these frames, beyond a backlog, are on disk too
    later_before: int
    log_index: int  # describe this one, from 1
    # The rest fetches frames of any boot, as the poll's own fields do for the present recording.
    boot_id: bytes
    safe_from: int
    safe_before: int
    wanted_from: int
    wanted = b""


class Storage(Fields):
    LAYOUT = ">BBIII"
    NAMES = ("flags", "card", "ride_out_s", "flash_s", "card_free_kb")
    flags: int
    card: int
    ride_out_s: int
    flash_s: int  # about how much the flash holds, none of it acknowledged
    card_free_kb: int


class Holding(Fields):
    """What there is of the boot that the orders fetch from."""

    LAYOUT = ">8sIIIQ"
    NAMES = ("boot_id", "wanted_from", "oldest_sequence", "end_sequence", "end_sample")
    boot_id: bytes
    wanted_from: int
    oldest_sequence: int  # the first held from `wanted_from` on; `end_sequence` if there is none
    end_sequence: int
    end_sample: int


class LogPart(Fields):
    """What one place holds of one log."""

    LAYOUT = ">HHBBI8s8sIIQQHBB"
    NAMES = (
        "index", "count", "place", "flags", "number", "node_id", "boot_id", "first_sequence", "end_sequence",
        "first_sample", "end_sample", "sample_rate_hz", "channel_count", "setting_flags",
    )  # fmt: skip
    index: int
    count: int
    place: int
    flags: int
    number: int
    node_id: bytes
    boot_id: bytes
    first_sequence: int
    end_sequence: int
    first_sample: int
    end_sample: int
    sample_rate_hz: int
    channel_count: int
    setting_flags: int
