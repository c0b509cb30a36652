"""A shaft line as the calculations see it. Positions run forward from the aft end; up and sagging are positive."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from .polygon import Polygon

GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True)
class Segments:
    """One row a section. Diameters have two columns, for its aft and its forward end."""

    ends_m: Floats  # one more than there are sections
    outer_m: Floats
    inner_m: Floats
    youngs_modulus_kpa: Floats
    weight_kn_per_m3: Floats
    oil_lift_kn_per_m3: Floats
    sea_lift_kn_per_m3: Floats
    poisson_ratio: float | None = None  # None leaves out shear deformation


@dataclass(frozen=True)
class PointLoad:
    position_m: float
    force_kn: float = 0.0
    moment_knm: float = 0.0  # positive lifts the aft end, and so sags the shaft forward of it


@dataclass(frozen=True)
class Loading:
    points: tuple[PointLoad, ...] = ()
    shaft_weight: bool = False
    immersion: float = 1.0  # the share of the sea's buoyancy that acts


@dataclass(frozen=True)
class Mass:
    name: str
    position_m: float
    weight_kn: float  # less the buoyancy of oil
    sea_lift_kn: float


@dataclass(frozen=True)
class Bearing:
    name: str
    position_m: float
    offset_mm: float
    compliance_mm_per_kn: float = 0.0
    mount: str = "adjustable"  # or "fixed", or "engine"
    length_mm: float | None = None
    max_pressure_mpa: float | None = None
    min_reaction_kn: float | None = None  # None asks only that it carries some load
    max_reaction_kn: float | None = None
    min_offset_mm: float | None = None
    max_offset_mm: float | None = None
    jack_position_m: float | None = None


@dataclass(frozen=True)
class Gauge:
    name: str
    position_m: float


@dataclass(frozen=True)
class Condition:
    name: str
    immersion: float
    loads: tuple[PointLoad, ...]
    thermal_rise_mm: Floats  # one a bearing
    offset_change_mm: Floats
    bore_slope_mrad: float


@dataclass(frozen=True)
class Flange:
    position_m: float
    permitted: Polygon  # shear in kN against moment in kN·m


@dataclass(frozen=True)
class ShaftLine:
    segments: Segments
    masses: tuple[Mass, ...]
    bearings: tuple[Bearing, ...]  # from aft
    gauges: tuple[Gauge, ...]
    conditions: tuple[Condition, ...]
    flange: Flange | None
    max_slope_mrad: float

    @property
    def bearing_positions_m(self) -> Floats:
        return np.array([bearing.position_m for bearing in self.bearings])

    def offsets_mm(self, condition: Condition) -> Floats:
        installed_mm = np.array([bearing.offset_mm for bearing in self.bearings])
        offsets_mm: Floats = installed_mm + condition.thermal_rise_mm + condition.offset_change_mm
        return offsets_mm

    def mass_loads(self, immersion: float) -> tuple[PointLoad, ...]:
        return tuple(PointLoad(mass.position_m, immersion * mass.sea_lift_kn - mass.weight_kn) for mass in self.masses)

    def loading(self, condition: Condition) -> Loading:
        return Loading(self.mass_loads(condition.immersion) + condition.loads, True, condition.immersion)

    def moved(self, changes_mm: Floats) -> "ShaftLine":
        bearings = zip(self.bearings, changes_mm.tolist(), strict=True)
        return replace(self, bearings=tuple(replace(b, offset_mm=b.offset_mm + change) for b, change in bearings))

    def movements(self, free: list[int], *, engine_tilts: bool = True) -> Floats:
        """Columns of offsets that span what the `free` bearings can do, the engine's moving as one body."""
        count = len(self.bearings)
        engine = [index for index, bearing in enumerate(self.bearings) if bearing.mount == "engine"]
        columns = [np.eye(count)[index] for index in free if index not in engine]
        held = [index for index in engine if index not in free]
        on_engine = np.isin(np.arange(count), engine).astype(float)
        if engine and not held:
            columns.append(on_engine)
        if engine_tilts and len(engine) > 1 and len(held) < 2:
            arms_m = on_engine * (self.bearing_positions_m - self.bearings[(held or engine)[0]].position_m)
            columns.append(arms_m / np.abs(arms_m).max())
        return np.array(columns).reshape(-1, count).T
