"""The torsional vibration calculation of one ship file."""

from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats
from ...base.checks import Check, failed
from ...base.errors import InputError
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ..barred import BarredRange, merged
from ..diameters import diameter_check
from ..judging import SectionLimits, ranges_over, section_checks, section_limits
from ..loads import EngineLoads, blade_loads, engine_loads
from ..model import MassElastic, firing_order, mass_elastic
from ..placement import NEAR_A_NODE, GaugePlace, gauge_places
from ..response import Response, forced_response, shaft_orders
from ..sections import LineSection, line_sections
from ..tuning import damping_ratio

TOP_SPEED = 1.2  # of MCR speed. Source: KR Part 5, chapter 4, 102.
MOST_SPEEDS = 2000
_LOWEST_SPEED, _SPEED_STEP, _TOP_BARRED = 0.1, 0.0025, 0.8
_MOST_MODES = 8  # whose criticals are listed, and met exactly by the sweep
_AROUND_A_PEAK = np.array([-1.0, -0.5, -0.2, 0.0, 0.2, 0.5, 1.0])  # in damping ratios
_SHARP = 0.03  # a damping ratio under which the even steps could miss a peak
_LEAST_DAMPING = 1e-6


@dataclass(frozen=True)
class Critical:
    mode: int  # from 1
    order: float  # a turn of the propeller
    speed_rpm: float
    frequency_hz: float


@dataclass
class Calculation:
    particulars: Particulars
    model: MassElastic
    sections: list[LineSection]
    engine: EngineLoads | None
    orders: Floats  # that excite the line, a turn of the propeller
    mcr_rpm: float | None
    mean_knm: Floats | None  # in each spring at MCR
    criticals: list[Critical] = field(default_factory=list)
    sweep: Response | None = None  # up to TOP_SPEED; what the checks rest on
    shown: Response | None = None  # at the speeds that were asked for, or else the sweep
    checks: list[Check] = field(default_factory=list)
    barred: list[BarredRange] = field(default_factory=list)
    barred_misfiring: list[BarredRange] = field(default_factory=list)
    places: list[GaugePlace] = field(default_factory=list)

    def limits(self, section: LineSection, response: Response) -> SectionLimits:
        return section_limits(section, response.speeds_rpm, self.mcr_rpm)

    def usage(self, section: LineSection) -> float | None:
        """The greatest amplitude, as a share of the continuous limit at its speed."""
        if self.sweep is None:
            return None
        shares = self.sweep.total_knm[section.spring] / self.limits(section, self.sweep).continuous_knm
        return float(np.nanmax(shares)) if np.isfinite(shares).any() else None

    @property
    def weakest(self) -> LineSection | None:
        usages = [(usage, section) for section in self.sections if (usage := self.usage(section)) is not None]
        return max(usages, key=lambda pair: pair[0])[1] if usages else None

    @property
    def verdict(self) -> str:
        if failed(self.checks):
            return "fail"
        lacks = self.sweep and any(self.limits(section, self.sweep).lacking for section in self.sections)
        return "incomplete" if lacks or self.weakest is None else "pass"


def calculate(particulars: Particulars, speeds_rpm: list[float] | None = None) -> Calculation:
    if speeds_rpm and not (len(speeds_rpm) <= MOST_SPEEDS and 0.01 <= min(speeds_rpm) <= max(speeds_rpm) <= 1e5):
        raise InputError(f"--rpm takes up to {MOST_SPEEDS:,} speeds of the propeller, each from 0.01 to 100,000.")
    model, rating = mass_elastic(particulars), particulars.ship.engine
    engine, blades = engine_loads(particulars), blade_loads(particulars)
    if (engine or blades) and not speeds_rpm:
        particulars.require(KEYS.engine.mcr_speed_rpm, cure=", or give the speeds with --rpm")
    mcr_rpm = particulars.number(KEYS.engine.mcr_speed_rpm) if rating.mcr_speed_rpm else None
    has_torque = rating.mcr_torque_knm or (rating.mcr_power_kw and mcr_rpm)
    found = Calculation(
        particulars,
        model,
        line_sections(particulars, model),
        engine,
        shaft_orders(engine, blades) if engine else np.union1d(shaft_orders(None, blades), _usual(particulars, model)),
        mcr_rpm,
        particulars.mcr_torque_knm() * model.carried_shares() / model.speed_ratios[:-1] if has_torque else None,
    )
    if mcr_rpm:
        lowest_rpm = particulars.value_or(KEYS.engine.lowest_speed_rpm, round(_LOWEST_SPEED * mcr_rpm, 6))
        if lowest_rpm > mcr_rpm:
            raise InputError(f"{particulars.file.origin}: {KEYS.engine.lowest_speed_rpm} is above MCR speed. Lower it.")
        found.criticals = _criticals(model, found.orders, lowest_rpm, TOP_SPEED * mcr_rpm)
        if engine or blades:
            found.sweep = forced_response(model, engine, blades, _sweep_rpm(found, lowest_rpm, mcr_rpm))
            _judge(found, found.sweep, mcr_rpm)
    asked = (engine or blades) and speeds_rpm and forced_response(model, engine, blades, np.array(speeds_rpm))
    found.shown = asked or found.sweep
    if found.weakest is None:
        found.checks.append(Check(name="Vibration against limits", reason=_why_unjudged(found)))
    found.checks += [diameter_check(each, each.own) for each in found.sections if each.is_shafting and each.own]
    modes = min(3, max((critical.mode for critical in found.criticals), default=1))
    found.places = gauge_places(model, found.sections, modes, found.sweep or found.shown, found.mean_knm)
    _warn(found)
    return found


