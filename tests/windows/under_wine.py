"""shaftline on a Windows Python under Wine, driven from Linux. It is not collected by default; see docs/installing.md.

WINDOWS_PYTHON names a program that runs that Python, with shaftline installed in it.
"""

import fcntl
import json
import os
import re
import shutil
import struct
import subprocess
import termios
import threading
import urllib.request
from contextlib import contextmanager, suppress

import pytest

from shaftline import analyze
from tests.model_board import ROOT
from tests.processes import served, wait_until
from tests.recordings import query

PATIENCE_S = 300


def windows_command(*arguments):
    return [os.environ["WINDOWS_PYTHON"], "-m", "shaftline", *map(str, arguments)]


def run(folder, *arguments, **options):
    command = windows_command(*arguments)
    options |= {"cwd": folder, "capture_output": True, "text": True, "errors": "replace", "timeout": PATIENCE_S}
    return subprocess.run(command, input="", **options)


@contextmanager
def console(folder, *arguments):
    """Wine makes a Windows console of a pseudo-terminal. Yields the process, its keyboard, and all that it showed."""
    keyboard, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 200, 0, 0))
    shown = bytearray()

    def watch():
        with suppress(OSError):
            while part := os.read(keyboard, 4096):
                shown.extend(part)

    with subprocess.Popen(
        ["setsid", "--ctty", "--wait", *windows_command(*arguments)],
        stdin=terminal,
        stdout=terminal,
        stderr=terminal,
        cwd=folder,
        env=os.environ | {"NUMBA_CACHE_DIR": "never-compiled", "WAKEPY_FAKE_SUCCESS": "0"},
    ) as process:
        os.close(terminal)
        threading.Thread(target=watch, daemon=True).start()
        try:
            yield process, keyboard, shown
        finally:
            process.kill()
            os.close(keyboard)


@pytest.fixture
def record(tanker, tmp_path):
    with served(tanker, tmp_path / "node.key", "--duration", 3600) as url:
        yield "record", "--ship", tanker, "--node", url, "--key-file", "node.key", "--out", "a.shaft", "--no-open"


def page_state(shown):
    url = wait_until(lambda: re.search(rb"http://127\.0\.0\.1:\d+/", shown), PATIENCE_S)[0].decode()
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}state", timeout=60) as reply:
        return json.load(reply)


def test_a_first_recording_in_a_console_with_the_live_page_and_no_key_pressed_loses_nothing(record, tmp_path):
    """For longer than the node holds its frames, while every library is loaded and every loop is compiled."""
    with console(tmp_path, *record, "--stop-file", "stop") as (process, _, shown):
        wait_until(lambda: (state := page_state(shown)).get("damage") and state["time_s"] > 60, PATIENCE_S)
        (tmp_path / "stop").touch()
        assert process.wait(PATIENCE_S) == 0, shown
    result = analyze(tmp_path / "a.shaft")
    assert result["samples"] > 120_000 and result["missing_samples"] == 0
    assert b"sleep" not in shown, "the request to stay awake was refused"


def test_a_typed_mark_and_ctrl_c(record, tmp_path):
    with console(tmp_path, *record) as (process, keyboard, shown):
        page_state(shown)
        wait_until(lambda: query(tmp_path / "a.shaft", "SELECT id FROM chunks"), PATIENCE_S)
        os.write(keyboard, "후진 astern\r".encode())
        assert wait_until(lambda: query(tmp_path / "a.shaft", "SELECT name FROM marks")) == [("후진 astern",)]
        os.write(keyboard, b"\x03")
        assert process.wait(PATIENCE_S) == 0, shown
    assert analyze(tmp_path / "a.shaft")["missing_samples"] == 0


def test_brackets_are_part_of_a_name_and_stars_are_expanded(tmp_path):
    for name, value in (("trial[1].csv", 5), ("trial1.csv", 7)):
        (tmp_path / name).write_text(f"time (s),torque (kNm)\n0,{value}\n1,{value}\n")
    for name in ("trial[1].csv", "trial[*.csv"):
        assert json.loads(run(tmp_path, "info", name, "--json").stdout)["channels"][-1]["max"] == 5


def test_a_file_that_is_open_elsewhere_is_named_as_the_cause(simulated, tmp_path):
    (tmp_path / "a.csv").write_text("old")
    holding = [os.environ["WINDOWS_PYTHON"], "-c", "file = open('a.csv'); print(flush=True); input()"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(holding, cwd=tmp_path, **pipes) as holder:
        assert holder.stdout.readline()
        done = run(tmp_path, "export", simulated("steady", 1).name, "--out", "a.csv", "--force")
        holder.communicate(b"\n")
    assert done.returncode == 2 and "Close it" in done.stderr and (tmp_path / "a.csv").read_text() == "old"


def test_a_folder_that_cannot_be_written_to_is_refused(simulated, tmp_path):
    (tmp_path / "closed").symlink_to("/proc")
    done = run(tmp_path, "export", simulated("steady", 1).name, "--out", "closed/a.csv")
    assert done.returncode == 2 and "closed" in done.stderr and "Traceback" not in done.stderr


def test_an_installation_that_cannot_be_written_to_runs(simulated, tmp_path):
    shutil.copytree(ROOT / "host" / "shaftline", tmp_path / "shaftline", ignore=shutil.ignore_patterns("__pycache__"))
    for package in list((tmp_path / "shaftline").rglob("__init__.py")):
        package.with_name("__pycache__").symlink_to("/proc")
    done = run(tmp_path, "cycles", simulated("steady", 1).name, "--channel", "speed", "--json")
    assert done.returncode == 0 and json.loads(done.stdout), done.stderr


def test_a_key_file_is_closed_to_other_users(tmp_path):
    """Wine shows the administrators' rights as the group's."""
    making = "import pathlib, shaftline.node.link.keys as keys; keys.read_or_make_key(pathlib.Path('a.key'))"
    making += "; open('plain', 'w')"
    subprocess.run(
        [os.environ["WINDOWS_PYTHON"], "-c", making], cwd=tmp_path, input=b"", capture_output=True, check=True
    )
    assert [(tmp_path / name).stat().st_mode & 0o407 for name in ("a.key", "plain")] == [0o400, 0o404]
