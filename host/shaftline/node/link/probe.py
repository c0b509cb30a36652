"""Asks a node for a short stretch of samples in a chosen mode, for the self-test and for calibration.

It only visits: what the node keeps for a recording stays kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

from shaftline_wire import messages
from shaftline_wire.messages import Data, Poll, Status
from shaftline_wire.storage import ORDER_VISIT, Orders

from ...base.errors import NodeError
from .conversation import CONNECT_TIMEOUT_S, GOODBYES, Answer, Conversation, Delivery, require_bridges
from .tally import Tally
from .transports import Links

# How much longer than its own length a stretch may take to come.
_PATIENCE_S = 6.0


@dataclass
class LinkCount:
    polls: int = 0
    round_trips_s: list[float] = field(default_factory=list)


class Probe:
    def __init__(self, links: Links, key: bytes) -> None:
        self._links = links
        self._conversation = Conversation(key)
        self._mode = messages.MODE_MEASURE
        self._tally = Tally(0)
        self._frames: dict[int, Data] = {}
        self._answer: Answer | None = None
        self._heard_s = links.now_s()
        self.count = LinkCount()
        self.orders = Orders()  # sent with every poll
        self.on_delivery: Callable[[Delivery], None] | None = None  # if set, it gets every frame

    def __enter__(self) -> Self:
        while self._answer is None:
            self.step()
        self.count = LinkCount()
        return self

    def __exit__(self, *_: object) -> None:
        self._mode = messages.MODE_MEASURE
        for _goodbye in range(GOODBYES):
            self._poll(messages.POLL_GOODBYE)

    @property
    def answer(self) -> Answer:
        assert self._answer
        return self._answer

    @property
    def status(self) -> Status:
        return self.answer.status

    @property
    def damaged_frames(self) -> int:
        return self._conversation.damaged_frames

    def require_bridges(self, bridges: int) -> None:
        require_bridges(self._links.names[0], self.status, bridges)

    def frames(
        self,
        mode: int,
        duration_s: float,
        is_enough: Callable[[Data], bool] = lambda _: False,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> list[Data]:
        """In order, from a moment after the mode has set in. Fewer, or none, if the node gives too few samples."""
        self._mode, rate_hz = mode, self.status.settings.sample_rate_hz
        deadline_s = self._links.now_s() + duration_s + _PATIENCE_S
        not_before = self.status.clock_sample
        found: list[Data] = []
        has_settled, samples = False, 0
        while samples < duration_s * rate_hz and self._links.now_s() < deadline_s:
            self.step()
            for sequence in sorted(self._frames):
                if sequence >= self._tally.settled_before:
                    break
                data = self._frames.pop(sequence)
                if data.mode != mode or data.first_sample < not_before or samples >= duration_s * rate_hz:
                    continue
                if has_settled:
                    found.append(data)
                    samples += data.sample_count
                    if is_enough(data):
                        return found
                has_settled = True
            on_progress(samples / (duration_s * rate_hz))
        return found

    @property
    def name(self) -> str:
        return self._links.names[0]

    def next_status(self) -> Status:
        """The answer to a poll that is sent after this call."""
        first_poll = self._conversation.polls + 1
        while self.status.poll_sequence < first_poll:
            self.step()
        return self.status

    def _poll(self, flags: int = 0) -> None:
        poll = Poll()
        poll.flags, poll.mode = flags, self._mode
        # For a node of version 1, so that no later recorder takes these frames for the start of its recording.
        poll.acknowledged_before = self._answer.status.next_sequence if self._answer else 0
        if self.on_delivery is None:
            poll.wanted_from, poll.wanted = self._tally.settled_before, self._tally.wanted()
        poll.orders = self.orders
        poll.orders.flags |= ORDER_VISIT
        self._links.send(0, self._conversation.seal_poll(poll, self._links.now_s()))
        self.count.polls += 1

    def step(self) -> None:
        links, conversation = self._links, self._conversation
        if links.now_s() >= conversation.next_poll_s:
            self._poll()
        for arrival in links.wait(conversation.next_poll_s - links.now_s()):
            event = conversation.open_frame(arrival.frame, arrival.time_s)
            if isinstance(event, Answer):
                self._take_answer(event)
                self._heard_s = arrival.time_s
            elif isinstance(event, Delivery) and self.on_delivery:
                self.on_delivery(event)
            elif isinstance(event, Delivery) and self._answer and event.header.boot_id == self.answer.header.boot_id:
                if event.header.sequence >= self._tally.settled_before:
                    self._frames[event.header.sequence] = event.data
                self._tally.add(event.header.sequence)
        if links.now_s() - self._heard_s > CONNECT_TIMEOUT_S:
            raise conversation.failure(links.names[0], links.trouble(0))

    def _take_answer(self, answer: Answer) -> None:
        if self._answer is None:
            self._tally = Tally(answer.status.next_sequence)
        elif answer.header.boot_id != self._answer.header.boot_id:
            raise NodeError(f"{self._links.names[0]} restarted. Check its battery and its wiring, and try again.")
        self._answer = answer
        self._tally.node_holds(answer.status.oldest_sequence, answer.status.next_sequence)
        if self.on_delivery is None:
            self.count.round_trips_s.append(answer.round_trip_s)
