import numpy as np
import pytest

RATE_HZ = 500


@pytest.fixture
def trial():
    """Twenty simulated seconds of the tanker's torque in kN·m: a mean, its sixth order, and noise."""
    time_s = np.arange(20 * RATE_HZ) / RATE_HZ
    swing = 300 * (1 + 0.2 * np.sin(0.7 * time_s)) * np.sin(2 * np.pi * 7.93 * time_s)
    return 550 + swing + np.random.default_rng(1).normal(0, 2, len(time_s))


@pytest.fixture
def saved(tmp_path):
    def save(torque, speed=79.3, rate_hz=RATE_HZ, unit="kNm", digits="%.17g"):
        path = tmp_path / f"trial-{len(list(tmp_path.iterdir()))}.csv"
        rows = np.column_stack((np.arange(len(torque)) / rate_hz, torque, np.broadcast_to(speed, len(torque))))
        header = f"Time [s],Torque [{unit}],Speed [rpm]"
        np.savetxt(path, rows, ("%.6f", digits, "%.4f"), ",", header=header, comments="")
        return path

    return save


@pytest.fixture
def analysed(shaftline, saved, tanker):
    def analyse(torque, *options, **how):
        return shaftline.json("analyze", saved(torque, **how), "--ship", tanker, *options)

    return analyse
