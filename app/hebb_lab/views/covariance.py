"""Covariance matrices as heat maps."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import BasicTicker, ColorBar, LinearColorMapper

from hebb_core import Trace
from hebb_core.arrays import Array, diagonal, off_diagonal
from hebb_core.trace import chosen_covariance
from hebb_lab.frontend import palette
from hebb_lab.views import plots
from hebb_lab.views.view import Column, Drawing, Fixed, Framed, Key, Numbers, View


def _build(noun: str, positive: str, negative: str = palette.NEGATIVE) -> Any:
    plot = plots.new_plot(noun, noun)
    plot.ygrid.visible = False
    plot.min_border_right = 0
    plots.own_ticks(plot.xaxis[0], "x")
    plots.own_ticks(plot.yaxis[0], "y")
    # The grid lies still under the cells, so that a matrix of zeros is not a blank plot.
    grid = plots.source("grid", "x0", "y0", "x1", "y1")
    plot.segment(source=grid, x0="x0", y0="y0", x1="x1", y1="y1", color=palette.DROPPED, alpha=0.25)
    scale = LinearColorMapper(palette.diverging(positive, negative), low=-1, high=1, name="scale")
    cells = plot.rect(
        "column",
        "row",
        width=1,
        height=1,
        source=plots.source("cells", "row", "column", "value"),
        fill_color={"field": "value", "transform": scale},
        line_color=None,
        **plots.MOVING,
    )
    plots.hover(plot, cells, [(f"{noun}s", "@row and @column"), ("Covariance", "@value{0.000}")])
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


def _draw(
    matrices_of: Callable[[Trace], Array], colour: str, trace: Trace, other: Trace | None
) -> Drawing:
    matrices = matrices_of(trace)
    frames, size = matrices.shape[:2]
    if size == 0:
        return Drawing(message="This network has no interneurons.")
    runs = [run for run in (trace, other) if run is not None]
    top = plots.round_up(max(plots.usual_top(matrices_of(run), run.samples) for run in runs))
    rows, columns = np.indices((size, size)).reshape(2, -1) + 1
    edges, ends = np.arange(size + 1) + 0.5, np.ones(size + 1)
    grid: dict[str, Column] = {
        "x0": Fixed(np.r_[edges, 0.5 * ends]),
        "y0": Fixed(np.r_[0.5 * ends, edges]),
        "x1": Fixed(np.r_[edges, edges[-1] * ends]),
        "y1": Fixed(np.r_[edges[-1] * ends, edges]),
    }
    on, off = diagonal(matrices).max(axis=1), np.abs(off_diagonal(matrices)).max(axis=(1, 2))
    average = trace.settings.covariance == "average"
    instead = {0: "no samples yet"} if average else {}
    values = Framed(matrices.reshape(frames, -1), step=0.001)
    return Drawing(
        sources={
            "grid": grid,
            "cells": {"row": Fixed(rows), "column": Fixed(columns), "value": values},
        },
        properties=plots.numbered("x", size)
        | plots.numbered("y", size, downward=True)
        | {name: {"low": -top, "high": top} for name in ("scale", "bar")},
        readouts=Numbers("up to {}; off the diagonal, {}", np.column_stack([on, off]), 2, instead),
        legend=[Key("bar", colour, "over all samples so far" if average else "of present weights")],
    )


COVARIANCE = View(
    "covariance",
    "Output covariance",
    "The diagonal holds each neuron's variance. The rest is zero for uncorrelated outputs.",
    partial(_build, "Neuron", palette.PRINCIPAL),
    partial(_draw, chosen_covariance, palette.PRINCIPAL),
)
INTERNEURON_COVARIANCE = View(
    "interneuron_covariance",
    "Interneuron covariance",
    "The diagonal holds each interneuron's variance. With ρ above 0 the rest fades.",
    partial(_build, "Interneuron", palette.INTERNEURON, palette.COOL),
    partial(_draw, lambda trace: trace.interneuron_covariance, palette.INTERNEURON),
)
