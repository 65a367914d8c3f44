"""The look that all plots share, and axes that hold still."""

import math
from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJSTickFormatter,
    DataRange1d,
    FixedTicker,
    HoverTool,
    NoOverlap,
    Range1d,
)
from bokeh.plotting import figure

from hebb_core.arrays import Array
from hebb_lab.views.machinery.view import Column, Fixed, Framed

MOVING = {"level": "overlay"}
"""Glyphs on this level have a canvas of their own, so a frame does not repaint the axes."""

Properties = dict[str, dict[str, Any]]


def new_plot(x_label: str | None, y_label: str | None) -> Any:
    """An empty plot. Its ranges are named "x" and "y"; an axis with no label is left out."""
    plot = figure(
        x_range=Range1d(0, 1, name="x"),
        y_range=Range1d(0, 1, name="y"),
        x_axis_label=x_label,
        y_axis_label=y_label,
        x_axis_location="below" if x_label else None,
        y_axis_location="left" if y_label else None,
        tools=[],
        toolbar_location=None,
        sizing_mode="stretch_both",
        min_border=4,
        min_border_top=8,
        min_border_right=12,
        outline_line_color=None,
        background_fill_color=None,
        border_fill_color=None,
        title=None,
        lod_threshold=None,
        tags=["live"],  # for scripts/plots/shortcuts.js
    )
    for axis in plot.axis:
        axis.update(
            axis_label_text_font_style="normal",
            axis_label_text_font_size="11px",
            axis_label_standoff=2,
            major_label_text_font_size="11px",
            major_label_standoff=3,
            major_tick_in=0,
            major_tick_out=3,
            minor_tick_line_color=None,
        )
    plot.xgrid.visible = False
    plot.ygrid.visible = bool(y_label)
    for axis in plot.yaxis:
        axis.ticker.desired_num_ticks = 5
    return plot


def source(name: str, *columns: str) -> Any:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def keep_shape(plot: Any) -> None:
    """Make a unit as long across as upward. The plot then shows at least its `bounds`."""
    # Bokeh keeps the shape only of ranges that it fits to data, so it gets two invisible corners.
    corners = plot.scatter("x", "y", source=source("bounds", "x", "y"), size=0, color=None)
    plot.x_range, plot.y_range = (DataRange1d(renderers=[corners], range_padding=0) for _ in "xy")
    plot.match_aspect = True


def new_plane(label: str) -> Any:
    """An empty plot for a cloud, which keeps its shape. Its axes are named "across" and "up"."""
    plot = new_plot(label, label)
    plot.ygrid.visible = False
    plot.xaxis.name, plot.yaxis.name = "across", "up"
    keep_shape(plot)
    return plot


def bounds(left: float, right: float, bottom: float, top: float) -> dict[str, dict[str, Column]]:
    return {"bounds": {"x": Fixed([left, right]), "y": Fixed([bottom, top])}}


def words(texts: Any) -> Framed:
    """Texts (frames, items) that change from frame to frame."""
    labels, indices = np.unique(texts, return_inverse=True)
    return Framed(indices.reshape(np.shape(texts)), labels=labels.tolist())


def hover(plot: Any, renderer: Any, tooltips: list[tuple[str, str]] | str, **options: Any) -> None:
    plot.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, limit=1, **options))


def shows_neurons(plot: Any, *ways: str) -> None:
    """Tell scripts/neurons/places.js where this plot has its neurons, so that it can mark them.

    "columns" and "rows" are numbered along the axes. "curves" are those of `neuron_curves`, and
    "tiles" those of `tiles`. "points" and "arrows" are at the x and y of the sources "neurons" and
    "arrows".
    """
    plot.tags = [*plot.tags, *(f"neurons:{way}" for way in ways)]


def own_ticks(axis: Any, name: str) -> None:
    """Give an axis ticks that `ticks` sets for each run. Labels with no room are left out."""
    axis.major_label_policy = NoOverlap(min_distance=4)
    axis.ticker = FixedTicker(ticks=[], name=f"{name}_ticks")
    axis.formatter = CustomJSTickFormatter(
        args={"labels": []}, code="return new Map(labels).get(tick) ?? ''", name=f"{name}_labels"
    )


def ticks(name: str, labels: dict[Any, str]) -> Properties:
    return {
        f"{name}_ticks": {"ticks": list(labels)},
        f"{name}_labels": {"args": {"labels": list(labels.items())}},
    }


def numbered(name: str, count: int, downward: bool = False) -> Properties:
    """An axis over 1 to `count`, with as many of the numbers as fit."""
    every = 1 if count <= 10 else 2 if count <= 16 else 5
    labels = {i: str(i) for i in range(1, count + 1) if i % every == 0 or (i == 1 and every == 5)}
    ends = (count + 0.5, 0.5) if downward else (0.5, count + 0.5)
    return span(name, *ends) | ticks(name, labels)


def span(name: str, start: float, end: float) -> Properties:
    return {name: {"start": float(start), "end": float(end)}}


def round_up(value: float) -> float:
    """The next round number, so that a scale does not twitch while a slider moves."""
    if not value > 1e-9:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(value))
    return next(s * unit for s in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if s * unit >= value * (1 - 1e-9))


def largest(*arrays: Array) -> float:
    return max(float(np.abs(array).max(initial=0)) for array in arrays)


def usual_top(values: Array, samples: Array) -> float:
    """A magnitude that covers most frames and the last one, so that a brief spike sets no scale.

    The first frames are left out, because an average over a few samples swings wildly.
    """
    sizes = np.abs(values).reshape(len(values), -1).max(axis=1, initial=0)
    settled = sizes[samples >= min(50, samples[-1])]
    # This finds the 85th percentile in a tenth of the time that np.quantile takes.
    usual = np.interp(0.85 * (len(settled) - 1), np.arange(len(settled)), np.sort(settled))
    return float(max(usual, settled[-1]))
