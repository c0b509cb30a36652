"""The report of `shaftline fleet`."""

from pathlib import Path

from ...report.figures import BLUE, RED, Figure, axis, label, numbers
from ...report.frame import Report, Section, Table, Verdict
from ...report.numbers import figure, hours
from ...trial import life_used_hours
from ..fleet.run import Fleet
from ..result.fleet import fleet_warnings
from ..result.life import cautions, failures
from ..totals import Life
from .life import remaining_life, uncovered, what_was_read

_SHIPS_DRAWN = 30
_WORST_LISTED = 20
_FAILURES_LISTED = 200


def _name(life: Life) -> str:
    imo_number = life.particulars.ship.ship.imo_number
    return life.particulars.name + f" ({imo_number})" * (imo_number is not None) + " (simulated)" * life.simulated


def _life_used(life: Life) -> str:
    return hours(life_used_hours(life.worst_damage, life.design_life_years))


def _weakest(life: Life) -> str:
    return life.weakest.stop.section.label if life.weakest and not life.weakest.stop.is_measured else "the gauges"


def ranking_table(fleet: Fleet) -> Table:
    has_lines = any(life.weakest for life in fleet.ships)
    failed = [index for index, life in enumerate(fleet.ships) if failures(life)]
    rows = [
        {
            "Rank": str(index + 1),
            "Ship": _name(life),
            "Recordings": f"{len(life.parts):,}",
            "Covered": hours(life.covered_hours),
            "Not covered": uncovered(life),
            "Damage": figure(life.worst_damage, 3),
            "Life used": _life_used(life),
            "Remaining life": remaining_life(life, life.worst_damages),
            "Checks": "fail" if index in failed else "caution" if cautions(life) else "pass",
        }
        | ({"Damage is at": _weakest(life)} if has_lines else {})
        for index, life in enumerate(fleet.ships)
    ]
    return Table.of(rows, (1, 8, 9), failed)


def _worst_recordings(fleet: Fleet) -> Table:
    parts = sorted(((part, life) for life in fleet.ships for part in life.parts), key=lambda pair: -pair[0].damage)
    rows = [
        (part.place.entry.name, _name(life), hours(part.covered_s / 3600), figure(part.damage, 3))
        for part, life in parts[:_WORST_LISTED]
    ]
    return Table(("Recording", "Ship", "Covered", "Damage at the gauges"), rows, (0, 1))


def _ranking_figure(fleet: Fleet) -> Figure:
    ships = fleet.ships[:_SHIPS_DRAWN]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": numbers([life.worst_damage for life in ships]),
        "y": [label(f"{rank}. {life.particulars.name[:32]}") for rank, life in enumerate(ships, 1)],
        "marker": {"color": [RED if failures(life) else BLUE for life in ships]},
    }
    return Figure(
        "Damage in each ship's recordings. Red marks a failed check. Ships were recorded for different times.",
        [bars],
        {"xaxis": axis("Damage (1 is failure)"), "yaxis": axis("", type="category", autorange="reversed")},
        110 + 26 * len(ships),
    )


def verdict(fleet: Fleet) -> Verdict:
    ships, remarks = fleet.ships, fleet_warnings(fleet)
    failing = sum(bool(failures(life)) for life in ships)
    if failing:
        remarks.insert(0, f"Ships that fail a check: {failing:,}. Their warnings are below.")
    return Verdict(
        f"{ships[0].particulars.name} has the most damage: {_life_used(ships[0])} of life used",
        "fail" if failing or fleet.failed else "caution" if any(map(cautions, ships)) else "pass",
        [
            ("Ships", f"{len(ships):,}"),
            ("Recordings", f"{sum(len(life.parts) for life in ships):,}"),
            ("Time covered", hours(sum(life.covered_hours for life in ships))),
            ("Files that failed", f"{len(fleet.failed):,}"),
        ],
        remarks,
    )


def fleet_report(fleet: Fleet, inputs: list[Path]) -> Report:
    note = (
        "Damage is that of the weakest section, where the ship file gives the line's diameters, and otherwise that at "
        "the gauges. Remaining life is running time like that recorded. Time that was not recorded is not charged."
    )
    sections = [
        Section("Ships by damage", [ranking_table(fleet), note, _ranking_figure(fleet)]),
        Section("The most damaging recordings", [_worst_recordings(fleet)]),
        Section("What was read", [*what_was_read(fleet.ships)]),
    ]
    if fleet.failed:
        problems = list(fleet.failed.values())
        rest = [f"And {len(problems) - _FAILURES_LISTED:,} more."] * (len(problems) > _FAILURES_LISTED)
        sections.append(Section("Files that could not be read", problems[:_FAILURES_LISTED] + rest))
    if warnings := [(_name(life), text) for life in fleet.ships for text in [*failures(life), *cautions(life)]]:
        sections.append(Section("Warnings", [Table(("Ship", "Warning"), warnings, (0, 1))]))
    subject = ", ".join(path.resolve().name for path in inputs[:3]) + " and others" * (len(inputs) > 3)
    return Report("Fleet report", subject, verdict(fleet), sections, any(life.simulated for life in fleet.ships))
