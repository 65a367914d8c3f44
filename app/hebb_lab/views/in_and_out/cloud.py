"""The input as a cloud of points, with each neuron's weight vector turning in it."""

from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array
from hebb_core.data.inputs import Input
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Key, Sizes, View
from hebb_lab.views.parts import plots, states

POINTS = 400
REACH = 2.8
"""How far samples are shown at least, in standard deviations along the strongest component."""
HALF_WIDTH = 1.5
"""Half of the plot's width, unless a weight vector needs more."""


def _build() -> Any:
    plot = plots.new_plane("Weight")
    plots.shows_neurons(plot, "arrows")
    turn = np.linspace(0, 2 * np.pi, 73)
    plot.line(np.cos(turn), np.sin(turn), color=palette.DROPPED)
    dots = {"color": palette.INPUT, "line_color": None}
    plot.scatter("x", "y", source=plots.source("cloud", "x", "y"), size=5, alpha=0.35, **dots)
    ends = ("x0", "y0", "x1", "y1")
    for name, dash, width in (("first", [6, 4], 1.5), ("second", [2, 4], 1)):
        style = {"color": palette.THEORY, "line_dash": dash, "line_width": width}
        plot.segment(*ends, source=plots.source(name, *ends), **style)
    latest = plots.source("latest", "x", "y")
    plot.scatter("x", "y", source=latest, size=11, **dots, **plots.MOVING)
    arrows = plots.source("arrows", "x", "y", "angle", "neuron", "length", *states.COLUMNS)
    moving = {"source": arrows, "color": "colour", **plots.MOVING}
    plot.segment(0, 0, "x", "y", line_width=3, **moving)
    heads = plot.scatter("x", "y", marker="triangle", angle="angle", size=13, **moving)
    plots.hover(plot, heads, [("Neuron", "@neuron, @state"), ("Length", "@length{0.00}")])
    return plot


def _plane(source: Input) -> Array:
    """(n, 2): the directions of the plot's two axes."""
    return np.eye(2) if len(source.eigenvalues) == 2 else source.eigenvectors[:, :2]


def sample_reach(variance: float) -> float:
    """The half width that a cloud needs, if this is its largest variance."""
    return HALF_WIDTH * plots.round_up(REACH * np.sqrt(variance) / HALF_WIDTH)


def _sizes(runs: list[Trace]) -> Sizes:
    return {
        "variance": max(float(run.input_eigenvalues.max()) for run in runs),
        "length": max(float(np.linalg.norm(run.filters, axis=-1).max()) for run in runs),
    }


def _draw(trace: Trace, other: Trace | None, sizes: Sizes | None = None) -> Drawing:
    inputs = [stage.source for stage in trace.stages]
    n = len(inputs[0].eigenvalues)
    if n < 2:
        return Drawing(message="A cloud needs at least two input dimensions.")
    sizes = sizes or _sizes([trace, other or trace])
    # The axes measure the weights. Samples are far longer, so they are drawn smaller.
    reach = max(HALF_WIDTH, plots.round_up(1.03 * sizes["length"]))
    shrink = plots.round_up(sample_reach(sizes["variance"]) / reach)
    planes = np.array([_plane(source) for source in inputs])[trace.stage_of_frame]

    def by_stage(values: Array) -> Column:
        if len(inputs) == 1:
            return Fixed(values[0])
        return Framed(values[trace.stage_of_frame], step=reach / 2000)

    clouds = np.array([source.samples(0, POINTS) @ _plane(source) for source in inputs]) / shrink
    sources: dict[str, dict[str, Column]] = {
        **plots.bounds(-reach, reach, -reach, reach),
        "cloud": {"x": by_stage(clouds[..., 0]), "y": by_stage(clouds[..., 1])},
        "latest": _latest(trace, planes / shrink),
        "arrows": _arrows(trace, trace.filters @ planes),
    }
    for rank, name in enumerate(("first", "second")):
        x, y = 3 * reach * np.array([_direction(source, rank) for source in inputs]).T[..., None]
        ends = {"x0": -x, "y0": -y, "x1": x, "y1": y}
        sources[name] = {end: by_stage(values) for end, values in ends.items()}
    noun = "Weight on input" if n == 2 else "Weight on PC"
    return Drawing(
        sources=sources,
        properties={"across": {"axis_label": f"{noun} 1"}, "up": {"axis_label": f"{noun} 2"}},
        readouts=_readouts(trace),
        legend=[
            Key("line", palette.PRINCIPAL, "weights"),
            Key("ring", palette.DROPPED, "length 1"),
            Key("dot", palette.INPUT, "samples" + f" ÷ {shrink:g}" * (shrink != 1)),
            Key("dashed", palette.THEORY, "strongest"),
            Key("dotted", palette.THEORY, "next"),
        ],
        sizes=sizes,
    )


def _is_distinct(source: Input, rank: int) -> bool:
    """Whether this eigenvalue ties with no other. Tied ones have arbitrary directions."""
    ties = np.abs(source.eigenvalues - source.eigenvalues[rank]) <= 1e-9 * source.eigenvalues[0]
    return bool(ties.sum() == 1)


def _direction(source: Input, rank: int) -> Array:
    return source.eigenvectors[:, rank] @ _plane(source) * _is_distinct(source, rank)


def _latest(trace: Trace, planes: Array) -> dict[str, Column]:
    """A forecast has no samples, and so no latest one."""
    points = np.full((len(planes), 1, 2), np.nan)
    for frame, seen in enumerate(map(int, trace.samples[1 : trace.real_frames]), start=1):
        # A change acts after its frame's sample, which therefore comes from the stage before.
        source = trace.stages[trace.stage_of_frame[frame - 1]].source
        points[frame] = source.samples(seen - 1, seen) @ planes[frame]
    return {"x": Framed(points[..., 0]), "y": Framed(points[..., 1])}


def _arrows(trace: Trace, tips: Array) -> dict[str, Column]:
    x, y = tips[..., 0], tips[..., 1]
    return states.state_columns(trace.states) | {
        "x": Framed(x),
        "y": Framed(y),
        "angle": Framed(np.arctan2(y, x) - np.pi / 2, step=0.01),  # a triangle points up
        "neuron": Fixed(np.arange(1, x.shape[1] + 1)),
        "length": Framed(np.linalg.norm(trace.filters, axis=-1), step=0.001),
    }


def _readouts(trace: Trace) -> list[str]:
    n = trace.filters.shape[-1]
    if n > 2:
        return [f"seen along the top two of {n} components"]
    lines = []
    for filters, present, index in zip(
        trace.filters, trace.states != State.ABSENT, trace.stage_of_frame, strict=True
    ):
        source, shown = trace.stages[index].source, filters[present][:4]
        if not _is_distinct(source, 0):
            lines.append("a round cloud has no strongest direction")
            continue
        along, across = np.abs(shown @ source.eigenvectors).T
        angles = ", ".join(f"{angle:.0f}°" for angle in np.degrees(np.arctan2(across, along)))
        length = f"; length {np.linalg.norm(shown):.2f}" * (len(shown) == 1)
        lines.append(
            f"{angles}{', …' * int(present.sum() > 4)} from the strongest direction{length}"
        )
    return lines


CLOUD = View(
    "cloud",
    "Samples and weights",
    "Each dot is a sample, and the large one is the latest. A neuron's output is the dot product "
    "of the sample with its arrow: its weights, with the effect of the other neurons included. "
    "The axes measure the arrows, and the samples are scaled to fit. With more than two inputs, "
    "both are projected on the two strongest principal components (PC).",
    _build,
    _draw,
)
