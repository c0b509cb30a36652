"""Opens another maker's file, knowing its format by its content. Each reader is imported only when it is needed."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import InputError
from ..base.files import read_head, unicode_encoding
from .encoding import check_encoding
from .instruments.catman import is_catman, open_catman
from .instruments.mat import mat_version, open_mat
from .nmea_log import NmeaTable, is_nmea
from .not_read import refuse_if_known
from .table import AS_FOUND, Reading, Table

if TYPE_CHECKING:
    from .instruments.channels import ChannelTable
    from .instruments.parquet import ParquetTable

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def open_table(path: Path, reading: Reading = AS_FOUND) -> Table:
    table = _open(path, reading)
    if not reading.where or reading.is_list:
        return table
    from .cells.tags import with_speed_tags

    return with_speed_tags(table, _open)


def _open(path: Path, reading: Reading) -> Table:
    head = read_head(path, 4104)
    if reading.encoding is not None:
        check_encoding(reading.encoding)
    refuse_if_known(path, head)
    if head.startswith(b"PK\x03\x04") and path.suffix.lower() not in (".d7z", ".dxz"):
        from .workbooks.xlsx import open_xlsx

        return open_xlsx(path, reading)
    if head.startswith(_OLD_OFFICE_MARK):
        from .workbooks.xls import open_xls

        return open_xls(path, reading)
    if reading.sheet is not None:
        raise InputError(f"{path}: only a workbook has sheets. Leave out --sheet.")
    if (table := _open_instrument(path, head, reading)) is None:
        if not is_nmea(path):
            return _open_text(path, head, reading)
        if reading.where:
            raise InputError(f"{path}: NMEA sentences have no columns to choose by. Leave out --where.")
        return NmeaTable(path, reading.date_order)
    if len(reading.conditions()) < len(reading.where):
        raise InputError(f"{path}: only text and workbooks have lines to choose among. Use --from and --to.")
    table.choose_rows(reading)
    return table


def open_list(path: Path, reading: Reading = AS_FOUND) -> Table:
    """A table whose rows are separate things, such as gauges or ships, and need not be one signal."""
    return open_table(path, replace(reading, is_list=True))


def _open_instrument(path: Path, head: bytes, reading: Reading) -> "ChannelTable | ParquetTable | None":
    if head.startswith(b"TDSm"):
        from .instruments.tdms import open_tdms

        return open_tdms(path)
    if head.startswith(b"PAR1") and b"\0" in head:
        from .instruments.parquet import ParquetTable

        return ParquetTable(path, reading)
    if version := mat_version(head):
        return open_mat(path, version)
    if any(head.startswith(_HDF5_MARK, place) for place in (0, 512, 1024, 2048, 4096)):
        from .instruments.hdf5 import open_hdf5

        return open_hdf5(path)
    if re.match(rb"(?s)(RIF[FX]|RF64)....WAVE|riff\x2e\x91\xcf\x11", head):
        from .instruments.wav import open_wav

        return open_wav(path)
    if re.match(rb"(MDF {5}|UnFinMF )\d\.\d", head):
        from .instruments.mdf import open_mdf

        return open_mdf(path)
    if head.startswith((b"MULTI_STREAM_FILE", b"PK\x03\x04")):
        from .instruments.dewesoft import open_dewesoft

        return open_dewesoft(path)
    if head.startswith(b"|CF,2,"):
        from .instruments.imc import open_imc

        return open_imc(path)
    # A column of numbers could start with -1 too, but would hold neither text nor rows of several numbers.
    if re.match(rb"\s*?    -1 *\r?\n *\d{2,4}(b| *\r?\n)", head) and re.search(rb"[A-Za-z]|\d +\d", head):
        from .instruments.uff import open_uff

        return open_uff(path, reading.encoding)
    return open_catman(path, reading.encoding) if is_catman(head) else None


def _open_text(path: Path, head: bytes, reading: Reading) -> Table:
    from .text.loggers import CampbellTable, CatmanTextTable, SensorConnectTable
    from .text.lvm import LabViewTable
    from .text.reader import TextTable
    from .text.recorders import GraphtecTable, HiokiTable, KyowaTable, YokogawaTable
    from .text.turned import open_turned

    if reading.encoding is None and re.match('"?(ID番号|ファイル名|ベンダ)', head.decode("cp932", errors="replace")):
        reading = replace(reading, encoding="cp932")
    encoding = unicode_encoding(head)
    text = head.decode("cp932" if reading.encoding == "cp932" and encoding == "utf-8-sig" else encoding, "replace")
    makers: dict[str, type[TextTable]] = {
        r'"?TOA5\b': CampbellTable,
        r"HBM_CATMAN_DATAFILE": CatmanTextTable,
        r"LabVIEW Measurement": LabViewTable,
        r"(?ms).*^(FILE_INFO|CHANNEL_INFO|DATA_START)\W*$": SensorConnectTable,
        r'(?ms)"?(Header Size|Model).*^"?TraceName\b': YokogawaTable,
        r'(?msi)"?ID ?(番号|No).*^"?CH ?No\b': KyowaTable,
        r'(?si)"?(File name|ファイル名).{0,200}(Title comment|タイトルコメント)': HiokiTable,
        r"(?i).{0,20}GRAPHTEC Corp": GraphtecTable,
    }
    maker = next((maker for mark, maker in makers.items() if re.match(mark, text)), None)
    return maker(path, reading) if maker else open_turned(path, reading) or TextTable(path, reading)
