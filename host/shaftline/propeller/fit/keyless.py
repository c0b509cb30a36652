"""A boss pushed up a cone, held by friction alone. Source: IACS UR K3.

Thrust is positive ahead, where it presses the boss onto the cone. Astern it pulls the boss off.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...ship.keys import KEYS
from ..materials import STEEL, Material

RULE_SAFETY = 2.8
WARM_C, COLD_C = 35.0, 0.0  # the rule checks slip at the first and the boss's stress at the second
STRESS_SHARE = 0.7  # of the boss's proof strength
CAST_IRON_STRESS_SHARE = 0.3  # of its tensile strength


@dataclass(frozen=True)
class Joint:
    large_diameter_mm: float
    taper: float  # change of diameter per unit length
    length_mm: float
    boss_diameter_mm: float
    boss: Material
    bore_mm: float = 0.0
    friction: float = KEYS.fit.friction.default
    shaft: Material = STEEL

    @property
    def half_taper(self) -> float:
        return self.taper / 2

    @property
    def mean_diameter_mm(self) -> float:
        return self.large_diameter_mm - self.half_taper * self.length_mm

    @property
    def area_mm2(self) -> float:
        return math.pi * self.mean_diameter_mm * self.length_mm

    @property
    def boss_ratio(self) -> float:
        return self.boss_diameter_mm / self.mean_diameter_mm

    @property
    def bore_ratio(self) -> float:
        return self.bore_mm / self.mean_diameter_mm


def steepest_taper(friction: float, safety: float = RULE_SAFETY) -> float:
    """The taper at which B = µ² − S²·θ² is zero: no pressure can then give the safety S."""
    return 2 * friction / safety


def shear_force_n(joint: Joint, torque_knm: float) -> float:
    """F = 2·Q/D_s, round the cone's surface."""
    return 2e6 * torque_knm / joint.mean_diameter_mm


def least_pressure_mpa(joint: Joint, torque_knm: float, thrust_kn: float, safety: float = RULE_SAFETY) -> float:
    """P = S·T/(A·B)·[−S·θ + √(µ² + B·(F/T)²)], with T taken inside the bracket so that it may be zero or astern."""
    b = joint.friction**2 - (safety * joint.half_taper) ** 2
    if b <= 0:
        return math.inf
    thrust_n, force_n = 1e3 * thrust_kn, shear_force_n(joint, torque_knm)
    root_n = math.sqrt((joint.friction * thrust_n) ** 2 + b * force_n**2)
    return safety * (root_n - safety * joint.half_taper * thrust_n) / (joint.area_mm2 * b)


def safety_against_slip(joint: Joint, pressure_mpa: float, torque_knm: float, thrust_kn: float) -> float:
    """The rule's formula solved for S: friction over the resultant of torque, thrust and the cone's own wedging."""
    normal_n = pressure_mpa * joint.area_mm2
    resultant_n = math.hypot(shear_force_n(joint, torque_knm), joint.half_taper * normal_n - 1e3 * thrust_kn)
    return joint.friction * normal_n / resultant_n


def slip_torques_knm(joint: Joint, pressure_mpa: float, thrust_kn: Floats) -> Floats:
    """The rule's formula solved for Q at S = 1: D_s/2·√((µ·P·A)² − (θ·P·A − T)²), and 0 if thrust alone moves it."""
    normal_n = pressure_mpa * joint.area_mm2
    spare_n2 = (joint.friction * normal_n) ** 2 - (joint.half_taper * normal_n - 1e3 * thrust_kn) ** 2
    torques_knm: Floats = np.sqrt(np.maximum(spare_n2, 0.0)) * (joint.mean_diameter_mm / 2e6)
    return torques_knm


def slip_torque_knm(joint: Joint, pressure_mpa: float, thrust_kn: float = 0.0) -> float:
    return float(slip_torques_knm(joint, pressure_mpa, np.array([thrust_kn]))[0])


