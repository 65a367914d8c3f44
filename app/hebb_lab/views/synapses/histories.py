"""Each neuron's weight norm (Fig. 3), or its variance, over the whole run."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array, diagonal
from hebb_lab.views.machinery.view import Drawing, Numbers, View
from hebb_lab.views.parts import neuron_curves, plots
from hebb_lab.views.parts.time_axis import TimeAxis

_TOOLTIPS = [("Here", "$snap_y{0.00}"), ("Now", "@y{0.00}")]


def _draw(values_of: Callable[[Trace], Array], trace: Trace, pinned: Trace | None) -> Drawing:
    def present(run: Trace) -> Array:
        return np.where(run.states == State.ABSENT, np.nan, values_of(run))

    axis, values = TimeAxis(trace), present(trace)
    top = plots.round_up(plots.largest(values_of(trace), values_of(pinned or trace)))
    ranges = np.column_stack([np.nanmin(values, axis=1), np.nanmax(values, axis=1)])
    return Drawing(
        sources=neuron_curves.sources(axis, values, pinned, present(pinned) if pinned else None),
        properties=axis.properties | plots.span("y", -0.04 * top, 1.04 * top),
        readouts=Numbers("now from {} to {}", ranges, 2),
        legend=neuron_curves.legend(axis, pinned),
    )


NORM_HISTORY = View(
    "norm_history",
    "Weight norms over time",
    "One curve for each neuron, as in the paper's Fig. 3. Those that sink to zero drop out.",
    partial(neuron_curves.build, "Weight norm", _TOOLTIPS),
    partial(_draw, lambda trace: trace.weight_norms),
)
VARIANCE_HISTORY = View(
    "variance_history",
    "Output variances over time",
    "How strongly each neuron responds, given its weights at that moment. "
    "At zero it is silent or has dropped out.",
    partial(neuron_curves.build, "Output variance", _TOOLTIPS),
    partial(_draw, lambda trace: diagonal(trace.present_covariance)),
)
