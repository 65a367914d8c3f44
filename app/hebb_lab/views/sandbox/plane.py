"""A cloud of two inputs, the circle of α, and an arrow for each neuron.

The cloud travels as round draws and a shape, which scripts/plots/stretch.js puts together. So the
handles of scripts/handles/plane.js can reshape it with no word to the server.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import CustomJS
from numpy.lib.stride_tricks import sliding_window_view

from hebb_core import Settings, State, Trace
from hebb_core.arrays import Array, diagonal
from hebb_core.data.inputs import GaussianInput, input_for
from hebb_core.network_kinds import kind_of
from hebb_lab.frontend import palette, scripts
from hebb_lab.views.in_and_out.output_cloud import OUTPUT_CLOUD
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, View
from hebb_lab.views.parts import plots, states
from hebb_lab.views.sandbox.sentence import in_plain_words

REACH = 3.8
"""Half of the plane's shorter side. An axis with the sandbox's largest variance ends at 3.2."""
POINTS, TRAIL = 300, 10
SHORTEST = 0.25
"""An arrow that is shorter than this has no room for its head and its number."""
HEAD = 0.17
"""How far an arrow's head reaches beyond its centre."""
SHAPE = ("first", "second", "turn", "alpha")


def _build() -> Any:
    plot = plots.new_plot(None, None)
    plot.min_border_top = plot.min_border_right = 4
    plots.keep_shape(plot)
    plots.shows_neurons(plot, "arrows")
    shape, circle = plots.source("shape", *SHAPE), plots.source("circle", "radius")
    drawn = {name: plots.source(name, "x", "y") for name in ("cloud", "latest", "outline")}
    shown = {name: plots.source(f"shown_{name}", "x", "y", "size") for name in drawn}
    pairs = [[drawn[name], shown[name]] for name in drawn]
    code = scripts.joined("plots/stretch") + "stretch(shape, pairs, circle);"
    stretch = CustomJS(
        args={"shape": shape, "pairs": pairs, "circle": circle}, code=code, module=False
    )
    shape.js_on_change("data", stretch)
    plot.scatter(0, 0, source=shape, visible=False)  # a plot carries only sources that it draws
    green = {"color": palette.INPUT, **plots.MOVING}
    plot.scatter("x", "y", source=shown["cloud"], size=5, alpha=0.3, line_color=None, **green)
    plot.scatter("x", "y", source=shown["latest"], size="size", alpha=0.7, line_color=None, **green)
    dashed = {"color": palette.THEORY, "line_dash": [6, 4], "line_width": 2, **plots.MOVING}
    plot.circle(0, 0, radius="radius", source=circle, fill_alpha=0.1, **dashed)
    plot.line("x", "y", source=shown["outline"], line_width=2, **green)
    arrows = plots.source(
        "arrows", "x", "y", "angle", "size", "beside_x", "beside_y", "number", *states.COLUMNS
    )
    moving = {"source": arrows, **plots.MOVING}
    plot.segment(0, 0, "x", "y", color="colour", line_width=4, line_cap="round", **moving)
    plot.scatter("x", "y", marker="triangle", angle="angle", size="size", color="colour", **moving)
    centred = {"text_align": "center", "text_baseline": "middle", "text_font_style": "bold"}
    plot.text(
        "beside_x", "beside_y", "number", color="colour", text_font_size="17px", **centred, **moving
    )
    return plot


