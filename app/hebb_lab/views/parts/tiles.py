"""Small pictures in a grid, each under a caption. Pixels stay square whatever the plot's shape."""

import math
from typing import Any

import numpy as np
from bokeh.models import CustomJS, LinearColorMapper

from hebb_core.arrays import Array
from hebb_lab.frontend import palette, scripts
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed
from hebb_lab.views.parts import plots

GAP, CAPTION = 0.1, 0.3
"""The room beside and above a picture, whose longer side is 1."""
CARD_SHAPE = 1.8
LEVELS = 100
"""Values travel rounded to this many steps of the colour scale."""
GREYS = [f"#{level:02x}{level:02x}{level:02x}" for level in range(256)]
NO_PICTURES = Drawing(message="This input is not pictures. Choose digits or patches under Data.")


def build(colours: list[str], noun: str) -> Any:
    """`noun` is what a pixel holds. The colour scale is named "scale"."""
    plot = plots.new_plot(None, None)
    plot.min_border_top = plot.min_border_right = 4
    plots.keep_shape(plot)
    images = add_pictures(plot, LinearColorMapper(colours, low=-1, high=1, name="scale"))
    plot.text(
        "x",
        "y",
        text="text",
        source=plots.source("captions", "x", "y", "text"),
        text_align="center",
        text_baseline="bottom",
        y_offset=-1,
        text_font_size="10px",
        text_color=palette.THEORY,
        **plots.MOVING,
    )
    plots.hover(plot, images, [(noun, "@image{0.00}")])
    return plot


def add_pictures(plot: Any, scale: Any) -> Any:
    """Outlined pictures, which `placed` fills."""
    places = plots.source("places", "x", "y", "dw", "dh", "rows", "columns")
    pixels = plots.source("pixels", "value")
    pictures = plots.source("pictures", "x", "y", "dw", "dh", "image")
    sources = {"places": places, "pixels": pixels, "pictures": pictures}
    cut = CustomJS(args=sources, code=scripts.joined("plots/tiles"), module=False)
    places.js_on_change("data", cut)
    pixels.js_on_change("data", cut)
    images = plot.image(
        image="image",
        x="x",
        y="y",
        dw="dw",
        dh="dh",
        source=pictures,
        origin="top_left",
        color_mapper=scale,
        **plots.MOVING,
    )
    outline = {"fill_color": None, "line_color": palette.DROPPED, "line_alpha": 0.5}
    plot.block("x", "y", "dw", "dh", source=places, **outline)
    return images


def placed(
    x: Array, y: Array, side: float, shape: tuple[int, ...], pixels: Column
) -> dict[str, dict[str, Column]]:
    """Pictures of `shape` with their lower left corners at `x` and `y`, and this longer `side`."""
    height, width = shape
    dw, dh = side * width / max(shape), side * height / max(shape)
    places: dict[str, Any] = {"x": x, "y": y, "dw": dw, "dh": dh, "rows": height, "columns": width}
    return {
        "places": {name: Fixed(np.broadcast_to(each, len(x))) for name, each in places.items()},
        "pixels": {"value": pixels},
    }


def sources(
    pictures: Array, captions: Column, spread: float, across: int | None = None
) -> dict[str, dict[str, Column]]:
    """The sources for `pictures` (frames, count, height, width). Still ones have no first axis.

    `spread` is the size of the values that the colour scale tells apart.
    """
    count, height, width = pictures.shape[-3:]
    dw, dh = width / max(height, width), height / max(height, width)
    across = across or _best_fit(count, dw + GAP, dh + CAPTION)
    row, column = np.divmod(np.arange(count), across)
    x, y = column * (dw + GAP), -(row + 1) * (dh + CAPTION)
    flat = pictures.reshape(*pictures.shape[:-3], -1)
    pixels = Framed(flat, step=spread / LEVELS) if flat.ndim == 2 else Fixed(flat)
    return {
        **plots.bounds(-GAP / 2, x.max() + dw + GAP / 2, y.min() - GAP / 2, 0),
        **placed(x, y, 1, (height, width), pixels),
        "captions": {"x": Fixed(x + dw / 2), "y": Fixed(y + dh), "text": captions},
    }


def _best_fit(count: int, width: float, height: float) -> int:
    """The number of pictures in a row at which they come out largest."""

    def room(across: int) -> float:
        return max(across * width / CARD_SHAPE, math.ceil(count / across) * height)

    return min(range(1, count + 1), key=room)
