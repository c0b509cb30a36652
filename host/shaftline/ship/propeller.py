"""The section that describes the propeller."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import KeyConflictError, Name, Section, StrengthMpa, optional

_LengthM = Annotated[float, Field(ge=0.002, le=30)]


class Propeller(Section):
    blades: Annotated[int, Field(ge=2, le=12)] | None = optional(
        "How many", default=4, otherwise="4, in the simulator only", example=4, template="live"
    )
    diameter_m: Annotated[float, Field(ge=0.02, le=20)] | None = optional(
        "Over the tips", otherwise="from the MCR speed, in the simulator only", example=6.6, template="live"
    )
    hub_diameter_m: _LengthM | None = optional("At the blades")
    expanded_area_ratio: Annotated[float, Field(ge=0.1, le=2)] | None = optional("EAR")
    pitch: Literal["fixed", "controllable"] | None = optional("Whether the blades can be turned")
    pitch_07_m: _LengthM | None = optional("At 0.7 R, at MCR: a length, not the pitch ratio")
    mean_pitch_m: _LengthM | None = optional("For the fit, where thrust_kn is not given", otherwise="pitch_07_m")
    ship_speed_kn: Annotated[float, Field(ge=1, le=80)] | None = optional(
        "In knots at MCR. For the fit, where thrust_kn is not given"
    )
    skew_deg: Annotated[float, Field(ge=0, le=180)] | None = optional("For the notes on blade fatigue")
    ducted: bool | None = optional("True if it runs in a nozzle", default=False)
    position: Literal["centre", "wing", "pulling"] | None = optional("Sets the number of ice loads")
    azimuthing: bool | None = optional("True on a thruster or pod that turns: a fifth more ice loads", default=False)
    depth_m: Annotated[float, Field(ge=0, le=50)] | None = optional(
        "Of the shaft, at the lower ice waterline", otherwise="half the diameter"
    )
    material: Name | None = optional(
        "CU1 to CU4; for the fit also steel or cast iron; for ice also 12Cr1Ni, 13Cr4Ni, 13Cr6Ni, 16Cr5Ni or 19Cr10Ni",
        default="CU3",
        otherwise="CU3, for blade fatigue only",
    )
    proof_strength_mpa: StrengthMpa | None = optional(
        "Of blades and boss", default=245.0, otherwise="245, for blade fatigue only"
    )
    tensile_strength_mpa: StrengthMpa | None = optional("Of blades and boss")
    thrust_kn: Annotated[float, Field(ge=0, le=50_000)] | None = optional(
        "Free running at MCR; may be 0", otherwise="for the fit, UR K3's estimate from speed or pitch"
    )
    astern_thrust_kn: Annotated[float, Field(ge=0, le=50_000)] | None = optional(
        "Its size, as a positive number", otherwise="thrust_kn"
    )

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.hub_diameter_m and self.diameter_m and self.hub_diameter_m >= self.diameter_m:
            raise KeyConflictError("hub_diameter_m", f"must be less than diameter_m ({self.diameter_m:g})")
        proof, tensile = self.proof_strength_mpa, self.tensile_strength_mpa
        if proof and tensile and proof > tensile:
            raise KeyConflictError("proof_strength_mpa", f"must not pass tensile_strength_mpa ({tensile:g})")
        return self
