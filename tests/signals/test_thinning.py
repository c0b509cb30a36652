import numpy as np
import pytest

from shaftline.signals.block import EvenBlock
from shaftline.signals.thinning import Envelope


@pytest.mark.parametrize("share_kept", [1, 0.9, 0.02])
@pytest.mark.parametrize("size", [37, 1000, 20_000])
def test_an_envelope_has_each_bins_first_least_and_first_greatest_sample(share_kept, size):
    random = np.random.default_rng(2)
    values = random.standard_normal(20_000).round(1)
    signal = EvenBlock(12_345, (0.5, 2000.0), values, np.zeros(20_000), values > 9)
    signal = signal if share_kept == 1 else signal[random.random(20_000) < share_kept]
    envelope = Envelope(max_bins=100)
    for first in range(0, len(signal), size):
        envelope.add(signal[first : first + size])
    assert envelope.samples_per_bin == 256
    bins = np.split(np.arange(len(signal)), 1 + np.flatnonzero(np.diff(signal.number // 256)))
    expected = sorted({own[find(signal.values[own])] for own in bins for find in (np.argmin, np.argmax)})
    assert envelope.time_s.tolist() == signal.time_s[expected].tolist()
    assert envelope.values.tolist() == signal.values[expected].tolist()
