"""All that the live page draws, as one JSON object. The page keeps no history, so its memory cannot grow."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Floats
from ...report.numbers import figure, hours
from .alarm import Alarm
from .feed import Bridge, Feed, Status

if TYPE_CHECKING:
    from .monitor import Monitor

_COLUMNS = 600
_SPECTRUM_LINES = 400
_SPECTRUM_TOP_HZ = 50.0
_SPECTRUM_TOP_ORDER = 16
_MARKS_LISTED = 50


def resting_state(name: str, ship: str, source: str, alarms: Sequence[Alarm]) -> dict[str, Any]:
    """For a page that has no feed behind it just now."""
    about = {"version": 0, "ship": ship, "source": source, "simulated": False, "notices": [], "bridges": []}
    return about | asdict(Status(name)) | {"alarms": [asdict(alarm) for alarm in alarms]}


def live_state(feed: Feed, bridge: int = 0) -> dict[str, Any]:
    """Every bridge in brief, and one of them in full."""
    version, bridges, status = feed.version, feed.bridges(), feed.status()
    bridge = bridge if bridge < len(bridges) else 0
    monitor = bridges[bridge].monitor
    state = {
        "version": version,
        "ship": feed.ship,
        "source": feed.source,
        "simulated": feed.simulated,
        **asdict(status),
        "marks": [asdict(mark) for mark in status.marks[-_MARKS_LISTED:]],
        "alarms": [asdict(alarm) for alarm in feed.alarms(status)],
        "notices": feed.notices + (monitor.notices if monitor else []),
        "bridge": bridge,
        "bridges": [_in_brief(one) for one in bridges],
        "total_power_kw": _total_power_kw(bridges),
    }
    if monitor and (readings := monitor.readings):
        life_hours = monitor.life_used_hours
        state |= {
            "readings": asdict(readings),
            "verdict": monitor.findings.verdict if monitor.findings.checks else None,
            "checks": [check.as_json() for check in monitor.findings.checks],
            "damage": monitor.damage,
            "damage_text": figure(monitor.damage, 3),
            "life_used_text": "–" if life_hours is None else hours(life_hours),
            "missing_samples": monitor.missing_samples,
            "clipped_samples": monitor.clipped_samples,
            "traces": _traces(monitor, status.time_s),
            "spectrum": _spectrum(monitor),
            "limits": _limits(monitor),
        }
    return state


def _in_brief(bridge: Bridge) -> dict[str, Any]:
    monitor = bridge.monitor
    return {
        "name": bridge.name,
        "shaft": bridge.shaft,
        "is_stale": bridge.is_stale,
        "readings": asdict(monitor.readings) if monitor and monitor.readings and not bridge.is_stale else None,
        "damage_text": figure(monitor.damage if monitor else None, 3),
    }


def _total_power_kw(bridges: Sequence[Bridge]) -> float | None:
    """Of several shafts, each by its first bridge. None unless all of them are known."""
    firsts = {bridge.shaft: bridge for bridge in reversed(bridges) if bridge.shaft}
    powers_kw = [(_in_brief(bridge)["readings"] or {}).get("power_kw") for bridge in firsts.values()]
    return sum(filter(None, powers_kw), 0.0) if len(powers_kw) > 1 and None not in powers_kw else None


def _listed(values: Floats) -> list[float | None]:
    """To about five digits of the largest. NaN is a break in the line."""
    is_break = np.isnan(values)
    largest = float(np.abs(values).max(initial=1e-9, where=~is_break))
    listed: list[float | None] = np.round(values, 4 - int(np.log10(largest))).tolist()
    for index in np.flatnonzero(is_break).tolist():
        listed[index] = None
    return listed


def _traces(monitor: "Monitor", now_s: float) -> dict[str, Any]:
    """The least and the greatest sample of each column, so that no peak is lost."""
    recent = monitor.recent
    step_s = max(monitor.window_s / _COLUMNS, 2 / monitor.sample_rate_hz)
    count = round(monitor.window_s / step_s)
    edges_s = (int(now_s / step_s) + 1 + np.arange(-count, 1)) * step_s
    bounds = np.searchsorted(recent.time_s, edges_s)
    filled = np.flatnonzero(np.diff(bounds))
    columns = np.full((3, count), np.nan)
    if len(filled):
        values, scale = recent.values[: bounds[-1]], monitor.knm_per_mpa or 1.0
        columns[0, filled] = scale * np.minimum.reduceat(values, bounds[filled])
        columns[1, filled] = scale * np.maximum.reduceat(values, bounds[filled])
        columns[2, filled] = recent.speed_rpm[bounds[filled]]
        columns[2, edges_s[:-1] <= monitor.speed_known_from_s] = np.nan
    least, most, speed_rpm = map(_listed, columns)
    return {"start_s": edges_s[0], "step_s": step_s, "least": least, "most": most, "speed_rpm": speed_rpm}


def _spectrum(monitor: "Monitor") -> dict[str, Any]:
    top_hz = max(_SPECTRUM_TOP_HZ, _SPECTRUM_TOP_ORDER * monitor.limits.speeds_rpm[-1] / 60)
    step_hz, amplitudes = monitor.recent_spectrum()
    if not step_hz:
        return {"step_hz": 1, "amplitudes": []}
    amplitudes = amplitudes[: int(top_hz / step_hz) + 1]
    merged = max(1, len(amplitudes) // _SPECTRUM_LINES)
    lines = amplitudes[: len(amplitudes) // merged * merged].reshape(-1, merged).max(axis=1)
    return {"step_hz": step_hz * merged, "amplitudes": _listed(lines)}


def _limits(monitor: "Monitor") -> dict[str, Any] | None:
    watch = monitor.limits
    if watch.curves is None or not monitor.has_speed:
        return None
    return {
        "step_rpm": watch.speeds_rpm[1],
        "continuous_mpa": _listed(watch.curves.continuous_mpa),
        "transient_mpa": _listed(watch.curves.transient_mpa),
        "peaks_mpa": _listed(watch.peaks_mpa),
    }
