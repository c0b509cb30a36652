"""Decides what leaves memory for the card or the flash, and what may be forgotten."""

import os

from shaftline_wire import storage
from shaftline_wire.envelope import MAX_FRAME_BYTES
from shaftline_wire.messages import Settings
from shaftline_wire.storage import READY, Storage

from . import budget
from .backlog import MAX_FRAMES, Backlog
from .shelf import Files, Shelf, log_name, read_log_name, sectors_kb
from .ticks import ticks_since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .interfaces import Volume

# Empty files, by which a later boot knows to carry on.
RECORDING_MARK = "recording"
LOGGING_MARK = "logging"

_FLUSH_EVERY_MS = 1000
_LOOK_EVERY_MS = 5000
_CARD_PATIENCE_MS = 30_000
_SPILL_AHEAD_MS = 1200  # an erase may take 400 ms, two may come together, and frames keep coming
_BUSY_BYTES_PER_S = 15_000
_SPARE_BYTES = 2 * MAX_FRAME_BYTES  # the next frame, and what it leaves unused at the memory's end


class Keeper:
    """A recording is open from a recorder's first poll to its goodbye. A log lasts while one is, or `logging` holds."""

    def __init__(
        self, backlog: Backlog, settings: Settings, boot_id: bytes, flash: "Volume | None", card: "Volume | None"
    ) -> None:
        self.backlog = backlog
        self.boot_id = boot_id
        self.flash = Shelf(flash, boot_id, budget.SPILL_FILE_BYTES, has_links=True)
        self.card = Shelf(card, boot_id, budget.CARD_FILE_BYTES, has_links=False)
        self._rate_hz = settings.sample_rate_hz
        self._frame_samples = budget.samples_per_frame(settings.sample_rate_hz, settings.channel_count)
        self._planned_bytes = budget.frame_bytes(settings.sample_rate_hz, settings.channel_count)
        self._sector = memoryview(bytearray(budget.SECTOR_BYTES))
        self._delivered: "list[tuple[bytes, int, int]]" = []
        self._last_in_file: "tuple[str, int]" = ("", 0)
        self._kept_before = 0  # each earlier frame of the recording is acknowledged, stored or lost
        self._card_from = self._log_from = 0  # the card has every frame from the first of these on
        self._now_ms = self._flushed_ms = self._looked_ms = self._card_seen_ms = 0
        self._slow_looks = 0
        self.number = 0
        self.log = ""
        self.recording = self.logging = self.card_is_awaited = False
        self.owed_from = 0
        self._guard(self.flash, self._mount_flash)
        self._guard(self.card, self._mount_card)
        self._guard(self.flash, self._carry_on_spilling)

    def record_from(self, sequence: int) -> None:
        """A recorder has all before this frame, and wants the rest."""
        self.owed_from = min(self.backlog.next_sequence, max(self.owed_from, sequence))
        self._kept_before = max(self._kept_before, self.owed_from)
        self._set(recording=True, logging=self.logging)

    def spare(self, first: int, end: int) -> None:
        """The recorder has these frames, though it lacks earlier ones: they need not be spilled."""
        if first <= self._kept_before < end <= self.backlog.next_sequence:
            self._kept_before = end

    def end_recording(self) -> None:
        self._set(recording=False, logging=self.logging)

    def set_logging(self, logging: bool) -> None:
        self._set(recording=self.recording, logging=logging)

    def delivered(self, boot_id: bytes, first: int, end: int) -> None:
        """These frames are on a laptop's disk, or unwanted. The flash forgets them; the card forgets nothing."""
        if self.flash.held_kb and first < end:
            self._delivered = [span for span in self._delivered[-3:] if span[:2] != (boot_id, first)]
            self._delivered.append((boot_id, first, end))

    def has_room(self) -> bool:
        """False while another frame would push out one that is about to be stored."""
        backlog = self.backlog
        needed = self.card.safe_before if self.log and self.card.state == READY else backlog.next_sequence
        if self.recording and self.flash.state == READY:
            needed = min(needed, self._kept_before)
        is_short = backlog.bytes_from(needed) > backlog.size_bytes - _SPARE_BYTES
        return not is_short and backlog.next_sequence - needed < MAX_FRAMES

    def is_busy(self) -> bool:
        """Whether the flash takes so much of the time that a second's pause could not be made up."""
        return self.flash.is_writing and self._planned_bytes * self._rate_hz > _BUSY_BYTES_PER_S * self._frame_samples

    def is_behind(self) -> bool:
        """Whether storing needs all the time that there is."""
        if self.log and self.card.state == READY:
            return self.backlog.bytes_from(self.card.written_before) > 2 * budget.SECTOR_BYTES
        return self._needs_flash() and self._is_nearly_full(_SPILL_AHEAD_MS // 2)

    def step(self, now_ms: int) -> None:
        """At most a sector goes to each place, so that the node is never held for long."""
        self._now_ms = now_ms
        if self.card.is_readable:
            self._card_seen_ms, self.card_is_awaited = now_ms, False
        elif self.card_is_awaited and ticks_since(now_ms, self._card_seen_ms) > _CARD_PATIENCE_MS:
            self.card_is_awaited = False
        if ticks_since(now_ms, self._looked_ms) >= _LOOK_EVERY_MS:
            self._looked_ms = now_ms
            self._guard(self.card, self._look_for_card)
            if not self.flash.is_readable:
                self._guard(self.flash, self.flash.mount)
        elif self.log and self.card.state == READY:
            self._guard(self.card, self._write_card)
        self._kept_before = max(self._kept_before, self.backlog.oldest_sequence)
        if self.flash.is_writing and self.flash.written_before != self._kept_before:
            self._guard(self.flash, self.flash.close)
        elif self._needs_flash() and self._is_nearly_full(_SPILL_AHEAD_MS):
            self._guard(self.flash, self._spill)
        if self._delivered and self.flash.is_readable:
            self._guard(self.flash, self._forget)

    def rescue(self, feed_watchdog: "Callable[[], None]") -> None:
        """Store what only the memory has, because the program is about to end."""
        self._guard(self.card, self._finish_card)
        self._guard(self.flash, self.flash.close)
        self._kept_before = max(self._kept_before, self.backlog.oldest_sequence)
        while self._needs_flash() and self._kept_before < self.backlog.next_sequence:
            feed_watchdog()
            self._guard(self.flash, self._spill)
        self._guard(self.flash, self.flash.close)

    def fail(self, shelf: Shelf, error: OSError) -> None:
        self.card_is_awaited = self.card_is_awaited or (shelf is self.card and shelf.is_readable)
        shelf.fail(error)

    def ride_out_s(self) -> int:
        backlog = self.backlog
        recent = min(64, backlog.next_sequence - backlog.oldest_sequence)
        each_bytes = max(self._planned_bytes, backlog.bytes_from(backlog.next_sequence - recent) // max(1, recent))
        frames = min(MAX_FRAMES, backlog.size_bytes // each_bytes - 1)
        frames += budget.stored_frames(self.flash.free_kb + self.card.free_kb, each_bytes)
        if self.recording:
            frames -= backlog.next_sequence - self._kept_before
        return max(0, frames * self._frame_samples // self._rate_hz - (budget.CATCH_UP_S if self.flash.volume else 1))

    def describe(self, told: Storage) -> None:
        told.flags = storage.STORAGE_RECORDING * self.recording | storage.STORAGE_LOGGING * self.logging
        if self.flash.volume and not self.flash.is_readable:
            told.flags |= storage.STORAGE_FLASH_FAILED
        told.card, told.card_free_kb, told.ride_out_s = self.card.state, self.card.free_kb, self.ride_out_s()
        frames = budget.stored_frames(self.flash.held_kb, self._planned_bytes)
        told.flash_s = -(-frames * self._frame_samples // self._rate_hz)

    def _guard(self, shelf: Shelf, work: "Callable[[], None]") -> None:
        try:
            work()
        except OSError as error:
            self.fail(shelf, error)

    def _set(self, *, recording: bool, logging: bool) -> None:
        if (recording, logging) == (self.recording, self.logging):
            return
        if self.recording and not recording:
            self._guard(self.flash, self._end_spill)
        self.recording, self.logging = recording, logging
        if not recording:
            self.owed_from = self._kept_before = self.backlog.next_sequence
        if not (recording or logging):
            self._guard(self.card, self._finish_card)
            self.log = ""
        elif not self.log:
            self._log_from = self.owed_from
            self._guard(self.flash, lambda: self._number_after(self.flash))
            self._guard(self.card, lambda: self._number_after(self.card))
            self.number += 1
            self.log = log_name(self.number, self.boot_id)
            self._begin_on_card()
        self._guard(self.card, self._mark_card)

    def _number_after(self, shelf: Shelf) -> None:
        for name in shelf.logs():
            self.number = max(self.number, (read_log_name(name) or (0,))[0])

    def _mount_flash(self) -> None:
        flash = self.flash
        flash.mount()
        for log in flash.logs():
            files = flash.files_in(log, Files(b""))
            if not files.firsts:
                flash.remove_if_empty(log)
            elif not os.stat(flash.file_path(files.firsts[-1], log))[6]:  # the power failed as it was written
                flash.remove(files, -1)
            flash.held_kb += sum(sectors_kb(os.stat(flash.file_path(first, log))[6]) for first in files.firsts)

    def _carry_on_spilling(self) -> None:
        if self.flash.held_kb and self.flash.has_mark(RECORDING_MARK):
            self.record_from(0)

    def _mount_card(self) -> None:
        card = self.card
        if not card.is_readable:
            card.mount()
        if card.is_readable:
            self._begin_on_card()
            was_recording = card.has_mark(RECORDING_MARK) and not self.backlog.next_sequence
            self._set(recording=self.recording or was_recording, logging=self.logging or card.has_mark(LOGGING_MARK))
            self._mark_card()

    def _look_for_card(self) -> None:
        self._slow_looks = self._slow_looks + 1 if self.card.state == storage.SLOW else 0
        if self._slow_looks > 1 and self.is_busy():
            return  # it has had its second chance, and a third would cost samples
        if not self.card.is_readable:
            self._mount_card()
        elif self.card.volume:
            self.card.volume.check()

    def _mark_card(self) -> None:
        if self.card.is_readable:
            self.card.set_mark(RECORDING_MARK, self.recording)
            self.card.set_mark(LOGGING_MARK, self.logging)

    def _begin_on_card(self) -> None:
        card = self.card
        if not card.is_writing:
            firsts = card.files_of(self.boot_id).firsts
            unused = firsts[-1] + 1 if firsts else 0  # a file is never written over
            start = max(self.backlog.oldest_sequence, self._log_from, card.safe_before, unused)
            self._card_from = card.written_before = card.safe_before = min(start, self.backlog.next_sequence)

    def _write_card(self) -> None:
        card = self.card
        is_due = ticks_since(self._now_ms, self._flushed_ms) >= _FLUSH_EVERY_MS or not self.has_room()
        if is_due or self.backlog.bytes_from(card.written_before) >= budget.SECTOR_BYTES:
            card.write_sector(self.log, self.backlog, self._sector)
        if is_due:
            card.flush()
            self._flushed_ms = self._now_ms
        self._count_on_card()

    def _finish_card(self) -> None:
        while self.log and self.card.state == READY and self.card.written_before < self.backlog.next_sequence:
            self.card.write_sector(self.log, self.backlog, self._sector)
        self.card.close()
        self._count_on_card()

    def _count_on_card(self) -> None:
        if self._card_from <= self._kept_before:
            self._kept_before = max(self._kept_before, self.card.safe_before)

    def _needs_flash(self) -> bool:
        is_covered = self.card.state == READY and self._card_from <= self._kept_before
        return self.recording and self.flash.state == READY and not is_covered

    def _is_nearly_full(self, ahead_ms: int) -> bool:
        """Whether there is only just time to write a sector."""
        frames = self.backlog.next_sequence - self._kept_before
        if not frames:
            return False
        used_bytes = self.backlog.bytes_from(self._kept_before)
        more = ahead_ms * self._rate_hz // (1000 * self._frame_samples) + 1
        return frames + more >= MAX_FRAMES or used_bytes + more * used_bytes // frames >= (
            self.backlog.size_bytes - _SPARE_BYTES - budget.SECTOR_BYTES
        )

    def _spill(self) -> None:
        flash = self.flash
        if not flash.is_writing:
            if not flash.files_of(self.boot_id).firsts:
                flash.set_mark(RECORDING_MARK, True)
            flash.written_before = self._kept_before
        flash.write_sector(self.log, self.backlog, self._sector)
        flash.flush()
        self._kept_before = max(self._kept_before, flash.safe_before)

    def _end_spill(self) -> None:
        self.flash.close()
        self.flash.set_mark(RECORDING_MARK, False)

    def _forget(self) -> None:
        """Remove one file, all of whose frames are delivered."""
        flash = self.flash
        boot_id, first, end = self._delivered[0]
        files = flash.files_of(boot_id)
        index = files.count_to(first - 1)
        is_reached = index < len(files.firsts) and files.firsts[index] < end and not flash.is_open(files, index)
        if is_reached and self._end_of(files, index) <= end:
            flash.remove(files, index)
        else:
            self._delivered.pop(0)

    def _end_of(self, files: Files, index: int) -> int:
        """No frame in the file is of this number or higher."""
        if files.logs[index + 1 : index + 2] == files.logs[index : index + 1]:
            return files.firsts[index + 1]
        flash = self.flash
        path = flash.file_path(files.firsts[index], files.logs[index])
        if self._last_in_file[0] != path:
            self._last_in_file = path, flash.reader.sequence if flash.last(files, index + 1) else -1
        return self._last_in_file[1] + 1
