"""The section that holds the torsional mass-elastic model."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .engine import Degrees
from .machinery import DesignFeature
from .section import BoreMm, DiameterMm, KeyConflictError, Name, Section, StrengthMpa, optional, preset, required

MAX_MASSES = 200
_Cylinder = Annotated[int, Field(ge=1, le=24)]
_Influence = Annotated[float, Field(ge=0.5, le=20)]
_AS_SHAFT, _AS_FATIGUE = "as in [shaft]", "as in [fatigue]"


class Mass(Section):
    """One inertia and the spring from it to the next. Values are at the mass's own speed."""

    name: Name = required("What results and other keys call it")
    inertia_kg_m2: Annotated[float, Field(ge=1e-9, le=1e8)] = required(
        "At the mass's own speed; the propeller's includes its entrained water"
    )
    stiffness_knm_per_rad: Annotated[float, Field(ge=0, le=1e10)] | None = optional(
        "Of its spring, at this mass's speed; none for the propeller, 0 for the ring of a viscous damper"
    )
    damping_nm_s_per_rad: Annotated[float, Field(ge=0, le=1e9)] = preset("To the hull", 0.0)
    spring_damping_nm_s_per_rad: Annotated[float, Field(ge=0, le=1e9)] = preset("Across the spring", 0.0)
    speed_ratio: Annotated[float, Field(ge=0.01, le=1000)] = preset("Its speed over the propeller's", 1.0)
    driven: bool = preset(
        "Takes an equal share of the engine's torque. If none does, the first mass takes it all", False
    )
    joins: Name | None = optional("The later mass that its spring leads to, for a branch", otherwise="the next")
    rigid: bool = preset("In place of a stiffness: the joint does not twist, as in a gear's mesh", False)
    relative_damping: Annotated[float, Field(ge=0, le=6)] = preset("ψ of an elastic coupling, from its maker", 0.0)
    cylinder: _Cylinder | Annotated[list[_Cylinder], Field(min_length=1, max_length=24)] | None = optional(
        "The cylinder that drives it, or a list of them. A second engine repeats the numbers"
    )
    crank_lag_deg: Degrees = preset("How much later its cylinders fire than the firing order says", 0.0)
    spring_name: Name | None = optional("What reports call the spring", otherwise="after its two masses")
    vibratory_limit_knm: Annotated[float, Field(gt=0, le=100_000)] | None = optional(
        "The amplitude that the maker of a coupling, gear or damper allows in this spring"
    )
    outer_diameter_mm: DiameterMm | None = optional("Of the spring's weakest section; with it, stress is calculated")
    inner_diameter_mm: BoreMm | None = optional("Of that section", otherwise="0; at the gauges, as in [shaft]")
    stress_limit_mpa: Annotated[float, Field(gt=0, le=3000)] | None = optional(
        "The amplitude that its maker allows, for a crankshaft or another part that UR M68 does not cover"
    )
    design_feature: DesignFeature | None = optional(
        "Sets c_K and the least diameter",
        otherwise="at the gauges, as in [shaft]; propeller-end next to the propeller; else integral-flange",
    )
    design_feature_factor: Annotated[float, Field(ge=0.05, le=1.5)] | None = optional(
        "UR M68's c_K", otherwise="from design_feature"
    )
    keyed_propeller: bool = preset("True if the propeller sits on a key, which raises the least diameter", False)
    tensile_strength_mpa: StrengthMpa | None = optional("Of that section", otherwise=_AS_SHAFT)
    yield_strength_mpa: StrengthMpa | None = optional("Of that section", otherwise=_AS_SHAFT)
    steel: Literal["carbon", "alloy", "precipitation-hardened", "austenitic"] | None = optional(
        "Of that section", otherwise=_AS_SHAFT
    )
    low_cycle_influence: _Influence | None = optional("K_L of its notch", otherwise=f"from the notch, or {_AS_FATIGUE}")
    high_cycle_influence: _Influence | None = optional("K_H, likewise", otherwise=f"from the notch, or {_AS_FATIGUE}")
    stress_concentration: Annotated[float, Field(ge=1, le=20)] | None = optional("Of its notch")
    notch_radius_mm: Annotated[float, Field(ge=0.01)] | None = optional("Of that notch")
    roughness_ra_um: Annotated[float, Field(ge=0.01, le=200)] | None = optional("Of that notch")

    @property
    def cylinders(self) -> list[int]:
        return [self.cylinder] if isinstance(self.cylinder, int) else self.cylinder or []

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.rigid and self.stiffness_knm_per_rad is not None:
            raise KeyConflictError("rigid", "cannot stand beside stiffness_knm_per_rad; keep one of them")
        if self.stiffness_knm_per_rad == 0 and (not self.spring_damping_nm_s_per_rad or self.driven or self.cylinder):
            raise KeyConflictError(
                "stiffness_knm_per_rad",
                "is 0, which only a damper's ring with spring_damping_nm_s_per_rad may have. For a joint that does not "
                "twist, write rigid = true",
            )
        if self.inner_diameter_mm and self.inner_diameter_mm >= (self.outer_diameter_mm or 0):
            raise KeyConflictError("inner_diameter_mm", "needs a larger outer_diameter_mm")
        if self.stress_limit_mpa and not self.outer_diameter_mm:
            raise KeyConflictError("stress_limit_mpa", "needs outer_diameter_mm")
        if (self.low_cycle_influence is None) != (self.high_cycle_influence is None):
            raise KeyConflictError("high_cycle_influence", "and low_cycle_influence go together; give both")
        notch = self.stress_concentration, self.notch_radius_mm, self.roughness_ra_um
        if any(notch) and not all(notch) and not self.high_cycle_influence:
            raise KeyConflictError("stress_concentration", "goes with notch_radius_mm and roughness_ra_um; give all")
        if (tensile := self.tensile_strength_mpa) and (self.yield_strength_mpa or 0) > tensile:
            raise KeyConflictError("yield_strength_mpa", f"must not pass tensile_strength_mpa ({tensile:g})")
        return self


