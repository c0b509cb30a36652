"""Runs jobs on a Dask cluster that is already there."""

import logging
import queue
import re
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from ...base.errors import InputError
from .job import Job, Outcome, run_job

CONNECT_S = 10.0
WITHOUT_WORKERS_S = 60.0
_LOOK_EVERY_S = 1.0


def check_scheduler(address: str) -> None:
    """Given no proper address, Dask would start a cluster of its own or use one from its settings."""
    match = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(\d{1,5})/?", address)
    if not match or not 0 < int(match[1]) < 65536:
        raise InputError(f"--scheduler {address!r} is not understood. Write tcp://HOST:PORT or tls://HOST:PORT.")
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with `pip install "shaftline[cluster]"`, or leave --scheduler out to '
            "use this computer's cores."
        ) from None


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[tuple[Job, Outcome]]:
    """The scheduler gives a dead worker's job to another."""
    logging.disable(logging.CRITICAL)  # Dask logs a traceback for each trouble that the errors below explain
    try:
        yield from _run(jobs, address)
    finally:
        logging.disable(logging.NOTSET)


def _run(jobs: Sequence[Job], address: str) -> Iterator[tuple[Job, Outcome]]:
    import distributed

    dask: Any = distributed
    try:
        client = dask.Client(address.rstrip("/"), timeout=CONNECT_S, set_as_default=False)
    except Exception as error:  # it depends on what answers there
        raise _lost(address, f"no Dask scheduler answers ({str(error)[:200] or type(error).__name__})") from None
    with client:
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        futures = client.map(run_job, jobs, pure=False)
        waiting = dict(zip(futures, jobs, strict=True))
        for future in futures:
            future.add_done_callback(finished.put)
        staffed_s = time.monotonic()
        while waiting:
            try:
                future = finished.get(timeout=_LOOK_EVERY_S)
            except queue.Empty:
                if _has_workers(client, address):
                    staffed_s = time.monotonic()
                elif time.monotonic() - staffed_s > WITHOUT_WORKERS_S:
                    raise _lost(address, f"the cluster has had no worker for {WITHOUT_WORKERS_S:g} s") from None
                continue
            job = waiting.pop(future)
            try:
                outcome = future.result()
            except dask.KilledWorker:
                outcome = f"{job.path}: every worker that took it died. Check the workers' memory, and the file."
            except CancelledError:
                raise _lost(address, "the scheduler has gone, or has cancelled the work") from None
            except Exception as error:  # `run_job` raises nothing, so the cluster is at fault
                raise _lost(address, f"the cluster failed ({type(error).__name__}: {str(error)[:200]})") from None
            yield job, outcome


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:
        raise _lost(address, "the scheduler has gone") from None


def _lost(address: str, problem: str) -> InputError:
    return InputError(
        f"{address}: {problem}. Check that the scheduler and its workers run, each with this version of shaftline. "
        "Then run again: what was finished is kept."
    )
