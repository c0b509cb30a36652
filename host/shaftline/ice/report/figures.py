"""The figures of the ice reports."""

import math

import numpy as np

from ...base.arrays import RAD_S_PER_RPM, Floats
from ...report import figures
from ...report.figures import BLUE, COLOURS, GREEN, GREY, ORANGE, RED, Figure, axis, line, panel, points
from ...signals.block import Block
from ...signals.thinning import Envelope
from ..measuring.estimator import Estimate
from ..response import transient
from ..response.methods import Response
from ..response.time_domain import trace_of
from ..result.record import IceRecord
from ..rule.milling import CASES

_MOST_BINS = 2048


def _thinned(time_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    envelope = Envelope(max_bins=_MOST_BINS)
    envelope.add(Block.of(np.arange(len(values)), time_s, values))
    return envelope.time_s, envelope.values


def milling_figure(response: Response) -> Figure:
    run = response.worst_run(-1)
    trace = trace_of(response.plant, run, -1)
    time_s, shaft_knm = trace[:, transient.TRACE_TIME_S], response.in_own_knm(trace[:, transient.TRACE_SPRINGS_NM :])
    traces = [
        line(*_thinned(time_s, shaft_knm[:, -1]), "Last spring", BLUE),
        line(*_thinned(time_s, trace[:, transient.TRACE_ICE_NM] / 1e3), "Ice on the propeller", ORANGE),
        line(
            *_thinned(time_s, trace[:, transient.TRACE_SPEED_RAD_S] / RAD_S_PER_RPM),
            "Propeller's speed",
            GREEN,
            yaxis=panel(1),
        ),
    ]
    caption = (
        f"The run with the greatest torque next to the propeller: case {run.case} from "
        f"{run.start.speed_rad_s / RAD_S_PER_RPM:.1f} rpm ({run.start.name}){', to its stall' * run.stalled}."
    )
    return Figure(caption, traces, figures.stacked_axes("Time, s", ["Torque, kN·m", "Speed, rpm"]), height_px=440)


def speed_sweep_figure(response: Response) -> Figure:
    sweep = response.speed_sweep
    peaks_knm = response.in_own_knm(sweep.peaks_nm)[:, :, -1]
    traces = [
        line(sweep.speeds_rad_s / RAD_S_PER_RPM, case_knm, f"Case {case}", colour)
        for case, case_knm, colour in zip(CASES, peaks_knm, COLOURS, strict=False)
    ]
    layout = {"xaxis": axis("Propeller's speed, rpm"), "yaxis": axis("Q_peak, kN·m", rangemode="tozero")}
    return Figure("The peak torque next to the propeller in endless milling, against speed.", traces, layout)


def _broken(trace: Envelope, sample_rate_hz: float) -> tuple[Floats, Floats]:
    """No line is drawn where there is no estimate."""
    after = np.flatnonzero(np.diff(trace.time_s) > 2.5 * trace.samples_per_bin / sample_rate_hz) + 1
    return np.insert(trace.time_s, after, trace.time_s[after]), np.insert(trace.values, after, np.nan)


def record_figure(record: IceRecord) -> Figure:
    panels = {
        "shaft_torque_knm": ("Shaft torque, kN·m", BLUE),
        "ice_torque_knm": ("Ice torque, kN·m", ORANGE),
        "speed_rpm": ("Speed, rpm", GREEN),
    }
    traces = [
        line(*_broken(record.tally.traces[name], record.sample_rate_hz), title, colour, width=0.8, yaxis=panel(index))
        for index, (name, (title, colour)) in enumerate(panels.items())
    ]
    ends_s, impacts = record.tally.traces["speed_rpm"].time_s[[0, -1]], record.tally.log.impacts
    traces.append(line(ends_s, [record.estimator.threshold_knm] * 2, "Threshold", GREY, dash="dash", yaxis=panel(1)))
    times_s, peaks_knm = [impact.time_s for impact in impacts], [impact.ice_torque_knm for impact in impacts]
    traces.append(points(times_s, peaks_knm, "Impact", RED, yaxis=panel(1)))
    traces[-1]["marker"]["size"] = 4
    layout = figures.stacked_axes("Time, s", [title for title, _ in panels.values()], range=ends_s.tolist())
    dots = f" Dots are the {len(impacts)} largest impacts." * bool(impacts)
    caption = f"The dashed line is the threshold.{dots} Drag to zoom."
    return Figure(caption, traces, layout | {"showlegend": False}, height_px=480)


def worst_impact_figure(around: Estimate) -> Figure:
    curves = (
        (around.shaft_torque_knm, "Shaft, measured", BLUE),
        (around.propeller_torque_knm, "Propeller, estimated", RED),
        (around.ice_torque_knm, "Ice alone", ORANGE),
    )
    traces = [line(*_thinned(around.time_s, values), name, colour, width=1.2) for values, name, colour in curves]
    return Figure("Round the largest impact.", traces, {"xaxis": axis("Time, s"), "yaxis": axis("Torque, kN·m")})


def spectrum_figure(record: IceRecord) -> Figure:
    peaks_knm, counts = record.tally.exceedances()
    threshold_knm, total, rule = record.estimator.threshold_knm, counts[-1], record.rule
    life = max(rule.cycles_above(threshold_knm), total) if rule else 10 * total
    once_in = np.logspace(0, math.log10(life), 60)
    traces = [points(total / counts, peaks_knm, "Measured", BLUE)]
    if record.weibull:
        name = f"Weibull fit, shape {record.weibull.shape:.2f}"
        traces.append(line(once_in, record.weibull.reached_once_in(once_in), name, BLUE, dash="dash"))
    if rule and rule.ice_torque_knm > threshold_knm:
        ends = [1, rule.cycles_above(threshold_knm)], [threshold_knm, rule.ice_torque_knm]
        traces.append(line(*ends, f"The rule's spectrum, {rule.polar_class}, up to Q_max", RED))
    layout = {
        "xaxis": axis("Reached once in so many impacts above the threshold", type="log", dtick=1),
        "yaxis": axis("Ice torque, kN·m", rangemode="tozero"),
    }
    caption = "The impacts of one event are alike, so the fit is only as sure as the number of events allows."
    return Figure(caption, traces, layout)
