"""Exports one input to one file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.files import whole_file
from ...base.progress import OnProgress
from ...formats.writers.instruments import write_mat, write_tdms
from ...formats.writers.marks import SIMULATED_COLUMN, SIMULATED_NOTE
from ...formats.writers.table import Batch, ExportTable, Field
from ...formats.writers.tables import write_csv, write_parquet, write_xlsx
from ...formats.writers.uff import write_uff
from ...ship.file import load_ship
from ...ship.particulars import Particulars
from ...version import __version__
from ..opening import open_source
from ..recorded.source import RecordingSource
from ..source import Selection
from .choice import chosen_channels
from .contents import Contents

WRITERS: dict[str, Callable[[ExportTable, Path], None]] = {
    ".csv": write_csv,
    ".parquet": write_parquet,
    ".xlsx": write_xlsx,
    ".mat": write_mat,
    ".tdms": write_tdms,
    ".uff": write_uff,
    ".unv": write_uff,
}
CONTENTS = ("channels", "cycles", "matrix")
DEFAULT_BINS, MAX_BINS = 64, 1000
MAX_CHANNELS = 64  # each is read on its own, side by side


def _check_request(out: Path, what: str, bins: int | None) -> None:
    if out.suffix.lower() not in WRITERS:
        raise InputError(f"{out}: the name's ending sets the format. Use one of: {', '.join(WRITERS)}.")
    if what not in CONTENTS:
        raise InputError(f"--what is {what!r}. Give one of: {', '.join(CONTENTS)}.")
    if bins is not None and (what != "matrix" or not 2 <= bins <= MAX_BINS):
        raise InputError(f"--bins goes with --what matrix, and is from 2 to {MAX_BINS:,}. Mend it or leave it out.")


def _named_apart(fields: list[Field]) -> list[Field]:
    names: list[str] = []
    for field in fields:
        name = field.name
        while name in names:
            name = f"{name} {len(names)}"
        names.append(name)
    return [replace(field, name=name) for field, name in zip(fields, names, strict=True)]


def _with_simulated_column(table: ExportTable) -> ExportTable:
    """A CSV file has no place for notes."""
    batches = ([*batch, np.ones(len(batch[0]))] for batch in table.batches)
    return replace(table, fields=[*table.fields, Field(SIMULATED_COLUMN, is_whole=True)], batches=batches)


def export_file(
    path: Path,
    out: Path,
    ship_path: Path | None,
    selection: Selection,
    *,
    what: str,
    channels: Sequence[str],
    bins: int | None,
    on_progress: OnProgress,
) -> dict[str, Any]:
    _check_request(out, what, bins)
    ship_file = load_ship(ship_path) if ship_path else None
    with open_source(path, ship_file, selection.reading) as source:
        ship_file = source.ship_file if isinstance(source, RecordingSource) else ship_file
        particulars = Particulars(ship_file) if ship_file else None
        chosen = chosen_channels(source, selection, particulars, channels, only_one=what != "channels")
        if len(chosen) > MAX_CHANNELS:
            raise InputError(
                f"{path}: {len(chosen):,} channels, and the limit is {MAX_CHANNELS}. Choose with --channel."
            )
        contents = Contents(chosen, on_progress)
        table = contents.matrix(bins or DEFAULT_BINS) if what == "matrix" else getattr(contents, what)()
        facts = chosen[0].channel.facts
        read = list(dict.fromkeys(entry.channel.what_was_read for entry in chosen))
        notes = {
            "Made by": f"shaftline {__version__}" + f", {SIMULATED_NOTE}" * source.simulated,
            "Input": path.name + " (simulated data)" * source.simulated,
            **{key: facts[key] for key in ("Treatment", "Span") if key in facts},
            **({"Counted": f"{chosen[0].name}, by ASTM E1049"} if what != "channels" else {}),
            **({"Ship": particulars.name} if particulars else {}),
        }
        rows = 0

        def counted(batches: Iterable[Batch]) -> Iterator[Batch]:
            nonlocal rows
            for batch in batches:
                rows += len(batch[0])
                yield batch
            if not any(contents.samples):
                raise InputError(f"{path}: there is no sample to export. `shaftline info` lists those that it has.")

        if source.simulated and out.suffix.lower() == ".csv":
            table = _with_simulated_column(table)
        table = replace(table, fields=_named_apart(table.fields), batches=counted(table.batches), notes=notes)
        with whole_file(out) as draft:
            WRITERS[out.suffix.lower()](table, draft)
        missing, warnings = _losses(contents)
        return {
            "out": str(out),
            "what": what,
            "rows": rows,
            "columns": [{"name": field.name, "unit": field.unit} for field in table.fields],
            "read": [{"name": entry.name, **entry.channel.read_as_json()} for entry in chosen],
            "what_was_read": read,
            "missing_samples": missing,
            "simulated": source.simulated,
            "defaults": (particulars.defaults if particulars else {})
            | ({"bins": DEFAULT_BINS} if what == "matrix" and bins is None else {}),
            "warnings": list(
                dict.fromkeys([*(particulars.warnings if particulars else []), *source.warnings, *warnings])
            ),
        }


def _losses(contents: Contents) -> tuple[int, list[str]]:
    """The most samples that any channel lacks, and the warnings of them all."""
    signals = [entry.channel.signal for entry in contents.chosen]
    missing = max(
        signal.length - signal.unused_samples - samples
        for signal, samples in zip(signals, contents.samples, strict=True)
    )
    warnings = [warning for signal in signals for warning in signal.warnings]
    if missing:
        warnings.append(f"{missing:,} samples are missing. They were not filled in.")
    faults = contents.faults
    if clipped := faults.clipping.samples if faults else max(contents.clipped_samples):
        warnings.append(f"{clipped:,} samples are clipped, so the true peaks are larger.")
    if faults and faults.spikes.count:
        warnings.append(f"Lone spikes: {faults.spikes.count:,}. They were counted; --despike removes them.")
    if faults and faults.flat_lines.count:
        warnings.append(f"{faults.flat_lines.samples:,} samples are a flat line, as from a stuck sensor.")
    return missing, warnings
