import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shaftline.signals.block import Block
from shaftline.trial.judge.swings import SwingCutter

RATE_HZ = 500.0


def swings_of(signal, cuts):
    cutter, bounds = SwingCutter(RATE_HZ, 2), [0, *sorted(cuts), len(signal)]
    parts = [cutter.feed(signal[part]) for part in map(slice, bounds[:-1], bounds[1:])]
    return sum([*parts[1:], cutter.open_swing()], parts[0])


@given(st.integers(0, 99), st.lists(st.integers(0, 3000), max_size=5), st.sampled_from([5.0, 77.7, -300.0]))
def test_cycles_are_those_of_the_definition_however_the_blocks_are_cut(seed, cuts, mean_rpm):
    random, numbers = np.random.default_rng(seed), np.arange(3000)
    values = np.cumsum(random.standard_normal(3000))
    signal = Block.of(numbers, numbers / RATE_HZ, values).with_speed(mean_rpm + random.standard_normal(3000))
    swings = swings_of(signal, cuts)
    assert np.array_equal(swings.rows, swings_of(signal, []).rows)

    first, before = 0, None
    for start_s, amplitude_mpa, time_s in zip(swings.start_s, swings.amplitude_mpa, swings.time_s, strict=True):
        turned = np.cumsum(np.maximum(np.abs(signal.speed_rpm[first:]), 15)) / 60 / RATE_HZ
        own = values[first : first + 1 + np.searchsorted(turned, 1)]
        top, bottom = own.max(), own.min()
        rise, fall = (own - np.minimum.accumulate(own)).max(), (np.maximum.accumulate(own) - own).max()
        swing = min(rise, fall)
        if before:
            both_ways = max(rise, before[2], top - before[1]), max(fall, before[3], before[0] - bottom)
            swing = max(min(top - bottom, *both_ways), top - bottom - abs(top + bottom - before[0] - before[1]))
        expected = first / RATE_HZ, swing / 2, (first + (own.argmax() + own.argmin()) / 2) / RATE_HZ
        assert (start_s, amplitude_mpa, time_s) == pytest.approx(expected)
        first, before = first + len(own), (top, bottom, rise, fall)
    assert first == len(signal)
