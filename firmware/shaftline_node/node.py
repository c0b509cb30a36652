"""Turns samples into frames and serves them to one recorder."""

from shaftline_wire import envelope, messages, storage
from shaftline_wire.envelope import HEADER_BYTES, NO_ID, FrameError, Header
from shaftline_wire.messages import Data, Health, Poll, Settings, Status
from shaftline_wire.seal import ForgeryError, Seal
from shaftline_wire.storage import Holding, LogPart, Orders, Storage

from . import budget
from .archive import Archive, describe_log
from .keeper import Keeper
from .sender import Sender
from .session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Port, Sampler

# Each bounds one step, so that no job can starve the others.
_FRAMES_PER_STEP = 64
_POLLS_PER_STEP = 4
_RESENDS_PER_STEP = 8
_RESEND_FOR_MS = 1000


class Node:
    def __init__(
        self,
        key: bytes,
        node_id: bytes,
        settings: Settings,
        health: Health,
        sampler: "Sampler",
        ports: "list[Port]",
        keeper: Keeper,
    ) -> None:
        self._seal = Seal(key)
        self._sampler = sampler
        self._ports = ports
        self._keeper = keeper
        self._backlog = keeper.backlog
        boot_id = keeper.boot_id
        self._sender = Sender(Archive(keeper, self._seal, boot_id))
        self._fetcher: "Sender | None" = None  # serves the poll's orders
        self._next_live = 0
        self._buffer = memoryview(bytearray(envelope.MAX_FRAME_BYTES))
        self._body = self._buffer[HEADER_BYTES:]
        self._data_header = Header(envelope.DATA, node_id, boot_id, 0)
        self._status_header = Header(envelope.STATUS, node_id, boot_id, 0)
        self._data = Data(
            settings,
            health,
            memoryview(bytearray(messages.MAX_SAMPLE_BYTES)),
            memoryview(bytearray(messages.EDGE_BYTES * messages.MAX_EDGES)),
        )
        self._status = Status(settings, health)
        self._status.storage = self._storage = Storage()
        self._no_holding, self._no_log_part, self._holding = Holding(), LogPart(), Holding()
        self._samples_per_frame = budget.samples_per_frame(settings.sample_rate_hz, settings.channel_count)
        self._port: "Port | None" = None
        self._address: object = None
        self.session = Session(boot_id)

    def step(self, now_ms: int) -> None:
        """Do what is due. Call it every few milliseconds."""
        self.session.expire(now_ms)
        if not self.session.alive:
            self._sampler.set_mode(messages.MODE_MEASURE)  # a lost recorder must not leave the shunt on
        self._make_frames()
        self._send_frames(now_ms)
        for port in self._ports:
            for _ in range(_POLLS_PER_STEP):
                received = port.receive()
                if received is None:
                    break
                self._answer(port, received[0], received[1], now_ms)
        self._keeper.step(now_ms)

    def _make_frames(self) -> None:
        data = self._data
        for _ in range(_FRAMES_PER_STEP):
            if not self._keeper.has_room() or not self._sampler.fill(data, self._samples_per_frame):
                break
            self._data_header.sequence = self._backlog.next_sequence
            frame = self._seal.close(self._buffer, self._data_header, data.write(self._body))
            self._backlog.add(frame, data.first_sample)
            data.first_sample += data.sample_count
            data.sample_count = data.edge_count = 0
        self._status.framed_samples = data.first_sample

    def _send_frames(self, now_ms: int) -> None:
        """Live data first, then what the recording lacks, then what is fetched."""
        backlog, port = self._backlog, self._port
        # Whatever fails is left for the recorder to ask for: a failed send can take a second.
        first_live, self._next_live = max(self._next_live, backlog.oldest_sequence), backlog.next_sequence
        if port is None or not self.session.alive:
            return
        for sequence in range(first_live, backlog.next_sequence):
            if not port.send(backlog.frame(sequence), self._address):
                return
        if self.session.silent_ms(now_ms) < _RESEND_FOR_MS and not self._keeper.is_behind():
            for _ in range(_RESENDS_PER_STEP):
                frame = self._sender.next_wanted(now_ms) or (self._fetcher and self._fetcher.next_wanted(now_ms))
                if not frame or not port.send(frame, self._address):
                    return

    def _answer(self, port: "Port", frame: bytes, address: object, now_ms: int) -> None:
        try:
            header = envelope.read_header(frame)
            if header.kind != envelope.POLL:
                return
            poll = Poll.read(self._seal.open(frame))
        except ForgeryError:
            port.send(envelope.refusal(), address)
            return
        except FrameError:
            return
        opening = not self.session.is_with(header)
        self._status.holding, self._status.log_part = self._no_holding, self._no_log_part
        if self.session.accept(header, poll, now_ms):
            if opening:
                self._start_session()
            self._port = port
            self._address = address
            self._obey(poll)
        elif not opening:
            return  # late or replayed
        port.send(self._status_frame(header), address)

    def _start_session(self) -> None:
        """Start at the present, unless a recorder has vanished and left frames unacknowledged."""
        backlog, status = self._backlog, self._status
        start = backlog.next_sequence
        if self._keeper.recording:
            start = max(self._keeper.owed_from, backlog.oldest_sequence)
        status.start_sequence = start
        status.start_sample = backlog.first_sample(start) if backlog.holds(start) else status.framed_samples

    def _obey(self, poll: Poll) -> None:
        keeper, orders, start = self._keeper, poll.orders, self._status.start_sequence
        self._sender.want(poll.wanted_from, poll.wanted)
        self._sampler.set_mode(poll.mode)
        is_goodbye = poll.flags & messages.POLL_GOODBYE  # it comes several times, and must open no new log
        if not (orders and orders.flags & storage.ORDER_VISIT) and (keeper.recording or not is_goodbye):
            keeper.record_from(max(start, poll.acknowledged_before))
            keeper.delivered(keeper.boot_id, orders.stored_from if orders else start, poll.acknowledged_before)
            if orders:
                keeper.spare(orders.later_from, orders.later_before)
            if is_goodbye:
                keeper.end_recording()
                keeper.delivered(keeper.boot_id, start, self._backlog.next_sequence)
        if orders:
            self._obey_orders(orders)
        if not orders or orders.boot_id == NO_ID:
            self._fetcher = None

    def _obey_orders(self, orders: Orders) -> None:
        keeper, status = self._keeper, self._status
        if orders.flags & (storage.ORDER_START_LOG | storage.ORDER_STOP_LOG):
            keeper.set_logging(bool(orders.flags & storage.ORDER_START_LOG))
        if orders.flags & storage.ORDER_END_RECORDING:
            keeper.end_recording()
        if orders.log_index:
            status.log_part = describe_log(keeper, self._seal, orders.log_index, status.framed_samples)
        if orders.boot_id != NO_ID:
            if self._fetcher is None or self._fetcher.archive.boot_id != orders.boot_id:
                self._fetcher = Sender(Archive(keeper, self._seal, orders.boot_id))
            self._fetcher.want(orders.wanted_from, orders.wanted)
            self._fetcher.archive.describe(self._holding, orders.wanted_from, status.framed_samples)
            status.holding = self._holding
            keeper.delivered(orders.boot_id, orders.safe_from, orders.safe_before)

    def _status_frame(self, poll_header: Header) -> memoryview:
        status = self._status
        status.session_id = poll_header.boot_id
        status.poll_sequence = poll_header.sequence
        status.challenge = self.session.challenge
        status.flags = messages.STATUS_FINISHED if self._sampler.finished else 0
        if self.session.is_with(poll_header):
            status.flags |= messages.STATUS_YOURS
        elif self.session.alive:
            status.flags |= messages.STATUS_BUSY
        status.oldest_sequence = self._sender.archive.oldest_from(self._sender.wanted_from)
        self._keeper.describe(self._storage)
        status.next_sequence = self._backlog.next_sequence
        status.clock_sample = self._sampler.clock_sample()
        status.converter_id = self._sampler.converter_id
        status.pickup_levels = self._sampler.pickup_levels
        self._status_header.sequence += 1
        return self._seal.close(self._buffer, self._status_header, status.write(self._body))
