"""A file of NMEA sentences, timed by what a logger put beside them or else by the sentences' own times."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.files import open_input, read_head, unicode_encoding
from ..base.progress import OnProgress
from .dates import moment_s, plausible
from .nmea import (
    MAX_SENTENCE_CHARACTERS,
    OVER_GROUND,
    SENTENCE,
    Fix,
    Moment,
    best_kind,
    own_moment,
    read_fixes,
    sentence_in,
)
from .table import Column, Rows

_DAY_S = 86_400
_ROWS_AT_A_TIME = 4096
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:?\d\d)?")
_COMPACT = re.compile(r"(?<![\d.])((?:19|20)\d\d)(\d\d)(\d\d)[T _-]?(\d\d):?(\d\d):?(\d\d)(?!\d)")
_CLOCK = re.compile(r"(?<![\d:])([01]?\d|2[0-3]):([0-5]\d):([0-5]\d(?:[.,]\d+)?)(?: ?([AP])M)?")
_DATE = re.compile(r"\d{1,4}[-/.](\d\d?|[A-Za-z]{3})[-/.]\d{2,4}")
_SINCE_1970 = re.compile(r"(?<![\d.])(\d{9,10}(?:\.\d+)?|\d{12,13})(?!\d)")


def is_nmea(path: Path) -> bool:
    head = read_head(path, 8192)
    lines = [line for line in head.decode(unicode_encoding(head), errors="replace").splitlines() if line.strip()]
    return 2 * sum(re.search(r"[$!][A-Z]{4,5},", line[:200]) is not None for line in lines) > len(lines)


def _logged_moment(text: str, date_order: str | None) -> Moment | None:
    """From what stands beside a sentence: a date and time, a time of day, or a count since 1970 as in a tag block."""
    if match := _ISO.search(_COMPACT.sub(r"\1-\2-\3T\4:\5:\6", text)):
        with suppress(ValueError):
            stamp = datetime.fromisoformat(match[0])
            return Moment(stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp(), is_dated=moment_s(stamp) is not None)
    if clock := _CLOCK.search(text):
        from .cells.stamps import midnight_s

        hours = int(clock[1]) % 12 + 12 * (clock[4] == "P") if clock[4] else int(clock[1])
        seconds = 3600 * hours + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        day_s = plausible(midnight_s(date[0], date_order)) if (date := _DATE.search(text)) else None
        return Moment((day_s or 0.0) + seconds, is_dated=day_s is not None)
    if count := _SINCE_1970.search(text):
        utc_s = plausible(float(count[1])) or plausible(float(count[1]) / 1e3)
        return Moment(utc_s, is_dated=True) if utc_s else None
    return None


class _Clock:
    """A time of day falls on the day that puts it nearest to the time before."""

    def __init__(self, shift_s: float = 0.0) -> None:
        self.now_s: float | None = None
        self._shift_s = shift_s

    def set(self, moment: Moment) -> None:
        time_s = moment.seconds if moment.is_dated else moment.seconds + self._shift_s
        days = 0 if moment.is_dated or self.now_s is None else round((self.now_s - time_s) / _DAY_S)
        self.now_s = time_s + _DAY_S * days


class NmeaLog:
    """Times are seconds since 1970 if the log has a date anywhere, and otherwise since its first midnight."""

    def __init__(self, path: Path, date_order: str | None = None) -> None:
        self.path = path
        self._date_order = date_order
        self._shifts_s = self._shifts_to_the_first_date()
        self.is_dated = self._shifts_s is not None

    def fixes(self) -> Iterator[Fix]:
        return read_fixes(self._timed_sentences())

    def no_fixes(self) -> InputError:
        return InputError(
            f"{self.path}: no valid fix with a time. The log needs a speed, in VBW, RMC, VTG or VHW sentences, and "
            "a time, in RMC, ZDA, GGA or GLL sentences, in tag blocks, or before each line."
        )

    def _lines(self) -> Iterator[tuple[str, Moment | None, Moment | None]]:
        """Each sentence, the logger's time for it, and its own."""
        encoding = unicode_encoding(read_head(self.path, 400))
        with (
            open_input(self.path) as raw,
            open(raw.fileno(), encoding=encoding, errors="replace", closefd=False) as file,
        ):
            while line := file.readline(MAX_SENTENCE_CHARACTERS):
                if match := SENTENCE.search(line):
                    beside = f"{line[: match.start()]} {line[match.end() :]}".strip()
                    logged = _logged_moment(beside, self._date_order) if beside else None
                    yield match[0], logged, own_moment(match[0].rstrip())

    def _shifts_to_the_first_date(self) -> tuple[float, float] | None:
        """What makes a date of the logger's times of day, and of the sentences'."""
        logger, own = _Clock(), _Clock()
        for _, logged, stated in self._lines():
            dated = next((moment for moment in (logged, stated) if moment and moment.is_dated), None)
            for clock, moment in ((logger, logged), (own, stated)):
                if moment and not moment.is_dated:
                    clock.set(moment)
            if dated:
                midnight_s = dated.seconds - dated.seconds % _DAY_S
                own_s = midnight_s if own.now_s is None else _DAY_S * round((dated.seconds - own.now_s) / _DAY_S)
                # The logger's clock may keep the ship's time, and not UTC.
                return midnight_s if logger.now_s is None else dated.seconds - logger.now_s, own_s
        return None

    def _timed_sentences(self) -> Iterator[tuple[float, str]]:
        logger, own = map(_Clock, self._shifts_s or (0.0, 0.0))
        for text, logged, stated in self._lines():
            for clock, moment in ((logger, logged), (own, stated)):
                if moment:
                    clock.set(moment)
            now_s = logger.now_s if logged or own.now_s is None else own.now_s
            if now_s is not None and (sentence := sentence_in(text)):
                yield now_s, sentence


class NmeaTable:
    """A log of sentences as a table of its fixes."""

    def __init__(self, path: Path, date_order: str | None) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._log = NmeaLog(path, date_order)
        self.zero_utc_s = 0.0 if self._log.is_dated else None
        self._kind = best_kind(self._log.fixes())
        if self._kind is None:
            raise self._log.no_fixes()
        name = "speed over ground" if self._kind in OVER_GROUND else "speed through water"
        self.columns = [Column("time", "time", None).as_stamp(), Column(name, name, "kn")]

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        fixes = (fix for fix in self._log.fixes() if fix.kind == self._kind)
        done = 0
        while rows := [(fix.time_s, fix.speed_kn) for fix in islice(fixes, _ROWS_AT_A_TIME)]:
            yield Rows(done + 1 + np.arange(len(rows)), [np.array([row[at] for row in rows]) for at in columns])
            done += len(rows)
        on_progress(1.0)
