"""Runs jobs on this computer's cores."""

import multiprocessing
import sys
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path

from ...base.cores import core_count
from ...recording.schema import SUFFIX
from .job import Job, Outcome, run_job
from .worker import start_worker

MAX_WORKERS = 61  # the most that Windows can wait for
_MOST_BY_DEFAULT = 8
# Starting a worker takes about as long as reading this much.
_BYTES_WORTH_A_WORKER = 50_000_000


def can_fork() -> bool:
    """A copy of this process need load nothing. But if it has other threads, a lock of theirs can hang the copy."""
    try:
        return sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:
        return False


def usual_workers(jobs: Sequence[Job]) -> int:
    size_bytes = sum(job.size_bytes for job in jobs)
    recorded_bytes = sum(job.size_bytes for job in jobs if job.path.lower().endswith(SUFFIX))
    busy = core_count()
    if 2 * recorded_bytes > size_bytes:
        # A recording keeps two cores busy by itself. A core each is quicker still, if they share out evenly.
        is_even = size_bytes >= 2 * busy * max(job.size_bytes for job in jobs)
        if not (is_even and can_fork()):
            busy = (busy + 1) // 2
    return min(busy, _MOST_BY_DEFAULT, 1 + size_bytes // _BYTES_WORTH_A_WORKER)


def run_locally(jobs: Sequence[Job], workers: int | None) -> Iterator[tuple[Job, Outcome]]:
    """With one worker, in this process."""
    workers = workers or usual_workers(jobs)
    if min(workers, len(jobs)) <= 1:
        yield from ((job, run_job(job)) for job in jobs)
        return
    waiting = deque(jobs)
    while waiting:
        # A worker that dies takes the pool with it. What was running is tried alone, to find the file at fault.
        for suspect in (yield from _in_pool(waiting, workers)):
            if (yield from _in_pool(deque([suspect]), 1)):
                yield suspect, f"{suspect.path}: its worker died twice. Check the free memory, and the file."


def _in_pool(waiting: deque[Job], workers: int) -> Generator[tuple[Job, Outcome], None, list[Job]]:
    """Returns the jobs that were running if a worker died."""
    running: dict[Future[Outcome], Job] = {}
    workers = min(workers, len(waiting))
    context = multiprocessing.get_context("fork" if can_fork() else "spawn")
    pool = ProcessPoolExecutor(workers, context, start_worker, (workers,))
    with pool, suppress(BrokenProcessPool):
        while waiting or running:
            while waiting and len(running) < workers:
                future = pool.submit(run_job, waiting[0])
                running[future] = waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                outcome = future.result()
                yield running.pop(future), outcome
    return list(running.values())
