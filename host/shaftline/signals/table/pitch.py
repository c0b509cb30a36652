"""Which column of a table holds a propeller's pitch."""

import re

from ...formats.table import Column, Table
from ..columns import find_scaled, warn_once
from ..scale import Scale

# A ship pitches too, in degrees; and a lever's order runs ahead of the blades.
_OF_THE_BLADES = r"prop|cpp|blade|p/d|%|percent"
_NOT_THE_BLADES = r"set|order|command|cmd|demand|lever|request|thruster|rate"


def pitch_column(table: Table, spec: str | None) -> tuple[int, Scale] | None:
    if spec is not None:
        return find_scaled(table, "--pitch", spec)
    named = [index for index, column in enumerate(table.columns) if column.is_numeric and _says(column, "pitch|피치")]
    found = [
        i for i in named if _says(table.columns[i], _OF_THE_BLADES) and not _says(table.columns[i], _NOT_THE_BLADES)
    ]
    if len(found) == 1:
        return found[0], Scale(table.columns[found[0]].unit)
    if named and (found or not any(_says(column, r"\broll") for column in table.columns)):
        options = " or ".join(f'--pitch "{table.columns[index].name}"' for index in (found or named)[:6])
        warn_once(table, f"No pitch was read. If the propeller's is in the file, name it: {options}.")
    return None


def _says(column: Column, pattern: str) -> bool:
    return re.search(pattern, f"{column.name} {column.unit or ''}", re.IGNORECASE) is not None
