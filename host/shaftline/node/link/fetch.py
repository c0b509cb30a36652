"""Brings a stream's stored frames from a node, whichever boot they are of."""

from shaftline_wire.storage import Holding, Orders

from ...recording.schema import Stream
from ...recording.series import SeriesWriter
from ...recording.writer import RecordingWriter
from .conversation import Delivery
from .tally import Tally

Writer = RecordingWriter | SeriesWriter
_LAST_ANSWERS = 2  # the first may answer a poll that was sent before the last commit


def tally_of(writer: Writer, stream: Stream) -> Tally:
    """The last frame is asked for again, since it may have been cut short."""
    spans = writer.stored_spans(stream)
    return Tally(stream.start_sequence, [*spans[:-1], *((first, end - 1) for first, end in spans[-1:])])


class Fetch:
    """It takes what lies before the stream's `end_sample`."""

    def __init__(self, writer: Writer, stream: Stream) -> None:
        self._writer = writer
        self._last_answers = 0
        self.stream = stream
        self.tally = tally_of(writer, stream)

    @property
    def is_done(self) -> bool:
        """All is on disk, and the node knows."""
        return self._last_answers >= _LAST_ANSWERS

    def order(self, orders: Orders) -> None:
        tally = self.tally
        orders.boot_id, orders.safe_from = self.stream.boot_id, self.stream.start_sequence
        orders.safe_before = min(tally.safe_before, tally.end_sequence or 0)
        orders.wanted_from, orders.wanted = tally.settled_before, tally.wanted()

    def take_holding(self, holding: Holding) -> None:
        tally = self.tally
        if holding.boot_id == self.stream.boot_id and holding.wanted_from <= tally.settled_before:
            tally.end_before(holding.end_sequence)
            tally.node_holds(holding.oldest_sequence, holding.end_sequence)
            self._last_answers += tally.safe_before >= (tally.end_sequence or 0)

    def take_delivery(self, delivery: Delivery) -> bool:
        """Whether the frame was taken."""
        stream, sequence, data = self.stream, delivery.header.sequence, delivery.data
        if delivery.header.boot_id != stream.boot_id or sequence < self.tally.settled_before:
            return False
        room = stream.end_sample - data.first_sample
        if room < data.sample_count:
            self.tally.end_before(sequence + (room > 0))
        if room > 0:
            self._writer.add_frame(stream, sequence, data, min(room, data.sample_count))
            self.tally.add(sequence)
        return room > 0
