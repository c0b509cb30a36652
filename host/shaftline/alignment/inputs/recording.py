"""A slow turn in a recording, as strain by angle."""

from contextlib import closing
from pathlib import Path

import numpy as np

from ...base.errors import InputError
from ...base.progress import OnProgress
from ...recording.converter import filter_delay_s
from ...recording.reader import Recording
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import microstrain_per_mv_per_v
from ...signals.recorded.source import RecordingSource
from ...signals.source import Calibrated
from ..description import index_named
from ..gauges.sine_fit import AHEAD, ASTERN, Sweep
from ..gauges.turns import Turn, TurnFinder
from ..model import ShaftLine
from .short_table import FileRead, Files

MAX_TURNS = 500
_BINS = 72
_SLOW_RPM = 20.0
# The mean of a sine over a bin is this much of its value at the bin's middle.
_BIN_GAIN = float(np.sinc(1 / _BINS))


def read_slow_turn(
    path: Path, files: Files, line: ShaftLine, particulars: Particulars, on_progress: OnProgress
) -> tuple[dict[int, list[Sweep]], bool]:
    """Sweeps by gauge, and whether they are simulated. A ship file without channels borrows the recording's."""
    with closing(RecordingSource(path, particulars.file if particulars.ship.channel else None)) as source:
        setup = particulars if particulars.ship.channel else Particulars(source.ship_file)
        bending = [
            (index, channel) for index, channel in enumerate(setup.ship.channel) if channel.measures == "bending"
        ]
        recorded = {channel.name for channel in source.recording.ship_file().ship.channel}
        if not bending:
            raise InputError(
                f'{setup.file.origin}: this needs a [[channel]] with measures = "bending", named after its gauge. '
                "Add one to the ship file."
            )
        if unknown := [channel.name for _, channel in bending if channel.name not in recorded]:
            raise InputError(
                f"{path}: no bridge was recorded as {unknown[0]!r}; the recording has {', '.join(sorted(recorded))}. "
                f"List the [[channel]] entries in {setup.file.origin} as they were recorded, or leave them all out."
            )
        sweeps, turns = {}, dict[int, list[Turn]]()
        for done, (index, channel) in enumerate(bending):
            gauge = index_named(channel.name, "gauge", line.gauges, f"{path}, channel {index + 1}")
            factor = microstrain_per_mv_per_v(setup, index)
            bridge = source.channel(f"{channel.name} bridge")
            if channel.node not in turns:
                turns[channel.node] = _turns(source.recording, channel.node, setup, particulars)
            start_deg = _start_angle_deg(particulars, setup, gauge)
            sweeps[gauge] = _sweeps(bridge, factor, turns[channel.node], start_deg, f"{path}: gauge {channel.name!r}")
            for warning in bridge.signal.warnings:
                if "speed reads zero" not in warning:  # the turns were found without it
                    particulars.warn(f"{path.name}: {warning}")
            on_progress((done + 1) / len(bending))
        for warning in source.warnings:
            if "has no zero" not in warning:  # that is said of other bridges
                particulars.warn(f"{path.name}: {warning}")
        for node in turns:
            if missing := source.recording.length(node) - source.recording.stored_samples(node):
                particulars.warn(
                    f"{path.name}, node {node}: {missing:,} samples are missing. A turn that lacks over a tenth of "
                    "its circle was left out."
                )
        units: dict[str, str | None] = {f"{channel.name} bridge": bridge.unit for _, channel in bending}
        files.read.append(FileRead(path.name, units, bridge.signal.sample_rate_hz))
        return sweeps, source.simulated


def _start_angle_deg(particulars: Particulars, setup: Particulars, gauge: int) -> float:
    key, own = KEYS.line.gauge.entry(gauge + 1).angle_deg, particulars.ship.line.gauge[gauge]
    for recorded in setup.ship.line.gauge:
        if own.angle_deg is None and recorded.name == own.name and recorded.angle_deg is not None:
            return particulars.derived(key, recorded.angle_deg, "the recording's ship file")
    return particulars.value(key)


