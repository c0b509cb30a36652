"""A signal for drawing: the extremes of each few hundred samples, and the samples themselves, packed by chunks.

A wide view reads only the extremes, and a narrow one unpacks a few chunks, so neither grows with the record much.
"""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from pcodec import ChunkConfig, standalone

from ...base.arrays import Floats
from ...base.errors import InputError
from ...signals.block import EMPTY_BLOCK, Block
from ..folder import Trial

_CHUNK_SAMPLES = 1 << 16
_BUCKET_SAMPLES = 256
_MOST_COLUMNS = 2000
_BUCKET_FIELDS = ("start_s", "end_s", "least", "most", "slowest", "fastest")
_CHUNK_FIELDS = 7  # first time, last time, samples, and where its three parts begin and end
_EVEN_WITHIN = 1e-4  # of a step
_PACKING = ChunkConfig(compression_level=2)


def plots_folder(trial_folder: Path) -> Path:
    return Trial(trial_folder, "").own / "plots"


class PlotWriter:
    def __init__(self, folder: Path) -> None:
        with ExitStack() as stack:
            names = (*_BUCKET_FIELDS, "chunks", "samples")
            self._files = {name: stack.enter_context((folder / name).open("wb")) for name in names}
            self._stack = stack.pop_all()
        self._held: list[Block] = []
        self._held_count = self.samples = 0
        self.start_s = self.end_s = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._stack:
            if not failure and self._held_count:
                self._write(Block.join(self._held))

    def add(self, block: Block) -> None:
        self._held.append(block)
        self._held_count += len(block)
        if self._held_count >= _CHUNK_SAMPLES:
            held = Block.join(self._held)
            while len(held) >= _CHUNK_SAMPLES:
                self._write(held[:_CHUNK_SAMPLES])
                held = held[_CHUNK_SAMPLES:]
            self._held, self._held_count = [held or EMPTY_BLOCK], len(held)

    def _write(self, chunk: Block) -> None:
        time_s, count = chunk.time_s, len(chunk)
        values, speeds = chunk.values.astype(np.float32), chunk.speed_rpm.astype(np.float32)
        # No bucket lies across a gap.
        starts = np.union1d(np.arange(0, count, _BUCKET_SAMPLES), np.flatnonzero(np.diff(chunk.number) != 1) + 1)
        fields = [time_s[starts], time_s[np.append(starts[1:], count) - 1]]
        fields += [pick.reduceat(each, starts) for each in (values, speeds) for pick in (np.minimum, np.maximum)]
        for name, field in zip(_BUCKET_FIELDS, fields, strict=True):
            self._files[name].write(field.astype(np.float64).tobytes())
        off_s = np.abs(time_s - np.linspace(time_s[0], time_s[-1], count)).max()
        is_even = off_s <= _EVEN_WITHIN * (time_s[-1] - time_s[0]) / count
        file = self._files["samples"]
        places = [file.tell()]
        for part in (None if is_even else np.ascontiguousarray(time_s), values, speeds):
            file.write(b"" if part is None else standalone.simple_compress(part, _PACKING))
            places.append(file.tell())
        self._files["chunks"].write(np.array([time_s[0], time_s[-1], count, *places], np.float64).tobytes())
        self.start_s = self.start_s if self.samples else float(time_s[0])
        self.end_s, self.samples = float(time_s[-1]), self.samples + count


def _mapped(folder: Path, name: str) -> Floats:
    return np.asarray(np.memmap(folder / name, np.float64, "r"))


def _samples(folder: Path, from_s: float, to_s: float) -> list[NDArray[Any]]:
    """Times, values and speeds, with one more sample on each side."""
    chunks = _mapped(folder, "chunks").reshape(-1, _CHUNK_FIELDS)
    first = max(0, int(np.searchsorted(chunks[:, 0], from_s)) - 1)
    parts = []
    with (folder / "samples").open("rb") as file:
        for start_s, end_s, count, *places in chunks[first : int(np.searchsorted(chunks[:, 1], to_s, "right")) + 1]:
            file.seek(int(places[0]))
            times, *rest = (file.read(int(size)) for size in np.diff(places))
            time_s = standalone.simple_decompress(times) if times else np.linspace(start_s, end_s, int(count))
            parts.append([time_s, *map(standalone.simple_decompress, rest)])
    joined = [np.concatenate(each) for each in zip(*parts, strict=True)]
    low, high = np.searchsorted(joined[0], from_s), np.searchsorted(joined[0], to_s, "right")
    return [each[max(0, low - 1) : high + 1] for each in joined]


def _listed(values: NDArray[Any]) -> list[float | None]:
    return [float(f"{value:.7g}") if np.isfinite(value) else None for value in values.tolist()]


def _columns(fields: list[NDArray[Any]], from_s: float, to_s: float, count: int) -> dict[str, Any]:
    """The least and the greatest in each column, so that no peak is lost. A column with no sample is null."""
    bounds = np.searchsorted(fields[0], np.linspace(from_s, np.nextafter(to_s, np.inf), count + 1))
    filled = np.flatnonzero(np.diff(bounds))
    columns = np.full((4, count), np.nan)
    for row, (field, pick) in enumerate(zip(fields[1:], [np.minimum, np.maximum] * 2, strict=True)):
        if len(filled):
            columns[row, filled] = pick.reduceat(field[: bounds[-1]], bounds[filled])
    return dict(zip(_BUCKET_FIELDS[2:], map(_listed, columns), strict=True))


def read_window(folder: Path, from_s: float, to_s: float, count: int) -> dict[str, Any]:
    """Single samples if there are few enough, and otherwise `count` columns."""
    starts_s, ends_s = _mapped(folder, "start_s"), _mapped(folder, "end_s")
    low, high = int(np.searchsorted(ends_s, from_s)), int(np.searchsorted(starts_s, to_s, "right"))
    if high - low > 2 * count:
        extremes = [_mapped(folder, name)[low:high] for name in _BUCKET_FIELDS[2:]]
        return _columns([np.maximum(starts_s[low:high], from_s), *extremes], from_s, to_s, count)
    time_s, values, speeds = _samples(folder, from_s, to_s)
    if len(time_s) > 2 * count:
        return _columns([time_s, values, values, speeds, speeds], from_s, to_s, count)
    return {"time_s": time_s.tolist(), "values": _listed(values), "speeds": _listed(speeds)}


def window(trial: Trial, asked: dict[str, Any]) -> dict[str, Any]:
    from_s, to_s, count = float(asked["from_s"]), float(asked["to_s"]), int(asked["columns"])
    if not (re.fullmatch(r"[0-9a-f]{24}", asked["plot"]) and -1e15 < from_s < to_s < 1e15 and count > 0):
        raise InputError("The request is not understood.")
    if not (folder := plots_folder(trial.path) / asked["plot"]).is_dir():
        raise InputError("This plot has been cleared away. Choose the file again.")
    return read_window(folder, from_s, to_s, min(count, _MOST_COLUMNS))