def _usual(particulars: Particulars, model: MassElastic) -> list[float]:
    """The orders that a Campbell diagram shows when no load is given."""
    engine, blades = particulars.ship.engine, particulars.ship.propeller.blades
    orders = [float(blades), 2.0 * blades] if blades else []
    if engine.cylinders and engine.strokes and engine.type in (None, "diesel"):
        firing = firing_order(particulars) * float(model.speed_ratios[model.engine_mass])
        orders += [firing, 2 * firing, 3 * firing]
    return orders or [1.0, 2.0]


def _criticals(model: MassElastic, orders: Floats, lowest_rpm: float, top_rpm: float) -> list[Critical]:
    return [
        Critical(mode, order, 60 * frequency_hz / order, frequency_hz)
        for mode, frequency_hz in enumerate(model.natural_frequencies_hz()[:_MOST_MODES].tolist(), 1)
        for order in orders.tolist()
        if lowest_rpm <= 60 * frequency_hz / order <= top_rpm
    ]


def _sweep_rpm(found: Calculation, lowest_rpm: float, mcr_rpm: float) -> Floats:
    """Even steps, and closer ones through each sharp peak."""
    speeds = [mcr_rpm * np.round(np.arange(0, TOP_SPEED + _SPEED_STEP / 2, _SPEED_STEP), 4), np.array([lowest_rpm])]
    for critical in found.criticals:
        ratio = damping_ratio(found.model, critical.mode - 1, critical.speed_rpm)
        if ratio < _LEAST_DAMPING:
            found.particulars.warn(f"Mode {critical.mode} has no damping, so the height of its peaks means nothing.")
            speeds.append(np.array([critical.speed_rpm * (1 + _LEAST_DAMPING)]))
        elif ratio < _SHARP:
            speeds.append(critical.speed_rpm * (1 + ratio * _AROUND_A_PEAK))
    speeds_rpm: Floats = np.unique(np.concatenate(speeds))
    return speeds_rpm[(speeds_rpm >= lowest_rpm) & (speeds_rpm <= TOP_SPEED * mcr_rpm)]


def _judge(found: Calculation, sweep: Response, mcr_rpm: float) -> None:
    barred, misfiring = [], []
    for section in found.sections:
        limits = found.limits(section, sweep)
        found.checks += section_checks(section, sweep, limits, mcr_rpm)
        barred += ranges_over(sweep.speeds_rpm, sweep.total_knm[section.spring], limits.continuous_knm, mcr_rpm)
        if sweep.misfiring_knm is not None:
            worst_knm = sweep.misfiring_knm[section.spring]
            misfiring += ranges_over(sweep.speeds_rpm, worst_knm, limits.continuous_knm, mcr_rpm)
    found.barred, found.barred_misfiring = merged(barred), merged(misfiring)
    if found.barred:
        name, top_rpm = "Top of the barred range", found.barred[-1].to_rpm
        found.checks.append(
            Check(name=name, clause="KR annex 5-3", value=top_rpm, limit=_TOP_BARRED * mcr_rpm, unit="rpm")
        )


def _why_unjudged(found: Calculation) -> str:
    if found.shown is None:
        return "There are no loads. Give [[engine.harmonic]], [[engine.pressure]] or drivetrain.blade_order_percent."
    if found.sweep is None:
        return f"The limits need {KEYS.engine.mcr_speed_rpm}."
    return "No spring has a limit. Give outer_diameter_mm and the steel's strength, or vibratory_limit_knm."


def _warn(found: Calculation) -> None:
    particulars, ship, response = found.particulars, found.particulars.ship, found.sweep or found.shown
    for section in found.sections:
        for warning in section.own.warnings if section.own else []:
            particulars.warn(warning)
    if ship.engine.harmonic and any(each.misfire_torque_knm is None for each in ship.engine.harmonic):
        particulars.warn(
            "Where a harmonic has no misfire_torque_knm, a misfiring cylinder was taken to give none of it. The rule "
            "means compression without injection: ask the engine's maker for those values."
        )
    if found.engine and response:
        top_rpm = found.mcr_rpm or float(response.speeds_rpm.max())
        ends_rpm = [table.speeds_rpm[-1] for table in found.engine.tables if len(table.speeds_rpm) > 1]
        if ends_rpm and min(ends_rpm) < 0.97 * top_rpm:
            ratio = found.engine.crank_ratio
            particulars.warn(
                f"The engine's loads end at {ratio * min(ends_rpm):.4g} rpm of the crankshaft, and were held level "
                f"from there to {ratio * top_rpm:.4g}. Give them up to MCR, by the crankshaft's speed."
            )
    if ship.engine.type == "diesel" and response and not found.engine:
        particulars.warn("Only the propeller excites this line: the diesel's harmonics are not given.")
    approved = ship.vibration.barred_range_rpm
    if approved and any(
        part.from_rpm < 0.98 * approved[0] or part.to_rpm > 1.02 * approved[1] for part in found.barred
    ):
        particulars.warn(f"The calculation bars speeds outside the approved {approved[0]:g} to {approved[1]:g} rpm.")
    for place in found.places:
        if place.section.is_gauged and ship.drivetrain.gauges_after and place.mode_shares[0] < NEAR_A_NODE:
            particulars.warn(f"The gauges on {place.section.label} lie near a node of the first mode's torque.")
