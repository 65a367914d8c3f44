"""The HoloViews elements from which both `hebb_lab.plot` and the paper's figures are put together.

Pieces have the page's colours and no limits or sizes, so that any of them can be overlaid.
"""

from collections.abc import Iterable
from typing import Any

import holoviews as hv
import numpy as np

from hebb_core import State
from hebb_core.arrays import Array
from hebb_lab.figures.style import styled
from hebb_lab.frontend.palette import DIVERGING, DROPPED, PRINCIPAL, SILENT, THEORY
from hebb_lab.views.parts import curve_facts

SAMPLES = hv.Dimension("samples", label="Samples seen")
ERROR = hv.Dimension("error", label="Error (dB)")
NEURON = hv.Dimension("neuron", label="Principal neuron")
NORM = hv.Dimension("norm", label="Weight norm")

STATES = {
    State.ACTIVE: ("active", PRINCIPAL, "circle"),
    State.SILENT: ("silent", SILENT, "diamond"),
    State.DROPPED: ("dropped out", DROPPED, "x"),
    State.ABSENT: ("absent", DROPPED, "dash"),
}

Axes = tuple[Any, Any]
"""The dimensions along x and y."""


def bars(x: Array, heights: Array, axes: Axes, colour: str) -> Any:
    """Unlike `hv.Bars`, these stand on a numeric axis, which curves and marks can share."""
    boxes = hv.Rectangles((x - 0.35, 0 * x, x + 0.35, heights), [*axes, "x1", "y1"])
    return styled(boxes, color=colour, alpha=0.55, line_alpha=0, show_legend=False)


def marks(x: Array, y: Array, axes: Axes, label: str, colour: str, marker: str, **look: Any) -> Any:
    look = look or {"size": 10, "line_width": 2, "tools": ["hover"]}
    return styled(hv.Scatter((x, y), *axes, label=label), color=colour, marker=marker, **look)


def reference(x: Array, y: Array, axes: Axes, label: str, colour: str = THEORY) -> Any:
    """A line to compare a network with, such as theory's. These are always dashed."""
    line = hv.Curve((x, y), *axes, label=label)
    return styled(line, color=colour, line_dash="dashed", line_width=2)


def band(
    x: Array, mean: Array, spread: Array, axes: Axes, colour: str, alpha: float = 0.18
) -> list[Any]:
    """A shade of `spread` either side of `mean`, in one part for each unbroken stretch."""
    parts = (
        hv.Spread((x[at], mean[at], spread[at]), axes[0], [axes[1], "spread"])
        for at in curve_facts.shaded(spread)
    )
    look = {"fill_color": colour, "fill_alpha": alpha, "line_alpha": 0, "show_legend": False}
    return [styled(part, **look) for part in parts]


def error_line(
    samples: Array,
    mean: Array,
    spread: Array,
    runs: Array,
    label: str,
    colour: str,
    dash: str = "solid",
) -> Any:
    """An error against time. Its tooltip gives the `spread` and how many `runs` were averaged."""
    line = hv.Curve((samples, mean, spread, runs), SAMPLES, [ERROR, "spread", "runs"], label=label)
    tooltips = [("", label), *curve_facts.TOOLTIPS]
    if runs.max(initial=0) < 2:
        tooltips = [*tooltips[:2], ("Error", tooltips[2][1])]
    return styled(line, color=colour, line_width=2.5, line_dash=dash, hover_tooltips=tooltips)


def error_marks(samples: Array, mean: Array, label: str, colour: str, index: int) -> Any:
    """A few marks on the `index`-th of up to three lines, to tell them apart without colour."""
    at, marker = curve_facts.marked(samples, index), curve_facts.MARKERS[index]
    return marks(samples[at], mean[at], (SAMPLES, ERROR), label, colour, marker, size=9)


def norm_bars(norms: Array, states: Array, shown: Iterable[State]) -> list[Any]:
    """A bar and a mark for each neuron, in two layers for each of the `shown` states."""
    layers = []
    for state in shown:
        label, colour, marker = STATES[state]
        at = np.flatnonzero(states == state)
        layers.append(bars(at + 1, norms[at], (NEURON, NORM), colour))
        # Bokeh leaves a gap in the legend for a layer with no points, but not for a NaN.
        x, y = (at + 1, norms[at]) if len(at) else (np.ones(1, int), np.full(1, np.nan))
        layers.append(marks(x, y, (NEURON, NORM), label, colour, marker))
    return layers


def covariance_cells(covariance: Array, strongest: float, neuron: Any = NEURON) -> Any:
    """The matrix as coloured cells, on a scale from -`strongest` to `strongest`."""
    k = len(covariance)
    row, column = np.indices((k, k)).reshape(2, -1) + 1
    cells = hv.Rectangles(
        (column - 0.5, row - 0.5, column + 0.5, row + 0.5, covariance.ravel(), row, column),
        [neuron, hv.Dimension("partner", label="With principal neuron"), "x1", "y1"],
        ["covariance", "row", "column"],
    )
    return styled(
        cells,
        color="covariance",
        cmap=list(DIVERGING),
        clim=(-strongest, strongest),
        line_color=DROPPED,
        line_alpha=0.25 * (k <= 32),
        colorbar=True,
        clabel="Covariance",
        colorbar_opts={"title_text_font_style": "normal", "width": 14},
        hover_tooltips=[("Neurons", "@row and @column"), ("Covariance", "@covariance{0.000}")],
    )


def covariance_axes(k: int) -> dict[str, Any]:
    """The options of a plot that holds `covariance_cells`: a matrix is read from the top left."""
    ticks = numbered(k)
    return {
        "xticks": ticks,
        "yticks": ticks,
        "invert_yaxis": True,
        "padding": 0,
        "show_grid": False,
        "show_legend": False,
    }


def words(x: float, y: float, text: str, axes: Axes, valign: str, pixels: int) -> Any:
    element = hv.Text(x, y, text, fontsize=9, halign="left", valign=valign, kdims=list(axes))
    return styled(element, color=THEORY, text_font_size=f"{pixels}px")


def numbered(count: int) -> list[int]:
    """At most twelve ticks for things that are numbered from 1."""
    return list(range(1, count + 1, 1 + (count - 1) // 12))
