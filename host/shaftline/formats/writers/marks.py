"""How a file says that its data are simulated, and how that is known when the file is read again."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

from ..table import Table

SIMULATED_NOTE = "from simulated data"  # it follows the name and version of the program
# In a CSV file. A column of ones troubles no reader, as a line of comment would.
SIMULATED_COLUMN = "simulated"
_NOTE = re.compile(rb"shaftline \S+, " + SIMULATED_NOTE.encode() + rb"|\A\W*# Simulated\b")
_SEARCHED_BYTES = 1 << 16


def _notes(path: Path) -> bytes:
    """Where each of our formats keeps them, unpacked."""
    with path.open("rb") as file:
        head = file.read(_SEARCHED_BYTES)
        if head.startswith(b"PAR1"):
            file.seek(max(0, path.stat().st_size - _SEARCHED_BYTES))
            return file.read()
    if head.startswith(b"PK\x03\x04"):
        try:
            with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
                return properties.read(_SEARCHED_BYTES)
        except Exception:  # a workbook needs no properties, and its reader judges the rest
            return b""
    return head


def is_noted_simulated(path: Path) -> bool:
    """By an export's notes, or by a first line that starts `# Simulated`."""
    return bool(_NOTE.search(_notes(path)))


def is_simulated(table: Table) -> bool:
    """The column that says so is no signal, and is no longer offered as one."""
    for index, column in enumerate(table.columns):
        if column.name == SIMULATED_COLUMN and index == len(table.columns) - 1 > 0:
            table.columns[index] = replace(column, is_numeric=False)
            return True
    return is_noted_simulated(table.path)
