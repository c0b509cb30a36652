"""The measured alignment as plain data, for `--json`."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...base.checks import failed
from ..design import Design
from ..gauges.estimation import COVERAGE
from ..gauges.gauged import Estimate, Gauged, assumed_offsets
from ..gauges.layout import layout_gains, undetermined
from ..gauges.sine_fit import SineFit
from ..gauges.statics import ILL_CONDITIONED_GAIN
from ..jack.curve import Branch
from ..jack.jacked import Jacked
from ..limits import not_assessed, unassessed_notes
from ..survey import Survey, Surveyed
from .design import Json, bearing_names, notes, plan_json, records


def _branch_json(branch: Branch) -> Json:
    return {
        "zero_lift_load_kn": branch.zero_lift_load_kn,
        "stiffness_kn_per_mm": branch.stiffness_kn_per_mm,
        "break_lift_mm": branch.break_lift_mm,
        "readings_used": branch.used.stop - branch.used.start,
        "residual_kn": branch.residual_kn,
    }


def jacks_json(jacks: Sequence[Jacked]) -> list[Json]:
    return [
        {
            "name": jack.bearing,
            "reaction_kn": jack.reaction_kn,
            "uncertainty_kn": jack.uncertainty_kn,
            "jack_load_kn": jack.curve.load_kn,
            "jack_factor": jack.factor,
            "friction_kn": jack.curve.friction_kn,
            "up": _branch_json(jack.curve.up),
            "down": _branch_json(jack.curve.down),
        }
        for jack in jacks
    ]


def _fit_json(fit: SineFit) -> Json:
    keys = ("direction", "vertical_microstrain", "horizontal_microstrain", "residual_microstrain", "r_squared")
    return {key: getattr(fit, key) for key in keys}


def _gauges_json(design: Design, gauged: Gauged) -> list[Json]:
    readings = gauged.readings
    stations = design.solver.gauge_stations[[reading.gauge for reading in readings]]
    return records(
        name=[design.line.gauges[reading.gauge].name for reading in readings],
        moment_knm=[reading.moment_knm for reading in readings],
        repeatability_knm=[reading.uncertainty_knm for reading in readings],
        horizontal_moment_knm=[reading.horizontal_knm for reading in readings],
        calculated_moment_knm=gauged.calculated.curves.moment_knm[stations],
        residual_knm=gauged.residuals_knm,
        fits=[[_fit_json(fit) for fit in reading.fits] for reading in readings],
    )


def _undetermined_json(design: Design, gauged: Gauged) -> list[Json]:
    reasons = undetermined(design.line, [reading.gauge for reading in gauged.readings])
    return records(name=list(reasons), reason=list(reasons.values()))


def surveyed_json(design: Design, surveyed: Surveyed) -> Json:
    gauged, names = surveyed.gauged, bearing_names(design.line)
    blank = np.full(len(names), np.nan)

    def pair(prefix: str, quantity: str, unit: str, estimate: Estimate | None) -> dict[str, Floats]:
        return {
            f"{prefix}{quantity}{unit}": estimate.values if estimate else blank,
            f"{prefix}uncertainty_{unit}": estimate.uncertainties if estimate else blank,
        }

    by_jack = {jack.bearing: jack.reaction_kn for jack in surveyed.jacked}
    return {
        "bearings": records(
            name=names,
            **pair("", "reaction_", "kn", gauged.reactions_kn if gauged else None),
            repeatability_kn=gauged.reactions_kn.repeatabilities if gauged else blank,
            **pair("paper_", "reaction_", "kn", gauged.paper_reactions_kn if gauged else None),
            **pair("inferred_", "reaction_", "kn", gauged.inferred_reactions_kn if gauged else None),
            **pair("horizontal_", "reaction_", "kn", gauged.horizontal_reactions_kn if gauged else None),
            calculated_reaction_kn=surveyed.calculated.reactions_kn,
            jack_reaction_kn=[by_jack.get(name) for name in names],
            **pair("offset_", "", "mm", gauged.offsets_mm if gauged else None),
            offset_assumed=(assumed_offsets(design.line) & (gauged is not None)).tolist(),
            calculated_offset_mm=surveyed.calculated.offsets_mm,
            **pair("hull_deflection_", "", "mm", surveyed.hull_deflection_mm),
        ),
        "gauges": _gauges_json(design, gauged) if gauged else [],
        "undetermined": _undetermined_json(design, gauged) if gauged else [],
        "jacks": jacks_json(surveyed.jacked),
    }


def survey_not_assessed(survey: Survey) -> list[str]:
    partial = [
        f"the slope, the flange and bearings without a measured reaction ({surveyed.name}): not every offset is known"
        for surveyed in survey.conditions
        if surveyed.as_found is None
    ]
    return [*not_assessed(survey.design.solver, survey.class_checks), *partial]


def survey_json(survey: Survey) -> Json:
    """The first condition stands at the top as well as in `conditions`."""
    design = survey.design
    conditions = [surveyed_json(design, surveyed) for surveyed in survey.conditions]
    return {
        "condition": survey.conditions[0].name,
        **conditions[0],
        "coverage": COVERAGE,
        "conditions": [{"name": s.name, **found} for s, found in zip(survey.conditions, conditions, strict=True)],
        "shims": survey.shims and plan_json(survey.shims, design.line),
        "checks": [check.as_json() for check in survey.checks],
        "passes": not failed(survey.checks) if survey.checks else None,
        "not_assessed": survey_not_assessed(survey),
        "simulated": survey.simulated,
        **notes(design.particulars),
    }


def rehearsal_json(design: Design, gauged: Gauged) -> Json:
    gains = layout_gains(design.line, range(len(design.line.gauges)))
    return {
        "bearings": records(
            name=bearing_names(design.line),
            calculated_reaction_kn=gauged.calculated.reactions_kn,
            uncertainty_kn=gauged.reactions_kn.uncertainties,
            repeatability_kn=gauged.reactions_kn.repeatabilities,
            offset_uncertainty_mm=gauged.offsets_mm.uncertainties,
            gain=gains,
        ),
        "undetermined": _undetermined_json(design, gauged),
        "ill_conditioned": bool((gains > ILL_CONDITIONED_GAIN).any()),
        "coverage": COVERAGE,
        **notes(design.particulars),
    }


def jack_not_assessed(survey: Survey | None) -> list[str]:
    return unassessed_notes(survey.class_checks) if survey else []


def jack_json(jacks: Sequence[Jacked], warnings: list[str], survey: Survey | None, *, simulated: bool) -> Json:
    """Without a ship file there is no survey, and nothing to check against."""
    bearings, checks = jacks_json(jacks), survey.checks if survey else []
    calculated_kn = {}
    if survey:
        reactions_kn = survey.conditions[0].calculated.reactions_kn.tolist()
        calculated_kn = dict(zip(bearing_names(survey.design.line), reactions_kn, strict=True))
    return {
        "bearings": [bearing | {"calculated_reaction_kn": calculated_kn.get(bearing["name"])} for bearing in bearings],
        "checks": [check.as_json() for check in checks],
        "passes": not failed(checks) if survey else None,
        "not_assessed": jack_not_assessed(survey),
        "simulated": simulated,
        "defaults": survey.design.particulars.defaults if survey else {},
        "warnings": warnings,
    }
