"""A recording as an input, calibrated by the ship file inside it or by a corrected one."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from ...base.arrays import RunningExtent
from ...base.errors import InputError
from ...base.files import sha256_of
from ...base.progress import OnProgress, unwatched
from ...formats.table import Column
from ...recording.digest import samples_sha256
from ...recording.reader import Recording
from ...recording.schema import is_recording
from ...recording.summary import link_summary
from ...ship.file import ShipFile
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..block import Block
from ..bridge_scale import bridge_as_strain
from ..columns import find_column
from ..gauges.bridge import power_kw
from ..gauges.calibration import knm_per_mpa, mpa_per_microstrain, torque_channels
from ..origin import Origin, Used
from ..source import COLUMN_OPTIONS, EVERYTHING, Calibrated, ChannelSummary, Selection, seconds_from_start
from ..treatment import as_selected
from .calibrations import CalibrationRecord, apply_calibrations
from .signal import RecordedSignal

_NODE_CLOCK = Used("the node's clock", "s")


@dataclass(frozen=True)
class _Speed(Calibrated):
    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[Block]:
        return (block.with_values(block.speed_rpm) for block in self.signal.blocks(on_progress))


@dataclass(frozen=True)
class _Power(Calibrated):
    """`zero` and `factor` give the torque."""

    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[Block]:
        return (block.with_values(power_kw(block.values, block.speed_rpm)) for block in super().blocks(on_progress))


class RecordingSource:
    def __init__(self, path: Path, ship_file: ShipFile | None) -> None:
        self.path = path
        self.recording = Recording(path)
        self.simulated = self.recording.simulated
        self._given_ship_file = ship_file
        self._notes: list[str] = []

    @property
    def ship_file(self) -> ShipFile:
        return self._given_ship_file or self.recording.ship_file()

    @property
    def warnings(self) -> list[str]:
        warnings = [*self._notes, *self.recording.warnings]
        for node in self.recording.nodes:
            record = self.recording.link_record(node)
            if record.restarts or record.converter_faults:
                warnings.append(
                    f"Node {node} restarted {record.restarts} times and its converter failed "
                    f"{record.converter_faults} times. The length of a gap from a restart is an estimate."
                )
        return warnings

    def close(self) -> None:
        self.recording.close()

    def summary(self, selection: Selection, on_progress: OnProgress) -> dict[str, object]:
        self._refuse_columns(selection)
        recording, first = self.recording, self.recording.nodes[0]
        particulars = Particulars(self.ship_file)
        channels = self._channels(particulars, selection.zero_span_s)
        self._notes += particulars.warnings
        # Channels that only scale one bridge share one reading of it.
        extents: dict[tuple[int, type], RunningExtent] = {}
        summaries = []
        for done, (name, channel) in enumerate(channels.items()):
            is_linear = type(channel) is Calibrated
            if (key := (id(channel.signal), type(channel))) not in extents:
                extents[key] = RunningExtent()
                for block in (channel.signal if is_linear else channel).blocks(unwatched):
                    extents[key].add(block.values)
            extent = extents[key].result()
            if extent and is_linear:
                extent = extent.scaled(channel.factor, -channel.zero * channel.factor)
            summaries.append(asdict(ChannelSummary.of(name, channel.unit, extents[key].count, extent)))
            on_progress((done + 1) / len(channels))
        return {
            "sample_rate_hz": recording.sample_rate_hz(first),
            "channels": summaries,
            "created_utc": recording.about.get("created_utc"),
            "format_version": recording.format_version,
            "samples_sha256": samples_sha256(recording),
            **link_summary(recording),
        }

    def seconds_at(self, option: str, place: str) -> float:
        """Seconds, or the name of a mark. A mark that is named like a number is `mark:NAME`."""
        if not place.startswith("mark:") and re.fullmatch(r"[-+\d.,eE ]*\d[.\s]*", place):
            return seconds_from_start(option, place)
        marks, name = self.recording.marks(), place.removeprefix("mark:")
        found = [mark for mark in marks if mark.name == name] or [
            mark for mark in marks if mark.name.casefold() == name.casefold()
        ]
        if len(found) == 1:
            return found[0].time_s
        listing = ", ".join(f"{mark.name!r} at {mark.time_s:.2f} s" for mark in (found or marks)[:20]) or "none"
        problem = "names more than one mark" if found else "is neither seconds nor a mark"
        raise InputError(f"{self.path}: {option} {place!r} {problem}. Give seconds, or one of the marks: {listing}.")

    def channel_names(self, selection: Selection) -> list[str]:
        self._refuse_columns(selection)
        return list(self._channels(Particulars(self.ship_file), None))

    def channel(self, column: str, selection: Selection = EVERYTHING, *, timed: bool = False) -> Calibrated:  # noqa: ARG002
        particulars = Particulars(self.ship_file)
        channels = self._channels(particulars, selection.zero_span_s)
        self._notes += [warning for warning in particulars.warnings if warning not in self._notes]
        columns = [Column(name, name, channel.unit) for name, channel in channels.items()]
        index, unit = find_column(self.path, columns, "--channel", column)
        if unit not in (None, columns[index].unit):
            raise InputError(f"{self.path}: {columns[index].name!r} is in {columns[index].unit}. Leave the unit out.")
        name = columns[index].name
        found = replace(channels[name], origin=Origin(Used(name, channels[name].unit), None, _NODE_CLOCK))
        stresses = (other for other in channels.values() if other.signal is found.signal and other.unit == "MPa")
        return as_selected(found, selection, self, next(stresses, None))

    def stress(self, selection: Selection, particulars: Particulars) -> Calibrated:
        self._refuse_columns(replace(selection, torque=None))
        indexes = torque_channels(particulars)
        names = [particulars.ship.channel[index].name for index in indexes]
        place = 0
        if selection.torque:
            place = find_column(self.path, [Column(name, name, "kNm") for name in names], "--torque", selection.torque)[
                0
            ]
        elif len(names) > 1:
            self._notes.append(f"Of the torque channels, {names[0]!r} was analysed. Choose another with --torque.")
        signal = self._signal(particulars, indexes[place])
        calibration = self._calibrate(particulars, indexes[place])
        strain = bridge_as_strain(signal, particulars, indexes[place], self.path, selection.zero_span_s)
        record = self.recording.link_record(particulars.ship.channel[indexes[place]].node)
        start_s = self.recording.start_utc_s()
        started = "not known" if start_s is None else f"{datetime.fromtimestamp(start_s, UTC):%Y-%m-%d %H:%M:%S}"
        facts = {
            "Channel": names[place],
            "Recorded (UTC, by the laptop's clock)": started,
            "Damaged frames skipped by the recorder": f"{record.damaged_frames:,}",
            "Frames refused for their key or version": f"{record.foreign_frames:,}",
            "Node restarts; overruns": f"{record.restarts}; {record.overruns}",
            "Converter faults": f"{record.converter_faults}",
            "Least battery voltage": f"{record.least_battery_v:.2f} V" if record.least_battery_v else "not measured",
        }
        if self.recording.format_version == 1:
            facts["Format"] = "1, in which damage to the ship file, a calibration or a mark cannot be seen"
        stress = replace(
            strain,
            unit="MPa",
            factor=strain.factor * mpa_per_microstrain(particulars),
            facts=facts,
            measured_as="counts",
            calibration=calibration,
            origin=Origin(
                Used(names[place], "counts"), Used("speed", "rpm") if signal.has_speed else None, _NODE_CLOCK
            ),
        )
        return as_selected(stress, selection, self, stress)

    def pitch(self, selection: Selection) -> None:
        self._refuse_columns(replace(selection, torque=None))

    def _channels(self, particulars: Particulars, zero_span_s: tuple[float, float] | None) -> dict[str, Calibrated]:
        """Each bridge as far as the ship file can calibrate it; speed and power go with the first."""
        main: dict[str, Calibrated] = {}
        steps: dict[str, Calibrated] = {}
        for index, channel in enumerate(particulars.ship.channel):
            name, signal = channel.name, self._signal(particulars, index)
            steps[f"{name} bridge"] = Calibrated(signal, "mV/V")
            if signal.has_speed:
                steps.setdefault("speed", _Speed(signal, "rpm"))
            try:
                self._calibrate(particulars, index)
                strain = bridge_as_strain(signal, particulars, index, self.path, zero_span_s)
                if channel.measures != "torque":
                    main[name] = strain
                    continue
                steps[f"{name} strain"] = strain
                stress_factor = strain.factor * mpa_per_microstrain(particulars)
                steps[f"{name} stress"] = replace(strain, unit="MPa", factor=stress_factor)
                main[name] = replace(strain, unit="kNm", factor=stress_factor * knm_per_mpa(particulars))
            except InputError as error:
                particulars.warn(f"Channel {name!r} cannot be calibrated: {error}")
                continue
            if signal.has_speed:
                steps.setdefault("power", _Power(signal, "kW", strain.zero, main[name].factor))
        leading = {name: steps.pop(name) for name in ("speed", "power") if name in steps}
        return main | {name: channel for name, channel in (leading | steps).items() if name not in main}

    def _calibrate(self, particulars: Particulars, channel_index: int) -> CalibrationRecord:
        recorded, channel = self.recording.ship_file().ship, particulars.ship.channel[channel_index]
        as_recorded = recorded.channels_of(channel.node)[self._input_of(particulars, channel_index) :]
        name = as_recorded[0].name if as_recorded else channel.name
        node_id = self.recording.streams_of(channel.node)[0].node_id
        entries = [entry for entry in self.recording.calibrations() if entry.channel == name]
        if any(entry.node_id not in (b"", node_id) for entry in entries):
            particulars.warn(f"Calibrations of {name!r} that were read from another node were left out.")
        own = [entry for entry in entries if entry.node_id in (b"", node_id)]
        return apply_calibrations(particulars, channel_index, own, recorded)

    def _signal(self, particulars: Particulars, channel_index: int) -> RecordedSignal:
        ship, recording = particulars.ship, self.recording
        channel = ship.channel[channel_index]
        place = self._input_of(particulars, channel_index)
        if channel.node not in recording.nodes or place >= recording.streams_of(channel.node)[0].channel_count:
            raise InputError(
                f"{self.path}: there is no bridge {place + 1} on node {channel.node}, for channel {channel.name!r}. "
                f"List the [[channel]] entries in {particulars.file.origin} as they were recorded."
            )
        candidates = [ship.pickup.node] if ship.pickup.node else [channel.node, *recording.nodes]
        pickup_node = next((node for node in candidates if recording.has_edges(node)), None)
        if pickup_node is None:
            return RecordedSignal(recording, channel.node, place, None)
        magnets, inverted = (particulars.value(KEYS.pickup.magnets), particulars.value(KEYS.pickup.inverted))
        return RecordedSignal(recording, channel.node, place, (pickup_node, int(magnets), inverted))

    def _input_of(self, particulars: Particulars, channel_index: int) -> int:
        """By its name at the time of recording, so that reordering a ship file cannot swap two bridges."""
        channel = particulars.ship.channel[channel_index]
        recorded = self.recording.ship_file().ship
        if (recorded.pickup.magnets or 1) != (particulars.ship.pickup.magnets or 1):
            particulars.warn(
                f"The recording was made with pickup.magnets = {recorded.pickup.magnets or 1}; this ship file has "
                f"{particulars.ship.pickup.magnets or 1}, which was used."
            )
        names = [entry.name for entry in recorded.channels_of(channel.node)]
        if channel.name in names:
            return names.index(channel.name)
        place = particulars.ship.channels_of(channel.node).index(channel)
        if place < len(names) and len(names) > 1:
            particulars.warn(f"Channel {channel.name!r} was taken to be the bridge recorded as {names[place]!r}.")
        return place

    def _refuse_columns(self, selection: Selection) -> None:
        if selection.reading.where:
            raise InputError(f"{self.path}: a recording has no rows to choose among. Leave out --where.")
        for name in (*COLUMN_OPTIONS, "pitch", "rate_hz"):
            if getattr(selection, name) is not None:
                option = f"--{name.removesuffix('_hz')}"
                raise InputError(f"{self.path}: a recording has its own channels and clock. Leave out {option}.")


def checksum_of(path: Path) -> tuple[str, str]:
    """What was summed, and its SHA-256. For a recording that is its samples, so that a later mark changes nothing."""
    if not is_recording(path):
        return "SHA-256", sha256_of(path)
    with Recording(path) as recording:
        return "samples' SHA-256", samples_sha256(recording)
