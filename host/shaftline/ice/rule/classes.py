"""What the rule sets for each polar class. Source: tables 2.11, 2.12, 2.22 and 2.23, and clause 313.2."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PolarClass:
    number: int  # 1 is the heaviest ice
    ice_thickness_m: float
    strength_index: float
    reference_cycles: float
    holding_torque_factor: float
    relief_speed_deg_per_s: float
    fast_relief_speed_deg_per_s: float

    @property
    def name(self) -> str:
        return f"PC{self.number}"

    @property
    def is_year_round(self) -> bool:
        """PC1 to PC5, for which several clauses ask more."""
        return self.number <= 5


POLAR_CLASSES = {
    polar_class.name: polar_class
    for polar_class in (
        PolarClass(
            number=1,
            ice_thickness_m=4.0,
            strength_index=1.2,
            reference_cycles=21e6,
            holding_torque_factor=5.0,
            relief_speed_deg_per_s=10.0,
            fast_relief_speed_deg_per_s=40.0,
        ),
        PolarClass(
            number=2,
            ice_thickness_m=3.5,
            strength_index=1.1,
            reference_cycles=17e6,
            holding_torque_factor=5.0,
            relief_speed_deg_per_s=10.0,
            fast_relief_speed_deg_per_s=40.0,
        ),
        PolarClass(
            number=3,
            ice_thickness_m=3.0,
            strength_index=1.1,
            reference_cycles=15e6,
            holding_torque_factor=3.0,
            relief_speed_deg_per_s=7.5,
            fast_relief_speed_deg_per_s=20.0,
        ),
        PolarClass(
            number=4,
            ice_thickness_m=2.5,
            strength_index=1.1,
            reference_cycles=13e6,
            holding_torque_factor=3.0,
            relief_speed_deg_per_s=7.5,
            fast_relief_speed_deg_per_s=20.0,
        ),
        PolarClass(
            number=5,
            ice_thickness_m=2.0,
            strength_index=1.1,
            reference_cycles=11e6,
            holding_torque_factor=3.0,
            relief_speed_deg_per_s=7.5,
            fast_relief_speed_deg_per_s=20.0,
        ),
        PolarClass(
            number=6,
            ice_thickness_m=1.75,
            strength_index=1.0,
            reference_cycles=9e6,
            holding_torque_factor=1.5,
            relief_speed_deg_per_s=6.0,
            fast_relief_speed_deg_per_s=15.0,
        ),
        PolarClass(
            number=7,
            ice_thickness_m=1.5,
            strength_index=1.0,
            reference_cycles=6e6,
            holding_torque_factor=1.5,
            relief_speed_deg_per_s=6.0,
            fast_relief_speed_deg_per_s=15.0,
        ),
    )
}
