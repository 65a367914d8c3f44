"""Samples of image data beside what the network's output, and batch PCA, retain of them."""

from functools import cache, partial

import numpy as np

from hebb_core import Trace
from hebb_core.measures.pictures import pictures
from hebb_core.phrases import counted
from hebb_lab.frontend import palette
from hebb_lab.views.machinery.view import Drawing, Fixed, Key, View
from hebb_lab.views.parts import tiles

SHOWN = 2
CHOICES = 25
"""The process keeps a view for each choice of samples, so the choices repeat after this many."""


def _draw(choice: int, trace: Trace, pinned: Trace | None) -> Drawing:
    table = trace.data
    if table is None or table.image_shape is None:
        return tiles.NO_PICTURES
    rows = [(SHOWN * choice + place) % len(table.samples) for place in range(SHOWN)]
    shown = [pictures(trace, row) for row in rows]
    triples = [(each.sample, each.reconstruction, each.batch_reconstruction) for each in shown]
    images = np.stack(np.broadcast_arrays(*(image for three in triples for image in three)), axis=1)
    low, high = float(images[0, ::3].min()), float(images[0, ::3].max())
    spread = high - low or 1.0
    captions = [text for row in rows for text in (f"Sample {row + 1}", "Network", "Batch PCA")]
    first = shown[0]
    shares = zip(first.dimensions.tolist(), first.explained, first.batch_explained, strict=True)
    return Drawing(
        sources=tiles.sources(images, Fixed(captions), spread, across=3),
        properties={"scale": {"low": low, "high": low + spread}},
        readouts=[
            f"{counted(signals, 'signal')}: {kept:.0%} kept; batch PCA {best:.0%}"
            for signals, kept, best in shares
        ],
        legend=[Key("none", palette.THEORY, "% of the whole table's variance")],
    )


@cache
def _view(choice: int) -> View:
    return View(
        "reconstruction",
        "Rebuilt from the output",
        "A sample, its best linear reconstruction from the active neurons' outputs, and the same "
        "from as many principal components. With none, that is the mean picture.",
        partial(tiles.build, tiles.GREYS, "Value"),
        partial(_draw, choice),
    )


def reconstruction(choice: int) -> View:
    """The view with its `choice`-th pair of samples."""
    return _view(choice % CHOICES)


RECONSTRUCTION = reconstruction(0)
