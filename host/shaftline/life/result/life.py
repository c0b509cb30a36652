"""A shaft's life as `--json` prints it, with all that should make a reader doubt it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

from ..entry import Share
from ..ships import is_miscounted, ship_key
from ..timeline import Place
from ..totals import Life, Part

_NAMED = 3
_NOTABLY_UNCOVERED = 0.1
_MOST_LISTED = 50


def failures(life: Life) -> list[str]:
    """The limits that were passed, and the reasons why the damage cannot be taken as it stands."""
    found = list(life.shortfalls)
    if old := [part.place.entry.name for part in life.parts if is_miscounted(part.place.entry, life.particulars)]:
        found.append(
            f"{_names(old)}: counted by an earlier shaftline, whose overloads and damage were wrong for such a record. "
            "`shaftline life add LEDGER --ship SHIP` counts again those that are still in place."
        )
    if life.overloads:
        worst = max(life.parts, key=lambda part: part.max_amplitude_mpa)
        found.append(
            f"{life.overloads:,} overloads are outside the method, so their damage is a charge, not a calculation. "
            f"The largest amplitude, {worst.max_amplitude_mpa:.4g} MPa, ends in {worst.place.entry.name}."
        )
    if life.damage >= 1:
        found.append("The damage is 1 or more: the whole fatigue life is used.")
    for each in (each for each in life.sections if not each.stop.is_measured):
        if each.overloads or (each.damage or 0.0) >= 1:
            used = f"the damage is {each.damage:.3g}, with {each.overloads:,} overloads outside the method"
            found.append(f"{each.stop.section.label}: {used}.")
    if others := with_another_ship_file(life):
        found.append(
            f"{_names([part.place.entry.name for part in others])}: counted with an earlier ship file, not with the "
            "present one."
        )
    return found + _grouped((part.place, text) for part in life.parts for text in part.count.failures)


def with_another_ship_file(life: Life) -> list[Part]:
    key = ship_key(life.particulars.ship)
    return [part for part in life.parts if part.count.ship_key != key]


def cautions(life: Life) -> list[str]:
    found = []
    if life.simulated and not all(part.place.entry.coverage.simulated for part in life.parts):
        found.append("Simulated recordings are mixed with others, so this is not the history of a real shaft.")
    if life.uncovered_hours > max(1.0, _NOTABLY_UNCOVERED * life.span_s / 3600):
        found.append(
            f"The recordings cover {3600 * life.covered_hours / life.span_s:.1%} of the time from the first to the "
            "last. Whatever damage the shaft took in the rest is in no figure here."
        )
    found += [
        f"{each.stop.section.label}: not assessed in {each.unassessed:,} of {len(life.parts):,} recordings. "
        f"{each.reason}"
        for each in life.sections
        if each.unassessed and each.stop.section.carries_drive
    ]
    undated = [part.place for part in life.parts if part.place.utc_s is None]
    if undated and len({part.place.series for part in life.parts}) > 1:
        found.append(
            f"{_names([place.entry.name for place in undated])}: no date, so taken last, in order of name. The time "
            "between such recordings is not in the hours not covered."
        )
    remarks = [
        *((place, text) for place in life.places for text in [*_overlaps(place), *place.doubts]),
        *_lookalikes(life),
        *((part.place, text) for part in life.parts for text in part.count.cautions),
    ]
    return found + _grouped(remarks)


def _overlaps(place: Place) -> Iterator[str]:
    for overlap in place.overlaps:
        extent = f"for {overlap.duration_s:,.6g} s" if place.is_counted else "and adds nothing"
        if overlap.by_clock_alone:
            yield (
                f"By the clock it overlaps {overlap.other} {extent}, with other samples. That time is counted once, "
                f"from {overlap.other}. If a clock was wrong, damage is left out: give `life add` the true --start."
            )
        else:
            yield f"It overlaps {overlap.other} {extent}. What both hold is counted once."


def _lookalikes(life: Life) -> Iterator[tuple[Place, str]]:
    """An export in other units, or with fewer digits, shares no sample with its original."""
    by_size = sorted(life.parts, key=lambda part: (part.count.samples, part.max_amplitude_mpa))
    for one, other in pairwise(by_size):
        first, second = one.place, other.place
        if (
            one.count.samples == other.count.samples
            and first.series != second.series
            and not (first.entry.coverage.node and second.entry.coverage.node)
            and one.count.max_amplitude_mpa > 0
            and math.isclose(one.count.max_amplitude_mpa, other.count.max_amplitude_mpa, rel_tol=1e-4)
            and math.isclose(_settled_damage(one), _settled_damage(other), rel_tol=1e-3)
        ):
            yield second, f"It looks like a copy of {first.entry.name}. Both are counted: if it is, take one out."


def _settled_damage(part: Part) -> float:
    return math.fsum(phase.damage for phase in part.count.phases)


def _grouped(remarks: Iterable[tuple[Place, str]]) -> list[str]:
    names = defaultdict(list)
    for place, text in remarks:
        names[text].append(place.entry.name)
    texts = [f"{_names(group)}: {text}" for text, group in names.items()]
    rest = len(texts) - _MOST_LISTED
    return texts[:_MOST_LISTED] + [f"And {rest:,} more. --json lists each recording's warnings."] * (rest > 0)


def _names(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)


def start_utc(place: Place) -> str | None:
    if place.utc_s is None:
        return None
    return datetime.fromtimestamp(round(place.utc_s + place.entry.coverage.start_s), UTC).isoformat()


def life_json(life: Life) -> dict[str, Any]:
    failed, parts = failures(life), {id(part.place): part for part in life.parts}
    return {
        "ship": life.particulars.name,
        "simulated": life.simulated,
        "recordings": len(life.parts),
        "samples": sum(part.count.samples for part in life.parts),
        "damage": life.damage,
        "life_used_hours": life.life_used_hours,
        "damage_across_recordings": life.spanning_damage,
        "design_life_years": life.design_life_years,
        "covered_hours": life.covered_hours,
        "uncovered_hours": life.uncovered_hours,
        "damage_per_hour": life.damage_per_hour,
        "remaining_life_hours": life.remaining_life_hours,
        "max_amplitude_mpa": max((part.max_amplitude_mpa for part in life.parts), default=0.0),
        "overload_count": life.overloads,
        "crash_astern_count": sum(part.count.crash_asterns for part in life.parts),
        "voyages": [{"name": name, **_share(share)} for name, share in life.by_voyage().items()],
        "manoeuvres": [{"name": name, **_share(share)} for name, share in life.by_manoeuvre().items()],
        "speed_bands": [
            {"from_rpm": band and band[0], "to_rpm": band and band[1], **_share(share)}
            for band, share in life.by_speed_band().items()
        ],
        **_sections(life),
        "entries": [_entry(place, parts.get(id(place))) for place in life.places],
        "passes": not failed,
        "defaults": {key: value for part in life.parts for key, value in part.count.defaults.items()}
        | life.particulars.defaults,
        "warnings": [*failed, *cautions(life)],
    }


def _sections(life: Life) -> dict[str, Any]:
    sections = [
        {
            "name": each.stop.section.name,
            "label": each.stop.section.label,
            "max_amplitude_mpa": None if each.damage is None else each.max_amplitude_mpa,
            "damage": each.damage,
            "remaining_life_hours": None if each.unassessed else life.remaining_hours(each.damages),
            "recordings_not_assessed": each.unassessed,
        }
        for each in life.sections
    ]
    weakest = life.weakest.stop.section.name if life.weakest else None
    return {"sections": sections, "weakest_section": weakest} if sections else {}


def _share(share: Share) -> dict[str, float]:
    return {"damage": share.damage, "covered_hours": share.duration_s / 3600}


def _entry(place: Place, part: Part | None) -> dict[str, Any]:
    entry = place.entry
    return {
        "id": entry.coverage.identity[:12],
        "name": entry.name,
        "path": entry.path,
        "voyage": entry.voyage,
        "start_utc": start_utc(place),
        "duration_s": entry.coverage.duration_s,
        "simulated": entry.coverage.simulated,
        "columns": entry.count.columns,
        "column_units": entry.count.column_units,
        "sample_rate_hz": entry.coverage.sample_rate_hz,
        "counted": part is not None,
        **_share(Share(part.damage, part.covered_s) if part else Share(0.0, 0.0)),
        "missing_samples": entry.count.missing_samples,
        "overlaps": [{"name": overlap.other, "duration_s": overlap.duration_s} for overlap in place.overlaps],
        "warnings": [*entry.count.failures, *_overlaps(place), *place.doubts, *entry.count.cautions],
    }
