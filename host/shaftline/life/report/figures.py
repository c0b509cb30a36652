"""The charts of a shaft's life."""

import numpy as np

from ...report.figures import BLUE, GREY, ORANGE, RED, Figure, axis, line, numbers, points
from ..totals import Life

_MOST_POINTS = 4000
_UNITS = (("years", 8766 * 3600), ("days", 86_400), ("hours", 3600), ("minutes", 60), ("s", 1))


def _unit(span_s: float) -> tuple[str, int]:
    return next((unit for unit in _UNITS if span_s >= 3 * unit[1]), _UNITS[-1])


def history_figure(life: Life) -> Figure:
    times_s, steps = [], []
    for part in life.parts:
        coverage = part.place.entry.coverage
        ends_s = [phase.start_s - coverage.start_s for phase in part.phases[1:]] + [coverage.duration_s]
        times_s += [part.history_s + time_s for time_s in (0.0, *ends_s)]
        steps += [0.0, *(phase.damage for phase in part.phases)]
    in_time = np.argsort(times_s, kind="stable")
    unit, unit_s = _unit(life.span_s)
    x, y = np.array(times_s)[in_time] / unit_s, np.cumsum(np.array(steps)[in_time])
    starts = np.array([part.history_s for part in life.parts]) / unit_s
    kept = np.unique(np.linspace(0, len(x) - 1, _MOST_POINTS).round().astype(int))
    traces = [line(x[kept], y[kept], "Damage so far", width=2)]
    if len(starts) <= 100:
        traces.append(points(starts, np.interp(starts, x, y), "A recording starts", ORANGE))
    return Figure(
        "Damage through the history, joined by straight lines from the end of one phase to the next. Time that no "
        "recording covers adds none.",
        traces,
        {"xaxis": axis(f"Time from the first recording, {unit}"), "yaxis": axis("Damage", rangemode="tozero")},
    )


def outlook_figure(life: Life, remaining_hours: float) -> Figure:
    unit, unit_s = _unit(3600 * (life.covered_hours + remaining_hours))
    now, end = (3600 * hours / unit_s for hours in (life.covered_hours, life.covered_hours + remaining_hours))
    return Figure(
        "The damage to come, if the shaft goes on running as it did while it was recorded.",
        [
            line([0, end], [1, 1], "The whole life", RED, dash="dot"),
            line([now, end], [life.damage, 1], "At present usage", GREY, dash="dash"),
            points([now], [life.damage], "Now", cliponaxis=False),
        ],
        {"xaxis": axis(f"Running time, {unit}", rangemode="tozero"), "yaxis": axis("Damage", range=[0, 1.08])},
        300,
    )


def speed_figure(life: Life) -> list[Figure]:
    bands = {band: share for band, share in life.by_speed_band().items() if band}
    if not bands or not life.damage:
        return []
    middles, width_rpm = numbers([sum(band) / 2 for band in bands]), min(top - low for low, top in bands)
    shares = {
        ("Damage", BLUE): [100 * share.damage / life.damage for share in bands.values()],
        ("Time", ORANGE): [share.duration_s / 36 / life.covered_hours for share in bands.values()],
    }
    traces = [
        {"type": "bar", "x": middles, "y": numbers(y), "name": name, "marker": {"color": colour}}
        | {"width": 0.42 * width_rpm, "offset": 0.42 * width_rpm * (place - 1)}
        for place, ((name, colour), y) in enumerate(shares.items())
    ]
    layout = {"xaxis": axis("Shaft speed, rpm (astern is negative)"), "yaxis": axis("Share, %")}
    return [Figure("Each speed band's share of the damage and of the time.", traces, layout, 300)]
