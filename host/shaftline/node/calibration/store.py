"""The calibrations of one recording, which may have no samples yet, or not exist."""

from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ...base.errors import InputError, NodeError
from ...base.files import check_output
from ...recording import schema
from ...recording.notes import Calibration
from ...recording.tables import Tables
from ...recording.writer import RecordingWriter, utc_now
from ...ship.file import load_ship, parse_ship
from ...ship.particulars import Particulars
from ...signals.gauges import calibration
from ...signals.recorded.calibrations import apply_calibrations

_MOST_LEAD_OHM = 100.0


class Store:
    def __init__(self, path: Path, ship_path: Path | None, *, must_exist: bool = False) -> None:
        self._path = path
        self._streams: list[schema.Stream] = []
        self.entries: list[Calibration] = []
        ship_file = self._recorded = load_ship(ship_path) if ship_path else None
        if path.exists() or must_exist:
            with closing(Tables(path, writable=False)) as tables, tables.snapshot():
                self._streams, self.entries = tables.streams(), tables.calibrations()
                text = tables.about().get("ship_toml", "")
            if self._streams or not ship_file:
                self._recorded = parse_ship(text, f"the ship file inside {path}")
        else:
            check_output(path, force=False)
        if self._recorded is None:
            raise InputError(f"{path}: no such recording yet. To begin it, give the ship file with --ship.")
        self.particulars = Particulars(ship_file or self._recorded)
        names, recorded_names = (
            [one.name for one in file.ship.channel] for file in (self.particulars.file, self._recorded)
        )
        if names != recorded_names:
            raise InputError(f"{ship_path}: list the channels as they were recorded: {', '.join(recorded_names)}.")

    @property
    def stage(self) -> str:
        return "after" if self._streams else "before"

    def require_node(self, node: int, node_id: bytes) -> None:
        if any(stream.node == node and stream.node_id != node_id for stream in self._streams):
            raise NodeError(f"This is not node {node} of {self._path}. Check --node and --node-number.")

    def add(self, entries: Sequence[Calibration]) -> None:
        path, ship_file = self._path, self.particulars.file
        with RecordingWriter(path) if path.exists() else RecordingWriter.create(path, ship_file) as writer:
            if not writer.streams:
                writer.set_ship_file(ship_file)
            for entry in entries:
                writer.add_calibration(entry)
            writer.commit(patient=True)
        self.entries += entries

    def add_leads(self, name: str | None, lead_ohm: float) -> None:
        names = [channel.name for channel in self.particulars.ship.channel]
        name = names[0] if name is None and len(names) == 1 else name
        if name not in names or name is None:
            raise InputError(f"Give --channel as one of the ship file's: {', '.join(names) or 'it has none'}.")
        if not 0 <= lead_ohm <= _MOST_LEAD_OHM:
            raise InputError(f"--ohm is {lead_ohm:g}. Give one lead's resistance, from 0 to {_MOST_LEAD_OHM:g}.")
        self.add([Calibration(utc_now(), self.stage, b"", name, "leads", lead_ohm)])

    def summary(self) -> dict[str, Any]:
        channels = [self._channel_summary(index) for index in range(len(self.particulars.ship.channel))]
        return {
            "recording": str(self._path),
            "channels": channels,
            "passes": all(
                abs(channel["shunt_error_percent"] or 0) <= 100 * calibration.SHUNT_TOLERANCE for channel in channels
            ),
            "warnings": self.particulars.warnings,
        }

    def _channel_summary(self, index: int) -> dict[str, Any]:
        assert self._recorded
        particulars, channel = self.particulars, self.particulars.ship.channel[index]
        own = [entry for entry in self.entries if entry.channel == channel.name]
        node_ids = [entry.node_id for entry in own if entry.node_id]
        node_ids += [stream.node_id for stream in self._streams if stream.node == channel.node]
        own = [entry for entry in own if entry.node_id in (b"", *node_ids[-1:])]
        record = apply_calibrations(particulars, index, own, self._recorded.ship)
        zero_key, lead_key = (
            calibration.channel_keys(index).zero_mv_per_v,
            calibration.channel_keys(index).lead_resistance_ohm,
        )
        zero, lead_ohm = (particulars.number(key) if particulars.has(key) else None for key in (zero_key, lead_key))
        drift_knm = None
        if record.drift_mv_per_v is not None and channel.measures == "torque":
            with suppress(InputError):
                strain = record.drift_mv_per_v * calibration.microstrain_per_mv_per_v(particulars, index)
                drift_knm = strain * calibration.mpa_per_microstrain(particulars) * calibration.knm_per_mpa(particulars)
        return {
            "name": channel.name,
            "zero_mv_per_v": zero,
            "zero_from": next((used.origin for used in particulars.used if used.key == zero_key), None),
            "drift_knm": drift_knm,
            "lead_resistance_ohm": lead_ohm,
            **record.as_json(),
        }