def _draw(trace: Trace, pinned: Trace | None) -> Drawing:
    if trace.data is not None or trace.settings.n != 2 or len(trace.settings.eigenvalues) != 2:
        return Drawing(message="This plane needs Gaussian input with n = 2 and two eigenvalues.")
    round_input = input_for(Settings(n=2, eigenvalues=(1, 1), seed=trace.settings.seed))
    assert isinstance(round_input, GaussianInput)
    seen = trace.samples[: trace.real_frames].astype(int)
    draws = round_input.along_axes(0, max(POINTS, seen[-1]))
    # Each frame's latest sample lingers for a few more. The start and a forecast have none.
    latest = np.full((TRAIL - 1 + len(trace.samples), 2), np.nan)
    latest[TRAIL : TRAIL - 1 + len(seen)] = draws[seen[1:] - 1]
    trail = sliding_window_view(latest, TRAIL, axis=0)
    has_circle = kind_of(trace.settings).has_threshold
    shapes = [
        (*now.eigenvalues[:2], now.turn, now.alpha if has_circle else np.nan)
        for now in (stage.epoch.settings for stage in trace.stages)
    ]
    shape = np.array(shapes)[trace.stage_of_frame].T[..., None]
    around, gap = np.linspace(0, 2 * np.pi, 91), np.nan
    sources: dict[str, dict[str, Column]] = {
        **plots.bounds(-REACH, REACH, -REACH, REACH),
        "cloud": {"x": Fixed(draws[:POINTS, 0]), "y": Fixed(draws[:POINTS, 1])},
        "latest": {
            "x": Framed(trail[:, 0]),
            "y": Framed(trail[:, 1]),
            "size": Fixed(np.linspace(5, 11, TRAIL)),
        },
        "outline": {
            "x": Fixed(np.append(np.cos(around), [gap, -1, 1, gap, 0, 0])),
            "y": Fixed(np.append(np.sin(around), [gap, 0, 0, gap, -1, 1])),
        },
        "shape": {name: Framed(values) for name, values in zip(SHAPE, shape, strict=True)},
        "arrows": _arrows(trace, trace.filters @ round_input.axes),
    }
    legend = [
        Key("dot", palette.INPUT, "samples"),
        Key("line", palette.INPUT, "the cloud's axes"),
        *[Key("dashed", palette.THEORY, "the circle, α")] * has_circle,
        Key("triangle", palette.PRINCIPAL, "a neuron"),
    ]
    readouts = states.state_readouts(trace.states) if has_circle else [""]
    return Drawing(sources=sources, readouts=readouts, legend=legend)


def _arrows(trace: Trace, filters: Array) -> dict[str, Column]:
    """Each points along its filter. Its length is its output's spread, in the cloud's units."""
    angle = np.arctan2(filters[..., 1], filters[..., 0])
    length = np.sqrt(np.maximum(diagonal(trace.present_covariance), 0))
    length = np.minimum(length, 0.95 * REACH) * (trace.states != State.ABSENT)
    head = np.minimum(1, length / (2 * SHORTEST))
    tips = (length - HEAD * head) * np.exp(1j * angle)
    beside = (np.maximum(0.62 * length, 0.35) + 0.24j) * np.exp(1j * angle)
    numbers = np.arange(1, length.shape[1] + 1)
    is_numbered = (length > SHORTEST) | (trace.states == State.ACTIVE)
    places = {"x": tips.real, "y": tips.imag, "beside_x": beside.real, "beside_y": beside.imag}
    return states.state_columns(trace.states) | {
        **{name: Framed(values, step=0.005) for name, values in places.items()},
        "angle": Framed(angle - np.pi / 2, step=0.02),  # a triangle points up
        "size": Framed(20 * head, step=1),
        "number": Framed(numbers * is_numbered, labels=["", *map(str, numbers)]),
    }


PLANE = View(
    "plane",
    "The cloud and the neurons",
    "Each dot is a sample of two inputs, and the large ones have just arrived. The green outline "
    "lies one standard deviation out, and the circle has the radius √α. An arrow points the way "
    "that its neuron listens, and is as long as the standard deviation of its output.",
    _build,
    _draw,
    in_plain_words,
)
SMALL_OUTPUT_CLOUD = replace(
    OUTPUT_CLOUD, draw=partial(OUTPUT_CLOUD.draw, sizes={"variance": 4}, count=80)
)
"""Its axes hold still from drag to drag, and it has fewer dots, since its run has more frames."""
