"""What follows for the vibration limits when the firing belies the tacho."""

from collections.abc import Sequence

import numpy as np

from ..vibration.firing import Misreading
from .findings import Findings
from .tally import VibrationTally, limits_at

_SAME_READING = 0.03


def misread_findings(
    vibration: Findings, misreadings: Sequence[Misreading], tallies: Sequence[VibrationTally]
) -> Findings:
    """`vibration` with a note; or with no pass, if the stress is over a limit at the speed that the firing gives."""
    if not misreadings:
        return vibration
    worst = max(misreadings, key=lambda each: abs(each.true_rpm / each.read_rpm - 1))
    words = (
        f"The speed is in doubt from about {misreadings[0].time_s:.0f} s. Where the tacho reads {worst.read_rpm:.1f} "
        f"rpm the shaft vibrates at {worst.frequency_hz:.3g} Hz, which is no order of that speed but the firing of "
        f"{worst.true_rpm:.1f} rpm. Check that the tacho is not stuck, its scale, and the engine's cylinders and "
        "gear_ratio. The power is as doubtful as the speed."
    )
    if any(_is_over(tally, each) for tally in tallies for each in misreadings):
        words += " At the true speed the stress may be over its limit."
        return vibration.unless_failed("The firing belies the speed.") + Findings(unchecked=[words])
    return vibration + Findings(cautions=[words])


def _is_over(tally: VibrationTally, misreading: Misreading) -> bool:
    if tally.rule is None:
        return False
    limits = limits_at(tally.rule, np.array([misreading.true_rpm]))
    for curve in tally.curves():
        shares = curve.speed_rpm / misreading.read_rpm
        # The reading may be as far out at speeds where the firing was not heard.
        elsewhere_mpa = limits_at(tally.rule, shares * misreading.true_rpm).highest_mpa
        if (curve.peak_mpa > np.where(abs(shares - 1) < _SAME_READING, limits.continuous_mpa[0], elsewhere_mpa)).any():
            return True
    return bool(limits.is_beyond[0])
