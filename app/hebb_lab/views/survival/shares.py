"""Who carries what: each neuron's output variance, split by the component that it comes from."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array, diagonal
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Drawing, Fixed, Key, View
from hebb_lab.views.parts import heat_map, likeness, plots, states

_COLOURS = [f"{palette.PRINCIPAL}{round(255 * (step / 1023) ** 0.5):02x}" for step in range(1024)]
"""The colour grows as the square root, so that the small head starts of early frames show."""


def _build() -> Any:
    tooltips = [("Neuron", "@column"), ("From", "@component"), ("Variance", "@value{0.00}")]
    plot = heat_map.build("Neuron", "Component", _COLOURS, tooltips, "component")
    states.build_row(plot)
    return plot


def _shares(trace: Trace) -> Array:
    """(frames, components, k): (F v)² λ for the strongest components, then one row for the rest."""
    shares = likeness.shares(trace, likeness.components_shown(trace))
    if shares.shape[2] < trace.filters.shape[2]:
        rest = np.maximum(diagonal(trace.present_covariance) - shares.sum(axis=2), 0)
        shares = np.dstack([shares, rest])
    return shares.transpose(0, 2, 1)


def _draw(trace: Trace, other: Trace | None) -> Drawing:
    shares = _shares(trace)
    rows, k = shares.shape[1:]
    runs = [(shares, trace), *([(_shares(other), other)] if other else [])]
    top = plots.round_up(max(plots.usual_top(each, run.samples) for each, run in runs))
    labels = {row: str(row) for row in range(1, rows + 1)}
    names = [f"component {row}" for row in labels]
    if rows > likeness.components_shown(trace):
        labels[rows], names[-1] = "rest", "all other components"
    return Drawing(
        sources=heat_map.sources(shares, top / 1000, component=Fixed(np.repeat(names, k)))
        | states.row(trace.states, rows + 0.5 + 0.07 * rows),
        properties=plots.numbered("x", k)
        | plots.span("y", rows + 0.5 + 0.14 * rows, 0.5)
        | plots.ticks("y", labels)
        | heat_map.colour_range(0, top),
        readouts=_carriers(trace, shares),
        legend=[Key("bar", palette.PRINCIPAL, "output variance from that component")],
    )


def _carriers(trace: Trace, shares: Array) -> list[str]:
    """For each frame, the neuron that carries each of the components that theory keeps."""
    shown = likeness.components_shown(trace)
    kept = [min(stage.optimum.m, shown) for stage in trace.stages]
    carriers = likeness.carriers(trace, shares[:, :shown].transpose(0, 2, 1)).tolist()
    lines = []
    for row, stage in zip(carriers, trace.stage_of_frame.tolist(), strict=True):
        count, named = kept[stage], ", ".join(str(each or "–") for each in row[: kept[stage]])
        which = "component 1: neuron" if count == 1 else f"components 1–{count}: neurons"
        lines.append(f"{which} {named}" if count else "nothing to carry")
    return ["from the starting weights", *lines[1:]]


SHARES = View(
    "shares",
    "Who carries what",
    "A column splits one neuron's present output variance by the input component that it comes "
    "from, strongest first. The line above names, for each component that theory "
    "keeps, the neuron that has more than half of it, if one does. Under each column is the "
    "neuron's state.",
    _build,
    _draw,
)
