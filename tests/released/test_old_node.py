"""A node that was flashed from the released commit, under the real MicroPython, and today's commands."""

import subprocess

import mpy_cross
import pytest

from shaftline.node.link.keys import read_or_make_key
from tests.model_board import free_port, prepare, running
from tests.released.installing import RELEASED, NoHistoryError, install_released

# Its faults are not in question here: the model's sleep, DMA, converter and socket are made as kind as they were then.
KIND = """
import json, rp2, socket, time
rp2.DMA.close = lambda self: rp2._channels.pop(self.channel)
time.sleep_ms, sleep_ms = lambda ms: time.sleep_us(1000) if ms == 1 else sleep_ms(ms), time.sleep_ms
socket.socket.recvfrom = lambda self, size: self._socket.recvfrom(size)
stored = json.load(open("shaftline.json"))
with open("shaftline.json", "w") as file:
    json.dump(dict(stored, version=1), file)
from shaftline_board.run import run
run()
"""


def test_it_is_recorded_from_and_tested_and_says_that_it_stores_nothing(shaftline, tanker, tmp_path, request):
    try:
        site = install_released(request.config.cache.mkdir("released") / RELEASED, tmp_path)
    except NoHistoryError as error:
        pytest.skip(str(error))
    for source in set(site.glob("shaftline_*/*.py")) - {site / "shaftline_node" / "interfaces.py"}:
        target = tmp_path / "old" / source.relative_to(site).with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([mpy_cross.mpy_cross, "-march=x64", "-o", target, source], check=True)
    port, key_file = free_port(), tmp_path / "node.key"
    prepare(tmp_path, {"speed": 4, "sound_clock_register": True}, key=read_or_make_key(key_file), udp_port=port)
    (tmp_path / "main.py").write_text(KIND)
    node = "--node", f"udp://127.0.0.1:{port}", "--key-file", key_file
    with running(tmp_path, modules=[tmp_path / "old"]):
        tested = shaftline.json("selftest", *node)
        result = shaftline.json(
            "record", *node, "--ship", tanker, "--out", tmp_path / "a.shaft", "--duration", 3, "--no-live"
        )
        refused = shaftline("download", *node, "--out", tmp_path / "b.shaft")
    assert tested["passes"] and tested["ride_out_s"] == 27
    assert (result["samples"], result["missing_samples"]) == (6000, 0)
    assert refused.code == 3 and "Flash it" in refused.err
