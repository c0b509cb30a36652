"""The shaft line that a ship file describes."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from ..base.errors import InputError, nearest
from ..ship.keys import KEYS
from ..ship.line import parts
from ..ship.particulars import Particulars
from .limits import RULE_PRESSURE_MPA
from .model import GRAVITY_M_S2, Bearing, Condition, Flange, Gauge, Mass, PointLoad, Segments, ShaftLine
from .polygon import Polygon

UNNAMED_CONDITION = "base case"
_KN_PER_KG = GRAVITY_M_S2 / 1e3


def shaft_line(particulars: Particulars) -> ShaftLine:
    particulars.require(KEYS.line.section, KEYS.line.bearing)
    line = particulars.ship.line
    listed = sorted(enumerate(line.bearing or [], 1), key=lambda entry: entry[1].position_m)
    if len(listed) < 2:
        raise InputError(
            f"{particulars.file.origin}: line.bearing lists {len(listed)}, too few bearings: a shaft needs at least "
            "two to rest on. Add the others."
        )
    bearings = tuple(_bearing(particulars, number, entry, entry is listed[0][1]) for number, entry in listed)
    conditions = line.condition or [parts.Condition(name=UNNAMED_CONDITION)]
    return ShaftLine(
        segments=_segments(particulars, line.section or []),
        masses=tuple(_mass(particulars, mass) for mass in line.mass),
        bearings=bearings,
        gauges=tuple(Gauge(gauge.name, gauge.position_m) for gauge in line.gauge),
        conditions=tuple(
            _condition(particulars, number, entry, bearings) for number, entry in enumerate(conditions, 1)
        ),
        flange=_flange(particulars),
        max_slope_mrad=particulars.value(KEYS.line.max_slope_mrad),
    )


def point_loads(loads: Iterable[parts.Load]) -> tuple[PointLoad, ...]:
    return tuple(PointLoad(load.position_m, load.force_kn, load.moment_knm) for load in loads)


def plain_name(name: str) -> str:
    """For comparing names as people would."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def index_named(name: str, kind: str, entries: Sequence[Bearing | Gauge | Condition], place: str) -> int:
    """`place` says where the name was met."""
    names = [entry.name for entry in entries]
    folded = [plain_name(known) for known in names]
    if (wanted := plain_name(name)) in folded:
        return folded.index(wanted)
    close = nearest(wanted, folded)
    guess = f"Did you mean {names[folded.index(close)]!r}? " if close else ""
    cure = f"Its {kind}s are: {', '.join(names)}." if names else f"Add it to line.{kind}."
    raise InputError(f"{place}: unknown {kind} {name[:60]!r}: the ship file has none of that name. {guess}{cure}")


def _fluid_kn_per_m3(particulars: Particulars, fluid: str | None, wanted: str) -> float:
    if fluid != wanted:
        return 0.0
    key = KEYS.line.oil_density_kg_m3 if fluid == "oil" else KEYS.line.sea_water_density_kg_m3
    return _KN_PER_KG * particulars.value(key)


def _segments(particulars: Particulars, sections: list[parts.ShaftSection]) -> Segments:
    modulus_gpa = particulars.value(KEYS.shaft.youngs_modulus_gpa)
    density_kg_m3 = particulars.value(KEYS.line.density_kg_m3)
    poisson_ratio = None
    if particulars.value(KEYS.line.shear_deformation):
        poisson_ratio = modulus_gpa / (2 * particulars.value(KEYS.shaft.shear_modulus_gpa)) - 1
        if not 0 <= poisson_ratio <= 0.5:
            raise InputError(
                f"{particulars.file.origin}: shaft.youngs_modulus_gpa and shaft.shear_modulus_gpa give a Poisson's "
                f"ratio of {poisson_ratio:.2f}, which no metal has. Check both."
            )
    return Segments(
        ends_m=np.cumsum([0.0, *(section.length_m for section in sections)]),
        outer_m=1e-3 * np.array([section.outer_mm for section in sections]),
        inner_m=1e-3 * np.array([section.inner_mm for section in sections]),
        youngs_modulus_kpa=1e6 * np.array([section.youngs_modulus_gpa or modulus_gpa for section in sections]),
        weight_kn_per_m3=_KN_PER_KG
        * np.array([density_kg_m3 if s.density_kg_m3 is None else s.density_kg_m3 for s in sections]),
        oil_lift_kn_per_m3=np.array(
            [_fluid_kn_per_m3(particulars, section.immersed_in, "oil") for section in sections]
        ),
        sea_lift_kn_per_m3=np.array(
            [_fluid_kn_per_m3(particulars, section.immersed_in, "sea-water") for section in sections]
        ),
        poisson_ratio=poisson_ratio,
    )