class Drivetrain(Section):
    mass: Annotated[list[Mass], Field(min_length=2, max_length=MAX_MASSES)] | None = optional(
        "From the engine to the propeller; each spring leads to the next mass, or to the one that it joins"
    )
    gauges_after: Name | None = optional("The mass before the gauges", otherwise="the last but one")
    speed_at: Name | None = optional("The mass whose speed is measured", otherwise="at the gauges")
    damping_ratio: Annotated[float, Field(ge=0, le=0.5)] | None = optional(
        "Added to the first mode, on top of the masses' own damping", default=0.01
    )
    propeller_damping_factor: Annotated[float, Field(ge=0, le=100)] | None = optional(
        "Archer's a, usually 25 to 35: adds a × torque / rpm at the propeller", otherwise="none"
    )
    blade_order_percent: Annotated[list[Annotated[float, Field(ge=0, le=50)]], Field(max_length=4)] | None = optional(
        "The amplitudes at once, twice… the blade order, as shares of the propeller's mean torque", otherwise="none"
    )
    blade_phase_deg: Degrees = preset("From the firing of cylinder 1 to the zero of those sines", 0.0)
    measured_frequencies_hz: (
        Annotated[list[Annotated[float, Field(ge=0.05, le=5000)]], Field(min_length=1, max_length=3)] | None
    ) = optional("Of the first modes, as `analyze` fitted them; the model is tuned to these for measuring")

    @property
    def has_diameters(self) -> bool:
        return any(mass.outer_diameter_mm for mass in self.mass or [])

    @model_validator(mode="after")
    def _is_one_tree(self) -> Self:
        if not (masses := self.mass):
            return self
        names = [mass.name for mass in masses]
        if len(set(names)) < len(names):
            raise KeyConflictError("mass", "has two entries of one name; give each its own")
        joined = {mass.joins or following for mass, following in zip(masses, names[1:], strict=False)}
        for place, mass in enumerate(masses[:-1]):
            if mass.stiffness_knm_per_rad is None and not mass.rigid:
                raise KeyConflictError("mass", f"{mass.name!r} needs stiffness_knm_per_rad, to the next mass")
            if mass.joins is not None and mass.joins not in names[place + 1 :]:
                raise KeyConflictError(
                    "mass", f"{mass.name!r} joins {mass.joins!r}, which is no later mass. List a branch before its root"
                )
            if mass.stiffness_knm_per_rad == 0 and (mass.name in joined or mass.name == self.gauges_after):
                raise KeyConflictError("mass", f"{mass.name!r} has no stiffness, so it must be the end of a branch")
        last = masses[-1]
        if last.stiffness_knm_per_rad is not None or last.speed_ratio != 1 or last.rigid or last.joins:
            raise KeyConflictError("mass", "must end with the propeller, with no stiffness and no speed ratio")
        if last.outer_diameter_mm or last.vibratory_limit_knm:
            raise KeyConflictError(
                "mass", "ends with the propeller, which has no spring; move its diameter or limit up"
            )
        if not any(mass.stiffness_knm_per_rad for mass in masses):
            raise KeyConflictError("mass", "has no spring that twists; give one a stiffness_knm_per_rad")
        counts = Counter(number for mass in masses for number in mass.cylinders)
        if counts and len({counts[number] for number in range(1, max(counts) + 1)}) > 1:
            raise KeyConflictError("mass", f"must name each of cylinders 1 to {max(counts)} once for each engine")
        if len({mass.speed_ratio for mass in masses if mass.cylinder}) > 1:
            raise KeyConflictError("mass", "has cylinders at different speeds; give them one speed_ratio")
        if self.gauges_after is not None and self.gauges_after not in names[:-1]:
            raise KeyConflictError("gauges_after", f"must be one of: {', '.join(names[:-1])}")
        if self.speed_at is not None and self.speed_at not in names:
            raise KeyConflictError("speed_at", f"must be one of: {', '.join(names)}")
        if (measured := self.measured_frequencies_hz) and sorted(set(measured)) != measured:
            raise KeyConflictError("measured_frequencies_hz", "must start with the first mode, and rise")
        return self
