"""Chooses the estimate's bandwidth from the record's own noise."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...signals.block import Block
from .errors import blunting
from .estimator import Estimator
from .frames import frames
from .open_water import BASELINE_TURNS

HARMLESS_NOISE_SHARE = 0.25  # of the threshold
_STRETCHES = 6
_NOISIER_SHARE = 0.75  # the choice suits this share of the stretches
_STEP_RATIO = 0.88
_LEAST_BLADE_RATES = 1.2  # any narrower, and one blade's impact runs into the next


def _stretches(estimator: Estimator, blocks: Iterable[Block], length: int) -> list[Block]:
    """A few, spread over the record, that show their noise."""
    chosen: list[Block] = []
    passed = due = 0
    for frame in frames(blocks, BASELINE_TURNS * estimator.turn_samples, estimator.turn_samples):
        if passed >= due and estimator.noise_in(frame.block) is not None:
            chosen.append(frame.block)
            due = passed + length // _STRETCHES
        passed += frame.end - frame.first
    return chosen


def _noise_knm(estimator: Estimator, stretches: Sequence[Block]) -> float:
    found = [noise for stretch in stretches if (noise := estimator.noise_in(stretch)) is not None]
    return float(np.quantile(found, _NOISIER_SHARE)) if found else np.inf


def suited_to_noise(widest: Estimator, blocks: Iterable[Block], length: int) -> Estimator:
    """The widest, if its noise is harmless. Otherwise the one that errs least on the slightest impact that counts."""
    stretches = _stretches(widest, blocks, length)
    if not stretches or _noise_knm(widest, stretches) <= HARMLESS_NOISE_SHARE * widest.threshold_knm:
        return widest
    speeds_rpm = [np.median(np.abs(part.speed_rpm)) for each in stretches for part, _ in widest.estimates([each])]
    blade_hz = widest.blades * float(np.quantile(speeds_rpm, _NOISIER_SHARE)) / 60
    least_hz = max(_LEAST_BLADE_RATES * blade_hz, 1 / widest.turn_s)
    candidates = [widest]
    while (bandwidth_hz := float(f"{_STEP_RATIO * candidates[-1].bandwidth_hz:.3g}")) >= least_hz:
        candidates.append(widest.narrowed(bandwidth_hz))
    return min(
        candidates,
        key=lambda each: _noise_knm(each, stretches) / each.threshold_knm + blunting(each.bandwidth_hz, blade_hz),
    )
