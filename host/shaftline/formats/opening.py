"""Opens another maker's file, knowing its format by its content. Each reader is imported only when it is needed."""

import re
from pathlib import Path

from ..base.errors import InputError
from ..base.files import read_head, unicode_encoding
from .catman import is_catman, open_catman
from .encoding import check_encoding
from .mat import mat_version, open_mat
from .table import AS_FOUND, Reading, Table

_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook, or one with a password. Save it as xlsx or CSV",
    b"\x1f\x8b": "packed with gzip. Unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    b"TDSh": "the index of a TDMS file. Give the .tdms file beside it",
    b'"TOB': "a Campbell binary table. Convert it to TOA5 with CardConvert",
    b"%PDF": "a PDF document. Give the table that it was made from",
}


def open_table(path: Path, reading: Reading = AS_FOUND) -> Table:
    head = read_head(path, 4096)
    if reading.encoding is not None:
        check_encoding(reading.encoding)
    for magic, what in _NOT_READ.items():
        if head.startswith(magic):
            raise InputError(f"{path}: this is {what}.")
    if head.startswith(b"PK\x03\x04"):
        from .workbook import WorkbookTable

        return WorkbookTable(path, reading)
    if reading.sheet is not None:
        raise InputError(f"{path}: only a workbook has sheets. Leave out --sheet.")
    return _open_binary(path, head, reading) or _open_text(path, head, reading)


def _open_binary(path: Path, head: bytes, reading: Reading) -> Table | None:
    if head.startswith(b"TDSm"):
        from .tdms import open_tdms

        return open_tdms(path)
    if head.startswith(b"PAR1") and b"\0" in head:
        from .parquet import ParquetTable

        return ParquetTable(path, reading)
    if version := mat_version(head):
        return open_mat(path, version)
    # A column of numbers could start with -1 too, but would hold neither text nor rows of several numbers.
    if re.match(rb"\s*?    -1 *\r?\n *\d{2,4}(b| *\r?\n)", head) and re.search(rb"[A-Za-z]|\d +\d", head):
        from .uff import open_uff

        return open_uff(path)
    return open_catman(path, reading.encoding) if is_catman(head) else None


def _open_text(path: Path, head: bytes, reading: Reading) -> Table:
    from .text.loggers import CampbellTable, CatmanTextTable, LabViewTable, SensorConnectTable
    from .text.reader import TextTable

    text = head.decode(unicode_encoding(head), errors="replace")
    if re.match(r'"?TOA5\b', text):
        return CampbellTable(path, reading)
    if text.startswith("HBM_CATMAN_DATAFILE"):
        return CatmanTextTable(path, reading)
    if text.startswith("LabVIEW Measurement"):
        return LabViewTable(path, reading)
    if re.search(r"(?m)^(FILE_INFO|CHANNEL_INFO|DATA_START)\W*$", text):
        return SensorConnectTable(path, reading)
    return TextTable(path, reading)
