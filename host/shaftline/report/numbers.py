"""Numbers as people read them."""

import math


def figure(value: float | None, digits: int = 4) -> str:
    """`digits` significant digits, with an exponent only where the number is very large or small."""
    if value is None or math.isnan(value):
        return "–"
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def count(value: float) -> str:
    """A count of cycles, which may end in a half."""
    return f"{value:,.1f}".removesuffix(".0")


def hours(value_hours: float) -> str:
    for unit, per_hour, least in (("years", 1 / 8766, 2), ("days", 1 / 24, 4), ("hours", 1, 1), ("minutes", 60, 1)):
        if value_hours * per_hour >= least:
            return f"{figure(value_hours * per_hour, 3)} {unit}"
    return f"{figure(value_hours * 3600, 3)} seconds"


def share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else "–"
