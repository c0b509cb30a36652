"""The torque that the water alone would take, learned from the record itself. What is left over is ice."""

import numpy as np
from scipy.ndimage import grey_closing, grey_opening, maximum_filter1d, uniform_filter1d

from ...base.arrays import Flags, Floats

BASELINE_TURNS = 24  # at MCR speed: three times the rule's longest milling
# Torque goes with the square of speed at bollard, and more steeply while the ship keeps her way.
_BOLLARD_EXPONENT, _MOST_EXPONENT = 2.0, 5.0
_TELLING_SPEED_CHANGE = 0.003  # speed that varies less, as a root mean square, says little about the exponent
_MOST_SPEED_CHANGE = 0.25
_SLOWING_LIMITS = (0.1, 4.0)
_LEAST_CLEAR_SHARE = 0.2


class OpenWater:
    """For an unbroken stretch. The swing is the propeller's own vibration; `turn_samples` is a turn at MCR speed."""

    def __init__(
        self, torque: Floats, speed_rad_s: Floats, swing_rad_s: Floats, sample_rate_hz: float, turn_samples: int
    ) -> None:
        self._torque = torque
        self._turn = turn_samples
        self._window = BASELINE_TURNS * turn_samples | 1
        self._angles_rad = np.cumsum(speed_rad_s) / sample_rate_hz
        self._mean_torque: Floats = uniform_filter1d(torque, turn_samples)
        mean_speed = uniform_filter1d(speed_rad_s, turn_samples)
        self._direction = np.where(mean_speed < 0, -1.0, 1.0)
        self._speed: Floats = np.maximum(np.abs(mean_speed), 1e-9)
        self._swing_share = np.clip(
            self._direction * swing_rad_s / self._speed, -_MOST_SPEED_CHANGE, _MOST_SPEED_CHANGE
        )
        undisturbed = grey_opening(grey_closing(self._speed, self._window), self._window)
        self._speed_ratio: Floats = self._speed / undisturbed

    def ice_torque(self, threshold: float, steady_orders: list[float]) -> Floats:
        """Positive where it resists the turning. A first guess shows where the water is clear, to learn the rest."""
        guess = self._above_level(_BOLLARD_EXPONENT)
        clear: Flags = ~maximum_filter1d(guess > threshold, 2 * self._turn + 1)
        ice = self._above_level(self._exponent(clear))
        ice -= self._mean_where(clear, ice)  # an opening runs along the troughs of the waves
        ripple = ice - uniform_filter1d(ice, self._turn)
        for order in steady_orders:  # the wake's and the engine's, which go on through the ice
            for wave in (np.sin(order * self._angles_rad), np.cos(order * self._angles_rad)):
                ice = ice - 2 * self._mean_where(clear, ripple * wave) * wave
        return ice

    def _above_level(self, exponent: float) -> Floats:
        """The level is an opening. It follows steps and ramps, such as a new order or a new pitch, and passes under
        any rise that is over within `BASELINE_TURNS`."""
        slowing = np.clip(self._speed_ratio**exponent, *_SLOWING_LIMITS)
        ice = np.empty(len(self._torque))
        for way in (1.0, -1.0):
            if (here := self._direction == way).any():
                # Only a torque that resists goes with the speed. Scaled up from a standstill, any other would be huge.
                resisting = way * self._mean_torque
                level = grey_opening(np.where(resisting > 0, resisting / slowing, resisting), self._window)
                level *= np.where(level > 0, slowing, 1.0)
                ice[here] = (way * self._torque - level - exponent * np.abs(level) * self._swing_share)[here]
        return ice

    def _exponent(self, clear: Flags) -> float:
        """How torque follows brief changes of speed in clear water, such as the governor's recovery after ice."""
        resisting = self._direction * self._mean_torque
        usable = clear & (resisting > 0) & (np.abs(self._speed_ratio - 1) < _MOST_SPEED_CHANGE) & (self._speed > 1e-6)
        usable &= uniform_filter1d(usable.astype(np.float64), self._window) > _LEAST_CLEAR_SHARE
        logs = np.log(self._speed), np.log(np.where(usable, resisting, 1.0))
        speeds, torques = ((each - self._mean_where(usable, each))[usable] for each in logs)
        prior = _TELLING_SPEED_CHANGE**2 * len(usable)
        exponent = (speeds @ torques + prior * _BOLLARD_EXPONENT) / (speeds @ speeds + prior)
        return float(np.clip(exponent, _BOLLARD_EXPONENT, _MOST_EXPONENT))

    def _mean_where(self, chosen: Flags, values: Floats) -> Floats:
        """A running mean of the chosen samples, which fades to zero where they are few."""
        share = uniform_filter1d(chosen.astype(np.float64), self._window)
        mean: Floats = uniform_filter1d(values * chosen, self._window) / np.maximum(share, _LEAST_CLEAR_SHARE)
        return mean
