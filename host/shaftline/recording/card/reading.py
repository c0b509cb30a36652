"""Makes a log readable as a recording, by unsealing it into a temporary one that lasts as long as the process."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from multiprocessing.util import Finalize
from pathlib import Path

from shaftline_wire import envelope
from shaftline_wire.envelope import FrameError, Header, StreamSplitter, VersionError
from shaftline_wire.messages import Data, Settings
from shaftline_wire.seal import Seal

from ...base.errors import InputError
from ...base.files import open_input
from ...base.key_file import KEY_VARIABLE, read_key
from ...ship.file import ShipFile, parse_ship
from ..schema import Stream
from ..writer import RecordingWriter
from .finding import BARE_SHIP, log_files

_READ_BYTES = 1 << 18
_FRAMES_TO_TRY_A_KEY = 8
_HEALTH_EVERY_FRAMES = 100


def as_recording(path: Path) -> Path:
    files = log_files(path)
    return _unsealed(path, tuple((file, file.stat().st_size, file.stat().st_mtime_ns) for file in files))


def bare_ship_file(settings: Settings) -> ShipFile:
    entry = '[[channel]]\nname = "input {}"\nmeasures = "torque"\nnode = {}\n'
    entries = (entry.format(index + 1, settings.node_number) for index in range(settings.channel_count))
    return parse_ship(BARE_SHIP + "".join(entries), "a node's log")


def note_health(writer: RecordingWriter, stream: Stream, sequence: int, data: Data) -> None:
    if not (sequence - stream.start_sequence) % _HEALTH_EVERY_FRAMES:
        writer.add_health(stream, data.first_sample, data.health)


@cache
def _unsealed(path: Path, stamps: tuple[tuple[Path, int, int], ...]) -> Path:
    files = [file for file, *_ in stamps]
    seal, first_header, first = _find_key(path, files)
    folder = Path(tempfile.mkdtemp(prefix="shaftline-"))
    Finalize(None, shutil.rmtree, (folder, True), exitpriority=0)  # a forked worker would pass `atexit` over
    stream, foreign = Stream.of(first_header, first.settings, first_header.sequence, first.first_sample), 0
    with RecordingWriter.create(
        folder / "log.shaft", bare_ship_file(first.settings), {"node_log": path.name}
    ) as writer:
        writer.add_stream(stream)
        for header, frame in _frames(files):
            if header.boot_id != stream.boot_id or header.sequence < stream.start_sequence:
                raise InputError(f"{path}: these files are not of one log. Keep each log in its own folder, as it was.")
            try:
                data = Data.read(seal.open(frame))
            except FrameError:
                foreign += 1
                continue
            stream.end_sample = max(stream.end_sample, data.first_sample + data.sample_count)
            writer.add_frame(stream, header.sequence, data, data.sample_count)
            note_health(writer, stream, header.sequence, data)
        writer.add_rejected(stream.node, 0, foreign)
        writer.commit(patient=True)
    return writer.path


def _frames(files: Sequence[Path]) -> Iterator[tuple[Header, bytes]]:
    """Those that pass their CRC. After a power cut a file can end in what another boot left on the card."""
    for path in files:
        splitter, boot_id = StreamSplitter(), None
        with open_input(path) as file:
            while True:
                chunk = file.read(_READ_BYTES)
                # The zeros end a frame that was cut off, so that none can hide behind it.
                for frame in filter(None, splitter.feed(chunk or bytes(envelope.MAX_FRAME_BYTES))):
                    try:
                        header = envelope.read_header(frame)
                    except VersionError as error:
                        raise InputError(f"{path}: is of version {error}. Install a newer shaftline.") from None
                    boot_id = boot_id or header.boot_id
                    if header.kind == envelope.DATA and header.boot_id == boot_id:
                        yield header, frame
                if not chunk:
                    break


def _find_key(path: Path, files: Sequence[Path]) -> tuple[Seal, Header, Data]:
    """A key proves itself by opening a frame, so any that lies near may be tried."""
    frames = list(islice(_frames(files), _FRAMES_TO_TRY_A_KEY))
    if not frames:
        raise InputError(f"{path}: holds no frame of a node's log. Copy it again from the card.")
    named = [Path(name) for name in [os.environ.get(KEY_VARIABLE)] if name]
    near = (Path(), *files[0].resolve().parents[:4])
    for key_file in (*named, *(found for folder in near for found in sorted(folder.glob("*.key")))):
        for header, frame in frames:
            with suppress(InputError, FrameError):
                seal = Seal(read_key(key_file))
                return seal, header, Data.read(seal.open(frame))
    tried = f"{named[0]} does not open it" if named else "no key file here opens it"
    raise InputError(
        f"{path}: a node's log is sealed, and {tried}. Give the node's key with --key-file, or put it in this folder "
        "under a name that ends in .key."
    )
