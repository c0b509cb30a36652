"""The section that holds the torsional mass-elastic model."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .section import KeyConflictError, Name, Section, optional, preset, required

MAX_MASSES = 200


class Mass(Section):
    """One inertia and the spring from it to the next. Values are at the mass's own speed."""

    name: Name = required("What results and other keys call it")
    inertia_kg_m2: Annotated[float, Field(ge=1e-9, le=1e8)] = required(
        "At the mass's own speed; the propeller's includes its entrained water"
    )
    stiffness_knm_per_rad: Annotated[float, Field(ge=1e-6, le=1e10)] | None = optional(
        "To the next mass, at this one's speed; none for the propeller"
    )
    damping_nm_s_per_rad: Annotated[float, Field(ge=0, le=1e9)] = preset("To the hull", 0.0)
    spring_damping_nm_s_per_rad: Annotated[float, Field(ge=0, le=1e9)] = preset("Across the spring", 0.0)
    speed_ratio: Annotated[float, Field(ge=0.01, le=1000)] = preset("Its speed over the propeller's", 1.0)
    driven: bool = preset(
        "Takes an equal share of the engine's torque. If none does, the first mass takes it all", False
    )


class Drivetrain(Section):
    mass: Annotated[list[Mass], Field(min_length=2, max_length=MAX_MASSES)] | None = optional(
        "From the engine to the propeller; each spring leads to the next mass"
    )
    gauges_after: Name | None = optional("The mass before the gauges", otherwise="the last but one")
    speed_at: Name | None = optional("The mass whose speed is measured", otherwise="at the gauges")
    damping_ratio: Annotated[float, Field(ge=0, le=0.5)] | None = optional(
        "Added to the first mode, on top of the masses' own damping", default=0.01
    )

    @model_validator(mode="after")
    def _is_one_chain(self) -> Self:
        masses = self.mass or []
        names = [mass.name for mass in masses]
        if len(set(names)) < len(names):
            raise KeyConflictError("mass", "has two entries of one name; give each its own")
        for mass in masses[:-1]:
            if mass.stiffness_knm_per_rad is None:
                raise KeyConflictError("mass", f"{mass.name!r} needs stiffness_knm_per_rad, to the next mass")
        if masses and (masses[-1].stiffness_knm_per_rad is not None or masses[-1].speed_ratio != 1):
            raise KeyConflictError("mass", "must end with the propeller, with no stiffness and no speed ratio")
        if self.gauges_after is not None and self.gauges_after not in names[:-1]:
            raise KeyConflictError("gauges_after", f"must be one of: {', '.join(names[:-1])}")
        if self.speed_at is not None and self.speed_at not in names:
            raise KeyConflictError("speed_at", f"must be one of: {', '.join(names)}")
        return self
