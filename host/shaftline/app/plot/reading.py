"""Reads an input as `analyze` would and keeps it for drawing. Where that cannot be done, a bare column is kept."""

import hashlib
import json
import os
import shutil
from collections import Counter
from contextlib import closing, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...base.files import file_stamp, new_hidden_folder
from ...base.progress import OnProgress
from ...formats.opening import open_table
from ...formats.units import find_unit
from ...recording.schema import is_recording
from ...ship.file import ShipFile, load_ship
from ...ship.particulars import Particulars
from ...signals.gauges.calibration import knm_per_mpa
from ...signals.recorded.source import RecordingSource
from ...signals.source import EVERYTHING, Calibrated, Selection, Source
from ...signals.table.source import TableSource
from ...version import __version__
from .store import PlotWriter, plots_folder

_PLOTS_KEPT = 4
_MOST_COLUMNS_LISTED = 2000
_Json = dict[str, Any]


def plot_of(path: Path, ship: Path | None, selection: Selection, channel: str | None, on_progress: OnProgress) -> _Json:
    """`problem` says why there can be no verdict yet. `plot` names what was kept, if anything could be."""
    asked = [__version__, path.name, file_stamp(path), ship and file_stamp(ship), repr(selection), channel]
    folder = plots_folder(Path()) / hashlib.sha256(json.dumps(asked).encode()).hexdigest()[:24]
    with suppress(OSError, ValueError):
        os.utime(folder)
        return dict(json.loads((folder / "about.json").read_bytes()))
    folder.parent.mkdir(parents=True, exist_ok=True)
    by_age = sorted(folder.parent.iterdir(), key=lambda old: (old.name[0] != ".", old.stat().st_mtime))
    for old in [*by_age[:-_PLOTS_KEPT], *folder.parent.glob(".*"), folder]:
        shutil.rmtree(old, ignore_errors=True)
    draft = new_hidden_folder(folder.parent)
    about = _read(path, ship, selection, channel, draft, on_progress)
    about["plot"] = folder.name if about.get("samples") else None
    (draft / "about.json").write_text(json.dumps(about), encoding="ascii")
    draft.rename(folder)
    return about


def _read(
    path: Path, ship: Path | None, selection: Selection, channel: str | None, draft: Path, on_progress: OnProgress
) -> _Json:
    about: _Json = {"is_recording": is_recording(path), "problem": None, "columns": [], "marks": []}
    ship_file: ShipFile | None = None
    try:
        ship_file = load_ship(ship) if ship else None
    except InputError as error:
        about["problem"] = str(error)
    source: Source
    if about["is_recording"]:
        source = recorded = RecordingSource(path, ship_file)
        ship_file = recorded.ship_file
        about["marks"] = [asdict(mark) for mark in recorded.recording.marks()]
        about["torques"] = [one.name for one in ship_file.ship.channel if one.measures == "torque"]
        about["columns"] = [{"name": name, "spec": name} for name in source.channel_names(EVERYTHING)]
    else:
        table = open_table(path, selection.reading)
        source, names = TableSource(table, ship_file), Counter(column.name for column in table.columns)
        about["columns"] = [
            {
                "name": column.name,
                "spec": column.name if names[column.name] == 1 and column.name.isprintable() else str(number),
                "unit": unit.symbol if (unit := find_unit(column.unit or "")) else None,
                "quantity": unit and unit.quantity,
                "is_numeric": column.is_numeric,
            }
            for number, column in enumerate(table.columns[:_MOST_COLUMNS_LISTED], 1)
        ]
    with closing(source):
        try:
            torque = _torque(source, selection, ship_file)
            about["read"] = torque.what_was_read
            if not channel:
                about |= _kept(torque, "Torque", draft, on_progress)
        except InputError as error:
            about["problem"] = about["problem"] or str(error)
        if "samples" not in about:
            try:
                name, bare = _bare(source, selection, channel, about["columns"], is_recording=about["is_recording"])
                about |= _kept(bare, name, draft, on_progress) | {"has_speed": False, "channel": name}
            except InputError as error:
                about["problem"] = about["problem"] or str(error)
        return about | {"simulated": source.simulated, "warnings": source.warnings}


def _torque(source: Source, selection: Selection, ship_file: ShipFile | None) -> Calibrated:
    if ship_file is None:
        raise InputError("A verdict needs the ship's particulars. Enter them under Set up.")
    particulars = Particulars(ship_file)
    stress = source.stress(selection, particulars)
    return replace(stress, unit="kN·m", factor=stress.factor * knm_per_mpa(particulars))


def _bare(
    source: Source, selection: Selection, channel: str | None, columns: list[_Json], *, is_recording: bool
) -> tuple[str, Calibrated]:
    """The column that was asked for, or else the likeliest; against its rows if its clock is in doubt."""
    clock = EVERYTHING if is_recording else Selection(time=selection.time, rate_hz=selection.rate_hz)
    numeric = [one["spec"] for one in columns if one.get("is_numeric", True) and one.get("quantity") != "time"]
    if not (name := channel or next((name for name in numeric if "torque" in name.lower()), numeric and numeric[-1])):
        raise InputError(f"{source.path}: no column holds numbers. Check how the file is read.")
    with suppress(InputError):
        return str(name), source.channel(str(name), clock, timed=True)
    return str(name), source.channel(str(name))


def _kept(signal: Calibrated, name: str, folder: Path, on_progress: OnProgress) -> _Json:
    with PlotWriter(folder) as writer:
        for block in signal.blocks(on_progress):
            writer.add(block)
    return {
        "name": name,
        "unit": signal.unit,
        "is_timed": signal.origin.is_timed,
        "has_speed": signal.signal.has_speed,
        "sample_rate_hz": signal.signal.sample_rate_hz,
        "samples": writer.samples,
        "start_s": writer.start_s,
        "end_s": writer.end_s,
    }
