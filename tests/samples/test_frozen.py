"""What users have stored must go on opening. These files are never made again: a new version gets a new file."""

import json
import shutil
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import rainflow

from shaftline import analyze
from tests.model_board import free_port, prepare, running
from tests.recordings import query, raw_codes

SAMPLES = Path(__file__).parent


def test_a_recording_of_version_1_with_its_ship_file(shaftline):
    path = SAMPLES / "recording-1.shaft"
    result = analyze(path)
    assert result == analyze(path, SAMPLES / "ship-1.toml")
    assert (result["samples"], result["missing_samples"], result["simulated"]) == (3950, 50, True)
    assert result["marks"] == [{"time_s": 2.5, "name": "full astern"}]
    assert [result["damage"], result["speed_rpm"]["mean"], result["zero_drift_knm"]] == pytest.approx(
        [1.577534e-12, 82.6982, 1.31258], rel=1e-5, abs=0
    )
    assert shaftline.json("info", path)["nodes"][0]["gaps"][0]["first_sample"] == 2000


def test_a_recording_of_version_2(shaftline):
    path = SAMPLES / "recording-2.shaft"
    result, info = analyze(path), shaftline.json("info", path)
    assert (result["samples"], result["missing_samples"], result["simulated"]) == (45_958, 42, True)
    assert result["marks"] == [{"time_s": 2.5, "name": "full astern"}]
    assert [result["damage"], result["speed_rpm"]["mean"]] == pytest.approx([3.189127e-11, 82.6902], rel=1e-5, abs=0)
    assert info["samples_sha256"] == "a2e7cf183a98e5235e23566ed38a6e21c6e0ab394015a9f9a6b38470317225de"
    assert (info["nodes"][0]["damaged_frames"], info["nodes"][0]["gaps"][0]["cause"]) == (3, "restart")
    ((*row, checksum),) = query(path, "SELECT * FROM marks")
    assert checksum == zlib.crc32(b"marks" + struct.pack(">qdI", *row[:2], 11) + b"full astern")


@pytest.mark.parametrize(("version", "channels", "zero_v_per_v"), [(1, 1, 0.083e-3), (2, 2, 0.09e-3)])
def test_the_documented_formula_reads_it_without_shaftline(version, channels, zero_v_per_v):
    path = SAMPLES / f"recording-{version}.shaft"
    columns = "gain_codes, divider_ppm, excitation_code, sample_count"
    frames = query(path, f"SELECT {columns} FROM frames JOIN settings ON id = settings ORDER BY stream, sequence")
    (gain_codes, divider_ppm), (excitations, counts) = frames[0][:2], np.array(frames).T[2:]
    codes = raw_codes(path, channels)[:, 0]
    v_per_v = codes * divider_ppm * 1e-6 / (2 ** (gain_codes & 7) * np.repeat(excitations, counts))
    torque_knm = 82.4e6 * np.pi * 0.44**3 / 8 * (v_per_v - zero_v_per_v) / 2.1
    result = analyze(path)
    assert list(result["torque_knm"].values()) == pytest.approx([torque_knm.min(), torque_knm.mean(), torque_knm.max()])
    assert result["cycle_count"] == sum(count for _, count in rainflow.count_cycles(torque_knm))


def test_a_node_with_the_key_and_settings_of_version_1(shaftline, tmp_path):
    settings, port = json.loads((SAMPLES / "node-settings-1.json").read_text()), free_port()
    settings["wifi"]["udp_port"] = port
    prepare(tmp_path, {"speed": 4})
    (tmp_path / "shaftline.json").write_text(json.dumps(settings))
    key_file = shutil.copy(SAMPLES / "node-1.key", tmp_path)
    with running(tmp_path):
        result = shaftline.json(
            "selftest", "--node", f"udp://127.0.0.1:{port}", "--key-file", key_file, "--pickup-wait", 0
        )
    assert "shunt, bridge 2" in [check["name"] for check in result["checks"] if check["passes"]]


def test_a_node_with_the_settings_of_version_2(shaftline, tmp_path):
    settings, port = json.loads((SAMPLES / "node-settings-2.json").read_text()), free_port()
    settings["wifi"]["udp_port"] = port
    prepare(tmp_path, {"speed": 4, "card": True})
    (tmp_path / "shaftline.json").write_text(json.dumps(settings))
    node = "--node", f"udp://127.0.0.1:{port}", "--key-file", SAMPLES / "node-1.key"
    with running(tmp_path):
        assert shaftline.json("log", "show", *node)["logging"]
        result = shaftline.json("download", *node, "--out", tmp_path / "a.shaft")
    assert result["samples"] > 0 and [node["node"] for node in result["nodes"]] == [2]


def test_a_card_with_a_log_of_version_2():
    """Its key, node-1.key, lies beside it."""
    result = analyze(SAMPLES / "card-2", SAMPLES / "ship-1.toml")
    assert (result["samples"], result["missing_samples"], result["simulated"]) == (2000, 0, True)
    assert list(result["torque_knm"].values()) == pytest.approx([434.94111, 618.78569, 778.60453])
    assert any("has no date" in warning for warning in result["warnings"])
