"""[engine], with what gives one cylinder's torque: harmonics, or curves of pressure."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from .machinery import EngineRating
from .section import KeyConflictError, Section, optional, preset, required

_MOST_POINTS = 100
Degrees = Annotated[float, Field(ge=-720, le=720)]
_EngineRpm = Annotated[float, Field(ge=0, le=100_000)]
_TorqueKnm = Annotated[float, Field(ge=0, le=50_000)]
_Bar = Annotated[float, Field(ge=-2, le=500)]
_Curve = Annotated[list[_Bar], Field(min_length=24, max_length=7200)]


def _must_rise(key: str, values: list[float] | None) -> None:
    if any(a >= b for a, b in pairwise(values or [])):
        raise KeyConflictError(key, "must rise from each value to the next")


class CylinderHarmonic(Section):
    """One cylinder's torque × sin(order × the crank angle since its firing + phase)."""

    order: Annotated[float, Field(ge=0.5, le=48, multiple_of=0.5)] = required("A turn of the crankshaft")
    speed_rpm: Annotated[list[_EngineRpm], Field(min_length=1, max_length=_MOST_POINTS)] | None = optional(
        "Of the crankshaft, on the propeller's curve; beyond the ends the end values hold"
    )
    mean_pressure_bar: Annotated[list[_Bar], Field(min_length=1, max_length=_MOST_POINTS)] | None = optional(
        "In place of speed_rpm; needs engine.mcr_mean_pressure_bar"
    )
    torque_knm: Annotated[list[_TorqueKnm], Field(min_length=1, max_length=_MOST_POINTS)] = required(
        "One cylinder's amplitude at each of those"
    )
    phase_deg: Degrees | list[Degrees] = preset("One for all, or one for each", 0.0)
    misfire_torque_knm: _TorqueKnm | list[_TorqueKnm] | None = optional(
        "With compression but no injection: one for all, or one for each", otherwise="0, with a warning"
    )
    misfire_phase_deg: Degrees | list[Degrees] = preset("Likewise", 0.0)

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if (self.speed_rpm is None) == (self.mean_pressure_bar is None):
            raise KeyConflictError("speed_rpm", "or else mean_pressure_bar must be given, and not both")
        by = "speed_rpm" if self.speed_rpm else "mean_pressure_bar"
        _must_rise(by, points := getattr(self, by))
        for key in ("torque_knm", "phase_deg", "misfire_torque_knm", "misfire_phase_deg"):
            if isinstance(values := getattr(self, key), list) and len(values) != len(points):
                raise KeyConflictError(key, f"has {len(values)} values, and {by} {len(points)}; give one for each")
        return self


class PressureCurve(Section):
    """The pressure in one cylinder through a working cycle, at one speed on the propeller's curve."""

    speed_rpm: _EngineRpm = required("Of the crankshaft; beyond the slowest and fastest curve those hold")
    pressure_bar: _Curve = required("Above that under the piston, through one working cycle")
    angle_deg: list[Degrees] | None = optional(
        "Of each pressure, from the top dead centre of firing", otherwise="even steps from 0, without the cycle's end"
    )
    misfire_pressure_bar: _Curve | None = optional(
        "With no injection, at the same angles", otherwise="the compression stroke, mirrored"
    )

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        _must_rise("angle_deg", self.angle_deg)
        count = len(self.pressure_bar)
        for key in ("angle_deg", "misfire_pressure_bar"):
            if (values := getattr(self, key)) is not None and len(values) != count:
                raise KeyConflictError(key, f"has {len(values)} values, and pressure_bar {count}; give one for each")
        return self


class Engine(EngineRating):
    """Only the torsional calculation and the simulator use these keys."""

    firing_order: Annotated[list[Annotated[int, Field(ge=1, le=24)]], Field(min_length=1, max_length=24)] | None = (
        optional("The cylinders' numbers as they fire ahead, at even intervals")
    )
    firing_angles_deg: Annotated[list[Degrees], Field(min_length=1, max_length=24)] | None = optional(
        "For uneven intervals, in place of firing_order: when cylinder 1, 2, 3… fires"
    )
    lowest_speed_rpm: Annotated[float, Field(ge=0.1, le=100_000)] | None = optional(
        "At the propeller shaft: where the torsional calculation starts", otherwise="10 % of MCR speed"
    )
    mcr_mean_pressure_bar: Annotated[float, Field(ge=1, le=60)] | None = optional(
        "For harmonics that go by mean pressure, which is taken to fall with the square of speed"
    )
    bore_mm: Annotated[float, Field(ge=20, le=2000)] | None = optional("For pressure curves")
    stroke_mm: Annotated[float, Field(ge=20, le=5000)] | None = optional("For pressure curves and moving masses")
    connecting_rod_mm: Annotated[float, Field(ge=20, le=10_000)] | None = optional("Between its centres; likewise")
    reciprocating_mass_kg: Annotated[float, Field(ge=0, le=100_000)] | None = optional(
        "Of one cylinder. Leave it out if the harmonics include it", otherwise="none"
    )
    harmonic: Annotated[list[CylinderHarmonic], Field(min_length=1, max_length=96)] | None = optional(
        "One cylinder's torque, order by order, from the engine's maker"
    )
    pressure: Annotated[list[PressureCurve], Field(min_length=1, max_length=30)] | None = optional(
        "In place of harmonics: curves of cylinder pressure, slowest first"
    )

    @model_validator(mode="after")
    def _has_one_load(self) -> Self:
        if self.firing_order and sorted(self.firing_order) != list(range(1, len(self.firing_order) + 1)):
            raise KeyConflictError("firing_order", f"must name each of cylinders 1 to {len(self.firing_order)} once")
        if self.firing_order and self.firing_angles_deg:
            raise KeyConflictError("firing_angles_deg", "cannot stand beside firing_order; keep one of them")
        if self.harmonic and self.pressure:
            raise KeyConflictError("pressure", "cannot stand beside harmonic; keep one of them")
        if len({each.order for each in self.harmonic or []}) < len(self.harmonic or []):
            raise KeyConflictError("harmonic", "has two entries of one order; give each order once")
        if any(a.speed_rpm >= b.speed_rpm for a, b in pairwise(self.pressure or [])):
            raise KeyConflictError("pressure", "must list its curves in order of rising speed")
        if self.stroke_mm and self.connecting_rod_mm and self.connecting_rod_mm <= 0.6 * self.stroke_mm:
            raise KeyConflictError("connecting_rod_mm", f"is too short for a stroke of {self.stroke_mm:g} mm")
        return self
