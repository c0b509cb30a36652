"""The report's manoeuvres and power."""

import numpy as np

from ...report.figures import GREY, ORANGE, Figure, axis, line, points
from ...report.frame import Part, Section, Table
from ...report.numbers import figure, hours, share
from ...signals.gauges.bridge import power_kw
from ...signals.screening.quality import is_slow_log
from ..fatigue.sn_line import life_used_hours
from ..manoeuvres import steady
from ..manoeuvres.phases import STANDSTILL_KN
from ..result.analysis import Analysis
from .vibration import resonances_table, ringing_parts

ROWS_LISTED = 60


def _life(analysis: Analysis, damage: float) -> str:
    return hours(life_used_hours(damage, analysis.measured.design_life_years))


def _phases_table(analysis: Analysis) -> Table:
    rows = [
        {
            "Phase": phase.name + " (and what followed)" * (not phase.end_known),
            "From, s": f"{phase.start_s:.1f}",
            "To, s": f"{phase.end_s:.1f}",
            "Damage": figure(phase.damage, 3),
            "Share": share(phase.damage, analysis.damage),
        }
        for phase in analysis.trial.phases[:ROWS_LISTED]
    ]
    return Table.of(rows)


def _crash_table(analysis: Analysis) -> Table:
    repeats = analysis.trial.repeats
    rows = [
        {
            "Crash astern at, s": f"{crash.start_s:.1f}",
            "From, rpm": f"{crash.approach_speed_rpm:.1f}",
            "Astern by": f"{crash.starts} start{'s' * (crash.starts > 1)}" if crash.found_by == "speed" else "pitch",
            "Damage": figure(crash.damage, 3),
            "Life used by one": _life(analysis, crash.damage),
            f"By {repeats:,}": _life(analysis, repeats * crash.damage),
            "Number that use it all": figure(1 / crash.damage, 3) if crash.damage > 1e-9 else "over 10⁹",
        }
        for crash in analysis.trial.crash_asterns[:ROWS_LISTED]
    ]
    return Table.of(rows, text_columns=())


def _runs_table(analysis: Analysis) -> Table:
    rows = [
        {
            "Steady from, s": f"{run.start_s:.0f}",
            "To, s": f"{run.end_s:.0f}",
            "Speed, rpm": f"{run.speed_rpm:.2f}",
            "Torque, kN·m": figure(run.torque_knm),
            "Power, kW": figure(run.power_kw),
            "Curve, kW": figure(run.curve_power_kw),
            "Light running": "–" if run.light_running_percent is None else f"{run.light_running_percent:+z.1f} %",
        }
        for run in analysis.trial.steady_runs[:ROWS_LISTED]
    ]
    return Table.of(rows, text_columns=())


def _profile_table(analysis: Analysis) -> Table:
    profile = analysis.trial.profile
    rows = [
        {
            "Speed, rpm": f"{band.from_rpm:g} to {band.to_rpm:g}",
            "Time": hours(band.duration_hours),
            "Share": share(band.duration_hours, sum(band.duration_hours for band in profile)),
            "Power, kW": figure(band.power_kw),
            "Curve, kW": figure(band.curve_power_kw),
        }
        for band in profile
    ]
    return Table.of(rows)


def trial_parts(analysis: Analysis) -> list[Table | str]:
    """What the terminal shows of the trial."""
    trial, parts = analysis.trial, list[Table | str]()
    for table, count in (
        (_phases_table(analysis), len(trial.phases) * (len(trial.phases) > 1)),
        (_crash_table(analysis), len(trial.crash_asterns)),
        (_runs_table(analysis), len(trial.steady_runs)),
    ):
        parts += [table, *cut_short(count)] if count else []
    parts += [_profile_table(analysis)] if _shows_profile(analysis) else []
    parts += [resonances_table(trial.vibration)] if trial.vibration and trial.vibration.resonances else []
    return parts + ringing_parts(analysis)


def _shows_profile(analysis: Analysis) -> bool:
    is_service = is_slow_log(analysis.measured.sample_rate_hz) or analysis.measured.duration_s >= 3600
    return is_service and bool(analysis.trial.profile)


def cut_short(count: int) -> list[str]:
    rest = count - ROWS_LISTED
    return [f"The first {ROWS_LISTED} of {count:,} are listed, and {rest:,} left out; --json gives them all."] * (
        rest > 0
    )


def manoeuvre_sections(analysis: Analysis) -> list[Section]:
    trial, parts = analysis.trial, list[Part]()
    if trial.phases:
        crashes = len(trial.crash_asterns)
        parts += [_crash_table(analysis), *cut_short(crashes)] if crashes else ["No crash astern was found."]
        parts += [_phases_table(analysis), *cut_short(len(trial.phases))]
    if len(trial.phases) > 1:
        parts.append(
            "A crash astern lasts from the stopping of the engine, or the first easing of the pitch, to the end of the "
            "run astern, failed starts included. Braking is pulling astern while moving ahead; standstill is under "
            f"{STANDSTILL_KN:g} kn. A cycle belongs to the phase of its second reversal, so the phases add up to the "
            "whole."
        )
    if analysis.marks:
        parts.append(Table(("Mark", "At, s"), [(mark.name, f"{mark.time_s:.2f}") for mark in analysis.marks]))
    return [Section("Manoeuvres", parts)] if parts else []


def power_sections(analysis: Analysis) -> list[Section]:
    law, runs = analysis.measured.fatigue.method.law, analysis.trial.steady_runs
    if law is None:
        return []
    rule = (
        f"A run is steady while its speed stays within {steady.SPEED_BAND:.0%} and its torque within "
        f"{steady.TORQUE_BAND:.0%}, for {steady.shortest_run_s(analysis.judgement.ticks):,.0f} s or more."
    )
    profile = [Section("Operating profile", [_profile_table(analysis)])] if _shows_profile(analysis) else []
    if not runs:
        return [*profile, Section("Power", [f"No steady run was found. {rule}"])]
    speeds_rpm = np.linspace(0, max(1.05 * law.mcr_speed_rpm, *(abs(run.speed_rpm) for run in runs)), 60)
    curve_kw = power_kw(law.mean_mpa(speeds_rpm) * analysis.measured.knm_per_mpa, speeds_rpm)
    traces = [line(speeds_rpm, curve_kw, "Propeller curve through MCR", GREY)]
    for name, way, more in (("Ahead", 1, {}), ("Astern", -1, {"colour": ORANGE, "symbol": "diamond"})):
        if chosen := [run for run in runs if way * run.speed_rpm > 0]:
            traces.append(
                points([abs(run.speed_rpm) for run in chosen], [run.power_kw for run in chosen], name, **more)
            )
    layout = {"xaxis": axis("Speed, rpm"), "yaxis": axis("Power, kW", exponentformat="none")}
    caption = f"{rule} Light running is how much faster the shaft turns than the curve would at that power."
    return [
        *profile,
        Section(
            "Power", [Figure(caption, traces, layout, height_px=300), _runs_table(analysis), *cut_short(len(runs))]
        ),
    ]
