"""The report of `shaftline life`."""

import json
from collections.abc import Iterable, Mapping

from ...report.frame import Part, Report, Section, Table, Verdict, inputs_section
from ...report.numbers import figure, hours, share
from ...trial import HOURS_PER_YEAR
from ..entry import NO_SPEED, Share
from ..result.life import cautions, failures, life_json
from ..totals import Life
from .figures import history_figure, outlook_figure, speed_figure

_RECORDINGS_LISTED = 500
_READINGS_LISTED = 20
_VERY_LONG_HOURS = 1000 * HOURS_PER_YEAR
_HOURS_FOR_A_FORECAST = 168
_METHOD = (
    "Damage is Miner's sum of rainflow cycles on the speed-dependent S-N line, as for a single trial. Cycles that "
    "one recording leaves open close in a later one, and belong to the voyage and the manoeuvre in which they end. "
    "A sample that two recordings hold is counted once.",
    "Remaining life is (1 − damage) over the damage per recorded hour of the history's last year. It is running "
    "time of the kind that was recorded. Nothing is charged for the hours not covered or for service before the "
    "first recording, so the true remaining life is shorter by whatever they used.",
)


def remaining_life(life: Life, damages: list[float] | None = None) -> str:
    """At the gauges, or of the section that took these damages."""
    remaining_hours = life.remaining_life_hours if damages is None else life.remaining_hours(damages)
    if remaining_hours is None or remaining_hours > _VERY_LONG_HOURS:
        return "over 1,000 years" if life.parts else "–"
    return hours(remaining_hours) if remaining_hours else "none"


def uncovered(life: Life) -> str:
    return hours(life.uncovered_hours) if life.uncovered_hours else "none"


def notes(life: Life) -> list[str]:
    found = []
    if life.spanning_damage:
        found.append(
            f"Cycles that start in one recording and end in another hold {figure(life.spanning_damage, 3)} of the "
            f"damage ({share(life.spanning_damage, life.damage)})."
        )
    if 0 < life.covered_hours < _HOURS_FOR_A_FORECAST:
        found.append(f"The remaining life rests on only {hours(life.covered_hours)}, as if repeated without end.")
    return found


def verdict(life: Life) -> Verdict:
    failed, doubts, count = failures(life), cautions(life), len(life.parts)
    used = f"{hours(life.life_used_hours)} of the shaft's {life.design_life_years:g}-year life"
    headline = f"{count:,} recording{'s' * (count != 1)} used {used}" if count else "The ledger holds no recordings"
    weakest = []
    if each := life.weakest:
        headline += f" at the gauges. Weakest section: {each.stop.section.label}"
        weakest = [
            ("Damage of the weakest section", "≥ " * bool(each.unassessed) + figure(each.damage, 3)),
            ("Its remaining life", "not known" if each.unassessed else remaining_life(life, each.damages)),
        ]
    return Verdict(
        f"{headline}, but see the warnings" if failed else headline,
        "fail" if failed else "caution" if doubts else "pass",
        [
            ("Damage (1 is failure)", figure(life.damage, 3)),
            ("Remaining life at present usage", remaining_life(life)),
            *weakest,
            ("Time covered", hours(life.covered_hours)),
            ("Time not covered", uncovered(life)),
            ("Crash asterns", f"{sum(part.count.crash_asterns for part in life.parts):,}"),
            ("Overloads", f"{life.overloads:,}"),
        ],
        [*failed, *doubts],
    )


def _shares_table(heading: str, shares: Mapping[str, Share], damage: float) -> Table:
    rows = [
        (name, hours(part.duration_s / 3600), figure(part.damage, 3), share(part.damage, damage))
        for name, part in shares.items()
    ]
    return Table((heading, "Time", "Damage", "Share"), rows)


def share_tables(life: Life) -> tuple[Table, Table, Table]:
    """By voyage, by manoeuvre and by speed band."""
    voyages = {"(none given)" if name is None else name: part for name, part in life.by_voyage().items()}
    bands = {f"{band[0]:g} to {band[1]:g}" if band else NO_SPEED: part for band, part in life.by_speed_band().items()}
    return (
        _shares_table("Voyage", voyages, life.damage),
        _shares_table("Manoeuvre", life.by_manoeuvre(), life.damage),
        _shares_table("Speed, rpm", bands, life.damage),
    )


def sections_tables(life: Life) -> list[Table]:
    rows = [
        {
            "Section": each.stop.section.label + " (gauges)" * each.stop.section.is_gauged,
            "Largest amplitude, MPa": "–" if each.damage is None else figure(each.max_amplitude_mpa, 3),
            "Damage": figure(each.damage, 3),
            "Recordings not assessed": f"{each.unassessed:,}",
        }
        for each in life.sections
    ]
    return [Table.of(rows)] * bool(rows)


def recordings_table(life: Life, latest: int | None = None) -> Table:
    rows = [
        (
            entry["name"] + " (simulated)" * entry["simulated"],
            entry["id"],
            (entry["start_utc"] or "–")[:16].replace("T", " "),
            entry["voyage"] or "–",
            hours(entry["covered_hours"]) if entry["counted"] else "–",
            figure(entry["damage"], 3) if entry["counted"] else "in another",
        )
        for entry in life_json(life)["entries"][-(latest or 0) :]
    ]
    return Table(("Recording", "Id", "Start, UTC", "Voyage", "Time", "Damage"), rows, (0, 1, 2, 3))


def what_was_read(lives: Iterable[Life]) -> list[str]:
    """A line for each way in which recordings were read."""
    names: dict[str, list[str]] = {}
    for part in (part for life in lives for part in life.parts):
        names.setdefault(part.count.what_was_read or "not kept at the time", []).append(part.place.entry.name)
    lines = [
        f"Read in {first}{f' and {len(more):,} more' * bool(more)}: {how}." for how, (first, *more) in names.items()
    ]
    left_out = len(lines) - _READINGS_LISTED
    return lines[:_READINGS_LISTED] + [f"{left_out:,} more ways are left out; --json gives them all."] * (left_out > 0)


def life_report(life: Life, ledger_name: str) -> Report:
    sections = []
    if life.parts:
        voyages, manoeuvres, bands = share_tables(life)
        remaining_hours = life.remaining_life_hours or 0.0
        listing: list[Part] = [recordings_table(life, _RECORDINGS_LISTED)]
        if len(life.places) > _RECORDINGS_LISTED:
            listing.insert(0, f"The latest {_RECORDINGS_LISTED} of {len(life.places):,}.")
        outlook = [outlook_figure(life, remaining_hours)] if 0 < remaining_hours <= _VERY_LONG_HOURS else []
        sections = [
            Section("Damage so far, and to come", [history_figure(life), *outlook, *notes(life)]),
            Section("By voyage and by manoeuvre", [voyages, manoeuvres]),
            *(Section("By section; all else is at the gauges", [table]) for table in sections_tables(life)),
            Section("By speed band", [*speed_figure(life), bands]),
            Section("Recordings", [*listing, *what_was_read([life])]),
        ]
    summary = verdict(life)
    of_recordings = {key: value for part in life.parts for key, value in part.count.defaults.items()}
    more = [f"{key} = {json.dumps(value)}" for key, value in of_recordings.items()]
    method = [*_METHOD, *[f"Defaults used in reading the recordings: {', '.join(more)}."] * bool(more)]
    sections += [Section("Method", method), inputs_section(life.particulars)]
    return Report("Shaft life report", f"{life.particulars.name} · {ledger_name}", summary, sections, life.simulated)
