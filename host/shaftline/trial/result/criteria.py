"""The fatigue limits and the vibration limits side by side."""

import math
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...ship.particulars import Particulars
from ...torsion import vibration_limits
from ..fatigue.method import mean_stress_law, sn_line

_MAX_SPEED_RPM = 1e6


def criteria_at(particulars: Particulars, speeds_rpm: list[float] | None) -> dict[str, Any]:
    line, law = sn_line(particulars), mean_stress_law(particulars)
    speeds = np.array(speeds_rpm or [round(law.mcr_speed_rpm * tenths / 10, 6) for tenths in range(1, 11)], np.float64)
    if np.abs(speeds).max() > _MAX_SPEED_RPM:
        raise InputError(f"--rpm goes up to {_MAX_SPEED_RPM:,.0f}. Give the shaft's speeds in rpm.")
    means_mpa, limits = law.mean_mpa(speeds), vibration_limits(particulars, speeds)
    columns = {
        "speed_rpm": speeds,
        "low_cycle_limit_mpa": line.low_cycle_limit_mpa(means_mpa),
        "high_cycle_limit_mpa": line.high_cycle_limit_mpa(means_mpa),
        "continuous_limit_mpa": limits.continuous_mpa,
        "transient_limit_mpa": limits.transient_mpa,
    }
    for speed_rpm, mean_mpa in zip(speeds, means_mpa, strict=True):
        if not line.exists_at(mean_mpa):
            particulars.warn(f"At {speed_rpm:g} rpm the mean stress, {mean_mpa:.4g} MPa, leaves no S-N line.")
    rows = [
        {key: None if math.isnan(values[row]) else float(values[row]) for key, values in columns.items()}
        for row in range(len(speeds))
    ]
    return {"rows": rows, "defaults": particulars.defaults, "warnings": particulars.warnings}
