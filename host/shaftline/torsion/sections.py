"""Each spring as a part of the line: what it is called, its size, and the keys that judge it."""

from dataclasses import dataclass, replace
from typing import Any

from ..ship.drivetrain import Mass
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..signals.gauges.bridge import torque_knm
from .model import MassElastic

_MATERIAL = ("tensile_strength_mpa", "yield_strength_mpa", "steel")
_NOTCH = ("low_cycle_influence", "high_cycle_influence", "stress_concentration", "notch_radius_mm", "roughness_ra_um")


@dataclass(frozen=True)
class LineSection:
    spring: int
    keys: Mass  # the mass before it, whose name it has
    label: str
    carries_drive: bool  # it takes the engine's torque to the propeller, and is no part of a crankshaft
    is_gauged: bool
    own: Particulars | None  # the ship as if this section were its [shaft]; None without a diameter

    @property
    def name(self) -> str:
        return self.keys.name

    @property
    def is_shafting(self) -> bool:
        """UR M68 covers it."""
        return self.carries_drive and not self.keys.stress_limit_mpa

    @property
    def knm_per_mpa(self) -> float | None:
        if self.own is None:
            return None
        shaft = self.own.ship.shaft
        return torque_knm(1.0, shaft.outer_diameter_mm or 0.0, shaft.inner_diameter_mm or 0.0)

    @property
    def has_own_notch(self) -> bool:
        return bool(self.keys.high_cycle_influence or self.keys.stress_concentration)


def line_sections(particulars: Particulars, model: MassElastic) -> list[LineSection]:
    masses, shares = particulars.ship.drivetrain.mass or [], model.carried_shares()
    # A crankshaft's springs lie behind one that follows a driven mass.
    before_driven = model.behind[model.engine_shares[:-1] > 0, :-1]
    is_inside_engine = before_driven.sum(axis=0) > (model.engine_shares[:-1] > 0)
    return [
        LineSection(
            spring=spring,
            keys=mass,
            label=mass.spring_name or f"{mass.name} – {model.names[model.joins[spring]]}",
            carries_drive=bool(shares[spring] > 0 and not is_inside_engine[spring]),
            is_gauged=spring == model.gauge_spring,
            own=_as_shaft(particulars, model, spring, mass),
        )
        for spring, mass in enumerate(masses[:-1])
    ]


def _given(mass: Mass, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key in keys if (value := getattr(mass, key)) is not None}


def _as_shaft(particulars: Particulars, model: MassElastic, spring: int, mass: Mass) -> Particulars | None:
    """So the formulas for the gauged section serve every section. Speeds stay the propeller's."""
    ship, is_gauged = particulars.ship, spring == model.gauge_spring
    # A line without gauges may have a [shaft] of another size, or none.
    is_shaft = is_gauged and mass.outer_diameter_mm in (None, ship.shaft.outer_diameter_mm)
    is_shaft |= is_gauged and ship.drivetrain.gauges_after is not None
    if not (mass.outer_diameter_mm or (is_shaft and ship.shaft.outer_diameter_mm)):
        return None
    shaft = _given(mass, ("outer_diameter_mm", "inner_diameter_mm", *_MATERIAL))
    if not is_shaft:
        if ship.shaft.inner_diameter_mm and mass.inner_diameter_mm is None:
            particulars.warn(
                f"[shaft] is hollow, but the spring after {mass.name!r} has no bore, and was taken as solid."
            )
        shaft = {"inner_diameter_mm": 0.0, "tensile_cap_mpa": None} | shaft
    if mass.design_feature or mass.design_feature_factor or not is_shaft:
        usual = "propeller-end" if model.joins[spring] == len(model.joins) else "integral-flange"
        feature = particulars.value_or(KEYS.drivetrain.mass.entry(spring + 1).design_feature, usual)
        shaft |= {"design_feature": feature, "design_feature_factor": mass.design_feature_factor}
    tables: dict[str, dict[str, Any]] = {"shaft": shaft}
    if notch := _given(mass, _NOTCH):
        tables["fatigue"] = dict.fromkeys((*_NOTCH, "roughness_ry_um")) | notch
    if not is_shaft:
        tables["vibration"] = {"continuous_limit": None, "transient_limit": None}
    if (share := float(model.carried_shares()[spring] / model.speed_ratios[spring])) < 1 - 1e-9 or share > 1 + 1e-9:
        rating = {key: getattr(ship.engine, key) for key in ("mcr_power_kw", "mcr_torque_knm")}
        tables["engine"] = {key: value and share * value for key, value in rating.items()}
    changed = {name: getattr(ship, name).model_copy(update=keys) for name, keys in tables.items()}
    return Particulars(replace(particulars.file, ship=ship.model_copy(update=changed)))
