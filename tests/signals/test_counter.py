import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from shaftline import InputError, count_cycles
from shaftline.signals.counting.counter import Cycles, RainflowCounter
from shaftline.signals.counting.verify import verify_cycles

# Few distinct values, so that ties and flat tops are common.
signals = st.one_of(
    st.lists(st.integers(-4, 4).map(float), min_size=3, max_size=80),
    st.lists(st.floats(-1e6, 1e6).map(lambda value: round(value, 6)), min_size=3, max_size=80),
)


def by_the_peer(signal):
    return [cycle for cycle in rainflow.extract_cycles(signal) if cycle[0]]


def test_the_example_of_astm_e1049():
    signal = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    cycles = count_cycles(signal)
    totals = {size: cycles.count[cycles.range == size].sum() for size in cycles.range}
    assert totals == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert list(cycles.rows()) == by_the_peer(signal)


@given(signals, st.lists(st.integers(0, 80), max_size=12))
def test_cycles_equal_the_rainflow_packages_however_the_blocks_are_cut(signal, cuts):
    counter = RainflowCounter()
    parts = [counter.feed(block) for block in np.split(np.array(signal), sorted(cuts))]
    assert list(Cycles.join([*parts, counter.finish()]).rows()) == by_the_peer(signal)


@pytest.mark.parametrize("kind", ["noise", "steps", "walk", "sine", "growing", "dying", "plateaus", "waking"])
@pytest.mark.parametrize("two_cores_from", [0, 10**9])
def test_long_signals_equal_the_rainflow_packages(kind, two_cores_from, monkeypatch):
    monkeypatch.setattr("shaftline.signals.counting.counter._SHARED_BLOCK_SAMPLES", 30_011)
    monkeypatch.setattr("shaftline.signals.counting.counter._TWO_CORES_FROM_SAMPLES", two_cores_from)
    noise, at = np.random.default_rng(0).standard_normal(600_001), np.arange(600_001)
    signal = {
        "noise": noise[:300_000],
        "steps": np.round(2 * noise),
        "walk": np.cumsum(noise),
        "sine": np.sin(at * np.pi / 50),
        "growing": at * np.sin(at / 3),
        "dying": at[::-1] * np.sin(at / 3),
        "waking": np.where(at < 500_000, np.sin(at / 9000), noise),
        "plateaus": np.repeat(noise[:7], 100_000),
    }[kind]
    assert list(count_cycles(signal).rows()) == by_the_peer(signal.tolist())


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        ([], []),
        ([3], []),
        ([3, 3, 3], []),
        ([1, 4], [(3, 2.5, 0.5, 0, 1)]),
        ([1, 2, 3, 7], [(6, 4, 0.5, 0, 3)]),
        ([0, 5, 5, 5, 1], [(5, 2.5, 0.5, 0, 3), (4, 3, 0.5, 3, 4)]),
        (np.array([-100, 100, -100], np.int8), [(200, 0, 0.5, 0, 1), (200, 0, 0.5, 1, 2)]),
    ],
)
def test_constant_rising_two_point_and_flat_topped_signals(signal, expected):
    assert list(count_cycles(signal).rows()) == expected


@pytest.mark.parametrize(
    "signal", [[1, float("nan"), 2], [1, float("inf")], [float("nan")], [[1, 2], [3, 4]], ["a"], [1j, 2]]
)
def test_what_is_no_signal_is_refused(signal):
    with pytest.raises(InputError):
        count_cycles(signal)


@pytest.mark.parametrize("at", [70, 1_500_000])
def test_a_sample_that_is_no_number_is_named(at):
    signal = np.sin(np.arange(2_000_000.0))
    signal[at] = np.nan
    with pytest.raises(InputError, match=f"sample {at} is nan"):
        count_cycles(signal)


def test_verifying_can_fail():
    ours, other = np.array([0.0, 5, 1, 4, 0]), np.array([0.0, 5, 1, 4.5, 0])
    assert verify_cycles([ours], [ours]).first_difference is None
    assert "cycle 1" in verify_cycles([ours], [other]).first_difference
