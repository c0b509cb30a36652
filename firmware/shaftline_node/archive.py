"""Finds a boot's frames wherever they are, in memory, in the flash or on the card, and lists the logs."""

from shaftline_wire import storage
from shaftline_wire.envelope import FrameError, read_header
from shaftline_wire.messages import Data
from shaftline_wire.seal import Seal
from shaftline_wire.storage import Holding, LogPart

from .keeper import Keeper
from .shelf import Files, Shelf, read_log_name


class Archive:
    def __init__(self, keeper: Keeper, seal: Seal, boot_id: bytes) -> None:
        self._keeper = keeper
        self._seal = seal
        self._is_present = boot_id == keeper.boot_id
        self._shelves = [keeper.flash, keeper.card]
        self._mounts = -1
        self._run = self._hole = (0, 0)  # lately found to be stored, and not to be
        self._end: "tuple[int, int] | None" = None
        self._found = 0
        self.boot_id = boot_id

    def frame(self, sequence: int) -> "memoryview | None":
        backlog = self._keeper.backlog
        if self._is_present and sequence >= backlog.oldest_sequence:
            return backlog.frame(sequence) if backlog.holds(sequence) else None
        self._forget_if_remounted()
        if self._hole[0] <= sequence < self._hole[1]:
            return None
        frame = self._first_stored_from(sequence)
        return frame if self._found == sequence else None

    def oldest_from(self, sequence: int) -> int:
        """The first frame from this one on that can be had. A card that has just failed is given time to return."""
        limit = self._keeper.backlog.oldest_sequence if self._is_present else self.end()[0]
        self._forget_if_remounted()
        if sequence >= limit:
            return limit
        if self._run[0] <= sequence < self._run[1]:
            return sequence
        if self._hole[0] <= sequence < self._hole[1]:
            found = self._hole[1]
        else:
            found = self._found if self._first_stored_from(sequence) else limit
        return sequence if self._keeper.card_is_awaited else min(found, limit)

    def end(self) -> "tuple[int, int]":
        """The numbers of the frame and the sample after the last that are stored; zeros if none is."""
        self._forget_if_remounted()
        if self._end is None:
            self._end = 0, 0
            for shelf in self._shelves:
                try:
                    files = shelf.files_of(self.boot_id) if shelf.is_readable else Files(b"")
                    if frame := shelf.last(files, len(files.firsts)):
                        data = Data.read_head(self._seal.open(frame))
                        self._end = max(self._end, (shelf.reader.sequence + 1, data.first_sample + data.sample_count))
                except OSError as error:
                    self._keeper.fail(shelf, error)
                except FrameError:
                    continue
        return self._end

    def describe(self, told: Holding, wanted_from: int, framed_samples: int) -> None:
        told.boot_id, told.wanted_from, told.oldest_sequence = self.boot_id, wanted_from, self.oldest_from(wanted_from)
        told.end_sequence, told.end_sample = (
            (self._keeper.backlog.next_sequence, framed_samples) if self._is_present else self.end()
        )

    def _forget_if_remounted(self) -> None:
        mounts = self._keeper.flash.mounts + self._keeper.card.mounts
        if mounts != self._mounts:
            self._mounts, self._run, self._hole, self._end = mounts, (0, 0), (0, 0), None

    def _first_stored_from(self, sequence: int) -> "memoryview | None":
        best = None
        self._found = -1
        for shelf in self._shelves:
            try:
                frame = shelf.first_from(shelf.files_of(self.boot_id), sequence) if shelf.is_readable else None
            except OSError as error:
                self._keeper.fail(shelf, error)
                continue
            if frame and (best is None or shelf.reader.sequence < self._found):
                best, self._found = frame, shelf.reader.sequence
            if self._found == sequence:
                if shelf is not self._shelves[0]:
                    self._shelves.reverse()  # the next is likely to be there too
                first, end = self._run if self._run[0] <= sequence <= self._run[1] else (sequence, sequence)
                self._run = first, max(end, sequence + 1)
                return best
        self._run = min(self._run[0], sequence), min(self._run[1], sequence)
        stored_before = self._keeper.backlog.oldest_sequence if self._is_present else self.end()[0]
        self._hole = sequence, min(self._found, stored_before) if best else stored_before
        return best


def describe_log(keeper: Keeper, seal: Seal, index: int, framed_samples: int) -> LogPart:
    """The parts are counted from 1: those in the flash, those on the card, and last the present log's in memory."""
    part = LogPart()
    part.index, part.flags = index, storage.LOG_EMPTY
    for place, shelf in ((storage.IN_FLASH, keeper.flash), (storage.ON_CARD, keeper.card)):
        try:
            logs = shelf.logs()
            if 0 < index - part.count <= len(logs):
                part.place = place
                _describe_stored(part, shelf, logs[index - part.count - 1], seal)
            part.count += len(logs)
        except OSError as error:
            keeper.fail(shelf, error)
    part.count += bool(keeper.log)
    backlog = keeper.backlog
    first = max(backlog.oldest_sequence, keeper.owed_from if keeper.recording else backlog.next_sequence - 1)
    if keeper.log and index == part.count and backlog.holds(first):
        part.place, part.flags, part.number, part.boot_id = storage.IN_MEMORY, 0, keeper.number, keeper.boot_id
        _describe_start(part, backlog.frame(first), seal)
        part.end_sequence, part.end_sample = backlog.next_sequence, framed_samples
    return part


def _describe_stored(part: LogPart, shelf: Shelf, log: str, seal: Seal) -> None:
    part.number, part.boot_id = read_log_name(log) or (0, b"")
    files = shelf.files_in(log, Files(part.boot_id))
    try:
        if frame := shelf.first_from(files, 0):
            _describe_start(part, frame, seal)
        if frame and (frame := shelf.last(files, len(files.firsts))):
            data = Data.read_head(seal.open(frame))
            part.end_sequence, part.end_sample = shelf.reader.sequence + 1, data.first_sample + data.sample_count
            part.flags = 0
    except FrameError:
        part.flags = storage.LOG_OTHER_KEY


def _describe_start(part: LogPart, frame: memoryview, seal: Seal) -> None:
    header, data = read_header(frame), Data.read_head(seal.open(frame))
    part.node_id, part.first_sequence, part.first_sample = header.node_id, header.sequence, data.first_sample
    part.sample_rate_hz, part.channel_count, _, _, part.setting_flags = data.settings.fields()
