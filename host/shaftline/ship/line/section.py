"""The [line] section: the shaft line as a beam on bearings."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...base.errors import nearest
from ..section import DiameterMm, KeyConflictError, Section, optional, preset, table
from . import parts

# Supports closer than this share of the length would share their load by rounding error.
LEAST_SPAN_SHARE = 1e-3
_FluidDensity = Annotated[float, Field(ge=500, le=1500)]


class Line(Section):
    density_kg_m3: parts.DensityKgM3 | None = optional("Of the shaft's steel", default=7850.0)
    oil_density_kg_m3: _FluidDensity | None = optional("For buoyancy in the stern tube", default=900.0)
    sea_water_density_kg_m3: _FluidDensity | None = optional("For buoyancy", default=1025.0)
    shear_deformation: bool | None = optional("True to include it", default=False)
    bore_slope_mrad: parts.SlopeMrad | None = optional("Of the aft bearing's bore", default=0.0)
    max_slope_mrad: Annotated[float, Field(ge=0.01, le=50)] | None = optional(
        "Between the shaft and that bore", default=0.3
    )
    rule_diameter_mm: DiameterMm | None = optional(
        "The least that class allows the shaft in the aftmost bearing", otherwise="the journal's, which asks more"
    )
    reaction_tolerance_percent: Annotated[float, Field(ge=1, le=100)] | None = optional(
        "How far a measured reaction may be from the calculated", otherwise="20 if ship.rules is kr; else a warning"
    )
    engine_may_tilt: bool | None = optional("Whether `optimise` may tilt the engine", default=True)
    section: Annotated[list[parts.ShaftSection], Field(min_length=1, max_length=2000)] | None = optional(
        "The shaft, from aft"
    )
    bearing: Annotated[list[parts.Bearing], Field(max_length=50)] | None = optional("A point of support")
    mass: Annotated[list[parts.Mass], Field(max_length=200)] = preset("A propeller, a flywheel or the like", [])
    load: Annotated[list[parts.Load], Field(max_length=200)] = preset("A force or a moment in every condition", [])
    gauge: Annotated[list[parts.Gauge], Field(max_length=100)] = preset("A bending bridge", [])
    condition: Annotated[list[parts.Condition], Field(max_length=20)] = preset(
        "A state of the ship, such as hot and laden", []
    )
    flange: parts.Flange | None = optional("The engine's flange. A load at that very position counts as aft of it")
    open: parts.OpenLine | None = optional(
        "The line before its couplings are bolted. What stands exactly at a coupling belongs forward of it"
    )
    uncertainty: parts.Uncertainty = table(
        "Bounds that hold 95 times in 100. The defaults are assumptions", parts.Uncertainty
    )

    @property
    def length_m(self) -> float:
        return round(sum(section.length_m for section in self.section or []), 9)

    @model_validator(mode="after")
    def _all_is_on_the_shaft(self) -> Self:
        if not self.section:
            return self
        length_m = self.length_m
        if length_m > parts.MAX_LENGTH_M:
            raise KeyConflictError("section", f"adds up to {length_m:g} m; the limit is {parts.MAX_LENGTH_M} m")
        for key, name, position_m in self._positions():
            if not 0 <= position_m <= length_m:
                raise KeyConflictError(
                    key,
                    f"puts {name} at {position_m:g} m, off the shaft, which runs from 0 to {length_m:g} m. Give "
                    "metres forward from the aft end",
                )
        for aft, forward in pairwise(sorted(self.bearing or [], key=lambda bearing: bearing.position_m)):
            if forward.position_m - aft.position_m < LEAST_SPAN_SHARE * length_m:
                raise KeyConflictError(
                    "bearing", f"has {aft.name!r} and {forward.name!r} at one place. Move one, or make them one"
                )
        return self

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        for key in ("bearing", "gauge", "condition"):
            names = [entry.name.strip().casefold() for entry in getattr(self, key) or []]
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise KeyConflictError(key, f"has two entries named {twice!r}; give each its own name")
        for number, condition in enumerate(self.condition, 1):
            for name in condition.offset_change_mm:
                _check_name(f"condition[{number}].offset_change_mm", name, "bearing", self.bearing or [])
        if self.open and self.open.condition:
            _check_name("open.condition", self.open.condition, "condition", self.condition)
        return self

    def _positions(self) -> Iterator[tuple[str, str, float]]:
        lists: dict[str, Sequence[parts.Placed]] = {
            "bearing": self.bearing or [],
            "mass": self.mass,
            "load": self.load,
            "gauge": self.gauge,
            **{f"condition[{number}].load": condition.load for number, condition in enumerate(self.condition, 1)},
            **{f"open.{key}": getattr(self.open, key, []) for key in ("coupling", "support", "load")},
        }
        for key, entries in lists.items():
            for number, entry in enumerate(entries, 1):
                yield f"{key}[{number}].position_m", repr(entry.name), entry.position_m
                if isinstance(entry, parts.Bearing) and entry.jack_position_m is not None:
                    yield f"{key}[{number}].jack_position_m", "the jack", entry.jack_position_m
        if self.flange:
            yield "flange.position_m", "the flange", self.flange.position_m


def _check_name(key: str, name: str, kind: str, entries: Sequence[parts.Bearing | parts.Condition]) -> None:
    names = [entry.name for entry in entries]
    if name not in names:
        close = nearest(name, names)
        cure = f"Write {close!r} if that was meant" if close else f"The {kind}s are: {', '.join(names) or 'none'}"
        raise KeyConflictError(key, f"names {name!r}, which is no {kind}. {cure}")
