"""How far the estimate may be off: by noise, which grows with the bandwidth, and by the blunting, which falls."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from .inversion import low_pass

NOISE_PEAK_RATIO = 4.0  # the greatest that noise reaches among the impacts of a record, over its root mean square
MODEL_SHARE = 0.1  # of what the drivetrain model adds to the shaft's torque, or takes from it: an assumption
_MILLING_BEAT_SHARE = 0.6  # of a turn's root mean square
_LEAST_BEAT_SHARE = 0.2  # of the threshold
_POINTS = 256


@dataclass(frozen=True)
class PeakBound:
    noise_knm: float
    bandwidth_knm: float
    model_knm: float

    @property
    def total_knm(self) -> float:
        return self.noise_knm + self.bandwidth_knm + self.model_knm


def noise_by_turn_knm(
    ice_knm: Floats, blade_phase_rad: Floats, turning: Flags, *, turn_samples: int, threshold_knm: float
) -> Floats:
    """The most that the estimate strays, in each turn that neither holds milling nor lies beside it.

    Milling is known by its beat: much of it is at the first two blade orders.
    """
    turns = len(ice_knm) // turn_samples
    if not turns:
        return np.empty(0)
    by_turn, phases_rad, is_turning = (
        each[: turns * turn_samples].reshape(turns, turn_samples) for each in (ice_knm, blade_phase_rad, turning)
    )
    swings_knm = by_turn - by_turn.mean(axis=1, keepdims=True)
    beats = [np.abs((swings_knm * np.exp(1j * order * phases_rad)).mean(axis=1)) for order in (1, 2)]
    beat_knm, spread_knm = np.sqrt(2) * np.hypot(*beats), swings_knm.std(axis=1)
    is_milling = beat_knm > np.maximum(_MILLING_BEAT_SHARE * spread_knm, _LEAST_BEAT_SHARE * threshold_knm)
    is_clear = np.convolve(is_milling, np.ones(3))[1:-1] == 0
    noise_knm: Floats = NOISE_PEAK_RATIO * spread_knm[is_clear & is_turning.all(axis=1)]
    return noise_knm


def blunting(bandwidth_hz: float, blade_hz: float) -> float:
    """The share of a peak that the filter takes off the rule's shortest impact: a half sine over half a blade's
    passage. A longer impact loses less, or gains a few hundredths."""
    pulse = np.maximum(np.cos(np.linspace(0, 2 * np.pi, _POINTS, endpoint=False)), 0)
    gains = low_pass(blade_hz * np.arange(_POINTS // 2 + 1, dtype=np.float64), bandwidth_hz)
    return max(0.0, 1 - float(np.fft.irfft(np.fft.rfft(pulse) * gains).max()))


def peak_bound(peak_knm: float, *, noise_knm: float, blunted_share: float, modelled_knm: float) -> PeakBound:
    return PeakBound(noise_knm, peak_knm * blunted_share / (1 - blunted_share), MODEL_SHARE * modelled_knm)
