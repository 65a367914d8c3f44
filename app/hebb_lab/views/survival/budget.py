"""Why a neuron grows or fades: what it would gain alone, what others take, and what is left."""

from typing import Any

import numpy as np
from bokeh.transform import dodge

from hebb_core import State, Trace
from hebb_core.arrays import Array
from hebb_core.trace import joined
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import number
from hebb_lab.views.machinery.view import Column, Drawing, Framed, Key, Numbers, Sizes, View
from hebb_lab.views.parts import plots, states

NEAR = 0.1
"""Within this of 1, a neuron is said to hold steady."""
HIGHEST = 15
"""The axis goes no higher, so that the line at 1 stays clear of 0."""
JITTERS = 10
"""Weights below this many times the jitter's size are mostly noise, and so is their budget."""
TERMS = ("alone", "interneurons", "rivals", "left")
NO_BUDGET = "There is no budget under a rule of your own: it is derived from the paper's rules."


def _build() -> Any:
    plot = plots.new_plot("Neuron", "Gain ÷ decay")
    plots.own_ticks(plot.xaxis[0], "x")
    plots.own_ticks(plot.yaxis[0], "y")
    plot.ygrid.visible = False
    terms = plots.source("terms", "x", *TERMS, "top", "step", "end", "marker")
    bars = {"source": terms, "line_color": None, **plots.MOVING}
    alone = plot.vbar("x", 0.8, "top", color=palette.INPUT, alpha=0.3, **bars)
    # The two steps down stand side by side, so that a negative one is seen to go up.
    plot.vbar(dodge("x", -0.2), 0.4, "top", "step", color=palette.INTERNEURON, **bars)
    plot.vbar(dodge("x", 0.2), 0.4, "step", "end", color=palette.PRINCIPAL, **bars)
    plot.hspan(y=[1], color=palette.THEORY, line_dash=[5, 3], line_width=1.5, **plots.MOVING)
    plot.scatter("x", "end", marker="marker", size=9, color=palette.THEORY, **bars)
    states.build_row(plot)
    rows = [(name.capitalize(), f"@{name}{{0.00}}") for name in TERMS]
    plots.hover(plot, alone, [("Neuron", "@x{0}"), *rows], mode="vline")
    return plot


def _is_known(trace: Trace) -> Array:
    """(frames, k): where a neuron's terms tell how it fares."""
    settings = [stage.epoch.settings for stage in trace.stages]
    jitter = np.array([each.jitter * bool(each.memory) for each in settings])[trace.stage_of_frame]
    is_stirred = JITTERS * jitter * np.sqrt(trace.filters.shape[2]) > trace.feedforward_norms.T
    return np.isfinite(trace.budget.left) & ~(is_stirred.T & (trace.states != State.ACTIVE))


def _top(trace: Trace) -> float:
    """It fits the active neurons. A quiet PCA neuron has next to no decay, and so huge terms."""
    alone = np.nan_to_num(trace.budget.alone) * (trace.states == State.ACTIVE)
    return plots.round_up(np.clip(plots.usual_top(alone, trace.samples), 4, HIGHEST))


def _draw(trace: Trace, other: Trace | None, sizes: Sizes | None = None) -> Drawing:
    if trace.rule:
        return Drawing(message=NO_BUDGET)
    budget, k = trace.budget, trace.states.shape[1]
    sizes = sizes or {"top": max(_top(run) for run in (trace, other) if run and not run.rule)}
    top, is_known = sizes["top"], _is_known(trace)
    left = np.where(is_known, budget.left, np.nan)
    floor = -0.05 * top
    heights = {"top": budget.alone, "step": budget.left + budget.rivals, "end": budget.left}
    values = vars(budget) | {name: np.clip(each, floor, top) for name, each in heights.items()}
    beyond = (budget.left > top) + 2 * (budget.left < floor)
    terms: dict[str, Column] = {
        **{name: Framed(np.nan_to_num(each), step=0.01) for name, each in values.items()},
        "x": Framed(np.where(is_known, np.arange(1, k + 1), np.nan)),
        "marker": Framed(beyond, labels=("diamond", "triangle", "inverted_triangle")),
    }
    sides = (left > 1 + NEAR, np.abs(left - 1) <= NEAR, left < 1 - NEAR)
    has_gaps = bool(np.any(~is_known & (trace.states != State.ABSENT)))
    return Drawing(
        sources={"terms": terms} | states.row(trace.states, 2.2 * floor),
        properties=plots.numbered("x", k)
        | plots.span("y", 3.6 * floor, 1.04 * top)
        | plots.ticks("y", {y: f"{y:g}" for y in (1, top / 2, top)}),
        readouts=Numbers("expected: {} growing, {} steady, {} fading", np.sum(sides, axis=2).T, 0),
        legend=[
            Key("bar", f"{palette.INPUT}66", "alone"),
            *[Key("bar", palette.INTERNEURON, "− interneurons")] * bool(trace.weights.d_z.size),
            Key("bar", palette.PRINCIPAL, "− rivals"),
            Key("none", "", "= ◆ left"),
            *[Key("none", "", "no bar: too faint")] * has_gaps,
        ],
        sizes=sizes,
    )


def budget_sentence(trace: Trace, neuron: int, at: float) -> str:
    """What the plot says of one neuron after `at` samples, or "" if the circuit lacks it."""
    trace = joined(trace)
    frame = max(0, int(np.searchsorted(trace.samples, at, side="right")) - 1)
    if not 0 < neuron <= trace.states.shape[1] or trace.states[frame, neuron - 1] == State.ABSENT:
        return ""
    if trace.rule:
        return NO_BUDGET
    alone, inter, rivals, left = (getattr(trace.budget, name)[frame, neuron - 1] for name in TERMS)
    if not _is_known(trace)[frame, neuron - 1]:
        return "It is too faint to tell whether it grows or fades."
    takers = [("interneurons", inter)] * bool(trace.weights.d_z.size) + [("rivals", rivals)]
    taken = (f"{who} {'add' if x <= -0.005 else 'take'} {abs(x):.2f}" for who, x in takers)
    fate = "grows" if left > 1 + NEAR else "fades" if left < 1 - NEAR else "holds steady"
    return (
        f"Alone it would gain {alone:.2f} for each 1 that it loses to decay; "
        f"{' and '.join(taken)}, which leaves {number(left, 2)}, so on average it {fate}."
    )


BUDGET = View(
    "budget",
    "Why it grows or fades",
    "The pale bar is what a neuron's input weights would gain on average if nothing inhibited it, "
    "as a multiple of their decay. From its top, interneurons take their part, and then rival "
    "neurons take theirs. The diamond is what is left: above the line at 1 the weights grow, and "
    "below it they fade. A triangle is off the scale. Under each bar is the neuron's state. "
    "A neuron that is lost in rounding, or in any jitter, has no bar.",
    _build,
    _draw,
)
