"""A wrong number of pulses a turn, or a tacho too fast for its logger, given away by the torque and its orders."""

from types import SimpleNamespace

import numpy as np
import pytest

from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.trial.fatigue.method import mean_stress_law
from shaftline.trial.pulse_scale import pulse_scale_findings


@pytest.mark.parametrize(
    ("read_rpm", "load", "order", "verdict", "words"),
    [
        (80, 1, 6, "pass", None),
        (80, 0.45, 4, "pass", None),  # light, and the blades' order is the strongest
        (80, 0.7, 5, "pass", None),
        (80, 1.3, 12, "pass", None),
        (40, 1.1, 12, "incomplete", "2 times as high"),
        (80 * 60 / 72, 1, 7.2, "incomplete", "1.2 times as high"),
        (160, 0.9, 3, "incomplete", "0.5 times as high"),
        (40, 1, None, "pass", "4 times the propeller law's"),
    ],
)
def test_a_shaft_at_80_rpm(tanker, read_rpm, load, order, verdict, words):
    particulars = Particulars(load_ship(tanker))
    law = mean_stress_law(particulars)
    ticks = SimpleNamespace(
        measured=np.ones(9, bool), speed_rpm=np.full(9, read_rpm), stress_mpa=np.full(9, load * law.mean_mpa(80))
    )
    found = pulse_scale_findings(ticks, law, particulars.ship, [(order, 10.0)] if order else [])
    assert found.verdict == verdict
    assert [words in warning for warning in found.warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("teeth", "stated", "verdict"),
    [(2, 2, "pass"), (2, 4, "incomplete"), (5, 6, "incomplete"), (120, 120, "incomplete")],
)
def test_through_the_command(shaftline, tanker, tmp_path, teeth, stated, verdict):
    """120 teeth come at 160 Hz, and at 200 samples a second look like a clean 40 Hz."""
    time_s = np.arange(0, 60, 0.005)
    angle = 2 * np.pi * time_s * 80 / 60
    table = np.column_stack((time_s, 570 + 50 * np.sin(6 * angle), np.sin(teeth * angle + 0.1)))
    np.savetxt(path := tmp_path / "log.csv", table, "%.3f", ",", header="t [s],Torque [kNm],A", comments="")
    result = shaftline.json("analyze", path, "--ship", tanker, "--pulses", f"A:{stated}")
    assert result["verdict"] == verdict
    assert ("Check the pulses a turn" in " ".join(result["warnings"])) == (verdict != "pass")
