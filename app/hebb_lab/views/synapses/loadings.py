"""The neurons' weights and the true components as grids, with a named row for each entry."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, View
from hebb_lab.views.parts import likeness, plots

MOST_COLUMNS = 14
ROWS_TO_A_HEAD = 10
LONGEST_NAME = 16


def _build(noun: str, *neurons: str) -> Any:
    plot = plots.new_plot(noun, "Column")
    plot.yaxis.axis_label = None  # the rows' names make it needless, and they need the room
    plot.ygrid.visible = False
    plots.shows_neurons(plot, *neurons)
    plots.own_ticks(plot.xaxis[0], "x")
    plots.own_ticks(plot.yaxis[0], "y")
    scale = LinearColorMapper(palette.DIVERGING, low=-1, high=1, name="scale")
    cells = plot.rect(
        "x",
        "y",
        width=1,
        height=1,
        source=plots.source("cells", "x", "y", "column", "value"),
        fill_color={"field": "value", "transform": scale},
        line_color=palette.DROPPED,
        line_alpha=0.15,
        **plots.MOVING,
    )
    plot.text(
        "x",
        "y",
        text="text",
        source=plots.source("heads", "x", "y", "text"),
        text_align="center",
        text_baseline="middle",
        text_font_size="11px",
        text_color=palette.THEORY,
        **plots.MOVING,
    )
    plots.hover(plot, cells, [(noun, "@x"), ("On", "@column"), ("Weight", "@value{0.00}")])
    return plot


def _weightiest(trace: Trace) -> Array:
    """The columns to show, in their own order: those that the components lean on most."""
    sizes = np.abs(likeness.true_components(trace)[-1])
    kept = sizes[: max(1, trace.stages[-1].optimum.m)]
    # Every component gets its largest column before any gets a second, so that none is left blank.
    by_rank = np.argsort(-kept, axis=1, kind="stable").T.ravel().tolist()
    return np.sort(list(dict.fromkeys(by_rank))[:MOST_COLUMNS])


@dataclass(frozen=True)
class _Rows:
    """The `weights` (frames, count, rows) to show, the rows' names, and a note on the choice."""

    weights: Array
    names: list[str]
    note: str


def _by_column(trace: Trace, weights: Array) -> _Rows:
    shown, n = _weightiest(trace), weights.shape[2]
    names = [f"input {i + 1}" if trace.data is None else trace.data.columns[i] for i in shown]
    note = f"top {len(shown)} of {n:,} columns" * (len(shown) < n)
    return _Rows(weights[:, :, shown], names, note)


def _by_component(trace: Trace) -> _Rows:
    """A Gaussian input is turned at random, so its own coordinates would show no pattern."""
    along = likeness.along_components(trace, likeness.components_shown(trace))
    count, n = along.shape[2], trace.filters.shape[2]
    names = [f"PC {number}" for number in range(1, count + 1)]
    return _Rows(along, names, f"top {count} of {n} components" * (count < n))


def _grid(rows: _Rows, head: str, heads: Column, readouts: list[str], *keys: Key) -> Drawing:
    """`heads` go in a row of their own above the weights, which is named `head`."""
    weights, names = rows.weights, rows.names
    frames, count = weights.shape[:2]
    top = likeness.weight_scale(weights)
    x, y = np.indices((count, len(names))).reshape(2, -1) + 1
    cells: dict[str, Column] = {
        "x": Fixed(x),
        "y": Fixed(y),
        "column": Fixed(names * count),
        "value": Framed(weights.reshape(frames, -1), step=top / 500),
    }
    # The heads' row has the same height on screen, however many rows there are.
    room = len(names) / ROWS_TO_A_HEAD
    level = 0.5 - room / 2
    above = {"x": Fixed(np.arange(1, count + 1)), "y": Fixed([level] * count), "text": heads}
    labels = {level: head} | dict(enumerate(map(_short, names), start=1))
    if rows.note:
        keys = (*keys, Key("none", "", rows.note))
    return Drawing(
        sources={"cells": cells, "heads": above},
        properties=plots.numbered("x", count)
        | plots.span("y", len(names) + 0.5, 0.5 - room)
        | plots.ticks("y", labels)
        | {"scale": {"low": -top, "high": top}},
        readouts=readouts,
        legend=[*likeness.SIGNS, *keys],
    )


def _short(name: str) -> str:
    """A long name loses its middle, because names often differ only at their ends."""
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 6]}…{name[-5:]}"


def _draw_weights(trace: Trace, pinned: Trace | None) -> Drawing:
    found = likeness.matches(trace)
    marks = [*likeness.MARKS, *map(str, range(1, found.max() + 1))]
    heads = Framed(np.where(found > 0, found + len(likeness.MARKS) - 1, trace.states), labels=marks)
    readouts = likeness.match_readouts(trace, found)
    rows = _by_component(trace) if trace.data is None else _by_column(trace, trace.filters)
    return _grid(rows, "≈ component", heads, readouts, *likeness.quiet_keys(trace))


def _draw_loadings(trace: Trace, pinned: Trace | None) -> Drawing:
    components = likeness.true_components(trace)[trace.stage_of_frame]
    count = components.shape[1]
    roomy = count <= 12
    eigenvalues = trace.input_eigenvalues[:, :count].tolist()
    heads = plots.words([[f"{each:.1f}" * roomy for each in row] for row in eigenvalues])
    rows = _by_column(trace, components)
    return _grid(rows, "eigenvalue" * roomy, heads, likeness.share_readout(trace, count))


WEIGHTS = View(
    "weights",
    "What each neuron has learned",
    "How much each column of a table, or each principal component (PC) of the Gaussian input, adds "
    "to each neuron's output. The top row names the component that a neuron matches (a cosine over "
    f"{likeness.ALIKE}), or marks it as a mixture (~), silent (○) or dropped out (✕). A wide table "
    "shows the columns that weigh most.",
    partial(_build, "Neuron", "columns"),
    _draw_weights,
)
LOADINGS = View(
    "loadings",
    "True components, by column",
    "The eigenvectors of the input's covariance, strongest first. A component's sign is "
    "arbitrary, so each takes that of the neuron that ends nearest to it.",
    partial(_build, "Component"),
    _draw_loadings,
)
