"""Dates as seconds since 1970. A date without a zone is taken as UTC."""

from datetime import UTC, datetime

_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
LABVIEW_ZERO_S = -2_082_844_800.0  # 1904
# A start that a computer stamped on a segment may be this late with no sample lost.
LEAST_PAUSE_S = 0.05
DATES_S = (6e8, 4.1e9)  # the years 1989 to 2099
_LABVIEW_FROM_S = 3e9  # 1999 by LabVIEW's count, and 2065 by the usual one


def epoch_zero_s(count_s: float) -> float:
    """The date from which a logger counted these seconds: 1970, or 1904 where 1970 would put them far in the future."""
    return LABVIEW_ZERO_S if count_s >= _LABVIEW_FROM_S else 0.0


def plausible(utc_s: float | None) -> float | None:
    """None outside `DATES_S`: a logger whose clock was never set gives its own zero."""
    return utc_s if utc_s is not None and DATES_S[0] <= utc_s <= DATES_S[1] else None


def serial_day_s(day: float) -> float | None:
    """From days since 30 December 1899, as spreadsheets and Windows programs count."""
    return plausible((day - 25_569) * 86_400)


def moment_s(moment: datetime) -> float | None:
    return plausible((moment.replace(tzinfo=moment.tzinfo or UTC) - _ZERO).total_seconds())


def written_s(text: str, date_order: str | None = None) -> float | None:
    """A header's date with its time of day. None if it is neither, or if the day could be the month."""
    from .cells.stamps import instant_s

    return plausible(instant_s(text.strip(), date_order))
