"""Runs firmware under the real `micropython`, against the models in firmware/on_board."""

import atexit
import json
import os
import platform
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from shaftline.node.flashing.image import NodeSettings, Wifi, compile_firmware, main_script

ROOT = Path(__file__).parent.parent
MODELS = ROOT / "tests" / "firmware" / "on_board"
# A Pico 2 W has 430 kB. The rest is for the models and this build's 64-bit objects; the emulator shows the true margin.
HEAP = "680k"


def micropython():
    program = shutil.which("micropython", path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    if program is None or os.name == "nt" or platform.machine() != "x86_64":
        pytest.skip("the desktop build of MicroPython for x86-64 Linux or macOS is not installed")
    return program


@cache
def compiled_firmware():
    """As `shaftline flash` compiles it, but for this machine."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    compile_firmware(folder, "x64")
    return folder


def environment(*folders):
    return {**os.environ, "MICROPYPATH": ":".join(map(str, folders or (ROOT / "firmware", ROOT / "protocol")))}


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def prepare(folder, script, *, key=bytes(32), rate_hz=2000, bridges=1, udp_port=None, client=False, log=False):
    wifi = udp_port and Wifi("model", "model password", client, udp_port)
    (folder / "shaftline.json").write_text(NodeSettings(key, rate_hz, bridges, 64, wifi, log).as_file())
    (folder / "main.py").write_bytes(main_script())
    (folder / "board.json").write_text(json.dumps(script))


@contextmanager
def running(folder, program="main.py", *, console=None, modules=(), pass_fds=()):
    """`console` is the board's end of a pseudo-terminal."""
    paths = (MODELS, *(modules or (compiled_firmware(),)))
    with (
        (folder / "console.log").open("wb") as log,
        subprocess.Popen(
            [micropython(), "-X", f"heapsize={HEAP}", str(program)],
            cwd=folder,
            env=environment(*paths),
            stdin=console or subprocess.PIPE,
            stdout=console or log,
            stderr=log,
            pass_fds=pass_fds,
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def run_offline(folder, script, **settings):
    """The lines of on_board/offline.py, by their first word."""
    prepare(folder, {"speed": 0, **script}, **settings)
    with running(folder, MODELS / "offline.py") as process:
        process.wait(800)
    lines = {"frame": [], "heap": [], "elapsed_us": [], "end": []}
    for line in (folder / "console.log").read_text().splitlines():
        assert line.startswith("["), (folder / "console.log").read_text()[-2000:]
        kind, *values = json.loads(line)
        lines[kind].append(values)
    return lines


def expected_codes(conversions, channel, noise_bits=10):
    """What the model converter gives at gain 64 for these conversions."""
    numbers = np.asarray(conversions, np.int64) & 0xFFFFFF
    level = round(2.5 * (0.1, 0.2, 0.3)[channel] / 1000 / (1.2 / 64) * 2**23)
    return level + ((numbers * 40503 + (numbers >> 7) * 977 + channel * 7919) >> 3) % 2**noise_bits - 2**noise_bits // 2


def conversion_of(codes, near, reach=50, noise_bits=10):
    """The number of the conversion that gave the first of these codes of the first channel."""
    start = max(0, near - reach)
    expected = expected_codes(range(start, near + reach + len(codes) - 1), 0, noise_bits)
    (found,) = np.flatnonzero((np.lib.stride_tricks.sliding_window_view(expected, len(codes)) == codes).all(axis=1))
    return start + int(found)