def _mass(particulars: Particulars, mass: parts.Mass) -> Mass:
    volume_m3 = mass.mass_kg / mass.density_kg_m3 if mass.density_kg_m3 else 0.0
    oil_kn, sea_kn = (volume_m3 * _fluid_kn_per_m3(particulars, mass.immersed_in, f) for f in ("oil", "sea-water"))
    return Mass(mass.name, mass.position_m, _KN_PER_KG * mass.mass_kg - oil_kn, sea_kn)


def _usual_mount(name: str, is_aftmost: bool) -> str:
    if is_aftmost or re.search(r"stern.?tube|strut|bracket|\bs/t\b", name, re.IGNORECASE):
        return "fixed"
    return "engine" if re.search(r"engine|\bm/e\b|\bmain\b", name, re.IGNORECASE) else "adjustable"


def _bearing(particulars: Particulars, number: int, entry: parts.Bearing, is_aftmost: bool) -> Bearing:
    key = KEYS.line.bearing.entry(number)
    max_pressure_mpa = entry.max_pressure_mpa
    if entry.length_mm and not max_pressure_mpa:
        usual_mpa = RULE_PRESSURE_MPA[particulars.value(key.material)]
        max_pressure_mpa = particulars.value_or(key.max_pressure_mpa, usual_mpa)
    return Bearing(
        name=entry.name,
        position_m=entry.position_m,
        offset_mm=particulars.value(key.offset_mm),
        compliance_mm_per_kn=1 / entry.stiffness_kn_per_mm if entry.stiffness_kn_per_mm else 0.0,
        mount=particulars.value_or(key.mount, _usual_mount(entry.name, is_aftmost)),
        length_mm=entry.length_mm,
        max_pressure_mpa=max_pressure_mpa,
        min_reaction_kn=entry.min_reaction_kn,
        max_reaction_kn=entry.max_reaction_kn,
        min_offset_mm=entry.min_offset_mm,
        max_offset_mm=entry.max_offset_mm,
        jack_position_m=entry.jack_position_m,
    )


def _condition(particulars: Particulars, number: int, entry: parts.Condition, bearings: Sequence[Bearing]) -> Condition:
    line, key = particulars.ship.line, KEYS.line.condition.entry(number)
    on_engine = np.array([bearing.mount == "engine" for bearing in bearings])
    if entry.engine_rise_mm and not on_engine.any():
        raise InputError(
            f"{particulars.file.origin}: {key.engine_rise_mm} has no bearing to lift. Give the engine's bearings "
            'mount = "engine".'
        )
    fluids = [mass.immersed_in for mass in line.mass] + [section.immersed_in for section in line.section or []]
    if entry.immersion and "sea-water" not in fluids:
        raise InputError(
            f"{particulars.file.origin}: {key.immersion} has nothing to buoy up. Give the propeller's mass "
            'immersed_in = "sea-water" and its density_kg_m3.'
        )
    return Condition(
        entry.name,
        particulars.value(key.immersion) if line.condition and "sea-water" in fluids else 1.0,
        point_loads([*line.load, *entry.load]),
        entry.engine_rise_mm * on_engine,
        np.array([entry.offset_change_mm.get(bearing.name, 0.0) for bearing in bearings]),
        particulars.value(KEYS.line.bore_slope_mrad) + entry.bore_slope_change_mrad,
    )


def _flange(particulars: Particulars) -> Flange | None:
    if (flange := particulars.ship.line.flange) is None:
        return None
    permitted = Polygon.through(np.array([(corner.shear_kn, corner.moment_knm) for corner in flange.polygon]))
    if not permitted.is_simple:
        raise InputError(
            f"{particulars.file.origin}: line.flange.polygon crosses itself or has no area. List its corners in "
            "order round its outline."
        )
    return Flange(flange.position_m, permitted)
