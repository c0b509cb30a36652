"""Strain against the angle of a turning shaft: a sine and a constant. Source: Kim et al. (2008), section 3.2."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ...base.arrays import Floats

AHEAD, ASTERN, UNKNOWN = "ahead", "astern", "not stated"
_LEAST_FREEDOM = 8  # with less, the scatter says little about itself
_WIDEST_STEP_DEG = 121.0
_SLACK_DEG = 10.0


@dataclass(frozen=True)
class Sweep:
    """Readings with one zero. The angle is the gauge's from the top, in the ahead sense. Tension is positive."""

    direction: str
    angle_deg: Floats
    microstrain: Floats
    may_drift: bool = False  # if so the angle is cumulative, and the zero may change evenly with it


@dataclass(frozen=True)
class SineFit:
    """Uncertainties hold 95 times in 100."""

    direction: str
    vertical_microstrain: float  # positive is sagging: the top is in compression
    horizontal_microstrain: float  # positive has the side at 90° in compression
    vertical_uncertainty_microstrain: float
    horizontal_uncertainty_microstrain: float
    residual_microstrain: float  # root mean square
    r_squared: float | None
    angle_deg: Floats
    microstrain: Floats  # less the zero

    @property
    def amplitude_microstrain(self) -> float:
        return float(np.hypot(self.vertical_microstrain, self.horizontal_microstrain))


def bending_microstrain(angle_deg: Floats, vertical_microstrain: float, horizontal_microstrain: float) -> Floats:
    """ε = −(εv·cos φ + εh·sin φ)."""
    angle_rad = np.radians(angle_deg)
    return -vertical_microstrain * np.cos(angle_rad) - horizontal_microstrain * np.sin(angle_rad)


def widest_gap_deg(angle_deg: Floats) -> tuple[float, bool]:
    """The widest arc with no reading, and whether the readings still make a whole turn."""
    around_deg = np.unique(np.round(angle_deg % 360, 3) % 360)
    steps_deg = np.diff(around_deg, append=around_deg[0] + 360)
    widest_deg, allowed_deg = float(steps_deg.max()), 1.5 * float(np.median(steps_deg)) + _SLACK_DEG
    # A reading skipped on the way round is no part turn.
    went_round = np.ptp(np.unwrap(angle_deg, period=360)) >= 360 - allowed_deg
    return widest_deg, bool(widest_deg <= _WIDEST_STEP_DEG and (widest_deg <= allowed_deg or went_round))


def _less_zero(sweep: Sweep) -> Floats:
    """Columns: the two unit sines and the readings, each less what the zero could explain of it."""
    angle_deg = sweep.angle_deg
    columns = np.column_stack(
        (bending_microstrain(angle_deg, 1, 0), bending_microstrain(angle_deg, 0, 1), sweep.microstrain)
    )
    zero = np.vander(angle_deg - angle_deg.mean(), 1 + sweep.may_drift)
    return np.asarray(columns - zero @ np.linalg.lstsq(zero, columns)[0], np.float64)


def _correlation_factor(residuals: Floats) -> float:
    """Residuals that run in waves count as fewer independent ones."""
    if not residuals.any():
        return 1.0
    correlation = min(0.99, float(residuals[1:] @ residuals[:-1] / (residuals @ residuals)))
    return (1 + correlation) / (1 - correlation) if correlation > 3 / np.sqrt(len(residuals)) else 1.0


def fit_sine(sweeps: Sequence[Sweep], reading_microstrain: float) -> SineFit:
    """Sweeps of one direction. `reading_microstrain` is the least uncertainty where there are few readings."""
    columns = np.concatenate([_less_zero(sweep) for sweep in sweeps])
    sines, readings = columns[:, :2], columns[:, 2]
    inverse = np.linalg.inv(sines.T @ sines)
    vertical, horizontal = parts = inverse @ sines.T @ readings
    residuals = readings - sines @ parts
    freedom = len(readings) - 2 - sum(1 + sweep.may_drift for sweep in sweeps)
    squares = float(residuals @ residuals)
    errors = np.sqrt(np.diag(inverse) * squares / max(freedom, 1) * _correlation_factor(residuals))
    if freedom >= _LEAST_FREEDOM:
        uncertainties = stdtrit(freedom, 0.975) * errors
    else:
        uncertainties = np.maximum(stdtrit(_LEAST_FREEDOM, 0.975) * errors, reading_microstrain)
    angle_deg = np.concatenate([sweep.angle_deg for sweep in sweeps]) % 360
    centred = bending_microstrain(angle_deg, vertical, horizontal) + residuals
    return SineFit(
        direction=sweeps[0].direction,
        vertical_microstrain=float(vertical),
        horizontal_microstrain=float(horizontal),
        vertical_uncertainty_microstrain=float(uncertainties[0]),
        horizontal_uncertainty_microstrain=float(uncertainties[1]),
        residual_microstrain=float(np.sqrt(squares / len(readings))),
        r_squared=1 - squares / float(centred @ centred) if freedom > 0 and centred.any() else None,
        angle_deg=angle_deg,
        microstrain=centred,
    )
