"""The plot's store, against the samples themselves."""

import numpy as np
import pytest

from shaftline.app.plot.store import PlotWriter, read_window
from shaftline.signals.block import Block

RATE_HZ, GAP = 2000, slice(300_000, 340_100)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("plot"), np.random.default_rng(1)
    number = np.delete(np.arange(700_000), GAP)
    values, speeds = random.normal(size=(2, len(number))).astype(np.float32).astype(float)
    values[123_457] = 99.0
    block = Block(number, 80_000 + number / RATE_HZ, values, speeds, np.zeros(len(number), bool))
    with PlotWriter(folder) as writer:
        for start in range(0, len(block), 50_001):
            writer.add(block[start : start + 50_001])
    return folder, block


@pytest.mark.parametrize("first", [0, 65_530, 123_450, 299_995, 659_880])
def test_a_narrow_view_gives_the_samples_and_their_times(stored, first):
    folder, block = stored
    wanted = block[first : first + 20]
    found = read_window(folder, wanted.time_s[1] - 1e-4, wanted.time_s[-2] + 1e-4, 500)
    assert found["time_s"] == pytest.approx(wanted.time_s, abs=1e-7, rel=0)
    assert found["values"] == pytest.approx(wanted.values, rel=1e-6)
    assert found["speeds"] == pytest.approx(wanted.speed_rpm, rel=1e-6)


@pytest.mark.parametrize(("from_s", "to_s"), [(0, 350), (50, 200), (61, 62), (140, 180)])
def test_no_view_loses_a_peak_or_fills_a_gap(stored, from_s, to_s):
    folder, block = stored
    found = read_window(folder, 80_000 + from_s, 80_000 + to_s, 200)
    inside = block.values[(block.time_s >= 80_000 + from_s) & (block.time_s <= 80_000 + to_s)]
    most, least = (np.array(found[name], float) for name in ("most", "least"))
    assert (np.nanmin(least), np.nanmax(most)) == pytest.approx((inside.min(), inside.max()), rel=1e-6)
    edges_s = np.linspace(from_s, to_s, 201)
    in_gap = (edges_s[:-1] >= GAP.start / RATE_HZ) & (edges_s[1:] <= GAP.stop / RATE_HZ)
    assert np.isnan(most[in_gap]).all() and np.isnan(most).sum() <= in_gap.sum() + 1
