"""What shakes the line: the engine's cylinders and the propeller's blades. All is referred to the propeller's speed."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import RAD_S_PER_RPM, Floats, Integers
from ..base.errors import InputError
from ..ship.engine import CylinderHarmonic, PressureCurve
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from . import crank
from .harmonic import Phasors

_ENGINE = KEYS.engine
_TOP_ORDER_OF_A_CURVE = 24
_WIDEST_STEP_DEG = 30
_INERTIA_ORDERS = (1.0, 2.0, 3.0, 4.0)


@dataclass(frozen=True)
class _Table:
    """One order's phasors against speed."""

    speeds_rpm: Floats
    fired_nm: Phasors
    unfired_nm: Phasors


@dataclass(frozen=True)
class EngineLoads:
    """A cylinder's torque is Σ Im(phasor × lag × exp(i·order·crank angle)). Speeds are the propeller's."""

    orders: Floats  # a turn of the crankshaft
    crank_ratio: float
    masses: Integers  # that each cylinder drives
    names: tuple[str, ...]  # of the cylinders: "3", or "3 of engine 2"
    lags: Phasors  # a row an order, a column a cylinder
    inertia_nm_s2: Phasors  # of the moving masses, at 1 rad/s
    tables: tuple[_Table, ...]

    def gas_nm(self, speeds_rpm: Floats, *, fired: bool) -> Phasors:
        """A row a speed, a column an order. Amplitude and phase are interpolated, each by itself."""
        columns = []
        for table in self.tables:
            known = table.fired_nm if fired else table.unfired_nm
            amplitude, phase = (
                np.interp(speeds_rpm, table.speeds_rpm, part) for part in (np.abs(known), _unbroken_phases_rad(known))
            )
            columns.append(amplitude * np.exp(1j * phase))
        return np.column_stack(columns)

    def cylinder_nm(self, speeds_rpm: Floats, *, fired: bool) -> Phasors:
        return self.gas_nm(speeds_rpm, fired=fired) + np.outer((speeds_rpm * RAD_S_PER_RPM) ** 2, self.inertia_nm_s2)


def _unbroken_phases_rad(phasors: Phasors) -> Floats:
    """A phasor of no size has no phase, and takes that of its neighbours."""
    sized = np.flatnonzero(phasors)
    if not len(sized):
        return np.zeros(len(phasors))
    return np.interp(np.arange(len(phasors)), sized, np.unwrap(np.angle(phasors[sized])))


@dataclass(frozen=True)
class BladeLoads:
    orders: Floats
    phasors_nm_per_rpm2: Phasors  # on the propeller


def blade_loads(particulars: Particulars) -> BladeLoads | None:
    drivetrain = particulars.ship.drivetrain
    if not any(percents := drivetrain.blade_order_percent or []):
        return None
    orders = particulars.number(KEYS.propeller.blades) * np.arange(1.0, len(percents) + 1)
    mean_nm_per_rpm2 = 1e3 * particulars.mcr_torque_knm() / particulars.number(_ENGINE.mcr_speed_rpm) ** 2
    lags = np.exp(-1j * orders * np.radians(drivetrain.blade_phase_deg))
    return BladeLoads(orders, -mean_nm_per_rpm2 * np.array(percents) / 100 * lags)


def engine_loads(particulars: Particulars) -> EngineLoads | None:
    engine, origin = particulars.ship.engine, particulars.file.origin
    if not (engine.harmonic or engine.pressure):
        return None
    masses = particulars.ship.drivetrain.mass or []
    cylinders = [(place, number) for place, mass in enumerate(masses) for number in mass.cylinders]
    if not cylinders:
        raise InputError(
            f"{origin}: the engine's loads need masses to act on. In [[drivetrain.mass]], give each crank its "
            "cylinder = 1, 2…, or give one mass a list of them all."
        )
    places, numbers = np.array(cylinders).T
    turns, ratio = round(particulars.number(_ENGINE.strokes) / 2), masses[places[0]].speed_ratio
    tables = _from_pressures(particulars, turns) if engine.pressure else _from_harmonics(particulars, turns, ratio)
    if engine.reciprocating_mass_kg:
        nothing = _Table(np.zeros(1), np.zeros(1, np.complex128), np.zeros(1, np.complex128))
        tables = dict.fromkeys(_INERTIA_ORDERS, nothing) | tables
    orders = np.array(sorted(tables))
    angles_deg = _firing_angles_deg(particulars, int(numbers.max()), turns)[numbers - 1]
    angles_deg += [masses[place].crank_lag_deg for place in places]
    names = [str(number) for number in numbers]
    if len(set(names)) < len(names):
        names = [f"{name} of engine {names[: place + 1].count(name)}" for place, name in enumerate(names)]
        if not any(mass.crank_lag_deg for mass in masses):
            particulars.warn(
                "The engines were taken to fire in step, which does not excite them against each other. Calculate "
                "other phases too, with crank_lag_deg on one engine's cylinders."
            )
    return EngineLoads(
        orders=orders,
        crank_ratio=ratio,
        masses=places,
        names=tuple(names),
        lags=np.exp(-1j * np.outer(orders, np.radians(angles_deg))),
        inertia_nm_s2=ratio**3 * _inertia_nm_s2(particulars, turns, orders),
        tables=tuple(
            _Table(table.speeds_rpm / ratio, ratio * table.fired_nm, ratio * table.unfired_nm)
            for table in map(tables.__getitem__, orders)
        ),
    )


