"""The two public functions."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .base.errors import InputError
from .signals.counting.counter import Cycles, count_array
from .signals.counting.reversals import NotFiniteError


def count_cycles(array: ArrayLike) -> Cycles:
    """Count a signal's rainflow cycles, by ASTM E1049, unbinned.

    The result has the arrays `range`, `mean`, `count` (1 or 0.5), `start` and `end` (indexes into `array`).
    Raises `InputError`, a `ValueError`, unless the signal is one row of finite numbers.
    """
    try:
        if np.iscomplexobj(array) or np.ma.is_masked(array):
            raise TypeError("it is complex or has masked values")
        samples = np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"count_cycles needs an array of real numbers: {error}") from None
    if samples.ndim != 1:
        raise InputError(f"count_cycles needs one signal, not an array of shape {samples.shape}.")
    try:
        return count_array(samples)
    except NotFiniteError as error:
        raise InputError(f"count_cycles: {error}. Remove samples that are not finite.") from None


def analyze(
    path: str | PathLike[str],
    ship: str | PathLike[str] | None = None,
    *,
    time: str | None = None,
    speed: str | None = None,
    angle: str | None = None,
    torque: str | None = None,
    stress: str | None = None,
    strain: str | None = None,
    bridge: str | None = None,
    power: str | None = None,
    pulses: str | None = None,
    direction: str | None = None,
    pitch: str | None = None,
    rate: float | None = None,
    zero_span: tuple[float, float] | None = None,
    start: float | str | None = None,
    end: float | str | None = None,
    despike: bool = False,
    lowpass: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: str | Sequence[str] | None = None,
    ship_speed: str | PathLike[str] | None = None,
    ship_speed_start: float | None = None,
    repeats: int = 100,
    verify: bool = False,
    damage_only: bool = False,
    sweep: bool = False,
    shafts: Sequence[str] = (),
) -> dict[str, Any]:
    """Return what `shaftline analyze --json` prints, as a dict. The keywords are the command's options.

    `start` and `end` are --from and --to, and `shafts` is each --shaft.
    `ship` may be left out for a recording, which carries one.
    Raises `InputError` for bad input.
    """
    from .formats.table import Reading
    from .signals.ship_speed import ShipSpeedLog
    from .signals.source import Selection
    from .trial import Shafts, analyse_file, shaft_inputs

    selection = Selection(
        time=time,
        speed=speed,
        angle=angle,
        torque=torque,
        stress=stress,
        strain=strain,
        bridge=bridge,
        power=power,
        pulses=pulses,
        direction=direction,
        pitch=pitch,
        rate_hz=rate,
        zero_span_s=zero_span,
        start=None if start is None else str(start),
        end=None if end is None else str(end),
        despike=despike,
        lowpass_hz=lowpass,
        reading=Reading(
            encoding, decimal, date_order, sheet, where=(where,) if isinstance(where, str) else tuple(where or ())
        ),
    )
    log = ShipSpeedLog.of(None if ship_speed is None else Path(ship_speed), ship_speed_start)
    ship_path = None if ship is None else Path(ship)
    analyse = partial(
        analyse_file, ship_speed=log, repeats=repeats, verify=verify, damage_only=damage_only, sweep=sweep
    )
    if not (inputs := shaft_inputs(shafts, Path(path), ship_path, selection)):
        return analyse(Path(path), ship_path, selection).as_json()
    return Shafts({one.name: analyse(one.path, one.ship, one.selection) for one in inputs}).as_json()
