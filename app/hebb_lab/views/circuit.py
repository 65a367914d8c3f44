"""The circuit of Fig. 1D-F, in which synapses and neurons fade as they weaken."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper

from hebb_core import State, Trace
from hebb_core.arrays import Array, diagonal
from hebb_lab.frontend import palette
from hebb_lab.views import plots, states
from hebb_lab.views.view import Column, Drawing, Fixed, Framed, Key, Numbers, Sizes, View

INPUT_X, INPUT_DOTS = 0.07, 7
ARC_POINTS = 5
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

        return np.hstack([column(0.42 if self.l else 0.58, self.k), column(0.8, self.l)])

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
        plots.hover(plot, lines, [("Synapse", "@ends"), (label, "@weight{0.00}")])
    tips = plots.source("tips", "x", "y", "colour")
    plot.scatter("x", "y", source=tips, size=5, color="colour")
    # One bar stands for all n inputs, and one line for all their synapses onto a neuron.
    bar = {"color": palette.INPUT, "line_width": 13, "line_cap": "round"}
    plot.line([INPUT_X] * 2, [0.32, 0.68], **bar, **plots.MOVING)
    inputs = plots.source("inputs", "y")
    plot.scatter(INPUT_X, "y", source=inputs, size=4, color="white", **plots.MOVING)

    neurons = plots.source("neurons", "x", "y", "size", "number", "norm", "fade", *states.COLUMNS)
    principal = states.mark_states(plot, "x", "y", neurons, size="size")
    principal.glyph.fill_alpha = "fade"
    plots.hover(plot, principal, [("Neuron", "@number, @state"), ("Weight norm", "@norm{0.00}")])
    others = plots.source("interneurons", "x", "y", "size", "number", "variance", "fade")
    inter = plot.scatter(
        "x",
        "y",
        source=others,
        size="size",
        marker="square",
        color=palette.INTERNEURON,
        alpha="fade",
        **plots.MOVING,
    )
    plots.hover(plot, inter, [("Interneuron", "@number"), ("Variance", "@variance{0.00}")])
    plot.text(
        "x",
        -0.05,
        text="text",
        source=plots.source("labels", "x", "text"),
        color=palette.THEORY,
        text_font_size="11px",
        text_align="center",
        text_baseline="middle",
    )
    return plot


@lru_cache(maxsize=4)
def _lines(wiring: Wiring, existing: bytes) -> Sources:
    """All but the weights, which is the same for most runs. `existing` marks (p, p) synapses."""
    k, p = wiring.k, wiring.k + wiring.l
    exists = np.frombuffer(existing, bool).reshape(p, p)
    names = [f"neuron {i + 1}" if i < k else f"interneuron {i - k + 1}" for i in range(p)]
    width = np.clip(12 / p, 1.2, 3)
    groups: Sources = {"tips": _tips(wiring, exists)}
    for name, (post, pre) in _by_sender(exists, k).items():
        # Two synapses share a line, half each. Under one's own rule, one may have it to itself.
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
    """The neurons after and before each synapse."""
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


def _fading(strength: Array, strongest: float, faintest: float, present: Array) -> Framed:
    return Framed(present * np.clip(2 * strength / (strongest or 1), faintest, 1), 0.01)


def _draw(trace: Trace, pinned: Trace | None, sizes: Sizes | None = None) -> Drawing:
    k, l = trace.weight_norms.shape[1], trace.interneuron_covariance.shape[1]
    wiring = Wiring(k, l)
    x, y = wiring.places
    diameters = np.full(k + l, np.clip(130 / max(k, l), 4, 16))
    variances = diagonal(trace.interneuron_covariance)
    deviations = np.sqrt(np.abs(variances))
    sizes = sizes or {
        "norm": plots.largest(trace.weight_norms),
        "deviation": plots.largest(deviations),
    }
    present = np.array([stage.epoch.interneurons for stage in trace.stages])[trace.stage_of_frame]

    def cells(part: slice, size: float) -> dict[str, Column]:
        numbers = Fixed(np.arange(len(x[part])) + 1)
        return {
            "x": Fixed(x[part]),
            "y": Fixed(y[part]),
            "size": Fixed(size * diameters[part]),
            "number": numbers,
        }

    neurons = cells(slice(k), 1) | states.state_columns(trace)
    neurons["norm"] = Framed(trace.weight_norms, step=0.01)
    # Any fainter, and an active neuron would pass for the ring of a silent one.
    neurons["fade"] = _fading(trace.weight_norms, sizes["norm"], 0.55, trace.states != State.ABSENT)
    interneurons = cells(slice(k, None), 0.8)
    interneurons["variance"] = Framed(variances, step=0.01)
    interneurons["fade"] = _fading(deviations, sizes["deviation"], 0.15, present)
    labels = {INPUT_X: "input", x[0]: "neurons"} | ({x[-1]: "interneurons"} if l else {})

    exists = np.asarray(trace.lateral_weights.any(axis=0))
    weights = {"feedforward": trace.feedforward_norms} | {
        name: trace.lateral_weights[:, post, pre]
        for name, (post, pre) in _by_sender(exists, k).items()
    }
    lines = _lines(wiring, exists.tobytes())
    sources = lines | {
        name: lines[name] | {"weight": Framed(each, step=0.01)} for name, each in weights.items()
    }
    # The floor keeps synapses that never grow from looking strong.
    tops = {name: max(0.5, plots.usual_top(each, trace.samples)) for name, each in weights.items()}
    sources["labels"] = {"x": Fixed(list(labels)), "text": Fixed(list(labels.values()))}
    n = len(trace.stages[0].source.eigenvalues)
    sources["inputs"] = {"y": Fixed(np.linspace(0.32, 0.68, min(n, INPUT_DOTS)))}
    counts = np.column_stack([(trace.states != State.ABSENT).sum(axis=1), present.sum(axis=1)])
    legend = [Key("line", palette.INPUT, "input"), Key("line", palette.PRINCIPAL, "neurons")]
    return Drawing(
        sources=sources | {"neurons": neurons, "interneurons": interneurons},
        properties={f"{name}_scale": {"low": -top, "high": top} for name, top in tops.items()},
        readouts=Numbers(f"n = {n}, k = {{}}" + ", l = {}" * bool(l), counts, 0),
        legend=[Key("none", "", "from"), *legend]
        + [Key("line", palette.INTERNEURON, "interneurons")] * bool(l),
        sizes=sizes,
    )


CIRCUIT = View(
    "circuit",
    "The circuit",
    "Synapses take the colour of their sender, and fade as they weaken, whatever their sign. A "
    "line between two neurons is two synapses: each half is the one that ends there. A synapse "
    "with none coming back ends in a dot. A ring is silent, and a cross has dropped out.",
    _build,
    _draw,
)
