"""`shaftline record` as a process, on real sockets and a real disk, when things go wrong."""

import json
import os
import random
import signal
import socket
import threading
import time
from contextlib import closing, contextmanager

import pytest

from shaftline import analyze
from shaftline.node.link.keys import read_key, read_or_make_key
from shaftline_wire import envelope
from shaftline_wire.messages import Poll
from shaftline_wire.seal import Seal
from tests.model_board import free_port, prepare, running
from tests.processes import cable, served, started, wait_until
from tests.recordings import query, raw_frames

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")


@pytest.fixture
def key_file(tmp_path):
    return tmp_path / "node.key"


@pytest.fixture
def record(tanker, key_file, tmp_path):
    return lambda url, *more, ship=tanker: (
        "record",
        "--ship",
        ship,
        "--node",
        url,
        "--key-file",
        key_file,
        "--out",
        tmp_path / "a.shaft",
        *more,
    )


@contextmanager
def watched(url, key):
    """A relay on loopback. Yields its address, and a list of what the recorder has acknowledged."""
    node, acknowledged, done = ("127.0.0.1", int(url.rpartition(":")[2])), [0], threading.Event()
    with closing(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) as relay:
        relay.bind(("127.0.0.1", 0))
        relay.settimeout(0.1)

        def carry():
            recorder = None
            while not done.is_set():
                try:
                    frame, sender = relay.recvfrom(2000)
                except OSError:
                    continue
                if frame[3] == envelope.POLL:
                    recorder = sender
                    acknowledged.append(max(acknowledged[-1], Poll.read(Seal(key).open(frame)).acknowledged_before))
                relay.sendto(frame, recorder if sender == node else node)

        thread = threading.Thread(target=carry)
        thread.start()
        try:
            yield f"udp://127.0.0.1:{relay.getsockname()[1]}", acknowledged
        finally:
            done.set()
            thread.join()


def test_recording_a_served_node_equals_simulating_to_a_file(shaftline, tanker, key_file, record, tmp_path):
    with served(tanker, key_file) as url:
        result = shaftline.json(*record(url, "--duration", 2))
    assert (result["samples"], result["missing_samples"], result["simulated"]) == (4000, 0, True)
    shaftline.json("simulate", "--ship", tanker, "--scenario", "steady", "--duration", 2, "--out", tmp_path / "b.shaft")
    assert raw_frames(tmp_path / "a.shaft") == raw_frames(tmp_path / "b.shaft")
    assert "already exists" in shaftline.error(*record(url))


def test_the_view_of_the_busiest_node_misses_no_frame(shaftline, tanker, key_file, record, tmp_path):
    ship = tmp_path / "busy.toml"
    bridges = "".join(f'[[channel]]\nname = "{name}"\nmeasures = "torque"\ngauge_factor = 2.1\n' for name in "bc")
    ship.write_text(f"{tanker.read_text('utf-8')}{bridges}[simulator]\nsample_rate_hz = 4000\n", "utf-8")
    with served(ship, key_file) as url:
        result = shaftline.json(*record(url, "--duration", 4, ship=ship))
    assert (result["samples"], result["missing_samples"]) == (16_000, 0)
    assert result["damage"] == analyze(tmp_path / "a.shaft")["damage"] > 0


def test_a_killed_recorder_leaves_all_that_it_acknowledged_and_resumes_without_loss(
    shaftline, tanker, key_file, record, tmp_path
):
    out, chance = tmp_path / "a.shaft", random.Random(0)
    with served(tanker, key_file) as node_url, watched(node_url, read_key(key_file)) as (url, acknowledged):
        for _ in range(3):
            before = acknowledged[-1]
            with started(*record(url, "--resume")):
                wait_until(lambda before=before: acknowledged[-1] > before)
                time.sleep(chance.uniform(0, 0.6))
            assert query(out, "SELECT sum(sample_count) FROM frames")[0][0] >= 200 * acknowledged[-1]
            assert query(out, f"SELECT count(*) FROM frames WHERE sequence < {acknowledged[-1]}") == [
                (acknowledged[-1],)
            ]
        result = shaftline.json(*record(url, "--resume", "--duration", acknowledged[-1] // 10 + 3))
    assert result["missing_samples"] == 0 and shaftline.json("info", out)["samples"] == result["samples"]


@posix_only
def test_ctrl_c_ends_a_recording_whole(tanker, key_file, record, tmp_path):
    with (
        served(tanker, key_file) as node_url,
        watched(node_url, read_key(key_file)) as (url, acknowledged),
        started(*record(url, "--json")) as recorder,
    ):
        wait_until(lambda: acknowledged[-1])
        recorder.send_signal(signal.SIGINT)
        result = json.loads(recorder.communicate(timeout=30)[0])
    assert recorder.returncode == 0 and result["samples"] > 0 and result["missing_samples"] == 0


@posix_only
def test_a_full_disk_gives_a_message_and_an_intact_file(shaftline, tanker, key_file, record, tmp_path):
    import resource

    out = tmp_path / "a.shaft"
    with (
        served(tanker, key_file) as node_url,
        watched(node_url, read_key(key_file)) as (url, acknowledged),
        started(*record(url)) as recorder,
    ):
        wait_until(lambda: acknowledged[-1])
        resource.prlimit(recorder.pid, resource.RLIMIT_FSIZE, (out.stat().st_size,) * 2)
        message = recorder.communicate(timeout=60)[1]
    assert recorder.returncode == 2 and "Free some space" in message and "Traceback" not in message
    assert shaftline.json("info", out)["samples"] >= 200 * acknowledged[-1]
    assert query(out, "PRAGMA integrity_check") == [("ok",)]


def test_a_pulled_cable_gives_a_message_and_an_intact_file(shaftline, key_file, record, tmp_path):
    prepare(tmp_path, {}, key=read_or_make_key(key_file))
    out = tmp_path / "a.shaft"
    with (
        cable() as (board_end, device),
        running(tmp_path, console=board_end) as board,
        started(*record(f"serial://{device}")) as recorder,
    ):
        wait_until(lambda: out.exists() and shaftline("info", out).code == 0)
        board.kill()
        board_end.close()
        assert any("plug the cable in again" in recorder.stderr.readline() for _ in range(5))
        recorder.send_signal(signal.SIGINT)
        assert "is intact" in recorder.communicate(timeout=60)[1] and recorder.returncode == 3
    assert shaftline.json("info", out)["samples"] > 0


def test_a_node_that_is_not_there_is_exit_3_and_no_file(shaftline, key_file, record, tmp_path, monkeypatch):
    monkeypatch.setattr("shaftline.node.link.recorder.CONNECT_TIMEOUT_S", 0.3)
    read_or_make_key(key_file)
    for url in (f"udp://127.0.0.1:{free_port()}", f"serial://{tmp_path / 'no-port'}"):
        outcome = shaftline(*record(url))
        assert outcome.code == 3 and url in outcome.err
    assert "not a node's address" in shaftline.error(*record("127.0.0.1"))
    assert not (tmp_path / "a.shaft").exists()
