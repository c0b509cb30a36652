"""The section that describes the keyless fit of the propeller on its shaft."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import BoreMm, DiameterMm, KeyConflictError, ModulusGpa, Section, StrengthMpa, optional, required, table

_TemperatureC = Annotated[float, Field(ge=-40, le=60)]
_DentMm = Annotated[float, Field(ge=0.01, le=2000)]


class Dent(Section):
    depth_mm: _DentMm = required("Of the dent")
    width_mm: _DentMm = required("Of the dent")
    length_mm: _DentMm = required("Of the dent")
    radius_m: Annotated[float, Field(ge=0.001, le=10)] = required("Its distance from the shaft's axis")
    count: Annotated[int, Field(ge=1, le=10_000)] | None = optional("How many dents are like this one", default=1)


class CompressionPoint(Section):
    shortening_mm: Annotated[float, Field(ge=0, le=2000)] = required("Of the test piece")
    stress_mpa: Annotated[float, Field(ge=0, le=5000)] = required("At that shortening")


class Evidence(Section):
    """What was found after a slip."""

    dent: Annotated[list[Dent], Field(max_length=200)] | None = optional("The dents that the slip left")
    compression: Annotated[list[CompressionPoint], Field(min_length=1)] | None = optional(
        "The alloy's compression test; or give --curve FILE"
    )
    pin_diameter_mm: DiameterMm | None = optional("Of the nut's locking pin")
    pin_shear_strength_mpa: StrengthMpa | None = optional("Of that pin")
    nut_friction: Annotated[float, Field(ge=0.01, le=1)] | None = optional("Between the nut and the boss", default=0.3)

    @model_validator(mode="after")
    def _shortening_rises(self) -> Self:
        if any(a.shortening_mm >= b.shortening_mm for a, b in pairwise(self.compression or [])):
            raise KeyConflictError("compression", "must list its points in order of rising shortening_mm")
        return self


class Fit(Section):
    large_diameter_mm: DiameterMm | None = optional("Of the cone, where the boss bears on it")
    taper: Annotated[float, Field(ge=0.001, le=1)] | None = optional(
        "Change of diameter per unit length: 0.05 for 1 in 20"
    )
    length_mm: Annotated[float, Field(ge=5, le=10_000)] | None = optional("Of the cone, where the boss bears on it")
    boss_diameter_mm: DiameterMm | None = optional("The boss's mean outer diameter")
    bore_mm: BoreMm | None = optional("Of a hollow shaft", otherwise="shaft.inner_diameter_mm, or 0")
    friction: Annotated[float, Field(ge=0.01, le=0.5)] | None = optional(
        "UR K3's value is for oil injection", default=0.13
    )
    method: Literal["oil-injection", "dry"] | None = optional("How the boss is pushed up", default="oil-injection")
    contact_percent: Annotated[float, Field(gt=1, le=100)] | None = optional("Of the cone, found before the push-up")
    contact_bands: bool | None = optional("True if a band without contact runs round the boss, or along all of it")
    nut_secured: bool | None = optional("True if a nut holds the propeller, and is itself secured to the shaft")
    sleeve: bool | None = optional("True if there is one between shaft and boss", default=False)
    drive: Literal["direct", "geared", "flexible"] | None = optional(
        "Of a diesel. Flexible is a hydraulic, electromagnetic or highly elastic coupling", otherwise="direct"
    )
    drive_factor: Annotated[float, Field(ge=1, le=5)] | None = optional(
        "The rule's c", otherwise="1.2 for a direct diesel, otherwise 1"
    )
    boss_modulus_gpa: ModulusGpa | None = optional(
        "Give all three constants for an alloy that is not listed", otherwise="the rule's"
    )
    boss_poisson_ratio: Annotated[float, Field(ge=0.1, le=0.5)] | None = optional("Of the boss", otherwise="the rule's")
    boss_expansion_per_k: Annotated[float, Field(ge=1e-6, le=1e-4)] | None = optional(
        "Of the boss", otherwise="the rule's"
    )
    push_up_mm: Annotated[float, Field(gt=0, le=500)] | None = optional(
        "From the fitting record; also an option", otherwise="the least allowed"
    )
    mounting_temperature_c: _TemperatureC | None = optional(
        "From the fitting record; also an option", otherwise="35, the worst"
    )
    sea_temperature_c: _TemperatureC | None = optional(
        "During a record or a slip; also an option", otherwise="35, the worst"
    )
    evidence: Evidence = table("What was found after a slip", Evidence)

    @model_validator(mode="after")
    def _is_a_cone_in_a_boss(self) -> Self:
        large_mm = self.large_diameter_mm
        if large_mm and self.boss_diameter_mm and self.boss_diameter_mm <= large_mm:
            raise KeyConflictError("boss_diameter_mm", f"must be more than large_diameter_mm ({large_mm:g})")
        if large_mm and self.taper and self.length_mm:
            small_mm = large_mm - self.taper * self.length_mm
            if small_mm <= 0:
                raise KeyConflictError("taper", "is so steep that the cone comes to a point within length_mm")
            if self.bore_mm and self.bore_mm >= small_mm:
                raise KeyConflictError("bore_mm", f"must be less than the cone's small end ({small_mm:g})")
        return self
