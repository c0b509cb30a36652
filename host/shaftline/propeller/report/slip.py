"""The least slip margin of a record, as a section for any report."""

from ...report.figures import ORANGE, RED, Figure, axis, line, points
from ...report.frame import Part, Section, Table
from ...report.numbers import figure
from ...signals.thinning import Envelope
from ..fit.slip import SlipWatch


def slip_summary(watch: SlipWatch) -> str:
    least = watch.least
    return f"{figure(least.margin, 3)} at {least.time_s:.3f} s" if least else "none: the shaft carried no torque"


def slip_table(watch: SlipWatch) -> Table:
    mounting, least = watch.mounting, watch.least
    origin = "as made" if watch.push_up_is_given else "assumed: the least that UR K3 allows"
    facts = [("Least slip margin (the boss slips at 1)", slip_summary(watch))]
    if least:
        speed = f"; {least.speed_rpm:.1f} rpm" if watch.has_speed else ""
        facts += [
            ("Torque then", f"{figure(least.torque_knm)} kN·m{speed}"),
            ("Slip torque then", f"{figure(least.slip_torque_knm)} kN·m, with {figure(least.thrust_kn)} kN of thrust"),
        ]
    facts += [
        ("Push-up", f"{mounting.push_up_mm:.2f} mm at {mounting.temperature_c:g} °C, {origin}"),
        ("Pressure in the fit", f"{figure(watch.pressure_mpa)} MPa, in a sea of {watch.temperature_c:g} °C"),
    ]
    return Table((), facts)


def _torque_figure(watch: SlipWatch, torque_knm: Envelope) -> Figure:
    ends_s = torque_knm.time_s[[0, -1]]
    ahead_knm, astern_knm = (
        watch.mounting.slip_torque_knm(watch.temperature_c, thrust_kn) for thrust_kn in (0.0, watch.thrusts.astern_kn)
    )
    traces = [
        line(torque_knm.time_s, torque_knm.values, "Torque", width=1),
        line(ends_s, [ahead_knm] * 2, "Slip torque, no thrust", RED, dash="dash"),
        line(ends_s, [-astern_knm] * 2, "Slip torque, astern thrust", RED, dash="dot"),
    ]
    if watch.least:
        traces.append(points([watch.least.time_s], [watch.least.torque_knm], "Least margin", ORANGE, symbol="diamond"))
    layout = {"xaxis": axis("Time, s"), "yaxis": axis("Torque, kN·m")}
    return Figure("The torque of the record, between the torques at which the boss slips.", traces, layout)


def slip_section(watch: SlipWatch, torque_knm: Envelope | None = None) -> Section:
    """With a trace of the torque, it is drawn between the slip torques."""
    parts: list[Part] = [slip_table(watch)]
    if torque_knm and len(torque_knm.values):
        parts.append(_torque_figure(watch, torque_knm))
    if watch.clipped_samples:
        parts.append(f"{watch.clipped_samples:,} samples are clipped, so the true margin may be less.")
    parts.append(
        "The margin is the slip torque of IACS UR K3, with no safety factor, over the torque of each sample. Thrust "
        "is not measured: it rises with speed squared ahead, and is the whole astern thrust whenever speed or torque "
        "is astern. The margin holds only if the torque's zero is right."
    )
    return Section("Slip margin of the propeller's keyless fit", parts)
