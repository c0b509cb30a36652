"""The housing's loads, against mechanics worked another way."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from hardware.__main__ import main
from hardware.housing import sizes, strength


def test_acceleration_agrees_with_the_centrifuge_formula():
    """Relative centrifugal force = 1.118e-5 × radius in cm × rpm², and the weight adds one."""
    in_g = strength.outward_m_s2(800, 1000, height_mm=50 - sizes.RUBBER) / strength.GRAVITY_M_S2
    assert in_g == pytest.approx(1.118e-5 * 45 * 1000**2 + 1, rel=1e-3)


@pytest.mark.parametrize("diameter_mm", [100, 440, 1000])
def test_a_bands_hold_by_virtual_work(diameter_mm):
    """The hold times the ear's lift equals the tension times the stretch of a band pulled taut round both."""
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 4000))
    radius, shoulder = sizes.seat_radius(diameter_mm), sizes.EAR_RADIUS

    def length_mm(lift_mm):
        across, out = sizes.saddle_half_width(diameter_mm) - shoulder, radius + sizes.EAR_HEIGHT - shoulder + lift_mm
        points = np.concatenate([radius * circle, *(side * across + 1j * out + shoulder * circle for side in (-1, 1))])
        return ConvexHull(np.column_stack([points.real, points.imag])).area

    assert strength.hold_per_tension(diameter_mm) == pytest.approx((length_mm(0.1) - length_mm(-0.1)) / 0.2, rel=2e-3)


@pytest.mark.parametrize("diameter_mm", [100, 125, 440, 1000])
def test_every_margin_holds_at_the_safe_speed_and_one_fails_just_above(diameter_mm):
    speed_rpm = strength.safe_rpm(diameter_mm)
    assert max(usage(diameter_mm, speed_rpm) for usage in strength.USAGES.values()) <= 1
    assert max(usage(diameter_mm, speed_rpm + 10) for usage in strength.USAGES.values()) > 1


def test_a_thinner_ear_lowers_the_safe_speed_in_proportion(monkeypatch):
    """Stress goes as 1/depth², and load as speed²."""
    before_rpm = strength.limits_rpm(100)["Ear bends"]
    monkeypatch.setattr(sizes, "EAR_HEIGHT", sizes.EAR_HEIGHT * 0.9)
    assert strength.safe_rpm(100) == pytest.approx(0.9 * before_rpm, abs=12)


@pytest.mark.parametrize("diameter", ["0.44", "1001", "nan"])
def test_a_shaft_out_of_range_is_refused(diameter, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["housing", "300", diameter, "--out", str(tmp_path)])
    assert "fits shafts of 100 to 1000 mm" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
