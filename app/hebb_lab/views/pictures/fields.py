"""Receptive fields and principal components as pictures, for image data."""

from functools import partial
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Drawing, Fixed, Framed, View
from hebb_lab.views.parts import likeness, plots, tiles

ROOMY = 12
"""With more pictures than this, only short captions fit."""


def _captions(trace: Trace, found: Array) -> Framed:
    k = found.shape[1]
    others: tuple[str, ...]
    if k <= ROOMY:
        like, others = " ≈ PC {}", (" mixed", " silent", " dropped", " absent")
    else:
        like, others = "≈{}", likeness.MARKS
    endings = [*others, *(like.format(number) for number in range(1, found.max() + 1))]
    ending = np.where(found > 0, found + len(others) - 1, trace.states)
    labels = [f"{neuron}{each}" for neuron in range(1, k + 1) for each in endings]
    return Framed(np.arange(k) * len(endings) + ending, labels=labels)


def _draw_fields(trace: Trace, pinned: Trace | None) -> Drawing:
    if trace.data is None or trace.data.image_shape is None:
        return tiles.NO_PICTURES
    fields = trace.filters.reshape(*trace.states.shape, *trace.data.image_shape)
    top, found = likeness.weight_scale(fields), likeness.matches(trace)
    return Drawing(
        sources=tiles.sources(fields, _captions(trace, found), top),
        properties={"scale": {"low": -top, "high": top}},
        readouts=likeness.match_readouts(trace, found),
        legend=[*likeness.SIGNS, *likeness.quiet_keys(trace) * (found.shape[1] > ROOMY)],
    )


def _draw_components(trace: Trace, pinned: Trace | None) -> Drawing:
    if trace.data is None or trace.data.image_shape is None:
        return tiles.NO_PICTURES
    components = likeness.true_components(trace)[0].reshape(-1, *trace.data.image_shape)
    # A few outstanding pixels would leave all the others pale.
    count, top = len(components), float(np.abs(components).max(axis=(1, 2)).mean())
    captions = [f"PC {number}" for number in range(1, count + 1)]
    return Drawing(
        sources=tiles.sources(components, Fixed(captions), top),
        properties={"scale": {"low": -top, "high": top}},
        readouts=likeness.share_readout(trace, count)[:1],
        legend=likeness.SIGNS,
    )


def _build(*neurons: str) -> Any:
    plot = tiles.build(palette.DIVERGING, "Weight")
    plots.shows_neurons(plot, *neurons)
    return plot


FIELDS = View(
    "fields",
    "Each neuron's receptive field",
    "How much each pixel adds to each neuron's output. With γ above 0 an active neuron turns "
    f"toward one principal component (≈ PC: a cosine over {likeness.ALIKE}), slowly if their "
    "eigenvalues are close. Whitening leaves them mixed. A dropped one fades away.",
    partial(_build, "tiles"),
    _draw_fields,
)
COMPONENTS = View(
    "components",
    "True principal components",
    "From batch PCA of all the pictures, strongest first. A component's sign is arbitrary, so "
    "each takes that of the neuron that ends nearest to it.",
    _build,
    _draw_components,
)
