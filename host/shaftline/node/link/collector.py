"""Puts one node's frames into a recording, across restarts of the node and of the recorder."""

import math
from collections.abc import Callable

from shaftline_node.budget import samples_per_frame
from shaftline_wire import messages, storage
from shaftline_wire.messages import Poll
from shaftline_wire.storage import Orders

from ...base.errors import NodeError
from ...recording.reader import Run
from ...recording.schema import Stream
from .conversation import Answer, Delivery, require_bridges
from .fetch import Fetch, Writer, tally_of
from .ordering import Ordering
from .reserves import Reserves
from .tally import Tally

_LOG_INTERVAL_S = 5.0
_IN_FLIGHT_S = 1.0  # so much may be on its way without being a backlog
_CARD_PATIENCE_S = 30.0
_SETTLING_S = 5.0  # for the node to forget what has been acknowledged


class Collector:
    def __init__(
        self,
        writer: Writer,
        node: int,
        name: str,
        bridges: int,
        duration_s: float | None,
        notify: Callable[[str], None],
        on_run: Callable[[Run], None] | None = None,
    ) -> None:
        """`on_run` is given each stored frame, in order, once none before it can still come."""
        self.ordering = Ordering(on_run) if on_run else None
        self._writer = writer
        self._node = node
        self._name = name
        self._bridges = bridges
        self._duration_s = duration_s
        self._notify = notify
        self._end_number: float = math.inf
        self._quickest: Answer | None = None
        self._logged_s = self._troubled_s = -math.inf
        self._tally = Tally(0)
        self._fetches: list[Fetch] = []  # of earlier boots, one after another
        self._lacking_s = self._lacked_s = self._joined_s = 0.0
        self._troubles: dict[str, str] = {}
        self._has_fetched = False
        self.stream: Stream | None = None  # the node's present boot
        self.answer: Answer | None = None
        # How far the laptop's clock was moved before this recorder resumed. A node that ran on through it can tell.
        self.clock_step_s: float | None = None

    @property
    def complete(self) -> bool:
        return self._tally.complete and not self._fetches

    @property
    def has_late_frames(self) -> bool:
        """Whether the recording has frames that `on_run` was never given."""
        return self._has_fetched or bool(self.ordering and self.ordering.has_skipped)

    def reserves(self, now_s: float) -> Reserves | None:
        """Safe from any thread."""
        if not (answer := self.answer):
            return None
        silent_s = now_s - answer.host_time_s
        waiting_s = self._lacking_s + max(0.0, silent_s - max(0.0, self.overdue_s(now_s)))
        return Reserves.of(
            answer.status,
            silent_s=silent_s * (silent_s > _IN_FLIGHT_S),
            waiting_s=waiting_s * (waiting_s > _IN_FLIGHT_S),
            is_settled=answer.host_time_s - self._lacked_s > _SETTLING_S,
        )

    @property
    def recorded_s(self) -> float:
        stream = self.stream
        return stream.number_of(stream.end_sample) / stream.sample_rate_hz if stream else 0.0

    def overdue_s(self, now_s: float) -> float:
        """How long ago the node's clock passed the recording's end; negative until then."""
        if not self.stream:
            return -math.inf
        return (self._number_at(now_s) - self._end_number) / self.stream.sample_rate_hz

    def poll(self, boot_id: bytes) -> Poll:
        poll = Poll()
        if self.stream and self.stream.boot_id == boot_id:
            poll.orders = Orders()
            poll.orders.stored_from = self.stream.start_sequence
            poll.orders.later_from, poll.orders.later_before = self._tally.safe_later
            if self._fetches:
                self._fetches[0].order(poll.orders)
            poll.acknowledged_before = self._tally.safe_before
            poll.wanted_from, poll.wanted = self._tally.settled_before, self._tally.wanted()
        elif (last := self._last_stream()) and last.boot_id != boot_id:
            poll.orders = Orders()  # the new boot cannot be placed until it is known where the last one ended
            poll.orders.boot_id = last.boot_id
        return poll

    def has_restarted_unwatched(self, answer: Answer) -> bool:
        """Whether this first answer shows that the node restarted before the recording was resumed."""
        last = None if self.stream else self._last_stream()
        return last is not None and last.boot_id != answer.header.boot_id

    def take_answer(self, answer: Answer) -> None:
        status = answer.status
        if self.stream is None or self.stream.boot_id != answer.header.boot_id:
            self.log_quickest()
            self.stream = self._join(answer)
            earlier = [stream for stream in self._writer.streams if stream.node == self._node][:-1]
            self._fetches = [Fetch(self._writer, stream) for stream in earlier if status.storage]
            self._lacked_s = self._joined_s = answer.host_time_s
            if self.ordering:
                self.ordering.restart(self._tally.settled_before)
        self._note_troubles(answer)
        self.answer = answer
        self._tally.node_holds(status.oldest_sequence, status.next_sequence)
        if self.ordering:
            self.ordering.settle(self._tally.settled_before, answer.host_time_s, self._tally.lacking)
        self._extend_to(self.stream, status.framed_samples)
        if status.flags & messages.STATUS_FINISHED or self.stream.number_of(status.framed_samples) >= self._end_number:
            self._tally.end_before(status.next_sequence)
        self._follow_backlog(answer)
        if self._quickest is None or answer.round_trip_s < self._quickest.round_trip_s:
            self._quickest = answer
        if answer.host_time_s - self._logged_s >= _LOG_INTERVAL_S:
            self.log_quickest()

    def take_delivery(self, delivery: Delivery) -> bool:
        """Whether the frame belongs to this recording."""
        stream, sequence, data = self.stream, delivery.header.sequence, delivery.data
        if self._fetches and delivery.header.boot_id == self._fetches[0].stream.boot_id:
            self._fetches[0].take_delivery(delivery)
            self._has_fetched = True
            return True
        # Only an answer to our own poll proves a boot to be the present one, and not a replay.
        if stream is None or stream.boot_id != delivery.header.boot_id or sequence < stream.start_sequence:
            return False
        room = self._end_number - stream.number_of(data.first_sample)
        if room <= data.sample_count:
            self._tally.end_before(sequence + (room > 0))
        self._extend_to(stream, data.first_sample + data.sample_count)
        if room > 0:
            count = int(min(room, data.sample_count))
            self._writer.add_frame(stream, sequence, data, count)
            if self.ordering:
                self.ordering.add(sequence, Run.of_frame(stream, data, count))
            self._tally.add(sequence)
        return room > 0

    def seconds_at(self, now_s: float) -> float | None:
        """The recording's own time at this reading of the laptop's clock."""
        return self._number_at(now_s) / self.stream.sample_rate_hz if self.stream and self.answer else None

    def mark_safe(self) -> None:
        for tally in (self._tally, *(fetch.tally for fetch in self._fetches)):
            tally.mark_safe()

    def stop(self, now_s: float) -> None:
        """End the recording at the node's present sample."""
        if stream := self.stream:
            self._end_number = min(self._end_number, max(self._number_at(now_s), stream.number_of(stream.end_sample)))

    def give_up(self) -> None:
        """The node has fallen silent: all that it still owed is missing."""
        if self.stream and math.isfinite(self._end_number):
            self._extend_to(self.stream, int(self._end_number) - self.stream.number_of(0))

    def log_quickest(self) -> None:
        """Keep the best clock reading since the last, and the node's health."""
        if self._quickest and self.stream and self.answer:
            self._log(self.stream, self._quickest, self.answer)
        self._quickest = None

    def _follow_backlog(self, answer: Answer) -> None:
        if self._fetches:
            self._follow_fetch(self._fetches[0], answer)
        settings = answer.status.settings
        frames = self._tally.lacking + sum(fetch.tally.lacking for fetch in self._fetches)
        frame_s = samples_per_frame(settings.sample_rate_hz, settings.channel_count) / settings.sample_rate_hz
        self._lacking_s = frames * frame_s
        if self._lacking_s > _IN_FLIGHT_S or self._fetches:
            self._lacked_s = answer.host_time_s
        reserves = self.reserves(answer.host_time_s)
        before, self._troubles = self._troubles, reserves.troubles if reserves else {}
        for kind, trouble in self._troubles.items():
            if kind not in before:
                self._notify(f"{self._name}: {trouble}. The recording goes on.")

    def _follow_fetch(self, fetch: Fetch, answer: Answer) -> None:
        """A card that is in trouble is given time: until it is back, the node cannot say what it holds."""
        told, holding, stream = answer.status.storage, answer.status.holding, fetch.stream
        is_doubtful = told is not None and told.card in (storage.SLOW, storage.FAILED)
        if holding.boot_id != stream.boot_id or (
            is_doubtful and answer.host_time_s - self._joined_s < _CARD_PATIENCE_S
        ):
            return
        next_position = min(
            other.position for other in self._writer.streams if other.node == self._node and other.id > stream.id
        )
        self._extend_to(stream, min(holding.end_sample, next_position - stream.number_of(0)))
        fetch.take_holding(holding)
        if fetch.is_done:
            self._fetches.pop(0)
            if is_doubtful:
                self._notify(
                    f"The card of {self._name} may hold samples from before it restarted. Read it in a laptop."
                )

    def _note_troubles(self, answer: Answer) -> None:
        if self.answer is None or answer.host_time_s - self._troubled_s < _LOG_INTERVAL_S:
            return
        before, now = self.answer.status.health, answer.status.health
        if now.converter_faults > before.converter_faults or now.overruns > before.overruns:
            cause = "fell behind" if now.overruns > before.overruns else "has a converter fault"
            self._notify(f"{self._name} {cause}, and has lost samples. Run `shaftline selftest` when you can.")
            self._troubled_s = answer.host_time_s

    def _log(self, stream: Stream, quickest: Answer, newest: Answer) -> None:
        self._writer.add_clock(stream, quickest.status.clock_sample, quickest.host_time_s, quickest.round_trip_s)
        self._writer.add_health(stream, newest.status.clock_sample, newest.status.health)
        self._logged_s = newest.host_time_s

    def _number_at(self, now_s: float) -> int:
        assert self.stream and self.answer
        elapsed = round((now_s - self.answer.host_time_s) * self.stream.sample_rate_hz)
        return self.stream.number_of(self.answer.status.clock_sample + elapsed)

    def _extend_to(self, stream: Stream, node_sample: int) -> None:
        stream.end_sample = max(stream.end_sample, int(min(node_sample, self._end_number - stream.number_of(0))))

    def _last_stream(self) -> Stream | None:
        return next((stream for stream in reversed(self._writer.streams) if stream.node == self._node), None)

    def _number_by_laptop(self, last: Stream, host_time_s: float) -> int:
        sample, then_s = self._writer.last_clock(last)
        return last.number_of(sample) + round((host_time_s - then_s) * last.sample_rate_hz)

    def _join(self, answer: Answer) -> Stream:
        header, status, settings = answer.header, answer.status, answer.status.settings
        last = self._last_stream()
        self._check(answer, last)
        if self._duration_s is not None:
            self._end_number = min(self._end_number, max(1, round(self._duration_s * settings.sample_rate_hz)))
            if last:  # what the file already spans is fetched, however short the duration
                self._end_number = max(self._end_number, last.number_of(last.end_sample))
        if last and last.boot_id == header.boot_id:
            ahead = self._number_by_laptop(last, answer.host_time_s) - last.number_of(status.clock_sample)
            self.clock_step_s = ahead / last.sample_rate_hz
            self._tally = tally_of(self._writer, last)
            return last
        stream = Stream.of(header, settings, status.start_sequence, status.start_sample)
        if last:
            # The node's clock began again, so only the laptop's can say how long it was away.
            step_s = 0.0 if self.stream else self.clock_step_s or 0.0
            now_number = self._number_by_laptop(last, answer.host_time_s - step_s)
            stream.start_sequence = stream.start_sample = stream.end_sample = 0
            if status.holding.boot_id == last.boot_id:
                self._extend_to(last, status.holding.end_sample)
            earliest = last.number_of(last.end_sample)
            stream.position = int(max(earliest, min(now_number - status.clock_sample, self._end_number)))
            self._notify(f"{self._name} has restarted. The recording goes on, with a gap.")
        elif status.start_sequence < status.next_sequence and (
            (held_s := (status.framed_samples - status.start_sample) / settings.sample_rate_hz) > 1
        ):
            self._notify(f"The recording begins {held_s:.0f} s ago, with samples that {self._name} still held.")
        self._writer.add_stream(stream)
        self._tally = Tally(stream.start_sequence)
        self._log(stream, answer, answer)
        return stream

    def _check(self, answer: Answer, last: Stream | None) -> None:
        settings = answer.status.settings
        require_bridges(self._name, answer.status, self._bridges)
        present = answer.header.node_id, settings.sample_rate_hz, settings.channel_count
        if last and (last.node_id, last.sample_rate_hz, last.channel_count) != present:
            raise NodeError(
                f"{self._name} is not the node that {self._writer.path} was begun with, or its settings have "
                "changed. Record to a new file."
            )
