"""Formats that are known and not read, each with the way to one that is."""

import re
from pathlib import Path

from ..base.errors import InputError

_KNOWN = {
    rb"\x1f\x8b": "packed with gzip. Unpack it first",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed with bzip2, xz or Zstandard. Unpack it first",
    rb"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    rb"Rar!\x1a": "a RAR archive. Unpack it first",
    rb".{257}ustar[\0 ]": "a tar archive. Unpack it first",
    rb"TDSh": "the index of a TDMS file. Give the .tdms file beside it",
    rb"[^\0]{0,200}<usi:tdm": "an NI TDM header. Save it from DIAdem or LabVIEW as TDMS",
    rb"DIAEXTENDED": "a DIAdem DAT header. Save it from DIAdem as TDMS",
    rb'"TOB': "a Campbell binary table. Convert it to TOA5 with CardConvert",
    rb"\|CF,1,|\|imc3,": "an imc file of format 1 or 3. Save it from FAMOS in format 2, or as MDF",
    rb"%WDF": "a Yokogawa WDF file. Save it from the instrument or Xviewer as CSV",
    rb"//YOKOGAWA ASCII FILE FORMAT": "the header of a Yokogawa WVF file. Save it from Xviewer as CSV",
    rb"\$Common\s.{0,400}GRAPHTEC": "a Graphtec GBD file. Convert it to CSV with the logger's software",
    rb"FORMAT[\0 ]{26}(BINARY|ASCII)": "an MTS RPC III file. Export it as CSV, UFF or MAT",
    rb"CDF[\x01\x02\x05]": "a classic netCDF file. Convert it to netCDF-4 with nccopy -k nc4",
    rb"\x93NUMPY": "a NumPy array. Save it as CSV, Parquet or HDF5",
    rb"(ARROW1|FEA1)\0": "an Arrow or Feather file. Save it as Parquet",
    rb"fLaC|OggS\0|ID3[\x02-\x04]|FORM....AIF": "a sound file. Give the WAV file that it was made from",
    rb"%PDF": "a PDF document. Give the table that it was made from",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. Give the table that it was made from",
    rb"\{\\rtf": "a text in RTF. Save it as plain text",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"]*"\s*:': "JSON. Save its table as CSV",
    rb"(?i:(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table))": "XML or a web page. Save its table as xlsx or CSV",
}
# These have no mark that we know. They are named by their ending, once nothing else has read them.
_BY_ENDING = {
    ".ks2": "a Kyowa KS2 file",
    ".ks3": "a Kyowa KS3 file",
    ".mem": "a HIOKI MEM file",
    ".wvf": "a Yokogawa WVF file",
    ".sie": "an HBK SoMat SIE file",
    ".pnrf": "an HBK Perception file",
    ".ldsf": "a Siemens Testlab file",
    ".wdq": "a DATAQ WinDaq file",
    ".tdx": "the samples of an NI TDM file",
}


def refuse_if_known(path: Path, head: bytes) -> None:
    for mark, what in _KNOWN.items():
        if re.match(mark, head, re.DOTALL):
            raise InputError(f"{path}: this is {what}.")


def unknown_binary(path: Path) -> InputError:
    if what := _BY_ENDING.get(path.suffix.lower()):
        return InputError(f"{path}: by its name this is {what}, which is not read. Export it as CSV.")
    return InputError(f"{path}: neither a recording nor a table in a format that is known. Save it as CSV.")
