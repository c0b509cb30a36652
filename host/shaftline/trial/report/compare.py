"""Runs side by side."""

from collections.abc import Sequence

import numpy as np

from ...report.figures import COLOURS, Figure, axis, line, panel, stacked_axes
from ...report.frame import Report, Section, Table, Verdict, inputs_section
from ...report.numbers import count, figure, hours
from ...signals.recorded.source import checksum_of
from ..judge.findings import worst_of
from ..result.analysis import Analysis
from .verdict import TONES, ranked_remarks

Runs = Sequence[tuple[str, Analysis]]


def _facts(analysis: Analysis, first_damage: float) -> dict[str, str]:
    result, measured = analysis.as_json(), analysis.measured
    by_phase: dict[str, float] = {}
    for phase in analysis.trial.phases:
        by_phase[phase.name] = by_phase.get(phase.name, 0.0) + phase.damage
    peak = next(iter(result["resonances"]), None)
    return {
        "Input": analysis.path.name + " (simulated)" * analysis.simulated,
        "Verdict": analysis.verdict,
        "Span, s": f"{measured.start_s:.1f} to {measured.end_s:.1f}",
        "Damage": figure(analysis.damage, 3),
        "Times the first run's": figure(analysis.damage / first_damage if first_damage else None, 3),
        "Life used": hours(analysis.life_used_hours),
        "Largest amplitude, MPa": figure(result["max_amplitude_mpa"], 3),
        "Cycles": count(result["cycle_count"]),
        "Overloads": f"{result['overload_count']:,}",
        "Samples missing; clipped": f"{result['missing_samples']:,}; {result['clipped_samples']:,}",
        **{
            f"{which} {name}": figure(result[key][part])
            for key, name in (("torque_knm", "torque, kN·m"), ("speed_rpm", "speed, rpm"))
            for which, part in (("Least", "min"), ("Mean", "mean"), ("Most", "max"))
        },
        "Mean power, kW": figure(result["power_kw"]["mean"]),
        "Largest resonance": f"order {peak['order']:g}, {peak['speed_rpm']:.1f} rpm" if peak else "–",
        "Its amplitude, MPa": figure(peak and peak["amplitude_mpa"], 3),
        "Time in barred ranges, s": f"{sum(passage['duration_s'] for passage in result['passages']):.1f}",
        **{f"Damage, {name}": figure(damage, 3) for name, damage in by_phase.items()},
    }


def comparison_table(runs: Runs) -> Table:
    columns = [_facts(analysis, runs[0][1].damage) for _, analysis in runs]
    names = dict.fromkeys(name for column in columns for name in column)
    return Table(
        ("", *(label for label, _ in runs)), [(name, *(column.get(name, "–") for column in columns)) for name in names]
    )


def what_was_read(runs: Runs) -> list[str]:
    return [f"Read in {label}: {analysis.stress.what_was_read}." for label, analysis in runs]


def _history_figure(runs: Runs) -> Figure:
    """Crash asterns are laid on each other at the engine's stop, if every run has one."""
    by_crash, traces = all(analysis.trial.crash_asterns for _, analysis in runs), []
    for (label, analysis), colour in zip(runs, COLOURS, strict=False):
        measured = analysis.measured
        origin_s = analysis.trial.crash_asterns[0].start_s if by_crash else measured.start_s
        times_s, damage = measured.fatigue.damage_in_time.running_total(measured.end_s)
        inside = times_s >= measured.start_s
        curves = [
            (measured.stress_trace.time_s, measured.stress_trace.values),
            (measured.speed_trace.time_s, measured.speed_trace.values + (0 if measured.has_speed else np.nan)),
            (times_s[inside], damage[inside]),
        ]
        traces += [
            line(
                x - origin_s,
                y,
                label,
                colour,
                yaxis=panel(index),
                legendgroup=colour,
                showlegend=index == 2,
                opacity=1 if index else 0.55,
                width=1.5 if index else 1,
            )
            for index, (x, y) in enumerate(curves)
        ]
    x_title = f"Time from {'the stopping of the engine' if by_crash else 'the start of each run'}, s"
    layout = stacked_axes(x_title, ("Stress, MPa", "Speed, rpm", "Damage"))
    return Figure("Click a run in the legend to hide it.", traces, layout, height_px=560)


def _vibration_figures(runs: Runs) -> list[Figure]:
    traces = [
        line(
            curves.speed_rpm,
            curves.peak_mpa,
            f"{label} (turning {curves.direction})",
            colour,
            dash="solid" if curves.direction == "ahead" else "dot",
            mode="lines+markers",
            marker={"size": 4},
        )
        for (label, analysis), colour in zip(runs, COLOURS, strict=False)
        for curves in (analysis.measured.judge.tally.curves() if analysis.measured.judge.tally else [])
    ]
    layout = {"xaxis": axis("Speed, rpm"), "yaxis": axis("Amplitude, MPa", rangemode="tozero")}
    return [Figure("Overall vibratory stress against speed.", traces, layout)] if traces else []


def compare_report(runs: Runs) -> Report:
    label, worst = max(runs, key=lambda run: run[1].damage)
    remarks = [f"{name}. {text}" for name, analysis in runs for text in ranked_remarks(analysis.findings)]
    outcome = worst_of(analysis.verdict for _, analysis in runs)
    verdict = Verdict(
        f"{outcome.capitalize()}. {label} used the most life: {hours(worst.life_used_hours)}",
        TONES[outcome],
        [(name, hours(analysis.life_used_hours)) for name, analysis in runs],
        remarks,
    )
    sums = {path: checksum_of(path) for path in {analysis.path: 0 for _, analysis in runs}}
    checksums = {f"{path.name}: its {summed}": checksum for path, (summed, checksum) in sums.items()}
    inputs: list[Section] = []
    for name, analysis in runs:
        parts = inputs_section(analysis.particulars).parts
        if all(parts != section.parts for section in inputs):
            inputs.append(Section(f"Inputs and defaults{f' of {name}, which differ' * bool(inputs)}", parts))
    return Report(
        "Comparison of runs",
        ", ".join(dict.fromkeys(analysis.particulars.name for _, analysis in runs)),
        verdict,
        [
            Section("Side by side", [comparison_table(runs), *what_was_read(runs), Table((), list(checksums.items()))]),
            Section("Stress, speed and damage", [_history_figure(runs), *_vibration_figures(runs)]),
            *inputs,
        ],
        any(analysis.simulated for _, analysis in runs),
    )
