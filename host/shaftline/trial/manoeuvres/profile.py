"""The operating profile: the time spent in each band of speed, and the power taken there."""

import math
from dataclasses import dataclass

import numpy as np

from ...signals.gauges.bridge import power_kw
from ..fatigue.method import MeanStressLaw
from .log import Ticks

_MOST_BANDS = 50  # either way: a speed in the wrong unit must not fill the page


@dataclass(frozen=True)
class SpeedBand:
    from_rpm: float
    to_rpm: float
    duration_hours: float
    speed_rpm: float
    power_kw: float
    curve_power_kw: float


def band_width_rpm(mcr_speed_rpm: float) -> float:
    """The round number nearest to a tenth of MCR."""
    decade = 10.0 ** math.floor(math.log10(mcr_speed_rpm / 10))
    return min((step * decade for step in (1, 2, 5, 10)), key=lambda rpm: abs(math.log(10 * rpm / mcr_speed_rpm)))


def operating_profile(ticks: Ticks, law: MeanStressLaw, knm_per_mpa: float) -> list[SpeedBand]:
    width_rpm, speeds_rpm = band_width_rpm(law.mcr_speed_rpm), ticks.speed_rpm[ticks.measured]
    bands = np.clip(np.floor(speeds_rpm / width_rpm + 1e-9), -_MOST_BANDS, _MOST_BANDS)
    taken_kw = power_kw(ticks.stress_times_speed[ticks.measured] * knm_per_mpa, np.ones(len(bands)))
    curve_kw = power_kw(law.mean_mpa(speeds_rpm) * knm_per_mpa, np.abs(speeds_rpm))
    return [
        SpeedBand(
            round(band * width_rpm, 6) + 0.0,
            round((band + 1) * width_rpm, 6),
            float(ticks.covered_s[ticks.measured][bands == band].sum()) / 3600,
            *(float(values[bands == band].mean()) for values in (speeds_rpm, taken_kw, curve_kw)),
        )
        for band in np.unique(bands).tolist()
    ]
