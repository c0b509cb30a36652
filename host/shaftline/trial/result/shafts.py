"""A ship with several shafts: each has its own analysis and verdict, and their power is summed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...recording.reader import ship_file_of
from ...recording.schema import is_recording
from ...ship.file import load_ship
from ...signals.gauges.bridge import power_kw
from ...signals.source import COLUMN_OPTIONS, LOAD_OPTIONS, SPEED_OPTIONS, Selection
from ..judge.findings import Outcome, worst_of
from ..manoeuvres.steady import SHORTEST_RUN_S
from .analysis import Analysis

MAX_SHAFTS = 4
_KEYS = (*COLUMN_OPTIONS, "where", "input", "ship")


@dataclass(frozen=True)
class ShaftInput:
    name: str
    path: Path
    ship: Path | None
    selection: Selection


def shaft_inputs(specs: Sequence[str], path: Path, ship: Path | None, selection: Selection) -> list[ShaftInput]:
    """Each spec is NAME;KEY=VALUE;… What it leaves out is as for the whole command.

    With no specs, they are the shafts that a recording's ship file names; none if it names only one.
    """
    if not specs:
        return _named_in_ship_file(path, ship, selection)
    if not 2 <= len(specs) <= MAX_SHAFTS:
        raise InputError(f"Give --shaft once for each shaft, from 2 to {MAX_SHAFTS} times.")
    shafts = [_shaft_input(spec, path, ship, selection) for spec in specs]
    if len({shaft.name for shaft in shafts}) < len(shafts):
        raise InputError("Two of --shaft have one name. Give each its own.")
    return shafts


def _named_in_ship_file(path: Path, ship: Path | None, selection: Selection) -> list[ShaftInput]:
    if selection.torque or not is_recording(path):
        return []
    channels: dict[str, str] = {}
    for channel in (load_ship(ship) if ship else ship_file_of(path)).ship.channel:
        if channel.shaft and channel.measures == "torque":
            channels.setdefault(channel.shaft, channel.name)
    shafts = [ShaftInput(name, path, ship, replace(selection, torque=channel)) for name, channel in channels.items()]
    return shafts if len(shafts) > 1 else []


def _shaft_input(spec: str, path: Path, ship: Path | None, selection: Selection) -> ShaftInput:
    name, *settings = (part.strip() for part in spec.split(";"))
    pairs = [setting.partition("=") for setting in settings if setting]
    if not name or "=" in name or any(key.strip() not in _KEYS or not value for key, _, value in pairs):
        raise InputError(
            f'--shaft {spec!r} is not understood. Write it like "Port;torque=CH1:kNm;speed=CH2:rpm". The keys are '
            f"{', '.join(_KEYS)}."
        )
    given: dict[str, Any] = {key.strip(): value.strip() for key, _, value in pairs}
    path, ship = Path(given.pop("input", path)), Path(given.pop("ship")) if "ship" in given else ship
    if not any(key.strip() == "input" for key, _, _ in pairs) and is_recording(path):
        given.setdefault("torque", name)
    if where := given.pop("where", None):
        given["reading"] = replace(selection.reading, where=(*selection.reading.where, where))
    for group in (LOAD_OPTIONS, SPEED_OPTIONS):
        if given.keys() & set(group):
            given = dict.fromkeys(group) | given
    return ShaftInput(name, path, ship, replace(selection, **given))


@dataclass(frozen=True)
class JointRun:
    """While every shaft ran steadily."""

    start_s: float
    end_s: float
    shaft_power_kw: list[float]

    @property
    def power_kw(self) -> float:
        return sum(self.shaft_power_kw)


@dataclass(frozen=True)
class Shafts:
    analyses: dict[str, Analysis]

    def __post_init__(self) -> None:
        loads = [
            (one.path.resolve(), one.stress.origin.load, one.measured.stress_mpa) for one in self.analyses.values()
        ]
        if len(set(loads)) < len(loads):
            raise InputError("Two of --shaft read the same signal. Give each its own torque=, where= or input=.")

    @property
    def verdict(self) -> Outcome:
        return worst_of(analysis.verdict for analysis in self.analyses.values())

    @property
    def headline(self) -> str:
        each = "; ".join(f"{name}: {analysis.verdict}" for name, analysis in self.analyses.items())
        return f"{self.verdict.capitalize()} ({each})"

    @property
    def passes(self) -> bool:
        return not any(analysis.failures for analysis in self.analyses.values())

    @property
    def mean_power_kw(self) -> float | None:
        powers = [analysis.measured.power_kw for analysis in self.analyses.values()]
        return None if None in powers else sum(power.mean for power in powers if power)

    @property
    def cautions(self) -> list[str]:
        analyses = self.analyses.values()
        cautions = []
        if len({analysis.path.resolve() for analysis in analyses}) > 1:
            cautions.append("The shafts are in different files, which were taken to start together.")
        durations_s = [analysis.measured.duration_s for analysis in analyses]
        if min(durations_s) < 0.98 * max(durations_s):
            cautions.append(
                "The shafts' records differ in length, so the sum of their mean powers is of different times."
            )
        if self.mean_power_kw is None:
            cautions.append("A shaft has no speed, so the power was not summed.")
        return cautions

    @property
    def warnings(self) -> list[str]:
        own = (f"{name}: {text}" for name, analysis in self.analyses.items() for text in analysis.findings.warnings)
        return [*own, *self.cautions]

    def joint_runs(self) -> list[JointRun]:
        spans_s = [(-np.inf, np.inf)]
        for analysis in self.analyses.values():
            runs = analysis.trial.steady_runs
            shared_s = (
                (max(start_s, run.start_s), min(end_s, run.end_s)) for start_s, end_s in spans_s for run in runs
            )
            spans_s = [(start_s, end_s) for start_s, end_s in shared_s if end_s - start_s >= SHORTEST_RUN_S]
        return [JointRun(*span_s, [_power_kw(one, *span_s) for one in self.analyses.values()]) for span_s in spans_s]

    def as_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "headline": self.headline,
            "shafts": [{"name": name, **analysis.as_json()} for name, analysis in self.analyses.items()],
            "power_kw": {"mean": self.mean_power_kw},
            "steady_runs": [vars(run) | {"power_kw": run.power_kw} for run in self.joint_runs()],
            "passes": self.passes,
            "warnings": self.warnings,
        }


def _power_kw(analysis: Analysis, start_s: float, end_s: float) -> float:
    ticks = analysis.judgement.ticks
    inside = (start_s <= ticks.middles_s) & (ticks.middles_s < end_s)
    return power_kw(float(ticks.stress_times_speed[inside].mean()) * analysis.measured.knm_per_mpa, 1.0)
