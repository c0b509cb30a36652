"""A ship's torsional response to the rule's ice torque, by each of the rule's three methods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import RAD_S_PER_RPM, Floats
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...ship.paths import Key
from ..installation import require_table_blades, rule_torque_knm, stated_class, torque_keys
from ..rule.classes import PolarClass
from ..rule.milling import CASES
from . import frequency_domain, time_domain
from .plant import plant_keys, plant_of

_SLOWED_SHARE = 0.4  # of bollard speed


@dataclass(frozen=True)
class ElementTorque:
    """In one spring, at its own speed. The case and the propeller's speed are those of the peak."""

    peak_knm: float
    amplitude_knm: float | None
    case: int | None = None
    speed_rpm: float | None = None


def response_keys(particulars: Particulars) -> list[Key[object]]:
    return list(dict.fromkeys([*torque_keys(particulars), *plant_keys(particulars)]))


class Response:
    """Each method is worked out when it is first asked for."""

    def __init__(self, particulars: Particulars, polar_class: PolarClass, on_progress: OnProgress = unwatched) -> None:
        particulars.require(*response_keys(particulars))
        self.particulars = particulars
        self.polar_class = polar_class
        self.plant = plant_of(particulars)
        self.ice_torque_knm = rule_torque_knm(particulars, polar_class)
        self.method = particulars.value(KEYS.ice.design_torque)
        self._on_progress = on_progress

    def in_own_knm(self, referred_nm: Floats) -> Floats:
        """From torques referred to the propeller's speed; the last index is the spring's."""
        return referred_nm / (1e3 * self.plant.model.speed_ratios[:-1])

    @cached_property
    def runs(self) -> list[time_domain.Run]:
        self._require_tables()
        thickness_m = self.polar_class.ice_thickness_m
        return time_domain.sweep(self.plant, 1e3 * self.ice_torque_knm, thickness_m, self._on_progress)

    @cached_property
    def speed_sweep(self) -> frequency_domain.SpeedSweep:
        self._require_tables()
        return frequency_domain.sweep(self.plant, 1e3 * self.ice_torque_knm)

    def worst_run(self, spring: int) -> time_domain.Run:
        return max(self.runs, key=lambda run: float(run.peaks_nm[spring]))

    @cached_property
    def in_time(self) -> list[ElementTorque]:
        peaks_knm = self.in_own_knm(np.max([run.peaks_nm for run in self.runs], axis=0)).tolist()
        amplitudes_knm = self.in_own_knm(np.max([run.amplitudes_nm for run in self.runs], axis=0)).tolist()
        return [
            ElementTorque(peak_knm, amplitude_knm, run.case, run.start.speed_rad_s / RAD_S_PER_RPM)
            for peak_knm, amplitude_knm, run in zip(
                peaks_knm, amplitudes_knm, map(self.worst_run, range(len(peaks_knm))), strict=True
            )
        ]

    @cached_property
    def in_frequency(self) -> list[ElementTorque]:
        sweep, elements = self.speed_sweep, []
        peaks_knm, amplitudes_knm = self.in_own_knm(sweep.peaks_nm), self.in_own_knm(sweep.amplitudes_nm)
        for spring in range(peaks_knm.shape[2]):
            case, speed = divmod(int(peaks_knm[:, :, spring].argmax()), len(sweep.speeds_rad_s))
            torques_knm = float(peaks_knm[case, speed, spring]), float(amplitudes_knm[:, :, spring].max())
            elements.append(ElementTorque(*torques_knm, CASES[case], float(sweep.speeds_rad_s[speed]) / RAD_S_PER_RPM))
        return elements

    @cached_property
    def estimate(self) -> list[ElementTorque] | None:
        torques_nm = frequency_domain.estimate_nm(self.plant, 1e3 * self.ice_torque_knm)
        return None if torques_nm is None else [ElementTorque(q, None) for q in self.in_own_knm(torques_nm).tolist()]

    @property
    def design(self) -> list[ElementTorque]:
        """By the ship file's method. These feed the checks."""
        if self.method != "estimate":
            return self.in_time if self.method == "time-domain" else self.in_frequency
        if self.estimate is None:
            speed_rpm = frequency_domain.resonances_barring_estimate_rad_s(self.plant)[0] / RAD_S_PER_RPM
            raise InputError(
                f'{self.particulars.file.origin}: ice.design_torque is "estimate", which the blade-order resonance at '
                f'{speed_rpm:.1f} rpm forbids. Write "time-domain" or "frequency-domain".'
            )
        bollard_rad_s = self.plant.bollard_speed_rad_s
        if slower := self.plant.blade_resonances_between(_SLOWED_SHARE * bollard_rad_s, bollard_rad_s):
            self.particulars.warn(
                f"The rule allows its estimate, but ice can slow the shaft into the resonance at "
                f"{slower[0] / RAD_S_PER_RPM:.1f} rpm. The time domain may give much more: see `ice respond`."
            )
        return self.estimate

    @property
    def stalls(self) -> list[time_domain.Run]:
        return [run for run in self.runs if run.stalled]

    @property
    def step_change(self) -> float:
        return max(run.step_change for run in self.runs)

    def findings(self) -> list[str]:
        """Of the time-domain runs."""
        findings, cases_by_start = [], dict[time_domain.Start, list[str]]()
        for run in self.stalls:
            cases_by_start.setdefault(run.start, []).append(str(run.case))
        if cases_by_start:
            where = "; ".join(
                f"from {start.speed_rad_s / RAD_S_PER_RPM:.1f} rpm ({start.name}) in case {', '.join(cases)}"
                for start, cases in cases_by_start.items()
            )
            findings.append(
                f"The shaft stalls {where}. The engine may be too weak for this service. The torques up to "
                "each stall were used."
            )
        if not self.particulars.has(KEYS.ice.engine.torque_curve):
            findings.append(
                "The engine was taken to hold its greatest torque down to standstill. The rule asks for its true "
                "curve: give ice.engine.torque_curve."
            )
        if self.step_change >= time_domain.STEP_TOLERANCE:
            findings.append(
                f"Halving the finest time step still moves a torque by {self.step_change:.1%} of the peak, as it may "
                "on the verge of a stall. Take the time-domain torques as no closer than that."
            )
        return findings

    def _require_tables(self) -> None:
        require_table_blades(self.particulars, '. Away from resonance, ice.design_torque = "estimate" needs no table')


def stated_response(particulars: Particulars, on_progress: OnProgress = unwatched) -> Response:
    """In the ship file's own class."""
    require_table_blades(particulars)
    particulars.require(*response_keys(particulars))
    return Response(particulars, stated_class(particulars), on_progress)
