"""One look for both of HoloViews' backends. Options are written for Bokeh, and translated."""

from threading import RLock
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # loads the backend, with none of hv.extension's notebook work

from hebb_lab.frontend.palette import DROPPED

STYLING = RLock()
"""HoloViews numbers each object's options in one table, so threads must take turns at it."""

AXES = {
    "show_grid": True,
    "gridstyle": {"grid_line_color": DROPPED, "grid_line_alpha": 0.2},
    "legend_position": "bottom",
    "fontsize": {"title": "15px", "labels": "14px", "ticks": "13px", "legend": "13px"},
}
"""The axes of every plot, in type large enough to project."""

_SAME = (
    *("color", "alpha", "clim", "colorbar", "clabel", "title", "show_grid", "show_legend"),
    *("logx", "xlim", "ylim", "xticks", "yticks", "invert_yaxis", "padding", "apply_ranges"),
)
_RENAMED = {"fill_alpha": "alpha", "line_dash": "linestyle"}
_MARKERS = {
    **{"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "x": "X"},
    "dash": [(-1, -0.2), (1, -0.2), (1, 0.2), (-1, 0.2)],  # "_" has no face, and draws a warning
}
_POINTS_A_PIXEL = 0.7


def styled(element: Any, **options: Any) -> Any:
    """`element` with these Bokeh options, and their like for Matplotlib if that is loaded."""
    if "matplotlib" in hv.Store.renderers:
        element = element.opts(backend="matplotlib", **_for_matplotlib(options))
    return element.opts(backend="bokeh", **options)


def _for_matplotlib(options: dict[str, Any]) -> dict[str, Any]:
    """Options that have no meaning on paper, such as tooltips, are left out."""
    like = {name: options[name] for name in _SAME if name in options}
    like |= {new: options[old] for old, new in _RENAMED.items() if old in options}
    if "fill_color" in options:
        like["color"] = like["facecolor"] = options["fill_color"]
    if "line_width" in options:
        like["linewidth"] = _POINTS_A_PIXEL * options["line_width"]
    if "line_alpha" in options:
        like["edgecolor"] = f"{DROPPED}{round(255 * options['line_alpha']):02x}"
        like["linewidth"] = 0.5 * (options["line_alpha"] > 0)
    if "marker" in options:
        like |= {
            "marker": _MARKERS[options["marker"]],
            "s": (_POINTS_A_PIXEL * options["size"]) ** 2,
        }
    if "cmap" in options:
        like["cmap"] = [_on_white(colour) for colour in options["cmap"]]
    if options.get("logx"):
        like |= {"aspect": "auto", "hooks": [_make_square]}
    if "gridstyle" in options:
        like["gridstyle"] = {"grid_color": DROPPED, "grid_alpha": 0.2}
    if "fontsize" in options:
        like["fontsize"] = {"title": 11, "labels": 10, "ticks": 9}
    if "legend_position" in options:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "ncols": 3}
        like["legend_opts"] = below | {"frameon": False, "fontsize": 9, "columnspacing": 1}
    return like


def _make_square(plot: Any, _: Any) -> None:
    """HoloViews' own square comes out less than half as wide if an axis is logarithmic."""
    plot.handles["axis"].set_box_aspect(1)


def _on_white(colour: str) -> str:
    """A translucent #rrggbbaa as it looks on paper. A translucent colour bar would be striped."""
    *channels, opacity = bytes.fromhex(colour[1:])
    return "#" + bytes(round(255 - (255 - each) * opacity / 255) for each in channels).hex()
