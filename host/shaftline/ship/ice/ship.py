"""The tables of [ice] for materials, starting air, accelerations, sea inlets and steering."""

from typing import Annotated, Literal

from pydantic import Field

from ..section import Name, Section, optional, required
from .propeller import ForceKn, TorqueKnm

_AccelerationMS2 = Annotated[float, Field(ge=0, le=1000)]
_AreaM2 = Annotated[float, Field(ge=1e-4, le=100)]
_PressureMpa = Annotated[float, Field(ge=0.1, le=200)]
_SpeedDegS = Annotated[float, Field(ge=0, le=360)]


class Material(Section):
    name: Name = required("For the report")
    kind: Literal["steel", "nodular-iron", "bronze", "austenitic-steel"] = required(
        "Decides which tests the rule asks for"
    )
    exposure: Literal["sea-water", "sea-temperature", "cold-air"] = required("What cools it")
    elongation_percent: Annotated[float, Field(ge=0, le=100)] | None = optional("At fracture")
    charpy_j: Annotated[float, Field(ge=0, le=500)] | None = optional("The mean of three V-notch tests")
    charpy_temperature_c: Annotated[float, Field(ge=-200, le=50)] | None = optional("Of those tests")


class StartingAir(Section):
    reversible: bool | None = optional("True if the engine is reversed to go astern")
    starts: Annotated[int, Field(ge=0, le=1000)] | None = optional("In a row, without recharging")
    recharge_minutes: Annotated[float, Field(ge=1, le=1000)] | None = optional("To fill the receivers")


class Hull(Section):
    """The two forces come from the hull rule, for the stated class."""

    displacement_t: Annotated[float, Field(ge=50, le=1e6)] | None = optional("Δ")
    length_m: Annotated[float, Field(ge=5, le=600)] | None = optional("Between perpendiculars")
    stem_angle_deg: Annotated[float, Field(ge=1, lt=80)] | None = optional("γ, at the waterline")
    vertical_force_kn: Annotated[ForceKn, Field(ge=200)] | None = optional(
        "F_IB, from the hull rule for the stated class"
    )
    bow_force_kn: Annotated[ForceKn, Field(ge=200)] | None = optional("F_i, from the hull rule for the stated class")
    breaks_ice_astern: bool | None = optional("True if the ship is meant to", default=False)


class Equipment(Section):
    """Essential equipment, and the accelerations that its fastenings are made for."""

    name: Name = required("For the report")
    from_aft_m: Annotated[float, Field(ge=-60, le=660)] | None = optional("From the aft perpendicular")
    height_m: Annotated[float, Field(ge=-50, le=100)] | None = optional("From the waterline")
    longitudinal_m_per_s2: _AccelerationMS2 | None = optional("What its fastenings are made for")
    vertical_m_per_s2: _AccelerationMS2 | None = optional("What its fastenings are made for")
    transverse_m_per_s2: _AccelerationMS2 | None = optional("What its fastenings are made for")


class SeaInlet(Section):
    ice_boxes: Annotated[int, Field(ge=0, le=20)] | None = optional("How many")
    box_volume_m3: Annotated[float, Field(ge=0.01, le=5000)] | None = optional("Of each")
    installed_power_kw: Annotated[float, Field(ge=100, le=500_000)] | None = optional("Of all the ship's engines")
    pipe_area_m2: _AreaM2 | None = optional("Of the inlet pipe")
    opening_area_m2: _AreaM2 | None = optional("Of the openings, together")
    opening_width_mm: Annotated[float, Field(ge=1, le=1000)] | None = optional("Of each hole or slot")


class Steering(Section):
    open_water_torque_knm: TorqueKnm | None = optional("The design torque in open water")
    holding_torque_knm: TorqueKnm | None = optional("What the actuator can hold")
    working_pressure_mpa: _PressureMpa | None = optional("At the holding torque")
    design_pressure_mpa: _PressureMpa | None = optional("Of the actuator")
    relief_speed_deg_per_s: _SpeedDegS | None = optional("The rudder's speed that the relief can pass")
    fast_relief_speed_deg_per_s: _SpeedDegS | None = optional("The same for an icebreaker's fast relief")
    relief_setting_mpa: _PressureMpa | None = optional("Of an icebreaker's relief valve")
    fast_relief_pressure_mpa: _PressureMpa | None = optional("The most during an icebreaker's fast relief")
