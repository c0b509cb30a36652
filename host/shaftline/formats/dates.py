"""Dates as seconds since 1970. A date without a zone is taken as UTC."""

LABVIEW_ZERO_S = -2_082_844_800.0  # 1904
_LABVIEW_FROM_S = 3e9  # 1999 by LabVIEW's count, and 2065 by the usual one


def epoch_zero_s(count_s: float) -> float:
    """The date from which a logger counted these seconds: 1970, or 1904 where 1970 would put them far in the future."""
    return LABVIEW_ZERO_S if count_s >= _LABVIEW_FROM_S else 0.0
