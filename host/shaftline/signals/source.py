"""What any input offers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from ..base.arrays import Extent, Floats, RunningExtent
from ..base.errors import InputError
from ..base.progress import OnProgress, unwatched
from ..formats.table import Reading
from ..ship.particulars import Particulars
from .block import Block
from .origin import Origin
from .recorded.calibrations import CalibrationRecord

LOAD_QUANTITIES = ("torque", "stress", "strain", "bridge")
LOAD_OPTIONS = (*LOAD_QUANTITIES, "power")
SPEED_OPTIONS = ("speed", "angle", "pulses")
COLUMN_OPTIONS = ("time", *SPEED_OPTIONS, "direction", "pitch", *LOAD_OPTIONS)


@dataclass(frozen=True)
class Selection:
    """The user's word on which columns to read, each as COLUMN[:UNIT] (see `scale`), and on which part, treated how."""

    time: str | None = None
    speed: str | None = None
    angle: str | None = None
    torque: str | None = None
    stress: str | None = None
    strain: str | None = None
    bridge: str | None = None
    rate_hz: float | None = None
    zero_span_s: tuple[float, float] | None = None
    start: str | None = None  # --from and --to, which `Source.seconds_at` resolves
    end: str | None = None
    despike: bool = False
    lowpass_hz: float | None = None
    reading: Reading = field(default_factory=Reading)  # for `open_source`
    pitch: str | None = None
    power: str | None = None
    pulses: str | None = None  # COLUMN[:PER_TURN]
    direction: str | None = None

    def __post_init__(self) -> None:
        for group in (LOAD_OPTIONS, SPEED_OPTIONS, ("time", "rate_hz")):
            given = [f"--{name.removesuffix('_hz')}" for name in group if getattr(self, name) is not None]
            if len(given) > 1:
                raise InputError(f"{' and '.join(given)} cannot be used together. Give one of them.")
        if self.rate_hz is not None and not 1e-6 <= self.rate_hz <= 1e7:
            raise InputError(f"--rate is {self.rate_hz:g}. Give the samples a second, from 1e-6 to 1e7.")
        if self.zero_span_s and not 0 <= self.zero_span_s[0] < self.zero_span_s[1] < float("inf"):
            raise InputError("--zero-span is START:END, in seconds from the start, the earlier time first.")
        if self.lowpass_hz is not None and not 0 < self.lowpass_hz < math.inf:
            raise InputError(f"--lowpass is {self.lowpass_hz:g}. Give the frequency to cut off at, in Hz.")


EVERYTHING = Selection()


class Signal(Protocol):
    """One channel. `length`, `unused_samples` and `warnings` are complete once `blocks` has run to its end."""

    sample_rate_hz: float
    has_speed: bool

    @property
    def length(self) -> int:
        """The missing samples included."""

    @property
    def unused_samples(self) -> int:
        """Present, but no measure of load."""

    @property
    def warnings(self) -> list[str]: ...

    def unused_between(self, first_number: int, end_number: int) -> int: ...

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        """Read from the start. It may be called again."""


@dataclass(frozen=True)
class Calibrated:
    """A signal as (value − zero) × factor."""

    signal: Signal
    unit: str | None
    zero: float = 0.0
    factor: float = 1.0
    facts: dict[str, str] = field(default_factory=dict)  # where it came from, for the report
    start_s: float = 0.0  # of the span that was asked for
    untreated: "Calibrated | None" = None  # the same span, if this one is despiked or filtered
    measured_as: str = "torque"  # what the file holds: counts, or one of LOAD_QUANTITIES
    has_zero: bool = True
    calibration: CalibrationRecord | None = None
    origin: Origin = field(default_factory=Origin)

    @property
    def what_was_read(self) -> str:
        return self.origin.in_words(self.signal.sample_rate_hz)

    def read_as_json(self) -> dict[str, Any]:
        return self.origin.as_json() | {"sample_rate_hz": self.signal.sample_rate_hz if self.origin.is_timed else None}

    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[Block]:
        if scaled_blocks := getattr(self.signal, "scaled_blocks", None):  # it spares two passes over the values
            yield from scaled_blocks(on_progress, self.zero, self.factor)
            return
        for block in self.signal.blocks(on_progress):
            values = block.values - self.zero
            values *= self.factor
            yield block.with_values(values)

    def values(self, on_progress: OnProgress = unwatched) -> Iterator[Floats]:
        return (block.values for block in self.blocks(on_progress))


@dataclass(frozen=True)
class ChannelSummary:
    name: str
    unit: str | None
    samples: int
    min: float | None
    mean: float | None
    max: float | None

    @staticmethod
    def of(name: str, unit: str | None, samples: int, extent: Extent | None) -> "ChannelSummary":
        return ChannelSummary(name, unit, samples, *((extent.min, extent.mean, extent.max) if extent else (None,) * 3))


class Source(Protocol):
    path: Path
    simulated: bool

    @property
    def warnings(self) -> list[str]: ...

    def close(self) -> None: ...

    def summary(self, selection: Selection, on_progress: OnProgress) -> dict[str, object]:
        """What `shaftline info` reports."""

    def seconds_at(self, option: str, place: str) -> float:
        """The time that the value of --from or --to stands for."""

    def channel_names(self, selection: Selection) -> list[str]:
        """What `channel` can give, the time apart."""

    def channel(self, column: str, selection: Selection = EVERYTHING, *, timed: bool = False) -> Calibrated:
        """One channel in its own unit. A table's rows are taken in turn, unless `timed` or `selection` needs times."""

    def stress(self, selection: Selection, particulars: Particulars) -> Calibrated:
        """The shaft's shear stress in MPa, with its speed if the input has one."""

    def pitch(self, selection: Selection) -> Calibrated | None:
        """The propeller's pitch in its own unit, positive ahead, on the load's clock and over the whole input."""


def seconds_from_start(option: str, place: str) -> float:
    try:
        seconds = float(place)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise InputError(f"{option} {place!r} is not understood. Give seconds from the start, like {option} 12.5.")
    return seconds


def mean_at_rest(signal: Signal, span_s: tuple[float, float], particulars: Particulars, path: Path) -> float:
    """The zero, from a span in which the shaft carried no torque."""
    extent, turned, reached_s = RunningExtent(), False, 0.0
    for block in signal.blocks(unwatched):
        inside = block[(block.time_s >= span_s[0]) & (block.time_s < span_s[1])]
        extent.add(inside.values)
        turned = turned or bool((abs(inside.speed_rpm) > 1).any())
        reached_s = float(block.time_s[-1]) if len(block) else reached_s
        if reached_s >= span_s[1]:
            break
    result = extent.result()
    if result is None or reached_s + 1.5 / signal.sample_rate_hz < span_s[1]:
        raise InputError(
            f"{path}: the zero span, {span_s[0]:g} to {span_s[1]:g} s, is not within the samples. Choose a span "
            "of this input in which the shaft was at rest."
        )
    if turned:
        particulars.warn(
            f"The shaft turned during the zero span ({span_s[0]:g} to {span_s[1]:g} s), so the zero holds torque "
            "and every mean is off by that much."
        )
    return result.mean
