"""A real Dask scheduler, and workers in processes of their own, all on loopback."""

import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest
from distributed import LocalCluster

from shaftline.life.fleet import cluster
from tests.processes import wait_until

# On Windows, Dask waits to see the clock stand still between its ticks. Wine's never does.
FOR_WINE = """
import ctypes, os, time, distributed.metrics
if os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
    distributed.metrics._WindowsTime.resync = lambda own: setattr(own, "delta", own.base_timer() - time.perf_counter())
"""
exec(FOR_WINE, globals())
# Dask's own worker. Told to, it stalls in its first file, so that it is sure to be killed with work in hand.
WORKER = """
import asyncio, pathlib, sys, time
from distributed import Worker
from shaftline.life.fleet import job
address, folder, *stalled = sys.argv[1:]
if stalled:
    job.read_entry = lambda *_: (pathlib.Path(stalled[0]).touch(), time.sleep(300))
async def work():
    async with Worker(address, nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", dashboard=False,
                      local_directory=folder) as worker:
        await worker.finished()
asyncio.run(work())
"""


@pytest.fixture
def scheduler(tmp_path):
    with LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp://",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as started:
        yield started


@contextmanager
def worker(scheduler, *arguments):
    command = [sys.executable, "-c", FOR_WINE + WORKER, scheduler.scheduler_address, *arguments]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_that_loses_a_worker_gives_what_one_process_gives(shaftline, owner, scheduler, tmp_path):
    (owner / "Alba" / "bad.csv").write_text("no numbers")
    stalled = tmp_path / "stalled"
    with worker(scheduler, tmp_path), worker(scheduler, tmp_path, stalled) as doomed:
        expected = shaftline.json("fleet", owner, "--workers", 1, "--no-cache")
        wait_until(lambda: len(scheduler.scheduler.workers) == 2)
        killer = threading.Thread(target=lambda: wait_until(stalled.exists) and doomed.kill())
        killer.start()
        fleet = shaftline.json("fleet", owner, "--scheduler", scheduler.scheduler_address)
        killer.join()
        assert stalled.exists() and len(scheduler.scheduler.workers) == 1
    assert fleet == expected and (fleet["files_read"], len(fleet["failed"])) == (9, 1)
    assert shaftline.json("fleet", owner)["files_from_cache"] == 9


def test_a_cluster_without_workers_is_not_waited_for_for_ever(shaftline, owner, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS_S", 0.1)
    assert "no worker" in shaftline.error("fleet", owner, "--scheduler", scheduler.scheduler_address)


def test_a_scheduler_that_is_not_there_is_named(shaftline, owner, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert f"{address}: no Dask scheduler answers" in shaftline.error("fleet", owner, "--scheduler", address)
