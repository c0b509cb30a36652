"""The design ice loads on a propeller, clause 305. Formulas only."""

import math
from dataclasses import dataclass

from .classes import PolarClass

POSITION_FACTORS = {"centre": 1.0, "wing": 2.0, "pulling": 3.0}


@dataclass(frozen=True)
class Screw:
    """The propeller, as far as the loads depend on it."""

    blades: int
    diameter_m: float
    hub_diameter_m: float
    area_ratio: float
    ducted: bool

    @property
    def radius_m(self) -> float:
        return self.diameter_m / 2

    @property
    def area_per_blade(self) -> float:
        return self.area_ratio / self.blades

    @property
    def span_ratio(self) -> float:
        """1 − d/D."""
        return 1 - self.hub_diameter_m / self.diameter_m


@dataclass(frozen=True)
class LoadCase:
    number: int
    force_kn: float
    side: str
    area: str


def backward_limit_m(ice: PolarClass, ducted: bool) -> float:
    """The diameter from which F_b takes its second form. Source: 305.3(1) and (4)."""
    return 4 * ice.ice_thickness_m if ducted else 0.85 * math.pow(ice.ice_thickness_m, 1.4)


def backward_force_kn(ice: PolarClass, screw: Screw, speed_rps: float, icebreaker: bool) -> float:
    """F_b. Source: 305.3(1) and (4)."""
    diameter_m, block = screw.diameter_m, math.pow(ice.ice_thickness_m, 1.4)
    if diameter_m < backward_limit_m(ice, screw.ducted):
        size = (9.5 if screw.ducted else 27) * diameter_m**2
    else:
        size = 66 * block * math.pow(diameter_m, 0.6) if screw.ducted else 23 * block * diameter_m
    force_kn = ice.strength_index * math.pow(speed_rps * diameter_m, 0.7) * math.pow(screw.area_per_blade, 0.3) * size
    return 1.1 * force_kn if icebreaker else force_kn


def forward_limit_m(ice: PolarClass, screw: Screw) -> float:
    """The diameter from which F_f takes its second form. Source: 305.3(2) and (5)."""
    return 2 * ice.ice_thickness_m / screw.span_ratio


def forward_force_kn(ice: PolarClass, screw: Screw) -> float:
    """F_f. Source: 305.3(2) and (5)."""
    if screw.diameter_m < forward_limit_m(ice, screw):
        return 250 * screw.area_per_blade * screw.diameter_m**2
    return 500 * ice.ice_thickness_m * screw.area_per_blade * screw.diameter_m / screw.span_ratio


def load_cases(backward_kn: float, forward_kn: float, ducted: bool, reversing: bool) -> list[LoadCase]:
    """Each force acts as an even pressure. Source: 305.3(3) and (6), and annex 2."""
    strip, tip = "from 0.6 R to the tip, over {} chord from the {} edge", "beyond 0.9 R"
    cases = [
        LoadCase(1, backward_kn, "back", strip.format(0.2, "leading")),
        LoadCase(2, backward_kn / 2, "back", tip),
        LoadCase(3, forward_kn, "face", strip.format(0.5 if ducted else 0.2, "leading")),
        LoadCase(4, forward_kn / 2, "face", tip),
        LoadCase(5, 0.6 * max(backward_kn, forward_kn), "face", strip.format(0.2, "trailing")),
    ]
    return [case for case in cases if not (ducted and case.area == tip) and (reversing or case.number != 5)]


def least_spindle_torque_knm(force_kn: float, chord_07_m: float) -> float:
    """Q_smax is at least 0.25·F·c_0.7. Source: 305.3(7)."""
    return 0.25 * force_kn * chord_07_m


def immersion_factor(ice: PolarClass, depth_m: float, radius_m: float) -> float:
    """k₂, from f = (h₀ − H)/R − 1. Source: 305.3(9)."""
    immersion = (depth_m - ice.ice_thickness_m) / radius_m - 1
    if immersion < 0:
        return 0.8 - immersion
    if immersion <= 1:
        return 0.8 - 0.4 * immersion
    return 0.6 - 0.2 * immersion if immersion <= 2.5 else 0.1


def propulsor_factor(azimuthing: bool) -> float:
    """k₃. Source: UR I3 Corr. 1, 5.3.9."""
    return 1.2 if azimuthing else 1.0


def load_cycles(
    ice: PolarClass, position: str, immersion: float, speed_rps: float, icebreaker: bool, *, azimuthing: bool = False
) -> float:
    """N_ice = k₁·k₂·k₃·N_class·n, for one blade. Source: 305.3(9); k₃ is from UR I3 Corr. 1, 5.3.9."""
    factors = POSITION_FACTORS[position] * immersion * propulsor_factor(azimuthing)
    return factors * ice.reference_cycles * speed_rps * (3 if icebreaker else 1)


def failure_load_kn(chord_m: float, thickness_m: float, radius_m: float, diameter_m: float, stress_mpa: float) -> float:
    """F_ex = 300·c·t²·σ_ref1/(0.8·D − 2·r), at one section. Source: 305.4(1)."""
    return 300 * chord_m * thickness_m**2 * stress_mpa / (0.8 * diameter_m - 2 * radius_m)


def failure_spindle_torque_knm(failure_kn: float, leading_m: float, trailing_m: float, area_per_blade: float) -> float:
    """Q_sex = max(C_LE, 0.8·C_TE)·C_spex·F_ex. Source: 305.4(2)."""
    return max(leading_m, 0.8 * trailing_m) * max(0.3, 0.7 * (1 - (4 * area_per_blade) ** 3)) * failure_kn


def ice_thrust_kn(blade_force_kn: float) -> float:
    """T_f or T_b. Source: 305.5(1)."""
    return 1.1 * blade_force_kn


def bollard_thrust_factor(controllable: bool, ducted: bool, diesel: bool) -> float:
    """Bollard thrust over free-running thrust. Source: table 2.13."""
    if controllable:
        return 1.1 if ducted else 1.25
    return (0.75 if ducted else 0.85) if diesel else 1.0


def design_thrust_kn(bollard_kn: float, forward_thrust_kn: float, backward_thrust_kn: float) -> float:
    """T_r, the larger of T + 2.2·T_f and 1.5·T_b. Source: 305.5(2)."""
    return max(bollard_kn + 2.2 * forward_thrust_kn, 1.5 * backward_thrust_kn)


def torque_limit_m(ice: PolarClass) -> float:
    """The diameter from which Q_max takes its second form. Source: 305.6(1) and (2)."""
    return 1.8 * ice.ice_thickness_m


def torque_factor(ice: PolarClass, ducted: bool) -> float:
    """k_open or k_ducted. Source: 305.6(1) and (2)."""
    if ducted:
        return 10.4 if ice.is_year_round else 7.7
    return 14.7 if ice.is_year_round else 10.9


def ice_torque_knm(ice: PolarClass, screw: Screw, pitch_07_m: float, speed_rps: float) -> float:
    """Q_max, with the pitch and speed at bollard. Source: 305.6(1) and (2)."""
    diameter_m = screw.diameter_m
    size = diameter_m**3
    if diameter_m >= torque_limit_m(ice):
        size = 1.9 * math.pow(ice.ice_thickness_m, 1.1) * math.pow(diameter_m, 1.9)
    running = math.pow(pitch_07_m / diameter_m, 0.16) * math.pow(speed_rps * diameter_m, 0.17)
    return torque_factor(ice, screw.ducted) * screw.span_ratio * running * size
