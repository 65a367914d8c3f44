"""Every synapse among the neurons and interneurons, with its sign."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Drawing, Fixed, Numbers, Sizes, View
from hebb_lab.views.parts import heat_map, likeness, plots

MOST_LABELS = 8


def _build() -> Any:
    tooltips = [("Synapse", "@ends"), ("Weight", "@value{0.000}")]
    plot = heat_map.build("From", "To", palette.DIVERGING, tooltips, "ends")
    plot.xaxis.name = "senders"
    plots.shows_neurons(plot, "columns", "rows")
    border = {"source": plots.source("border", "at"), "color": palette.THEORY, **plots.MOVING}
    plot.vspan(x="at", **border)
    plot.hspan(y="at", **border)
    return plot


def _padded(trace: Trace, k: int, size: int) -> Array:
    """The lateral weights (frames, size, size), with the interneurons from place `k` on."""
    own = trace.lateral_weights
    places = np.arange(own.shape[1])
    places[trace.states.shape[1] :] += k - trace.states.shape[1]
    weights = np.zeros((len(own), size, size), own.dtype)
    weights[:, places[:, None], places] = own
    return weights


def _draw(trace: Trace, other: Trace | None, sizes: Sizes | None = None) -> Drawing:
    if trace.lateral_weights.shape[1] == 1:
        return Drawing(message="A lone neuron has no lateral synapses.")
    sizes = sizes or {"k": trace.states.shape[1], "l": trace.interneuron_covariance.shape[1]}
    k, size = int(sizes["k"]), int(sizes["k"] + sizes["l"])
    weights = _padded(trace, k, size)
    runs = [run for run in (trace, other) if run is not None]
    top = plots.round_up(max(plots.usual_top(run.lateral_weights, run.samples) for run in runs))
    names = [f"y{i + 1}" if i < k else f"z{i - k + 1}" for i in range(size)]
    ends = Fixed([f"{sender} to {receiver}" for receiver in names for sender in names])
    every = -(-size // MOST_LABELS)
    places = [*range(0, max(1, k - every + 1), every), *range(k, size, every)]
    labels = {place + 1: names[place] for place in places}
    # The dynamics subtract every lateral input but W^ZY y, which drives the interneurons.
    is_subtracted = np.ones((size, size), bool)
    is_subtracted[k:, :k] = False
    inhibitory = weights[:, is_subtracted]
    counts = np.column_stack([np.sum(inhibitory < 0, axis=1), np.sum(inhibitory != 0, axis=1)])
    none = dict.fromkeys(np.flatnonzero(counts[:, 1] == 0).tolist(), "all are zero")
    senders = "From (y: neuron" + ", z: interneuron" * (size > k) + ")"
    return Drawing(
        sources=heat_map.sources(weights, top / 500, ends=ends)
        | {"border": {"at": Fixed([k + 0.5] * (size > k))}},
        properties=plots.span("x", 0.5, size + 0.5)
        | plots.span("y", size + 0.5, 0.5)
        | plots.ticks("x", labels)
        | plots.ticks("y", labels)
        | heat_map.colour_range(-top, top)
        | {"senders": {"axis_label": senders}},
        readouts=Numbers("{} of {} “inhibitory” ones are negative", counts, 0, none),
        legend=likeness.SIGNS,
        sizes=sizes,
    )


LATERAL = View(
    "lateral",
    "Lateral weights",
    "Each cell is the synapse from a column's neuron (y) or interneuron (z) to a row's. Those from "
    "y to z are added to a cell's input, and all the others are subtracted. These are called "
    "inhibitory, but one with a negative weight excites.",
    _build,
    _draw,
)
