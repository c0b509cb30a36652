"""Opens what `record` writes to: a new file, one that holds only calibrations, or an interrupted one."""

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.files import check_new_recording
from ..ship.file import ShipFile
from .notes import Calibration
from .series import SeriesWriter, later_names
from .writer import RecordingWriter


@dataclass(frozen=True)
class Splitting:
    every_s: float | None = None
    size_mb: float | None = None

    def __post_init__(self) -> None:
        if self.every_s is not None and not 1 <= self.every_s < math.inf:
            raise InputError(f"--split-every is {self.every_s:g}. Give seconds, 1 or more; an hour is 3600.")
        if self.size_mb is not None and not 0.3 <= self.size_mb < math.inf:
            raise InputError(f"--split-size is {self.size_mb:g}. Give megabytes, 0.3 or more.")

    def __bool__(self) -> bool:
        return bool(self.every_s or self.size_mb)


@dataclass
class Target:
    writer: RecordingWriter | SeriesWriter
    paths: list[Path]  # grows as the run is split
    calibrations: list[Calibration]
    notify: Callable[[str], None] = lambda _: None


@contextmanager
def open_for_recording(path: Path, ship_file: ShipFile, splitting: Splitting, *, resume: bool) -> Iterator[Target]:
    """A resumed series goes on in its last file."""
    if splitting and any(channel.zero_span_s for channel in ship_file.ship.channel):
        raise InputError(
            f"{ship_file.origin}: zero_span_s would zero each new file while the shaft runs. Remove it, and give "
            "zero_mv_per_v or use `shaftline calibrate zero`."
        )
    names = later_names(path)
    if resume and path.exists():
        path = [path, *itertools.takewhile(Path.exists, later_names(path))][-1] if splitting else path
    elif not holds_only_calibrations(path):
        check_new_recording(path, " To carry on with it, add --resume.")
    with ExitStack() as stack:
        writer = stack.enter_context(
            RecordingWriter(path) if path.exists() else RecordingWriter.create(path, ship_file)
        )
        if not writer.streams:
            writer.set_ship_file(ship_file)
        target = Target(writer, [path], writer.calibrations())
        if splitting:
            max_bytes = splitting.size_mb and splitting.size_mb * 1e6
            series = SeriesWriter(writer, names, splitting.every_s, max_bytes, lambda text: target.notify(text))
            target.writer, target.paths = stack.enter_context(series), series.paths
        yield target


def holds_only_calibrations(path: Path) -> bool:
    try:
        with RecordingWriter(path) as writer:
            return not writer.streams and bool(writer.calibrations())
    except InputError:
        return False
