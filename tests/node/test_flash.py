"""`shaftline flash` through the real mpremote, to the desktop MicroPython on a pseudo-terminal."""

import json
import os
import select
import shutil
import subprocess
import threading
from contextlib import contextmanager
from dataclasses import replace

import pytest

from shaftline.base.errors import InputError
from shaftline.node.flashing.board import BoardFacts
from shaftline.node.flashing.install import check_board
from tests.model_board import ROOT, environment, free_port, micropython, running
from tests.processes import cable
from tests.recordings import bridges_toml


@contextmanager
def console(folder, cut_when=lambda: False):
    """MicroPython needs a terminal of its own, so two are joined. The cable is cut once `cut_when` holds."""
    with cable() as (far_end, device), cable() as (near_end, own_device), open(own_device, "r+b", 0) as own:
        board = subprocess.Popen(
            [micropython()], cwd=folder, env=environment(folder), stdin=own, stdout=own, stderr=own
        )
        done = threading.Event()

        def carry():
            while not done.is_set() and not cut_when():
                for end in select.select([far_end, near_end], [], [], 0.05)[0]:
                    os.write((near_end if end is far_end else far_end).fileno(), end.read(4096))
            far_end.close()

        thread = threading.Thread(target=carry)
        thread.start()
        try:
            yield device
        finally:
            done.set()
            thread.join()
            board.kill()
            board.wait()


@pytest.fixture
def board(tmp_path):
    (tmp_path / "board").mkdir()
    return tmp_path / "board"


def test_an_interrupted_flash_is_run_again_and_the_node_then_records(shaftline, tanker, edited, tmp_path, board):
    key_file, port, ship = tmp_path / "node.key", free_port(), edited(tanker, add=bridges_toml(1))
    arguments = [
        "flash",
        "--key-file",
        key_file,
        "--ship",
        ship,
        "--rate",
        1000,
        "--udp-port",
        port,
        "--force",
        "--port",
    ]
    (board / "main.py").write_text("# an older shaftline")
    with console(board, (board / "shaftline_node" / "node.mpy").exists) as device:
        outcome = shaftline(*arguments, device)
    assert outcome.code == 3 and "flash again" in outcome.err
    assert not (board / "main.py").exists()

    with console(board) as device:
        outcome = shaftline(*arguments, device)
    assert outcome.code == 0, outcome.err
    stored = json.loads((board / "shaftline.json").read_text())
    assert stored["wifi"]["password"] == (tmp_path / "node-wifi.txt").read_text().strip()
    for secret in (stored["key"], stored["wifi"]["password"], key_file.read_text().strip()):
        assert secret not in outcome.out + outcome.err
    assert f":{port} --key-file" in outcome.out and "node-wifi.txt" in outcome.out

    (board / "board.json").write_text("{}")
    with running(board, board / "main.py", modules=[board]):
        result = shaftline.json(
            "record",
            "--ship",
            ship,
            "--node",
            f"udp://127.0.0.1:{port}",
            "--key-file",
            key_file,
            "--out",
            tmp_path / "a.shaft",
            "--duration",
            1,
        )
    assert (result["samples"], result["missing_samples"]) == (1000, 0)


def test_undelivered_data_are_kept_and_never_shut_behind_a_new_key_unasked(shaftline, tmp_path, board, monkeypatch):
    monkeypatch.setattr("shaftline.node.flashing.install.PACKAGES", ("shaftline_wire",))  # less to copy
    monkeypatch.setattr("shaftline.node.flashing.image.PACKAGES", ("shaftline_wire",))
    samples = ROOT / "tests" / "samples"
    shutil.copytree(samples / "card-2" / "shaftline", board / "spill")
    (board / "fault.txt").write_text("Traceback: an old fault")
    old_key, new_key = shutil.copy(samples / "node-1.key", tmp_path), tmp_path / "new.key"
    with console(board) as device:
        arguments = "flash", "--port", device, "--force", "--no-wifi", "--key-file"
        message = shaftline.error(*arguments, new_key)
        assert "--erase-data" in message and "an old fault" in message
        assert not new_key.exists() and not (board / "main.py").exists()
        assert shaftline.json(*arguments, old_key, "--log")["undelivered_kb"] == 8
        assert list(board.glob("spill/*/*.SLG")) and json.loads((board / "shaftline.json").read_text())["log"]
        assert shaftline.json(*arguments, new_key, "--erase-data")["fault"] is None
    assert not (board / "spill").exists()


def test_another_kind_of_board_is_left_alone(shaftline, tmp_path, board):
    with console(board) as device:
        assert "not a Pico 2 W" in shaftline.error("flash", "--key-file", tmp_path / "node.key", "--port", device)
    assert not list(board.iterdir())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": (1, 25, 0)}, "too old"),
        ({"mpy_format": (7, 0)}, "cannot compile"),
        ({"has_other_program": True}, "another program"),
    ],
)
def test_an_unfit_board_is_refused(change, message):
    fit = BoardFacts((1, 26, 0), "Raspberry Pi Pico 2 W with RP2350", (6, 3), "armv7emsp", "00", False)
    check_board("COM3", fit, force=False)
    with pytest.raises(InputError, match=message):
        check_board("COM3", replace(fit, **change), force=False)


@pytest.mark.parametrize("architecture", ["armv7emsp", "rv32imc"])
def test_the_firmware_compiles_for_both_of_the_boards_processors(tmp_path, architecture):
    from shaftline.node.flashing.image import compile_firmware

    compile_firmware(tmp_path, architecture)
    assert (tmp_path / "shaftline_board" / "records.mpy").read_bytes()[2] >> 2 == {"armv7emsp": 7, "rv32imc": 11}[
        architecture
    ]


def test_wrong_options_are_refused_before_any_board_is_touched(shaftline, tmp_path):
    arguments = ["flash", "--key-file", tmp_path / "node.key", "--port", tmp_path / "no-port"]
    assert "500, 1000, 2000, 4000" in shaftline.error(*arguments, "--rate", 3000)
    assert "--wifi-password-file" in shaftline.error(*arguments, "--join", "ship")
    assert shaftline(*arguments).code == 3
