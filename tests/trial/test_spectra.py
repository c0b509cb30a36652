import numpy as np
import pytest
from scipy.signal import get_window

from shaftline.trial.vibration.spectra import hann_squares


@pytest.mark.parametrize(("length", "folds"), [(256, 2), (512, 2), (1024, 1)])
def test_spectra_are_numpy_s_and_no_window_minds_its_neighbours(length, folds):
    points, firsts = 500 + np.random.default_rng(0).standard_normal(5000), np.arange(0, 3900, 53)
    lines = length // folds // 2 + 1
    windows = points[firsts[:, None] + np.arange(length)]
    tapered = 4 * get_window("hann", length) * (windows - windows.mean(axis=1, keepdims=True))
    expected = np.abs(np.fft.rfft(tapered))[:, ::folds]
    found = hann_squares(points, firsts, length, lines, folds)
    assert np.sqrt(found[:, 1:]) == pytest.approx(expected[:, 1:], rel=0, abs=1e-6 * expected.max())
    assert np.array_equal(hann_squares(points, firsts[5:], length, lines, folds), found[5:])
