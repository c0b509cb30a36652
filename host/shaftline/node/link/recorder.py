"""The recording loop: poll every node, store what comes, and acknowledge only what is on disk."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from shaftline_wire.messages import POLL_GOODBYE, Health

from ...base.errors import NodeError
from ...recording.notes import Mark, mark_name
from ...recording.reader import Run
from ...recording.schema import Stream
from .collector import Collector
from .conversation import CONNECT_TIMEOUT_S, GOODBYES, Answer, Conversation, Delivery
from .fetch import Writer
from .reserves import Reserves, in_words
from .transports import Links

COMMIT_INTERVAL_S = 0.5
_SILENCE_NOTICE_S = 2.0
# How long a silent node is waited for once the recording should have ended. It keeps what it has after that.
_PATIENCE_S = 30.0
_PATIENCE_WHEN_STOPPED_S = 5.0
_WAIT_FOR_OTHERS_S = 2.0
_ASLEEP_AFTER_S = 5.0


@dataclass
class _Peer:
    conversation: Conversation
    collector: Collector
    heard_s: float
    silent: bool = False
    lost: bool = False


class Recorder:
    def __init__(
        self,
        writer: Writer,
        links: Links,
        keys: Sequence[bytes],
        bridges: Sequence[int],
        *,
        duration_s: float | None = None,
        notify: Callable[[str], None] = lambda _: None,
        commit_interval_s: float = COMMIT_INTERVAL_S,
        on_runs: Mapping[int, Callable[[Run], None]] | None = None,
    ) -> None:
        """`keys` and `bridges` have an entry a link. `on_runs` watch the frames of some nodes, and must not block."""
        self._writer = writer
        self._links = links
        self._notify = notify
        self._commit_interval_s = commit_interval_s
        self._started_s = self._committed_s = self._stepped_s = links.now_s()
        self._new_marks: deque[tuple[float, str]] = deque()
        self._new_sentences: deque[tuple[float, str]] = deque(maxlen=10_000)
        self._unsaved_marks: list[Mark] = []
        self.saved_marks: list[Mark] = []
        self._stop_asked = False
        self._stopping = False
        self._peers = [
            _Peer(
                Conversation(key),
                Collector(
                    writer=writer,
                    node=link + 1,
                    name=name,
                    bridges=count,
                    duration_s=duration_s,
                    notify=notify,
                    on_run=(on_runs or {}).get(link + 1),
                ),
                self._started_s,
            )
            for link, (name, key, count) in enumerate(zip(links.names, keys, bridges, strict=True))
        ]

    @property
    def recorded_s(self) -> float:
        return self._peers[0].collector.recorded_s

    @property
    def lost_nodes(self) -> list[str]:
        """Those that fell silent before the end and did not come back."""
        return [name for name, peer in zip(self._links.names, self._peers, strict=True) if peer.lost]

    def seconds_now(self, node: int) -> float | None:
        """By that node's clock, from its first recorded sample. None until it has answered."""
        return self._peers[node - 1].collector.seconds_at(self._links.now_s())

    def stream(self, node: int) -> Stream:
        """Of a node that has answered."""
        stream = self._peers[node - 1].collector.stream
        assert stream
        return stream

    def health(self, node: int) -> Health | None:
        answer = self._peers[node - 1].collector.answer
        return answer.status.health if answer else None

    def reserves(self) -> dict[str, Reserves]:
        """Of each node that has answered. Safe from any thread."""
        found = (peer.collector.reserves(self._links.now_s()) for peer in self._peers)
        return {name: reserves for name, reserves in zip(self._links.names, found, strict=True) if reserves}

    @property
    def has_late_frames(self) -> bool:
        return any(peer.collector.has_late_frames for peer in self._peers)

    @property
    def silent_nodes(self) -> list[str]:
        return [name for name, peer in zip(self._links.names, self._peers, strict=True) if peer.silent]

    def add_mark(self, text: str) -> None:
        """At this moment. Safe from any thread, as is `add_sentence`."""
        mark_name(text, 0)  # a refusal belongs to the caller, and must not end the recording
        self._new_marks.append((self._links.now_s(), text))

    def add_sentence(self, sentence: str) -> None:
        self._new_sentences.append((self._links.now_s(), sentence))

    def stop(self) -> None:
        """End at the present sample, once all before it is in. Safe in a signal handler."""
        self._stop_asked = True

    def run(self, on_progress: Callable[[float], None] = lambda _: None) -> None:
        try:
            while not all(peer.lost or peer.collector.complete for peer in self._peers):
                self._step()
                on_progress(self.recorded_s)
        except (NodeError, KeyboardInterrupt):
            self._commit(last=True)
            raise
        self._commit(last=True)
        for link, peer in enumerate(self._peers):
            for _ in range(0 if peer.lost else GOODBYES):
                self._poll(link, peer, POLL_GOODBYE)

    def _step(self) -> None:
        links = self._links
        if self._stop_asked and not self._stopping:
            self._stopping = True
            for peer in self._peers:
                peer.collector.stop(links.now_s())
            for name, reserves in self.reserves().items():
                if reserves.waiting_s:
                    self._notify(
                        f"Waiting for {in_words(reserves.waiting_s)} that {name} still holds. Another Ctrl-C leaves "
                        "it there."
                    )
        for link, peer in enumerate(self._peers):
            if links.now_s() >= peer.conversation.next_poll_s:
                self._poll(link, peer)
        next_poll_s = min(peer.conversation.next_poll_s for peer in self._peers)
        for arrival in links.wait(next_poll_s - links.now_s()):
            peer = self._peers[arrival.link]
            event = peer.conversation.open_frame(arrival.frame, arrival.time_s)
            if isinstance(event, Answer):
                self._take_answer(peer.collector, event)
                peer.heard_s = arrival.time_s
            elif isinstance(event, Delivery):
                peer.collector.take_delivery(event)
        before_s, self._stepped_s = self._stepped_s, links.now_s()
        for link, peer in enumerate(self._peers):
            if self._stepped_s - before_s > _ASLEEP_AFTER_S:
                peer.heard_s = self._stepped_s  # it was the laptop that was silent
            self._watch(link, peer, self._stepped_s)
        if self._new_marks or links.now_s() - self._committed_s >= self._commit_interval_s:
            self._commit()

    def _take_answer(self, collector: Collector, answer: Answer) -> None:
        if collector.has_restarted_unwatched(answer):
            others = [peer.collector for peer in self._peers if peer.collector is not collector]
            if not all(other.stream for other in others) and answer.host_time_s - self._started_s < _WAIT_FOR_OTHERS_S:
                return
            steps_s = (other.clock_step_s for other in others if other.clock_step_s is not None)
            collector.clock_step_s = next(steps_s, None)
        collector.take_answer(answer)

    def _poll(self, link: int, peer: _Peer, flags: int = 0) -> None:
        poll = peer.collector.poll(peer.conversation.boot_id)
        poll.flags = flags
        self._links.send(link, peer.conversation.seal_poll(poll, self._links.now_s()))

    def _watch(self, link: int, peer: _Peer, now_s: float) -> None:
        name, silent_s = self._links.names[link], now_s - peer.heard_s
        trouble = self._links.trouble(link)
        if peer.collector.stream is None:
            if silent_s > CONNECT_TIMEOUT_S or self._stopping:
                raise peer.conversation.failure(name, trouble)
            return
        if peer.silent != (silent_s > _SILENCE_NOTICE_S) and not peer.collector.complete:
            peer.silent = not peer.silent
            self._notify(
                f"{name} is silent ({trouble or 'check its power and the link'}). Still trying; the file is safe."
                if peer.silent
                else f"{name} is back."
            )
        patience_s = _PATIENCE_WHEN_STOPPED_S if self._stopping else _PATIENCE_S
        peer.lost = not peer.collector.complete and min(silent_s, peer.collector.overdue_s(now_s)) > patience_s
        if peer.lost:
            peer.collector.give_up()

    def _commit(self, *, last: bool = False) -> None:
        for node, peer in enumerate(self._peers, 1):
            conversation = peer.conversation
            if conversation.damaged_frames or conversation.foreign_frames:
                self._writer.add_rejected(node, conversation.damaged_frames, conversation.foreign_frames)
                conversation.damaged_frames = conversation.foreign_frames = 0
            if last:
                peer.collector.log_quickest()
                if peer.collector.ordering:
                    peer.collector.ordering.flush()
        self._store_notes()
        if self._writer.commit(patient=last):
            self.saved_marks, self._unsaved_marks = self.saved_marks + self._unsaved_marks, []
            for peer in self._peers:
                peer.collector.mark_safe()
        self._committed_s = self._links.now_s()

    def _store_notes(self) -> None:
        seconds_at = self._peers[0].collector.seconds_at
        while self._new_marks:
            now_s, text = self._new_marks.popleft()
            time_s = max(0.0, seconds_at(now_s) or 0.0)
            self._unsaved_marks.append(Mark(time_s, self._writer.add_mark(time_s, text)))
        while self._new_sentences:
            now_s, sentence = self._new_sentences.popleft()
            if (at_s := seconds_at(now_s)) is not None:
                self._writer.add_sentence(at_s, sentence)
