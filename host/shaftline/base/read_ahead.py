"""Two steps of a stream on two cores. It pays where both spend their time in compiled code."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .cores import has_spare_core

_Item = TypeVar("_Item")
_DEPTH = 2


def read_ahead(items: Iterator[_Item]) -> Iterator[_Item]:
    """The same items, none of which may be None, made a few ahead by another thread. Its errors are raised here."""

    def take() -> _Item | None:
        return next(items, None)

    if not has_spare_core():
        yield from items
        return
    with ThreadPoolExecutor(1) as worker:
        coming = deque(worker.submit(take) for _ in range(_DEPTH))
        while (item := coming.popleft().result()) is not None:
            coming.append(worker.submit(take))
            yield item
