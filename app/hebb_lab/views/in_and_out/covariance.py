"""Covariance matrices as heat maps."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array, diagonal, off_diagonal
from hebb_core.trace import chosen_covariance
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Drawing, Key, Numbers, View
from hebb_lab.views.parts import heat_map, plots, states


def _build(noun: str, colours: list[str], *neurons: str) -> Any:
    tooltips = [(f"{noun}s", "@row and @column"), ("Covariance", "@value{0.000}")]
    plot = heat_map.build(noun, noun, colours, tooltips)
    plots.shows_neurons(plot, *neurons)
    return plot


def _draw(
    matrices_of: Callable[[Trace], Array], colour: str, trace: Trace, other: Trace | None
) -> Drawing:
    matrices = matrices_of(trace)
    size = matrices.shape[1]
    if size == 0:
        return states.NO_INTERNEURONS
    runs = [run for run in (trace, other) if run is not None]
    top = plots.round_up(max(plots.usual_top(matrices_of(run), run.samples) for run in runs))
    on, off = diagonal(matrices).max(axis=1), np.abs(off_diagonal(matrices)).max(axis=(1, 2))
    instead = {0: "no samples yet"} if trace.settings.covariance == "average" else {}
    return Drawing(
        sources=heat_map.sources(matrices, step=0.001),
        properties=plots.numbered("x", size)
        | plots.numbered("y", size, downward=True)
        | heat_map.colour_range(-top, top),
        readouts=Numbers("up to {}; off the diagonal, {}", np.column_stack([on, off]), 2, instead),
        legend=[Key("bar", colour, _kind(trace))],
    )


def _kind(trace: Trace) -> str:
    if trace.settings.covariance != "average":
        return "of present weights"
    # A forecast has no samples, and the legend stands under its frames as well as the real ones.
    return "over all samples so far" if trace.forecast_from is None else "mean over time"


COVARIANCE = View(
    "covariance",
    "Output covariance",
    "The diagonal holds each neuron's variance. The rest is zero for uncorrelated outputs.",
    partial(_build, "Neuron", palette.DIVERGING, "columns", "rows"),
    partial(_draw, chosen_covariance, palette.PRINCIPAL),
)
INTERNEURON_COVARIANCE = View(
    "interneuron_covariance",
    "Interneuron covariance",
    "The diagonal holds each interneuron's variance. With ρ above 0 the rest fades.",
    partial(_build, "Interneuron", palette.diverging(palette.INTERNEURON, palette.COOL)),
    partial(_draw, lambda trace: trace.interneuron_covariance, palette.INTERNEURON),
)
