"""The weight norm of each neuron, or of each interneuron, at the playhead."""

from functools import partial
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.diagnosis import interneuron_counts
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, View
from hebb_lab.views.parts import plots, states


def _build(noun: str, *ways: str) -> Any:
    plot = plots.new_plot(noun, "Weight norm")
    plots.own_ticks(plot.xaxis[0], "x")
    plots.shows_neurons(plot, *ways)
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
    states.mark_choosable(plot, "neuron", "norm", neurons, size="size")
    tooltips = [(noun, "@neuron, @state"), ("Weight norm", "@norm{0.000}")]
    plots.hover(plot, bars, tooltips, mode="vline")
    return plot


def _bars(norms: Array, top: float, now: Array, look: states.Look, readouts: list[str]) -> Drawing:
    count, top = norms.shape[1], plots.round_up(top)
    neurons: dict[str, Column] = {
        "neuron": Fixed(np.arange(1, count + 1)),
        "norm": Framed(norms, step=0.001),
        "size": Fixed(np.full(count, np.clip(120 / count, 5, 9))),
    }
    return Drawing(
        sources={"neurons": neurons | states.state_columns(now, look)},
        properties=plots.numbered("x", count) | plots.span("y", -0.04 * top, 1.04 * top),
        readouts=readouts,
        legend=states.state_legend(now, look),
    )


def _draw(trace: Trace, other: Trace | None) -> Drawing:
    top = plots.largest(trace.weight_norms, (other or trace).weight_norms)
    readouts = states.state_readouts(trace.states)
    return _bars(trace.weight_norms, top, trace.states, states.PRINCIPAL, readouts)


def _draw_interneurons(trace: Trace, other: Trace | None) -> Drawing:
    norms = trace.interneuron_norms
    if not norms.size:
        return states.NO_INTERNEURONS
    top = plots.largest(norms, (other or trace).interneuron_norms)
    readouts = [
        line.replace(" interneurons active", " active") for line in interneuron_counts(trace)
    ]
    return _bars(norms, top, trace.interneuron_states, states.INTERNEURON, readouts)


NORMS = View(
    "norms",
    "Weight norms now",
    "The strength of all the synapses onto each neuron, as the length of one vector. A cross has "
    "dropped out: its synapses have died away. A ring is silent, though they have not.",
    partial(_build, "Neuron", "columns"),
    _draw,
)
INTERNEURON_NORMS = View(
    "interneuron_norms",
    "Interneuron norms",
    "The strength of the synapses from the neurons onto each interneuron. With ρ above 0 the spare "
    "ones drop out, as spare neurons do with γ, and a cross marks them.",
    partial(_build, "Interneuron"),
    _draw_interneurons,
)