def _firing_angles_deg(particulars: Particulars, count: int, turns: int) -> Floats:
    engine = particulars.ship.engine
    if not engine.firing_angles_deg and count > 1:
        particulars.require(_ENGINE.firing_order)
    given = engine.firing_angles_deg or engine.firing_order or [1]
    key = _ENGINE.firing_angles_deg if engine.firing_angles_deg else _ENGINE.firing_order
    for name, stated in ((str(key), len(given)), (_ENGINE.cylinders, engine.cylinders or count)):
        if stated != count:
            raise InputError(
                f"{particulars.file.origin}: {name} is for {stated} cylinders, and [[drivetrain.mass]] numbers "
                f"{count}. Make them agree."
            )
    angles_deg = np.array(given, np.float64) if engine.firing_angles_deg else np.argsort(given) * (360 * turns / count)
    from_first_deg: Floats = angles_deg - angles_deg[0]
    return from_first_deg


def _from_harmonics(particulars: Particulars, turns: int, ratio: float) -> dict[float, _Table]:
    harmonics = particulars.ship.engine.harmonic or []
    if turns == 1 and (halves := [each.order for each in harmonics if each.order % 1]):
        raise InputError(
            f"{particulars.file.origin}: engine.harmonic has order {halves[0]:g}, but a two-stroke engine has only "
            "whole orders. Check engine.strokes."
        )

    def speeds_rpm(each: CylinderHarmonic) -> Floats:
        if each.speed_rpm:
            return np.array(each.speed_rpm)
        shares = np.maximum(each.mean_pressure_bar or [], 0) / particulars.number(_ENGINE.mcr_mean_pressure_bar)
        by_law: Floats = ratio * particulars.number(_ENGINE.mcr_speed_rpm) * np.sqrt(shares)
        return by_law

    def phasors_nm(count: int, torque_knm: float | list[float], phase_deg: float | list[float]) -> Phasors:
        return np.full(count, 1e3, np.complex128) * torque_knm * np.exp(1j * np.radians(phase_deg))

    return {
        each.order: _Table(
            speeds_rpm(each),
            phasors_nm(len(each.torque_knm), each.torque_knm, each.phase_deg),
            phasors_nm(len(each.torque_knm), each.misfire_torque_knm or 0.0, each.misfire_phase_deg),
        )
        for each in harmonics
    }


def _crank_m(particulars: Particulars) -> tuple[float, float]:
    particulars.require(_ENGINE.stroke_mm, _ENGINE.connecting_rod_mm)
    return particulars.number(_ENGINE.stroke_mm) / 2e3, particulars.number(_ENGINE.connecting_rod_mm) / 1e3


def _inertia_nm_s2(particulars: Particulars, turns: int, orders: Floats) -> Phasors:
    if not particulars.ship.engine.reciprocating_mass_kg:
        return np.zeros(len(orders), np.complex128)
    angles_rad, geometry_m = crank.cycle_angles_rad(turns), _crank_m(particulars)
    force = crank.inertia_force_n_s2(angles_rad, particulars.number(_ENGINE.reciprocating_mass_kg), *geometry_m)
    return crank.harmonics(force * crank.lever_m(angles_rad, *geometry_m), turns, orders)


def _from_pressures(particulars: Particulars, turns: int) -> dict[float, _Table]:
    particulars.require(_ENGINE.bore_mm, _ENGINE.stroke_mm, _ENGINE.connecting_rod_mm)
    curves = particulars.ship.engine.pressure or []
    area_m2 = np.pi * (particulars.number(_ENGINE.bore_mm) / 2e3) ** 2
    nm_per_bar = 1e5 * area_m2 * crank.lever_m(crank.cycle_angles_rad(turns), *_crank_m(particulars))
    orders = np.arange(1, _TOP_ORDER_OF_A_CURVE * turns + 1) / turns
    phasors = np.array(
        [
            [crank.harmonics(bar * nm_per_bar, turns, orders) for bar in _pressures_bar(particulars, curve, turns)]
            for curve in curves
        ]
    )
    speeds_rpm = np.array([curve.speed_rpm for curve in curves])
    return {order: _Table(speeds_rpm, *phasors[:, :, column].T) for column, order in enumerate(orders.tolist())}


def _pressures_bar(particulars: Particulars, curve: PressureCurve, turns: int) -> tuple[Floats, Floats]:
    """Fired and unfired, at even steps. Straight lines between the points would blunt the high orders."""
    from scipy.interpolate import CubicSpline

    cycle_deg, count = 360 * turns, len(curve.pressure_bar)
    place = f"{particulars.file.origin}: engine.pressure at {curve.speed_rpm:g} rpm"
    given_deg = np.array(curve.angle_deg or np.arange(count) * cycle_deg / count)
    closing_deg = given_deg[0] + cycle_deg
    if given_deg[-1] > closing_deg + 1e-6 or np.diff(given_deg, append=closing_deg).max() > _WIDEST_STEP_DEG:
        raise InputError(
            f"{place} must cover one working cycle of {cycle_deg}°, in steps of at most {_WIDEST_STEP_DEG}°. Check "
            "angle_deg and engine.strokes."
        )
    kept, even_deg = given_deg < closing_deg - 1e-6, np.degrees(crank.cycle_angles_rad(turns))

    def evenly(bar: list[float]) -> Floats:
        closed = np.append(given_deg[kept], closing_deg), np.append(np.array(bar)[kept], bar[0])
        return np.asarray(CubicSpline(*closed, bc_type="periodic")(even_deg))

    fired = evenly(curve.pressure_bar)
    if 60 < (peak_deg := even_deg[fired.argmax()]) < cycle_deg - 30:
        raise InputError(f"{place} peaks at {peak_deg:.0f}°. Give angle_deg, with 0 at the top dead centre of firing.")
    if curve.misfire_pressure_bar:
        return fired, evenly(curve.misfire_pressure_bar)
    return fired, np.where(even_deg < 180, np.roll(fired[::-1], 1), fired)