def push_up_mm_per_mpa(joint: Joint) -> float:
    """D_s/(2θ)·[((K² + 1)/(K² − 1) + ν_b)/E_b + ((1 + k²)/(1 − k²) − ν_s)/E_s]. The rule's solid shaft has k = 0."""
    outer, inner = joint.boss_ratio**2, joint.bore_ratio**2
    boss = ((outer + 1) / (outer - 1) + joint.boss.poisson_ratio) / joint.boss.modulus_mpa
    shaft = ((1 + inner) / (1 - inner) - joint.shaft.poisson_ratio) / joint.shaft.modulus_mpa
    return joint.mean_diameter_mm / joint.taper * (boss + shaft)


def push_up_mm_per_k(joint: Joint) -> float:
    """D_s/(2θ)·(α_b − α_s): the push-up that one degree of cooling is worth."""
    return joint.mean_diameter_mm / joint.taper * (joint.boss.expansion_per_k - joint.shaft.expansion_per_k)


def push_up_load_kn(joint: Joint, pressure_mpa: float) -> float:
    """W = A·P·(µ + θ)."""
    return joint.area_mm2 * pressure_mpa * (joint.friction + joint.half_taper) / 1e3


def boss_stress_mpa(joint: Joint, pressure_mpa: float) -> float:
    """Von Mises stress at the boss's bore: P·√(3K⁴ + 1)/(K² − 1)."""
    return pressure_mpa * math.sqrt(3 * joint.boss_ratio**4 + 1) / (joint.boss_ratio**2 - 1)


def shaft_stress_mpa(joint: Joint, pressure_mpa: float) -> float:
    """The fit's own stress in the shaft: P if it is solid, 2·P/(1 − k²) at the bore if it is hollow (Lamé)."""
    return 2 * pressure_mpa / (1 - joint.bore_ratio**2) if joint.bore_mm else pressure_mpa


def greatest_pressure_mpa(joint: Joint, strength_mpa: float, share: float = STRESS_SHARE) -> float:
    """P_max = 0.7·σ_y·(K² − 1)/√(3K⁴ + 1)."""
    return share * strength_mpa / boss_stress_mpa(joint, 1.0)


def thrust_by_speed_kn(power_kw: float, ship_speed_kn: float) -> float:
    """T = 1762·P/V newtons. Source: K3.3, in the SI form of KR's Guidance, part 5, ch. 3, 305.2."""
    return 1.762 * power_kw / ship_speed_kn


def thrust_by_pitch_kn(torque_knm: float, pitch_m: float) -> float:
    """T = 57.4×10⁶·P/(pitch·n) newtons, in kW, mm and rpm; P/n is the torque × π/30. Source: as by speed."""
    return 57.4 * torque_knm * math.pi / 30 / pitch_m


@dataclass(frozen=True)
class Mounting:
    """A push-up that was made, with boss and shaft both at `temperature_c`."""

    joint: Joint
    push_up_mm: float
    temperature_c: float

    @staticmethod
    def giving(joint: Joint, pressure_mpa: float, temperature_c: float) -> "Mounting":
        return Mounting(joint, pressure_mpa * push_up_mm_per_mpa(joint), temperature_c)

    def push_up_at_mm(self, temperature_c: float) -> float:
        """The push-up that makes the same fit at another temperature: δ_t = δ + D_s/(2θ)·(α_b − α_s)·(t₀ − t)."""
        return self.push_up_mm + push_up_mm_per_k(self.joint) * (self.temperature_c - temperature_c)

    def pressure_mpa(self, temperature_c: float) -> float:
        return max(0.0, self.push_up_at_mm(temperature_c)) / push_up_mm_per_mpa(self.joint)

    def slip_torque_knm(self, temperature_c: float, thrust_kn: float = 0.0) -> float:
        return slip_torque_knm(self.joint, self.pressure_mpa(temperature_c), thrust_kn)


def loosest_temperature_c(joint: Joint) -> float:
    """The rule's 35 °C, but 0 °C for a boss that expands less than its shaft."""
    return WARM_C if push_up_mm_per_k(joint) >= 0 else COLD_C


def tightest_temperature_c(joint: Joint) -> float:
    return WARM_C + COLD_C - loosest_temperature_c(joint)
