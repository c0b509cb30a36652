import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shaftline.signals.block import EMPTY_BLOCK, Block
from shaftline.trial.fatigue.peaks import PeakCounter


def centred_mean(values, reach):
    return np.array([values[max(0, at - reach) : at + reach + 1].mean() for at in range(len(values))])


@given(st.integers(2, 150), st.integers(1, 20), st.lists(st.integers(0, 150), max_size=6), st.integers(0, 99))
def test_peaks_are_those_of_the_definition_however_the_blocks_are_cut(length, reach, cuts, seed):
    values = 30 + np.cumsum(np.random.default_rng(seed).standard_normal(length))
    distance = values - centred_mean(centred_mean(values, reach), reach)
    excursions = np.split(np.arange(length), np.flatnonzero(np.diff(distance > 0)) + 1)
    expected = [int(part[np.argmax(np.abs(distance[part]))]) for part in excursions]

    signal, counter = Block.of(np.arange(length), np.arange(float(length)), values), PeakCounter(4 * reach)
    bounds = [0, *sorted(cuts), 150]
    found = [counter.feed(signal[part]) for part in map(slice, bounds[:-1], bounds[1:])]
    found.append(counter.feed(EMPTY_BLOCK, last=True))
    assert np.concatenate([peaks.end_s for peaks in found]).tolist() == expected
    assert np.concatenate([peaks.amplitude for peaks in found]) == pytest.approx(np.abs(distance[expected]))


@pytest.mark.parametrize("reach", [3, 700])
def test_so_are_those_of_a_long_signal(reach):
    numbers = np.arange(30_000)
    values = 30 + np.sin(numbers / 40) + 0.5 * np.random.default_rng(0).standard_normal(len(numbers))
    distance = values - centred_mean(centred_mean(values, reach), reach)
    excursions = np.split(numbers, np.flatnonzero(np.diff(distance > 0)) + 1)
    signal, counter = Block.of(numbers, numbers * 1.0, values), PeakCounter(4 * reach)
    found = [counter.feed(signal[:25_001]), counter.feed(signal[25_001:]), counter.feed(EMPTY_BLOCK, last=True)]
    expected = [part[np.argmax(np.abs(distance[part]))] for part in excursions]
    assert np.concatenate([peaks.end_s for peaks in found]).tolist() == expected
