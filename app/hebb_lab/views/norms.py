"""Each neuron's weight norm at the playhead."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_lab.views import plots, states
from hebb_lab.views.view import Column, Drawing, Fixed, Framed, View


def _build() -> Any:
    plot = plots.new_plot("Neuron", "Weight norm")
    plots.own_ticks(plot.xaxis[0], "x")
    neurons = plots.source("neurons", "neuron", "norm", "size", *states.COLUMNS)
    bars = plot.vbar(
        "neuron",
        top="norm",
        width=0.7,
        source=neurons,
        fill_color="colour",
        fill_alpha=0.75,
        line_color=None,
        **plots.MOVING,
    )
    states.mark_states(plot, "neuron", "norm", neurons, size="size")
    tooltips = [("Neuron", "@neuron, @state"), ("Weight norm", "@norm{0.000}")]
    plots.hover(plot, bars, tooltips, mode="vline")
    return plot


def _draw(trace: Trace, other: Trace | None) -> Drawing:
    norms = trace.weight_norms
    k = norms.shape[1]
    top = plots.round_up(plots.largest(norms, (other or trace).weight_norms))
    neurons: dict[str, Column] = {
        "neuron": Fixed(np.arange(1, k + 1)),
        "norm": Framed(norms, step=0.001),
        "size": Fixed(np.full(k, np.clip(120 / k, 5, 9))),
    }
    return Drawing(
        sources={"neurons": neurons | states.state_columns(trace)},
        properties=plots.numbered("x", k) | plots.span("y", -0.04 * top, 1.04 * top),
        readouts=states.state_readouts(trace),
        legend=states.state_legend(trace),
    )


NORMS = View(
    "norms",
    "Weight norms now",
    "The strength of all the synapses onto each neuron, as the length of one vector. A cross has "
    "dropped out: its synapses have died away. A ring is silent, though they have not.",
    _build,
    _draw,
)
