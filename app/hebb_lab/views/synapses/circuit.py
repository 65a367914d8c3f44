"""The circuit of Fig. 1D-F, in which synapses and neurons fade as they weaken."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core import State, Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, Numbers, Sizes, View
from hebb_lab.views.parts import plots, states

INPUT_X, INPUT_DOTS = 0.07, 7
ARC_POINTS = 5
FAINTEST = 0.55
"""The least opacity of an active cell, which would otherwise pass for a hollow, silent one."""
SHADES = 25
"""The eye tells no more shades of a thin line apart, and finer weights would double the scene."""
Sources = dict[str, dict[str, Column]]


@dataclass(frozen=True)
class Wiring:
    """Where neurons stand, as columns of (x, y): k principal ones, then l interneurons."""

    k: int
    l: int

    @cached_property
    def places(self) -> Array:
        def column(x: float, count: int) -> Array:
            return np.stack([np.full(count, x), 1 - (np.arange(count) + 0.5) / max(count, 1)])

        return np.hstack([column(0.42 if self.l else 0.58, self.k), column(0.78, self.l)])

    def paths(self, post: Array, pre: Array, begin: Array) -> Array:
        """(2, synapses, points): each connection, from the fraction `begin` of the way to `post`.

        Within a column connections bow outward, the more the further they reach.
        """
        start, end = self.places[:, pre, None], self.places[:, post, None]
        along = np.linspace(begin, 1, ARC_POINTS if np.all(begin) else 2 * ARC_POINTS, axis=1)
        paths = start + (end - start) * along
        side = np.where(post < self.k, -1 if self.l else 1.6, 1) * (
            (post < self.k) == (pre < self.k)
        )
        reach = 0.03 + 0.15 * np.abs(end[1] - start[1])
        paths[0] += side[:, None] * reach * 4 * along * (1 - along)
        return paths


def _build() -> Any:
    plot = plots.new_plot(None, None)
    plot.update(min_border=0, min_border_top=2, min_border_right=0)
    plot.y_range.start = -0.1
    plots.shows_neurons(plot, "points")
    synapses = (
        ("feedforward", palette.INPUT, 0.9, "Norm of the weights"),
        ("from_principal", palette.PRINCIPAL, 0.8, "Weight"),
        ("from_interneurons", palette.INTERNEURON, 0.8, "Weight"),
    )
    for name, colour, strongest, label in synapses:
        fade = LinearColorMapper(palette.diverging(colour, colour, strongest), name=f"{name}_scale")
        lines = plot.multi_line(
            "xs",
            "ys",
            source=plots.source(name, "xs", "ys", "weight", "ends", "size"),
            line_color={"field": "weight", "transform": fade},
            line_width="size",
            **plots.MOVING,
        )
        plots.hover(plot, lines, [("Synapse", "@ends"), (label, "about @weight{0.0[0]}")])
    tips = plots.source("tips", "x", "y", "colour")
    plot.scatter("x", "y", source=tips, size=5, color="colour")
    # One bar stands for all n inputs, and one line for all their synapses onto a neuron.
    bar = {"color": palette.INPUT, "line_width": 13, "line_cap": "round"}
    plot.line([INPUT_X] * 2, [0.32, 0.68], **bar, **plots.MOVING)
    inputs = plots.source("inputs", "y")
    plot.scatter(INPUT_X, "y", source=inputs, size=4, color="white", **plots.MOVING)

    for name, noun, mark in (
        ("neurons", "Neuron", states.mark_choosable),
        ("interneurons", "Interneuron", states.mark_states),
    ):
        cells = plots.source(name, "x", "y", "size", "number", "norm", "fade", *states.COLUMNS)
        marks = mark(plot, "x", "y", cells, size="size")
        marks.glyph.fill_alpha = "fade"
        plots.hover(plot, marks, [(noun, "@number, @state"), ("Weight norm", "@norm{0.00}")])
    plot.text(
        "x",
        plot.y_range.start,
        text="text",
        source=plots.source("labels", "x", "text"),
        color=palette.THEORY,
        text_font_size="11px",
        text_align="center",
        text_baseline="bottom",
    )
    return plot


@lru_cache(maxsize=4)
def _lines(wiring: Wiring, existing: bytes) -> Sources:
    """The synapses' lines without their weights. Most runs share them, so they are cached.

    `existing` holds a (p, p) array of booleans that says which synapses there are.
    """
    k, p = wiring.k, wiring.k + wiring.l
    exists = np.frombuffer(existing, bool).reshape(p, p)
    names = [f"neuron {i + 1}" if i < k else f"interneuron {i - k + 1}" for i in range(p)]
    width = np.clip(12 / p, 1.2, 3)
    groups: Sources = {"tips": _tips(wiring, exists)}
    for name, (post, pre) in _by_sender(exists, k).items():
        # Two opposite synapses share a line, half each. A user's rule may leave only one of them.
        xs, ys = wiring.paths(post, pre, begin=0.5 * exists[pre, post])
        groups[name] = {
            "xs": Fixed(xs),
            "ys": Fixed(ys),
            "ends": Fixed([f"{names[j]} to {names[i]}" for i, j in zip(post, pre, strict=True)]),
            "size": Fixed(np.full(len(post), width)),
        }
    x, y = wiring.places[:, :k]
    groups["feedforward"] = {
        "xs": Fixed(np.stack([np.full(k, INPUT_X), x], axis=1)),
        "ys": Fixed(np.stack([0.5 + (y - 0.5) * 0.36, y], axis=1)),
        "ends": Fixed([f"all inputs to {name}" for name in names[:k]]),
        "size": Fixed(np.full(k, max(width, 2.5))),
    }
    return groups


def _by_sender(exists: Array, k: int) -> dict[str, tuple[Array, ...]]:
    """The receiving and the sending cell of each synapse, grouped by the sender's population."""
    is_principal = np.arange(len(exists)) < k
    return {
        "from_principal": np.nonzero(exists & is_principal),
        "from_interneurons": np.nonzero(exists & ~is_principal),
    }


