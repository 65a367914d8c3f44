"""The input's eigenvalues and the threshold, against the learned and the optimal output's."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.network_kinds import kind_of
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import SYMBOLS
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, Numbers, Sizes, View
from hebb_lab.views.parts import plots

MOST_SHOWN = 40


def _build() -> Any:
    plot = plots.new_plot("Component, strongest first", "Variance")
    plots.own_ticks(plot.xaxis[0], "x")
    ranks = plots.source("ranks", "rank", "input", "learned", "optimal", "height", "marker", "size")
    bars = plot.vbar(
        "rank",
        top="input",
        width=0.75,
        source=ranks,
        color=palette.INPUT,
        fill_alpha=0.45,
        line_color=None,
        **plots.MOVING,
    )
    theory = {"color": palette.THEORY, **plots.MOVING}
    levels = plots.source("levels", "level", "x", "symbol")
    plot.hspan(y="level", source=levels, line_dash=[2, 3], line_width=1.5, **theory)
    plot.text(
        "x",
        "level",
        text="symbol",
        source=levels,
        text_align="center",
        y_offset=-4,
        text_font_size="13px",
        **theory,
    )
    plot.step("rank", "optimal", source=ranks, mode="center", line_dash=[5, 3], **theory)
    plot.scatter(
        "rank",
        "height",
        source=ranks,
        marker="marker",
        size="size",
        color=palette.PRINCIPAL,
        **plots.MOVING,
    )
    tooltips = [
        ("Component", "@rank"),
        ("Input", "@input{0.00}"),
        ("Learned output", "@learned{0.00}"),
        ("Optimal output", "@optimal{0.00}"),
    ]
    plots.hover(plot, bars, tooltips, mode="vline")
    return plot


def _sizes(trace: Trace, levels: Array) -> Sizes:
    inputs, learned = trace.input_eigenvalues, trace.output_eigenvalues
    wanted = max(max(stage.optimum.m, stage.source.signal) for stage in trace.stages) + 2
    expected = plots.largest(inputs, trace.optimal_eigenvalues, 1.1 * levels)
    return {
        "components": max(learned.shape[1], min(wanted, inputs.shape[1], MOST_SHOWN)),
        "variance": max(expected, plots.usual_top(learned, trace.samples)),
    }


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    inputs, learned = trace.input_eigenvalues, trace.output_eigenvalues
    names = [name for name in ("alpha", "beta") if name in kind_of(trace.settings).uses]
    by_stage = [[getattr(stage.epoch.settings, name) for name in names] for stage in trace.stages]
    levels = np.array(by_stage)[trace.stage_of_frame]
    sizes = sizes or _sizes(trace, levels)
    k, count, top = learned.shape[1], int(sizes["components"]), plots.round_up(sizes["variance"])

    def padded(values: Array) -> Array:
        shown = np.zeros((len(values), count))
        shown[:, : values.shape[1]] = values[:, :count]
        return shown

    dots = padded(learned)
    beyond = dots > top
    ranks: dict[str, Column] = {
        "rank": Fixed(np.arange(1, count + 1)),
        "input": Framed(padded(inputs)),
        "learned": Framed(dots),
        "optimal": Framed(padded(trace.optimal_eigenvalues)),
        "height": Framed(np.minimum(dots, top), step=top / 2000),
        "marker": Framed(beyond, labels=("circle", "triangle")),
        # Beyond the last neuron there is no output to mark.
        "size": Fixed(np.where(np.arange(count) < k, 7, 0)),
    }
    # scripts/handles/spectrum.js puts a handle at each x. They differ, since α may equal β.
    lines: dict[str, Column] = {
        "level": Framed(levels),
        "x": Fixed(0.5 + count * np.array([0.96, 0.8])[: len(names)]),
        "symbol": Fixed([SYMBOLS[name] for name in names]),
    }
    first = "learned " + ", ".join(["{}"] * min(k, 5)) + ", …" * (k > 5)
    return Drawing(
        sources={"ranks": ranks, "levels": lines},
        properties=plots.numbered("x", count) | plots.span("y", -0.04 * top, 1.04 * top),
        readouts=Numbers(first, learned[:, :5], 1),
        legend=[
            Key("bar", palette.INPUT, "input"),
            Key("dot", palette.PRINCIPAL, "learned"),
            Key("dashed", palette.THEORY, "optimal"),
        ],
        sizes=sizes,
    )


SPECTRUM = View(
    "spectrum",
    "Variance in and out",
    "Bars are the input's eigenvalues, and α, if the network has one, is the threshold for "
    "keeping them. Dots are the output's eigenvalues, and the dashed line is their optimum. "
    "A triangle is above the top of the plot.",
    _build,
    _draw,
)
