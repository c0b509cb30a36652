"""What `shaftline torsion --json` prints."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ..placement import GaugePlace
from ..sections import LineSection
from .calculation import Calculation


def _listed(values: Floats) -> list[float | None]:
    return np.where(np.isfinite(values), values, np.array(None)).tolist()  # type: ignore[no-any-return]


def defaults_of(found: Calculation) -> dict[str, float | str | bool]:
    of_sections = (section.own.defaults for section in found.sections if section.own)
    return {key: value for defaults in of_sections for key, value in defaults.items()} | found.particulars.defaults


def calculation_json(found: Calculation) -> dict[str, Any]:
    modes, weakest = found.model.modes, found.weakest
    return {
        "ship": found.particulars.name,
        "verdict": found.verdict,
        "natural_frequencies_hz": modes.frequencies_hz.tolist(),
        "masses": list(found.model.names),
        "mode_shapes": modes.angles_rad.tolist(),
        "criticals": [asdict(critical) for critical in found.criticals],
        "speeds_rpm": found.shown.speeds_rpm.tolist() if found.shown else [],
        "sections": [_section(found, section) for section in found.sections],
        "weakest_section": weakest and weakest.name,
        "barred_ranges": [asdict(part) for part in found.barred],
        "misfiring_barred_ranges": [asdict(part) for part in found.barred_misfiring],
        "gauge_places": [_place(place) for place in found.places],
        "checks": [check.as_json() for check in found.checks],
        "passes": found.verdict != "fail",
        "defaults": defaults_of(found),
        "warnings": found.particulars.warnings,
    }


def _section(found: Calculation, section: LineSection) -> dict[str, Any]:
    shown, spring = found.shown, section.spring
    facts = {
        "name": section.name,
        "label": section.label,
        "mean_torque_knm": None if found.mean_knm is None else float(found.mean_knm[spring]),
    }
    if shown is None:
        return facts | {"torque_knm": []}
    limits = found.limits(section, shown)

    def in_mpa(knm: Floats) -> list[float | None] | None:
        return _listed(knm / section.knm_per_mpa) if section.knm_per_mpa else None

    misfiring = None
    if found.engine and shown.misfiring_knm is not None and shown.worst_cylinders is not None:
        misfiring = {
            "torque_knm": _listed(shown.misfiring_knm[spring]),
            "stress_mpa": in_mpa(shown.misfiring_knm[spring]),
            "cylinder": [found.engine.names[place] for place in shown.worst_cylinders[spring]],
        }
    return facts | {
        "torque_knm": _listed(shown.total_knm[spring]),
        "stress_mpa": in_mpa(shown.total_knm[spring]),
        "continuous_limit_mpa": in_mpa(limits.continuous_knm),
        "transient_limit_mpa": in_mpa(limits.transient_knm),
        "vibratory_limit_knm": section.keys.vibratory_limit_knm,
        "orders": [
            {"order": order, "torque_knm": _listed(knm)}
            for order, knm in zip(shown.orders.tolist(), shown.by_order_knm[spring].T, strict=True)
        ],
        "misfiring": misfiring,
    }


def _place(place: GaugePlace) -> dict[str, Any]:
    return {"name": place.section.name} | {key: value for key, value in vars(place).items() if key != "section"}
