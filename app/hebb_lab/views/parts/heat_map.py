"""A matrix as coloured cells beside a colour bar, for the views that show one."""

from typing import Any

import numpy as np
from bokeh.models import BasicTicker, ColorBar, LinearColorMapper

from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Fixed, Framed
from hebb_lab.views.parts import plots


def build(
    across: str, down: str, colours: list[str], tooltips: list[tuple[str, str]], *columns: str
) -> Any:
    """The `tooltips` can use @row, @column, @value and any further `columns` of "cells"."""
    plot = plots.new_plot(across, down)
    plot.ygrid.visible = False
    plot.min_border_right = 0
    plots.own_ticks(plot.xaxis[0], "x")
    plots.own_ticks(plot.yaxis[0], "y")
    # The grid lies still under the cells, so that a matrix of zeros is not a blank plot.
    grid = plots.source("grid", "x0", "y0", "x1", "y1")
    plot.segment(source=grid, x0="x0", y0="y0", x1="x1", y1="y1", color=palette.DROPPED, alpha=0.25)
    scale = LinearColorMapper(colours, low=-1, high=1, name="scale")
    cells = plot.rect(
        "column",
        "row",
        width=1,
        height=1,
        source=plots.source("cells", "row", "column", "value", *columns),
        fill_color={"field": "value", "transform": scale},
        line_color=None,
        **plots.MOVING,
    )
    plots.hover(plot, cells, tooltips)
    bar = ColorBar(
        # With the cells' own mapper the bar would be repainted at every frame.
        color_mapper=scale.clone(name="bar"),
        width=8,
        padding=4,
        label_standoff=3,
        major_tick_line_color=None,
        ticker=BasicTicker(desired_num_ticks=4),
    )
    plot.add_layout(bar, "right")
    return plot


def sources(matrices: Array, step: float, **columns: Column) -> dict[str, dict[str, Column]]:
    """The cells of `matrices` (frames, rows, columns), row by row, and the grid under them."""
    frames, height, width = matrices.shape
    row, column = np.indices((height, width)).reshape(2, -1) + 1
    upright, level = np.arange(width + 1) + 0.5, np.arange(height + 1) + 0.5
    return {
        "grid": {
            "x0": Fixed(np.r_[upright, np.full(height + 1, 0.5)]),
            "y0": Fixed(np.r_[np.full(width + 1, 0.5), level]),
            "x1": Fixed(np.r_[upright, np.full(height + 1, upright[-1])]),
            "y1": Fixed(np.r_[np.full(width + 1, level[-1]), level]),
        },
        "cells": {
            "row": Fixed(row),
            "column": Fixed(column),
            "value": Framed(matrices.reshape(frames, -1), step=step),
            **columns,
        },
    }


def colour_range(low: float, high: float) -> plots.Properties:
    return {name: {"low": low, "high": high} for name in ("scale", "bar")}
