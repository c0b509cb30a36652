"""Figures for the report frame, as plain plotly.js traces and layouts."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# Told apart with any kind of colour vision, and in grey.
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#14568c", "#d9820a", "#12805c", "#b3261e", "#7a4fa3", "#66717c"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)
Spec = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    caption: str
    traces: Sequence[Spec]
    layout: Spec = field(default_factory=dict)
    height_px: int = 360


def label(text: str) -> str:
    """plotly.js reads tags and `%{…}` in its strings; this keeps a user's text as text."""
    return html.escape(text, quote=False).replace("%{", "%\u200b{")


def numbers(values: ArrayLike, digits: int = 6) -> list[float | None]:
    """Short enough to keep the file small. NaN becomes a break in the line."""
    return [
        float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in np.asarray(values, float).tolist()
    ]


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str = BLUE, *, dash: str = "solid", width: float = 1.5, **more: Any
) -> Spec:
    style = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return {"x": numbers(x, 10), "y": numbers(y), "name": label(name), "mode": "lines", "line": style, **more}


def points(x: ArrayLike, y: ArrayLike, name: str, colour: str = BLUE, *, symbol: str = "circle", **more: Any) -> Spec:
    style = {"color": colour, "size": 8, "symbol": symbol}
    return {"x": numbers(x, 10), "y": numbers(y), "name": label(name), "mode": "markers", "marker": style, **more}


def axis(title: str, **more: Any) -> Spec:
    return {
        "title": {"text": label(title), "standoff": 8, "font": {"size": 12}},
        "gridcolor": "#e4e8ec",
        "zerolinecolor": "#aab3bc",
        "showline": True,
        "linecolor": "#aab3bc",
        "exponentformat": "power",
        "automargin": True,
        **more,
    }


def stacked_axes(x_title: str, y_titles: Sequence[str], **x_more: Any) -> Spec:
    """Panels from the top down, zooming together. A trace joins the nth with `yaxis=panel(n)`."""
    count, spacing = len(y_titles), 0.035
    layout: Spec = {"xaxis": axis(x_title, anchor=panel(count - 1), **x_more)}
    for index, title in enumerate(y_titles):
        top = 1 - index * (1 + spacing) / count
        domain = [max(0.0, top - (1 + spacing) / count + spacing), top]
        layout[panel(index).replace("y", "yaxis")] = axis(title, domain=domain)
    return layout


def panel(index: int) -> str:
    return f"y{index + 1}" if index else "y"


def shaded(x_from: float, x_to: float, colour: str) -> Spec:
    """A band across all panels, for a layout's `shapes`."""
    return {
        "type": "rect",
        "xref": "x",
        "yref": "paper",
        "x0": x_from,
        "x1": x_to,
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "fillcolor": colour,
        "opacity": 0.2,
        "line": {"color": colour, "width": 1},
    }


def event_line(x: float, colour: str) -> Spec:
    return {
        "type": "line",
        "xref": "x",
        "yref": "paper",
        "x0": x,
        "x1": x,
        "y0": 0,
        "y1": 1,
        "line": {"color": colour, "width": 1, "dash": "dot"},
    }


def event_label(x: float, text: str, colour: str) -> Spec:
    """Above the top panel, for a layout's `annotations`."""
    return {
        "x": x,
        "y": 1,
        "xref": "x",
        "yref": "paper",
        "xanchor": "left",
        "yanchor": "bottom",
        "xshift": -6,
        "text": label(text),
        "textangle": -40,
        "showarrow": False,
        "font": {"color": colour, "size": 11},
    }