def _tips(wiring: Wiring, exists: Array) -> dict[str, Column]:
    """A dot near the end of each one-way synapse, since its line does not say which end that is."""
    post, pre = np.nonzero(exists & ~exists.T)
    x, y = wiring.paths(post, pre, begin=np.full(len(post), 0.85))[..., 0]
    colours = np.where(pre < wiring.k, palette.PRINCIPAL, palette.INTERNEURON)
    return {"x": Fixed(x), "y": Fixed(y), "colour": Fixed(colours)}


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    k, l = trace.weight_norms.shape[1], trace.interneuron_covariance.shape[1]
    wiring = Wiring(k, l)
    x, y = wiring.places
    diameters = np.full(k + l, np.clip(130 / max(k, l), 4, 16))
    sizes = sizes or {
        "norm": plots.largest(trace.weight_norms),
        "interneuron norm": plots.largest(trace.interneuron_norms),
    }

    def cells(part: slice, size: float, norms: Array, strongest: float) -> dict[str, Column]:
        return {
            "x": Fixed(x[part]),
            "y": Fixed(y[part]),
            "size": Fixed(size * diameters[part]),
            "number": Fixed(np.arange(len(x[part])) + 1),
            "norm": Framed(norms, step=0.01),
            "fade": Framed(np.clip(2 * norms / (strongest or 1), FAINTEST, 1), 0.01),
        }

    neurons = cells(slice(k), 1, trace.weight_norms, sizes["norm"])
    neurons |= states.state_columns(trace.states)
    interneurons = cells(slice(k, None), 0.7, trace.interneuron_norms, sizes["interneuron norm"])
    interneurons |= states.state_columns(trace.interneuron_states, states.INTERNEURON)
    labels = {INPUT_X: "input", x[0]: "neurons"} | ({x[-1]: "interneurons"} if l else {})

    exists = np.asarray(trace.lateral_weights.any(axis=0))
    weights = {"feedforward": trace.feedforward_norms} | {
        name: trace.lateral_weights[:, post, pre]
        for name, (post, pre) in _by_sender(exists, k).items()
    }
    lines = _lines(wiring, exists.tobytes())
    # A scale is at least 0.5, so that synapses which never grow do not look strong.
    tops = {name: max(0.5, plots.usual_top(each, trace.samples)) for name, each in weights.items()}
    sources = lines | {
        name: lines[name] | {"weight": Framed(each, step=plots.round_up(tops[name] / SHADES))}
        for name, each in weights.items()
    }
    sources["labels"] = {"x": Fixed(list(labels)), "text": Fixed(list(labels.values()))}
    n = len(trace.stages[0].source.eigenvalues)
    sources["inputs"] = {"y": Fixed(np.linspace(0.32, 0.68, min(n, INPUT_DOTS)))}
    legend = [Key("line", palette.INPUT, "input"), Key("line", palette.PRINCIPAL, "neurons")]
    return Drawing(
        sources=sources | {"neurons": neurons, "interneurons": interneurons},
        properties={f"{name}_scale": {"low": -top, "high": top} for name, top in tops.items()},
        readouts=_readouts(trace, n),
        legend=[Key("none", "", "from"), *legend]
        + [Key("line", palette.INTERNEURON, "interneurons")] * bool(l),
        sizes=sizes,
    )


def _readouts(trace: Trace, n: int) -> Numbers:
    """The sizes of the layers, and how many interneurons have dropped out, if any have."""
    both = (trace.states, trace.interneuron_states)
    counts = np.column_stack([np.sum(each != State.ABSENT, axis=1) for each in both])
    template = f"n = {n}, k = {{}}" + ", l = {}" * bool(trace.interneuron_states.size)
    dropped = np.sum(trace.interneuron_states == State.DROPPED, axis=1)
    instead = {
        frame: f"{template.format(*counts[frame])} ({dropped[frame]} dropped out)"
        for frame in np.flatnonzero(dropped).tolist()
    }
    return Numbers(template, counts, 0, instead)


CIRCUIT = View(
    "circuit",
    "The circuit",
    "Synapses take the colour of their sender, and fade as they weaken, whatever their sign. A "
    "line between two neurons is two synapses: each half is the one that ends there. A synapse "
    "with none coming back ends in a dot. A hollow cell is silent, and a cross has dropped out.",
    _build,
    _draw,
)
