"""Gathers a blade's stresses and its service from the options, the ship file and the tables, and rates them."""

from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...ship.blade import MAX_STRESS_MPA, BladePoint
from ...ship.file import load_ship
from ...ship.keys import KEYS
from ...ship.overrides import Options, OverriddenParticulars
from ...ship.particulars import Particulars
from ...signals.opening import open_source
from ...signals.recorded.source import RecordingSource
from ...signals.source import Selection, Source
from ..blade.points import ServiceCondition, design_life_years, point_name, rate_point, service_conditions
from ..blade.revolutions import FleetEstimate, fleet_estimate, lifetime_revolutions
from ..inputs.tables import read_fleet
from .blade import BladeResult
from .history import rate_history

_DEFAULT_CONFIDENCE = 0.9


@dataclass(frozen=True)
class BladeRequest:
    ship_path: Path | None = None
    mean_mpa: float | None = None
    amplitude_mpa: float | None = None
    options: Options = field(default_factory=dict)
    fleet_path: Path | None = None
    confidence: float | None = None
    history_path: Path | None = None
    channel: str | None = None
    clock: Selection = field(default_factory=Selection)

    def __post_init__(self) -> None:
        if (self.mean_mpa is None) != (self.amplitude_mpa is None):
            raise InputError("A stress point needs both --mean-mpa and --amplitude-mpa. Give both.")
        limits = (("--mean-mpa", self.mean_mpa, -MAX_STRESS_MPA), ("--amplitude-mpa", self.amplitude_mpa, 0))
        for option, value_mpa, least_mpa in limits:
            if value_mpa is not None and not least_mpa <= value_mpa <= MAX_STRESS_MPA:
                raise InputError(f"{option} is {value_mpa:g}. Give MPa, from {least_mpa} to {MAX_STRESS_MPA}.")
        if self.confidence is not None and not (self.fleet_path and 0.5 <= self.confidence <= 0.9999):
            raise InputError("--confidence goes with --fleet, and is a share from 0.5 to 0.9999, such as 0.9.")
        if self.history_path and self.channel is None:
            raise InputError("--history needs --channel, the column of blade stress. `shaftline info` lists them.")
        if not self.history_path and (self.channel is not None or self.clock != Selection(reading=self.clock.reading)):
            raise InputError("The options that choose columns need a file to read. Give one with --history.")


def assess_blade(request: BladeRequest, on_progress: OnProgress = unwatched) -> BladeResult:
    ship_file = load_ship(request.ship_path) if request.ship_path else None
    path = request.history_path
    with open_source(path, ship_file, request.clock.reading) if path else nullcontext() as source:
        if isinstance(source, RecordingSource):
            ship_file = source.ship_file
        return _assess(request, OverriddenParticulars(ship_file, request.options), source, on_progress)


def _assess(
    request: BladeRequest, particulars: OverriddenParticulars, source: Source | None, on_progress: OnProgress
) -> BladeResult:
    stresses, conditions = _stress_points(request, particulars), service_conditions(particulars)
    if not (stresses or conditions or source or request.fleet_path):
        raise InputError(
            f"{particulars.file.origin}: there is nothing to assess. Give --mean-mpa and --amplitude-mpa, a ship file "
            "with [[blade.point]] entries, --history or --fleet."
        )
    fleet, warnings = _fleet(request.fleet_path, request, particulars) if request.fleet_path else (None, [])
    cycles, origin = _life_asked(particulars, fleet, conditions)
    points, history, proof_mpa = [], None, None
    if stresses or source:
        particulars.value(KEYS.propeller.material)
        proof_mpa = particulars.value(KEYS.propeller.proof_strength_mpa)
        lines = particulars.ship.blade.line or []
        points = [
            rate_point(point, point_name(point, number), cycles, conditions, lines, proof_mpa)
            for number, point in enumerate(stresses, 1)
        ]
    if source and request.channel is not None:
        days = sum(each.days_per_year for each in conditions)
        speed_rpm = sum(each.days_per_year * each.speed_rpm for each in conditions) / days if days else None
        history = rate_history(
            source=source,
            column=request.channel,
            clock=request.clock,
            particulars=particulars,
            life_cycles=cycles,
            service_speed_rpm=speed_rpm,
            on_progress=on_progress,
        )
    # With no profile, the life asked is taken to be turned in the design life.
    in_life = sum(each.revolutions for each in conditions) or cycles
    per_year = in_life / design_life_years(particulars) if in_life else None
    particulars.warn_of_idle_options()
    return BladeResult(
        particulars=particulars,
        cycles=cycles,
        cycles_origin=origin,
        revolutions_per_year=per_year,
        conditions=conditions,
        fleet=fleet,
        points=points,
        history=history,
        proof_strength_mpa=proof_mpa,
        input_warnings=warnings,
    )


def _stress_points(request: BladeRequest, particulars: Particulars) -> list[BladePoint]:
    if request.mean_mpa is None or request.amplitude_mpa is None:
        return particulars.ship.blade.point or []
    mean_mpa = particulars.note("mean_mpa", request.mean_mpa, "--mean-mpa")
    amplitude_mpa = particulars.note("amplitude_mpa", request.amplitude_mpa, "--amplitude-mpa")
    return [BladePoint(name="the point given", mean_mpa=mean_mpa, amplitude_mpa=amplitude_mpa)]


def _fleet(path: Path, request: BladeRequest, particulars: Particulars) -> tuple[FleetEstimate, list[str]]:
    table, confidence = read_fleet(path, request.clock.reading), request.confidence
    revolutions = table.columns[0]
    if len(table.columns) == 2:
        revolutions = lifetime_revolutions(table.columns[0], table.columns[1], design_life_years(particulars))
    origin = "default" if confidence is None else "--confidence"
    share = particulars.note("confidence", confidence or _DEFAULT_CONFIDENCE, origin)
    return fleet_estimate(revolutions, share), table.warnings


def _life_asked(
    particulars: OverriddenParticulars, fleet: FleetEstimate | None, conditions: list[ServiceCondition]
) -> tuple[float | None, str | None]:
    """What is given on the command line goes before what is in the ship file."""
    if particulars.is_option(KEYS.blade.cycles):
        return particulars.number(KEYS.blade.cycles), "as asked with --cycles"
    if fleet:
        return fleet.upper_revolutions, "the upper end of the fleet's confidence interval"
    if particulars.has(KEYS.blade.cycles) and not (conditions and particulars.is_option(KEYS.ship.design_life_years)):
        return particulars.number(KEYS.blade.cycles), "from blade.cycles in the ship file"
    if conditions:
        years = design_life_years(particulars)
        return sum(each.revolutions for each in conditions), f"{years:g} years of the operating profile"
    return None, None
