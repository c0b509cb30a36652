"""Takes a recording's coverage as its samples go by."""

import hashlib
import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import compiled
from ...base.files import sha256_of
from ...base.progress import unwatched
from ...formats.dates import epoch_zero_s, plausible
from ...formats.table import Table
from ...recording.converter import Codes
from ...recording.reader import Recording, Run
from ...signals.block import Block
from ...signals.columns import Choice
from ...signals.recorded.signal import RecordedSignal
from ...signals.recorded.source import RecordingSource
from ...signals.source import Selection, Signal, Source
from ...signals.table.clock import Clocks
from ...signals.table.roles import load_column
from ...signals.table.source import TableSource
from ..entry import Coverage, Stretch
from ..fingerprint import Sketcher

_LONGEST_BRIEF_GAP_S = 1.0
_MOST_UNDIGESTED = 4


@compiled
def _pack(samples: Codes, packed: NDArray[np.uint8]) -> None:
    for index in range(len(samples)):
        code, at = samples[index], np.uint64(3 * index)
        packed[at], packed[at + np.uint64(1)], packed[at + np.uint64(2)] = code >> 16, code >> 8, code


def _packed(codes: Codes) -> NDArray[np.uint8]:
    """As `converter.pack_channels`, which is slower since the recorder may not load the compiler."""
    _pack(codes.T.ravel(), packed := np.empty(3 * codes.size, np.uint8))
    return packed


@dataclass(frozen=True)
class _Origin:
    utc_s: float | None
    own_clock_s: float | None
    shared_clocks: dict[str, float]
    node: str = ""


class CoverageTaker:
    """Feed it the samples as the file holds them: not calibrated, despiked or filtered."""

    def __init__(self, source: Source, table: Table | None, signal: Signal, selection: Selection, node: int) -> None:
        self.warnings: list[str] = []
        self._simulated = source.simulated
        self._rate_hz = signal.sample_rate_hz
        self._span = f"{selection.start} {selection.end}"
        self._recording = source.recording if isinstance(source, RecordingSource) else None
        # Scenarios that begin alike are still different events.
        scenario = self._recording.about.get("scenario", "") if self._recording else ""
        self._digest = hashlib.sha256(scenario.encode())
        # A real node numbers its samples, which says more than a sketch can. A simulated one boots for every file.
        self._sketcher = Sketcher(scenario) if source.simulated or not self._recording else None
        if self._recording:
            self._origin = _origin_of_recording(self._recording, node)
        else:
            assert table
            assert isinstance(source, TableSource)
            self._origin = _origin_of_table(table, source.settled(selection), self.warnings)
        self._undigested: deque[Codes] = deque()
        self._digesting = threading.Lock()
        self._unread_nodes = list(self._recording.nodes) if self._recording else []
        if isinstance(signal, RecordedSignal) and self._unread_nodes[0] == node:  # which spares reading it twice
            signal.watchers.append(self._keep)
            del self._unread_nodes[0]
        self._stretches: list[Stretch] = []
        self.samples = 0

    @property
    def reads_values(self) -> bool:
        """If not, they may as well be calibrated."""
        return self._sketcher is not None

    def digest(self, most_left: int = 0) -> None:
        """Take in the raw samples that have been read. It may run beside `feed` and the reading."""
        while len(self._undigested) > most_left:
            with self._digesting:
                if self._undigested:
                    self._digest.update(_packed(self._undigested.popleft()).data)

    def _keep(self, run: Run) -> None:
        self._undigested.append(run.codes)
        self.digest(_MOST_UNDIGESTED)

    def feed(self, block: Block) -> None:
        if not len(block):
            return
        self.samples += len(block)
        self._cover(block)
        if self._sketcher:
            # Adding zero makes −0 into 0, which a recording never holds.
            words = (np.ascontiguousarray(block.values) if self._recording else block.values + 0.0).view(np.uint64)
            if not self._recording:
                words = words + np.rint(block.speed_rpm).astype(np.int64).view(np.uint64)
                self._digest.update(words.astype("<u8").tobytes())
            self._sketcher.feed(words, partial(block.column_at, "time_s"))

    def finish(self, start_s: float, end_s: float) -> Coverage:
        origin = self._origin
        self.digest()
        for part in _raw_samples(self._recording, self._unread_nodes) if self._recording else ():
            self._digest.update(part)
        # A steady test signal repeats itself, so only the times tell two of its files apart.
        when = "" if self._recording else f"{origin.own_clock_s or 0:.3f} {origin.utc_s or 0:.3f}"
        self._digest.update(f"{self._span} {when}".encode())
        return Coverage(
            identity=self._digest.hexdigest()[:32],
            simulated=self._simulated,
            sample_rate_hz=self._rate_hz,
            samples=self.samples,
            start_s=start_s,
            end_s=end_s,
            stretches=self._stretches,
            utc_s=origin.utc_s,
            own_clock_s=origin.own_clock_s,
            shared_clocks=origin.shared_clocks,
            node=origin.node,
            sketch=self._sketcher.sketch() if self._sketcher else "",
        )

    def _cover(self, block: Block) -> None:
        step_s = 1 / self._rate_hz
        longest_s = max(_LONGEST_BRIEF_GAP_S, 10 * step_s)
        cuts = [] if block.is_unbroken else np.flatnonzero(np.diff(block.time_s) > longest_s).tolist()
        for first, last in zip([0, *(cut + 1 for cut in cuts)], [*cuts, -1], strict=True):
            from_s = block.time_at(first)
            if self._stretches and from_s - self._stretches[-1][1] + step_s <= longest_s:
                from_s = self._stretches.pop()[0]
            self._stretches.append((from_s, block.time_at(last) + step_s))


