"""Steps that the tests by clicks do not take."""

import json
import shutil

from shaftline.app import steps
from shaftline.node.remembered import remembered_nodes
from tests.app.driving import app_thread
from tests.node.test_flash import console
from tests.processes import wait_until


def test_long_work_shows_progress_and_can_be_cancelled(crash_astern, tmp_path):
    shutil.copy(crash_astern.recording, tmp_path / "-a.shaft")
    with app_thread(tmp_path) as app:
        shown = app.start("export", "export", "-a.shaft", out="a.xlsx", to="500")["command"]
        assert shown == "shaftline export ./-a.shaft --out a.xlsx --to 500"
        wait_until(lambda: app.job("export")["share"])
        app("stop", slot="export")
        assert app.job("export")["state"] == "cancelled"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["-a.shaft", ".shaftline-app"]


def test_a_flashed_board_is_remembered_and_goes_with_its_ship_to_the_next_trial(tmp_path, monkeypatch):
    (board := tmp_path / "board").mkdir()
    (folder := tmp_path / "trials").mkdir()
    with console(board) as port, app_thread(folder, "first") as app:
        monkeypatch.setattr(steps, "serial_ports", lambda: {port: "a pseudo-terminal"})
        app("new-trial", name="first", example="tanker")
        app.start("flash.1", "flash", key_file="node.key", ship="ship.toml", port=port, no_wifi=True, force=True)
        job = app.ended("flash.1")
        assert job["state"] == "done", json.dumps(job)
        assert app("trial")["nodes"] == {"1": {"url": f"serial://{port}", "key_file": "node.key"}}
        app("new-trial", name="second", copy_of="first")
    assert remembered_nodes(folder / "second") == remembered_nodes(folder / "first")
    assert (folder / "second" / "node.key").read_text() == (folder / "first" / "node.key").read_text()
