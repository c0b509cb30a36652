"""The calculation's tables, for the page and the terminal."""

import numpy as np

from ...report.frame import Table
from ...report.numbers import figure
from ..barred import BarredRange
from ..response import Response
from ..result.calculation import Calculation

_MODES_LISTED, _CRITICALS_LISTED = 8, 12


def ranges_text(ranges: list[BarredRange]) -> str:
    return ", ".join(f"{part.from_rpm:.1f}–{part.to_rpm:.1f}" for part in ranges) + " rpm" if ranges else "none"


def frequencies_table(found: Calculation) -> Table:
    model, rows = found.model, []
    for mode, frequency_hz in enumerate(model.natural_frequencies_hz()[:_MODES_LISTED].tolist()):
        angles = model.modes.angles_rad[mode]
        nodes = np.flatnonzero(angles[:-1] * angles[model.joins] < 0)
        rows.append(
            {
                "Mode": str(mode + 1),
                "Hz": figure(frequency_hz, 5),
                "A minute": figure(60 * frequency_hz, 5),
                "Nodes in": "; ".join(found.sections[spring].label for spring in nodes[:3]) + "; …" * (len(nodes) > 3),
            }
        )
    return Table.of(rows, (0, 3))


def criticals_table(found: Calculation) -> Table:
    """With loads, the strongest, each in the section that it loads most."""
    rows, sweep = [], found.sweep
    sized = [section for section in found.sections if section.knm_per_mpa]
    for critical in found.criticals:
        row = {"Mode": str(critical.mode), "Order": f"{critical.order:.4g}", "Speed, rpm": f"{critical.speed_rpm:.1f}"}
        size = -critical.mode + 1 / (1 + critical.order)
        if sweep and critical.order in sweep.orders:
            at = int(np.abs(sweep.speeds_rpm - critical.speed_rpm).argmin())
            knm = sweep.by_order_knm[:, at, int(np.searchsorted(sweep.orders, critical.order))]
            amplitudes = [(knm[each.spring] / (each.knm_per_mpa or 1), each.label) for each in sized or found.sections]
            size, where = max(amplitudes)
            row |= {f"That order, {'MPa' if sized else 'kN·m'}": figure(size, 3), "In": where}
        elif sweep:
            row |= {f"That order, {'MPa' if sized else 'kN·m'}": "–", "In": "no load is given"}
        rows.append((size, row))
    return Table.of([row for _, row in sorted(rows, key=lambda pair: -pair[0])[:_CRITICALS_LISTED]], (0, 4))


def greatest_table(found: Calculation, sweep: Response) -> Table:
    rows = []
    for section in found.sections:
        total_knm, scale = sweep.total_knm[section.spring], section.knm_per_mpa or np.nan
        at, usage = int(total_knm.argmax()), found.usage(section)
        row = {
            "Section": section.label,
            "Mean at MCR, kN·m": figure(None if found.mean_knm is None else found.mean_knm[section.spring]),
            "Amplitude, kN·m": figure(total_knm[at]),
            "MPa": figure(total_knm[at] / scale, 3),
            "At, rpm": f"{sweep.speeds_rpm[at]:.1f}",
            "Of continuous limit": "–" if usage is None else f"{usage:.0%}",
        }
        if found.engine and sweep.misfiring_knm is not None and sweep.worst_cylinders is not None:
            at = int(sweep.misfiring_knm[section.spring].argmax())
            row["Misfiring, kN·m"] = figure(sweep.misfiring_knm[section.spring, at])
            row["Cylinder"] = found.engine.names[sweep.worst_cylinders[section.spring, at]]
        rows.append(row)
    return Table.of(rows)


def asked_table(found: Calculation, shown: Response) -> Table:
    headings = ("Amplitude, kN·m", *(f"{speed_rpm:g} rpm" for speed_rpm in shown.speeds_rpm))
    return Table(
        headings, [(each.label, *(figure(knm, 5) for knm in shown.total_knm[each.spring])) for each in found.sections]
    )


def checks_table(found: Calculation) -> Table:
    words = {True: "pass", False: "FAIL", None: "not assessed"}
    rows = [
        {
            "Check": check.name,
            "Value": figure(check.value),
            "Limit": "–" if check.limit is None else f"{check.relation} {figure(check.limit)} {check.unit}",
            "Result": words[check.passes] + f": {check.reason}" * (check.passes is None),
            "Clause": check.clause,
        }
        for check in found.checks
    ]
    return Table.of(rows, (0, 3, 4), [row for row, check in enumerate(found.checks) if check.passes is False])


def places_table(found: Calculation) -> Table:
    rows = [
        {
            "Gauges on": place.section.label + " (enclosed)" * (not place.is_open),
            **{f"Sees mode {mode}": f"{share:.0%}" for mode, share in enumerate(place.mode_shares, 1)},
            "Mean at MCR, µε": figure(place.mean_microstrain, 3),
            "Amplitude, µε": figure(place.vibratory_microstrain, 3),
            "Peak, µε": figure(place.peak_microstrain, 3),
        }
        for place in found.places
    ]
    return Table.of(rows)


def masses_table(found: Calculation) -> Table:
    model, rows = found.model, []
    for place, mass in enumerate(found.particulars.ship.drivetrain.mass or []):
        own = found.sections[place].own if place < len(found.sections) else None
        sizes_mm = (own.ship.shaft.outer_diameter_mm, own.ship.shaft.inner_diameter_mm) if own else ()
        rows.append(
            {
                "Mass": mass.name,
                "Inertia, kg·m²": figure(mass.inertia_kg_m2, 5),
                "Speed ratio": f"{mass.speed_ratio:g}",
                "Cylinder": ", ".join(map(str, mass.cylinders)),
                "Spring to": model.names[model.joins[place]] if place < len(model.joins) else "",
                "Stiffness, kN·m/rad": "rigid" if mass.rigid else figure(mass.stiffness_knm_per_rad, 5),
                "Diameter, mm": " / ".join(f"{mm:g}" for mm in sizes_mm if mm),
            }
        )
    return Table.of(rows, (0, 4))
