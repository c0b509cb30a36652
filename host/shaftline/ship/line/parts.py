"""The entries of the [line] section. Positions run forward from the aft end; up and sagging are positive."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..section import BoreMm, DiameterMm, KeyConflictError, ModulusGpa, Name, Section, optional, preset, required

MAX_LENGTH_M = 500
PositionM = Annotated[float, Field(ge=-1e6, le=1e6)]  # the line checks it, and can say where the shaft ends
OffsetMm = Annotated[float, Field(ge=-500, le=500)]
SlopeMrad = Annotated[float, Field(ge=-50, le=50)]
DensityKgM3 = Annotated[float, Field(ge=500, le=25_000)]
_Load = Annotated[float, Field(ge=-50_000, le=50_000)]
_ReactionKn = Annotated[float, Field(ge=0, le=50_000)]
_Fluid = Literal["oil", "sea-water"]


class ShaftSection(Section):
    length_m: Annotated[float, Field(ge=1e-4, le=100)] = required("Of this section")
    outer_diameter_mm: DiameterMm = required("At its aft end")
    inner_diameter_mm: BoreMm = preset("At its aft end", 0.0)
    forward_outer_diameter_mm: DiameterMm | None = optional("For a taper", otherwise="as aft")
    forward_inner_diameter_mm: BoreMm | None = optional("For a taper", otherwise="as aft")
    # Zero is for a crankshaft's equivalent beam, whose weight the maker gives as loads.
    density_kg_m3: Annotated[float, Field(ge=0, le=25_000)] | None = optional("0 is weightless", otherwise="the line's")
    youngs_modulus_gpa: ModulusGpa | None = optional("Of this section", otherwise="the shaft's")
    immersed_in: _Fluid | None = optional("For buoyancy")

    @property
    def outer_mm(self) -> tuple[float, float]:
        return self.outer_diameter_mm, self.forward_outer_diameter_mm or self.outer_diameter_mm

    @property
    def inner_mm(self) -> tuple[float, float]:
        forward_mm = self.forward_inner_diameter_mm
        return self.inner_diameter_mm, self.inner_diameter_mm if forward_mm is None else forward_mm

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        if any(bore >= outer for bore, outer in zip(self.inner_mm, self.outer_mm, strict=True)):
            raise KeyConflictError("inner_diameter_mm", "must be less than the outer diameter at both ends")
        if self.density_kg_m3 and self.density_kg_m3 < 100:
            raise KeyConflictError("density_kg_m3", "is too low. Check its unit, or write 0 for no weight")
        return self


class Placed(Section):
    name: Name = required("What results and files call it")
    position_m: PositionM = required("Forward from the aft end")


class Mass(Placed):
    mass_kg: Annotated[float, Field(ge=0, le=1e6)] = required("In air")
    immersed_in: _Fluid | None = optional("For buoyancy, with density_kg_m3")
    density_kg_m3: DensityKgM3 | None = optional("For buoyancy")

    @model_validator(mode="after")
    def _has_a_volume(self) -> Self:
        if self.immersed_in and not self.density_kg_m3:
            raise KeyConflictError("immersed_in", "needs density_kg_m3 beside it, for the buoyancy")
        if self.density_kg_m3 and not self.immersed_in:
            raise KeyConflictError("density_kg_m3", 'serves only for buoyancy. Add immersed_in = "sea-water" or "oil"')
        return self


class Load(Placed):
    force_kn: _Load = preset("Up is positive", 0.0)
    moment_knm: _Load = preset("Positive if it lifts the aft end", 0.0)


class Bearing(Placed):
    offset_mm: OffsetMm | None = optional("Up is positive", default=0.0)
    stiffness_kn_per_mm: Annotated[float, Field(ge=1e-3, le=1e6)] | None = optional(
        "Of the bearing and its seat", otherwise="rigid"
    )
    length_mm: Annotated[float, Field(ge=5, le=10_000)] | None = optional("For its pressure")
    material: Literal["white-metal", "synthetic"] | None = optional("Sets the pressure allowed", default="white-metal")
    lubricant: Literal["oil", "water", "grease"] | None = optional(
        "Sets the aftmost bearing's least length", otherwise="oil, for white metal"
    )
    max_pressure_mpa: Annotated[float, Field(gt=0, le=100)] | None = optional(
        "The mean pressure allowed", otherwise="0.8 for white metal, 0.6 for synthetic"
    )
    min_reaction_kn: _ReactionKn | None = optional("Write 0 to allow no load", otherwise="any load at all")
    max_reaction_kn: Annotated[float, Field(gt=0, le=50_000)] | None = optional("The load allowed")
    mount: Literal["fixed", "adjustable", "engine"] | None = optional(
        "Whether and how `optimise` may move it", otherwise="by its name and place"
    )
    min_offset_mm: OffsetMm | None = optional("For `optimise`")
    max_offset_mm: OffsetMm | None = optional("For `optimise`")
    jack_position_m: PositionM | None = optional("Where the jack stands in a test of this bearing")

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        for quantity in ("reaction_kn", "offset_mm"):
            least, most = getattr(self, f"min_{quantity}"), getattr(self, f"max_{quantity}")
            if least is not None and most is not None and least > most:
                raise KeyConflictError(f"min_{quantity}", f"must not pass max_{quantity} ({most:g})")
        if self.max_pressure_mpa and not self.length_mm:
            raise KeyConflictError("max_pressure_mpa", "needs length_mm beside it")
        return self


class Gauge(Placed):
    angle_deg: Annotated[float, Field(ge=-360, le=360)] | None = optional(
        "Where it stands round the shaft as the index magnet passes", default=0.0
    )


class Condition(Section):
    name: Name = required("What results and files call it")
    immersion: Annotated[float, Field(ge=0, le=1)] | None = optional(
        "The share of the sea's buoyancy that acts", default=1.0
    )
    engine_rise_mm: OffsetMm = preset("By heat", 0.0)
    offset_change_mm: dict[str, OffsetMm] = preset("A table by bearing name, for hull deflection", {})
    bore_slope_change_mrad: SlopeMrad = preset("Of the aft bearing's bore", 0.0)
    load: Annotated[list[Load], Field(max_length=200)] = preset("A force or a moment in this condition only", [])


class FlangeLoad(Section):
    shear_kn: _Load = required("At a corner")
    moment_knm: _Load = required("At a corner")


class Flange(Section):
    position_m: PositionM = required("Forward from the aft end")
    polygon: Annotated[list[FlangeLoad], Field(min_length=3, max_length=50)] = required("The maker's corners, in order")


class Coupling(Placed):
    diameter_mm: DiameterMm = required("Of the flange, where the gap is read")
    measured_gap_mm: OffsetMm | None = optional("Positive is wider at the bottom")
    measured_sag_mm: OffsetMm | None = optional("Positive has the aft flange higher")


class TemporarySupport(Placed):
    offset_mm: OffsetMm | None = optional("Up is positive", otherwise="the coupled shaft's height")


class OpenLine(Section):
    """The line before its couplings are bolted."""

    coupling: Annotated[list[Coupling], Field(min_length=1, max_length=20)] = required(
        "A pair of flanges that stands open"
    )
    support: Annotated[list[TemporarySupport], Field(max_length=40)] = preset("A temporary support", [])
    load: Annotated[list[Load], Field(max_length=40)] = preset("Such as a jack-down force", [])
    condition: Name | None = optional("In which the line is open", otherwise="the first")


class Uncertainty(Section):
    """Each is a bound that holds 95 times in 100."""

    gauge_percent: Annotated[float, Field(ge=0, le=50)] | None = optional(
        "The error in each bridge's scale", default=2.0
    )
    modulus_percent: Annotated[float, Field(ge=0, le=50)] | None = optional("In Young's modulus", default=2.0)
    weight_percent: Annotated[float, Field(ge=0, le=50)] | None = optional(
        "In the masses, and apart from them in the shaft's weight", default=1.0
    )
    gauge_position_mm: Annotated[float, Field(ge=0, le=1000)] | None = optional("In each gauge's position", default=5.0)
    aft_support_mm: Annotated[float, Field(ge=0, le=2000)] | None = optional(
        "In where along the aft bearing its load acts", otherwise="a tenth of the journal"
    )
    angle_deg: Annotated[float, Field(ge=0, le=20)] | None = optional("In each gauge's angle", default=2.0)
    strain_microstrain: Annotated[float, Field(gt=0, le=100)] | None = optional(
        "In a moment given with no uncertainty; also the least for a fit to ten readings or fewer", default=1.0
    )
