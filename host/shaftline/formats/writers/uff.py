"""Writes UFF data set 58 in binary. pyuff's writer is not used: it turns a gap into zeros, which are loads."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.errors import InputError
from .table import MAX_WHOLE_VALUES, ExportTable, Field, Spool, spooled

_GAP_STEPS = 1.75
_VALUES_AT_ONCE = 1 << 20
_GENERAL, _TIME_RESPONSE, _TIME_AXIS, _DOUBLE = 0, 1, 17, 4


def _fitted(text: str, width: int) -> str:
    """The header has fixed columns, counted in bytes, so only a whole line may go beyond ASCII."""
    plain = re.sub(r"\s+", " ", unicodedata.normalize("NFKC", text)).strip()
    if width < 80:
        plain = plain.replace("μ", "u").replace("·", ".").replace("°", "deg").encode("ascii", "replace").decode()
    return (plain.encode(errors="replace")[:width].decode(errors="ignore") or "NONE").ljust(width)


def _header(table: ExportTable, field: Field, place: int, length: int, start: float) -> bytes:
    def axis(kind: int, label: str, unit: str) -> str:
        return f"{kind:10}{0:5}{0:5}{0:5} {_fitted(label, 20)} {_fitted(unit, 20)}"

    made_by, source, *others = (f"{key}: {text}" for key, text in table.notes.items())
    nowhere = _fitted("", 10)
    lines = [
        f"{-1:6}",
        f"{58:6}b{1:6}{2:6}{11:12}{8 * length:12}{0:6}{0:6}{0:12}{0:12}",
        *(_fitted(text, 80) for text in (field.name, made_by, "", source, "; ".join(others))),
        f"{_TIME_RESPONSE if field.rate_hz else _GENERAL:5}{place:10}{0:5}{0:10} {nowhere}{place:10}{0:4} "
        f"{nowhere}{0:10}{0:4}",
        f"{_DOUBLE:10}{length:10}{1:10}{start:13.5E}{1 / (field.rate_hz or 1):13.5E}{0:13.5E}",
        axis(_TIME_AXIS, "Time", "s") if field.rate_hz else axis(0, "Row", ""),
        axis(1, field.name, field.unit or ""),
        axis(0, "", ""),
        axis(0, "", ""),
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _placed(spool: Spool, index: int, rate_hz: float | None) -> Iterator[tuple[Floats, Integers, Floats]]:
    """The times, the places on even steps, and the values of one column's samples."""
    last_s, last_place = None, -1
    for batch in spool.batches():
        present = ~np.isnan(batch[index]) if rate_hz else np.ones(len(batch[0]), np.bool_)
        if len(times_s := batch[0][present]):
            steps = np.diff(times_s, prepend=times_s[0] if last_s is None else last_s) * (rate_hz or 0)
            places = last_place + np.cumsum(np.where(steps > _GAP_STEPS, np.rint(steps), 1).astype(np.int64))
            last_s, last_place = float(times_s[-1]), int(places[-1])
            yield times_s, places, batch[index][present]


def write_uff(table: ExportTable, path: Path) -> None:
    """A data set for each column but the time. A missing sample is NaN."""
    most = MAX_WHOLE_VALUES // len(table.fields)
    with spooled(table.batches, len(table.fields), most, "a UFF file") as spool, path.open("wb") as file:
        if not spool.rows:
            raise InputError("There is no cycle to write, and a UFF data set cannot be empty. Choose another format.")
        for index, field in list(enumerate(table.fields))[table.fields[-1].rate_hz is not None :]:
            ends = [(float(times[0]), int(places[-1])) for times, places, _ in _placed(spool, index, field.rate_hz)]
            if not ends:
                continue
            if ends[-1][1] >= most:
                raise InputError(
                    f"With its gaps, {field.name!r} is too long for a UFF file. Choose a span with --from and --to, "
                    "or write CSV, Parquet or TDMS."
                )
            file.write(_header(table, field, index, ends[-1][1] + 1, ends[0][0] if field.rate_hz else 0.0))
            written = 0
            for _, places, values in _placed(spool, index, field.rate_hz):
                for start in range(written, int(places[-1]) + 1, _VALUES_AT_ONCE):
                    written = min(start + _VALUES_AT_ONCE, int(places[-1]) + 1)
                    even, inside = np.full(written - start, np.nan, "<f8"), (places >= start) & (places < written)
                    even[places[inside] - start] = values[inside]
                    file.write(even.tobytes())
            file.write(f"{-1:6}\n".encode())
