"""Shares the work on a stream among the cores. It pays where the work is in compiled code."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

_Item = TypeVar("_Item")
_MAKING = -1  # the job of making the next item; any other is a taker's index
_sharing_processes = 1
_thread = threading.local()


def core_count() -> int:
    """Those that this process may keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores // _sharing_processes)


def has_spare_core() -> bool:
    return core_count() > getattr(_thread, "fellows", 0) + 1


def share_cores(processes: int) -> None:
    """This process is one of so many that work at once."""
    global _sharing_processes
    _sharing_processes = processes


def feed_each(items: Iterable[_Item], takers: Sequence[Callable[[_Item], object]]) -> None:
    """Give every item to every taker, while the next is made. No item may be None.

    Each taker has the items in order, and no two may share any state, so the number of cores changes no result.
    List the slowest first.
    """
    helpers = min(core_count() - 1, len(takers))
    jobs = _Jobs(items, takers, most_held=2 if helpers else 1)
    # A thread a core: any more would only take turns, and spoil each other's cache.
    with ThreadPoolExecutor(max(1, helpers)) as pool:
        helping = [pool.submit(jobs.work, helpers) for _ in range(helpers)]
        jobs.work(helpers)
        for helper in helping:
            helper.result()


class _Jobs(Generic[_Item]):
    def __init__(self, items: Iterable[_Item], takers: Sequence[Callable[[_Item], object]], most_held: int) -> None:
        self._items, self._takers, self._most_held = iter(items), takers, most_held
        self._held: dict[int, _Item] = {}
        self._made, self._taken = 0, [0] * len(takers)
        self._busy: set[int] = set()
        self._is_all_made = self._is_over = False
        self._change = threading.Condition()

    def work(self, fellows: int) -> None:
        """Beside so many other threads, until no job is left or one has failed."""
        _thread.fellows = fellows
        try:
            while (job := self._claim()) is not None:
                if job == _MAKING:
                    self._release(job, next(self._items, None))
                else:
                    self._takers[job](self._held[self._taken[job]])
                    self._release(job)
        finally:
            _thread.fellows = 0
            with self._change:
                self._is_over = True
                self._change.notify_all()

    def _claim(self) -> int | None:
        with self._change:
            while not self._is_over and (self._held or not self._is_all_made):
                free = [job for job, taken in enumerate(self._taken) if taken < self._made and job not in self._busy]
                job = min(free, key=self._taken.__getitem__, default=None)
                if len(self._held) < self._most_held and _MAKING not in self._busy and not self._is_all_made:
                    job = _MAKING
                if job is not None:
                    self._busy.add(job)
                    return job
                self._change.wait()
        return None

    def _release(self, job: int, made: _Item | None = None) -> None:
        with self._change:
            self._busy.remove(job)
            if job != _MAKING:
                self._taken[job] += 1
                self._held.pop(min(self._taken) - 1, None)
            elif made is None:
                self._is_all_made = True
            else:
                self._held[self._made] = made
                self._made += 1
            self._change.notify_all()
