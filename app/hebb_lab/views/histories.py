"""One curve for each neuron over the whole run: its weight norm (Fig. 3), or its variance."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array, diagonal
from hebb_lab.frontend import palette
from hebb_lab.views import plots, states
from hebb_lab.views.pinned import pinned_label
from hebb_lab.views.time_axis import DOTTED, TimeAxis, time_plot
from hebb_lab.views.view import Column, Drawing, Fixed, Framed, Growing, Key, Numbers, View

LINES = (palette.PRINCIPAL, palette.SILENT, palette.DROPPED, palette.DROPPED)


def _build(label: str) -> Any:
    plot = time_plot(label)
    pinned = plots.source("pinned", "xs", "ys")
    plot.multi_line("xs", "ys", source=pinned, color=palette.PINNED, alpha=0.45, line_width=3)
    curves = plots.source("curves", "xs", "ys", "neuron", "line", "x", "y", *states.COLUMNS)
    lines = plot.multi_line("xs", "ys", source=curves, color="line", line_width=1.5, **plots.MOVING)
    ahead = plots.source("forecast", "xs", "ys", "line")
    plot.multi_line("xs", "ys", source=ahead, color="line", line_width=1.5, **DOTTED)
    states.mark_states(plot, "x", "y", curves, size=6)
    tooltips = [("Neuron", "@neuron, now @state"), ("Here", "$snap_y{0.00}"), ("Now", "@y{0.00}")]
    plots.hover(plot, lines, tooltips, line_policy="nearest")
    return plot


def _draw(values_of: Callable[[Trace], Array], trace: Trace, pinned: Trace | None) -> Drawing:
    axis = TimeAxis(trace)

    def curves(run: Trace) -> tuple[Array, Array]:
        values = np.where(run.states == State.ABSENT, np.nan, values_of(run))
        return np.broadcast_to(axis.position(run.samples)[:, None], values.shape), values

    x, y = curves(trace)
    places = before = later = np.zeros((0, 0))
    if pinned is not None:
        places, values = curves(pinned)
        before, later = axis.of_pinned(pinned, values)
    top = plots.round_up(plots.largest(values_of(trace), values_of(pinned or trace)))
    legend = states.state_legend(trace)
    if pinned is not None:
        legend.append(Key("line", palette.PINNED, pinned_label(trace, pinned)))
    columns: dict[str, Column] = {
        "xs": Growing(x.T),
        "ys": Growing(axis.real(y).T),
        "x": Framed(x),
        "y": Framed(y),
        "neuron": Fixed(np.arange(1, y.shape[1] + 1)),
        "line": Framed(trace.states, labels=LINES),
    }
    ranges = np.column_stack([np.nanmin(y, axis=1), np.nanmax(y, axis=1)])
    ahead = axis.forecast(xs=x.T, ys=axis.ahead(y).T)
    ahead["line"] = columns["line"] if axis.has_forecast else Fixed([])
    return Drawing(
        sources={
            "curves": columns | states.state_columns(trace),
            "forecast": ahead,
            "pinned": {"xs": Fixed(places.T), "ys": Fixed(before.T)},
            **axis.sources,
            **axis.pinned_forecast(pinned, *later.T),
        },
        properties=axis.properties | plots.span("y", -0.04 * top, 1.04 * top),
        readouts=Numbers("now from {} to {}", ranges, 2),
        legend=legend,
    )


NORM_HISTORY = View(
    "norm_history",
    "Weight norms over time",
    "One curve for each neuron, as in the paper's Fig. 3. Those that sink to zero drop out.",
    partial(_build, "Weight norm"),
    partial(_draw, lambda trace: trace.weight_norms),
)
VARIANCE_HISTORY = View(
    "variance_history",
    "Output variances over time",
    "How strongly each neuron responds, given its weights at that moment. "
    "At zero it is silent or has dropped out.",
    partial(_build, "Output variance"),
    partial(_draw, lambda trace: diagonal(trace.present_covariance)),
)
