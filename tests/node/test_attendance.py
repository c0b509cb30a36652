"""Nothing else on the laptop holds up the recorder, and any program can stop it gently."""

import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import psutil
import pytest
from wakepy import keep

from shaftline.node.link.attendance import kept_awake
from tests.processes import served, started, wait_until
from tests.recordings import query


def stored_samples(path):
    return query(path, "SELECT total(sample_count) FROM chunks")[0][0]


@pytest.mark.parametrize("mishap", ["suspend", "kill"])
def test_the_recording_goes_on_whatever_befalls_its_display_and_stops_on_a_file(tanker, tmp_path, mishap):
    out, stop = tmp_path / "a.shaft", tmp_path / "stop"
    files = "--ship", tanker, "--key-file", tmp_path / "node.key", "--out", out, "--stop-file", stop
    with served(tanker, tmp_path / "node.key") as url, started("record", *files, "--node", url, "--json") as recorder:
        assert "Live page" in recorder.stderr.readline()
        process = psutil.Process(recorder.pid)
        displays = process.children(recursive=True)  # on Windows, with a launcher and a hidden console
        for display in reversed(displays):
            with suppress(psutil.NoSuchProcess):
                getattr(display, mishap)()
        try:
            before = stored_samples(out)
            wait_until(lambda: stored_samples(out) > before + 3000)
            if sys.platform == "linux":
                assert not [
                    part.path for part in process.memory_maps() if "llvmlite" in part.path or "/scipy/" in part.path
                ]
        finally:
            for display in displays:
                with suppress(psutil.NoSuchProcess):
                    display.kill()
        stop.touch()
        result = json.loads(recorder.communicate(timeout=60)[0])
    assert (result["missing_samples"], result["damage"]) == (0, None) and not stop.exists()


def test_the_laptop_is_kept_awake_for_as_long_as_it_records(monkeypatch):
    held, notices = threading.Event(), []

    @contextmanager
    def running(on_fail):
        held.set()
        yield
        held.clear()

    monkeypatch.setattr(keep, "running", running)
    with kept_awake(notices.append):
        wait_until(held.is_set)
    wait_until(lambda: not held.is_set())
    monkeypatch.setattr(keep, "running", None)
    with kept_awake(notices.append):
        assert "could not be kept awake" in wait_until(lambda: notices)[0]


def test_only_a_first_run_says_that_it_is_compiling(tmp_path):
    (tmp_path / "a.csv").write_text("time (s),torque (kNm)\n0,1\n1,3\n2,2\n")
    command = [sys.executable, "-m", "shaftline", "cycles", tmp_path / "a.csv", "--channel", "torque"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    said = [subprocess.run(command, env=environment, capture_output=True, text=True).stderr for _ in range(2)]
    assert [text.count("Compiling") for text in said] == [1, 0]
