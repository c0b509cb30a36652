"""A recording of any length: ten simulated minutes of steady running, laid end to end."""

from importlib import resources
from pathlib import Path

from shaftline.recording.reader import Recording
from shaftline.recording.writer import RecordingWriter
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.trial import simulate_trial

TANKER = Path(str(resources.files("shaftline") / "examples" / "tanker.toml"))
PIECE_S = 600


def make_long_recording(path: Path, duration_s: int, *, ship: Path = TANKER, format_1: bool = False) -> int:
    """Return its samples. The duration is rounded down to whole pieces, and is at least one."""
    simulate_trial(Particulars(load_ship(ship)), "steady", path, duration_s=PIECE_S)
    with Recording(path) as piece:
        frames, length = list(piece.frames(piece.streams[0])), piece.length(1)
        clocks, healths = (list(piece.tables.each(name)) for name in ("clock", "health"))
    if format_1:
        from tests.stored import as_format_1

        as_format_1(path)
    with RecordingWriter(path) as writer:
        (stream,) = writer.streams
        for number in range(1, duration_s // PIECE_S):
            shift = number * length
            stream.end_sample += length
            for frame in frames:
                place = {"sequence": frame.sequence + number * len(frames), "first_sample": frame.first_sample + shift}
                writer.store_frame(stream, frame._replace(**place))  # type: ignore[arg-type]
            for _, _, sample, time_s, round_trip_s in clocks:
                writer.add_clock(stream, sample + shift, time_s + number * PIECE_S, round_trip_s)
            for _, _, sample, *health in healths:
                writer.add_row("health", (stream.id, sample + shift, *health))
        writer.commit(patient=True)
    return stream.end_sample - stream.start_sample
