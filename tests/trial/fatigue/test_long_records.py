"""A long record passes over the cycles that cannot move its damage."""

import numpy as np
import pytest

from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.trial.fatigue import damage
from shaftline.trial.fatigue.stream import FatigueAnalyser, fatigue_method


def counted(method, signal, block_samples):
    charged = []
    fatigue = FatigueAnalyser(method, 500.0, lambda *cycles: charged.append(cycles), counts_peaks=False)
    for first in range(0, len(signal), block_samples):
        fatigue.feed(signal[first : first + block_samples])
    fatigue.finish()
    sums = [(each.damage, each.worst, each.overload_count) for each in (fatigue.speed_mean, fatigue.measured_mean)]
    return (sums, fatigue.cycle_count, fatigue.max_amplitude_mpa), np.hstack(charged)


@pytest.mark.parametrize("top_mpa", [40.0, 140.0])
def test_no_bit_of_a_result_changes_and_none_depends_on_the_blocks(tanker, monkeypatch, top_mpa):
    method, numbers = fatigue_method(Particulars(load_ship(tanker)), has_speed=True), np.arange(400_000)
    load, noise = np.sin(np.pi * numbers / len(numbers)), np.random.default_rng(0).standard_normal(len(numbers))
    values = top_mpa * load + 20 * (numbers < 100_000) * np.sin(numbers / 15) + noise * 10 ** (2 * load - 2)
    signal = Block.of(numbers, numbers / 500, values).with_speed(95 * load)
    whole, every = counted(method, signal, len(signal))

    monkeypatch.setattr(damage, "_CYCLES_ALL_CHARGED", 100)
    (short, few), (long, more) = counted(method, signal, 1000), counted(method, signal, 150_000)
    assert short == long == whole
    assert few.shape[1] < 0.9 * every.shape[1]
    assert np.array_equal(few[:, few[1] > 0], more[:, more[1] > 0])
    assert few[1].sum() == pytest.approx(every[1].sum(), rel=1e-11, abs=0)
