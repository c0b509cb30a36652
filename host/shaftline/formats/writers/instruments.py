"""Writes MATLAB and TDMS files."""

import re
from itertools import chain
from pathlib import Path

import numpy as np

from .table import MAX_WHOLE_VALUES, ExportTable, Field, spooled

_MATLAB_KEYWORDS = frozenset(["about", "case", "end", "for", "function", "global", "if", "matrix", "switch", "while"])


def _variable_names(fields: list[Field]) -> list[str]:
    names: list[str] = []
    for place, field in enumerate(fields, 1):
        name = re.sub(r"\W+", "_", field.name, flags=re.ASCII).strip("_")[:48]
        if name in ("start", "end"):
            name += "_sample"
        if not name[:1].isalpha() or name in _MATLAB_KEYWORDS or name in names or name.endswith(("_unit", "_name")):
            name = f"column{place}_{name}_values".replace("__", "_")
        names.append(name)
    return names


def write_mat(table: ExportTable, path: Path) -> None:
    from scipy.io import savemat

    with (
        spooled(table.batches, len(table.fields), MAX_WHOLE_VALUES // len(table.fields), "a MATLAB file") as spool,
        path.open("wb") as file,
    ):
        savemat(file, {"about": "\n".join(f"{key}: {text}" for key, text in table.notes.items())})
        for index, (name, field) in enumerate(zip(_variable_names(table.fields), table.fields, strict=True)):
            variables = {name: spool.column(index), f"{name}_unit": field.unit or "", f"{name}_name": field.name}
            savemat(file, variables, oned_as="column")
        if table.grid:
            savemat(file, {"matrix": table.grid.counts})


def write_tdms(table: ExportTable, path: Path) -> None:
    from nptdms import ChannelObject, RootObject, TdmsWriter  # type: ignore[import-untyped]

    with path.open("wb") as file, TdmsWriter(file) as writer:
        writer.write_segment([RootObject(table.notes)])
        for batch in chain([[np.empty(0)] * len(table.fields)], table.batches):
            writer.write_segment(
                [
                    ChannelObject(table.title, field.name, values, {"unit_string": field.unit or ""})
                    for field, values in zip(table.fields, batch, strict=True)
                ]
            )
