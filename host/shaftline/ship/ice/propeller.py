"""The tables of [ice] that describe the blades, their bolts and the pitch mechanism."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..section import DiameterMm, KeyConflictError, Name, Section, StrengthMpa, optional, required

LengthM = Annotated[float, Field(ge=0.002, le=30)]
ForceKn = Annotated[float, Field(ge=1e-3, le=500_000)]
TorqueKnm = Annotated[float, Field(ge=1e-6, le=100_000)]
Count = Annotated[int, Field(ge=1, le=200)]
PitchCircleMm = Annotated[float, Field(ge=20, le=10_000)]
Tightening = Literal["torque", "elongation", "angle", "other"]
_ThicknessMm = Annotated[float, Field(ge=2, le=1500)]
_StressMpa = Annotated[float, Field(ge=0, le=3000)]
_Reduction = Annotated[float, Field(ge=0.1, le=1)]


class BladeSection(Section):
    """A cylindrical section from the root fillet to half the radius."""

    radius_m: LengthM = required("From the shaft's axis")
    chord_m: LengthM = required("At that radius")
    thickness_mm: _ThicknessMm = required("At that radius")
    mean_stress_mpa: _StressMpa | None = optional("In open water", otherwise="γ_m = 0.75")

    @model_validator(mode="after")
    def _is_a_blade(self) -> Self:
        if self.thickness_mm >= 1e3 * self.chord_m:
            raise KeyConflictError("thickness_mm", "must be less than the chord; check both units")
        return self


class BladePoint(Section):
    """Stresses from a finite-element model, under the loads of the stated class."""

    name: Name = required("For the report")
    thickness_mm: _ThicknessMm = required("At that point")
    von_mises_mpa: Annotated[float, Field(ge=0.1, le=3000)] = required("The greatest in the load cases")
    forward_stress_mpa: Annotated[float, Field(ge=-3000, le=3000)] = required(
        "The principal stress under the forward force"
    )
    backward_stress_mpa: Annotated[float, Field(ge=-3000, le=3000)] = required(
        "The principal stress under the backward force"
    )
    mean_stress_mpa: _StressMpa | None = optional("In open water", otherwise="γ_m = 0.75")

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if abs(self.forward_stress_mpa) + abs(self.backward_stress_mpa) < 0.1:
            raise KeyConflictError("forward_stress_mpa", "and backward_stress_mpa are both zero; give the stresses")
        return self


class IceBlade(Section):
    chord_07_m: LengthM | None = optional("At 0.7 R")
    leading_chord_08_m: LengthM | None = optional("From the spindle axis to the leading edge, at 0.8 R")
    trailing_chord_08_m: LengthM | None = optional("From the spindle axis to the trailing edge, at 0.8 R")
    backward_spindle_torque_knm: TorqueKnm | None = optional("From the load cases", otherwise="the rule's least value")
    forward_spindle_torque_knm: TorqueKnm | None = optional("From the load cases", otherwise="the rule's least value")
    stress_factor: Annotated[float, Field(ge=0.5, le=5)] | None = optional("C₁", default=1.6)
    fatigue_strength_mpa: StrengthMpa | None = optional("σ_exp", otherwise="the material's")
    galvanic_protection: bool | None = optional("True if the blades have it", default=False)
    sn_slope: Annotated[float, Field(ge=2, le=20)] | None = optional(
        "Of an S-N curve of one slope", otherwise="two slopes"
    )
    scatter_factor: _Reduction | None = optional("γ₁", default=0.85)
    variable_load_factor: _Reduction | None = optional("γ_v", default=0.75)
    section: Annotated[list[BladeSection], Field(min_length=1, max_length=50)] | None = optional(
        "A cylindrical section, from the root fillet to 0.5 R"
    )
    point: Annotated[list[BladePoint], Field(min_length=1, max_length=50)] | None = optional(
        "Stresses from a finite-element model, under the loads of the stated class"
    )


class Pins(Section):
    count: Count | None = optional("How many")
    diameter_mm: DiameterMm | None = optional("Of each")
    yield_strength_mpa: StrengthMpa | None = optional("Of their steel")


class DowelPins(Pins):
    pitch_circle_mm: PitchCircleMm | None = optional("The diameter on which they stand")


class BladeBolts(DowelPins):
    tightening: Tightening | None = optional("How the bolts are tightened", default="torque")
    radius_m: LengthM | None = optional("From the shaft's axis to the plane of the bolts", otherwise="the hub's")


class ActuatingPin(Section):
    diameter_mm: DiameterMm | None = optional("Of the pin")
    height_mm: DiameterMm | None = optional("Of the pin")
    arm_mm: DiameterMm | None = optional("From the spindle axis")
    yield_strength_mpa: StrengthMpa | None = optional("Of the pin")
