"""One numbered curve for each neuron over the whole run, for the views that draw such curves.

A curve takes its colour from its neuron's state at the playhead, so an early frame does not tell
which neurons will survive.
"""

from typing import Any

import numpy as np
from bokeh.models import CustomJS

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette, scripts
from hebb_lab.frontend.wording import pinned_label
from hebb_lab.views.machinery.view import Column, Fixed, Framed, Growing, Key
from hebb_lab.views.parts import plots, states
from hebb_lab.views.parts.time_axis import DOTTED, TimeAxis, time_plot

LINES = (palette.PRINCIPAL, palette.SILENT, palette.DROPPED, palette.DROPPED)
"""The colour of a curve, for each `State`."""


def build(label: str, values: list[tuple[str, str]], *columns: str) -> Any:
    """`values` are the tooltip's lines, which can use further `columns` of the source "curves"."""
    plot = time_plot(label)
    plots.shows_neurons(plot, "curves")
    pinned = plots.source("pinned", "xs", "ys")
    plot.multi_line("xs", "ys", source=pinned, color=palette.PINNED, alpha=0.45, line_width=3)
    columns = ("xs", "ys", "neuron", "line", "x", "y", *states.COLUMNS, *columns)
    curves = plots.source("curves", *columns)
    lines = plot.multi_line("xs", "ys", source=curves, color="line", line_width=1.5, **plots.MOVING)
    ahead = plots.source("forecast", "xs", "ys", "line")
    plot.multi_line("xs", "ys", source=ahead, color="line", line_width=1.5, **DOTTED)
    states.mark_states(plot, "x", "y", curves, size=6)
    plots.hover(plot, lines, [("Neuron", "@neuron, now @state"), *values], line_policy="nearest")
    _number(plot, curves, ahead)
    return plot


def _number(plot: Any, curves: Any, ahead: Any) -> None:
    """The browser places the numbers, because only it knows how many pixels the plot has."""
    plot.min_border_right = 26  # as numbers.js would set it for one column of this type
    source = plots.source("numbers", "x", "y", "text", "from_x", "from_y")
    leader = {"color": palette.DROPPED, "line_width": 0.6, **plots.MOVING}
    plot.segment("from_x", "from_y", "x", "y", source=source, **leader)
    numbers = plot.text(
        source=source,
        anchor="center_left",
        padding=(1, 0),
        text_color=palette.THEORY,
        text_font_size="10px",
        background_fill_color=palette.PAPER,
        background_fill_alpha=0.85,
        **plots.MOVING,
    )
    place = CustomJS(
        args={"plot": plot, "curves": curves, "ahead": ahead, "numbers": numbers},
        code=scripts.joined("neurons/numbers") + "placeNumbers(plot, curves, ahead, numbers);",
        module=False,
    )
    curves.js_on_change("data", place)
    for size in ("inner_width", "inner_height"):
        plot.js_on_change(size, place)


def sources(
    axis: TimeAxis, values: Array, pinned: Trace | None, behind: Array | None
) -> dict[str, dict[str, Column]]:
    """For the `values` (frames, k) of the axis' run, and those `behind` of the `pinned` one."""
    trace = axis.trace
    x = _places(axis, trace)
    places = before = later = np.zeros((0, 0))
    if pinned is not None and behind is not None:
        places, (before, later) = _places(axis, pinned), axis.of_pinned(pinned, behind)
    colours = Framed(trace.states, labels=LINES)
    curves: dict[str, Column] = {
        "xs": Growing(x.T),
        "ys": Growing(axis.real(values).T),
        "x": Framed(x),
        "y": Framed(values),
        "neuron": Fixed(np.arange(1, values.shape[1] + 1)),
        "line": colours,
    }
    ahead = axis.forecast(xs=x.T, ys=axis.ahead(values).T)
    return {
        # The numbers are placed when "curves" changes, and they need the forecast's lines by then.
        "forecast": ahead | {"line": colours if axis.has_forecast else Fixed([])},
        "curves": curves | states.state_columns(trace.states),
        "pinned": {"xs": Fixed(places.T), "ys": Fixed(before.T)},
        **axis.sources,
        **axis.pinned_forecast(pinned, *later.T),
    }


def _places(axis: TimeAxis, run: Trace) -> Array:
    return np.broadcast_to(axis.position(run.samples)[:, None], run.states.shape)


def legend(axis: TimeAxis, pinned: Trace | None) -> list[Key]:
    keys = states.state_legend(axis.trace.states)
    if pinned is not None:
        keys.append(Key("line", palette.PINNED, pinned_label(axis.trace, pinned)))
    return keys + axis.legend
