"""Which column of a table holds a propeller's pitch."""

import re

from ...base.errors import InputError
from ...formats.table import Column, Table
from ..columns import find_column

# A ship pitches too, in degrees; and a lever's order runs ahead of the blades.
_OF_THE_BLADES = r"prop|cpp|blade|p/d|%|percent"
_NOT_THE_BLADES = r"set|order|command|cmd|demand|lever|request|thruster|rate"


def pitch_column(table: Table, spec: str | None) -> int | None:
    if spec is not None:
        index = find_column(table.path, table.columns, "--pitch", spec)[0]
        if not table.columns[index].is_numeric:
            raise InputError(
                f"{table.path}: {table.columns[index].name!r} holds text. Give --pitch a column of numbers."
            )
        return index
    named = [index for index, column in enumerate(table.columns) if column.is_numeric and _says(column, "pitch|피치")]
    found = [
        i for i in named if _says(table.columns[i], _OF_THE_BLADES) and not _says(table.columns[i], _NOT_THE_BLADES)
    ]
    if len(found) == 1:
        return found[0]
    if named and (found or not any(_says(column, r"\broll") for column in table.columns)):
        options = " or ".join(f'--pitch "{table.columns[index].name}"' for index in (found or named)[:6])
        warning = f"No pitch was read. If the propeller's is in the file, name it: {options}."
        table.warnings += [] if warning in table.warnings else [warning]
    return None


def _says(column: Column, pattern: str) -> bool:
    return re.search(pattern, f"{column.name} {column.unit or ''}", re.IGNORECASE) is not None
