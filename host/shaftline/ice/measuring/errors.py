"""How far the estimate may be off: by noise, which grows with the bandwidth, and by the blunting, which falls."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from .inversion import low_pass

NOISE_PEAK_RATIO = 4.0  # the greatest that noise reaches among the impacts of a record, over its root mean square
MODEL_SHARE = 0.1  # of what the drivetrain model adds to the shaft's torque, or takes from it: an assumption
_QUIET_SHARE = 0.25
_POINTS = 256


@dataclass(frozen=True)
class PeakBound:
    noise_knm: float
    bandwidth_knm: float
    model_knm: float

    @property
    def total_knm(self) -> float:
        return self.noise_knm + self.bandwidth_knm + self.model_knm


def noise_knm(ice_knm: Floats, turning: Flags, turn_samples: int) -> float | None:
    """The most that the estimate strays without ice, from the quieter of its turns. None if the shaft never turns."""
    turns = len(ice_knm) // turn_samples
    by_turn, is_turning = (each[: turns * turn_samples].reshape(turns, turn_samples) for each in (ice_knm, turning))
    spreads_knm = by_turn[is_turning.all(axis=1)].std(axis=1)
    return NOISE_PEAK_RATIO * float(np.quantile(spreads_knm, _QUIET_SHARE)) if len(spreads_knm) else None


def blunting(bandwidth_hz: float, blade_hz: float) -> float:
    """The share of a peak that the filter takes off the rule's shortest impact: a half sine over half a blade's
    passage. A longer impact loses less, or gains a few hundredths."""
    pulse = np.maximum(np.cos(np.linspace(0, 2 * np.pi, _POINTS, endpoint=False)), 0)
    gains = low_pass(blade_hz * np.arange(_POINTS // 2 + 1, dtype=np.float64), bandwidth_hz)
    return max(0.0, 1 - float(np.fft.irfft(np.fft.rfft(pulse) * gains).max()))


def peak_bound(peak_knm: float, *, noise_knm: float, blunted_share: float, modelled_knm: float) -> PeakBound:
    return PeakBound(noise_knm, peak_knm * blunted_share / (1 - blunted_share), MODEL_SHARE * modelled_knm)