def _turns(recording: Recording, node: int, setup: Particulars, particulars: Particulars) -> list[Turn]:
    candidates = [setup.ship.pickup.node] if setup.ship.pickup.node else [node, *recording.nodes]
    pickup_node = next((candidate for candidate in candidates if recording.has_edges(candidate)), None)
    finder = TurnFinder(magnets := int(setup.value(KEYS.pickup.magnets)), setup.value(KEYS.pickup.inverted))
    if pickup_node is not None:
        timebase, next_number = recording.timebase(pickup_node), 0
        for run in recording.runs(pickup_node):
            if run.first_number > next_number:
                finder.add_gap(*timebase.time_s(np.array([next_number, run.first_number])).tolist())
            next_number = run.first_number + run.sample_count
            delay_s = filter_delay_s(run.settings.sample_rate_hz)  # a sample is late by this; an edge is not
            finder.add_edges(timebase.time_s(run.edge_numbers) + delay_s, run.edge_codes)
            if finder.pass_count > MAX_TURNS * magnets:
                raise InputError(f"{recording.path}: over {MAX_TURNS} turns, so this is no slow turn. Record one.")
    turns, notes = finder.turns()
    if not turns:
        raise InputError(
            f"{recording.path}: node {node} saw only a part turn: the pickup passed a magnet {finder.pass_count} times "
            f"and never made a whole turn one way. {''.join(f'{note} ' for note in notes)}Turn on until the index "
            "magnet has been passed twice in each direction."
        )
    if (speed_rpm := 60 / min(turn.duration_s for turn in turns)) > _SLOW_RPM:
        notes.append(
            f"The shaft turned at {speed_rpm:.0f} rpm. The oil film and the propeller's forces are then in the moments."
        )
    for note in notes:
        particulars.warn(f"{recording.path.name}, node {node}: {note}")
    return turns


def _sweeps(bridge: Calibrated, factor: float, turns: list[Turn], start_deg: float, subject: str) -> list[Sweep]:
    """Each turn as the means of 72 bins, so that the samples need not be kept."""
    starts_s, durations_s = np.array([(turn.start_s, turn.duration_s) for turn in turns]).T
    totals = np.zeros((3, len(turns) * _BINS))
    least, most = np.inf, -np.inf
    for block in bridge.blocks():
        turn = np.maximum(np.searchsorted(starts_s, block.time_s, side="right") - 1, 0)
        shares = (block.time_s - starts_s[turn]) / durations_s[turn]
        inside = (shares >= 0) & (shares < 1)
        if block.clipped[inside].any():
            raise InputError(f"{subject} is clipped. Balance the bridge or lower the gain, and turn again.")
        bins, values = (turn * _BINS + (shares * _BINS).astype(np.int64))[inside], block.values[inside]
        least, most = values.min(initial=least), values.max(initial=most)
        for total, weights in zip(totals, (None, shares[inside], values), strict=True):
            total += np.bincount(bins, weights, len(total))
    if most == least:
        raise InputError(f"{subject} never changes, not even by noise. Check its wiring, and turn again.")
    sweeps = []
    for whole, (counts, shares, values) in zip(turns, totals.reshape(3, -1, _BINS).transpose(1, 0, 2), strict=True):
        if (full := counts > counts.max() / 2).sum() >= _BINS * 0.9:
            angle_deg = start_deg + whole.direction * 360 * shares[full] / counts[full]
            microstrain = factor / _BIN_GAIN * values[full] / counts[full]
            sweeps.append(Sweep(AHEAD if whole.direction > 0 else ASTERN, angle_deg, microstrain, may_drift=True))
    if not sweeps:
        raise InputError(f"{subject} has only a part turn: too many of its samples are missing. Turn again.")
    return sweeps
