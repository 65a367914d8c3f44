"""The similarities of a few samples, before and after the network: XᵀX beside YᵀY."""

from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.similarity import mismatch, optimal_mismatch, similarities
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, View
from hebb_lab.views.parts import plots, tiles
from hebb_lab.views.parts.plots import Properties

COUNT = 8
LEFTS = (0, COUNT + 0.5)
"""Where the two matrices begin. A cell is 1 wide, and their tops are at 0."""
EDGE = 1.1
"""The room for the samples' pictures or numbers, above both matrices and to the left."""

_STEPS = np.arange(COUNT)
_EDGE_X = np.concatenate([np.full(COUNT, -EDGE), *(left + _STEPS for left in LEFTS)])
_EDGE_Y = np.concatenate([-1 - _STEPS, np.full(2 * COUNT, EDGE - 1)])
"""The lower left corners of the cells along the edges."""


def _build() -> Any:
    plot = plots.new_plot(None, None)
    plot.min_border_top = plot.min_border_right = 4
    plots.keep_shape(plot)
    scale = LinearColorMapper(palette.DIVERGING, low=-1, high=1, name="scale")
    cells = plots.source("cells", "x", "y", "pair", "input", "output", "beside")
    for x, value in (("x", "input"), ("beside", "output")):
        colour = {"field": value, "transform": scale}
        style = {"fill_color": colour, "line_color": None, **plots.MOVING}
        matrix = plot.rect(x, "y", 1, 1, source=cells, **style)
        tooltips = [("Samples", "@pair"), ("Input", "@input{0.0}"), ("Output", "@output{0.0}")]
        plots.hover(plot, matrix, tooltips)
    outline = {"fill_color": None, "line_color": palette.DROPPED, "line_alpha": 0.5}
    plot.block(list(LEFTS), -COUNT, COUNT, COUNT, **outline)

    greys = LinearColorMapper(tiles.GREYS, low=0, high=1, name="greys")
    tiles.add_pictures(plot, greys).name = "edges"
    text = {"text_align": "center", "text_color": palette.THEORY}
    numbers = [str(number + 1) for number in _STEPS] * 3
    small = {"text_font_size": "10px", "text_baseline": "middle", "name": "numbers"}
    plot.text(_EDGE_X + 0.5, _EDGE_Y + 0.5, numbers, **small, **text)
    names = ["Input XᵀX", "Output YᵀY"]
    below = {"text_font_size": "11px", "text_baseline": "top", "y_offset": 4}
    plot.text([left + COUNT / 2 for left in LEFTS], [-COUNT] * 2, names, **below, **text)
    return plot


def _draw(trace: Trace, other: Trace | None) -> Drawing:
    shown = similarities(trace, COUNT)
    inputs = [shown.inputs] + ([similarities(other, COUNT).inputs] if other else [])
    # Each sample's similarity to itself is the largest by far, and would leave the rest pale.
    top = plots.round_up(max(float(np.quantile(np.abs(each[-1]), 0.9)) for each in inputs))
    rows, columns = np.indices((COUNT, COUNT)).reshape(2, -1)

    def by_frame(matrices: Array) -> Framed:
        return Framed(matrices.reshape(len(matrices), -1), step=top / 2000)

    cells: dict[str, Column] = {
        "x": Fixed(LEFTS[0] + columns + 0.5),
        "beside": Fixed(LEFTS[1] + columns + 0.5),
        "y": Fixed(-rows - 0.5),
        "pair": Fixed([f"{i + 1} and {j + 1}" for i, j in zip(rows, columns, strict=True)]),
        "input": by_frame(shown.inputs),
        "output": by_frame(shown.outputs),
    }
    pictures, properties = _edges(trace, shown.samples[0])
    legend = [Key("bar", palette.PRINCIPAL, "alike"), Key("bar", palette.NEGATIVE, "opposite")]
    if _is_rescaled(trace):
        legend.append(Key("none", "", "rescaled on purpose"))
    both = zip(mismatch(trace).tolist(), optimal_mismatch(trace).tolist(), strict=True)
    return Drawing(
        sources={
            **plots.bounds(-EDGE, LEFTS[1] + COUNT + 0.1, -COUNT - 1.6, EDGE),
            **pictures,
            "cells": cells,
        },
        properties=properties | {"scale": {"low": -top, "high": top}},
        readouts=[f"mismatch {now:.1%}; at the optimum {best:.1%}" for now, best in both],
        legend=legend,
    )


def _edges(trace: Trace, samples: Array) -> tuple[dict[str, dict[str, Column]], Properties]:
    """The labels along the matrices' edges: the samples if they are pictures, or their numbers."""
    table, shape = trace.data, trace.data and trace.data.image_shape
    properties: Properties = {"edges": {"visible": bool(shape)}, "numbers": {"visible": not shape}}
    if table is None or not shape:
        return tiles.placed(np.zeros(0), np.zeros(0), 1, (1, 1), Fixed([])), properties
    pictures = table.restore(samples)
    pixels = (pictures - pictures.min()) / (np.ptp(pictures) or 1)
    places = _EDGE_X + 0.04, _EDGE_Y + 0.04
    return tiles.placed(*places, 0.92, shape, Fixed(np.tile(pixels.ravel(), 3))), properties


def _is_rescaled(trace: Trace) -> bool:
    """Whether the optimum changes the sizes of the components that it keeps, as whitening does."""
    stage = trace.stages[-1]
    kept = stage.optimum.eigenvalues[stage.optimum.eigenvalues > 0]
    return not np.allclose(kept, stage.source.eigenvalues[: len(kept)])


SIMILARITIES = View(
    "similarities",
    "Similarities in and out",
    f"Each cell is the dot product of two of {COUNT} samples, measured from the mean: of their "
    "inputs on the left, and of their outputs on the right. The mismatch is the squared difference "
    "over all pairs, as a share of the input's. Whitening changes similarities on purpose.",
    _build,
    _draw,
)
