"""Whether a cell holds a value, a word or nothing."""

from functools import lru_cache

from .numbers import is_missing, is_number
from .stamps import stamp_kind


@lru_cache(maxsize=1 << 15)
def is_value(cell: str) -> bool:
    return is_number(cell) or stamp_kind(cell) is not None


def is_word(cell: str) -> bool:
    return not is_value(cell) and not is_missing(cell)
