"""The tables of [ice] that describe the engine and the parts of the shaft line."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..section import (
    BoreMm,
    DiameterMm,
    KeyConflictError,
    Name,
    Section,
    StrengthMpa,
    optional,
    preset,
    required,
    table,
)
from .propeller import ForceKn, Pins, PitchCircleMm, Tightening, TorqueKnm

_Degrees = Annotated[float, Field(ge=-720, le=720)]
_Safety = Annotated[float, Field(ge=0.01, le=100)]


class TorquePoint(Section):
    """At the propeller shaft, like the engine's MCR speed."""

    speed_rpm: Annotated[float, Field(ge=0, le=100_000)] = required("At the propeller shaft")
    torque_knm: Annotated[float, Field(ge=0, le=100_000)] = required("At the propeller shaft")


class Harmonic(Section):
    """At the crankshaft: one cylinder's amplitude at full load, times the number of cylinders."""

    order: Annotated[float, Field(ge=0.5, le=30, multiple_of=0.5)] = required("Of the crankshaft's speed")
    torque_knm: TorqueKnm = required(
        "At the crankshaft: one cylinder's amplitude at full load, times the number of cylinders"
    )
    phase_deg: _Degrees = preset("Of that order", 0.0)


class IceEngine(Section):
    max_torque_knm: TorqueKnm | None = optional(
        "In place of a curve; a motor needs one of the two",
        otherwise="MCR torque; 75 % of it at bollard for fixed pitch on a diesel",
    )
    torque_curve: Annotated[list[TorquePoint], Field(min_length=2, max_length=100)] | None = optional(
        "The most torque at each speed", otherwise="level down to standstill, with a warning"
    )
    governor_gain: Annotated[float, Field(ge=0, le=100)] | None = optional(
        "Share of MCR torque added per share of MCR speed lost", default=10.0
    )
    governor_reset_s: Annotated[float, Field(ge=0.1, le=1000)] | None = optional(
        "The governor's integral time", default=2.0
    )
    torque_lag_s: Annotated[float, Field(ge=0.005, le=30)] | None = optional(
        "How slowly the torque follows the governor", otherwise="0.3; 0.1 for a motor"
    )
    harmonics: Annotated[list[Harmonic], Field(min_length=1, max_length=48)] | None = optional(
        "A diesel needs them, unless it has an [[ice.coupling]]"
    )
    firing_angles_deg: Annotated[list[_Degrees], Field(min_length=1, max_length=24)] | None = optional(
        "One for each driven mass", otherwise="all in phase"
    )

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        if any(a.speed_rpm >= b.speed_rpm for a, b in pairwise(self.torque_curve or [])):
            raise KeyConflictError("torque_curve", "must list its points in order of rising speed")
        if self.torque_curve and self.max_torque_knm:
            raise KeyConflictError("max_torque_knm", "cannot stand beside torque_curve; keep one of them")
        return self


class LinePart(Section):
    """It carries the torque of the spring after a mass of [drivetrain]. Its values are at its own speed."""

    name: Name = required("For the report")
    after: Name | None = optional("The mass of [drivetrain] whose spring's torque it carries")


class IceShaft(LinePart):
    outer_diameter_mm: DiameterMm | None = optional("Of the shaft")
    inner_diameter_mm: BoreMm | None = optional("0 for a solid shaft", default=0.0)
    yield_strength_mpa: StrengthMpa | None = optional("σ_0.2")
    tensile_strength_mpa: StrengthMpa | None = optional("σ_u")
    stress_concentration: Annotated[float, Field(ge=1, le=20)] | None = optional("α_t, in torsion", default=1.0)
    high_cycle_influence: Annotated[float, Field(ge=1, le=20)] | None = optional("For notch and size together")
    spans_from_aft_bearing: Annotated[float, Field(ge=0, le=50)] | None = optional("0 at that bearing, 1 at the next")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        outer, bore = self.outer_diameter_mm, self.inner_diameter_mm
        if outer and bore and bore >= outer:
            raise KeyConflictError("inner_diameter_mm", f"must be less than outer_diameter_mm ({outer:g})")
        if (tensile := self.tensile_strength_mpa) and (self.yield_strength_mpa or 0) > tensile:
            raise KeyConflictError("yield_strength_mpa", f"must not pass tensile_strength_mpa ({tensile:g})")
        return self


class FlangeBolts(Pins):
    tightening: Tightening | None = optional("How the bolts are tightened", default="torque")
    reamed: bool | None = optional("True if they carry the torque in shear", default=False)


class Flange(Section):
    name: Name = required("For the report")
    shaft: Name = required("The name of its [[ice.shaft]]")
    propeller: bool | None = optional("True if the propeller is bolted to it", default=False)
    thickness_mm: DiameterMm | None = optional("Of the flange")
    fillet_radius_mm: DiameterMm | None = optional("Between flange and shaft")
    pitch_circle_mm: PitchCircleMm | None = optional("Of bolts and pins")
    pins: Pins = table("Its dowel pins", Pins)
    bolts: FlangeBolts = table("Its bolts", FlangeBolts)


class ShrinkFit(LinePart):
    """A steel coupling or gear wheel, shrunk on without a key."""

    gear_wheel: bool | None = optional("False for a coupling", default=False)
    diameter_mm: DiameterMm | None = optional("Of the fit")
    length_mm: DiameterMm | None = optional("Of the fit")
    pressure_mpa: Annotated[float, Field(ge=1, le=2000)] | None = optional("On the fit's surface")
    glycerine: bool | None = optional("True if used in mounting it", default=False)
    hub_diameter_mm: DiameterMm | None = optional("The hub's outer diameter")
    yield_strength_mpa: StrengthMpa | None = optional("Of the hub")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.hub_diameter_mm and self.diameter_mm and self.hub_diameter_mm <= self.diameter_mm:
            raise KeyConflictError("hub_diameter_mm", f"must be more than diameter_mm ({self.diameter_mm:g})")
        return self


class Spline(LinePart):
    max_torque_knm: TorqueKnm | None = optional("What it can carry")


class Clutch(LinePart):
    static_torque_knm: TorqueKnm | None = optional("What its friction holds")
    dynamic_torque_knm: TorqueKnm | None = optional("What it carries while slipping")


class Coupling(LinePart):
    """An elastic coupling."""

    max_torque_knm: TorqueKnm | None = optional("T_kmax")
    repeated_torque_knm: TorqueKnm | None = optional("T_kmax1")
    torque_range_knm: TorqueKnm | None = optional("ΔT_kmax")
    vibratory_torque_knm: TorqueKnm | None = optional("T_kv")


class Gear(LinePart):
    """A wheel or a pinion. Its safeties come from an ISO 6336 calculation for the stated class."""

    pinions: Annotated[int, Field(ge=1, le=12)] | None = optional("How many mesh with it", default=1)
    root_safety: _Safety | None = optional("From ISO 6336, against tooth fracture")
    pitting_safety: _Safety | None = optional("From ISO 6336")
    scuffing_safety: _Safety | None = optional("From ISO 6336")


class Bearings(Section):
    thrust_capacity_kn: ForceKn | None = optional("Of the thrust bearing")
    rolling_life_hours: Annotated[float, Field(ge=1, le=1e9)] | None = optional(
        "Of any rolling bearings, in the stated class"
    )
