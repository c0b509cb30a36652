"""Writes a new recording from a sound one of any format, or from all that a damaged one still holds."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from ...base.errors import InputError
from ...base.files import check_new_recording, check_output, open_input, whole_file
from ...base.progress import OnProgress
from ...ship.file import ShipFile, parse_ship
from .. import chunk
from ..chunk import Chunk
from ..notes import Calibration
from ..reader import Recording, is_possible
from ..rows import Row
from ..run import Frame
from ..schema import PAGE_BYTES, Stream
from ..writer import RecordingWriter
from . import of_format_1, of_format_2
from .finds import COPIED_TABLES, FoundRows
from .pages import Pages

_FIRST_PAGES = 14  # every table begins on one of these
_MOST_JOURNAL_BYTES = 1 << 26


def convert(path: Path, out: Path, on_progress: OnProgress) -> None:
    _check_output(out)
    with Recording(path) as old:
        total = sum(map(old.stored_samples, old.nodes)) or 1

        def frames() -> Iterator[tuple[Stream, Frame]]:
            done = 0
            for stream in old.streams:
                for frame in old.frames(stream):
                    on_progress((done := done + frame.sample_count) / total)
                    yield stream, frame
            if done < total:
                raise old.tables.damaged("some of its frames fail their checksum")

        _write(out, old.about, old.tables.each, frames())


def recover(path: Path, out: Path, ship_file: ShipFile | None, on_progress: OnProgress) -> None:
    """`ship_file` is put in only if the recording's own is lost."""
    _check_output(out)
    with open_input(path) as file, closing(FoundRows()) as rows_1, closing(FoundRows()) as rows_2:
        pages = Pages(file)
        # The version in the header may be damaged too, so the content must say which format it is.
        search_1, is_format_2 = of_format_1.Search(pages, rows_1), False
        for number in range(2, max(pages.count, _FIRST_PAGES) + 1):
            cells, is_whole = pages.cells(number, searches=number <= _FIRST_PAGES)
            others = [cell for cell in cells if not of_format_2.take_cell(cell, rows_2)]
            is_format_2 = is_format_2 or len(others) < len(cells) or any(pages.chunks(number))
            if not is_format_2:
                search_1.take_page(number, others, is_whole=is_whole)
            on_progress(0.2 * number / max(number, pages.count))
        found = rows_2 if is_format_2 else rows_1
        salvage = of_format_2.salvage(found, _chunks(path, pages, on_progress)) if is_format_2 else search_1.salvage()
        about = {key: value for _, key, value in found.each("about")}
        notes = [f"Recovered from {path.name!r}. {note}" for note in salvage.notes + _mend_ship_file(about, ship_file)]
        about["recovery_notes"] = "\n".join(about.get("recovery_notes", "").splitlines() + notes)
        if not _write(out, about | {"recovered_from": path.name}, found.each, salvage.frames):
            raise InputError(f"{path}: no sound samples were found in it. Is it a recording? Look for another copy.")


def _check_output(out: Path) -> None:
    check_new_recording(out)
    check_output(out, force=False)


def _chunks(path: Path, pages: Pages, on_progress: OnProgress) -> Iterator[Chunk]:
    for number in range(2, pages.count + 1):
        yield from pages.chunks(number)
        on_progress(0.2 + 0.8 * number / pages.count)
    # A recorder that was killed while it joined short chunks into a long one has left them in its journal.
    with suppress(OSError), path.with_name(f"{path.name}-journal").open("rb") as file:
        journal, at = file.read(_MOST_JOURNAL_BYTES), -1
        while (at := journal.find(chunk.MAGIC, at + 1)) >= 0:
            if found := chunk.checked(journal[at : at + min(PAGE_BYTES, chunk.stated_length(journal[at : at + 16]))]):
                yield found


def _mend_ship_file(about: dict[str, str], ship_file: ShipFile | None) -> list[str]:
    with suppress(KeyError, InputError):
        parse_ship(about["ship_toml"], "")
        return []
    about["ship_toml"] = ship_file.text if ship_file else ""
    cure = f"{ship_file.origin!r} was put in" if ship_file else "must be given with --ship"
    return [f"Its ship file is lost, and {cure}."]


def _write(
    out: Path, about: dict[str, str], rows_of: Callable[[str], Iterable[Row]], frames: Iterable[tuple[Stream, Frame]]
) -> bool:
    """False, and no file, if there is no frame."""
    with suppress(_NoFramesError), whole_file(out) as draft, RecordingWriter.with_facts(draft, about) as writer:
        new: dict[int, Stream] = {}

        def own(stream: Stream) -> Stream:
            if stream.id not in new:
                writer.add_stream(new.setdefault(stream.id, replace(stream)))
            return new[stream.id]

        for stream, frame in frames:
            copy = own(stream)
            # The old stream's start moves back when it is known only from its chunks.
            copy.start_sequence, copy.start_sample = stream.start_sequence, stream.start_sample
            copy.position, copy.end_sample = stream.position, max(copy.end_sample, frame.end_sample)
            writer.store_frame(copy, frame)
        if not new:
            raise _NoFramesError
        nodes = {stream.node for stream in new.values()}
        for stream in (Stream(*row) for row in rows_of("streams")):
            if stream.id not in new and stream.node in nodes and is_possible(stream):
                own(stream)  # all its samples are a gap
        _copy_rows(writer, rows_of, new)
        writer.commit(patient=True)
        check_new_recording(out)
        return True
    return False


class _NoFramesError(Exception):
    pass


def _copy_rows(writer: RecordingWriter, rows_of: Callable[[str], Iterable[Row]], streams: dict[int, Stream]) -> None:
    for _, *values in rows_of("calibrations"):
        writer.add_calibration(Calibration(*values))
    for name in COPIED_TABLES:
        for row_id, *values in rows_of(name):
            if name == "links":
                writer.add_rejected(row_id, *values)
            elif name not in ("clock", "health"):
                writer.add_row(name, tuple(values))
            elif (stream := streams.get(values[0])) and name == "clock":
                writer.add_clock(stream, *values[1:])
            elif stream:
                writer.add_row(name, (stream.id, *values[1:]))
