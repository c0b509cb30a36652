"""The recorder's side of a session with one node: seals polls, and lets through only what is genuine."""

import secrets
from dataclasses import dataclass

from shaftline_wire import envelope, messages
from shaftline_wire.envelope import FrameError, Header, VersionError
from shaftline_wire.messages import Data, Poll, Status
from shaftline_wire.seal import ForgeryError, Seal

from ...base.errors import NodeError

POLL_INTERVAL_S = 0.1
CONNECT_TIMEOUT_S = 8.0
GOODBYES = 8  # none is answered, and any may be lost
_REMEMBERED_POLLS = 100


@dataclass(frozen=True)
class Answer:
    """A fresh status from a node that serves us."""

    header: Header
    status: Status
    host_time_s: float  # half way between the poll and its answer
    round_trip_s: float


def require_bridges(name: str, status: Status, bridges: int) -> None:
    if (count := status.settings.channel_count) < bridges:
        raise NodeError(f"{name} samples {count} of the ship file's {bridges} bridges. Flash it with this ship file.")


@dataclass(frozen=True)
class Delivery:
    header: Header
    data: Data


class Conversation:
    def __init__(self, key: bytes) -> None:
        self._seal = Seal(key)
        self._buffer = memoryview(bytearray(envelope.MAX_FRAME_BYTES))
        self._header = Header(envelope.POLL, envelope.NO_ID, secrets.token_bytes(8), 0)
        self._sent_s: dict[int, float] = {}
        self._answered_sequence = 0
        self._challenge = 0
        self.boot_id = envelope.NO_ID
        self.next_poll_s = -float("inf")
        self.damaged_frames = 0
        self.foreign_frames = 0
        self.obstacle = "does not answer. Check its power, its address, and the Wi-Fi or the cable"

    @property
    def polls(self) -> int:
        return self._header.sequence

    def seal_poll(self, poll: Poll, now_s: float) -> bytes:
        poll.boot_id, poll.challenge = self.boot_id, self._challenge
        self._header.sequence += 1
        self._sent_s[self._header.sequence] = now_s
        self._sent_s.pop(self._header.sequence - _REMEMBERED_POLLS, None)
        # The interval wanders, or at some shaft speed every poll would meet the same fade.
        self.next_poll_s = now_s + POLL_INTERVAL_S * (0.7 + 0.6 * (self._header.sequence * 0.618 % 1))
        body_bytes = poll.write(self._buffer[envelope.HEADER_BYTES :])
        return bytes(self._seal.close(self._buffer, self._header, body_bytes))

    def open_frame(self, frame: bytes, now_s: float) -> Answer | Delivery | None:
        try:
            header = envelope.read_header(frame)
            if header.kind == envelope.DATA:
                return Delivery(header, Data.read(self._seal.open(frame)))
            if header.kind == envelope.STATUS:
                return self._judge(header, Status.read(self._seal.open(frame)), now_s)
            if header.kind == envelope.REFUSED:  # anyone can send this, so it only shapes a message
                self.obstacle = "refuses the key. Use the key file that it was flashed or started with"
        except VersionError as error:
            self.foreign_frames += 1
            self.obstacle = f"speaks protocol version {error}. Install a newer shaftline"
        except ForgeryError:
            self.foreign_frames += 1
        except FrameError:
            self.damaged_frames += 1
        return None

    def failure(self, name: str, trouble: str | None) -> NodeError:
        return NodeError(f"{name} {self.obstacle}{f' ({trouble})' if trouble else ''}.")

    def _judge(self, header: Header, status: Status, now_s: float) -> Answer | None:
        sent_s = self._sent_s.get(status.poll_sequence)
        if (
            status.session_id != self._header.boot_id
            or sent_s is None
            or status.poll_sequence <= self._answered_sequence
        ):
            return None  # late, or replayed
        self._answered_sequence = status.poll_sequence
        is_news = (self.boot_id, self._challenge) != (header.boot_id, status.challenge)
        self.boot_id, self._challenge = header.boot_id, status.challenge
        if status.flags & messages.STATUS_YOURS:
            return Answer(header, status, (sent_s + now_s) / 2, now_s - sent_s)
        if status.flags & messages.STATUS_BUSY:
            self.obstacle = "is serving another recorder. Stop that one first"
        elif is_news:
            self.next_poll_s = now_s
        return None