def _raw_samples(recording: Recording, nodes: list[int]) -> Iterator[memoryview]:
    return (_packed(run.codes).data for node in nodes for run in recording.runs(node))


def _origin_of_recording(recording: Recording, node: int) -> _Origin:
    streams, start_s = recording.streams_of(node), recording.timebase(node).start_s
    boots = {
        f"boot {stream.node_id.hex()} {stream.boot_id.hex()}": -stream.number_of(0) / stream.sample_rate_hz - start_s
        for stream in streams
    }
    return _Origin(plausible(recording.start_utc_s()), None, boots, streams[0].node_id.hex())


def _origin_of_table(table: Table, selection: Selection, warnings: list[str]) -> _Origin:
    load = load_column(table, selection)
    clocks = Clocks(table, selection)
    clock = clocks.required(load.index)
    rows = f"file {sha256_of(table.path)[:32]} {selection.reading.sheet or ''} {load.column.group}"
    stamps = sorted((time for time in clocks.time_columns if time.column.is_stamp), key=lambda t: t != clock.source)
    origin = _Origin(None, clock.origin_s, {" ".join([rows, *selection.reading.where]): 0.0})
    if plausible(clock.origin_s):
        return replace(origin, utc_s=clock.origin_s + epoch_zero_s(clock.origin_s))
    if table.zero_utc_s is None:
        warnings += [doubt] if stamps and (doubt := _date_in_doubt(table)) else []
        return origin
    utc_s = plausible(table.zero_utc_s + (_first_value(table, stamps[0]) if stamps else clock.origin_s))
    is_own = utc_s and stamps and stamps[0] == clock.source
    return replace(origin, utc_s=utc_s, own_clock_s=utc_s if is_own else clock.origin_s)


def _first_value(table: Table, time: Choice) -> float:
    present = (rows.values[0][~np.isnan(rows.values[0])] for rows in table.read([time.index], unwatched))
    return next((float(values[0]) * time.unit.factor for values in present if len(values)), 0.0)


def _date_in_doubt(table: Table) -> str | None:
    layout = getattr(table, "layout", None)  # only text and workbooks have one
    text = layout.first_date if layout else None
    return text and f"Its date, {text!r}, could have the day or the month first. Give --date-order to date it."
