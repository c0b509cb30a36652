"""A trial's folder remembers its nodes, and the manual's rehearsal runs in one."""

import os
import re
import shlex
import shutil
from pathlib import Path

from shaftline.node.remembered import NODES_FILE, RememberedNode, remembered_nodes
from tests.model_board import ROOT
from tests.processes import started

ODD_NAME = "'b'.key" if os.name == "nt" else '"b".key'


def test_the_manual_s_rehearsal(shaftline, tmp_path, monkeypatch):
    """As written, but for its durations."""
    text = (ROOT / "docs" / "sea-trial.md").read_text(encoding="utf-8").partition("### A rehearsal by commands")[2]
    first, second = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)[:2]
    change_folder, *lines = re.sub(r"(?<=--duration )\d+", lambda found: f"{int(found[0]) / 20}", second).splitlines()
    with started(*shlex.split(first)[1:], cwd=tmp_path) as ship:
        assert any("lies at rest" in line for line in ship.stderr)
        monkeypatch.chdir(tmp_path / change_folder.removeprefix("cd "))
        results = [shaftline.json(*shlex.split(line)[1:], *["--no-live"] * (" record" in line)) for line in lines]
    assert results[0]["passes"] and Path("trial.html").exists()
    result = results[-1]
    assert (result["samples"], result["missing_samples"], result["simulated"]) == (6000, 0, True)
    assert result["torque_knm"]["max"] > 50 and abs(result["zero_drift_knm"]) < 2


def test_each_node_is_remembered_and_a_given_option_counts(shaftline, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "shaftline remember" in shaftline.error("record")
    for number in (1, 2):
        Path(f"{number} {ODD_NAME}").write_text("k" * 32)
        where = "--node", f"udp://127.0.0.1:{number}", "--key-file", tmp_path / f"{number} {ODD_NAME}"
        shaftline.json("remember", *where, "--node-number", number)
    assert remembered_nodes(tmp_path)[2] == RememberedNode("udp://127.0.0.1:2", Path(f"2 {ODD_NAME}"))
    for path in tmp_path.glob("*.key"):
        path.unlink()  # so that each command ends before it speaks
    assert f"2 {ODD_NAME}" in (said := shaftline.error("selftest", "--node-number", 2)) and "127.0.0.1:2," in said
    assert "other.key" in shaftline.error("selftest", "--key-file", "other.key")
    assert "no node 3" in shaftline.error("selftest", "--node-number", 3)
    assert "real node" in shaftline.error("rehearse", ".")
    for text in ("", "format_version = 1\nnode = 3", "{}"):
        Path(NODES_FILE).write_text(text)
        assert "not a list of nodes" in shaftline.error("selftest")


def test_the_frozen_sample_of_version_1(tmp_path):
    shutil.copy(ROOT / "tests" / "samples" / "nodes-1.toml", tmp_path / NODES_FILE)
    assert remembered_nodes(tmp_path) == {1: RememberedNode("udp://127.0.0.1:44495", Path("rehearsal.key"))}
