"""What is kept of an estimate as it streams by: its impacts, its extremes, and enough to draw it."""

import numpy as np

from ...base.arrays import Floats, RunningExtent
from ...signals.block import Block
from ...signals.thinning import AmplitudeSpectrum, Envelope
from ..rule.spectrum import Weibull, fit_weibull
from .errors import PeakBound, blunting, peak_bound
from .estimator import Estimate, Estimator
from .impacts import LEAST_SPEED_SHARE, EventLog, Impact

_TURNS_AROUND_WORST = 6
_STEP_RATIO = 10 ** (1 / 200)  # from one step of `AmplitudeSpectrum` to the next


class IceTally:
    def __init__(self, estimator: Estimator, sample_rate_hz: float) -> None:
        self._estimator = estimator
        self._reach = round(_TURNS_AROUND_WORST * estimator.turn_s * sample_rate_hz)
        self._spectrum = AmplitudeSpectrum()
        self.log = EventLog(estimator.mcr_speed_rpm)
        self.worst: Impact | None = None
        self.around_worst: Estimate | None = None
        self._noise_knm: float | None = None  # in the noisiest part
        self._noise_at_worst_knm: float | None = None
        self.propeller_torque_knm = RunningExtent()
        self.speed_rpm = RunningExtent()
        self.power = RunningExtent()  # only its sign is used
        self.turning_samples = 0
        self.loaded_at_rest_samples = 0  # too slow to be searched, though the shaft carried torque
        self.traces = {name: Envelope(max_bins=4096) for name in ("shaft_torque_knm", "ice_torque_knm", "speed_rpm")}

    def add(self, estimate: Estimate, peaks: list[tuple[Impact, bool]]) -> None:
        impacts = [peak for peak, is_blow in peaks if self.log.add(peak, is_blow)]
        self._spectrum.add(np.array([impact.ice_torque_knm for impact in impacts]), np.ones(len(impacts)))
        if (noise_knm := self._estimator.noise_of(estimate)) is not None:
            self._noise_knm = max(noise_knm, self._noise_knm or 0.0)
        largest = max(impacts, key=lambda impact: impact.ice_torque_knm, default=None)
        if largest and (self.worst is None or largest.ice_torque_knm > self.worst.ice_torque_knm):
            index = int(np.searchsorted(estimate.time_s, largest.time_s))
            self.worst, self.around_worst = largest, estimate[max(0, index - self._reach) : index + self._reach]
            nearby_knm = self._estimator.noise_of(self.around_worst, quantile=0.5)
            self._noise_at_worst_knm = max((each for each in (noise_knm, nearby_knm) if each is not None), default=None)
        self.propeller_torque_knm.add(estimate.propeller_torque_knm)
        self.speed_rpm.add(np.abs(estimate.speed_rpm))
        self.power.add(estimate.shaft_torque_knm * estimate.speed_rpm)
        least_rpm = LEAST_SPEED_SHARE * self._estimator.mcr_speed_rpm
        turning = np.abs(estimate.speed_rpm) >= least_rpm
        loaded = np.abs(estimate.shaft_torque_knm) > self._estimator.threshold_knm
        self.turning_samples += int(np.count_nonzero(turning))
        self.loaded_at_rest_samples += int(np.count_nonzero(loaded & ~turning))
        for name, trace in self.traces.items():
            trace.add(Block.of(estimate.number, estimate.time_s, getattr(estimate, name)))

    @property
    def noise_knm(self) -> float | None:
        return max((each for each in (self._noise_knm, self._noise_at_worst_knm) if each is not None), default=None)

    def peak_bound(self) -> PeakBound | None:
        """None with no impact, or with no turn of open water from which to learn the noise."""
        worst, around = self.worst, self.around_worst
        noise_knm = self.noise_knm if self._noise_at_worst_knm is None else self._noise_at_worst_knm
        if worst is None or around is None or noise_knm is None:
            return None
        blade_hz = self._estimator.blades * abs(worst.speed_rpm) / 60
        return peak_bound(
            worst.ice_torque_knm,
            noise_knm=noise_knm,
            blunted_share=blunting(self._estimator.bandwidth_hz, blade_hz),
            modelled_knm=float(np.abs(around.propeller_torque_knm - around.shaft_torque_knm).max()),
        )

    def exceedances(self) -> tuple[Floats, Floats]:
        """Ice torques in steps of about 1 %, largest first, and how many impacts reach each."""
        tops_knm, counts = self._spectrum.exceedances()
        return tops_knm / _STEP_RATIO**0.5, counts

    def weibull(self) -> Weibull | None:
        peaks_knm, counts = self.exceedances()
        return fit_weibull(peaks_knm, np.diff(counts, prepend=0.0), self._estimator.threshold_knm)
