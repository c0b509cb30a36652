"""WAV, also as RF64, Wave64 and Broadcast Wave, through soundfile. Samples are shares of the full scale."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import soundfile  # type: ignore[import-untyped]

from ...base.files import read_head
from ..dates import written_s
from ..libraries import read_as
from ..table import Column, EvenClock
from .channels import Channel, ChannelTable

_KIND = "a WAV file"
# Broadcast Wave's chunk has its size and 320 bytes of names before the date and time.
_BROADCAST_DATE = re.compile(rb"bext.{324}(\d{4}).(\d\d).(\d\d)(\d\d).(\d\d).(\d\d)", re.DOTALL)


def _part(place: int, file: Any, start: int, end: int) -> Any:
    file.seek(start)
    return file.read(end - start, dtype="float64", always_2d=True)[:, place]


def open_wav(path: Path) -> ChannelTable:
    with read_as(path, _KIND), soundfile.SoundFile(path) as file:
        clock, length, width, log = EvenClock(float(file.samplerate)), file.frames, file.channels, file.extra_info
        is_exact = file.subtype.startswith(("PCM", "FLOAT", "DOUBLE"))
    columns = [replace(Column.headed(f"channel {place + 1}", "FS"), clock=clock) for place in range(width)]
    warnings = ["The file is cut off. The samples before the cut were read."] * bool(re.search(r"data : \d+ \(sh", log))
    warnings += ["The samples were compressed as sound, which changes their values."] * (not is_exact)
    date = _BROADCAST_DATE.search(read_head(path, 1 << 14))
    return ChannelTable(
        path,
        _KIND,
        [Channel(column, length, partial(_part, place)) for place, column in enumerate(columns)],
        opener=partial(soundfile.SoundFile, path),
        warnings=warnings,
        zero_utc_s=written_s((b"%s-%s-%s %s:%s:%s" % date.groups()).decode()) if date else None,
    )
