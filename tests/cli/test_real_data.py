"""Other people's measurements, with values counted by the `rainflow` package."""

import numpy as np
import pytest

from shaftline import analyze


@pytest.mark.parametrize(
    ("name", "column", "count", "largest", "fifth_moment"),
    [("thruster-ice.csv", 8, 1371.0, 26.119385, 1.4192595e8), ("long-series.csv", 1, 2363.5, 4950, 2.4398974e18)],
)
def test_cycles(shaftline, measured, name, column, count, largest, fifth_moment):
    result = shaftline.json("cycles", measured / name, "--channel", column, "--verify")
    ranges, counts = (np.array([cycle[key] for cycle in result["cycles"]]) for key in ("range", "count"))
    assert (counts.sum(), ranges.max(), counts @ ranges**5) == pytest.approx((count, largest, fifth_moment), rel=1e-7)
    assert result["verified"]


def test_a_report_from_the_thruster_bench(shaftline, measured, examples, tmp_path, open_page):
    path, ship, report = measured / "thruster-ice.csv", examples / "thruster-bench.toml", tmp_path / "a.html"
    result = shaftline.json(
        "analyze",
        path,
        "--ship",
        ship,
        "--time",
        "1:s",
        "--angle",
        "6:deg",
        "--torque",
        "8:Nm",
        "--report",
        report,
        "--verify",
    )
    assert list(result["torque_knm"].values()) == pytest.approx([4.01886e-3, 12.71934e-3, 30.138245e-3], rel=1e-6)
    assert result["speed_rpm"]["mean"] == pytest.approx(268.95, abs=0.05)
    assert result["max_amplitude_mpa"] == pytest.approx(16 * 26.119385e3 / 2 / (np.pi * 12**3))
    assert (result["samples"], result["cycle_count"]) == (12_000, 1371)
    assert (
        analyze(path, ship=ship, time="1:s", angle="6:deg", torque="8:Nm", verify=True) | {"report": str(report)}
        == result
    )
    with open_page(report) as page:
        assert "Simulated" not in page.inner_text("header")
