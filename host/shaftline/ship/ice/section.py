"""The [ice] section: the polar class, and what its machinery rule asks about the ship."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..section import KeyConflictError, Section, SpeedRpm, optional, table
from .line import Bearings, Clutch, Coupling, Flange, Gear, IceEngine, IceShaft, ShrinkFit, Spline
from .propeller import ActuatingPin, BladeBolts, DowelPins, ForceKn, IceBlade, LengthM
from .ship import Equipment, Hull, Material, SeaInlet, StartingAir, Steering

MAX_ENTRIES = 50
NAMED_LISTS = ("shaft", "flange", "shrink_fit", "spline", "clutch", "coupling", "gear", "material", "equipment")
_FEW = Field(max_length=MAX_ENTRIES)


class Ice(Section):
    """A list left out is not assessed; an empty one says that the ship has no such part."""

    polar_class: Literal["PC1", "PC2", "PC3", "PC4", "PC5", "PC6", "PC7"] | None = optional(
        "The class that the ship is built to", default="PC6", otherwise="PC6, in the simulator only"
    )
    icebreaker: bool | None = optional("True with the Icebreaker notation", default=False)
    reversing: bool | None = optional("Adds load case 5", otherwise="true for fixed pitch")
    bollard_speed_rpm: SpeedRpm | None = optional(
        "Of the propeller at bollard", otherwise="MCR speed; 85 % of it for fixed pitch on a diesel"
    )
    bollard_pitch_07_m: LengthM | None = optional(
        "At 0.7 R, at bollard", otherwise="pitch_07_m; 70 % of it if controllable"
    )
    bollard_thrust_kn: ForceKn | None = optional("At bollard", otherwise="the rule's multiple of propeller.thrust_kn")
    design_torque: Literal["time-domain", "frequency-domain", "estimate"] | None = optional(
        "Which response feeds the checks", default="time-domain"
    )
    keyed_connections: Annotated[int, Field(ge=0, le=100)] | None = optional("How many; the rule allows none")
    glycerine: bool | None = optional("True if used in mounting the propeller", default=False)
    design_temperature_c: Annotated[float, Field(ge=-90, le=30)] | None = optional(
        "The lowest, for materials in cold air"
    )
    engine: IceEngine = table("The engine and its governor, for the response to milling", IceEngine)
    blade: IceBlade = table("The blades' shape and strength", IceBlade)
    blade_bolts: BladeBolts = table("Of a bolted blade", BladeBolts)
    dowel_pins: DowelPins = table("Of a bolted blade", DowelPins)
    actuating_pin: ActuatingPin = table("Of the pitch mechanism", ActuatingPin)
    shaft: Annotated[list[IceShaft], Field(min_length=1, max_length=MAX_ENTRIES)] | None = optional(
        "A shaft of the line"
    )
    flange: Annotated[list[Flange], _FEW] | None = optional("A bolted flange")
    shrink_fit: Annotated[list[ShrinkFit], _FEW] | None = optional(
        "A steel coupling or gear wheel, shrunk on without a key"
    )
    spline: Annotated[list[Spline], _FEW] | None = optional("A splined connection")
    clutch: Annotated[list[Clutch], _FEW] | None = optional("A friction clutch")
    coupling: Annotated[list[Coupling], _FEW] | None = optional("An elastic coupling")
    gear: Annotated[list[Gear], _FEW] | None = optional(
        "A wheel or a pinion. Its load spectrum is in the report and in `gear_spectra`"
    )
    bearings: Bearings = table("The thrust bearing, and any rolling bearings", Bearings)
    material: Annotated[list[Material], Field(min_length=1, max_length=MAX_ENTRIES)] | None = optional(
        "A material that meets the cold"
    )
    starting_air: StartingAir = table("Of a diesel", StartingAir)
    hull: Hull = table("What the accelerations are worked out from", Hull)
    equipment: Annotated[list[Equipment], Field(min_length=1, max_length=MAX_ENTRIES)] | None = optional(
        "Essential equipment, and the accelerations that its fastenings are made for"
    )
    sea_inlet: SeaInlet = table("The ice boxes", SeaInlet)
    steering: Steering = table("The steering gear", Steering)

    @model_validator(mode="after")
    def _entries_agree(self) -> Self:
        for key in NAMED_LISTS:
            names = [entry.name for entry in getattr(self, key) or []]
            if len(set(names)) < len(names):
                raise KeyConflictError(key, "has two entries of one name; give each its own")
        shafts = [shaft.name for shaft in self.shaft or []]
        for flange in self.flange or []:
            if flange.shaft not in shafts:
                known = ", ".join(shafts) or "there is none yet"
                raise KeyConflictError("flange", f"{flange.name!r} must name an [[ice.shaft]] as its shaft: {known}")
        for part in self.equipment or []:
            if self.hull.length_m and not -0.1 <= (part.from_aft_m or 0) / self.hull.length_m <= 1.1:
                raise KeyConflictError("equipment", f"{part.name!r} is outside the hull; check its from_aft_m")
        return self
