"""Where on the line the gauges see most, and the strain to expect there."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..ship.keys import KEYS
from ..signals.gauges.calibration import mpa_per_microstrain
from .model import MassElastic
from .response import Response
from .sections import LineSection

NEAR_A_NODE = 0.2  # of the shafting's greatest torque in a mode
_ENCLOSED = ("propeller-end", "forward-of-stern-tube", "thrust-collar")


@dataclass(frozen=True)
class GaugePlace:
    section: LineSection
    is_open: bool  # not in the stern tube or the thrust bearing
    mode_shares: list[float]  # its torque in each mode, over the greatest in the shafting
    mean_microstrain: float | None  # of one gauge at MCR
    vibratory_microstrain: float | None  # the greatest amplitude at any speed
    peak_microstrain: float | None  # the greatest of mean and amplitude together


def gauge_places(
    model: MassElastic, sections: list[LineSection], modes: int, response: Response | None, mean_knm: Floats | None
) -> list[GaugePlace]:
    """Best first: open to work on; then clear of nodes, from the first mode up; then with the most strain.

    `mean_knm` is each spring's torque at MCR.
    """
    shafting = [section for section in sections if section.is_shafting]
    torques = np.abs(model.modes.torques_nm[:modes][:, [section.spring for section in shafting]])
    shares = torques / np.maximum(torques.max(axis=1, keepdims=True, initial=0.0), 1e-300)
    places = []
    for section, own_shares in zip(shafting, shares.T, strict=True):
        if not (section.own and section.knm_per_mpa):
            continue
        per_knm = 1 / (section.knm_per_mpa * mpa_per_microstrain(section.own))
        mean = None if mean_knm is None else per_knm * float(mean_knm[section.spring])
        vibratory = peak = None
        if response:
            amplitudes = per_knm * response.total_knm[section.spring]
            vibratory = float(amplitudes.max())
            if mean is not None and (mcr_rpm := section.own.ship.engine.mcr_speed_rpm):
                peak = float(np.max(mean * (response.speeds_rpm / mcr_rpm) ** 2 + amplitudes))
        is_open = section.own.value(KEYS.shaft.design_feature) not in _ENCLOSED
        places.append(GaugePlace(section, is_open, own_shares.tolist(), mean, vibratory, peak))

    def merit(place: GaugePlace) -> tuple[bool, list[bool], float]:
        strain = place.mode_shares[0] / model.speed_ratios[place.section.spring] / (place.section.knm_per_mpa or 1)
        return place.is_open, [share >= NEAR_A_NODE for share in place.mode_shares], strain

    return sorted(places, key=merit, reverse=True)
