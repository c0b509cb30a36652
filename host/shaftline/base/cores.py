"""Shares the work on a stream among the cores. It pays where the work is in compiled code."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_Item = TypeVar("_Item")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_step(items: Iterable[_Item], takers: Sequence[Callable[[_Item], object]]) -> Iterator[_Item]:
    """Give each item to all the takers at once, while the next is made; yield it when all have had it.

    Each taker has the items in order, and no two may share any state, so the number of cores changes no result.
    List the slowest first. No item may be None.
    """
    remaining = iter(items)
    # One thread more than cores, since at any moment one is likely to be waiting for Python's lock.
    with ThreadPoolExecutor(core_count() + (core_count() > 1)) as pool:
        item = next(remaining, None)
        while item is not None:
            following = pool.submit(lambda: next(remaining, None))
            taken = [pool.submit(take, item) for take in takers]
            wait(taken)
            for each in taken:
                each.result()
            yield item
            item = following.result()
