"""The keyless fit against the rule and, given a record, against the torque that it really carried."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...ship.file import load_ship
from ...ship.overrides import Options, OverriddenParticulars
from ...ship.particulars import Particulars
from ...signals.opening import open_source
from ...signals.recorded.source import RecordingSource
from ...signals.source import Calibrated, Selection, Source
from ...signals.thinning import Envelope
from ..fit.check import FitCheck
from ..fit.slip import SlipWatch
from ..inputs.signals import shaft_torque


@dataclass(frozen=True)
class SlipRecord:
    path: Path
    simulated: bool
    watch: SlipWatch
    torque_knm: Envelope
    samples: int
    missing_samples: int
    read: Calibrated
    warnings: list[str]

    @property
    def failures(self) -> list[str]:
        lost = {"missing": self.missing_samples, "clipped": self.watch.clipped_samples}
        return self.watch.failures + [
            f"{samples:,} samples are {how}, so the true slip margin may be less."
            for how, samples in lost.items()
            if samples
        ]

    def as_json(self) -> dict[str, Any]:
        return self.watch.as_json() | {
            "simulated": self.simulated,
            **self.read.read_as_json(),
            "samples": self.samples,
            "missing_samples": self.missing_samples,
            "clipped_samples": self.watch.clipped_samples,
            "passes": not self.failures,
        }


@dataclass(frozen=True)
class FitResult:
    check: FitCheck
    record: SlipRecord | None

    @property
    def failures(self) -> list[str]:
        return [*self.check.failures, *(self.record.failures if self.record else [])]

    @property
    def cautions(self) -> list[str]:
        return [*self.check.cautions, *(self.record.warnings if self.record else [])]

    def as_json(self) -> dict[str, Any]:
        return {
            "ship": self.check.particulars.name,
            **self.check.as_json(),
            "record": self.record and self.record.as_json(),
            "passes": not self.failures,
            "defaults": self.check.particulars.defaults,
            "warnings": [*self.failures, *self.cautions],
        }


def assess_fit(
    ship_path: Path | None,
    options: Options,
    record_path: Path | None,
    selection: Selection,
    on_progress: OnProgress = unwatched,
) -> FitResult:
    ship_file = load_ship(ship_path) if ship_path else None
    if record_path is None:
        if ship_file is None:
            raise InputError("This needs a ship file with a [fit] section. Give one with --ship.")
        if selection != Selection():
            raise InputError("The options that choose columns need a file to read. Give one with --recording.")
        return FitResult(FitCheck(OverriddenParticulars(ship_file, options)), None)
    with open_source(record_path, ship_file, selection.reading) as source:
        if isinstance(source, RecordingSource):
            ship_file = source.ship_file
        if ship_file is None:
            raise InputError(f"{record_path}: only a recording carries its own ship file. Give one with --ship.")
        particulars = OverriddenParticulars(ship_file, options)
        return FitResult(FitCheck(particulars), _watch(source, selection, particulars, on_progress))


def _watch(source: Source, selection: Selection, particulars: Particulars, on_progress: OnProgress) -> SlipRecord:
    torque = shaft_torque(source, selection, particulars)
    signal = torque.signal
    watch, trace, samples = SlipWatch(particulars, has_speed=signal.has_speed), Envelope(max_bins=4096), 0
    for block in torque.blocks(on_progress):
        watch.feed(block)
        trace.add(block)
        samples += len(block)
    warnings = [*source.warnings, *signal.warnings]
    if not samples:
        raise InputError(f"{source.path}: no usable samples. {' '.join(warnings) or 'Check that it was copied whole.'}")
    if not signal.has_speed:
        warnings.append("The input has no shaft speed, so no thrust was taken to act while the torque was ahead.")
    missing = signal.length - signal.unused_samples - samples
    return SlipRecord(
        path=source.path,
        simulated=source.simulated,
        watch=watch,
        torque_knm=trace,
        samples=samples,
        missing_samples=missing,
        read=torque,
        warnings=warnings,
    )
