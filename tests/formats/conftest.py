import importlib.util
from dataclasses import dataclass

import numpy as np
import pytest

from shaftline import analyze
from shaftline.formats.text import blocks as text_blocks

# Its reader needs a compiler. `.ci/run` installs both.
collect_ignore = [] if importlib.util.find_spec("imctermite") else ["test_imc.py"]


@dataclass(frozen=True)
class Trial:
    """Six simulated seconds at 200 a second, with the digits that a logger would write."""

    time_s: np.ndarray
    torque_knm: np.ndarray
    speed_rpm: np.ndarray

    def rows(self, times=None, torques=None):
        times = [f"{t:.3f}" for t in self.time_s] if times is None else times
        torques = [f"{q:.2f}" for q in self.torque_knm] if torques is None else torques
        return [[t, q, f"{n:.3f}"] for t, q, n in zip(times, torques, self.speed_rpm, strict=True)]

    def text(self, header="Time [s],Torque [kNm],Speed [rpm]", rows=None, between=","):
        return "".join(f"{line}\n" for line in [*header.splitlines(), *map(between.join, rows or self.rows())])


@pytest.fixture(scope="session")
def trial():
    time_s = np.arange(1200) / 200
    torque = 400 + 900 * (1 + 0.1 * np.sin(1.3 * time_s)) * np.sin(31 * time_s)
    return Trial(time_s, (torque + np.random.default_rng(4).normal(0, 3, 1200)).round(2), (50 + time_s).round(3))


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that these short files are cut into blocks, as long ones are."""
    monkeypatch.setattr(text_blocks, "BLOCK_BYTES", 9001)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / f"file-{len(list(tmp_path.iterdir()))}.dat"
        path.write_bytes(text.encode(encoding) if isinstance(text, str) else text)
        return path

    return save


@pytest.fixture(scope="session")
def clean(trial, tanker, tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "trial.csv"
    path.write_text(trial.text())
    result = analyze(path, tanker)
    assert (result["samples"], result["duration_s"], result["warnings"]) == (1200, 6, [])
    assert result["damage"] > 1e-5
    return result


@pytest.fixture
def same_as_clean(clean, tanker):
    def check(path, *, rel=1e-9, warns=None, **options):
        result = analyze(path, tanker, **options)
        assert (result["samples"], result["missing_samples"]) == (1200, 0)
        assert result["damage"] == pytest.approx(clean["damage"], rel=rel)
        assert result["torque_knm"] == pytest.approx(clean["torque_knm"], rel=rel)
        assert result["sample_rate_hz"] == 200
        assert result["duration_s"] == pytest.approx(6, abs=1e-5)
        assert [warns in warning for warning in result["warnings"]] == [True] if warns else not result["warnings"]

    return check


@pytest.fixture
def path(tmp_path):
    """A name that says nothing of the format."""
    return tmp_path / "trial.dat"
