"""The laptop's clock is set, or stands still in sleep. Both nodes' true clocks are the bench's."""

import numpy as np
import pytest

from shaftline.recording.clock import align
from shaftline.recording.reader import Recording
from tests.recordings import Bench, bridges_toml


@pytest.fixture
def bench(tanker, edited):
    return Bench(edited(tanker, add=bridges_toml(1, node=2)), nodes=2, step_s=0.1)


def set_clock(bench, step_s):
    before = bench.radio.now_s
    bench.radio.now_s = lambda: before() + step_s


@pytest.mark.parametrize("step_s", [3600, -2])
def test_setting_the_clock_before_a_resume_bends_no_node_s_time(shaftline, bench, tmp_path, step_s):
    path = bench.record(tmp_path / "a.shaft", 33)
    bench.idle(4)
    set_clock(bench, step_s)
    result = shaftline.json("analyze", bench.record(path, 70), "--torque", "bridge 2-0", "--damage-only")
    assert result["duration_s"] == pytest.approx(70, abs=0.02) and result["missing_samples"] == 0
    assert any(f"clock jumped by {step_s:+,} s" in warning for warning in result["warnings"])


@pytest.mark.parametrize("restarted", [1, 2])
def test_a_node_that_restarted_meanwhile_is_placed_by_the_one_that_ran_on(bench, tmp_path, restarted):
    path = bench.record(tmp_path / "a.shaft", 10)
    bench.idle(4)
    bench.radio.nodes[restarted - 1] = bench.new_node(restarted)
    set_clock(bench, 3600)
    with Recording(bench.record(path, 25)) as recording:
        assert recording.streams_of(restarted)[1].position / 2000 == pytest.approx(14, abs=0.5)
        timebase = recording.timebase(2)
        assert timebase.time_s(50_000) == pytest.approx(25, abs=0.02) and timebase.error_s < 0.1


@pytest.mark.parametrize("seed", range(5))
def test_drift_is_still_measured_across_steps_and_sleep(seed):
    chance, true_s = np.random.default_rng(seed), np.r_[0:600:5.0, 4000:4600:5.0]  # asleep between

    def readings(start_s, error, order):
        at_s, trips_s = true_s + start_s + chance.uniform(0, 4, len(true_s)), chance.uniform(0.002, 0.02, len(true_s))
        host_s = (
            1.7e9 + at_s + trips_s * chance.uniform(-0.5, 0.5, len(at_s)) - 3390 * (at_s > 700) + 0.4 * (at_s > 300)
        )
        return np.column_stack((np.floor((at_s - start_s) * 2000 * (1 + error)), host_s, trips_s, 2 * true_s + order))

    timebase = align(readings(0.3, 80e-6, 1), 2000, readings(0, 0, 0), 2000)
    for at_s in (0, 4600):
        assert timebase.time_s(at_s * 2000 * (1 + 80e-6)) == pytest.approx(0.3 + at_s, abs=timebase.error_s)
    assert timebase.error_s < 0.1


def test_a_second_node_s_own_jump_is_an_error_and_no_change_of_rate():
    numbers = np.arange(0, 140_000, 10_000)
    first = np.column_stack((numbers, numbers / 2000, np.full(14, 0.004), np.arange(14)))
    second = first + np.column_stack((np.zeros(14), 30.0 * (numbers > 60_000), np.zeros(14), np.full(14, 0.5)))
    timebase = align(second, 2000, first, 2000)
    assert timebase.rate_hz == pytest.approx(2000) and timebase.error_s >= 30
