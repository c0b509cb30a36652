"""The section that holds a blade's stresses and the service it must bear."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from .section import KeyConflictError, ModulusGpa, Name, Section, optional, required

MAX_STRESS_MPA = 3000
MAX_CYCLES = 1e13
MAX_DAYS_PER_YEAR = 366
MAX_SPEED_RPM = 10_000
_AmplitudeMpa = Annotated[float, Field(ge=0, le=MAX_STRESS_MPA)]


class Stress(Section):
    mean_mpa: Annotated[float, Field(ge=-MAX_STRESS_MPA, le=MAX_STRESS_MPA)] = required("Tension is positive")
    amplitude_mpa: _AmplitudeMpa = required("Half the range")


class BladePoint(Stress):
    name: Name | None = optional("For the report")
    radius_ratio: Annotated[float, Field(gt=0, le=1)] | None = optional("r/R, for the report")
    thickness_mm: Annotated[float, Field(ge=0.1, le=2000)] | None = optional("With it, the thickness needed is given")


class Condition(Section):
    """A part of the year's service. Its factors scale the stresses of every point."""

    name: Name = required("For the report")
    days_per_year: Annotated[float, Field(ge=1e-6, le=MAX_DAYS_PER_YEAR)] = required("In this condition")
    speed_rpm: Annotated[float, Field(ge=1, le=MAX_SPEED_RPM)] = required("In this condition")
    mean_factor: Annotated[float, Field(ge=-20, le=20)] | None = optional(
        "Its mean stresses over the points'", default=1.0
    )
    amplitude_factor: Annotated[float, Field(ge=0, le=20)] | None = optional(
        "Its amplitudes over the points'", default=1.0
    )


class EnduranceLine(Section):
    """A class society's or a maker's limit, to compare with."""

    name: Name = required("Whose limit it is")
    points: Annotated[list[Stress], Field(min_length=1, max_length=200)] = required("In order of rising mean")

    @model_validator(mode="after")
    def _falls_as_the_mean_rises(self) -> Self:
        if any(a.mean_mpa >= b.mean_mpa for a, b in pairwise(self.points)):
            raise KeyConflictError("points", "must be listed in order of rising mean_mpa")
        return self


class Blade(Section):
    cycles: Annotated[float, Field(ge=1, le=MAX_CYCLES)] | None = optional(
        "The life asked", otherwise="from the conditions"
    )
    gate_mpa: _AmplitudeMpa | None = optional("The least amplitude counted in a history", default=1.0)
    youngs_modulus_gpa: ModulusGpa | None = optional(
        "Turns a history's strain into stress", otherwise="the alloy's; 117.7 for CU3"
    )
    point: Annotated[list[BladePoint], Field(max_length=100)] | None = optional(
        "A stress, from a calculation or a gauge"
    )
    condition: Annotated[list[Condition], Field(max_length=100)] | None = optional("A part of the year's service")
    line: Annotated[list[EnduranceLine], Field(max_length=10)] | None = optional(
        "A limit to compare with. It never alters the verdict"
    )

    @model_validator(mode="after")
    def _fits_in_a_year(self) -> Self:
        days = sum(condition.days_per_year for condition in self.condition or [])
        if days > MAX_DAYS_PER_YEAR + 1e-9:
            raise KeyConflictError("condition", f"adds up to {days:g} days a year; give each its own share of the year")
        return self
