"""The sections that describe the ship, its engine and its shaft."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import (
    BoreMm,
    DiameterMm,
    KeyConflictError,
    ModulusGpa,
    Name,
    Section,
    SpeedRpm,
    StrengthMpa,
    optional,
    preset,
    required,
)

DesignFeature = Literal[
    "integral-flange",
    "shrink-fit",
    "keyway-on-taper",
    "keyway-on-cylinder",
    "radial-hole",
    "slot",
    "thrust-collar",
    "propeller-end",
    "forward-of-stern-tube",
]
_Factor = Annotated[float, Field(ge=0.5, le=20)]


class General(Section):
    name: Name | None = optional("For reports", example="EXAMPLE: replace these values", template="live")
    imo_number: Annotated[int, Field(ge=0)] | Name | None = optional("For reports")
    design_life_years: Annotated[float, Field(gt=0, le=200)] | None = optional(
        "Life used is damage times this", default=30.0, template="comment"
    )
    rules: Literal["iacs", "kr"] = preset(
        "Whose conditions are checked: the IACS unified requirements, or Korean Register's additions too", "iacs"
    )


class EngineRating(Section):
    type: Literal["diesel", "electric", "turbine"] | None = optional(
        "What drives the shaft",
        default="diesel",
        otherwise="diesel, in the simulator only",
        example="diesel",
        template="live",
    )
    mcr_power_kw: Annotated[float, Field(ge=1e-3, le=200_000)] | None = optional(
        "The maximum continuous rating", example=7700, template="live"
    )
    mcr_speed_rpm: SpeedRpm | None = optional(
        "At the propeller shaft, after any gearbox", example=93.4, template="live"
    )
    mcr_torque_knm: Annotated[float, Field(ge=1e-6, le=50_000)] | None = optional(
        "At the propeller shaft", otherwise="from power and speed", example=787, template="comment"
    )
    ncr_speed_rpm: SpeedRpm | None = optional(
        "The normal continuous rating, where the simulator runs ahead",
        otherwise="from the MCR speed",
        example=85,
        template="comment",
    )
    cylinders: Annotated[int, Field(ge=1, le=24)] | None = optional("Of a diesel", example=6, template="live")
    strokes: Literal[2, 4] | None = optional("Four strokes give half orders", example=2, template="live")
    gear_ratio: Annotated[float, Field(ge=0.1, le=40)] | None = optional(
        "The engine's speed over the shaft's", otherwise="1"
    )
    slip_coupling: bool | None = optional(
        "True if a diesel drives through a fluid or magnetic coupling; for Korean Register's rules", default=False
    )

    @model_validator(mode="after")
    def _ncr_is_within_mcr(self) -> Self:
        if self.ncr_speed_rpm and self.mcr_speed_rpm and self.ncr_speed_rpm > self.mcr_speed_rpm:
            raise KeyConflictError("ncr_speed_rpm", f"must not pass mcr_speed_rpm ({self.mcr_speed_rpm:g})")
        return self


class Shaft(Section):
    outer_diameter_mm: DiameterMm | None = optional("Under the gauges", example=440, template="live")
    inner_diameter_mm: BoreMm | None = optional("0 for a solid shaft", default=0.0, example=0, template="live")
    tensile_strength_mpa: StrengthMpa | None = optional("The specified least", example=600, template="live")
    yield_strength_mpa: StrengthMpa | None = optional("The specified least", example=420, template="live")
    shear_modulus_gpa: ModulusGpa | None = optional(
        "Torque from strain is in proportion to it", default=82.4, template="comment"
    )
    youngs_modulus_gpa: ModulusGpa | None = optional("For bending and thrust", default=206.0, template="comment")
    design_feature_factor: Annotated[float, Field(ge=0.05, le=1.5)] | None = optional(
        "UR M68's c_K, in place of design_feature", otherwise="from design_feature"
    )
    design_feature: DesignFeature | None = optional("Sets UR M68's c_K", default="integral-flange", template="comment")
    steel: Literal["carbon", "alloy", "precipitation-hardened", "austenitic"] | None = optional(
        "Sets how much of the tensile strength UR M68 counts; a stainless propeller shaft has Korean Register's limits",
        default="carbon",
        template="comment",
    )
    tensile_cap_mpa: StrengthMpa | None = optional(
        "The most tensile strength that UR M68 counts", otherwise="600; 800 for alloy steel, but for a propeller shaft"
    )

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        outer, bore = self.outer_diameter_mm, self.inner_diameter_mm
        if outer and bore and bore >= outer:
            raise KeyConflictError("inner_diameter_mm", f"must be less than outer_diameter_mm ({outer:g})")
        tensile, yield_ = self.tensile_strength_mpa, self.yield_strength_mpa
        if tensile and yield_ and yield_ > tensile:
            raise KeyConflictError("yield_strength_mpa", f"must not pass tensile_strength_mpa ({tensile:g})")
        return self


class Fatigue(Section):
    low_cycle_safety: _Factor | None = optional("S_L", default=1.25, template="comment")
    low_cycle_influence: _Factor | None = optional(
        "K_L, from the approved shafting calculation", otherwise="from the notch", example=1.2364, template="live"
    )
    high_cycle_safety: _Factor | None = optional("S_H", default=1.6, template="comment")
    high_cycle_influence: _Factor | None = optional(
        "K_H, from the approved shafting calculation", otherwise="from the notch", example=1.6271, template="live"
    )
    stress_concentration: Annotated[float, Field(ge=1, le=20)] | None = optional(
        "Of the notch: for the torque reversal, and if K_L and K_H are not given", example=1.33, template="comment"
    )
    notch_radius_mm: Annotated[float, Field(ge=0.01)] | None = optional(
        "Of that notch", example=100, template="comment"
    )
    roughness_ra_um: Annotated[float, Field(ge=0.01, le=200)] | None = optional(
        "Of that notch", example=1.6, template="comment"
    )
    roughness_ry_um: Annotated[float, Field(ge=0.05, le=1200)] | None = optional("In place of Ra", otherwise="6 × Ra")
    yield_cap: Annotated[float, Field(ge=0.3, le=1)] | None = optional(
        "The yield strength counts up to this share of the tensile strength", default=0.7
    )
    mean_stress: Literal["speed", "measured"] | None = optional(
        "By the propeller law, or each cycle's own mean", default="speed", template="comment"
    )
    gate_mpa: Annotated[float, Field(ge=0, le=1000)] | None = optional(
        "Cycles of a smaller range are left out", default=0.0, template="comment"
    )
    running_mean_s: Annotated[float, Field(ge=0.001, le=600)] | None = optional(
        "The span of the mean about which peaks are counted", default=4.0
    )


class LimitPoint(Section):
    speed_rpm: Annotated[float, Field(ge=0, le=100_000)] = required("Of the shaft")
    stress_mpa: Annotated[float, Field(gt=0, le=3000)] = required("The amplitude allowed there")


_LimitCurve = Annotated[list[LimitPoint], Field(min_length=2)]


class Vibration(Section):
    """Limits from the ship's approved calculation, in place of the rule's."""

    continuous_limit: _LimitCurve | None = optional("Points of τ_C, used between their ends", otherwise="UR M68")
    transient_limit: _LimitCurve | None = optional("Points of τ_T, used between their ends", otherwise="UR M68")
    barred_range_rpm: Annotated[list[SpeedRpm], Field(min_length=2, max_length=2)] | None = optional(
        "The approved one, as [from, to]"
    )
    max_passage_s: Annotated[float, Field(gt=0, le=3600)] | None = optional(
        "The approved time through the barred range"
    )

    @model_validator(mode="after")
    def _speeds_rise(self) -> Self:
        if self.barred_range_rpm and self.barred_range_rpm[0] >= self.barred_range_rpm[1]:
            raise KeyConflictError("barred_range_rpm", "must be [from, to], the lower speed first")
        for key in ("continuous_limit", "transient_limit"):
            if any(a.speed_rpm >= b.speed_rpm for a, b in pairwise(getattr(self, key) or [])):
                raise KeyConflictError(key, "must list its points in order of rising speed")
        return self
